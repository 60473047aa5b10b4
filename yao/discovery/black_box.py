"""An algorithm as an attack sees it: only through games under the referee."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeAlias

from hardpack import Decision, Game, Instance, PluginError
from hardpack.plugins.loading import Plugin
from hardpack.plugins.supervision import supervise
from yao.discovery.budget import Meter
from yao.discovery.packings import good_packing
from yao.discovery.space import Run, Space
from yao.sampling.chunks import Batch, game_seed, run_chunk

_FIRST_SHARE = 8  # a randomized algorithm first plays an eighth of its games

Moves: TypeAlias = tuple[Decision, ...]


class Scored(NamedTuple):
    """A sequence with a guess at its ratio, a good packing, and what its first game ended with.

    ``moves`` has those of the first games, and ``first_ratio`` is the ratio on these alone.
    """

    ratio: float
    run: Run
    witness: frozenset[int] = frozenset()
    held: tuple[int, ...] = ()
    moves: tuple[Moves, ...] = ()
    first_ratio: float = 1.0

    @property
    def is_random(self) -> bool:
        return len(self.moves) > 1


NOTHING = Scored(1.0, ())


class Crash(Exception):
    """The algorithm failed on this sequence, in the game with this seed."""

    def __init__(self, run: Run, seed: int, message: str) -> None:
        super().__init__(run, seed, message)
        self.run, self.seed, self.message = run, seed, message


@dataclass(frozen=True)
class Target:
    """Whom to attack, where, and how long one game may take."""

    plugin: Plugin
    space: Space
    timeout: float | None

    def instance(self, run: Run) -> Instance:
        found = Instance(self.space.items(run), slack=self.space.slack, name="the instance found")
        return found.promising(self.space.promised_k)


class Judge:
    """Scores sequences. A randomized algorithm plays up to ``games`` seeds, the same for all."""

    def __init__(self, target: Target, meter: Meter, seed: int, games: int) -> None:
        self.space, self.meter, self.played = target.space, meter, 0
        self._target, self._seed, self._most = target, seed, games

    def moves(self, run: Run) -> Moves:
        return next(self.games(run)).decisions

    def score(self, run: Run, floor: float = 0, like: Scored = NOTHING) -> Scored:
        """Sampling ends once the ratio is clearly below ``floor``, or the moves are as ``like``."""
        if not run:
            return NOTHING
        games = self.games(run)
        first = [next(games)]
        if first[0].random_algorithm:
            first += itertools.islice(games, self._most // _FIRST_SHARE - 1)
        amount, witness = good_packing(self.space, run)
        opt = amount / (self.space.values or self.space.weights).scale
        algs, moves = [float(game.alg) for game in first], tuple(game.decisions for game in first)
        ratio = first_ratio = _ratio(opt, algs)
        if len(first) > 1 and moves == like.moves:  # more games would tell nothing new
            ratio *= like.ratio / like.first_ratio
        elif len(first) > 1:
            while len(algs) < self._most and floor * _least_mean(algs) <= opt:
                algs += [float(game.alg) for game in itertools.islice(games, len(algs))]
            ratio = _ratio(opt, algs)
        return Scored(ratio, run, witness, first[0].held, moves, first_ratio)

    def is_played_like(self, run: Run, like: Scored) -> bool:
        pairs = zip(like.moves, self.games(run), strict=False)
        return all(moves == game.decisions for moves, game in pairs)

    def games(self, run: Run) -> Iterator[Game]:
        """As many as are asked for."""
        target = self._target
        task = partial(_game, target.instance(run), target.plugin)
        for trial in itertools.count():
            if self.played:
                self.meter.check_time()
            self.played += 1
            seed = game_seed(self._seed, trial)
            game = Batch(task, f"algorithm {target.plugin.name}", seed, range(1), 1)
            done = run_chunk(0, game, target.timeout)
            if isinstance(done.error, PluginError):
                raise Crash(run, seed, str(done.error).rpartition("\n")[0])
            if done.error:
                raise done.error
            yield done.results[0]


def _ratio(opt: float, algs: list[float]) -> float:
    if len(algs) > 1:  # a gain that is too rare to be seen must not pass for none at all
        return opt * len(algs) / max(sum(algs), opt / len(algs))
    return opt / algs[0] if algs[0] else math.inf


def _least_mean(algs: list[float]) -> float:
    mean = sum(algs) / len(algs)
    return mean - 1.5 * math.sqrt(sum((alg - mean) ** 2 for alg in algs)) / len(algs)


def _game(instance: Instance, plugin: Plugin, seed: int) -> Game:
    return supervise(instance, plugin, seed=seed)
