"""An instance as a table: a row for each item, a column for each dimension."""

from fractions import Fraction
from operator import itemgetter

from hardpack.errors import check_limit, quoted
from hardpack.files.capacities import count_nonzeros, dense_items, warn_of_heavy
from hardpack.files.csv_columns import KEYWORDS, Column, amount, may_be_value
from hardpack.files.csv_roles import Roles, assign_roles
from hardpack.files.csv_rows import capacity_row, check_totals, row_labels, title_capacity
from hardpack.files.tables import CsvTable
from hardpack.files.text import Source, quoted_list
from hardpack.game.adversary_protocol import MAX_ITEMS
from hardpack.game.instances import Instance
from hardpack.rationals import ONE, ZERO


def read_csv(source: Source) -> Instance:
    table = CsvTable(source, KEYWORDS, most_items=MAX_ITEMS)
    columns, labels, lines, capacity_line = _item_columns(table)
    check_limit(len(lines), MAX_ITEMS, f"or more items in {source.name}")
    roles = assign_roles(table, columns, lines)
    dims = roles.dimensions
    if not dims and table.rows:
        raise source.error(table.header_line, "the header names no dimension beside name and value")
    if source.check_nonzeros:
        source.check_nonzeros(sum(count_nonzeros(column.cells) for column in dims))

    numeric = [roles.value, *dims] if roles.value else dims
    table.settle_decimal_mark([c.index for c in (*numeric, *roles.capacities.values())])
    names = [table.columns[column.index] for column in dims]
    capacities = _capacities(table, roles, lines, capacity_line)
    numbers = [table.numbers(c.cells, lines, table.columns[c.index], ZERO) for c in numeric]
    check_totals(table, lines, labels, numbers)
    values, weights = [ONE] * len(lines), numbers
    if roles.value:
        cells, weights = roles.value.cells, numbers[1:]
        values = [value if cell else ONE for value, cell in zip(numbers[0], cells, strict=True)]
        if any(cells) and not all(cells):
            source.warn(lines[cells.index("")], "an empty value was read as 1")
    items = dense_items(values, weights, capacities, roles.name.cells if roles.name else None)
    warn_of_heavy(source, items, names, {d for d, c in enumerate(capacities) if c is not None})
    return Instance(items, name=source.name, dimension_names=names)


def _item_columns(table: CsvTable) -> tuple[list[Column], list[str], list[int], int]:
    """The items' columns, labels and lines, and the line that holds the capacities."""
    lines, rows = [line for line, _ in table.rows], [row for _, row in table.rows]
    columns = [
        Column(index, heading, list(map(itemgetter(index), rows)))
        for index, heading in enumerate(table.headings)
    ]
    if table.index:
        columns.insert(0, Column(-1, "", list(table.index)))
    labels = row_labels(columns)
    row_index = capacity_row(table, labels, [c.index for c in columns if may_be_value(c.heading)])
    if row_index is None:
        return columns, labels, lines, table.header_line
    for column in columns:
        column.capacity = column.cells.pop(row_index)
    del labels[row_index]
    return columns, labels, lines, lines.pop(row_index)


def _capacities(
    table: CsvTable, roles: Roles, lines: list[int], line: int
) -> list[Fraction | None]:
    """Each dimension's capacity, or None: from the row on ``line``, a column or the title."""
    source = table.source
    capacities: list[Fraction | None] = []
    for column in roles.dimensions:
        cell, cell_line, name = column.capacity, line, table.columns[column.index]
        if capacity_column := roles.capacities.get(column):
            cell, name = capacity_column.entries[0], table.columns[capacity_column.index]
            cell_line = lines[capacity_column.cells.index(cell)]
        capacities.append(table.number(cell, cell_line, name) if cell else None)
    is_stated = any(capacity is not None for capacity in capacities)
    if (from_title := title_capacity(table, len(capacities), is_stated)) is not None:
        capacities = [from_title] * len(capacities)
    unused = [c.heading for c in roles.dimensions if c.capacity and lines and not c.entries]
    if unused:
        source.warn(
            line, f"no item has a weight in {quoted_list(unused)}, so that capacity is unused"
        )
    if roles.value and amount(roles.value.capacity):
        where = quoted(roles.value.heading)
        source.warn(
            line, f"the capacity under {where} is unused, as that column is not a dimension"
        )
    return capacities
