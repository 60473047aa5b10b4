"""A sweep as a table for a paper: LaTeX with booktabs, or Markdown."""

import re
from collections.abc import Callable, Iterable, Sequence

from hardpack.display import Sheet, printable
from hardpack.errors import InputError, unknown_name
from yao.sweeps.rows import SweepRow, checked_rows, sweep_sheet

_LATEX = {
    **{c: f"\\{c}" for c in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"$\sim$",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "≥": r"$\geq$",
    # At the start of a row, these two would be read as arguments of the line break before it.
    "[": "{[}",
    "*": "{*}",
    # Else `--` and `!`` would become other signs.
    "-": "-{}",
    '"': "''",  # babel makes the plain one a command
    "`": r"\textasciigrave{}",
}


def sweep_table(rows: Iterable[SweepRow], format: str = "markdown") -> str:
    """The rows as ``markdown`` or ``latex``, with their marks and what they assume.

    >>> print(sweep_table([SweepRow("bait", "my_rule", 4, 1, 2.0, kind="certified")]))
    **bait**
    <BLANKLINE>
    | algorithm | k | trials | ratio \\[95%\\] | mark |
    |---|---|---|---|---|
    | my\\_rule | 4 | 1 | 2 | certified |
    <BLANKLINE>
    """
    if not isinstance(format, str) or format not in FORMATS:
        raise unknown_name("format of a table", str(format), FORMATS)
    if not (listed := checked_rows(rows)):
        raise InputError("there are no rows to put in a table")
    return "\n".join(FORMATS[format](sweep_sheet(listed).laid_out())) + "\n"


def _markdown(sheet: Sheet) -> list[str]:
    def plain(text: str) -> str:
        return re.sub(r"[\\`*_\[\]<>|&~$@]", r"\\\g<0>", printable(text))

    def line(cells: Sequence[str]) -> str:
        return f"| {' | '.join(map(plain, cells))} |"

    return [
        *([f"**{plain(sheet.title)}**", ""] if sheet.title else []),
        line(sheet.header),
        "|---" * len(sheet.header) + "|",
        *map(line, sheet.rows),
        *(text for note in sheet.notes for text in ("", plain(note))),
    ]


def _latex(sheet: Sheet) -> list[str]:
    def plain(text: str) -> str:
        return re.sub(r"(?!-[^-]|-$).", lambda c: _LATEX.get(c[0], c[0]), printable(text))

    def line(cells: Sequence[str]) -> str:
        return " & ".join(map(plain, cells)) + r" \\"

    notes = " ".join(map(plain, [*filter(None, [sheet.title and f"{sheet.title}."]), *sheet.notes]))
    return [
        r"% Needs \usepackage{booktabs}.",
        rf"\begin{{tabular}}{{{'l' * len(sheet.header)}}}",
        r"\toprule",
        line(sheet.header),
        r"\midrule",
        *map(line, sheet.rows),
        r"\bottomrule",
        r"\end{tabular}",
        *([rf"\par\smallskip{{\footnotesize {notes}\par}}"] if notes else []),
    ]


FORMATS: dict[str, Callable[[Sheet], list[str]]] = {"latex": _latex, "markdown": _markdown}
