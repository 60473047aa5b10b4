"""Results as short tables, and how a notebook shows them. Users' text stays text."""

import html
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

_MAX_SHOWN_ROWS = 60


@dataclass(frozen=True)
class Sheet:
    """A table of text. ``caveats`` has, for each row, what its numbers take on trust."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    caveats: Sequence[Sequence[str]] = ()
    title: str = ""
    notes: Sequence[str] = ()

    def laid_out(self) -> "Sheet":
        """With the caveats as lettered notes, and without its empty columns.

        >>> sheet = Sheet(["x", "y"], [["1", ""], ["2", ""]], [[], ["OPT is 2"]]).laid_out()
        >>> sheet.header, sheet.rows, sheet.notes
        (['x', 'assumes'], [['1', ''], ['2', '(a)']], ['(a) Assumes that OPT is 2.'])
        """
        signs, footnotes = lettered(self.caveats or [()] * len(self.rows))
        header = [*self.header, "assumes"]
        rows = [[*row, sign] for row, sign in zip(self.rows, signs, strict=True)]
        used = [place for place in range(len(header)) if any(row[place] for row in rows)]
        header, *rows = ([row[place] for place in used] for row in (header, *rows))
        return Sheet(header, rows, (), self.title, [*footnotes, *self.notes])


def lettered(caveats: Sequence[Sequence[str]]) -> tuple[list[str], list[str]]:
    """A sign such as ``(a, b)`` for each list of sentences, and the footnotes that they cite."""
    distinct = dict.fromkeys(sentence for sentences in caveats for sentence in sentences)
    letters = {s: chr(ord("a") + n) if n < 26 else str(n + 1) for n, s in enumerate(distinct)}
    signs = [", ".join(sorted({letters[s] for s in sentences})) for sentences in caveats]
    footnotes = [f"({letter}) Assumes that {s.rstrip('.')}." for s, letter in letters.items()]
    return [sign and f"({sign})" for sign in signs], footnotes


def printable(text: str) -> str:
    """Control characters become visible, so that they cannot drive a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


class Shown:
    """A result that IPython and Jupyter display as the table that ``_sheet`` gives."""

    __slots__ = ()

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        # IPython prefers a class's own __repr__, which each dataclass has, to an inherited method.
        cls._repr_pretty_ = cls._repr_pretty_  # type: ignore[method-assign]

    def _sheet(self) -> Sheet:
        raise NotImplementedError

    def _repr_html_(self) -> str:
        def tagged(tag: str, texts: Iterable[str]) -> str:
            left = 'style="text-align:left"'
            return "".join(f"<{tag} {left}>{html.escape(printable(t))}</{tag}>" for t in texts)

        sheet = _shortened(self._sheet())
        body = "".join(f"<tr>{tagged('td', row)}</tr>" for row in sheet.rows)
        # These classes keep a name with dollar signs from being typeset.
        return (
            '<div class="tex2jax_ignore mathjax_ignore">'
            f"{tagged('b', filter(None, [sheet.title]))}"
            f"<table><thead><tr>{tagged('th', sheet.header)}</tr></thead>"
            f"<tbody>{body}</tbody></table>{tagged('div', sheet.notes)}</div>"
        )

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        sheet = _shortened(self._sheet())
        rows = [list(map(printable, row)) for row in (sheet.header, *sheet.rows)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        printer.text("\n".join(filter(None, map(printable, [sheet.title, *lines, *sheet.notes]))))


S = TypeVar("S", bound=Shown)


class ShownList(Shown, list[S]):
    """A list of results of one kind, which is displayed as one table."""

    def _sheet(self) -> Sheet:
        sheets = [result._sheet() for result in self] or [Sheet((), (), title="no results")]
        return replace(
            sheets[0],
            rows=[row for sheet in sheets for row in sheet.rows],
            caveats=[c for sheet in sheets for c in sheet.caveats or [()] * len(sheet.rows)],
            notes=list(dict.fromkeys(note for sheet in sheets for note in sheet.notes)),
        )


def _shortened(whole: Sheet) -> Sheet:
    sheet = whole.laid_out()
    if len(sheet.rows) <= _MAX_SHOWN_ROWS:
        return sheet
    cut = f"These are the first {_MAX_SHOWN_ROWS} of {len(sheet.rows):,} rows."
    return replace(sheet, rows=sheet.rows[:_MAX_SHOWN_ROWS], notes=[cut, *sheet.notes])
