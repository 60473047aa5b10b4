"""OR-Library's multidimensional knapsack files, in both of their layouts.

mknap1: ``items dimensions optimum``, values, weights by dimension, capacities.
mknap2: ``dimensions items``, values, capacities, weights by dimension, optimum.
"""

from fractions import Fraction
from functools import partial

from hardpack.errors import quoted
from hardpack.files.capacities import count_nonzeros, dense_items
from hardpack.files.number_lines import (
    PROBLEM_HEADING,
    InstanceBuilder,
    Line,
    NumberLines,
    without_footer,
)
from hardpack.files.text import Source
from hardpack.game.adversary_protocol import MAX_ITEMS
from hardpack.game.instances import Instance


class _Tokens:
    """The words of a file in one list, each with its line number. ``at`` is an index into it."""

    def __init__(self, source: Source, lines: list[Line]) -> None:
        self.source = source
        self.words = [word for _, words in lines for word in words]
        self.lines = [number for number, words in lines for _ in words]

    def count(self, at: int, what: str, most: int) -> int:
        self.require(at, 1, what)
        return self.source.integer(self.words[at], self.lines[at], what, 0, most)

    def numbers(self, at: int, count: int, what: str) -> list[Fraction]:
        return self.source.numbers(self.words[at : at + count], self.lines[at : at + count], what)

    def require(self, at: int, count: int, what: str) -> None:
        if (missing := at + count - len(self.words)) > 0:
            lacks_one = missing == 1 and count > 1
            hint = "the optimum missing (write 0 if it is unknown), or " if lacks_one else ""
            raise self.source.error(
                self.lines[-1] if self.lines else 1,
                f"the numbers end {missing:,} short of {what}; is {hint}the file truncated?",
            )

    def require_end(self, at: int) -> None:
        if (
            at < len(self.words)
            and self.words[at][0].isalpha()
            and self.lines[at] == self.lines[-1]
        ):
            text = quoted(" ".join(self.words[at:]))
            self.source.note(self.lines[at], f"the text after the numbers was skipped: {text}")
        elif at < len(self.words):
            raise self.source.error(
                self.lines[at], "there are more numbers than the header announces"
            )


def read_mknap1(file: NumberLines) -> list[InstanceBuilder]:
    if len(file.header[1]) > 1:
        file.count(0, "the number of items", MAX_ITEMS)
    lines = file.lines
    tokens = _Tokens(file.source, lines)
    if lines and len(lines[0][1]) == 1:
        at, count = 1, tokens.count(0, "the number of problems", MAX_ITEMS)
    else:
        at, count = 0, None
    problems: list[InstanceBuilder] = []
    while len(problems) < (count or 0) or (count is None and (not at or at < len(tokens.words))):
        problem, at = _problem(tokens, at, optimum_first=True)
        problems.append(problem)
    tokens.require_end(at)
    return problems


def read_mknap2(file: NumberLines) -> list[InstanceBuilder]:
    if not file.has_headings and len(file.header[1]) > 1:
        file.count(1, "the number of items", MAX_ITEMS)
    source, lines = file.source, file.lines
    starts = enumerate(lines if file.has_headings else ())
    headings = [i for i, (_, words) in starts if PROBLEM_HEADING.match(" ".join(words))]
    spans = zip([i + 1 for i in headings] or [0], [*headings[1:], len(lines)], strict=True)
    problems = []
    for start, end in spans:
        if start == end and start:
            raise source.error(lines[start - 1][0], "the problem is empty; is the file truncated?")
        tokens = _Tokens(source, without_footer(lines[start:end]))
        problem, at = _problem(tokens, 0, optimum_first=False)
        tokens.require_end(at)
        problems.append(problem)
    return problems


def _problem(tokens: _Tokens, at: int, optimum_first: bool) -> tuple[InstanceBuilder, int]:
    """The problem of n items in m dimensions that starts at ``at``, and the index after it."""
    n = tokens.count(at + (not optimum_first), "the number of items", MAX_ITEMS)
    m = tokens.count(at + optimum_first, "the number of dimensions", most=10**300)
    length = 3 + n + m + n * m  # n, m and the optimum; the values; the capacities; the weights
    tokens.require(at, length, f"a problem of {n:,} items in {m:,} dimensions")
    return partial(_build, tokens, at, n, m, optimum_first), at + length


def _build(tokens: _Tokens, at: int, n: int, m: int, optimum_first: bool) -> Instance:
    if optimum_first:
        optimum_at, values_at = at + 2, at + 3
        weights_at, capacities_at = values_at + n, values_at + n + n * m
    else:
        values_at, capacities_at = at + 2, at + 2 + n
        weights_at, optimum_at = capacities_at + m, capacities_at + m + n * m
    source = tokens.source
    if source.check_nonzeros:
        source.check_nonzeros(count_nonzeros(tokens.words[weights_at : weights_at + n * m]))
    values = tokens.numbers(values_at, n, "a value")
    weights = [tokens.numbers(weights_at + dim * n, n, "a weight") for dim in range(m)]
    capacities = tokens.numbers(capacities_at, m, "a capacity")
    stated = tokens.numbers(optimum_at, 1, "the optimum")[0]
    items = dense_items(values, weights, capacities)
    return Instance(items, name=source.name, stated_optimum=stated or None)
