"""Batches of trials, and running a *chunk*: the part of a batch that goes to one worker."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, TypeVar

from hardpack.errors import HardpackError, PluginError
from hardpack.plugins.pickling import PickledTask
from hardpack.plugins.process_lock import user_code_lock
from hardpack.plugins.timeouts import run_timed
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
    # Checks the batch's first result: confirm(result, seconds taken) is reported in its place.
    confirm: Callable[[R, float], R] | None = None
    deadline: float = math.inf  # after this time.time(), a plug-in that hangs is an error


@dataclass(frozen=True)
class ChunkResult(Generic[R]):
    """The results of a chunk, up to the error that ended it, if one did."""

    batch_index: int
    results: list[R]
    seconds: float
    error: HardpackError | None


def game_seed(seed: int, trial: int) -> int:
    """The seed of a trial's game. The first is the game that ``demo`` plays with the same seed."""
    return derive_seed(seed, trial) if trial else seed


def run_chunk(batch_index: int, chunk: Batch[R], timeout: float | None) -> ChunkResult[R]:
    start, results, failure = time.perf_counter(), [], None
    with user_code_lock():
        try:
            if isinstance(chunk.task, PickledTask):
                chunk = replace(chunk, task=chunk.task.open())
        except HardpackError as error:
            return ChunkResult(batch_index, results=[], seconds=0, error=error)
        for trial in chunk.trials:
            seed = game_seed(chunk.seed, trial)
            try:
                results.append(
                    run_timed(partial(chunk.task, seed), chunk.label, timeout, chunk.deadline)
                )
            except HardpackError as error:
                failure = error
                if isinstance(error, PluginError):
                    where = f"in trial {trial} of seed {chunk.seed}, a game with --seed {seed}"
                    failure = type(error)(f"{error}\n  {where}")
                break
    return ChunkResult(batch_index, results, time.perf_counter() - start, failure)
