"""Splitting a file of bare numbers into lines of words."""

import re
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import dropwhile
from sys import intern
from typing import TypeAlias

from hardpack.errors import quoted
from hardpack.files.text import Source
from hardpack.game.instances import Instance
from hardpack.rationals import looks_like_number

Line: TypeAlias = tuple[int, list[str]]  # a line number and its words
# A file may hold many problems. A reader gives a builder for each, and only the chosen one is run.
InstanceBuilder: TypeAlias = Callable[[], Instance]

PROBLEM_HEADING = re.compile(r"^[ \t]*problem[ \t]+\S+[ \t]*$", re.IGNORECASE | re.MULTILINE)
_COMMENT = re.compile(r"(?://|[%#]).*")


class NumberLines:
    """The words of each line, without comments, lines of +, empty lines, a title or a footer.

    ``header``, the first line of numbers, is found without splitting the rest of a long file.
    """

    def __init__(self, source: Source) -> None:
        self.source = source
        text = source.text
        self.has_headings = "problem" in text.lower() and bool(PROBLEM_HEADING.search(text))
        self._uncommented = (
            _COMMENT.sub("", text) if any(m in text for m in ("//", "%", "#")) else text
        )

    @cached_property
    def header(self) -> Line:
        return next(dropwhile(_is_text, self._split()), (1, []))

    @cached_property
    def _all_lines(self) -> list[Line]:
        return list(self._split())

    @cached_property
    def lines(self) -> list[Line]:
        lines = self._all_lines
        return lines if self.has_headings else without_footer([*dropwhile(_is_text, lines)])

    def count(self, index: int, what: str, most: int) -> int:
        """A whole number in the header."""
        line, words = self.header
        return self.source.integer(words[index], line, what, 0, most)

    def body(self, expected: int, spare: int = 0) -> list[Line]:
        """The lines under the header: as many as ``expected``, or up to ``spare`` more."""
        body = self.lines[1:]
        if len(body) < expected:
            raise self.source.error(
                self.lines[-1][0],
                f"the header announces {expected:,} lines, but {len(body):,} follow; "
                "is the file truncated?",
            )
        if len(body) > expected + spare:
            cause = "there are more lines than the header announces"
            raise self.source.error(body[expected + spare][0], cause)
        return body

    def note_skipped_text(self) -> None:
        first, last = self._all_lines[0], self._all_lines[-1]
        for (line, words), side in ((first, "before"), (last, "after")):
            if not self.has_headings and _is_text((line, words)):
                text = quoted(" ".join(words))
                self.source.note(line, f"the text {side} the numbers was skipped: {text}")

    def _split(self) -> Iterator[Line]:
        for number, line in enumerate(self._uncommented.split("\n"), 1):
            if (words := line.split()) and line.strip("+ \t"):
                yield number, list(map(intern, words))  # equal words share their memory


def _is_text(line: Line) -> bool:
    return not looks_like_number(line[1][0])


def without_footer(lines: list[Line]) -> list[Line]:
    """The lines without any text at the end, such as the problem's name."""
    end = len(lines)
    while end and _is_text(lines[end - 1]):
        end -= 1
    return lines[:end]
