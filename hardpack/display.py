"""Showing results. Each result describes itself as tables, which notebooks and commands print.

All cells are plain text, so a user's names are never read as markup.
"""

import html
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Self, TypeVar

from hardpack.rationals import Ratio, Side, decimal_text, number_text

_MAX_NOTEBOOK_ROWS = 60
# This many parts always take more room than the "... (N in all)" that would replace them.
_PARTS_LONGER_THAN_A_COUNT = 9


@dataclass(frozen=True)
class ResultTable:
    """A table of text, with a title above it and notes below. Each of them may be empty.

    ``assumes`` has, for each row, the unchecked assumptions behind its numbers, as sentences.
    """

    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    assumes: Sequence[Sequence[str]] = ()
    title: str = ""
    notes: Sequence[str] = ()

    def laid_out(self) -> "ResultTable":
        """The table as it is printed: ``assumes`` become footnotes, and empty columns are dropped.

        >>> table = ResultTable(["x", "y"], [["1", ""], ["2", ""]], [[], ["OPT is 2"]]).laid_out()
        >>> table.header, table.rows, table.notes
        (['x', 'assumes'], [['1', ''], ['2', '(a)']], ['(a) Assumes that OPT is 2.'])
        """
        markers, footnotes = lettered(self.assumes or [()] * len(self.rows))
        rows = [[*row, marker] for row, marker in zip(self.rows, markers, strict=True)]
        used = [index for index, column in enumerate(zip(*rows, strict=True)) if any(column)]
        header = [[*self.header, "assumes"][index] for index in used] if self.header else []
        rows = [[row[index] for index in used] for row in rows]
        return ResultTable(header, rows, (), self.title, [*footnotes, *self.notes])


class Displayable:
    """A result that the commands, IPython and Jupyter all show as the same tables.

    A subclass overrides ``_tables``. If a list of such results belongs in one table, with a row
    for each, it overrides ``_tables_of_list``, either instead or as well.
    """

    __slots__ = ()

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        # IPython prefers a class's own __repr__, which each dataclass has, to an inherited method.
        cls._repr_pretty_ = cls._repr_pretty_  # type: ignore[method-assign]

    def _tables(self) -> list[ResultTable]:
        return self._tables_of_list([self])

    @classmethod
    def _tables_of_list(cls, results: Sequence[Self]) -> list[ResultTable]:
        return [table for result in results for table in result._tables()]

    def _repr_html_(self) -> str:
        def tagged(tag: str, texts: Iterable[str]) -> str:
            left = 'style="text-align:left"'
            return "".join(f"<{tag} {left}>{html.escape(printable(t))}</{tag}>" for t in texts)

        parts = []
        for table in map(_for_notebook, self._tables()):
            head = f"<thead><tr>{tagged('th', table.header)}</tr></thead>"
            body = "".join(f"<tr>{tagged('td', row)}</tr>" for row in table.rows)
            parts += [
                f"<div>{tagged('b', [table.title])}</div>" if table.title else "",
                f"<table>{head}<tbody>{body}</tbody></table>" if body else "",
                tagged("div", table.notes),
            ]
        # These classes keep a name with dollar signs from being typeset as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        lines: list[str] = []
        for table in map(_for_notebook, self._tables()):
            rows = [list(map(printable, row)) for row in (table.header, *table.rows) if row]
            widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
            aligned = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
            lines += filter(None, [table.title, *aligned, *table.notes])
        printer.text("\n".join(map(printable, lines)))


Result = TypeVar("Result", bound=Displayable)


class ResultList(Displayable, list[Result]):
    """A list of results of one class, which are shown together."""

    def _tables(self) -> list[ResultTable]:
        return self[0]._tables_of_list(self) if self else [ResultTable(title="no results")]


def tables_of(result: Displayable) -> list[ResultTable]:
    """The tables that show a result."""
    return result._tables()


def _for_notebook(whole: ResultTable) -> ResultTable:
    table = whole.laid_out()
    if len(table.rows) <= _MAX_NOTEBOOK_ROWS:
        return table
    cut = f"These are the first {_MAX_NOTEBOOK_ROWS} of {len(table.rows):,} rows."
    return replace(table, rows=table.rows[:_MAX_NOTEBOOK_ROWS], notes=[cut, *table.notes])


def trust_notes(assumes: Iterable[str], whose: str = "") -> list[str]:
    """A note for each unchecked assumption behind a result."""
    return [f"Taken on trust{whose and f' for {whose}'}: {sentence}." for sentence in assumes]


def lettered(assumes: Sequence[Sequence[str]]) -> tuple[list[str], list[str]]:
    """A footnote marker such as ``(a, b)`` for each list of sentences, and the footnotes."""
    distinct = dict.fromkeys(sentence for sentences in assumes for sentence in sentences)
    letters = {s: chr(ord("a") + n) if n < 26 else str(n + 1) for n, s in enumerate(distinct)}
    markers = [", ".join(sorted({letters[s] for s in sentences})) for sentences in assumes]
    footnotes = [f"({letter}) Assumes that {s.rstrip('.')}." for s, letter in letters.items()]
    return [marker and f"({marker})" for marker in markers], footnotes


def printable(text: str) -> str:
    """The text with its control characters written out, so that no terminal acts on them."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def with_decimals(value: Ratio, side: Side = "nearest") -> str:
    """A number, with its decimals beside it if it is a fraction: ``4/3 (~1.333333)``."""
    text = number_text(value, side)
    if "/" not in text:
        return text
    decimals = decimal_text(value, side)
    return f"{text} ({'~' * (Fraction(decimals) != value)}{decimals})"


def interval_text(mean: Ratio, low: Ratio, high: Ratio, digits: int = 3) -> str:
    """Such as ``1.5 [1.41, 1.6]``. The interval is rounded outward."""
    ends = decimal_text(low, "down", digits), decimal_text(high, "up", digits)
    return f"{decimal_text(mean, digits=digits)} [{ends[0]}, {ends[1]}]"


def settings_text(settings: Iterable[tuple[str, object]]) -> str:
    """Such as ``k = 3, slack = 1/4``. A setting whose value is None is left out."""
    return ", ".join(f"{name} = {value}" for name, value in settings if value is not None)


def shortened(parts: Sequence[object], most: int, count: int = 0, separator: str = ", ") -> str:
    """The first ``most`` parts and how many there are, or all parts if that takes no more room.

    ``count`` is the number to report, if that is not the number of parts.

    >>> shortened(range(100), 3), shortened(range(5), 3)
    ('0, 1, 2, ... (100 in all)', '0, 1, 2, 3, 4')
    """
    first = list(map(str, parts[: most + _PARTS_LONGER_THAN_A_COUNT]))
    cut = separator.join([*first[:most], f"... ({count or len(parts):,} in all)"])
    return min(separator.join(first), cut, key=len)


def id_list(ids: Iterable[int], most: int = 6) -> str:
    """Sorted numbers such as ``0, 3-7, 9``, shortened after ``most`` runs; ``-`` for none."""
    numbers = sorted(ids)
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        elif len(runs) < most + _PARTS_LONGER_THAN_A_COUNT:
            runs.append([number, number])
        else:
            break
    parts = [str(a) if a == b else f"{a}{'-' if b > a + 1 else ', '}{b}" for a, b in runs]
    return shortened(parts, most, len(numbers)) or "-"
