"""How long a search may go on, and its rounds of jobs on the trial runner.

A job's result depends only on its seed and its steps, and results are taken in order. So
without a time limit, it makes no difference who ran the jobs.
"""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, TypeAlias, TypeVar

from hardpack.offline.optimum import TIME_LIMIT, seconds
from hardpack.progress import Advance, working
from hardpack.rationals import Number, to_integer
from hardpack.seeds import derive_seed
from yao.sampling.chunks import Batch
from yao.sampling.runner import Runner, process_count, run_trials

R = TypeVar("R")

_JOBS_A_ROUND = 8
_JOBS_ON_A_CLUSTER = 32
_JOB_MICROSECONDS = 1_000_000


class Spent(Exception):
    """A job is out of steps, time or memory."""


@dataclass
class Meter:
    """Counts one job's steps. The deadline is by the calendar, so that it holds on any worker."""

    steps: float = math.inf
    deadline: float = math.inf
    used: float = 0

    def spend(self, steps: float) -> None:
        if self.used >= self.steps or time.time() >= self.deadline:
            raise Spent
        self.used += steps

    def check_time(self) -> None:
        if time.time() >= self.deadline:
            raise Spent


Work: TypeAlias = Callable[[Meter, int], R]  # takes a seed too


@dataclass(frozen=True)
class Job(Generic[R]):
    """Work for a worker, the most steps that it may take, and who gets its result."""

    work: Work[R]
    steps: int
    receive: Callable[[R, Meter], None]


def _do(work: Work[R], steps: int, deadline: float, seed: int) -> tuple[R, Meter]:
    meter = Meter(steps, deadline)
    return work(meter, seed), meter


class _Over(Exception):
    pass


class Effort:
    """The limits of one search. With neither given, it has 30 seconds."""

    def __init__(
        self, time_limit: Number | None, steps: int | None, seed: int, runner: Runner | None
    ) -> None:
        self.seed = to_integer(seed, "the seed")
        self._most = math.inf if steps is None else to_integer(steps, "the number of steps", 1)
        default = TIME_LIMIT if steps is None else math.inf
        self._seconds = default if time_limit is None else seconds(time_limit)
        self.is_default = time_limit is None and steps is None
        self.deadline = time.time() + self._seconds
        # The runner would time a whole job; an attack times each game itself.
        self._runner = replace(runner or Runner(), game_timeout=None)
        workers = _JOBS_ON_A_CLUSTER if self._runner.cluster else process_count(self._runner)
        self.width = max(_JOBS_A_ROUND, workers if steps is None else 1)
        self.steps = self._jobs = 0
        self.finished = self.interrupted = False
        self._advance: Advance = lambda amount: None
        self._shown = 0.0

    @property
    def is_timed(self) -> bool:
        return self.deadline < math.inf

    def goes_on(self) -> bool:
        return not self.finished and self.steps < self._most and time.time() < self.deadline

    @contextmanager
    def running(self, label: Callable[[], str]) -> Iterator[None]:
        """Show the label as it changes. Ctrl-C ends the block, and sets ``interrupted``."""
        try:
            with working(label, 1) as self._advance:
                yield
        except KeyboardInterrupt:
            self.interrupted = True

    def run(self, jobs: Sequence[Job[R]]) -> None:
        """One round: as many of the jobs as there are steps for."""
        batches, left = [], self._most - self.steps
        for job in jobs:
            if (steps := int(min(job.steps, left))) > 0:
                left -= steps
                self._jobs += 1
                task = partial(_do, job.work, steps, self.deadline)
                seed = derive_seed(self.seed, f"job {self._jobs}")
                batches.append(Batch(task, "the search", seed, range(1), _JOB_MICROSECONDS))

        def receive(index: int, results: list[tuple[R, Meter]]) -> None:
            for result, meter in results:
                self.steps += max(1, int(min(meter.used, meter.steps)))
                jobs[index].receive(result, meter)
                self._show()
            if self.finished:
                raise _Over

        with suppress(_Over):
            run_trials(batches, self._runner, receive)

    def _show(self) -> None:
        share = self.steps / self._most
        if self.is_timed and self._seconds:
            share = max(share, 1 - (self.deadline - time.time()) / self._seconds)
        self._advance(share - self._shown)
        self._shown = share
