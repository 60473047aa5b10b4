"""Runs trials in this process or on workers. Results depend only on the seeds."""

import os
from collections import Counter
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Generic, TypeVar

from hardpack.errors import InputError
from hardpack.plugins.pickling import pickle_tasks
from hardpack.progress import working
from hardpack.rationals import to_fraction, to_integer
from yao.sampling.chunks import Batch, ChunkResult, run_chunk
from yao.sampling.workers import on_cluster, on_processes

R = TypeVar("R")

MAX_JOBS = 256
MAX_TRIALS = 100_000_000
_CHUNK_SECONDS = 0.25  # how long a chunk should take
_WORTH_WORKERS_SECONDS = 2  # less work than this runs in this process
_WARM_UP_SECONDS = 0.5  # the first trials pay for imports, so their time says little


@dataclass(frozen=True)
class Runner:
    """Where trials run: on ``jobs`` processes (-1: one per core), or on a Dask ``cluster``.

    A game that takes more than ``game_timeout`` seconds ends the run with an error.
    """

    jobs: int = 1
    cluster: str | None = None
    game_timeout: float | None = None

    def __post_init__(self) -> None:
        jobs = -1 if self.jobs in (-1, "-1") else to_integer(self.jobs, "jobs", 1, MAX_JOBS)
        object.__setattr__(self, "jobs", jobs)
        if self.cluster is not None and self.jobs != 1:
            raise InputError("give either --jobs or --cluster; a cluster uses all its workers")
        if self.game_timeout is not None:
            if not (seconds := to_fraction(self.game_timeout, "the timeout")):
                raise InputError("the timeout must be above 0 seconds")
            object.__setattr__(self, "game_timeout", float(min(seconds, Fraction(10**9))))


def run_trials(
    batches: Sequence[Batch[R]], runner: Runner | None, receive: Callable[[int, list[R]], None]
) -> None:
    """Pass each batch's index and results to ``receive``, piece by piece and in order."""
    if not isinstance(runner, Runner | None):
        raise InputError(f"the runner must be a yao.Runner, as in Runner(jobs=2), not {runner!r}")
    total = sum(len(batch.trials) * batch.microseconds for batch in batches)
    unconfirmed = {index: batch.confirm for index, batch in enumerate(batches)}
    schedule = _Schedule([replace(batch, confirm=None) for batch in batches])
    with (
        working("running trials", total) as advance,
        closing(_run_chunks(schedule, runner or Runner())) as finished,
    ):
        for done in finished:
            confirm = unconfirmed.pop(done.batch_index, None)
            if confirm and done.results:
                done.results[0] = confirm(done.results[0], done.seconds)
            schedule.record_time(done)
            receive(done.batch_index, done.results)
            if done.error:
                raise done.error
            advance(len(done.results) * batches[done.batch_index].microseconds)


def sample(batches: Sequence[Batch[R]], runner: Runner | None) -> list[Counter[R]]:
    """How often each batch gave each result."""
    counts = [Counter[R]() for _ in batches]
    run_trials(batches, runner, lambda index, results: counts[index].update(results))
    return counts


class _Schedule(Generic[R]):
    """Cuts the batches into chunks, sized by how long their trials have taken so far."""

    def __init__(self, batches: Sequence[Batch[R]]) -> None:
        self._batches = list(batches)
        self._left = [batch.trials for batch in batches]
        self._seconds = [0.0] * len(batches)
        self._trials_done = [0] * len(batches)

    def chunks(self) -> Iterator[tuple[int, Batch[R]]]:
        for index in range(len(self._batches)):
            while left := self._left[index]:
                finished = self._trials_done[index]
                affordable = _CHUNK_SECONDS * finished / (self._seconds[index] + 1e-9)
                size = max(1, min(int(affordable), 4 * finished))  # grow gradually
                self._left[index] = left[size:]
                yield index, replace(self._batches[index], trials=left[:size])

    def pickle_remaining(self) -> None:
        """Pickle the tasks that have trials left, so that they can be sent to workers."""
        waiting = [index for index, left in enumerate(self._left) if left]
        tasks = [(self._batches[index].task, self._batches[index].label) for index in waiting]
        for index, pickled in zip(waiting, pickle_tasks(tasks), strict=True):
            self._batches[index] = replace(self._batches[index], task=pickled)

    def record_time(self, done: ChunkResult[R]) -> None:
        self._seconds[done.batch_index] += done.seconds
        self._trials_done[done.batch_index] += len(done.results)

    def is_worth_workers(self) -> bool:
        """Whether the trials that are left will take long enough to pay for starting workers."""
        costs = [batch.microseconds / 1e6 for batch in self._batches]
        guess = sum(len(left) * cost for left, cost in zip(self._left, costs, strict=True))
        if sum(self._seconds) > _WARM_UP_SECONDS:
            guessed = sum(n * cost for n, cost in zip(self._trials_done, costs, strict=True))
            guess *= sum(self._seconds) / guessed
        return guess > _WORTH_WORKERS_SECONDS and sum(map(len, self._left)) > 1


def process_count(runner: Runner) -> int:
    return (os.cpu_count() or 1) if runner.jobs == -1 else runner.jobs


def _run_chunks(schedule: _Schedule[R], runner: Runner) -> Generator[ChunkResult[R], None, None]:
    chunks, timeout = schedule.chunks(), runner.game_timeout
    if runner.cluster is not None:
        schedule.pickle_remaining()
        yield from on_cluster(chunks, runner.cluster, timeout)
        return
    jobs = process_count(runner)
    while jobs == 1 or not schedule.is_worth_workers():
        if (chunk := next(chunks, None)) is None:
            return
        yield run_chunk(*chunk, timeout)
    schedule.pickle_remaining()
    yield from on_processes(chunks, jobs, timeout)
