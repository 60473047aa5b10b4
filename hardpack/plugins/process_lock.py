"""A lock that lets only one thread at a time run users' code.

The lock is needed because what we monitor belongs to the whole process: the global random
generators, and the operating system's source of randomness (its *entropy*).
"""

import os
import random
import sys
import threading
import traceback
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakSet

from hardpack.plugins.code_scan import CodeScan
from hardpack.plugins.kept_state import remember_changes
from hardpack.plugins.provenance import OUR_PACKAGES, is_users, top_of
from hardpack.plugins.rng_tracking import GLOBAL_GENERATORS, get_state, set_state

_lock = threading.RLock()
_real_urandom, _real_seed = os.urandom, random.Random.seed
_CALLERS_OF_ADVERSARIES = ("hardpack.plugins.plugged_adversary", "hardpack.model.custom_objectives")


@dataclass
class Session:
    """What the games within one ``user_code_lock()`` block share."""

    scans: dict[int, tuple[object, CodeScan]] = field(default_factory=dict)  # by id of the root
    entropy_reads: Counter[str] = field(default_factory=Counter)  # by "algorithm" or "adversary"
    seeded_from_entropy: WeakSet[random.Random] = field(default_factory=WeakSet)
    games_on_kept_state: Counter[tuple[int, ...]] = field(default_factory=Counter)
    is_playing: bool = False

    def remember_state(self) -> None:
        for _, scan in self.scans.values():
            remember_changes(scan.slots)


_current: ContextVar[Session | None] = ContextVar("session", default=None)


def scan_of(root: object) -> CodeScan:
    """The scan of a plug-in's code. It is made once in a session."""
    scans = session.scans if (session := _current.get()) else {}
    if id(root) not in scans:
        scans[id(root)] = root, CodeScan(root)
    return scans[id(root)][1]


def open_session() -> Session | None:
    """The session that a game started here would join, if there is one."""
    session = _current.get()
    return session if session and not session.is_playing else None


@contextmanager
def user_code_lock() -> Iterator[Session]:
    """Take the lock, count reads of entropy, and restore the global generators on exit.

    A nested block joins the outer session, unless a plug-in opens it in the middle of a game.
    """
    if session := open_session():
        yield session
        return
    # A timed game runs on a helper thread while its parent holds the lock. If that game starts
    # another, skip the lock, or it would deadlock.
    with threading.RLock() if _current.get() else _lock:
        session, states = Session(), list(map(get_state, GLOBAL_GENERATORS))
        originals = [getattr(owner, name) for owner, name, _ in _ENTROPY_HOOKS]
        for owner, name, hook in _ENTROPY_HOOKS:
            setattr(owner, name, hook)
        token = _current.set(session)
        try:
            yield session
        finally:
            _current.reset(token)
            for (owner, name, _), original in zip(_ENTROPY_HOOKS, originals, strict=True):
                setattr(owner, name, original)
            for generator, state in zip(GLOBAL_GENERATORS, states, strict=True):
                set_state(generator, state)
            session.remember_state()


def _count_entropy_read() -> None:
    """Count the read for the side whose code is running, which the call stack shows.

    Many libraries seed a generator of their own when they are imported. That is not counted.
    """
    side = "algorithm"
    for frame, _ in traceback.walk_stack(sys._getframe(2)):
        module = frame.f_globals.get("__name__")
        if frame.f_code.co_name == "<module>" and not is_users(module):
            return
        if top_of(module) in OUR_PACKAGES and module != "hardpack.plugins.fresh_copies":
            side = "adversary" if module in _CALLERS_OF_ADVERSARIES else side
            break
    if session := _current.get():
        session.entropy_reads[side] += 1


def _counted_urandom(size: int) -> bytes:
    _count_entropy_read()
    return _real_urandom(size)


def _counted_seed(self: random.Random, a: Any = None, version: int = 2) -> None:
    if a is None:
        _count_entropy_read()
        if type(self) is random.Random and (session := _current.get()):
            session.seeded_from_entropy.add(self)
    _real_seed(self, a, version)


# The three functions through which Python code reads entropy. numpy and secrets use the second.
_ENTROPY_HOOKS: list[tuple[object, str, Callable[..., object]]] = [
    (os, "urandom", _counted_urandom),
    (random, "_urandom", _counted_urandom),
    (random.Random, "seed", _counted_seed),
]
