"""Reading and writing CSV, in the dialects that spreadsheets use."""

import csv
import io
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from sys import intern
from typing import TypeAlias

from hardpack.errors import check_limit, quoted
from hardpack.files.text import MAX_BYTES, Source
from hardpack.rationals import looks_like_number

Row: TypeAlias = tuple[int, list[str]]  # a line number and its cells

_DELIMITERS = "\t;,|"
_MAX_TITLE_ROWS = 50
_COMMA_NUMBER = re.compile(r"[+-]?\d*,\d+([eE][+-]?\d+)?")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[,.]\d{3}")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


class CsvTable:
    """The rows under a header, without empty rows, empty columns or a title.

    ``headings`` are as written, and ``columns`` the same in lower case. The header is the row that
    has one of the ``keywords``, or else the widest row before the numbers. ``title`` has the rows
    above it. A first column with no heading, as pandas and R write, goes to ``index`` and not to
    ``rows``. A table with more rows than ``most_items`` is refused before any row is kept.
    """

    def __init__(
        self, source: Source, keywords: Collection[str], most_items: int | None = None
    ) -> None:
        self.source = source
        csv.field_size_limit(max(csv.field_size_limit(), MAX_BYTES))
        text = source.text
        if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text, re.IGNORECASE):
            self.delimiter, text = declared[1], text[declared.end() :]
        else:
            self.delimiter = _delimiter(text, keywords)
        self.text = text
        rows = list(islice(self._split(), _MAX_TITLE_ROWS))
        if not rows:
            raise source.error(1, "the file is empty; a table needs at least its header")
        start = _header_index([cells for _, cells in rows], keywords)
        self.title = rows[:start]
        self.header_line, header = rows[start]
        self._heading_indices = [index for index, cell in enumerate(header) if cell]
        self.headings = [header[index] for index in self._heading_indices]
        self.columns = [heading.casefold() for heading in self.headings]
        self._check_header()
        if most_items and text.count("\n") > most_items:
            count = sum(1 for _ in islice(self._split(), start + 1, start + most_items + 3))
            # One of the rows may hold the capacities.
            check_limit(count - 1, most_items, f"or more items in {source.name}")
        rows = list(islice(self._split(), start + 1, None))
        self.index = [] if header[0] else _pop_index_column(rows)
        if not all(header) or {len(cells) for _, cells in rows} != {len(header)}:
            rows = [(line, self._aligned(line, cells, header)) for line, cells in rows]
        self.rows = rows
        self._comma_is_decimal = False

    def settle_decimal_mark(self, numeric: Collection[int]) -> None:
        """Decide from these columns whether a comma marks decimals, or refuse to guess."""
        if self.delimiter == "," and '"' not in self.text:
            return
        cells = [(line, row[index]) for line, row in self.rows for index in numeric]
        commas = [(n, cell) for n, cell in cells if "," in cell and _COMMA_NUMBER.fullmatch(cell)]
        if not commas and self.delimiter != ";":
            return
        points = [(n, cell) for n, cell in cells if "." in cell and looks_like_number(cell)]
        if commas and points:
            raise self.source.error(
                points[0][0],
                f"{points[0][1]} has a point, but {commas[0][1]} on line {commas[0][0]} has a "
                "comma; use one decimal mark and no thousands separators",
            )
        # Files with semicolons use decimal commas, and others points. The unexpected one of the
        # two marks may be separating thousands.
        unexpected = points if self.delimiter == ";" else commas
        if unexpected and all(_THOUSANDS.fullmatch(cell) for _, cell in unexpected):
            line, cell = unexpected[0]
            own_mark = "," if self.delimiter == ";" else "."
            readings = f"{re.sub('[,.]', '', cell)} or {re.sub('[,.]', own_mark, cell)}"
            raise self.source.error(line, f"{cell} could mean {readings}; write it that way")
        self._comma_is_decimal = bool(commas)

    def number(self, cell: str, line: int, column: str) -> Fraction:
        return self.source.number(self._with_decimal_point(cell), line, _entry(column))

    def numbers(
        self, cells: Sequence[str], lines: Sequence[int], column: str, blank: Fraction
    ) -> list[Fraction]:
        texts = list(map(self._with_decimal_point, cells)) if self._comma_is_decimal else cells
        return self.source.numbers(texts, lines, _entry(column), blank)

    def _with_decimal_point(self, cell: str) -> str:
        comma = self._comma_is_decimal and _COMMA_NUMBER.fullmatch(cell)
        return cell.replace(",", ".") if comma else cell

    def _split(self) -> Iterator[Row]:
        """Each row that is not empty, with its cells trimmed."""
        lines = (match[0] for match in re.finditer(".*\n|.+", self.text))  # no copy of the text
        reader = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True, strict=True)
        line = 1
        try:
            for cells in reader:
                # Equal cells become one object, which saves memory and makes later passes quick.
                if any(stripped := list(map(intern, map(str.strip, cells)))):
                    yield line, stripped
                line = reader.line_num + 1
        except csv.Error as error:
            raise self.source.error(line, f"a quoted cell is broken ({error})") from None

    def _check_header(self) -> None:
        if all(map(is_numeric, self.columns)):
            raise self.source.error(self.header_line, "expected a header that names the columns")
        seen = set()
        for column in self.columns:
            if column in seen:
                raise self.source.error(self.header_line, f"duplicate column {quoted(column)}")
            seen.add(column)

    def _aligned(self, line: int, cells: list[str], header: list[str]) -> list[str]:
        """The row's cells that stand under a heading. All others must be empty."""
        if len(cells) < (needed := self._heading_indices[-1] + 1):
            raise self.source.error(
                line,
                f"the row that starts {quoted(cells[0])} has {len(cells)} of the header's {needed} "
                "cells; remove it if it is not data, or is the file truncated? An empty cell needs "
                "its separator too",
            )
        if len(cells) == len(self._heading_indices):
            return cells
        for index, cell in enumerate(cells):
            if cell and (index >= len(header) or not header[index]):
                raise self.source.error(
                    line,
                    f"cell {index + 1}, {quoted(cell)}, has no header above it; name or remove it",
                )
        return [cells[index] for index in self._heading_indices]


