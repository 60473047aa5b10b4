"""The worst instance that can be found for one algorithm."""

import itertools
import math
import time
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal

from hardpack import Game, Instance, Number, PluginError, find_optimum
from hardpack.display import Displayable, ResultTable, interval_text, trust_notes, with_decimals
from hardpack.game.result_rows import items_text, optimum_rows, ratio_mark, ratio_text
from hardpack.plugins.supervision import Algorithm
from hardpack.plugins.timeouts import Timeout
from hardpack.plugins.watching import INDEPENDENT_THOUGH
from hardpack.rationals import Ratio, decimal_text, number_text, to_integer
from hardpack.seeds import derive_seed
from yao.discovery.annealing import AnnealResult, anneal, fitness
from yao.discovery.budget import Job, JobBudget, OutOfBudget, Scheduler
from yao.discovery.families import Family
from yao.discovery.scoring import EMPTY, Crash, Scored, Scorer, Target
from yao.discovery.shrinking import shrink, shrink_crash
from yao.discovery.space import Items, search_space
from yao.discovery.starts import Start, load_start, sequences_of
from yao.exact.means import exact_estimate
from yao.sampling.estimates import Estimate, all_with_difference, game_batch, players, summarise
from yao.sampling.runner import MAX_TRIALS, Runner, sample

TRIALS, MAX_STATES = 2000, 200_000
_STEPS_PER_JOB = 400
_MAX_IDLE_ROUNDS = 2  # rounds in which the best ratio does not rise
_MAX_SHRINKING_STEPS = 20_000
_SECONDS_TO_FINISH = 5  # for each task that follows the search: shrinking, and finding OPT
_GAMES_PER_SCORE = 256  # estimate a randomized algorithm's ratio on a start, and while shrinking
_GAMES_TO_PICK_FROM = 32  # the game that is shown is the most typical of this many
_TRIALS_AFTER_INTERRUPT = 256
_REPLAYS = 8  # games played to confirm that an algorithm is deterministic


class AlgorithmCrash(PluginError):
    """The algorithm failed on ``instance``. ``seed`` is that game's seed, or None if unknown."""

    instance: Instance
    seed: int | None
    is_timeout: bool


