"""The rows of a table that are no items: the capacities, and a spreadsheet's totals."""

import re
from collections.abc import Sequence
from fractions import Fraction

from hardpack.errors import quoted
from hardpack.files.csv_columns import CAPACITY, LIMITS, Column, amount, words_of
from hardpack.files.tables import Table, is_numeric

_TOTALS = {"total", "totals", "subtotal", "subtotals", "sum", "sums", "summe", "gesamt", "totaal"}
_SUMMARIES = {"average", "mean", "median", "avg"}
_FILLERS = {"the", "max", "maximum", "total", "knapsack", "bin", "grand", "sub"}
_SPECIAL = CAPACITY | LIMITS | _TOTALS | _SUMMARIES
_TOLERANCE = Fraction(1, 100)  # a spreadsheet saves its numbers as rounded on the screen


def row_labels(columns: Sequence[Column]) -> list[str]:
    """Each row's name, or else the first of its cells that starts with a letter."""
    named = [column for column in columns if column.heading.casefold() == "name"]
    labels = list(named[0].cells) if named else [""] * len(columns[0].cells)
    for column in columns:
        if not all(labels) and (texts := {c for c in set(column.cells) if c[:1].isalpha()}):
            pairs = zip(labels, column.cells, strict=True)
            labels = [label or (cell if cell in texts else "") for label, cell in pairs]
    return labels


def _is(label: str, kind: set[str]) -> bool:
    """Whether the label says that and no more, apart from a unit or punctuation."""
    words = set(words_of(label))
    return bool(words & kind) and words <= kind | _FILLERS


def _special(labels: Sequence[str]) -> list[tuple[int, str]]:
    joined = "\n".join(labels).casefold()
    if not (present := [word for word in _SPECIAL if word in joined]):
        return []
    search = re.compile("|".join(present)).search
    found = {label for label in set(labels) if search(label.casefold())}
    return [(place, label) for place, label in enumerate(labels) if label in found]


def may_state_capacities(text: str) -> bool:
    lowered = text.casefold()
    # The word comes first in its pattern, where it is searched for quickly.
    return any(re.search(f"{w}(?<![a-z]{w})(?![a-z])", lowered) for w in CAPACITY | LIMITS)


def capacity_row(table: Table, labels: Sequence[str], value_places: Sequence[int]) -> int | None:
    """A row named capacity. Failing that, one like ``cpu limit`` that could be no item."""
    source, special = table.source, _special(labels)
    found = [place for place, label in special if label.casefold() in ("capacity", "capacities")]
    exact = bool(found)
    found += [
        place
        for place, label in special
        if place not in found[:2]
        and _is(label, CAPACITY)
        and not (exact and _is_valued(table, place, value_places))
    ]
    headed = {word for heading in table.headings for word in words_of(heading)}
    for place, label in [] if found else special:
        line, cells = table.rows[place]
        words = set(words_of(label))
        if words & CAPACITY and re.search(r"\d", label) and sum(map(bool, cells)) == 1:
            way_out = "name the row capacity, and put each number under its dimension"
            raise source.error(line, f"{quoted(label)} is one cell; {way_out}")
        if _is(" ".join(words - headed), CAPACITY | LIMITS) and not _is_valued(
            table, place, value_places
        ):
            if any(amount(cell) > 1 for cell in cells):
                found.append(place)
            else:
                way_out = "if it gives the capacities, name it capacity"
                source.warn(line, f"the row {quoted(label)} was read as an item; {way_out}")
    if len(found) > 1:
        first = table.rows[found[0]][0]
        cause = f"a second row named capacity or the like, after line {first}; remove or rename one"
        raise source.error(table.rows[found[1]][0], cause)
    if found and not exact:
        line = table.rows[found[0]][0]
        source.note(line, f"the row {quoted(labels[found[0]])} was read as the capacities")
    return found[0] if found else None


def _is_valued(table: Table, place: int, value_places: Sequence[int]) -> bool:
    return any(amount(table.rows[place][1][at]) for at in value_places)


