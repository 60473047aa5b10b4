"""Monotone submodular objectives. An objective is a function from items to a number."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from hardpack.errors import InputError, quoted
from hardpack.model.items import Item, element_name
from hardpack.model.quotients import ZERO_QUOTIENT, Quotient, fraction_of, minus, plus, total
from hardpack.rationals import ONE, ZERO, Number, to_fraction


class Tally(ABC):
    """The value of a set that changes by one item at a time."""

    value: Fraction = ZERO

    @abstractmethod
    def gain(self, item: Item) -> Fraction:
        """What adding the item, which is not in the set, would gain."""

    @abstractmethod
    def add(self, item: Item) -> None: ...

    @abstractmethod
    def remove(self, item: Item) -> None: ...


class Objective(ABC):
    """The base of the objectives that the referee uses."""

    @abstractmethod
    def tally(self) -> Tally:
        """A running value that starts from the empty set."""

    def alone(self, item: Item) -> Fraction:
        """The value of the set that has only this item."""
        return self([item])

    def __call__(self, items: Iterable[Item]) -> Fraction:
        tally = self.tally()
        for item in items:
            tally.add(item)
        return tally.value


@dataclass(frozen=True)
class Linear(Objective):
    """The sum of the items' values."""

    def tally(self) -> Tally:
        return _Sum(self)

    def alone(self, item: Item) -> Fraction:
        return item.value

    def __call__(self, items: Iterable[Item]) -> Fraction:
        if type(self) is not Linear:  # a subclass may have a tally of its own
            return super().__call__(items)
        return total([item.value for item in items])


@dataclass(frozen=True)
class Cardinality(Linear):
    """The number of items, whatever their values."""

    def alone(self, item: Item) -> Fraction:
        return ONE


@dataclass(frozen=True, init=False)
class Budget(Objective):
    """The sum of the items' values, up to ``cap``.

    >>> Budget(5)([Item({}, 3), Item({}, 4)])
    Fraction(5, 1)
    """

    cap: Fraction

    def __init__(self, cap: Number) -> None:
        object.__setattr__(self, "cap", to_fraction(cap, "the budget's cap"))

    def tally(self) -> Tally:
        return _CappedSum(self.cap)


@dataclass(frozen=True, init=False)
class Coverage(Objective):
    """The total weight of the elements that the items cover. An element weighs 1 by default.

    >>> Coverage({"x": 5})([Item({}, covers=["x", "y"]), Item({}, covers=["x"])])
    Fraction(6, 1)
    """

    weights: Mapping[str, Fraction]

    def __init__(self, weights: Mapping[str, Number] | None = None) -> None:
        given = {} if weights is None else weights
        if not hasattr(given, "items"):
            raise InputError(f"Coverage takes a dict from element to weight, not {quoted(given)}")
        exact = {element_name(e): to_fraction(w, "an element's weight") for e, w in given.items()}
        object.__setattr__(self, "weights", exact)

    def worth(self, elements: Iterable[str]) -> Fraction:
        return total([self.weights.get(element, ONE) for element in elements])

    def tally(self) -> Tally:
        return _CoveredWeight(self)

    def __call__(self, items: Iterable[Item]) -> Fraction:
        if type(self) is not Coverage:
            return super().__call__(items)
        return self.worth(set[str]().union(*[item.covers for item in items]))


class _Sum(Tally):
    def __init__(self, objective: Linear) -> None:
        self._alone = objective.alone
        self._sum: Quotient = ZERO_QUOTIENT

    @property
    def value(self) -> Fraction:  # type: ignore[override]
        return fraction_of(*self._sum)

    def gain(self, item: Item) -> Fraction:
        return self._alone(item)

    def add(self, item: Item) -> None:
        self._sum = plus(self._sum, self._alone(item).as_integer_ratio())

    def remove(self, item: Item) -> None:
        self._sum = minus(self._sum, self._alone(item).as_integer_ratio())


class _CappedSum(Tally):
    def __init__(self, cap: Fraction) -> None:
        self._cap = cap
        self._total = ZERO

    def gain(self, item: Item) -> Fraction:
        return min(item.value, self._cap - self.value)

    def add(self, item: Item) -> None:
        self._total += item.value
        self.value = min(self._total, self._cap)

    def remove(self, item: Item) -> None:
        self._total -= item.value
        self.value = min(self._total, self._cap)


class _CoveredWeight(Tally):
    def __init__(self, objective: Coverage) -> None:
        self._objective = objective
        self._cover_counts: Counter[str] = Counter()

    def gain(self, item: Item) -> Fraction:
        return self._objective.worth(e for e in item.covers if not self._cover_counts[e])

    def add(self, item: Item) -> None:
        self.value += self.gain(item)
        self._cover_counts.update(item.covers)

    def remove(self, item: Item) -> None:
        self._cover_counts.subtract(item.covers)
        self.value -= self.gain(item)
