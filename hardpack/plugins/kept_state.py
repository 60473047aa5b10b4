"""State that users' code keeps from one game to the next, in variables and containers (*slots*).

No slot is reset permanently, since it may be the user's log. But its content from before the first
game is remembered, so that a game can be repeated as a fresh process would play it.
"""

import operator
from array import array
from collections import deque
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from types import CellType
from typing import Any, TypeAlias

import numpy as np

# A slot's objects (for a mapping, all keys and then all values), or the bytes of an array.
Content: TypeAlias = list[Any] | bytes
CONTAINERS = (dict, list, set, deque, bytearray, array, np.ndarray)
_MAX_REMEMBERED_SLOTS = 1000

# For each slot that games have changed: the slot, and what they left in it.
_changed: dict[Hashable, tuple["StateSlot", Content]] = {}


def _same(first: Any, second: Any) -> bool:
    if isinstance(first, bytes):
        return bool(first == second)
    return len(first) == len(second) and all(map(operator.is_, first, second))


class StateSlot:
    """Something in which code can keep state, under the ``name`` by which the code knows it.

    ``holder`` is a container, a closure's cell, a class or a cache. With a ``key``, the slot is
    just that variable of a module, or that attribute of an object.
    """

    __slots__ = ("holder", "initial", "key", "name")

    def __init__(self, name: str, holder: Any, key: str | None = None) -> None:
        self.name, self.holder, self.key = name, holder, key
        self.initial = self.read()
        known = _changed.get((id(holder), key))
        # If it differs from what games left, the user has set it, and it is the new initial state.
        if known and _same(known[1], self.initial):
            self.initial = known[0].initial

    def is_changed(self) -> bool:
        return not _same(self.initial, self.read())

    @property
    def is_cache(self) -> bool:
        return self.key is None and hasattr(self.holder, "cache_clear")

    def read(self) -> Content:
        holder, key = self.holder, self.key
        if key is not None:
            if isinstance(holder, dict):
                return [holder[key]] if key in holder else []
            return [getattr(holder, key)] if hasattr(holder, key) else []
        if isinstance(holder, dict):
            return _flat(holder)
        if isinstance(holder, type):
            return _flat(_attributes(holder))
        if isinstance(holder, CellType):
            return [] if holder == CellType() else [holder.cell_contents]
        if isinstance(holder, np.ndarray):
            return list(holder.flat) if holder.dtype == object else holder.tobytes()
        if isinstance(holder, bytearray | array):
            return bytes(holder)
        if isinstance(holder, list | set | deque):
            return list(holder)
        return b"%d" % holder.cache_info().currsize

    def write(self, content: Any) -> None:
        holder, key = self.holder, self.key
        if _same(content, self.read()):
            return
        if key is not None and isinstance(holder, dict):
            holder.pop(key, None)
            holder.update(zip([key], content, strict=False))
        elif key is not None or isinstance(holder, CellType):
            name = key or "cell_contents"
            (object.__setattr__ if content else object.__delattr__)(holder, name, *content)
        elif isinstance(holder, dict):
            holder.clear()
            for name, value in pairs_in(content):
                holder[name] = value
        elif isinstance(holder, type):
            for name in _attributes(holder):
                type.__delattr__(holder, name)
            for name, value in pairs_in(content):
                type.__setattr__(holder, name, value)
        elif isinstance(holder, np.ndarray):
            entries = (
                np.frombuffer(content, holder.dtype) if isinstance(content, bytes) else content
            )
            for index, entry in enumerate(entries):
                holder.flat[index] = entry
        elif isinstance(holder, array):
            holder[:] = array(holder.typecode, content)
        elif isinstance(holder, list | set | deque | bytearray):
            holder.clear()
            (holder.update if isinstance(holder, set) else holder.extend)(content)
        else:
            holder.cache_clear()


def _attributes(cls: type) -> dict[str, object]:
    """The class's attributes, without Python's own, such as __slotnames__ and _abc_impl."""
    return {n: value for n, value in vars(cls).items() if not n.startswith(("__", "_abc_"))}


def _flat(mapping: dict[str, object]) -> list[Any]:
    return [*mapping, *mapping.values()]


def pairs_in(content: Any) -> Iterator[tuple[Any, Any]]:
    """The keys and values in the content of a dict or a class."""
    half = len(content) // 2
    return zip(content[:half], content[half:], strict=True)


def remember_changes(slots: Iterable[StateSlot]) -> None:
    """Record what games left in the slots, so that later edits by the user can be recognized."""
    for slot in slots:
        _changed.pop((id(slot.holder), slot.key), None)
        if not _same(slot.initial, left := slot.read()):
            _changed[id(slot.holder), slot.key] = slot, left
    while len(_changed) > _MAX_REMEMBERED_SLOTS:
        del _changed[next(iter(_changed))]


def left_by_games() -> list[StateSlot]:
    """The slots that games have changed, and that nothing else has changed since."""
    return [slot for slot, left in _changed.values() if _same(left, slot.read())]


@contextmanager
def initial_state(slots: Iterable[StateSlot]) -> Iterator[None]:
    """Reset the slots to their content before the first game, and restore them on exit."""
    now = [(slot, slot.read()) for slot in slots]
    try:
        for slot, _ in now:
            slot.write(slot.initial)
        yield
    finally:
        for slot, content in now:
            slot.write(content)
