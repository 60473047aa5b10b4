"""Families of instances: what the adversary may offer."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, TypeAlias

from hardpack import DEFAULT_SLACK, InputError, Item
from hardpack.checker import counted
from hardpack.display import shortened
from hardpack.errors import quoted
from hardpack.rationals import Number, looks_like_number, number_text, to_fraction, to_integer

Numbers: TypeAlias = Iterable[Number] | Number
Values: TypeAlias = Literal["unit", "weight", "any"] | tuple[Fraction, ...]

_VALUE_RULES: dict[str, Values] = {"unit": "unit", "weight": "weight", "any": "any"}
_RULE_TEXTS = {"unit": "unit values", "weight": "value = weight", "any": "any values"}
_FINEST_GRID = 10**9


@dataclass(frozen=True, init=False)
class Family:
    """All sequences of at most ``items`` items, each with at most ``k`` non-zero weights.

    No weight is above ``1 - slack``. ``weights`` allows only those listed, and ``grid`` only
    multiples of ``1 / grid``. ``values`` is ``unit`` (all 1), ``weight`` (the sum of an item's
    weights), ``any``, or a list. By default ``items`` is 8 or 2k, whichever is more, and the number
    of dimensions is unlimited.

    >>> print(Family(k=2, items=5, weights=["1/3", "3/4"]))
    up to 5 items, k = 2, slack = 1/4, weights 1/3, 3/4, unit values
    """

    k: int
    items: int
    dims: int | None
    slack: Fraction
    weights: tuple[Fraction, ...] | None
    grid: int | None
    values: Values

    def __init__(
        self,
        k: int = 2,
        items: int | None = None,
        *,
        dims: int | None = None,
        slack: Number = DEFAULT_SLACK,
        weights: Numbers | None = None,
        grid: int | None = None,
        values: Numbers = "unit",
    ) -> None:
        k = to_integer(k, "k", 1)
        vars(self).update(
            k=k,
            items=max(8, 2 * k) if items is None else to_integer(items, "the number of items", 1),
            dims=None if dims is None else to_integer(dims, "the number of dimensions", 1),
            slack=to_fraction(slack, "the slack"),
            weights=None if weights is None else _number_list(weights, "weight"),
            grid=None if grid is None else to_integer(grid, "the grid", 1, _FINEST_GRID),
            values=_value_rule(values),
        )
        if self.slack >= 1:
            raise InputError(f"a slack of {number_text(self.slack)} leaves no weight to offer")
        if self.weights and self.grid:
            raise InputError("give either --weights or --grid, not both")
        needed = self.weights[-1] if self.weights else Fraction(1, self.grid) if self.grid else 0
        if needed > 1:
            raise InputError(f"a weight of {number_text(needed)} is above the capacity of 1")
        if needed > 1 - self.slack:
            raise InputError(
                f"a slack of {number_text(self.slack)} allows no weight of {number_text(needed)}; "
                f"use --slack {1 - needed}"
            )

    def __str__(self) -> str:
        weights = f"weights {_text(self.weights)}" if self.weights else "any weights"
        parts = [
            f"up to {counted(self.items, 'item')}",
            f"k = {self.k}",
            counted(self.dims, "dimension") if self.dims else "",
            f"slack = {number_text(self.slack)}",
            f"weights in steps of 1/{self.grid}" if self.grid else weights,
            _RULE_TEXTS[self.values]
            if isinstance(self.values, str)
            else f"values {_text(self.values)}",
        ]
        return ", ".join(filter(None, parts))


def why_not_in(family: Family, sequence: Sequence[Item]) -> str | None:
    """Why the sequence is not in the family; None if it is."""
    if len(sequence) > family.items:
        return f"it has a sequence of {len(sequence):,} items, and --items is {family.items:,}"
    used = {dim for item in sequence for dim in item.vector.indices}
    if family.dims and len(used) > family.dims:
        return f"it uses {len(used):,} dimensions, and --dims is {family.dims:,}"
    for index, item in enumerate(sequence):
        if item.vector.sparsity > family.k:
            return f"item {index} has {item.vector.sparsity:,} weights, and -k is {family.k}"
        for weight in item.vector.weights:
            if option := _forbidding_flag(family, weight):
                return f"item {index} has the weight {number_text(weight)}, which {option} forbids"
        if not _allows_value(family.values, item):
            return f"item {index} has the value {number_text(item.value)}, which --values forbids"
    return None


def family_around(sequences: Sequence[Sequence[Item]], **given: Any) -> Family:
    """The family with the given options. The other options are widened to admit the sequences."""
    items = [item for sequence in sequences for item in sequence]
    heaviest = max((item.vector.heaviest for item in items), default=0)
    widened = {
        "k": max((item.vector.sparsity for item in items), default=0) or Family().k,
        "slack": min(DEFAULT_SLACK, max(1 - heaviest, 0)),
        "values": next(r for r in _VALUE_RULES.values() if all(_allows_value(r, i) for i in items)),
        **given,
    }
    longest = max([Family(**widened).items, *map(len, sequences)])
    return Family(**{"items": longest, **widened})


def _forbidding_flag(family: Family, weight: Fraction) -> str | None:
    """The command-line flag that forbids the weight, or None if it is allowed."""
    if weight > 1 - family.slack:
        return "--slack"
    if family.weights and weight not in family.weights:
        return "--weights"
    return "--grid" if family.grid and family.grid % weight.denominator else None


def _allows_value(values: Values, item: Item) -> bool:
    if values == "weight":
        return item.value == sum(weight for _, weight in item.vector.entries())
    return values == "any" or item.value in ((1,) if values == "unit" else values)


def _value_rule(given: Numbers) -> Values:
    if isinstance(given, str):
        if (word := given.strip().lower()) in _VALUE_RULES:
            return _VALUE_RULES[word]
        if "," not in word and not looks_like_number(word):
            raise InputError(f"values are unit, weight, any, or a list, not {quoted(given)}")
    return _number_list(given, "value")


def _number_list(given: Numbers, what: str) -> tuple[Fraction, ...]:
    """Distinct positive numbers in increasing order, from a list, a comma list or one number."""
    if isinstance(given, str):
        given = [part for part in given.split(",") if part.strip()]
    parts = given if isinstance(given, Iterable) else [given]
    numbers = {to_fraction(part, f"a {what}") for part in parts} - {0}
    if not numbers:
        raise InputError(f"the list of {what}s has none above 0, so the family is empty")
    return tuple(sorted(numbers))


def _text(numbers: Sequence[Fraction]) -> str:
    return shortened(list(map(number_text, numbers)), 12)
