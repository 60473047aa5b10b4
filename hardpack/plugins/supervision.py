"""One game under the referee, with users' code freshly copied and monitored."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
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
from hardpack.plugins.plugged_adversary import as_opponent, users_code
from hardpack.plugins.process_lock import Session, open_session, scan_of, user_code_lock
from hardpack.plugins.rng_tracking import SharedDraws
from hardpack.plugins.timeouts import run_timed
from hardpack.plugins.watching import DETERMINISTIC, OWN_OBJECTIVE, UserCode, Watched, watching
from hardpack.rationals import ZERO, Number, number_text, to_integer


class KeptStateError(PluginError):
    """State left by earlier games changed a game. Replaying that game alone shows no fault."""


class Decider(Protocol):
    def decide(self, item: Item, view: View, /) -> Decision: ...


# A function like Decide, a class or instance with such a method, a partial, or a loaded plug-in.
Algorithm: TypeAlias = Decide | Decider | Callable[..., Decider] | type[Any] | Plugin
Players: TypeAlias = Iterable[Algorithm | str] | Mapping[str, Algorithm | str]


def supervise(
    adversary: Adversary,
    algorithm: Algorithm,
    *,
    seed: int = 0,
    augment: Number = ZERO,
    record: bool = False,
    deadline: float = math.inf,
) -> Game:
    """Play one game, and record whether users' code used randomness or kept state between games."""
    opponent, plugin = as_opponent(adversary), as_plugin(algorithm, "algorithm")
    seed, codes = to_integer(seed, "the seed"), users_code(opponent)
    if not plugin.is_built_in:
        codes = [UserCode("algorithm", plugin.target, plugin.drew_at_import), *codes]

    def play(shared: SharedDraws | None) -> Game:
        decide = fresh_player(plugin, seed)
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

    def play_watched(session: Session) -> tuple[Game, list[Watched]]:
        who = f"the game of {plugin.name} against {opponent.name}"
        until = math.inf if plugin.interactive else deadline
        sides = list(map(Watched, codes))
        with watching(sides, seed, session) as shared:
            game = run_timed(partial(play, shared), who, deadline=until)
        return _with_findings(game, sides), sides

    if not codes:
        return play(None)
    if not (session := open_session()) or plugin.interactive:
        with user_code_lock() as session:
            return play_watched(session)[0]
    game, sides = play_watched(session)
    if any(side.inherited for side in sides) and all(side.is_repeatable for side in sides):
        key = tuple(id(code.root) for code in codes)
        session.games_on_kept_state[key] += 1
        # Repeat the 1st, 2nd, 4th, ... game that starts on kept state, without that state.
        if session.games_on_kept_state[key].bit_count() == 1:
            with initial_state(slot for side in sides for slot in side.scan.slots):
                _check_same_without_state(game, play_watched(session)[0], sides)
    return game


def fresh_player(plugin: Plugin, seed: int) -> Decide:
    """The function that decides the moves of one game, on a new instance if there is a class."""
    target = plugin.target
    try:
        made = fresh_copy(target, {} if plugin.is_built_in else scan_of(target).shared)
        if is_class(target) and not hasattr(made, "decide"):
            raise PluginError("the class has no method decide(self, item, view)")
        decide: Decide = made.decide if is_class(target) or not callable(made) else made
    except BaseException as error:
        raise blame(f"algorithm {plugin.name} (seed {seed}) before move 0", error) from error
    return decide


def calling_first(hook: Callable[[Item, View], None], decide: Decide) -> Decide:
    """Call ``hook`` before each move. It is defined here so that errors name the user's line."""

    def hooked(item: Item, view: View) -> Decision:
        hook(item, view)
        return decide(item, view)

    return hooked


def _take_turn(decide: Decide, shared: SharedDraws, item: Item, view: View) -> Decision:
    shared.hand_to("algorithm")
    decision = decide(item, view)
    shared.hand_to("adversary")
    return decision


def _with_findings(game: Game, sides: list[Watched]) -> Game:
    """The game, with any randomness that bypassed the referee and the unchecked assumptions."""
    random_sides = {side.side for side in sides if side.seeded or not side.is_repeatable}
    assumes = [sentence for side in sides for sentence in side.assumptions()]
    if sides[0].side == "algorithm" and not (game.random_algorithm or "algorithm" in random_sides):
        assumes.insert(0, DETERMINISTIC["algorithm"])
    if isinstance(game.objective, Custom):
        if game.objective.violation:
            raise PluginError(game.objective.violation)
        assumes.append(OWN_OBJECTIVE)
    return replace(
        game,
        random_adversary=game.random_adversary or "adversary" in random_sides,
        random_algorithm=game.random_algorithm or "algorithm" in random_sides,
        assumes=tuple(assumes),
    )


def _check_same_without_state(game: Game, fresh: Game, sides: list[Watched]) -> None:
    """Raise KeptStateError unless ``game``, played on kept state, went as it did without it."""

    def course(one: Game) -> tuple[object, ...]:
        return one.decisions, one.alg, one.opt, () if one.streamed else one.items

    if course(game) != course(fresh):
        values = f" (ALG {number_text(game.alg)}, and {number_text(fresh.alg)} without it)"
        effect = "changes this one" + (values if game.alg != fresh.alg else "")
    elif (
        fresh.random_algorithm > game.random_algorithm
        or fresh.random_adversary > game.random_adversary
    ):
        effect = "takes the place of a random draw in this one"
    else:
        return
    where = " or ".join(f"{s.inherited[0].name} (of the {s.side})" for s in sides if s.inherited)
    raise KeptStateError(
        f"state outlives a game of {game.algorithm} against {game.adversary}: what earlier games "
        f"left in {where} {effect}; keep state in an instance of a class, which each game gets anew"
    )
