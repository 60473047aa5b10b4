"""A run of consecutive trials: the unit of work that goes to a worker."""

import ctypes
import sys
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextvars import copy_context
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from hardpack.errors import HardpackError, PluginError, users_line
from hardpack.plugins.pickling import Parcel
from hardpack.plugins.process_lock import alone
from hardpack.seeds import derive_seed

R = TypeVar("R")


@dataclass(frozen=True)
class Batch(Generic[R]):
    """Trials of one task, which maps a game's seed to a result."""

    task: Callable[[int], R]
    label: str
    seed: int
    trials: range
    microseconds: int  # a guess at the cost of one trial


@dataclass(frozen=True)
class Done(Generic[R]):
    """The results of a chunk, up to the error that ended it, if one did."""

    batch_index: int
    results: list[R]
    seconds: float
    error: HardpackError | None


def game_seed(seed: int, trial: int) -> int:
    """The first trial is the game that ``demo`` plays with the same seed."""
    return derive_seed(seed, trial) if trial else seed


def run_chunk(batch_index: int, chunk: Batch[R], timeout: float | None) -> Done[R]:
    start, results, failure = time.perf_counter(), [], None
    with alone():
        try:
            if isinstance(chunk.task, Parcel):
                chunk = replace(chunk, task=chunk.task.open())
        except HardpackError as error:
            return Done(batch_index, [], 0, error)
        for trial in chunk.trials:
            seed = game_seed(chunk.seed, trial)
            try:
                results.append(
                    chunk.task(seed) if timeout is None else _timed(chunk, seed, timeout)
                )
            except HardpackError as error:
                failure = error
                if isinstance(error, PluginError):
                    place = f"in trial {trial} of seed {chunk.seed}, a game with --seed {seed}"
                    failure = type(error)(f"{error}\n  {place}")
                break
    return Done(batch_index, results, time.perf_counter() - start, failure)


def _timed(chunk: Batch[R], seed: int, timeout: float) -> R:
    """Play on a second thread, so that this one can give up on a plug-in that hangs."""
    outcome: Future[R] = Future()

    def play() -> None:
        try:
            outcome.set_result(chunk.task(seed))
        except BaseException as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=copy_context().run, args=[play], daemon=True)
    thread.start()
    if wait([outcome], min(timeout, threading.TIMEOUT_MAX)).done:
        return outcome.result()
    frame = sys._current_frames().get(thread.ident or 0)
    stack = traceback.extract_stack(frame) if frame else []
    ours = [place for place, entry in enumerate(stack) if entry.name == "supervise"]
    line = users_line(traceback.StackSummary.from_list(stack[ours[0] :])) if ours else ""
    # Stop the abandoned game too, so that it does not keep a cluster's worker busy.
    ctypes.pythonapi.PyThreadState_SetAsyncExc(
        ctypes.c_ulong(thread.ident or 0), ctypes.py_object(SystemExit)
    )
    raise PluginError(f"{chunk.label} passed the time limit of {timeout:g} s for a game{line}")
