"""Sample means for single algorithms. They prove nothing about other algorithms."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from adversary import is_built_in
from hardpack import Adversary, InputError, play
from hardpack.display import Displayable, ResultList, ResultTable, interval_text, with_decimals
from hardpack.errors import FalseEvidence
from hardpack.plugins.fresh_interpreters import find_difference
from hardpack.plugins.loading import Plugin, as_algorithms
from hardpack.plugins.plugged_adversary import PluggedAdversary, as_opponent, users_code
from hardpack.plugins.supervision import Players, supervise
from hardpack.plugins.watching import DETERMINISTIC, INDEPENDENT_THOUGH
from hardpack.rationals import Ratio, ratio_of, to_float, to_integer
from yao.sampling.chunks import Batch
from yao.sampling.intervals import RISK, mean_interval, mean_of
from yao.sampling.runner import MAX_TRIALS, Runner, sample

BASELINES = ("greedy", "newest", "random-priority")
_UNKNOWN_MICROSECONDS = 2000  # for a game whose adversary states no size
_BUDGET_MICROSECONDS = 5_000_000  # the default number of trials should take about this long

OPT_FROM_BELOW = "the best packing found is optimal (if not, the ratio is higher)"
SEEN_CEILING = "no game is worth more than the best one seen (the adversary states no ceiling)"
_STATED_CEILING = "no game is worth more than the ceiling that the adversary's size() states"
_UNSEEN_CHANCE = f"{INDEPENDENT_THOUGH} they differed with no use of chance seen"


class Outcome(NamedTuple):
    """What one game adds to a sample."""

    alg: Fraction
    opt: Fraction
    tight: bool  # opt is certified to be the optimum, not just a packing
    random: bool  # either side used randomness
    adaptive: bool  # the adversary looked at what was held
    assumes: tuple[str, ...] = ()  # unverified assumptions, as sentences
    numpy_version: str = ""  # in the process that played the game

    @staticmethod
    def exact(alg: Fraction, opt: Fraction, assumes: tuple[str, ...] = ()) -> "Outcome":
        """An exact mean, in the form of one deterministic game."""
        return Outcome(alg, opt, tight=True, random=False, adaptive=False, assumes=assumes)

    def with_difference(self, difference: str) -> "Outcome":
        """Marked as random, if ``find_difference`` found something in fresh interpreters."""
        if not difference:
            return self
        sentence = f"{INDEPENDENT_THOUGH} {difference}"
        return self._replace(random=True, assumes=(*self.assumes, sentence))


@dataclass(frozen=True)
class Estimate(Displayable):
    """E[ALG] and E[OPT] / E[ALG] for one algorithm, each with a 95% interval.

    ``kind`` is ``certified`` if the mean is exact: neither side used randomness, or every outcome
    of their choices was played. Unless ``opt_exact``, OPT is only bounded from below, and so is the
    ratio. With ``range_assumed`` the intervals assume that no game is worth more than the best one
    seen. ``assumes`` lists, as sentences, all unverified assumptions behind the numbers.
    """

    name: str
    trials: int
    kind: Literal["certified", "estimated"]
    mean: Fraction
    low: float
    high: float
    opt: Fraction
    opt_exact: bool
    ratio: Ratio
    ratio_low: float
    ratio_high: float
    adaptive: bool
    range_assumed: bool
    assumes: tuple[str, ...] = ()

    @classmethod
    def _tables_of_list(cls, results: Sequence["Estimate"]) -> list[ResultTable]:
        rows = []
        for e in results:
            if e.kind == "certified":
                alg, ratio = with_decimals(e.mean), with_decimals(e.ratio, "down")
            else:
                alg = interval_text(e.mean, e.low, e.high, 4)
                ratio = interval_text(e.ratio, e.ratio_low, e.ratio_high, 4)
            rows.append((e.name, f"{e.trials:,}", alg, "≥ " * (not e.opt_exact) + ratio, e.kind))
        notes = []
        if any(e.adaptive and e.kind == "estimated" for e in results):
            notes.append(
                "This adversary watches the algorithm. For a randomized one, that says nothing of "
                "its ratio against an oblivious adversary."
            )
        level = " [95%]" * any(e.kind == "estimated" for e in results)
        header = ("algorithm", "trials", f"E[ALG]{level}", f"ratio{level}", "")
        return [ResultTable(header, rows, [e.assumes for e in results], notes=notes)]


def players(named: Players) -> list[Plugin]:
    """Load the algorithms, dropping duplicates and making names unique. Refuse interactive ones."""
    plugins: list[Plugin] = []
    for plugin in dict.fromkeys(as_algorithms(named)):
        if plugin.interactive:
            raise InputError(f"{plugin.name} plays one game at a time; use demo or play")
        name, copies = plugin.name, 1
        while any(name == other.name for other in plugins):
            name = f"{plugin.name} #{(copies := copies + 1)}"
        plugins.append(replace(plugin, name=name))
    return plugins


def game_cost(adversary: Adversary) -> int:
    """A guess at the microseconds that one game takes."""
    size = adversary.size()
    return max(1, size.microseconds) if size else _UNKNOWN_MICROSECONDS


def trial_count(adversary: Adversary, trials: int | None) -> int:
    """The given number of trials, or a round one that should take a few seconds."""
    if trials is not None:
        return to_integer(trials, "trials", 1, MAX_TRIALS)
    bound = adversary.bound() if is_built_in(adversary) else None
    most = 100 if bound and bound.against == "deterministic" else 1000
    affordable = min(most, _BUDGET_MICROSECONDS // game_cost(adversary))
    return max(n for n in (10, 20, 50, 100, 200, 500, 1000) if n <= max(10, affordable))


def game_batch(
    adversary: Adversary, plugin: Plugin, seed: int, trials: range, solve: bool = True
) -> Batch[Outcome]:
    """Games of one algorithm. Without ``solve``, OPT is only from the adversary's own packing."""
    adversary = as_opponent(adversary)
    adversary.check_playable()
    task = partial(_outcome, adversary, plugin, solve)
    label = f"algorithm {plugin.name} against {adversary.name}"
    is_all_built_in = plugin.is_built_in and not users_code(adversary)
    confirm = None if is_all_built_in else partial(_confirm_deterministic, adversary, plugin, solve)
    return Batch(task, label, to_integer(seed, "the seed"), trials, game_cost(adversary), confirm)


