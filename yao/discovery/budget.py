"""Limits on a search's steps and time, and the scheduler that runs its jobs in parallel rounds.

A *step* is about the cost of scoring one candidate. A job's result depends only on its seed and its
steps, and results are taken in order. So without a time limit, the workers make no difference.
"""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from hardpack.offline.optimum import TIME_LIMIT, seconds
from hardpack.progress import Advance, working
from hardpack.rationals import Number, to_integer
from hardpack.seeds import derive_seed
from yao.sampling.chunks import Batch
from yao.sampling.runner import Runner, process_count, run_trials

LOOKUP_COST = 1 / 400  # in steps: about the cost of looking at one item or held set
_JOBS_PER_ROUND, _JOBS_PER_ROUND_ON_A_CLUSTER = 8, 32
_JOB_MICROSECONDS = 1_000_000  # a guess, from which the runner decides whether to start workers


class OutOfBudget(Exception):
    """A job has run out of steps, time or memory."""


@dataclass
class JobBudget:
    """One job's limits, and the steps used. ``deadline`` is Unix time, valid on any worker."""

    steps: float = math.inf
    deadline: float = math.inf
    used: float = 0

    def spend(self, steps: float) -> None:
        """Count the steps, or raise OutOfBudget if none were left or the time is up."""
        if self.used >= self.steps or time.time() >= self.deadline:
            raise OutOfBudget
        self.used += steps

    def check_time(self) -> None:
        if time.time() >= self.deadline:
            raise OutOfBudget


class Job(NamedTuple):
    """``work(budget, seed)`` runs on a worker, then ``receive(result, budget)`` in the parent."""

    work: Callable[[JobBudget, int], Any]
    steps: int
    receive: Callable[[Any, JobBudget], None]


def _run_job(work: Callable[[JobBudget, int], Any], budget: JobBudget, seed: int) -> Any:
    return work(budget, seed), budget


class Scheduler:
    """Runs the jobs of one search within its limits. With neither limit, it has 30 seconds."""

    def __init__(
        self, time_limit: Number | None, steps: int | None, seed: int, runner: Runner | None
    ) -> None:
        self.seed = to_integer(seed, "the seed")
        self._max_steps = math.inf if steps is None else to_integer(steps, "the number of steps", 1)
        default = TIME_LIMIT if steps is None else math.inf
        self._seconds = default if time_limit is None else seconds(time_limit)
        self.deadline = time.time() + self._seconds
        self.has_default_limit = time_limit is None and steps is None
        # The runner would apply its game timeout to a whole job. An attack times each game itself.
        self._runner = replace(runner or Runner(), game_timeout=None)
        workers = process_count(self._runner)
        workers = _JOBS_PER_ROUND_ON_A_CLUSTER if self._runner.cluster else workers
        self.jobs_per_round = max(_JOBS_PER_ROUND, workers if steps is None else 1)
        self.steps = self._job_count = 0
        self.finished = False  # the search sets this when more work could find nothing better
        self.interrupted = False
        self.unfinished: list[tuple[Job, int]] = []  # (job, seed) pairs that await a result
        self._advance: Advance = lambda amount: None
        self._share_shown = 0.0

    def should_continue(self) -> bool:
        return not self.finished and self.steps < self._max_steps and time.time() < self.deadline

    @contextmanager
    def running(self, label: Callable[[], str]) -> Iterator[None]:
        """Show progress under the label. Ctrl-C ends the block, and sets ``interrupted``."""
        try:
            with working(label, 1) as self._advance:
                yield
        except KeyboardInterrupt:
            self.interrupted = True

    def run_round(self, jobs: Sequence[Job]) -> None:
        """Run as many of the jobs as there are steps for."""
        batches, steps_left, self.unfinished = [], self._max_steps - self.steps, []
        for job in jobs:
            if (steps := int(min(job.steps, steps_left))) > 0:
                steps_left -= steps
                self._job_count += 1
                seed = derive_seed(self.seed, f"job {self._job_count}")
                task = partial(_run_job, job.work, JobBudget(steps, self.deadline))
                batches.append(Batch(task, "the search", seed, range(1), _JOB_MICROSECONDS))
                self.unfinished.append((job, seed))

        def receive(_: int, results: list[tuple[Any, JobBudget]]) -> None:
            for result, budget in results:
                self.steps += max(1, int(min(budget.used, budget.steps)))
                self.unfinished.pop(0)[0].receive(result, budget)
                self._show_progress()
            if self.finished:
                raise OutOfBudget  # to skip the rest of the round

        with suppress(OutOfBudget):
            run_trials(batches, self._runner, receive)

    def _show_progress(self) -> None:
        share = self.steps / self._max_steps
        if 0 < self._seconds < math.inf:
            share = max(share, 1 - (self.deadline - time.time()) / self._seconds)
        self._advance(share - self._share_shown)
        self._share_shown = share
