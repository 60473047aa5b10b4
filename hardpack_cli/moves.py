"""The moves of a game, as a table."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection
from fractions import Fraction

from hardpack import Game, Item
from hardpack.display import id_list, shortened
from hardpack.game.conflicts import earlier_conflicts
from hardpack.rationals import number_text
from hardpack_cli.terminal import say, table

LONG_GAME = 40
_FIRST_MOVES, _LAST_MOVES, _MOST_DRAWS, _MOST_WEIGHTS = 14, 6, 12, 3


def show_moves(game: Game, full: bool) -> None:
    """Values and weights get a column where they differ. 1 and 1 - slack go without saying."""
    count, good = len(game.items), _good_items(game)
    shown = set(range(count))
    if count > LONG_GAME and not full:
        shown = {
            *range(_FIRST_MOVES),
            *range(count - _LAST_MOVES, count),
            *list(good)[:_MOST_DRAWS],
        }
    values = {game.objective.alone(item) for item in game.items}
    weight = None if game.streamed else _only_weight(game)
    starts = game.phase_starts if len(game.phase_starts) > 1 else ()
    rows = []
    for item, decision, held in zip(game.items, game.decisions, game.holdings(), strict=True):
        if item.id not in shown:
            rows += [["", "...", *[""] * 6]] if item.id - 1 in shown else []
            continue
        begins = starts and (item.id in starts or item.id - 1 not in shown)
        rows.append(
            [
                str(bisect_right(starts, item.id)) if begins else "",
                f"{item.id} {item.name}".strip(),
                number_text(game.objective.alone(item)) if len(values) > 1 else "",
                "" if game.streamed else _weights_text(item, not weight),
                "" if game.streamed else id_list(earlier_conflicts(game, item.id), 2),
                decision_text(decision.accept, decision.dispose),
                id_list(held, 3),
                id_list(good[item.id], 2) if item.id in good else "",
            ]
        )
    alike = [
        f"is worth {number_text(value)}" for value in values if len(values) == 1 and value != 1
    ]
    if weight and weight != 1 - game.slack:
        alike.append(f"weighs {number_text(weight)} on each of its dimensions")
    if alike:
        say(f"Every item {' and '.join(alike)}.")
    weights = "dimensions" if weight else "dimension: weight"
    table(("phase", "item", "value", weights, "conflicts", "decision", "held", "good"), rows)
    if hidden := count - len(shown):
        say(f"{hidden:,} of the {count:,} moves are left out; --full shows them.", "dim")
    if good:
        say("good: what the adversary then picks for OPT, unknown to the algorithm", "dim")
    say()


def why_not_full(game: Game, as_json: bool) -> str:
    if as_json:
        return "the JSON has no moves; --save writes them"
    return "a short game is shown in full" * (len(game.items) <= LONG_GAME)


def decision_text(accepts: bool, disposed: Collection[int]) -> str:
    """Such as ``accept, dispose 0, 3``."""
    disposal = f", dispose {id_list(disposed, 2)}" if disposed else ""
    return ("accept" if accepts else "discard") + disposal


def _good_items(game: Game) -> dict[int, list[int]]:
    """The items that a random adversary added to its witness, by the last move before it did."""
    good = defaultdict[int, list[int]](list)
    for arrived, ids in game.revealed if game.random_adversary and not game.adaptive else ():
        good[arrived - 1] += ids
    return good


def _only_weight(game: Game) -> Fraction | None:
    """The weight, if all non-zero ones are the same."""
    weights = set[Fraction]()
    for item in game.items:
        weights.update(item.vector.weights)
        if len(weights) > 1:
            return None
    return next(iter(weights), None)


def _weights_text(item: Item, with_weights: bool) -> str:
    """Such as ``2: 9/10; 0, 1: 1/20``."""
    if not with_weights:
        return id_list(item.dims.tolist(), 2)
    dims = defaultdict[Fraction, list[int]](list)
    for dim, weight in item.vector.entries():
        dims[weight].append(dim)
    parts = [f"{id_list(dims[w], 2)}: {number_text(w)}" for w in sorted(dims, reverse=True)]
    return shortened(parts, _MOST_WEIGHTS, item.vector.sparsity, "; ") or "-"
