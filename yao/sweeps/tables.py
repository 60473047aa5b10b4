"""A sweep as a table for a paper: LaTeX with booktabs, or Markdown."""

from collections.abc import Iterable, Sequence

from hardpack.display import ResultTable
from hardpack.errors import InputError, unknown_name
from hardpack.escaping import escape_latex, escape_markdown
from yao.sweeps.rows import SweepRow, checked_rows, result_table


def sweep_table(rows: Iterable[SweepRow], format: str = "markdown") -> str:
    """The rows as ``markdown`` or ``latex``, each marked certified or estimated, with notes.

    >>> print(sweep_table([SweepRow("bait", "my_rule", 4, 1, 2.0, kind="certified")]))
    **bait**
    <BLANKLINE>
    | algorithm | k | trials | ratio \\[95%\\] | mark |
    |---|---|---|---|---|
    | my\\_rule | 4 | 1 | 2 | certified |
    <BLANKLINE>
    """
    if not isinstance(format, str) or format not in _FORMATS:
        raise unknown_name("format of a table", str(format), _FORMATS)
    if not (listed := checked_rows(rows)):
        raise InputError("there are no rows to put in a table")
    return "\n".join(_FORMATS[format](result_table(listed).laid_out())) + "\n"


def _markdown(table: ResultTable) -> list[str]:
    def line(cells: Sequence[str]) -> str:
        return f"| {' | '.join(map(escape_markdown, cells))} |"

    return [
        *([f"**{escape_markdown(table.title)}**", ""] if table.title else []),
        line(table.header),
        "|---" * len(table.header) + "|",
        *map(line, table.rows),
        *(text for note in table.notes for text in ("", escape_markdown(note))),
    ]


def _latex(table: ResultTable) -> list[str]:
    def line(cells: Sequence[str]) -> str:
        return " & ".join(map(escape_latex, cells)) + r" \\"

    title = [f"{table.title}."] if table.title else []
    notes = escape_latex(" ".join([*title, *table.notes]))
    return [
        r"% Needs \usepackage{booktabs}.",
        rf"\begin{{tabular}}{{{'l' * len(table.header)}}}",
        r"\toprule",
        line(table.header),
        r"\midrule",
        *map(line, table.rows),
        r"\bottomrule",
        r"\end{tabular}",
        *([rf"\par\smallskip{{\footnotesize {notes}\par}}"] if notes else []),
    ]


_FORMATS = {"latex": _latex, "markdown": _markdown}
