"""Caches of items. An item is immutable, so games can share it instead of building it again."""

import functools
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from hardpack import Item

_MAX_CACHED_NONZEROS = 100_000  # in one function's cache: about ten megabytes at most
_ITEM_OVERHEAD = 4  # an item without weights takes about as much memory as this many non-zeros
_MAX_DRAW_CACHE_BYTES = 130_000_000
_ITEM_BYTES = 400  # the memory of an item, not counting its list of dimensions
F = TypeVar("F", bound=Callable[..., Iterable[Item]])


def cached_items(build: F) -> F:
    """Like functools.cache, but limited by the size of the items. A full cache is emptied."""
    cache: dict[Hashable, tuple[Item, ...]] = {}
    cached_size = 0

    @functools.wraps(build)
    def cached(*arguments: Hashable) -> tuple[Item, ...]:
        nonlocal cached_size
        if (items := cache.get(arguments)) is None:
            items = tuple(build(*arguments))
            size = sum([item.vector.sparsity + _ITEM_OVERHEAD for item in items])
            if cached_size + size > _MAX_CACHED_NONZEROS:
                cache.clear()
                cached_size = 0
            if size <= _MAX_CACHED_NONZEROS:
                cache[arguments] = items
                cached_size += size
        return items

    return cached  # type: ignore[return-value]


@dataclass
class _DrawCache:
    """Maps (key, random state before a draw) to (the items drawn, random state after the draw)."""

    entries: dict[Hashable, tuple[list[Item], Any]] = field(default_factory=dict)
    bytes_drawn: int = 0


_draw_cache: ContextVar[_DrawCache | None] = ContextVar("draw_cache", default=None)


@contextmanager
def caching_draws() -> Iterator[None]:
    """Turn ``cached_draw``'s cache on, for work that plays several algorithms on the same seeds."""
    token = _draw_cache.set(_DrawCache())
    try:
        yield
    finally:
        _draw_cache.reset(token)


def cached_draw(
    key: Hashable, rng: "np.random.Generator", draw: Callable[[], list[Item]]
) -> list[Item]:
    """The result of ``draw()``, which must depend only on the key and on the state of ``rng``.

    On a cache hit, ``rng`` is moved on to the state in which the real draw left it.
    """
    if (cache := _draw_cache.get()) is None:
        return draw()
    source = rng.bit_generator
    key = key, str(source.state)
    if key in cache.entries:
        items, source.state = cache.entries[key]
        return items
    items = draw()
    cache.bytes_drawn += sum([len(item.vector.packed) + _ITEM_BYTES for item in items])
    if cache.bytes_drawn <= _MAX_DRAW_CACHE_BYTES:
        cache.entries[key] = items, source.state
    return items