@dataclass(frozen=True)
class Attack(Displayable):
    """A hard instance for one algorithm. It bounds that algorithm's ratio only from below.

    ``game`` was played on it, with a checked packing for OPT. If ``kind`` is ``estimated``,
    ``ratio`` comes from seeds that the search did not use, and ``ratio_low`` is the lower end of
    its 95% interval. ``assumes`` lists the unverified assumptions behind the ratio.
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
        game, name, found = self.game, self.game.algorithm, self.estimate
        if self.kind == "certified":
            held = items_text(game.items, game.held)
            alg = ("ALG", with_decimals(found.mean), f"certified: it holds {held}")
            if game.random_algorithm:
                alg = ("E[ALG]", alg[1], "certified: the mean over all outcomes of view.choose")
            ratio = ("ratio", ratio_text(found.mean, game.optimum), ratio_mark(game.optimum))
            claim = f"The competitive ratio of {name} is at least {number_text(self.ratio, 'down')}"
            if not found.mean:
                claim = f"{name} is not competitive at any ratio"
        else:
            method = f"estimated from {found.trials:,} games, with its 95% interval"
            alg = ("E[ALG]", interval_text(found.mean, found.low, found.high), method)
            ratio = ("ratio", interval_text(self.ratio, self.ratio_low, found.ratio_high), method)
            low = decimal_text(self.ratio_low, "down", 3)
            claim = f"With 95% confidence, the competitive ratio of {name} is at least {low}"
            if any(sentence.startswith(INDEPENDENT_THOUGH) for sentence in self.assumes):
                claim = "The games may not be independent (see below), so this may be far off"
        claim += ". An attack bounds the ratio only from below: a worse instance may exist."
        title = f"The worst instance found for {name}"
        rows = [alg, *optimum_rows(game.items, game.optimum), ratio]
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
    max_states: int = MAX_STATES,
) -> Attack:
    """Search the family for the algorithm's worst instance, and shrink it.

    It stops after ``steps`` candidates or ``time_limit`` seconds, by default 30, or on Ctrl-C.
    With ``steps`` and no time limit, the seed fixes the result. A randomized algorithm's ratio is
    exact if it uses only ``view.choose`` and needs at most ``max_states`` states. Otherwise
    ``trials`` games estimate it.

    >>> found = attack("greedy", Family(k=3, weights="3/4"), steps=300)
    >>> print(found.ratio, len(found.instance.sequence), found.kind)
    3 4 certified
    """
    [plugin], family = players([algorithm]), family or Family()
    trials = to_integer(trials, "trials", 1, MAX_TRIALS)
    max_states = to_integer(max_states, "the limit of states", 1)
    space, starts = search_space(family, sequences_of(load_start(start)))
    scheduler, runner = Scheduler(time_limit, steps, seed, runner), runner or Runner()
    deadline = math.inf if plugin.is_built_in else scheduler.deadline
    target = Target(plugin, family, space, runner.game_timeout, deadline)

    def finish(best: Scored, start_ratio: float, trials: int) -> Attack:
        if scheduler.interrupted and not plugin.is_built_in:
            _check_for_hang(target, scheduler)
        small = target.run(partial(_shrunk, target, best, start_ratio, scheduler))
        game, estimate = _measure(target, small, trials, max_states, scheduler.seed, runner)
        instance = target.instance(small.items)
        return Attack(family, instance, game, estimate, scheduler.steps, scheduler.interrupted)

    try:
        best, start_ratio = _hardest(target, starts, scheduler)
        try:
            return finish(best, start_ratio, trials)
        except KeyboardInterrupt:  # keep the result after a first Ctrl-C, but use fewer trials
            if scheduler.interrupted:
                raise
            scheduler.interrupted = True
            return finish(best, start_ratio, min(trials, _TRIALS_AFTER_INTERRUPT))
    except Crash as crash:
        raise _crash_error(target, crash) from None


def is_harder(instance: Instance, found: Attack, algorithm: Algorithm | str) -> bool:
    """Whether the algorithm does clearly worse on the instance than on the one that was found.

    Raises InputError if the instance is not in the attack's family.
    """
    space, starts = search_space(found.family, sequences_of(instance))
    [plugin] = players([algorithm])
    target = Target(plugin, found.family, space, game_timeout=None, deadline=time.time())
    scorer = Scorer(target, JobBudget(), seed=0, max_games=_GAMES_PER_SCORE)
    try:
        scored = target.run(partial(scorer.score, starts[0] if starts else ()))
    except Crash:
        return False
    return scored.ratio > found.ratio * (1 + _tolerance(scored))


def _hardest(target: Target, starts: list[Items], scheduler: Scheduler) -> tuple[Scored, float]:
    """The hardest sequence that parallel annealing finds, and the ratio of the hardest start."""
    scorer = Scorer(target, JobBudget(), derive_seed(scheduler.seed, "start"), _GAMES_PER_SCORE)
    scores = map(scorer.score, starts or [target.space.one_item()])
    best = start = target.run(lambda: max(scores, key=fitness))
    walks = [AnnealResult(best if starts else EMPTY, best)] * scheduler.jobs_per_round
    rounds = last_gain = 0

    def receive(index: int, walk: AnnealResult | Crash, _: JobBudget) -> None:
        nonlocal best, last_gain
        if isinstance(walk, Crash):
            raise walk
        walks[index] = walk
        if walk.best.ratio > best.ratio * (1 + _tolerance(walk.best)):
            last_gain = rounds
        best = max(best, walk.best, key=fitness) if walk.best.items else best
        scheduler.finished = best.ratio == math.inf

    # If all values are equal, a ratio that has stopped rising seldom rises again. So stop then,
    # unless the user has set a limit.
    has_equal_values = target.space.values is not None and not target.space.values_vary
    max_idle = _MAX_IDLE_ROUNDS if has_equal_values and scheduler.has_default_limit else math.inf
    with scheduler.running(lambda: f"best so far about {best.ratio:.4g}, {len(best.items)} items"):
        while scheduler.should_continue() and rounds < last_gain + max_idle:
            rounds += 1
            works = enumerate(partial(_anneal_job, target, walk.last.items) for walk in walks)
            scheduler.run_round([Job(w, _STEPS_PER_JOB, partial(receive, i)) for i, w in works])
            walks.sort(key=lambda walk: fitness(walk.best))
            walks[:2] = [AnnealResult(best, best)] * 2  # the two worst walks restart from the best
    return best, start.ratio


def _anneal_job(target: Target, start: Items, budget: JobBudget, seed: int) -> AnnealResult | Crash:
    """Anneal. Return a crash instead of raising it, so the first in job order is reported."""
    try:
        return target.run(partial(anneal, target, start, budget, seed))
    except Crash as crash:
        return crash


def _check_for_hang(target: Target, scheduler: Scheduler) -> None:
    """Ctrl-C may have interrupted a hung algorithm. Redo that work, to raise Crash if so."""
    target.deadline = time.time()
    items, seed = target.last_game
    target.run(partial(Scorer(target, JobBudget(), seed or 0, max_games=1).decisions, items))
    for job, job_seed in scheduler.unfinished[:1]:
        budget = JobBudget(job.steps, time.time() + _SECONDS_TO_FINISH)
        if isinstance(result := job.work(budget, job_seed), Crash):
            raise result


def _tolerance(scored: Scored) -> float:
    """The relative change in a ratio that is too small to matter. Sampling adds noise."""
    return 0.03 if scored.is_sampled else 0.0025


def _shrunk(target: Target, found: Scored, start_ratio: float, scheduler: Scheduler) -> Scored:
    """A simpler sequence with nearly the same ratio; if exact, no less than ``start_ratio``."""
    budget = JobBudget(_MAX_SHRINKING_STEPS)
    if scheduler.deadline < math.inf or scheduler.interrupted:
        budget.deadline = time.time() + _SECONDS_TO_FINISH
    scorer = Scorer(target, budget, derive_seed(scheduler.seed, "shrink"), _GAMES_PER_SCORE)
    try:
        found = scorer.score(found.items)
    except OutOfBudget:
        return found
    min_ratio = found.ratio * (1 - _tolerance(found))
    return shrink(scorer, found, min_ratio if found.is_sampled else max(min_ratio, start_ratio))


def _measure(
    target: Target, scored: Scored, trials: int, max_states: int, seed: int, runner: Runner
) -> tuple[Game, Estimate]:
    """A typical game on the sequence, with OPT; and the exact ratio, or else an estimate."""
    plugin, instance = target.plugin, target.instance(scored.items)
    game = target.run(partial(_typical_game, target, scored.items, seed))
    known = [sorted(scored.opt_packing), game.held]
    optimum = find_optimum(instance, time_limit=_SECONDS_TO_FINISH, known_packings=known)
    opt_upper = optimum.value if optimum.certified else instance.objective(instance.sequence)
    opt_range, estimate, difference = (optimum.value, opt_upper), None, ""
    target.last_game = scored.items, None
    if game.random_algorithm:
        no_workers = Runner(game_timeout=target.game_timeout)
        find_exact = partial(exact_estimate, instance, plugin, opt_range, max_states, no_workers)
        estimate, difference = target.run(find_exact)
    if estimate is None:
        numbers = range(trials if game.random_algorithm else min(trials, _REPLAYS))
        batch = game_batch(instance, plugin, derive_seed(seed, "estimate"), numbers, solve=False)
        try:
            [outcomes] = sample([replace(batch, deadline=target.deadline)], runner)
        except PluginError as error:
            raise Crash(scored.items, seed=None, error=error) from None
        outcomes = all_with_difference(outcomes, difference)
        estimate = summarise(plugin.name, outcomes, instance, opt_range)
    return replace(game, optimum=optimum), replace(estimate, opt_exact=optimum.certified)


def _typical_game(target: Target, items: Items, seed: int) -> Game:
    """Play a few games, and return the one whose ALG is nearest to their mean."""
    new_games = Scorer(target, JobBudget(), seed, max_games=1).games(items)
    games = [next(new_games)]
    if games[0].random_algorithm:
        games += itertools.islice(new_games, _GAMES_TO_PICK_FROM - 1)
    mean = sum(float(game.alg) for game in games) / len(games)
    return min(games, key=lambda game: abs(float(game.alg) - mean))


def _crash_error(target: Target, crash: Crash) -> AlgorithmCrash:
    """The error for the user, on a shrunk instance if the crash can be repeated quickly."""
    is_timeout = isinstance(crash.error, Timeout)
    if crash.seed is not None and not is_timeout:
        budget = JobBudget(deadline=time.time() + _SECONDS_TO_FINISH)
        crash = shrink_crash(target, Scorer(target, budget, crash.seed, max_games=1), crash)
    error = AlgorithmCrash(str(crash.error))
    error.instance, error.seed = target.instance(crash.items), crash.seed
    error.is_timeout = is_timeout
    return error
