"""Telling whether an algorithm is in the same state in two runs, so that they can be merged."""

from abc import ABC
from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Hashable
from fractions import Fraction
from functools import partial
from types import CellType, CodeType, FunctionType, MethodType, SimpleNamespace
from typing import Any, Generic

import numpy as np

from hardpack.game.view import Basket, View
from hardpack.plugins.code_scan import IMMUTABLE, CodeScan, slot_names
from hardpack.plugins.provenance import OUR_PACKAGES, top_of

# An object is compared only if each of its classes is the user's, ours, or one of these.
_CONTAINERS = (tuple, list, deque, set, frozenset, dict, OrderedDict, defaultdict, Counter)
_COMPARABLE_CLASSES = (*_CONTAINERS, object, ABC, Generic, SimpleNamespace)


def snapshot(player: object, scan: CodeScan) -> tuple[Hashable, ...] | None:
    """The algorithm's whole state as a hashable value, or None if a part cannot be compared.

    Equal snapshots mean equal states. The order of entries counts, and so does whether two
    attributes are the very same object.
    """
    changed = [(index, slot) for index, slot in enumerate(scan.slots) if slot.is_changed()]
    if any(slot.is_cache for _, slot in changed):
        return None
    pending = [player, [(index, slot.read()) for index, slot in changed]]
    tokens: list[Any] = []
    visited: dict[int, tuple[int, object]] = {}  # holds the objects, so that no id is reused
    while pending:
        cls = type(thing := pending.pop())
        if isinstance(thing, Fraction):
            tokens.append((cls, thing.numerator, thing.denominator))  # far quicker to hash
        elif cls in IMMUTABLE or isinstance(thing, type | CodeType):
            tokens.append((cls, repr(thing) if isinstance(thing, float) else thing))  # for -0.0
        elif id(thing) in scan.seen:  # all runs share it, and a change to it is among the slots
            tokens.append(("shared", id(thing)))
        elif id(thing) in visited:
            tokens.append(("visited", visited[id(thing)][0]))
        elif (parts := _parts(thing, scan)) is None:
            return None
        else:
            if not isinstance(thing, tuple):
                visited[id(thing)] = len(tokens), thing
            tokens.append((cls, len(parts)))
            pending += parts
    return tuple(tokens)


def _parts(thing: Any, scan: CodeScan) -> list[object] | None:
    """The objects that make up this one's state, or None if they are not known."""
    match thing:
        case View():  # it shows the held set, which is compared separately
            return []
        case Basket():
            return [*sorted(thing._ids)]
        case MethodType():
            return [thing.__func__, thing.__self__]
        case partial():
            return [thing.func, thing.args, thing.keywords, vars(thing)]
        case FunctionType() if CellType() not in (thing.__closure__ or ()):  # no unset variable
            cells = [cell.cell_contents for cell in thing.__closure__ or ()]
            return [thing.__code__, thing.__defaults__, thing.__kwdefaults__, vars(thing), *cells]
        case np.ndarray() if type(thing) is np.ndarray and not thing.dtype.hasobject:
            is_alias = thing.flags.writeable and thing.base is not None
            return None if is_alias else [str(thing.dtype), thing.shape, thing.tobytes()]
        case set() if "pop" in scan.names:  # what set.pop returns depends on the set's history
            return None
    for cls in type(thing).__mro__:
        top = top_of(cls.__module__)
        is_own = scan.is_own(top) and scan.is_own(cls.__module__)
        if not (is_own or cls in _COMPARABLE_CLASSES or top in OUR_PACKAGES):
            return None
    parts: list[object] = [getattr(thing, "__dict__", None)]
    parts += [
        (name, getattr(thing, name)) for name in slot_names(type(thing)) if hasattr(thing, name)
    ]
    if isinstance(thing, dict):
        parts += [getattr(thing, "default_factory", None), *thing, *thing.values()]
    elif isinstance(thing, tuple | list | deque | set | frozenset):
        parts += [getattr(thing, "maxlen", None), *thing]
    return parts
