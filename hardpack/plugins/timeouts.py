"""Giving up on a plug-in that hangs.

Python cannot stop a call from outside. So the work runs on a helper thread, and the calling thread
waits for it, looks at its stack from time to time, and abandons it when it takes too long.
"""

import ctypes
import math
import sys
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextvars import copy_context
from types import FrameType
from typing import TypeVar

from hardpack.errors import PluginError, users_line
from hardpack.offline.optimum import TIME_LIMIT, seconds
from hardpack.plugins.provenance import is_reserved, top_of
from hardpack.rationals import Number

R = TypeVar("R")

HANG_SECONDS = 5.0  # past the deadline, one call of a plug-in that has lasted this long is a hang
_POLL_SECONDS = 0.05


class Timeout(PluginError):
    """A plug-in took too long, and was abandoned."""


class _Default(int):
    """A default that can be told from an equal number that the caller gave."""


DEFAULT_LIMIT = _Default(TIME_LIMIT)


def deadline_of(time_limit: Number) -> float:
    """The ``time.time()`` at which the limit ends. By default, plug-ins have no deadline."""
    return math.inf if time_limit is DEFAULT_LIMIT else time.time() + seconds(time_limit)


def restart_game_clock() -> None:
    """Timed work that plays many games calls this before each, as the timeout is for one game."""
    vars(threading.current_thread())["game_started"] = time.time()


def run_timed(
    work: Callable[[], R], who: str, timeout: float | None = None, deadline: float = math.inf
) -> R:
    """The result of ``work()``, or a Timeout that names ``who`` and the plug-in's line.

    ``timeout`` limits the seconds of the whole work. ``deadline`` lets slow work finish, and ends
    only a hang. If the work needs ``user_code_lock``, take it first: an abandoned thread may
    never release it.
    """
    if timeout is None and deadline == math.inf:
        return work()
    outcome: Future[R] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    thread = threading.Thread(
        target=copy_context().run, args=[run], name="timed plug-in", daemon=True
    )
    started = call_started = time.time()
    call: list[FrameType | None] = []
    try:
        thread.start()
        while not wait([outcome], _POLL_SECONDS).done:
            now, frames = time.time(), _plugin_frames(thread)
            # An adversary's generator keeps its frame from item to item, but its caller's changes.
            previous, call = call, [frames[0], frames[0].f_back] if frames else []
            if not call or call != previous:
                call_started = now
            if timeout is not None and now - getattr(thread, "game_started", started) > timeout:
                fault = f"passed the time limit of {timeout:g} s for a game"
            elif now > deadline and now - call_started > HANG_SECONDS:
                fault = f"is stuck: time is up, and a call has not returned for {HANG_SECONDS:g} s"
            else:
                continue
            stack = traceback.StackSummary.extract((frame, frame.f_lineno) for frame in frames)
            raise Timeout(f"{who} {fault}{users_line(stack)}")
    finally:
        if thread.ident and not outcome.done():  # also on Ctrl-C
            stop = ctypes.py_object(SystemExit)
            ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident), stop)
            thread.join(10 * _POLL_SECONDS)
    return outcome.result()


def _plugin_frames(thread: threading.Thread) -> list[FrameType]:
    """The thread's stack from its outermost call of a plug-in inwards; empty if there is none."""
    innermost = sys._current_frames().get(thread.ident or 0)
    frames = [frame for frame, _ in traceback.walk_stack(innermost)] if innermost else []
    while frames and is_reserved(top_of(frames[-1].f_globals.get("__name__"))):
        frames.pop()
    return frames[::-1]
