"""Users' code runs alone in its process, since what is watched belongs to the whole process."""

import os
import random
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from hardpack.plugins.code_scan import Reach
from hardpack.plugins.kept_state import remember
from hardpack.plugins.rng_tracking import SetAside

_lock = threading.RLock()
_real_exit = os._exit
_guarded: list[int] = []  # the id of this process, once for each open watch


@dataclass
class Watch:
    """What a run of games shares: each plug-in's reach, and counts of what happened."""

    reaches: dict[int, tuple[object, Reach]] = field(default_factory=dict)
    entropy_reads: int = 0
    games_on_kept_state: Counter[tuple[int, ...]] = field(default_factory=Counter)
    is_playing: bool = False

    def remember_state(self) -> None:
        for _, reach in self.reaches.values():
            remember(reach.places)


_current: ContextVar[Watch | None] = ContextVar("watch", default=None)


def reach_of(root: object) -> Reach:
    """Found once for a run of games."""
    reaches = watch.reaches if (watch := _current.get()) else {}
    if id(root) not in reaches:
        reaches[id(root)] = root, Reach(root)
    return reaches[id(root)][1]


def open_watch() -> Watch | None:
    """The watch of the run of games that this code is part of, if there is one."""
    watch = _current.get()
    return watch if watch and not watch.is_playing else None


def _guarded_exit(status: int) -> None:
    """Ending the process with status 0 would pass for success."""
    if not status % 256 and os.getpid() in _guarded:
        raise SystemExit(status)
    _real_exit(status)


@contextmanager
def alone() -> Iterator[Watch]:
    """Keep other threads' games out, and put the global generators back afterwards.

    Games within one such block share its cost. A game that a plug-in starts gets its own.
    """
    outer = _current.get()
    if outer and not outer.is_playing:
        yield outer
        return
    # The thread that a timed game runs on has its starter's context, and so its right of way.
    with threading.RLock() if outer else _lock:
        watch, theirs = Watch(), SetAside()
        # numpy and secrets both get their entropy through this name.
        read: Callable[[int], bytes] = getattr(random, "_urandom", os.urandom)

        def counted_read(count: int) -> bytes:
            watch.entropy_reads += 1
            return read(count)

        exit_before: Any = os._exit
        vars(random)["_urandom"], vars(os)["_exit"] = counted_read, _guarded_exit
        _guarded.append(os.getpid())
        token = _current.set(watch)
        try:
            yield watch
        finally:
            _current.reset(token)
            _guarded.pop()
            vars(random)["_urandom"], vars(os)["_exit"] = read, exit_before
            theirs.restore()
            watch.remember_state()
