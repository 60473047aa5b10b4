"""The worst instance that can be found for one algorithm."""

import itertools
import math
import time
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal

from hardpack import Game, Instance, Number, PluginError, find_optimum
from hardpack.display import Displayable, ResultTable, tables_of, trust_notes
from hardpack.game.result_rows import optimum_rows
from hardpack.plugins.process_lock import alone
from hardpack.plugins.supervision import Algorithm
from hardpack.rationals import Ratio, decimal_text, number_text, to_integer
from hardpack.seeds import derive_seed
from yao.discovery.annealing import AnnealResult, anneal, merit
from yao.discovery.black_box import NOTHING, Crash, Judge, Scored, Target
from yao.discovery.budget import Effort, Job, Meter, Spent
from yao.discovery.families import Family
from yao.discovery.shrinking import shrink, shrink_crash
from yao.discovery.space import Run, lay_out
from yao.discovery.starts import Start, opened, sequences_of
from yao.sampling.estimates import Estimate, game_batch, players, summarise
from yao.sampling.runner import MAX_TRIALS, Runner, sample

TRIALS = 2000
_STEPS_A_STRETCH = 400
_IDLE_ROUNDS = 2
_GAMES_IN_SHRINKING, _GAMES_TO_SHOW_ONE = 256, 32  # of a randomized algorithm
_REPLAYS = 8  # of one that seems not to be
_SECONDS_TO_FINISH = 5  # for each of shrinking, and the solver
_MOST_SHRINKING_STEPS = 20_000


class AlgorithmCrash(PluginError):
    """The algorithm failed on ``instance``, in the game with this ``seed``."""

    instance: Instance
    seed: int


@dataclass(frozen=True)
class Attack(Displayable):
    """A hard instance for one algorithm. It bounds that algorithm's ratio only from below.

    ``game`` is a game on it, with a checked packing for OPT. For a randomized algorithm
    ``ratio`` is an estimate on seeds that the search never saw, and ``ratio_low`` is the lower
    end of its 95% interval.
    """

    family: Family
    instance: Instance = field(repr=False)
    game: Game = field(repr=False)
    estimate: Estimate
    steps: int
    interrupted: bool

    @property
    def kind(self) -> Literal["certified", "estimated"]:
        return self.estimate.kind

    @property
    def ratio(self) -> Ratio:
        return self.estimate.ratio

    @property
    def ratio_low(self) -> float:
        return self.estimate.ratio_low

    @property
    def assumes(self) -> tuple[str, ...]:
        return self.estimate.assumes

    def _tables(self) -> list[ResultTable]:
        game, name = self.game, self.game.algorithm
        if self.kind == "certified":
            rows = tables_of(game)[0].rows
            claim = f"The competitive ratio of {name} is at least {number_text(self.ratio, 'down')}"
            if not game.alg:
                claim = f"{name} is not competitive at any ratio"
        else:
            method = f"estimated from {self.estimate.trials:,} fresh games"
            rows = [
                ("E[ALG]", decimal_text(self.estimate.mean, digits=3), method),
                *optimum_rows(game.items, game.optimum),
                ("ratio", decimal_text(self.ratio, digits=3), "estimated"),
            ]
            low = decimal_text(self.ratio_low, "down", 3)
            claim = f"With 95% confidence, the competitive ratio of {name} is at least {low}"
        claim += ". An attack bounds it only from below: a worse instance may exist."
        title = f"The worst instance found for {name}"
        return [
            ResultTable(title=title, notes=[f"Family: {self.family}."]),
            ResultTable(rows=rows, notes=[claim, *trust_notes(self.assumes)]),
        ]


