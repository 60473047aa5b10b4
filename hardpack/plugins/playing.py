"""A game together with its offline optimum."""

from dataclasses import replace
from functools import partial

from hardpack.display import ResultList
from hardpack.errors import InputError, quoted
from hardpack.game.adversary_protocol import Adversary
from hardpack.game.instances import Instance
from hardpack.game.record import Game
from hardpack.model.custom_objectives import Custom
from hardpack.offline.optimum import find_optimum, seconds
from hardpack.plugins.loading import as_algorithms
from hardpack.plugins.plugged_adversary import as_opponent
from hardpack.plugins.supervision import Algorithm, Players, supervise
from hardpack.plugins.timeouts import DEFAULT_LIMIT, deadline_of, run_timed
from hardpack.rationals import ZERO, Number


def play(
    adversary: Adversary,
    algorithm: Algorithm,
    *,
    seed: int = 0,
    augment: Number = ZERO,
    record: bool = False,
    time_limit: Number = DEFAULT_LIMIT,
) -> Game:
    """Play one game, and solve for OPT within ``time_limit`` unless the adversary proves it.

    ``augment`` lets the algorithm, and not OPT, exceed each capacity by that share.
    ``record`` keeps all the items' weights, which a large game would drop to save memory.
    If you give a ``time_limit``, a plug-in that hangs raises PluginError soon after it.

    >>> from hardpack import Item, accept, discard
    >>> def first_fit(item, view):
    ...     return accept() if view.fits(item) else discard()
    >>> game = play(Instance([Item({0: "2/3"}, 1), Item({0: "2/3"}, 5)]), first_fit)
    >>> print(game.alg, game.opt, game.optimum.witness)
    1 5 (1,)
    """
    limit, deadline = seconds(time_limit), deadline_of(time_limit)
    adversary = as_opponent(adversary)
    game = supervise(
        adversary, algorithm, seed=seed, augment=augment, record=record, deadline=deadline
    )
    proved = game.optimum
    if proved.tight or adversary.witness_suffices or game.streamed:
        return game
    found = _with_optimum([game], Instance(game.items, game.objective), limit, deadline)[0].optimum
    if proved.upper is not None and (found.upper is None or proved.upper <= found.upper):
        found = proved.at_least(found.value, found.witness)
    return replace(game, optimum=found)


def compare(
    instance: Instance,
    algorithms: Players,
    *,
    seed: int = 0,
    augment: Number = ZERO,
    time_limit: Number = DEFAULT_LIMIT,
) -> list[Game]:
    """Play each algorithm on the instance, and find OPT once for all."""
    if not isinstance(instance, Instance):
        raise InputError(f"compare takes an Instance, not {quoted(instance)}; play takes the rest")
    limit, deadline = seconds(time_limit), deadline_of(time_limit)
    games = [
        supervise(instance, algorithm, seed=seed, augment=augment, deadline=deadline)
        for algorithm in as_algorithms(algorithms)
    ]
    return _with_optimum(games, instance, limit, deadline)


def _with_optimum(
    games: list[Game], instance: Instance, time_limit: float, deadline: float
) -> list[Game]:
    known = [game.optimum.witness for game in games]
    find = partial(find_optimum, instance, time_limit=time_limit, known_packings=known)
    if isinstance(instance.objective, Custom):
        optimum = run_timed(find, f"the objective of {instance.name}", deadline=deadline)
    else:
        optimum = find()
    return ResultList(replace(game, optimum=optimum) for game in games)