def title_capacity(table: Table, dimensions: int, is_stated: bool) -> Fraction | None:
    """A capacity above the header, such as ``Capacity: 10``."""
    source, capacity = table.source, None
    for line, cells in table.title:
        text = " ".join(filter(None, cells))
        label, rest = re.findall(r"(\D*)(.*)", text, re.DOTALL)[0]
        if not rest or not (_is(label, CAPACITY) or (_is(label, LIMITS) and not is_stated)):
            if sum(map(bool, cells)) >= len(table.columns) > 1 and any(map(is_numeric, cells)):
                source.warn(line, "this row stands above the header, so it was skipped as a title")
        elif is_stated:
            source.warn(line, "this capacity above the header is unused, as the table has its own")
        elif dimensions > 1 or capacity is not None or not _is_plain(label, rest):
            raise source.error(
                line, "a capacity above the header; move it into the table, as a row named capacity"
            )
        else:
            capacity = source.number(rest, line, "the capacity")
            source.note(line, f"{quoted(text)} was read as the capacity")
    return capacity


def _is_plain(label: str, number: str) -> bool:
    """No sign or point is left in the label, and no mark may be separating thousands."""
    return not label.endswith(("-", ".")) and bool(re.fullmatch(r"\d+(\.\d\d?)?", number))


def check_totals(
    table: Table, lines: Sequence[int], labels: Sequence[str], columns: Sequence[Sequence[Fraction]]
) -> None:
    """Refuse a row of totals among the items, and warn of one that may be."""
    source, count, special = table.source, len(labels), _special(labels)
    refusal = "this looks like a row of totals; remove or rename it"
    totals = [place for place, label in special if not _TOTALS.isdisjoint(words_of(label))]
    for before, place, after in zip([-1, *totals], totals, [*totals[1:], count], strict=False):
        runs = range(before + 1, place), range(place + 1, after)
        both = [*runs[0], *runs[1]]
        is_plain = _is(labels[place], _TOTALS)  # and not "Total for May", or "Total Recall"
        is_last = len(table.rows) > 2 and lines[place] == table.rows[-1][0]
        for run in (*runs, both):
            if len(run) > 1 - is_plain and _adds_up(columns, place, run, _TOLERANCE):
                raise source.error(lines[place], refusal)
        if is_plain and (is_last or _exceeds_all_rows(columns, place, both)):
            raise source.error(lines[place], refusal)
    for place, label in special:
        if _is(label, _TOTALS | _SUMMARIES):
            way_out = "if it sums up other rows, remove it"
            source.warn(lines[place], f"the row {quoted(label)} was read as an item; {way_out}")
    for place, others in ((count - 1, range(count - 1)), (0, range(1, count))):
        if count > 2 and len(columns) > 1 and _adds_up(columns, place, others):
            label = labels[place]
            if (not label and labels.count("") == 1) or not _TOTALS.isdisjoint(words_of(label)):
                raise source.error(lines[place], refusal)
            if count > 3:
                sign = "this row is the sum of all the others; if it is no item, remove it"
                source.warn(lines[place], sign)


def _adds_up(
    columns: Sequence[Sequence[Fraction]],
    place: int,
    run: Sequence[int],
    tolerance: Fraction | int = 0,
) -> bool:
    """Whether the row is the sum of the run in each column that it fills."""
    filled = [column for column in columns if column[place]]
    for column in filled:
        rest, margin = column[place], column[place] * tolerance
        for row in run:
            if (rest := rest - column[row]) < -margin:
                return False
        if rest > margin:
            return False
    return bool(filled)


def _exceeds_all_rows(
    columns: Sequence[Sequence[Fraction]], place: int, run: Sequence[int]
) -> bool:
    """Whether the row is above each of the run in all that it fills, as even a stale total is."""
    filled = [column for column in columns if column[place]]
    return len(run) > 1 and bool(filled) and all(c[place] > c[row] for c in filled for row in run)
