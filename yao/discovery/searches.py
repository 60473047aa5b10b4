"""The best bound for all algorithms that can be found in a family."""

import itertools
import time
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import get_args

from hardpack import Number, SolverError
from hardpack.declarations import Against
from hardpack.display import Displayable, ResultTable, tables_of
from hardpack.errors import LimitError, unknown_name
from hardpack.rationals import decimal_text
from yao.discovery import exhaustive_deterministic, exhaustive_randomized
from yao.discovery.budget import Job, JobBudget, OutOfBudget, Scheduler
from yao.discovery.certifying import prove_distribution, prove_strategy
from yao.discovery.exhaustive_deterministic import search_subfamilies
from yao.discovery.families import Family
from yao.discovery.local_search import anneal_tree, evaluate, fitness
from yao.discovery.next_items import all_next_items
from yao.discovery.packings import HeldSets
from yao.discovery.space import Items, SearchSpace, search_space
from yao.discovery.starts import Start, load_start, sequences_of
from yao.discovery.trees import Candidate, Checkpoint
from yao.exact.proofs import Proof
from yao.sampling.runner import Runner

_STEPS_PER_JOB = 500
_EXTRA_STEPS_PER_PLAY = 4  # per sequence of the best strategy, as a large one takes longer to beat
_HEAD_START = 4000  # the exhaustive search runs alone for these steps, then gets a one-third share
_MAX_SEQUENCES_FOR_A_HEAD_START = 10**7
_MAX_CHOICES_FOR_EXHAUSTIVE = 2000  # allowed weights times allowed values
_MAX_SEQUENCES_TO_ANNEAL = 300
_SECONDS_TO_PROVE = 10  # past the time limit


@dataclass(frozen=True)
class Discovery(Displayable):
    """A checked proof of the best bound found. If ``complete``, the family has no better one."""

    family: Family
    proof: Proof = field(repr=False)
    complete: bool
    steps: int
    interrupted: bool

    @property
    def bound(self) -> Fraction:
        return self.proof.bound

    @property
    def against(self) -> str:
        return self.proof.against

    def _tables(self) -> list[ResultTable]:
        [proof] = tables_of(self.proof)
        complete = ("complete", "no", "the family may have a better bound")
        if self.complete:
            complete = ("complete", "yes", "the whole family was covered, and has no better bound")
        title = f"The best bound found for {self.against} algorithms"
        return [
            ResultTable(title=title, notes=[f"Family: {self.family}."]),
            ResultTable(rows=[*proof.rows, complete], notes=proof.notes),
        ]


def search(
    family: Family | None = None,
    *,
    against: Against = "deterministic",
    time_limit: Number | None = None,
    steps: int | None = None,
    start: Start | None = None,
    seed: int = 0,
    runner: Runner | None = None,
) -> Discovery:
    """Search the family for a lower bound on the ratio of all algorithms of a kind.

    It stops once it has searched the whole family, after ``steps`` or ``time_limit`` seconds, by
    default 30, or on Ctrl-C. With ``steps`` and no time limit, the seed fixes the result; against
    randomized algorithms, only with the same versions of scipy and numpy.

    >>> found = search(Family(k=2, items=5, weights="1/3, 3/4"))
    >>> print(found.bound, found.against, found.complete)
    3 deterministic True
    """
    if against not in get_args(Against):
        raise unknown_name("kind of algorithms", str(against), get_args(Against))
    family, loaded = family or Family(), load_start(start)
    space, sequences = search_space(family, sequences_of(loaded))
    scheduler = Scheduler(time_limit, steps, seed, runner)
    state = _Search(space, against, scheduler)
    if isinstance(loaded, Proof) and loaded.against == against:
        state.proof = loaded
    with scheduler.running(state.progress_label):
        if sequences:
            state.start_from(sequences)
        while scheduler.should_continue():
            scheduler.run_round(state.next_round())
    complete = space.is_whole_family and state.checkpoint.upper_bound == state.proof.bound
    return Discovery(family, state.proof, complete, scheduler.steps, scheduler.interrupted)


def _is_huge(space: SearchSpace) -> bool:
    """Whether (choices of the first item) ** (items) is too large for a head start to pay off."""
    max_choices = int(_MAX_SEQUENCES_FOR_A_HEAD_START ** (1 / max(space.max_items, 2)))
    return any(itertools.islice(all_next_items(space, ()), max_choices, None))


