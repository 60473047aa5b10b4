"""The moves of a game: as a table, or one at a time."""

import sys
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Container, Iterator
from fractions import Fraction

from hardpack import Game, Item, remarks
from hardpack.display import id_list, shortened
from hardpack.game.conflicts import earlier_conflicts
from hardpack.rationals import number_text
from hardpack_cli.options import note_unused
from hardpack_cli.terminal import say, table

LONG_GAME = 40  # with more moves than this, the table shows only some
_FIRST_MOVES, _LAST_MOVES, _MAX_GOOD_ITEMS_SHOWN, _MAX_WEIGHTS_SHOWN = 14, 6, 12, 3
_WEIGHTS_COLUMN = "dimension: weight"
_GOOD_LEGEND = "good: picked at random for OPT after this move; the algorithm is not told"


def show_moves(game: Game, full: bool) -> None:
    """Print the table of moves. Unless ``full``, most moves of a long game are left out."""
    count, good = len(game.items), _good_items(game)
    shown = set(range(count))
    if count > LONG_GAME and not full:
        ends = *range(_FIRST_MOVES), *range(count - _LAST_MOVES, count)
        shown = {*ends, *list(good)[:_MAX_GOOD_ITEMS_SHOWN]}
    header: list[str] = []
    rows = []
    for item_id, arrival, reply in _moves(game, shown):
        header, cells = [*arrival, *reply], [*arrival.values(), *reply.values()]
        rows.append(cells)
        if item_id + 1 < count and item_id + 1 not in shown:
            rows.append(["..." if column == "item" else "" for column in header])
    table(header, rows)
    if hidden := count - len(shown):
        say(f"{hidden:,} of the {count:,} moves are left out; --full shows them.", "dim")
    if good:
        say(_GOOD_LEGEND, "dim")
    say()


def step_through_moves(game: Game) -> None:
    """Print each arrival, wait for Enter if stdin is a terminal, and print the reply."""
    waits = bool(sys.stdin and sys.stdin.isatty())
    if waits:
        say("Press Enter to see each reply, or q and Enter to skip to the result.", "dim")
    else:
        remarks.note("standard input is not a terminal, so --step does not wait between moves")
    if _good_items(game):
        say(_GOOD_LEGEND, "dim")
    for _, arrival, reply in _moves(game, range(len(game.items))):
        say(_in_one_line(arrival), "bold")
        # At the end of the input, readline gives an empty text.
        if waits and sys.stdin.readline()[:1].lower() in ("q", ""):
            break
        say(f"  {_in_one_line(reply)}")
    say()


def _in_one_line(cells: dict[str, str]) -> str:
    line = " | ".join(f"{column} {cell}" for column, cell in cells.items() if cell)
    return line.replace(_WEIGHTS_COLUMN, "weights by dimension")


def note_if_full_is_unused(game: Game, as_json: bool) -> None:
    """Say so if --full was given and changes nothing."""
    if as_json:
        note_unused("the JSON has no moves; --save writes them", "--full")
    elif len(game.items) <= LONG_GAME:
        note_unused("a short game is shown in full", "--full")


def decision_text(accepts: bool, disposed: Collection[int]) -> str:
    """Such as ``accept, dispose 0, 3``. ``discard`` rejects the arrival; ``dispose`` evicts."""
    disposal = f", dispose {id_list(disposed, most=2)}" if disposed else ""
    return ("accept" if accepts else "discard") + disposal


def _moves(
    game: Game, shown: Container[int]
) -> Iterator[tuple[int, dict[str, str], dict[str, str]]]:
    """For each shown item: its id, and the cells for its arrival and for the reply, by column.

    A value or weight that all items share gets no cell. Instead, this generator prints a line
    about it before the first move, unless it is the usual value 1 or weight 1 - slack.
    """
    values = {game.objective.alone(item) for item in game.items}
    weight = None if game.streamed else _only_weight(game)
    shared = [f"is worth {number_text(v)}" for v in values if len(values) == 1 and v != 1]
    if weight and weight != 1 - game.slack:
        shared.append(f"weighs {number_text(weight)} on each of its dimensions")
    if shared:
        say(f"Every item {' and '.join(shared)}.")
    good, phase_starts = _good_items(game), game.phase_starts
    weights_column = "dimensions" if weight else _WEIGHTS_COLUMN
    for item, decision, held in zip(game.items, game.decisions, game.holdings(), strict=True):
        if item.id not in shown:
            continue
        shows_phase = len(phase_starts) > 1 and (
            item.id in phase_starts or item.id - 1 not in shown
        )
        arrival = {
            "phase": str(bisect_right(phase_starts, item.id)) if shows_phase else "",
            "item": f"{item.id} {item.name}".strip(),
            "value": number_text(game.objective.alone(item)) if len(values) > 1 else "",
        }
        if not game.streamed:
            arrival[weights_column] = _dimensions(item) if weight else _weights(item)
            arrival["conflicts"] = id_list(earlier_conflicts(game, item.id), most=2)
        reply = {
            "decision": decision_text(decision.accept, decision.dispose),
            "held": id_list(held, most=3),
            "good": id_list(good[item.id], most=2) if item.id in good else "",
        }
        yield item.id, arrival, reply


def _good_items(game: Game) -> dict[int, list[int]]:
    """Map each move to the items that a random adversary picked for OPT just after that move."""
    good = defaultdict[int, list[int]](list)
    if game.random_adversary and not game.adaptive:
        for arrived, ids in game.revealed:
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


def _dimensions(item: Item) -> str:
    """The item's dimensions, or only how many there are if they would not fit in a column."""
    listed = id_list(item.dims.tolist(), most=1)
    return f"{len(item.dims):,} of them" if "..." in listed else listed


def _weights(item: Item) -> str:
    """Dimensions with their weight, heaviest first, such as ``2: 9/10; 0, 1: 1/20``."""
    dims = defaultdict[Fraction, list[int]](list)
    for dim, weight in item.vector.entries():
        dims[weight].append(dim)
    parts = [f"{id_list(dims[w], most=2)}: {number_text(w)}" for w in sorted(dims, reverse=True)]
    return shortened(parts, _MAX_WEIGHTS_SHOWN, item.vector.sparsity, separator="; ") or "-"
