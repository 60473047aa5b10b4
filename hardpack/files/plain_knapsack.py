"""The plain 0-1 knapsack: ``items capacity``, a line ``value weight`` for each item, and
perhaps a best packing, as a line of zeros and ones."""

from functools import partial

from hardpack.files.capacities import dense_items
from hardpack.files.number_lines import InstanceBuilder, Line, NumberLines
from hardpack.files.text import Source
from hardpack.game.adversary_protocol import MAX_ITEMS
from hardpack.game.instances import Instance


def read_knapsack(file: NumberLines) -> list[InstanceBuilder]:
    source, (line, header) = file.source, file.header
    expected = "expected the header: the number of items, and the capacity"
    if len(header) not in (1, 2):
        raise source.error(line, expected)
    count = file.count(0, "the number of items", MAX_ITEMS)
    capacity_has_own_line = len(header) == 1
    body = file.body(count + capacity_has_own_line, spare=1)
    if capacity_has_own_line:
        line, header = body.pop(0)
        if len(header) != 1:
            raise source.error(line, expected)
    for row_line, words in body[:count]:
        if len(words) != 2 or words[0].isalpha():
            raise source.error(row_line, "expected a value and a weight")
    for row_line, words in body[count:]:
        if len(words) != count or not set(words) <= {"0", "1"}:
            raise source.error(
                row_line,
                "there are more lines than the header announces, and this is no packing "
                "(a 0 or 1 for each item)",
            )
    return [partial(_build, source, (line, header), body[:count], body[count:])]


def _build(source: Source, header: Line, rows: list[Line], packings: list[Line]) -> Instance:
    capacity = source.number(header[1][-1], header[0], "the capacity")
    lines = [line for line, _ in rows]
    values = source.numbers([words[0] for _, words in rows], lines, "a value")
    weights = source.numbers([words[1] for _, words in rows], lines, "a weight")
    stated = None
    for line, marks in packings:
        packed = [index for index, mark in enumerate(marks) if mark == "1"]
        stated = sum(values[index] for index in packed) or None
        if sum(weights[index] for index in packed) > capacity:
            source.warn(line, "this packing does not fit; do the weights stand before the values?")
    items = dense_items(values, [weights], [capacity])
    return Instance(items, name=source.name, stated_optimum=stated)