class _Search:
    """Divides the steps between exhaustive search and annealing, and proves the best candidate."""

    def __init__(self, space: SearchSpace, against: Against, scheduler: Scheduler) -> None:
        self._space, self._against, self._scheduler = space, against, scheduler
        self._best = Candidate(1.0, [space.one_item()])
        self.proof = self._prove(self._best)
        self._walks = [self._best] * scheduler.jobs_per_round  # each annealing run's current tree
        choices = len(space.weights.choices) * (len(space.values.choices) if space.values else 1)
        self._has_few_choices = 0 < choices <= 8
        self._runs_exhaustive = 0 < choices <= _MAX_CHOICES_FOR_EXHAUSTIVE
        self._exhaustive_job_steps, self._exhaustive_steps = _HEAD_START, 0.0
        self.checkpoint = Checkpoint()
        if self._runs_exhaustive and _is_huge(space):
            self._exhaustive_steps = _HEAD_START  # a head start would use up a short run in vain

    def progress_label(self) -> str:
        return f"best so far {decimal_text(self.proof.bound, 'down')}, proved"

    def start_from(self, sequences: list[Items]) -> None:
        space, budget = self._space, self._proving_budget()
        try:
            start = evaluate(space, self._against, sequences, HeldSets(space, budget), budget)
        except OutOfBudget:
            raise LimitError("the start is too large for a search to go on from") from None
        self._consider(start)
        self._walks = [start] * len(self._walks)

    def next_round(self) -> list[Job]:
        space, bound, jobs = self._space, self.proof.bound, []
        is_randomized = self._against == "randomized"
        has_turn = 3 * self._exhaustive_steps <= self._scheduler.steps + 2 * _HEAD_START
        if self._runs_exhaustive and has_turn:
            cover = partial(exhaustive_deterministic.cover_family, bound, space, self.checkpoint)
            if is_randomized:
                cover = partial(exhaustive_randomized.cover_family, space, self.checkpoint)
            jobs.append(Job(cover, self._exhaustive_job_steps, self._receive_checkpoint))
            if self._exhaustive_steps < _HEAD_START:
                return jobs
        self._walks.sort(key=fitness)
        self._walks[:2] = [self._best] * 2  # the two worst walks restart from the best tree
        # Against deterministic algorithms, one walk in 2 or 4 anneals. The rest search subfamilies.
        period = 4 if self._has_few_choices else 2
        for index, walk in enumerate(self._walks):
            work, steps = partial(anneal_tree, space, self._against, walk), _STEPS_PER_JOB
            is_large = len(walk.sequences) > _MAX_SEQUENCES_TO_ANNEAL
            if not is_randomized and (is_large or index % period != 1):
                work = partial(search_subfamilies, space, bound, self._best)
                steps += _EXTRA_STEPS_PER_PLAY * len(self._best.sequences)
            jobs.append(Job(work, steps, partial(self._receive_walk, index)))
        return jobs

    def _receive_checkpoint(self, new: Checkpoint, budget: JobBudget) -> None:
        old, old_bound, self.checkpoint = self.checkpoint, self.proof.bound, new
        self._exhaustive_steps += budget.used
        if new.best:
            self._consider(new.best, is_optimal=new.upper_bound is not None)
        is_stuck = (new.length, len(new.sequences)) == (old.length, len(old.sequences))
        if is_stuck and self.proof.bound == old_bound:
            self._exhaustive_job_steps *= 2
        is_out_of_memory = is_stuck and budget.used < budget.steps
        upper = new.upper_bound
        if upper is not None or is_out_of_memory:
            self._runs_exhaustive = False
        self._scheduler.finished = upper is not None and upper <= self.proof.bound

    def _receive_walk(self, index: int, candidate: Candidate, _: JobBudget) -> None:
        self._walks[index] = candidate
        self._consider(candidate)

    def _consider(self, candidate: Candidate, is_optimal: bool = False) -> None:
        """Prove the candidate if it seems better than the best, or as good and smaller."""
        best = self._best
        is_better = candidate.ratio > best.ratio + 1e-6
        is_smaller = candidate.ratio > best.ratio - 1e-12 and fitness(candidate) > fitness(best)
        if is_better or is_smaller or is_optimal:
            with suppress(OutOfBudget, LimitError, SolverError):  # drop what cannot be proved
                proof = self._prove(candidate, is_optimal)
                self.proof = max(self.proof, proof, key=lambda p: (p.bound, -len(p.text)))
                self._best = candidate

    def _prove(self, candidate: Candidate, is_optimal: bool = False) -> Proof:
        if self._against == "randomized":
            return prove_distribution(self._space, candidate.sequences, may_round=not is_optimal)
        return prove_strategy(self._space, candidate.sequences, self._proving_budget())

    def _proving_budget(self) -> JobBudget:
        return JobBudget(deadline=max(self._scheduler.deadline, time.time()) + _SECONDS_TO_PROVE)