def _outcome(adversary: Adversary, plugin: Plugin, solve: bool, seed: int) -> Outcome:
    game = (play if solve else supervise)(adversary, plugin, seed=seed)
    random = game.random_adversary or game.random_algorithm
    tight = game.optimum.certified
    return Outcome(game.alg, game.opt, tight, random, game.adaptive, game.assumes, np.__version__)


class _GameSummary(NamedTuple):
    alg: Fraction
    opt: Fraction
    random: bool
    moves: int  # a hash of the decisions and the items' values


def _confirm_deterministic(
    adversary: Adversary, plugin: Plugin, solve: bool, first: Outcome, seconds: float
) -> Outcome:
    """Mark a seemingly deterministic game as random, unless fresh interpreters reproduce it."""
    # A user's adversary can change OPT and leave ALG as it is. But a search that did not settle
    # OPT may find another packing next time, so its result cannot be compared.
    compares_opt = bool(users_code(adversary)) and (first.tight or not solve)

    def agree(summaries: list[_GameSummary]) -> bool:
        again = summaries[0]
        is_same = again.alg == first.alg and (again.opt == first.opt or not compares_opt)
        return is_same and not again.random and len(set(summaries)) == 1

    task = partial(_game_summary, adversary, plugin, solve and compares_opt)
    return first if first.random else first.with_difference(find_difference(task, agree, seconds))


def _game_summary(adversary: Adversary, plugin: Plugin, solve: bool, seed: int) -> _GameSummary:
    game = (play if solve else supervise)(adversary, plugin, seed=seed)
    moves = hash((game.decisions, *(item.value for item in game.items)))
    return _GameSummary(game.alg, game.opt, game.random_adversary or game.random_algorithm, moves)


