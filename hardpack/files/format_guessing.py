"""Which format a file of bare numbers resembles: one that we read, or another program's."""

import re
from functools import cached_property
from itertools import accumulate

from hardpack.files.number_lines import NumberLines

_SIGNATURES = {
    "a DIMACS file": r"^p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+",
    "a Matrix Market file": r"\A%%MatrixMarket",
    "a TSPLIB file": r"^(NODE_COORD|EDGE_WEIGHT)_SECTION",
    "an MPS file": r"^ROWS[ \t]*$",
    "XML": r"\A\s*<[?!a-zA-Z]",
}
_METIS_CODES = (0, 1, 10, 11, 100, 101, 110, 111)
_OR_KNAPSACK = " (--format knapsack reads a count, a capacity, and values with weights)"
_MANY = 10  # a pattern that holds on this many lines is no accident


def format_by_signature(text: str) -> str | None:
    """The name of another program's format, if the start of the text announces one."""
    start = text[: 2**16]
    return next(
        (name for name, regex in _SIGNATURES.items() if re.search(regex, start, re.M)), None
    )


class Layout:
    """A file's ``header`` and ``body`` as whole numbers, with -1 for any other word."""

    def __init__(self, file: NumberLines) -> None:
        self.header = list(map(_whole_or_minus_one, file.header[1]))
        self._lines = [words for _, words in file.lines[1:]]
        self._widths = set(map(len, self._lines))

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {word: _whole_or_minus_one(word) for word in set().union(*self._lines)}

    @cached_property
    def _entries(self) -> set[int]:
        return set(self._numbers.values())

    @cached_property
    def body(self) -> list[list[int]]:
        return [list(map(self._numbers.__getitem__, words)) for words in self._lines]

    def other_format(self) -> str | None:
        """A description of the unsupported format that the file resembles, or None."""
        if self.is_metis():
            return "a METIS graph"
        if self._is_bin_packing():
            pairs = all(len(words) == 2 for words in self._lines[1:])
            return "a bin packing or vector bin packing instance" + _OR_KNAPSACK * pairs
        if self.is_pairs():
            lines = f"{self.header[0]:,}, not {len(self._lines):,}"
            return f"an edge list (in a knapsack or hypergraph, the lines below would be {lines})"
        weighted = self._widths == {3} and all(min(row[:2]) >= 0 for row in self.body)
        if weighted and len(self.body) > 1 and len(self.header) in (2, 3):
            return "a weighted edge list, or a table with no header"
        return "an edge list" if self._widths == {2} and -1 not in self._entries else None

    def is_table(self) -> bool:
        """Whether the body is short rows of equal width, apart from its last line."""
        widths = set(map(len, self._lines[:-1]))
        return len(self._lines) > 2 and len(widths) == 1 and max(widths) < _MANY

    def is_pairs(self) -> bool:
        return self._widths == {len(self.header)} == {2} and -1 not in self._entries

    def has_no_fitting_item(self) -> bool:
        """Whether, as a knapsack, none of its items would fit."""
        return self.is_pairs() and all(weight > self.header[1] for _, weight in self.body)

    def is_numbered(self) -> bool:
        """Whether the lines could be ``number value weight``."""
        if self._widths != {3} or len(self.header) != 2 or len(self._lines) < 3:
            return False
        return all(words[0] == str(number) for number, words in enumerate(self._lines, 1))

    def is_metis(self) -> bool:
        """Whether it is ``vertices edges [fmt [weights]]``, then each vertex's neighbours."""
        if not 2 <= len(self.header) <= 4 or not self._lines:
            return False
        vertices, edges, code, weights = (*self.header, *(0, 1)[len(self.header) - 2 :])
        # The code's three digits say if there are vertex sizes, vertex weights and edge weights.
        skipped, step = code // 100 + code // 10 % 10 * weights, 1 + code % 10
        if len(self._lines) > vertices or min(self.header) < 0 or code not in _METIS_CODES:
            return False
        if sum(len(range(skipped, len(words), step)) for words in self._lines) != 2 * edges:
            return False
        lists = [row[skipped::step] for row in self.body]
        arcs = {(u, v) for u, neighbours in enumerate(lists, 1) for v in neighbours}
        if len(lists) < vertices:  # an isolated vertex has an empty line, and those are gone
            return self._widths != {2} and all(0 < v <= vertices for _, v in arcs)
        return all(u != v and (v, u) in arcs for u, v in arcs)

    def _is_bin_packing(self) -> bool:
        """Whether it lists dimensions, capacities, count, items; or count, capacity, items."""
        if len(self.header) != 1 or len(self.body) < 2:
            return False
        [first], (capacities, count, *items) = self.header, self.body
        is_vector_packing = len(capacities) == first and count == [len(items)]
        return is_vector_packing or (len(capacities) == 1 and len(self.body) == first + 1)

    def fits_hmetis(self, share: float = 1) -> bool:
        """Whether the header suits hMETIS, and at least ``share`` of the vertices are in range."""
        if len(self.header) not in (2, 3) or self.header[2:] not in ([], [0], [1], [10], [11]):
            return False
        has_values = self.header[2:] in ([1], [11])
        edges = self.body[: self.header[0]]
        within = [0 <= v <= self.header[1] for row in edges for v in row[has_values:]]
        return bool(edges) and sum(within) >= share * len(within)

    def has_all_its_lines(self) -> bool:
        """Whether, read as hMETIS, the file has as many lines as its header announces."""
        capacities = self.header[1] if self.header[2:] in ([10], [11]) else 0
        return len(self.body) == self.header[0] + capacities

    def is_mostly_unused(self) -> bool:
        """Whether most of the vertices that the header announces are on no line."""
        return bool(self._lines) and 2 * len(self._entries) < self.header[1]

    def fits_knapsack(self) -> bool:
        pairs = self.body[:-1]  # the last line may be cut short, or a packing
        return len(self.header) == 2 and bool(pairs) and all(len(row) == 2 for row in pairs)

    def fits_orlib(self, order: str) -> bool:
        """Whether the line breaks fall where OR-Library's would, as far as the file goes."""
        header, *body = (
            self.body if len(self.header) == 1 and self.body else [self.header, *self.body]
        )
        if len(header) != (3 if order == "mknap1" else 2) or min(header[:2]) < 1:
            return False
        n, m = header[:2] if order == "mknap1" else header[::-1]  # items, dimensions
        widths = list(map(len, body))
        line_ends = list(accumulate(widths))
        part_ends = list(accumulate((n, n * m, m) if order == "mknap1" else (n, m, n * m)))
        weights_start = n if order == "mknap1" else n + m
        for end, width, next_width in zip(line_ends, widths, widths[1:], strict=False):
            is_wrapped = end not in part_ends and (end - weights_start) % n and end < part_ends[-1]
            if is_wrapped and 2 * width <= next_width:  # nobody wraps a line that is half empty
                return False
        return n in line_ends and all(end in line_ends or end > line_ends[-1] for end in part_ends)

    def graph_or_knapsack(self) -> str | None:
        """For lines of two numbers that both formats can read, the likelier format if any.

        A knapsack's capacity is well above its numbers. A graph's file is usually sorted, and
        uses every vertex.
        """
        vertices = self.header[1]
        if len(self.body) >= _MANY and 2 * max(self._entries) <= vertices:
            return "knapsack"
        uses_every_vertex = len(self.body) >= _MANY and len(self._entries - {0}) == vertices
        return "hmetis" if uses_every_vertex and all(u < v for u, v in self.body) else None


def _whole_or_minus_one(word: str) -> int:
    return int(word) if word.isascii() and word.isdecimal() and len(word) < 20 else -1
