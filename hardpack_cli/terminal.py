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

from hardpack.display import printable
from hardpack.progress import listening
from hardpack.rationals import Ratio, Side, decimal_text, is_readable, number_text, to_float
from hardpack.remarks import Kind, on_remark
from hardpack_cli.progress_bar import progress_bar

_STYLES = {"holds": "green", "fails": "bold red", "inconclusive": "yellow"}
_MAX_PROSE_WIDTH = 100
_WORTH_CUTTING = 9  # so many parts are longer than any count
_remarks: dict[str, list[str]] = {}  # of the running command, under their keys in JSON


class _Console(Console):
    def __init__(self) -> None:
        # Before version 14, rich takes even an empty NO_COLOR as a wish for none.
        super().__init__(highlight=False, no_color=bool(os.environ.get("NO_COLOR")))

    def on_broken_pipe(self) -> None:
        """The reader has left. Go on in silence, so that the exit status stays true."""
        self.quiet = True


def _print(shown: Text | Table, widest: int | None = None) -> None:
    console = _Console()
    with console.capture() as captured:
        console.print(shown, width=min(console.width, widest or console.width))
    console.out("\n".join(line.rstrip() for line in captured.get().splitlines()), highlight=False)


def say(text: str = "", style: str = "") -> None:
    _print(Text(printable(text), style), _MAX_PROSE_WIDTH)


def verbatim(lines: Iterable[str]) -> None:
    """Lines whose indentation carries meaning, and which are therefore never wrapped."""
    _Console().out("\n".join(map(printable, lines)), highlight=False)


def say_assumes(assumes: Iterable[str], whose: str = "") -> None:
    for sentence in assumes:
        say(f"Taken on trust{whose and f' for {whose}'}: {sentence}.", "dim")


def heading(text: str, verdict: str = "") -> None:
    _print(Text.assemble((printable(text), "bold"), (verdict, _STYLES.get(verdict, ""))))


def table(header: Sequence[str] | None, rows: Iterable[Sequence[str]]) -> None:
    """Columns that are empty throughout are left out."""
    cells = [[printable(cell) for cell in row] for row in rows]
    shown = Table(box=None, pad_edge=False, show_header=header is not None, header_style="dim")
    used = [place for place, column in enumerate(zip(*cells, strict=True)) if any(column)]
    for place in used:
        shown.add_column(Text(header[place] if header else ""), overflow="fold")
    for row in cells:
        shown.add_row(*(Text(row[place], _STYLES.get(row[place], "")) for place in used))
    _print(shown)


@contextmanager
def remarking() -> Iterator[None]:
    """Say each warning and note at once on standard error, and keep it for ``print_json``."""

    def hear(kind: Kind, text: str) -> None:
        _remarks.setdefault(f"{kind}s", []).append(text)
        print(f"{kind}: {printable(text)}", file=sys.stderr, flush=True)

    try:
        with on_remark(hear):
            yield
    finally:
        _remarks.clear()


@contextmanager
def computing(as_json: bool) -> Iterator[None]:
    """Show progress on a terminal. With JSON to come, what plug-ins print goes to stderr."""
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
    """The command's warnings and notes come first."""
    whole = _remarks | dict(document) | _remarks
    _Console().out(json.dumps(whole, allow_nan=False), highlight=False)


def quantity(
    key: str, value: Ratio | None, side: Side = "nearest", exact: bool = True
) -> dict[str, object]:
    """A JSON number under ``key``, and where it is ``exact``, its fraction under ``key_exact``."""
    if value is None:
        return {key: None}
    rounded = to_float(value, side)
    whole = isinstance(value, Fraction) and value.denominator == 1 and value < 2**53
    entry: dict[str, object] = {
        key: int(value) if whole else None if math.isinf(rounded) else rounded
    }
    if value == math.inf:
        entry[f"{key}_exact"] = "inf"
    elif exact and isinstance(value, Fraction) and is_readable(value):
        entry[f"{key}_exact"] = str(value)
    return entry


def figure(value: Ratio, side: Side = "nearest") -> str:
    """A number, with its decimals beside it if it is a fraction."""
    text = number_text(value, side)
    if "/" not in text:
        return text
    decimals = decimal_text(value, side)
    return f"{text} ({'~' * (Fraction(decimals) != value)}{decimals})"


def id_list(ids: Iterable[int], most: int = 6) -> str:
    """Such as ``0, 3-7, 9``, cut short after ``most`` runs."""
    numbers = sorted(ids)
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        elif len(runs) < most + _WORTH_CUTTING:
            runs.append([number, number])
        else:
            break
    parts = [str(a) if a == b else f"{a}{'-' if b > a + 1 else ', '}{b}" for a, b in runs]
    return shortened(parts, most, len(numbers)) or "-"


def shortened(parts: Sequence[str], most: int, count: int = 0, joint: str = ", ") -> str:
    """The first ``most`` parts and a count of all, unless the whole is no longer."""
    cut = joint.join([*parts[:most], f"... ({count or len(parts):,})"])
    return min(joint.join(parts[: most + _WORTH_CUTTING]), cut, key=len)
