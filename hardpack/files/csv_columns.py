"""A table's column, and the words by which its heading and the rows' labels are recognized."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import filterfalse

from hardpack.errors import InputError
from hardpack.files.tables import is_numeric
from hardpack.rationals import ZERO, to_fraction


def with_plurals(text: str) -> set[str]:
    return {form for w in text.split() for form in (w, re.sub("y$", "ie", w) + "s")}


VALUES = with_plurals("value val profit reward utility revenue benefit gain worth payoff prize")
VALUES |= {"wert", "gewinn", "nutzen", "valeur", "valor", "valore", "waarde"}
# These headings could also name dimensions, so the column's cells decide.
_MAYBE_VALUES = with_plurals("price score point priority importance bid income return earning v p")
CAPACITY = with_plurals("capacity kapazität capacité capacidad")
LIMITS = with_plurals("cap limit budget max maximum available availability supply bound rhs")
# Words that mark a row as the header.
KEYWORDS = frozenset(VALUES | {"name", "names", "item", "id", "weight"})
_SIMPLE_NUMBER = re.compile(r"[0-9]++[.,]?[0-9]*+")


def words_of(text: str) -> list[str]:
    """The words of a heading in lower case, without punctuation or a unit in brackets.

    >>> words_of("Profit (EUR):"), words_of("jobID"), words_of("# node_1"), words_of("#")
    (['profit'], ['job', 'id'], ['node', '1'], ['#'])
    """
    spaced = re.sub(r"\([^()]*\)|\[[^\[\]]*\]|(?<=[a-z])(?=[A-Z])", " ", text[:200])
    return re.findall(r"[^\W\d_]+|\d+", spaced.casefold()) or re.findall("#", text)[:1]


def amount(cell: str) -> Fraction:
    """The cell's number, or 0 if it has none. This is only for guessing what a column holds."""
    try:
        return to_fraction(cell.replace(",", "."))
    except InputError:
        return ZERO


def may_be_value(heading: str) -> bool:
    return not (VALUES | _MAYBE_VALUES).isdisjoint(words_of(heading))


@dataclass(eq=False)
class Column:
    """One column of a table, with the facts about its cells that its role is guessed from."""

    index: int
    heading: str  # empty for an unnamed index
    cells: list[str]  # one for each item
    capacity: str = ""  # its cell in the row of capacities

    @cached_property
    def words(self) -> list[str]:
        return words_of(self.heading)

    @cached_property
    def entries(self) -> list[str]:
        """The distinct cells that are not empty, in order."""
        return list(filter(None, dict.fromkeys(self.cells)))

    @cached_property
    def texts(self) -> list[str]:
        """The entries that are not numbers."""
        return [
            cell
            for cell in filterfalse(_SIMPLE_NUMBER.fullmatch, self.entries)
            if not is_numeric(cell)
        ]

    @property
    def has_capacity(self) -> bool:
        return is_numeric(self.capacity)

    @property
    def exceeds_one(self) -> bool:
        """Whether, as a dimension with no capacity, it would make an item too heavy."""
        return any(amount(cell) > 1 for cell in self.entries)

    @property
    def is_whole(self) -> bool:
        return all(cell.removesuffix(".0").isdecimal() for cell in self.entries)

    @property
    def counts_rows(self) -> bool:
        """Whether the cells are consecutive whole numbers, in any order."""
        cells = [cell for cell in (*self.cells, self.capacity) if cell]
        numbers = {amount(cell) for cell in cells} if self.is_whole else set()
        return len(numbers) == len(cells) > 1 and max(numbers) - min(numbers) == len(cells) - 1

    def is_called(self, keywords: set[str]) -> bool:
        return len(self.words) == 1 and self.words[0] in keywords

    def mentions(self, keywords: set[str]) -> bool:
        return not keywords.isdisjoint(self.words)
