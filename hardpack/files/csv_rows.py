"""Finding the rows of a table that are not items: the capacities, and a spreadsheet's totals."""

import re
from collections.abc import Sequence
from fractions import Fraction

from hardpack.errors import quoted
from hardpack.files.csv_columns import CAPACITY, LIMITS, Column, amount, words_of
from hardpack.files.tables import CsvTable, is_numeric

_TOTALS = {"total", "totals", "subtotal", "subtotals", "sum", "sums", "summe", "gesamt", "totaal"}
_SUMMARIES = {"average", "mean", "median", "avg"}
_FILLERS = {"the", "max", "maximum", "total", "knapsack", "bin", "grand", "sub"}
_ROW_KEYWORDS = CAPACITY | LIMITS | _TOTALS | _SUMMARIES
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


def _says_only(label: str, keywords: set[str]) -> bool:
    """Whether the label is one of the keywords, apart from filler words, a unit or punctuation."""
    words = set(words_of(label))
    return bool(words & keywords) and words <= keywords | _FILLERS


def _keyword_rows(labels: Sequence[str]) -> list[tuple[int, str]]:
    """The index and label of each row whose label may refer to capacities or totals."""
    joined = "\n".join(labels).casefold()
    if not (present := [word for word in _ROW_KEYWORDS if word in joined]):
        return []
    search = re.compile("|".join(present)).search
    found = {label for label in set(labels) if search(label.casefold())}
    return [(index, label) for index, label in enumerate(labels) if label in found]


def capacity_row(
    table: CsvTable, labels: Sequence[str], value_columns: Sequence[int]
) -> int | None:
    """The index of the row named capacity, or else of one like ``cpu limit`` that has no value."""
    source, keyword_rows = table.source, _keyword_rows(labels)
    found = [
        index for index, label in keyword_rows if label.casefold() in ("capacity", "capacities")
    ]
    has_exact_name = bool(found)
    found += [
        index
        for index, label in keyword_rows
        if index not in found[:2]
        and _says_only(label, CAPACITY)
        and not (has_exact_name and _has_value(table, index, value_columns))
    ]
    heading_words = {word for heading in table.headings for word in words_of(heading)}
    for index, label in [] if found else keyword_rows:
        line, cells = table.rows[index]
        words = set(words_of(label))
        if words & CAPACITY and re.search(r"\d", label) and sum(map(bool, cells)) == 1:
            way_out = "name the row capacity, and put each number under its dimension"
            raise source.error(line, f"{quoted(label)} is one cell; {way_out}")
        if _says_only(" ".join(words - heading_words), CAPACITY | LIMITS) and not _has_value(
            table, index, value_columns
        ):
            if any(amount(cell) > 1 for cell in cells):
                found.append(index)
            else:
                way_out = "if it gives the capacities, name it capacity"
                source.warn(line, f"the row {quoted(label)} was read as an item; {way_out}")
    if len(found) > 1:
        first = table.rows[found[0]][0]
        cause = f"a second row named capacity or the like, after line {first}; remove or rename one"
        raise source.error(table.rows[found[1]][0], cause)
    if found and not has_exact_name:
        line = table.rows[found[0]][0]
        source.note(line, f"the row {quoted(labels[found[0]])} was read as the capacities")
    return found[0] if found else None


def _has_value(table: CsvTable, index: int, value_columns: Sequence[int]) -> bool:
    return any(amount(table.rows[index][1][column]) for column in value_columns)


def title_capacity(table: CsvTable, dimensions: int, is_stated: bool) -> Fraction | None:
    """A capacity above the header, such as ``Capacity: 10``."""
    source, capacity = table.source, None
    for line, cells in table.title:
        text = " ".join(filter(None, cells))
        label, rest = re.findall(r"(\D*)(.*)", text, re.DOTALL)[0]
        if not rest or not (
            _says_only(label, CAPACITY) or (_says_only(label, LIMITS) and not is_stated)
        ):
            if sum(map(bool, cells)) >= len(table.columns) > 1 and any(map(is_numeric, cells)):
                source.warn(line, "this row stands above the header, so it was skipped as a title")
        elif is_stated:
            source.warn(line, "this capacity above the header is unused, as the table has its own")
        elif dimensions > 1 or capacity is not None or not _is_unambiguous(label, rest):
            raise source.error(
                line, "a capacity above the header; move it into the table, as a row named capacity"
            )
        else:
            capacity = source.number(rest, line, "the capacity")
            source.note(line, f"{quoted(text)} was read as the capacity")
    return capacity


def _is_unambiguous(label: str, number: str) -> bool:
    """Whether the number lost no sign or point to the label, and has no thousands separator."""
    return not label.endswith(("-", ".")) and bool(re.fullmatch(r"\d+(\.\d\d?)?", number))


def check_totals(
    table: CsvTable,
    lines: Sequence[int],
    labels: Sequence[str],
    columns: Sequence[Sequence[Fraction]],
) -> None:
    """Refuse a row of totals among the items, and warn of one that may be."""
    source, count, keyword_rows = table.source, len(labels), _keyword_rows(labels)
    refusal = "this looks like a row of totals; remove or rename it"
    totals = [index for index, label in keyword_rows if not _TOTALS.isdisjoint(words_of(label))]
    for before, index, after in zip([-1, *totals], totals, [*totals[1:], count], strict=False):
        runs = range(before + 1, index), range(index + 1, after)
        both = [*runs[0], *runs[1]]
        is_only_total = _says_only(labels[index], _TOTALS)  # not "Total for May" or "Total Recall"
        min_rows = 1 if is_only_total else 2
        is_last = len(table.rows) > 2 and lines[index] == table.rows[-1][0]
        for run in (*runs, both):
            if len(run) >= min_rows and _adds_up(columns, index, run, _TOLERANCE):
                raise source.error(lines[index], refusal)
        if is_only_total and (is_last or _exceeds_all_rows(columns, index, both)):
            raise source.error(lines[index], refusal)
    for index, label in keyword_rows:
        if _says_only(label, _TOTALS | _SUMMARIES):
            way_out = "if it sums up other rows, remove it"
            source.warn(lines[index], f"the row {quoted(label)} was read as an item; {way_out}")
    for index, others in ((count - 1, range(count - 1)), (0, range(1, count))):
        if count > 2 and len(columns) > 1 and _adds_up(columns, index, others):
            label = labels[index]
            if (not label and labels.count("") == 1) or not _TOTALS.isdisjoint(words_of(label)):
                raise source.error(lines[index], refusal)
            if count > 3:
                warning = "this row is the sum of all the others; if it is not an item, remove it"
                source.warn(lines[index], warning)


def _adds_up(
    columns: Sequence[Sequence[Fraction]],
    index: int,
    run: Sequence[int],
    tolerance: Fraction | int = 0,
) -> bool:
    """Whether row ``index`` is the sum of the rows in ``run``, wherever it is not zero."""
    filled = [column for column in columns if column[index]]
    for column in filled:
        rest, margin = column[index], column[index] * tolerance
        for row in run:
            if (rest := rest - column[row]) < -margin:
                return False
        if rest > margin:
            return False
    return bool(filled)


def _exceeds_all_rows(
    columns: Sequence[Sequence[Fraction]], index: int, run: Sequence[int]
) -> bool:
    """Whether the row's non-zero cells exceed all those in ``run``. Even a stale total does."""
    filled = [column for column in columns if column[index]]
    return len(run) > 1 and bool(filled) and all(c[index] > c[row] for c in filled for row in run)
