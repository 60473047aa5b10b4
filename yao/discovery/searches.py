"""The best bound for all algorithms that can be found in a family."""

import itertools
import time
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any, get_args

from hardpack import Number, SolverError
from hardpack.display import Displayable, ResultTable, tables_of
from hardpack.errors import LimitError, unknown_name
from hardpack.rationals import decimal_text
from yao.discovery import exhaustive_deterministic, exhaustive_randomized
from yao.discovery.budget import Effort, Job, Meter, Spent
from yao.discovery.certifying import as_distribution, as_strategy
from yao.discovery.families import Family
from yao.discovery.local_search import Against, climb, merit, scored
from yao.discovery.offers import all_offers
from yao.discovery.packings import Holdings
from yao.discovery.space import Run, Space, lay_out
from yao.discovery.starts import Start, opened, sequences_of
from yao.discovery.trees import Finding, Survey
from yao.exact.proofs import Proof
from yao.sampling.runner import Runner

_STEPS_A_JOB = 500
_STEPS_A_PLAY = 4  # to beat a large strategy takes a larger one
_HEAD_START = 4000  # the steps that the exhaustive search has to itself; later it gets a third
_MOST_NUMBERS_TO_SURVEY = 2000
_MOST_RUNS_FOR_A_HEAD_START = 10**7
_MOST_RUNS_TO_CLIMB = 300
_SECONDS_TO_FINISH = 10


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

    It stops once it has covered the family, after ``steps`` or ``time_limit`` seconds, by
    default 30, or on Ctrl-C. With ``steps`` alone the seed fixes the result.

    >>> found = search(Family(k=2, items=5, weights="1/3, 3/4"))
    >>> print(found.bound, found.against, found.complete)
    3 deterministic True
    """
    if against not in get_args(Against):
        raise unknown_name("kind of algorithms", str(against), get_args(Against))
    family, known = family or Family(), opened(start)
    space, runs = lay_out(family, sequences_of(known))
    effort = Effort(time_limit, steps, seed, runner)
    state = _Search(space, against, effort)
    if isinstance(known, Proof) and known.against == against:
        state.proof = known
    with effort.running(lambda: f"best so far {decimal_text(state.proof.bound, 'down')}, proved"):
        if runs:
            state.go_on_from(runs)
        while effort.goes_on():
            effort.run(state.next_round())
    return Discovery(family, state.proof, state.is_complete, effort.steps, effort.interrupted)


def _is_vast(space: Space) -> bool:
    """Whether it has too many sequences even if only the first item's choices ever came."""
    most_choices = int(_MOST_RUNS_FOR_A_HEAD_START ** (1 / max(space.length, 2)))
    return any(itertools.islice(all_offers(space, ()), most_choices, None))


class _Search:
    """Shares the steps out between an exhaustive survey and local searches, and keeps the best."""

    def __init__(self, space: Space, against: Against, effort: Effort) -> None:
        self._space, self._against, self._effort = space, against, effort
        self._best = Finding(1.0, [space.lone_item])
        self.proof = self._proved(self._best, Meter())
        self._walks = [self._best] * effort.width
        count = len(space.weights.choices) * (len(space.values.choices) if space.values else 1)
        self._is_surveying = 0 < count <= _MOST_NUMBERS_TO_SURVEY
        self._survey, self._survey_steps, self._surveyed = Survey(), _HEAD_START, 0.0
        if self._is_surveying and _is_vast(space):
            self._surveyed = _HEAD_START  # it could fill a short run and find nothing
        self._has_few_numbers = 0 < count <= 8

    @property
    def is_complete(self) -> bool:
        return self._space.is_whole and self._survey.ceiling == self.proof.bound

    def go_on_from(self, runs: list[Run]) -> None:
        meter = self._closing_meter()
        try:
            found = scored(self._space, self._against, runs, Holdings(self._space, meter), meter)
        except Spent:
            raise LimitError("the start is too large for a search to go on from") from None
        self._consider(found)
        self._walks = [found] * len(self._walks)

    def next_round(self) -> list[Job[Any]]:
        space, bound, jobs = self._space, self.proof.bound, list[Job[Any]]()
        is_random = self._against == "randomized"
        if self._is_surveying and 3 * self._surveyed <= self._effort.steps + 2 * _HEAD_START:
            survey = (
                exhaustive_randomized.survey
                if is_random
                else partial(exhaustive_deterministic.survey, bound)
            )
            jobs.append(Job(partial(survey, space, self._survey), self._survey_steps, self._learn))
            if self._surveyed < _HEAD_START:
                return jobs
        # The two walks that lag most join the best.
        self._walks.sort(key=merit)
        self._walks[:2] = [self._best] * 2
        for place, walk in enumerate(self._walks):
            work, steps = partial(climb, space, self._against, walk), _STEPS_A_JOB
            is_large = len(walk.runs) > _MOST_RUNS_TO_CLIMB
            if not is_random and (is_large or place % (4 if self._has_few_numbers else 2) != 1):
                work = partial(exhaustive_deterministic.probe, space, bound, self._best)
                steps += _STEPS_A_PLAY * len(self._best.runs)
            jobs.append(Job(work, steps, partial(self._arrive, place)))
        return jobs

    def _learn(self, survey: Survey, meter: Meter) -> None:
        before, bound, self._survey = self._survey, self.proof.bound, survey
        self._surveyed += meter.used
        if survey.finding:
            self._consider(survey.finding, is_exact=survey.ceiling is not None)
        is_stuck = (survey.length, len(survey.runs)) == (before.length, len(before.runs))
        if is_stuck and self.proof.bound == bound:
            self._survey_steps *= 2
        is_out_of_memory = meter.used < meter.steps and is_stuck
        if survey.ceiling is not None or is_out_of_memory:
            self._is_surveying = False
        # With a ceiling on all that it can look at, more searching would find nothing.
        self._effort.finished = survey.ceiling is not None and survey.ceiling <= self.proof.bound

    def _arrive(self, place: int, finding: Finding, _: Meter) -> None:
        self._walks[place] = finding
        self._consider(finding)

    def _consider(self, finding: Finding, is_exact: bool = False) -> None:
        is_better = finding.ratio > self._best.ratio + 1e-6
        is_simpler = finding.ratio > self._best.ratio - 1e-12 and merit(finding) > merit(self._best)
        if is_better or is_simpler or is_exact:
            with suppress(Spent, LimitError, SolverError):  # what cannot be proved is let go
                proof = self._proved(finding, self._closing_meter(), is_exact)
                self.proof = max(self.proof, proof, key=lambda p: (p.bound, -len(p.text)))
                self._best = finding

    def _proved(self, finding: Finding, meter: Meter, is_exact: bool = False) -> Proof:
        if self._against == "randomized":
            return as_distribution(self._space, finding.runs, may_round=not is_exact)
        return as_strategy(self._space, finding.runs, meter)

    def _closing_meter(self) -> Meter:
        return Meter(deadline=max(self._effort.deadline, time.time()) + _SECONDS_TO_FINISH)