def _entry(column: str) -> str:
    return f"the entry in {quoted(column)}"


def is_numeric(cell: str) -> bool:
    return looks_like_number(cell.replace(",", "."))


def _pop_index_column(rows: list[Row]) -> list[str]:
    """Move the first cell out of each row, if all are labels or whole numbers."""
    labels = [cells[0] for _, cells in rows]
    if not any(labels) or any(is_numeric(label) and not label.isdecimal() for label in labels):
        return []
    for _, cells in rows:
        cells[0] = ""
    return labels


def _delimiter(text: str, keywords: Collection[str]) -> str:
    """The delimiter that exposes a keyword in the header, or else splits header and last row."""
    lines = [line for line in text[: 2**20].split("\n") if line.strip()][:_MAX_TITLE_ROWS]

    def score(delimiter: str) -> tuple[bool, bool]:
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        rows = [[cell.strip() for cell in row] for row in reader]
        rows = [row for row in rows if any(row)] or [[]]
        header = rows[_header_index(rows, keywords)]
        splits = len(header) > 1
        return splits and _has_keyword(header, keywords), splits and len(rows[-1]) > 1

    best = max(_DELIMITERS, key=score)
    return best if any(score(best)) or len(lines) == 1 else ","


def _has_keyword(cells: Sequence[str], keywords: Collection[str]) -> bool:
    return any(cell.casefold() in keywords for cell in set(cells))


def _header_index(rows: Sequence[list[str]], keywords: Collection[str]) -> int:
    filled = [sum(map(bool, row)) for row in rows]
    first_numeric = next((i for i, row in enumerate(rows) if any(map(is_numeric, row))), len(rows))
    named = [i for i, row in enumerate(rows) if _has_keyword(row, keywords)]
    if named:
        # A title such as "Name: test" may hold a keyword too, but it is narrower.
        early = [i for i in named if i <= first_numeric] or named[:1]
        return max(early, key=filled.__getitem__)
    return max(range(max(first_numeric, 1)), key=filled.__getitem__)


def table_text(
    header: Sequence[str], rows: Iterable[Sequence[str]], verbatim: Collection[str] = ()
) -> str:
    """CSV in which no cell can be taken for a formula; ``plain_cell`` undoes the escape.

    The columns in ``verbatim`` were added by the user, and are written back unchanged.
    """
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    for row in rows:
        writer.writerow(
            f"'{cell}" if cell.startswith(_FORMULA_STARTS) and column not in verbatim else cell
            for column, cell in zip(header, row, strict=True)
        )
    return text.getvalue()


def plain_cell(cell: str) -> str:
    return cell.removeprefix("'")
