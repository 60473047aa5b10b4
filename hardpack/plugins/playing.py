"""A game together with its offline optimum."""

from collections.abc import Iterable
from dataclasses import replace

from hardpack.display import ResultList
from hardpack.game.adversary_protocol import Adversary
from hardpack.game.instances import Instance
from hardpack.game.record import Game
from hardpack.offline.optimum import TIME_LIMIT, find_optimum, seconds
from hardpack.plugins.plugged_adversary import as_opponent
from hardpack.plugins.supervision import Algorithm, supervise
from hardpack.rationals import ZERO, Number


def play(
    adversary: Adversary,
    algorithm: Algorithm,
    *,
    seed: int = 0,
    augment: Number = ZERO,
    record: bool = False,
    time_limit: Number = TIME_LIMIT,
) -> Game:
    """Play one game, and find OPT within ``time_limit`` unless the adversary's evidence does.

    ``augment`` lets the algorithm, and not OPT, exceed each capacity by that share.
    ``record`` keeps the weights of a game that would otherwise be streamed.

    >>> from hardpack import Item, accept, discard
    >>> def first_fit(item, view):
    ...     return accept() if view.fits(item) else discard()
    >>> game = play(Instance([Item({0: "2/3"}, 1), Item({0: "2/3"}, 5)]), first_fit)
    >>> print(game.alg, game.opt, game.optimum.witness)
    1 5 (1,)
    """
    limit = seconds(time_limit)
    adversary = as_opponent(adversary)
    game = supervise(adversary, algorithm, seed=seed, augment=augment, record=record)
    shown = game.optimum
    if shown.tight or adversary.witness_suffices or game.streamed:
        return game
    found = _solved([game], Instance(game.items, game.objective), limit)[0].optimum
    if shown.upper is not None and (found.upper is None or shown.upper <= found.upper):
        found = shown.at_least(found.value, found.witness)
    return replace(game, optimum=found)


def compare(
    instance: Instance,
    algorithms: Iterable[Algorithm],
    *,
    seed: int = 0,
    augment: Number = ZERO,
    time_limit: Number = TIME_LIMIT,
) -> list[Game]:
    """Play each algorithm on the instance, and find OPT once for all."""
    limit = seconds(time_limit)
    games = [supervise(instance, algorithm, seed=seed, augment=augment) for algorithm in algorithms]
    return _solved(games, instance, limit)


def _solved(games: list[Game], instance: Instance, time_limit: float) -> list[Game]:
    known = [game.optimum.witness for game in games]
    optimum = find_optimum(instance, time_limit=time_limit, known_packings=known)
    return ResultList(replace(game, optimum=optimum) for game in games)