def attack(
    algorithm: Algorithm | str,
    family: Family | None = None,
    *,
    time_limit: Number | None = None,
    steps: int | None = None,
    start: Start | None = None,
    trials: int = TRIALS,
    seed: int = 0,
    runner: Runner | None = None,
) -> Attack:
    """Search the family for the algorithm's worst instance, and shrink it.

    It stops after ``steps`` candidates or ``time_limit`` seconds, by default 30, or on Ctrl-C.
    With ``steps`` alone the seed fixes the result. ``trials`` games estimate the ratio of a
    randomized algorithm.

    >>> found = attack("greedy", Family(k=3, weights="3/4"), steps=300)
    >>> print(found.ratio, len(found.instance.sequence), found.kind)
    3 4 certified
    """
    [plugin], family = players([algorithm]), family or Family()
    trials = to_integer(trials, "trials", 1, MAX_TRIALS)
    space, starts = lay_out(family, sequences_of(opened(start)))
    target = Target(plugin, space, runner.game_timeout if runner else None)
    effort = Effort(time_limit, steps, seed, runner)
    try:
        found, given = _hardest(target, starts, effort)
        with alone():
            small = _shrunk(target, found, given, effort)
            game = _typical_game(target, small, effort.seed)
    except Crash as crash:
        raise _blamed(target, crash) from None
    instance, known = target.instance(small.run), [sorted(small.witness), game.held]
    optimum = find_optimum(instance, time_limit=_SECONDS_TO_FINISH, known_packings=known)
    game = replace(game, optimum=optimum)

    fresh = range(trials if game.random_algorithm else min(trials, _REPLAYS))
    batch = game_batch(instance, plugin, derive_seed(effort.seed, "estimate"), fresh, solve=False)
    [tally] = sample([batch], runner)
    ceiling = optimum.value if optimum.certified else instance.objective(instance.sequence)
    estimate = summarise(plugin.name, tally, instance, (optimum.value, ceiling))
    estimate = replace(estimate, opt_exact=optimum.certified)
    return Attack(family, instance, game, estimate, effort.steps, effort.interrupted)


def _hardest(target: Target, starts: list[Run], effort: Effort) -> tuple[Scored, float]:
    """The hardest sequence found, and the ratio of the hardest start."""
    judge = Judge(target, Meter(), derive_seed(effort.seed, "start"), _GAMES_IN_SHRINKING)
    with alone():
        best = given = max(map(judge.score, starts or [target.space.lone_item]), key=merit)
    walks = [AnnealResult(best if starts else NOTHING, best)] * effort.width
    rounds = last_gain = 0

    def receive(place: int, stretch: AnnealResult, _: Meter) -> None:
        nonlocal best, last_gain
        if stretch.crash:
            raise stretch.crash
        walks[place] = stretch
        if stretch.best.ratio > best.ratio * (1 + _tolerance(stretch.best)):
            last_gain = rounds
        best = max(best, stretch.best, key=merit) if stretch.best.run else best
        effort.finished = best.ratio == math.inf

    # Where all values are equal the ratio moves in jumps, and a long lull is mostly the end.
    may_tire = effort.is_default and bool(target.space.values and target.space.values.is_fixed)
    with effort.running(lambda: f"best so far about {best.ratio:.4g}, {len(best.run)} items"):
        while effort.goes_on() and not (may_tire and rounds >= last_gain + _IDLE_ROUNDS):
            rounds += 1
            works = enumerate(partial(anneal, target, walk.last.run) for walk in walks)
            effort.run([Job(work, _STEPS_A_STRETCH, partial(receive, i)) for i, work in works])
            walks.sort(key=lambda walk: merit(walk.best))
            walks[:2] = [AnnealResult(best, best)] * 2  # the two that lag most join the best
    return best, given.ratio


def _tolerance(scored: Scored) -> float:
    """The share of a ratio that is too little to matter."""
    return 0.03 if scored.is_random else 0.0025


def _shrunk(target: Target, found: Scored, given: float, effort: Effort) -> Scored:
    meter = Meter(_MOST_SHRINKING_STEPS)
    if effort.is_timed or effort.interrupted:
        meter.deadline = time.time() + _SECONDS_TO_FINISH
    judge = Judge(target, meter, derive_seed(effort.seed, "shrink"), _GAMES_IN_SHRINKING)
    try:
        found = judge.score(found.run)
    except Spent:
        return found
    floor = found.ratio * (1 - _tolerance(found))
    return shrink(judge, found, floor if found.is_random else max(floor, given))


def _typical_game(target: Target, scored: Scored, seed: int) -> Game:
    """Of a few games of a randomized algorithm, the one nearest to their mean."""
    played = Judge(target, Meter(), seed, 1).games(scored.run)
    games = list(itertools.islice(played, _GAMES_TO_SHOW_ONE if scored.is_random else 1))
    mean = sum(float(game.alg) for game in games) / len(games)
    return min(games, key=lambda game: abs(float(game.alg) - mean))


def _blamed(target: Target, crash: Crash) -> AlgorithmCrash:
    meter = Meter(deadline=time.time() + _SECONDS_TO_FINISH)
    crash = shrink_crash(Judge(target, meter, crash.seed, 1), crash)
    error = AlgorithmCrash(crash.message)
    error.instance, error.seed = target.instance(crash.run), crash.seed
    return error
