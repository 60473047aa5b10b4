"""Text, tables and JSON on standard output. Users' text is never read as markup."""

import json
import math
import os
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, redirect_stdout
from fractions import Fraction

from rich.console import Console
from rich.table import Table
from rich.text import Text

from hardpack.display import Displayable, ResultTable, printable, tables_of
from hardpack.progress import listening
from hardpack.rationals import Ratio, Side, is_readable, to_float
from hardpack.remarks import Kind, on_remark
from hardpack_cli.progress_bar import progress_bar

_STYLES = {"holds": "green", "fails": "bold red", "inconclusive": "yellow"}
_MAX_PROSE_WIDTH = 100
_remarks: dict[str, list[str]] = {}  # the running command's "warnings" and "notes"


class _Console(Console):
    def __init__(self) -> None:
        # Before version 14, rich turns colours off even if NO_COLOR is empty.
        super().__init__(highlight=False, no_color=bool(os.environ.get("NO_COLOR")))

    def on_broken_pipe(self) -> None:
        """Stop printing but carry on, so that the exit status is still the command's own."""
        self.quiet = True


def _print(shown: Text | Table, max_width: int | None = None) -> None:
    console = _Console()
    with console.capture() as captured:
        console.print(shown, width=min(console.width, max_width or console.width))
    console.out("\n".join(line.rstrip() for line in captured.get().splitlines()), highlight=False)


def say(text: str = "", style: str = "") -> None:
    """Print a paragraph, wrapped to the terminal."""
    _print(Text(printable(text), style), _MAX_PROSE_WIDTH)


def verbatim(lines: Iterable[str]) -> None:
    """Print lines without wrapping them, as their indentation carries meaning."""
    _Console().out("\n".join(map(printable, lines)), highlight=False)


def show(result: Displayable) -> None:
    """Print the same tables that a notebook shows for this result."""
    show_tables(*tables_of(result))


def show_tables(*tables: ResultTable) -> None:
    """Print each table's title, rows and notes, with an empty line between any two parts."""
    for index, one in enumerate(whole.laid_out() for whole in tables):
        if index:
            say()
        if one.title:
            heading(one.title)
        if one.title and one.rows:
            say()
        # Not every terminal can show the sign for "at least".
        table(one.header, ([cell.replace("≥", ">=") for cell in row] for row in one.rows))
        if one.rows and one.notes:
            say()
        for note in one.notes:
            say(note)


def heading(text: str, verdict: str = "") -> None:
    """Print the text in bold, followed by a claim's verdict in its colour."""
    _print(Text.assemble((printable(text), "bold"), (verdict, _STYLES.get(verdict, ""))))


def table(header: Sequence[str] | None, rows: Iterable[Sequence[str]]) -> None:
    """Print a table without borders. Columns that are empty throughout are left out."""
    kept = ResultTable(header or (), [list(map(printable, row)) for row in rows]).laid_out()
    shown = Table(box=None, pad_edge=False, show_header=bool(header), header_style="dim")
    for name in kept.header or [""] * max(map(len, kept.rows), default=0):
        shown.add_column(Text(name), overflow="fold")
    for row in kept.rows:
        shown.add_row(*(Text(cell, _STYLES.get(cell, "")) for cell in row))
    if kept.rows:
        _print(shown)


@contextmanager
def reporting_remarks() -> Iterator[None]:
    """Print each warning and note at once on standard error, and keep it for ``print_json``."""

    def report(kind: Kind, text: str) -> None:
        _remarks.setdefault(f"{kind}s", []).append(text)
        print(f"{kind}: {printable(text)}", file=sys.stderr, flush=True)

    try:
        with on_remark(report):
            yield
    finally:
        _remarks.clear()


@contextmanager
def computing(as_json: bool) -> Iterator[None]:
    """Show progress on a terminal. If JSON will follow, send what plug-ins print to stderr."""
    with (
        _stdout_on_stderr() if as_json else nullcontext(),
        listening(progress_bar if sys.stderr.isatty() else None),
    ):
        yield


@contextmanager
def _stdout_on_stderr() -> Iterator[None]:
    original, saved = sys.stdout, os.dup(1)
    os.dup2(2, 1)  # for child processes and native code
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        original.flush()
        os.dup2(saved, 1)
        os.close(saved)


def print_json(document: Mapping[str, object]) -> None:
    """Print one JSON object, with the command's warnings and notes as its first keys."""
    merged = _remarks | dict(document) | _remarks  # remarks come first, and override the document
    _Console().out(json.dumps(merged, allow_nan=False), highlight=False)


def quantity(
    key: str, value: Ratio | None, side: Side = "nearest", exact: bool = True
) -> dict[str, object]:
    """JSON entries for a number: ``key``, rounded to ``side``, and its fraction as ``key_exact``.

    The fraction is left out unless the number is ``exact``, and short enough to be of use.
    """
    if value is None:
        return {key: None}
    rounded = to_float(value, side)
    # Above 2^53, JSON readers that use floats would round an integer, perhaps to the wrong side.
    is_integer = isinstance(value, Fraction) and value.denominator == 1 and value < 2**53
    entry: dict[str, object] = {
        key: int(value) if is_integer else None if math.isinf(rounded) else rounded
    }
    if value == math.inf:
        entry[f"{key}_exact"] = "inf"
    elif exact and isinstance(value, Fraction) and is_readable(value):
        entry[f"{key}_exact"] = str(value)
    return entry
