"""A fresh copy of a plug-in for each game, whether it is a function, a class or an instance."""

import copy
from collections.abc import Mapping
from functools import partial
from types import FunctionType
from typing import Any

from hardpack.errors import PluginError


def innermost(target: Any) -> Any:
    """What a partial wraps."""
    return innermost(target.func) if isinstance(target, partial) else target


def is_class(target: object) -> bool:
    return isinstance(innermost(target), type)


def fresh_copy(target: Any, shared: Mapping[int, object]) -> Any:
    """A new instance of a class, or a deep copy that leaves the ``shared`` objects uncopied."""
    if isinstance(target, FunctionType):
        return target
    if is_class(target):
        return target()
    if isinstance(target, partial):
        return partial(fresh_copy(target.func, shared), *target.args, **target.keywords)
    try:
        return copy.deepcopy(target, dict(shared))
    except (TypeError, copy.Error, RecursionError) as error:
        raise PluginError(
            f"each game needs a copy of it, which failed ({error}); give its class, or a partial"
        ) from None
