"""One game under the referee, with users' code started afresh and watched."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, Protocol, TypeAlias

from hardpack.errors import PluginError, blame
from hardpack.game.adversary_protocol import Adversary
from hardpack.game.decisions import Decision
from hardpack.game.record import Game
from hardpack.game.referee import Decide, referee
from hardpack.game.view import View
from hardpack.model.custom_objectives import Custom
from hardpack.model.items import Item
from hardpack.plugins.fresh_copies import fresh_copy, is_class
from hardpack.plugins.kept_state import initial_state
from hardpack.plugins.loading import Plugin, as_plugin
from hardpack.plugins.plugged_adversary import as_opponent, foreign_code
from hardpack.plugins.process_lock import Watch, alone, open_watch, reach_of
from hardpack.plugins.rng_tracking import GlobalDraws
from hardpack.plugins.timeouts import run_timed
from hardpack.plugins.watching import DETERMINISTIC, OWN_OBJECTIVE, UserCode, Watched
from hardpack.rationals import ZERO, Number, number_text, to_integer


class Decider(Protocol):
    def decide(self, item: Item, view: View, /) -> Decision: ...


# A function like Decide, a class or instance with such a method, a partial, or a loaded plug-in.
Algorithm: TypeAlias = Decide | Decider | Callable[..., Decider] | type[Any] | Plugin
_Play: TypeAlias = Callable[[GlobalDraws | None], Game]


def supervise(
    adversary: Adversary,
    algorithm: Algorithm,
    *,
    seed: int = 0,
    augment: Number = ZERO,
    record: bool = False,
    deadline: float = math.inf,
) -> Game:
    """The referee's game, with what was seen of either side's use of chance and of kept state."""
    opponent, plugin = as_opponent(adversary), as_plugin(algorithm, "algorithm")
    seed, sides = to_integer(seed, "the seed"), foreign_code(opponent)
    if not plugin.is_built_in:
        sides = [UserCode("algorithm", plugin.target, plugin.drew_at_import), *sides]

    def play(shared: GlobalDraws | None) -> Game:
        try:
            decide = _fresh_player(plugin)
        except BaseException as error:
            raise blame(f"algorithm {plugin.name} (seed {seed}) before move 0", error) from error
        player = getattr(decide, "__self__", None)
        if shared:
            shared.hand_to("adversary")
            decide = partial(_take_turn, decide, shared)
        game = referee(
            opponent, decide, name=plugin.name, seed=seed, augment=augment, record=record
        )
        if getattr(player, "interactive", False):
            return replace(game, stopped_at=getattr(player, "stopped_at", None))
        return game

    def timed(shared: GlobalDraws | None) -> Game:
        who = f"algorithm {plugin.name} against {opponent.name}"
        until = math.inf if plugin.interactive else deadline
        return run_timed(partial(play, shared), who, deadline=until)

    if not sides:
        return play(None)
    if watch := open_watch():
        return _watch_in_a_run(timed, sides, seed, watch, may_repeat=not plugin.interactive)
    with alone() as watch:
        return _watch_in_a_run(timed, sides, seed, watch, may_repeat=False)


def _fresh_player(plugin: Plugin) -> Decide:
    target = plugin.target
    made = fresh_copy(target, {} if plugin.is_built_in else reach_of(target).shared)
    if is_class(target) and not hasattr(made, "decide"):
        raise PluginError("the class has no method decide(self, item, view)")
    decide: Decide = made.decide if is_class(target) or not callable(made) else made
    return decide


def _take_turn(decide: Decide, shared: GlobalDraws, item: Item, view: View) -> Decision:
    shared.hand_to("algorithm")
    decision = decide(item, view)
    shared.hand_to("adversary")
    return decision


def _watch_in_a_run(
    play: _Play, sides: list[UserCode], seed: int, watch: Watch, may_repeat: bool
) -> Game:
    """The 1st, 2nd, 4th, ... game that starts on kept state is played again without it."""
    game, watched, inherited = _watch(play, sides, seed, watch)
    if inherited and may_repeat and all(one.is_repeatable for one in watched):
        key = tuple(id(side.root) for side in sides)
        watch.games_on_kept_state[key] += 1
        if watch.games_on_kept_state[key].bit_count() == 1:
            with initial_state(place for one in watched for place in one.reach.places):
                afresh = _watch(play, sides, seed, watch)[0]
            if _course(afresh) != _course(game):
                raise _outliving_state(game, afresh, inherited)
    return game


def _watch(
    play: _Play, sides: list[UserCode], seed: int, watch: Watch
) -> tuple[Game, list[Watched], list[str]]:
    """The game, what was seen of each side, and the state that earlier games had left."""
    watched = [Watched(side, seed) for side in sides]
    inherited = [f"the {one.side}'s {one.kept_state[0].name}" for one in watched if one.kept_state]
    draws, entropy_reads = GlobalDraws(seed, sides[0].side), watch.entropy_reads
    watch.is_playing = True
    try:
        game = play(draws if len(sides) > 1 else None)
    finally:
        watch.is_playing = False
        for one in reversed(watched):
            one.finish()
    draws.end_turn()
    if watch.entropy_reads > entropy_reads and not any(one.own_chance for one in watched):
        for one in watched:
            one.own_chance = "the system's randomness" + " (or the other side does)" * (
                len(sides) > 1
            )
    random = draws.sides | {one.side for one in watched if one.drew or not one.is_repeatable}
    assumes = [doubt for one in watched for doubt in one.doubts()]
    if sides[0].side == "algorithm" and not (game.random_algorithm or "algorithm" in random):
        assumes.insert(0, DETERMINISTIC["algorithm"])
    if isinstance(game.objective, Custom):
        if game.objective.violation:
            raise PluginError(game.objective.violation)
        assumes.append(OWN_OBJECTIVE)
    game = replace(
        game,
        random_adversary=game.random_adversary or "adversary" in random,
        random_algorithm=game.random_algorithm or "algorithm" in random,
        assumes=tuple(assumes),
    )
    return game, watched, inherited


def _course(game: Game) -> tuple[tuple[Decision, ...], Fraction, Fraction, tuple[Item, ...]]:
    return game.decisions, game.alg, game.opt, () if game.streamed else game.items


def _outliving_state(game: Game, afresh: Game, inherited: list[str]) -> PluginError:
    values = f" (ALG {number_text(game.alg)}, and {number_text(afresh.alg)} without it)"
    return PluginError(
        f"state outlives a game of {game.algorithm} against {game.adversary}: what earlier games "
        f"left in {' or '.join(inherited)} changes this one{values * (game.alg != afresh.alg)}; "
        "keep state in an instance of a class, which each game gets afresh"
    )
