"""Guessing what each column of a table holds, from its heading and its cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from hardpack.errors import quoted
from hardpack.files.csv_columns import (
    CAPACITY,
    LIMITS,
    VALUES,
    Column,
    amount,
    may_be_value,
    with_plurals,
)
from hardpack.files.tables import CsvTable, is_numeric
from hardpack.files.text import quoted_list

_NAMES = with_plurals("name item label title job task object product project nom nombre nome")
_IDS = with_plurals("id identifier uid uuid unnamed #")
_MAYBE_IDS = _NAMES | with_plurals("index idx indice key no nr num number row sku code serial i")
_REMARKS = with_plurals("remark note comment description")
_NEVER_TEXT = VALUES | with_plurals("weight size dimension dim resource cover")
_COUNTS = with_plurals("quantity qty count copy multiplicity")
# The headings of an edge list's two ends. The last two count only beside a word such as node.
_EDGE_HEADINGS = [
    {"source", "target"},
    {"source", "destination"},
    {"origin", "destination"},
    {"src", "dst"},
    {"src", "dest"},
    {"from", "to"},
    {"head", "tail"},
    {"u", "v"},
    {"i", "j"},
    {"1", "2"},  # of node1 and vertex_2
    {"a", "b"},
]
_NODE_WORDS = {"node", "vertex", "id"}
# Cells such as "3 kg" or "yes". They are meant as weights, so their column must not be skipped.
_MALFORMED_WEIGHT = re.compile(
    r"(?:[^\w\s]|usd|eur|gbp|chf)*+\s*+[.,]?\d[\d.,'\u2019/\s]*+\S{0,8}"
    r"|x|y|yes|true|\u2713|nan|[+-]?inf|infinity|[=#].*",
    re.IGNORECASE,
)
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?([/.])\d\d?\1\d{4}.*")


@dataclass
class Roles:
    name: Column | None = None
    value: Column | None = None
    dimensions: list[Column] = field(default_factory=list)
    capacities: dict[Column, Column] = field(default_factory=dict)  # dimension -> capacity column


def assign_roles(table: CsvTable, columns: list[Column], lines: Sequence[int]) -> Roles:
    """Find the name, the value and the dimensions. Each guess is reported in a note."""
    _refuse_edge_list(table, columns)
    by_heading = {column.heading.casefold(): column for column in columns}
    roles = Roles(by_heading.get("name"), by_heading.get("value"))
    labels: list[Column] = []
    for column in columns:
        if column not in (roles.name, roles.value):
            (labels if _is_label(table, column, lines) else roles.dimensions).append(column)
    recognized = any(column.mentions(_MAYBE_IDS | _IDS | VALUES) for column in columns)
    if labels and labels[0].heading and not recognized and any(map(is_numeric, table.headings)):
        raise table.source.error(table.header_line, "expected a header that names the columns")
    _find_value(table, roles)
    _find_name(table, roles, labels)
    _find_capacities(table, roles)
    for column in roles.dimensions:
        if column.has_capacity and column.is_called(_IDS):
            _warn(table, column, "if it holds ids, give it no capacity")
        if column.entries and not column.has_capacity and column.is_called(_COUNTS):
            _warn(table, column, "for several copies of an item, repeat its row")
    return roles


def _refuse_edge_list(table: CsvTable, columns: list[Column]) -> None:
    ends = {" ".join(w for w in column.words if w not in _NODE_WORDS): column for column in columns}
    for pair in filter(ends.keys().__ge__, _EDGE_HEADINGS):
        both = first, second = sorted((ends[end] for end in pair), key=columns.index)
        if any(c.has_capacity or not c.entries or not all(c.cells) for c in both):
            continue
        if pair in _EDGE_HEADINGS[-2:] and not (
            first.mentions(_NODE_WORDS) and second.mentions(_NODE_WORDS)
        ):
            continue
        are_nodes = all(c.texts or c.is_whole for c in both)
        if are_nodes and (len(min(pair)) > 1 or any(c.texts or c.exceeds_one for c in both)):
            raise table.source.error(
                table.header_line,
                f"{quoted(first.heading)} and {quoted(second.heading)} make this an edge list, "
                "which is not a known format; write the graph as hmetis, or if these are weights, "
                "give them a row named capacity",
            )


def _is_label(table: CsvTable, column: Column, lines: Sequence[int]) -> bool:
    """Whether the column holds ids, names or remarks, and not amounts."""
    if not column.heading or not column.entries:
        return not column.heading
    last_word = set(column.words[-1:]) | ({"unnamed"} & set(column.words))
    if not column.texts:
        unique = len(column.entries) == sum(map(bool, column.cells))
        if last_word & _IDS and column.has_capacity:  # the row of capacities may have an id too
            capacity = amount(column.capacity)
            return column.counts_rows or (
                unique and any(amount(c) > capacity for c in column.entries)
            )
        if last_word & _IDS:
            return column.is_whole and (unique or column.exceeds_one)
        if last_word & _REMARKS:
            return column.exceeds_one and not column.has_capacity
        if not last_word & _MAYBE_IDS or not column.is_whole:
            return False
        if column.has_capacity:  # a spreadsheet numbers the row of capacities too
            return column.is_called({"index", "idx", "no", "nr", "row"}) and column.counts_rows
        return unique and (column.exceeds_one or column.is_called({"index", "idx"}))
    if last_word & (_IDS | _REMARKS) or (last_word & _MAYBE_IDS and not column.has_capacity):
        return True
    malformed = [
        c for c in column.texts if _MALFORMED_WEIGHT.fullmatch(c) and not _DATE.fullmatch(c)
    ]
    is_prose = len(column.texts) == len(column.entries) and 2 * len(malformed) < len(column.texts)
    if is_prose and not column.has_capacity and not column.mentions(_NEVER_TEXT | CAPACITY):
        return True
    if 2 * len(column.texts) > len(column.entries):
        cell = column.texts[0]
        raise table.source.error(
            lines[column.cells.index(cell)],
            f"the entry in {quoted(column.heading.casefold())} must be a finite number with no "
            f"unit, not {quoted(cell)}; if the column holds no amounts, call it name or remarks",
        )
    return False


def _find_value(table: CsvTable, roles: Roles) -> None:
    """If no column is called value, take one such as profit; warn of other candidates."""
    filled = [column for column in roles.dimensions if column.entries]
    value_headed = [column for column in filled if column.is_called(VALUES)]
    found = [column for column in value_headed if not amount(column.capacity)]
    maybe_value = [
        c
        for c in filled
        if may_be_value(c.heading) and not c.has_capacity and c not in value_headed
    ]
    found = [] if roles.value else found or [column for column in maybe_value if column.exceeds_one]
    if len(found) > 1:
        raise table.source.error(
            table.header_line,
            f"both {quoted(found[0].heading)} and {quoted(found[1].heading)} could be the value; "
            "call one of them value, and remove the other or give it a capacity",
        )
    if found:
        roles.value = found[0]
        roles.dimensions.remove(found[0])
        _note(table, found[0], "was read as the value")
    for column in value_headed + [c for c in maybe_value if len(c.heading) > 1 and not roles.value]:
        if column is not roles.value and not (roles.value and column.has_capacity):
            _warn(table, column, "if it holds the values, call it value")


def _find_name(table: CsvTable, roles: Roles, labels: list[Column]) -> None:
    """If no column is called name, take the best of the ``labels``, and skip the others."""

    def rank(column: Column) -> tuple[bool, ...]:
        named = column.mentions({"name", "names"}), column.mentions(_NAMES)
        return bool(column.texts), *named, len(column.entries) == len(column.cells)

    def can_name(column: Column) -> bool:
        if column.texts:
            return not column.mentions(_REMARKS - {"description"})
        return bool(column.heading) and not column.mentions({"unnamed"} | _REMARKS)

    roles.name = roles.name or max(filter(can_name, labels), key=rank, default=None)
    for column in labels:
        if column is roles.name:
            _note(table, column, "was read as the name")
        elif not column.heading and not column.texts and not roles.value and not column.counts_rows:
            warning = "the first column has no heading, and was skipped as an index"
            table.source.warn(table.header_line, f"{warning}; if it holds amounts, name it")
        else:
            content = "remarks" if column.mentions(_REMARKS) else "text" if column.texts else "ids"
            _note(table, column, f"was skipped, as it holds {content}")


def _find_capacities(table: CsvTable, roles: Roles) -> None:
    """Find columns that give a capacity: ``capacity``, or ``cpu_limit`` beside ``cpu``."""
    found = [
        column
        for column in roles.dimensions
        if column.entries and not column.has_capacity and column.mentions(CAPACITY | LIMITS)
    ]
    others = [column for column in roles.dimensions if column not in found]
    for column in found if others else ():
        rest = [word for word in column.words if word not in CAPACITY | LIMITS | {"knapsack"}]
        matches = [other for other in others if other.words == rest or not rest]
        matches = [o for o in matches if len(matches) == 1 and not o.has_capacity]
        says_capacity = column.mentions(CAPACITY)
        constant = all(amount(cell) == amount(column.entries[0]) for cell in column.entries)
        if matches and matches[0] not in roles.capacities and constant and not column.texts:
            if says_capacity or rest or column.exceeds_one:
                roles.capacities[matches[0]] = column
                roles.dimensions.remove(column)
                _note(table, column, f"was read as the capacity of {quoted(matches[0].heading)}")
        elif says_capacity and (column.exceeds_one or (constant and not rest)):
            raise table.source.error(
                table.header_line,
                f"the column {quoted(column.heading)} is not a single dimension's capacity "
                f"(it has {quoted_list(column.entries)}, "
                f"beside {quoted_list([c.heading for c in others])}); "
                "write a row for each item, and the capacities in a row named capacity",
            )
        elif says_capacity:
            _warn(table, column, "capacities belong in a row named capacity")


def _note(table: CsvTable, column: Column, outcome: str) -> None:
    which = f"the column {quoted(column.heading)}" if column.heading else "the unnamed first column"
    table.source.note(table.header_line, f"{which} {outcome}")


def _warn(table: CsvTable, column: Column, way_out: str) -> None:
    warning = f"the column {quoted(column.heading)} was read as a dimension"
    table.source.warn(table.header_line, f"{warning}; {way_out}")