def estimate(
    adversary: Adversary,
    named: Players,
    *,
    trials: int | None = None,
    seed: int = 0,
    runner: Runner | None = None,
) -> list[Estimate]:
    """Play each algorithm against the same sampled games.

    >>> from adversary import Compact
    >>> [newest] = estimate(Compact(2), ["newest"], trials=200)
    >>> newest.low < 3 / 2 < newest.high
    True
    """
    adversary = as_opponent(adversary)
    plugins, count = players(named), trial_count(adversary, trials)
    samples = sample([game_batch(adversary, p, seed, range(count)) for p in plugins], runner)
    return ResultList(
        summarise(p.name, t, adversary) for p, t in zip(plugins, samples, strict=True)
    )


def column(outcomes: Mapping[Outcome, int], field: Literal["alg", "opt"]) -> Counter[Fraction]:
    """How often each value of ALG, or of OPT, occurred."""
    counts = Counter[Fraction]()
    for outcome, times in outcomes.items():
        counts[getattr(outcome, field)] += times
    return counts


def all_with_difference(outcomes: Mapping[Outcome, int], difference: str) -> Counter[Outcome]:
    marked = Counter[Outcome]()
    for outcome, times in outcomes.items():
        marked[outcome.with_difference(difference)] += times
    return marked


def summarise(
    name: str,
    outcomes: Mapping[Outcome, int],
    adversary: Adversary,
    exact_opt: tuple[Fraction, Fraction] | None = None,
) -> Estimate:
    """The estimate from counted outcomes. ``exact_opt`` is OPT's mean and maximum, if known."""
    adversary = as_opponent(adversary)
    algs, opts = column(outcomes, "alg"), column(outcomes, "opt")
    size, bound = adversary.size(), adversary.bound() if is_built_in(adversary) else None
    known_opt = exact_opt[0] if exact_opt else bound.opt if bound else None
    if exact_opt:
        max_alg = max_opt = exact_opt[1]
    else:
        max_alg, max_opt = (size.alg, size.opt) if size else (max(opts), max(opts))
    if max(algs) > max_alg or max(opts) > max_opt:
        raise FalseEvidence(f"a game of {adversary.name} was worth more than its size() allows")
    mean, opt = mean_of(algs), mean_of(opts) if known_opt is None else known_opt
    is_random = any(outcome.random for outcome in outcomes)
    is_certain = len(algs) == len(opts) == 1 and not is_random
    ratio = ratio_of(opt, mean)
    if is_certain:
        low, high = to_float(mean, "down"), to_float(mean, "up")
        ratios = (ratio, ratio)
    else:
        low, high = algs_range = mean_interval(algs, max_alg)
        opts_range: tuple[Ratio, Ratio] = (opt, opt)
        if known_opt is None:  # a union bound over two intervals
            algs_range = mean_interval(algs, max_alg, RISK / 2)
            opts_range = mean_interval(opts, max_opt, RISK / 2)
        ratios = (
            ratio_of(Fraction(opts_range[0]), Fraction(algs_range[1])),
            ratio_of(Fraction(opts_range[1]), Fraction(algs_range[0])),
        )
    opt_exact = exact_opt is not None or all(outcome.tight for outcome in outcomes)
    assumes = sorted({sentence for outcome in outcomes for sentence in outcome.assumes})
    is_plugged = isinstance(adversary, PluggedAdversary)
    if is_certain:
        assumes += [DETERMINISTIC["adversary"]] * is_plugged
    else:
        assumes = [sentence for sentence in assumes if sentence != DETERMINISTIC["algorithm"]]
        assumes += [_UNSEEN_CHANCE] * (not is_random)
        if not exact_opt and (is_plugged or not size):
            assumes.append(_STATED_CEILING if size else SEEN_CEILING)
    ratio_low = to_float(ratios[0], "down")
    return Estimate(
        name=name,
        trials=sum(outcomes.values()),
        kind="certified" if is_certain else "estimated",
        mean=mean,
        low=low,
        high=high,
        opt=opt,
        opt_exact=opt_exact,
        ratio=ratio,
        ratio_low=max(1.0, ratio_low) if opt_exact else ratio_low,
        ratio_high=to_float(ratios[1], "up"),
        adaptive=any(outcome.adaptive for outcome in outcomes),
        range_assumed=not (is_certain or size or exact_opt),
        assumes=(*assumes, *[OPT_FROM_BELOW] * (not opt_exact)),
    )
