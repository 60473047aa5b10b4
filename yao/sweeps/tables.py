"""A sweep as a table for a paper: LaTeX with booktabs, or Markdown."""

from collections.abc import Callable, Iterable, Sequence

from hardpack.display import ResultTable
from hardpack.errors import InputError, unknown_name
from hardpack.escaping import escape_latex, escape_markdown
from yao.sweeps.rows import SweepRow, checked_rows, sweep_sheet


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


def _markdown(sheet: ResultTable) -> list[str]:
    def line(cells: Sequence[str]) -> str:
        return f"| {' | '.join(map(escape_markdown, cells))} |"

    return [
        *([f"**{escape_markdown(sheet.title)}**", ""] if sheet.title else []),
        line(sheet.header),
        "|---" * len(sheet.header) + "|",
        *map(line, sheet.rows),
        *(text for note in sheet.notes for text in ("", escape_markdown(note))),
    ]


def _latex(sheet: ResultTable) -> list[str]:
    def line(cells: Sequence[str]) -> str:
        return " & ".join(map(escape_latex, cells)) + r" \\"

    notes = escape_latex(
        " ".join([f"{sheet.title}.", *sheet.notes] if sheet.title else sheet.notes)
    )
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


FORMATS: dict[str, Callable[[ResultTable], list[str]]] = {"latex": _latex, "markdown": _markdown}
