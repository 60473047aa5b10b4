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
    """A new instance of a class, a deep copy of an instance, or a function as it is.

    ``shared`` maps id(object) to each object that must not be copied. It is deepcopy's memo.
    """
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
            f"each game needs a copy of it, but copying failed ({error}); "
            "give its class, or a functools.partial"
        ) from None
