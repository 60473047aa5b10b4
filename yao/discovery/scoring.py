"""Measures an algorithm's ratio on a sequence, using only the games that it plays."""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeVar

from hardpack import Decision, Game, Instance, PluginError
from hardpack.plugins.loading import Plugin
from hardpack.plugins.process_lock import user_code_lock
from hardpack.plugins.supervision import KeptStateError, supervise
from hardpack.plugins.timeouts import run_timed
from yao.discovery.budget import JobBudget
from yao.discovery.families import Family
from yao.discovery.packings import beam_search_packing
from yao.discovery.space import Items, SearchSpace
from yao.exact.means import expected_alg
from yao.sampling.chunks import game_seed

R = TypeVar("R")

_NAME = "the instance found"
_MAX_EXACT_STATES = 2000  # about as much work as sampling 256 games


class Scored(NamedTuple):
    """A sequence, and what was learnt from playing it."""

    ratio: float
    items: Items
    opt_packing: frozenset[int] = frozenset()  # the indices of the best packing found
    held: tuple[int, ...] = ()  # the indices held at the end of the first game
    decisions_by_game: tuple[tuple[Decision, ...], ...] = ()  # of the first few games
    first_games_ratio: float = 1.0  # the ratio over those games alone

    @property
    def is_sampled(self) -> bool:
        """Whether ``ratio`` is an estimate from several games, and not exact."""
        return len(self.decisions_by_game) > 1


EMPTY = Scored(1.0, ())


@dataclass(eq=False)
class Crash(Exception):
    """The algorithm failed on ``items``. ``seed`` is that game's seed, or None if unknown."""

    items: Items
    seed: int | None
    error: PluginError


@dataclass
class Target:
    """The algorithm under attack, and its limits. After ``deadline``, a hang is a Crash."""

    plugin: Plugin
    family: Family
    space: SearchSpace
    game_timeout: float | None
    deadline: float
    last_game: tuple[Items, int | None] = (), None  # the items and seed of the last game begun

    def instance(self, items: Items) -> Instance:
        found = Instance(self.space.real_items(items), slack=self.family.slack, name=_NAME)
        return found.set_promised_k(self.family.k)

    def run(self, work: Callable[[], R], timeout: float | None = None) -> R:
        """Call ``work``, which plays games. Raise a failure as a Crash on ``last_game``."""
        try:
            with user_code_lock():
                return run_timed(work, f"algorithm {self.plugin.name}", timeout, self.deadline)
        except KeptStateError as error:  # state kept between games: no single seed reproduces it
            raise Crash(self.last_game[0], seed=None, error=error) from None
        except PluginError as error:
            raise Crash(*self.last_game, error) from None

    def play(self, game: Callable[[], R], items: Items, seed: int | None) -> R:
        """Call ``game`` under the game timeout, and set ``last_game``. Use inside ``run``."""
        self.last_game = items, seed
        return game() if self.game_timeout is None else self.run(game, self.game_timeout)


class Scorer:
    """Scores sequences. Use it only inside ``Target.run``.

    A randomized algorithm's mean is computed exactly if possible. Otherwise it is estimated from up
    to ``max_games`` games, with the same seeds on every sequence.
    """

    def __init__(self, target: Target, budget: JobBudget, seed: int, max_games: int) -> None:
        self.space, self.budget, self.games_played = target.space, budget, 0
        self._target, self._seed, self._max_games = target, seed, max_games
        self._tries_exact = True

    def games(self, items: Items) -> Iterator[Game]:
        """Yield games on the items without end, each with the next seed."""
        target, instance = self._target, self._target.instance(items)
        for trial in itertools.count():
            if self.games_played:
                self.budget.check_time()
            self.games_played += 1
            seed = game_seed(self._seed, trial)
            yield target.play(partial(supervise, instance, target.plugin, seed=seed), items, seed)

    def decisions(self, items: Items) -> tuple[Decision, ...]:
        return next(self.games(items)).decisions

    def has_same_decisions(self, items: Items, other: Scored) -> bool:
        pairs = zip(other.decisions_by_game, self.games(items), strict=False)
        return all(decisions == game.decisions for decisions, game in pairs)

    def score(self, items: Items, needed: float = 0, similar: Scored = EMPTY) -> Scored:
        """Play the sequence, and return it with its ratio.

        Sampling stops early if the ratio is clearly below ``needed``, or if the first games (an
        eighth of ``max_games``) have the same decisions as on the sequence ``similar``.
        """
        if not items:
            return EMPTY
        games = self.games(items)
        early = [next(games)]
        exact = self._exact_mean(items) if early[0].random_algorithm else float(early[0].alg)
        if exact is None:
            early += itertools.islice(games, self._max_games // 8 - 1)
        amount, opt_packing = beam_search_packing(self.space, items)
        opt, decisions = amount / self.space.value_scale, tuple(game.decisions for game in early)
        algs = [float(game.alg) for game in early] if exact is None else [exact]
        ratio = first_games_ratio = _ratio(opt, algs)
        if exact is None and decisions == similar.decisions_by_game:
            ratio *= similar.ratio / similar.first_games_ratio
        elif exact is None:
            while len(algs) < self._max_games and needed * _low_mean(algs) <= opt:
                algs += [float(game.alg) for game in itertools.islice(games, len(algs))]
            ratio = _ratio(opt, algs)
        return Scored(ratio, items, opt_packing, early[0].held, decisions, first_games_ratio)

    def _exact_mean(self, items: Items) -> float | None:
        """E[ALG] over all outcomes of ``view.choose``. After one failure, it is not tried again."""
        if not self._tries_exact:
            return None
        target = self._target
        find_mean = partial(expected_alg, target.instance(items), target.plugin, _MAX_EXACT_STATES)
        mean = target.play(find_mean, items, seed=None)
        self._tries_exact = mean is not None
        return None if mean is None else float(mean)


def _ratio(opt: float, algs: list[float]) -> float:
    """OPT over the mean of the algorithm's values ``algs``."""
    if len(algs) > 1:  # keep it finite, as a gain may be too rare to show in a sample
        return opt * len(algs) / max(sum(algs), opt / len(algs))
    return opt / algs[0] if algs[0] else math.inf


def _low_mean(algs: list[float]) -> float:
    """The mean, less 1.5 standard errors."""
    mean = sum(algs) / len(algs)
    return mean - 1.5 * math.sqrt(sum((alg - mean) ** 2 for alg in algs)) / len(algs)
