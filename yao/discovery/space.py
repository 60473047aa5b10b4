"""A family of instances encoded in integers, for fast searching.

Weights and values are multiples of a unit that is fixed before any item is known. All the weights
of an item are bit fields of one integer, its *load*, so one addition adds the item to a packing.
"""

import functools
import math
from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from hardpack import InputError, Item
from hardpack.errors import LimitError, check_limit, quoted
from hardpack.model.bit_fields import Packer
from hardpack.model.vectors import Vector
from yao.discovery.families import Family, why_not_in

MAX_ITEMS, MAX_DIMS = 64, 256  # a search stays within these, unless its start is larger
_MAX_START_ITEMS, _MAX_START_DIMS = 200, 1000
_MAX_SCALE = 10**60
_SMALL_DENOMINATORS = math.lcm(*range(1, 11))  # part of a scale, so that 1/3 or 1/7 is exact
_WEIGHT_STEP, _VALUE_STEP = Fraction(1, 10**5), Fraction(1, 10**8)
_MIN_VALUE, _MAX_VALUE = Fraction(1, 1000), Fraction(10**6)


class EncodedItem(NamedTuple):
    """An item in integers. ``load`` has all its weights, as bit fields of the space's Packer."""

    load: int
    value: int


Items: TypeAlias = tuple[EncodedItem, ...]


@dataclass(frozen=True)
class AllowedNumbers:
    """The allowed weights, or values. The integer n stands for ``n / scale``.

    If ``choices`` is not empty, it lists them. Otherwise all from ``low`` to ``high`` are allowed,
    but a search generates only multiples of ``step``.
    """

    scale: int
    low: int
    high: int
    step: int = 1
    choices: Sequence[int] = ()

    def only(self, numbers: Iterable[int]) -> "AllowedNumbers":
        choices = tuple(sorted(set(numbers)))
        return replace(self, low=choices[0], high=choices[-1], choices=choices)

    def at_most(self, number: int) -> int:
        """The largest allowed number up to this one; the lowest if there is none."""
        if self.choices:
            return self.choices[max(0, bisect_right(self.choices, number) - 1)]
        return max(self.low, min(number, self.high))

    def above(self, number: int) -> int:
        """The next allowed number after this one; the highest if there is none."""
        if self.choices and number < self.high:
            return self.choices[bisect_right(self.choices, number)]
        return self.at_most(number + self.step)

    def nearest(self, number: float) -> int:
        lower = self.at_most(round(number / self.step) * self.step)
        if not self.choices:
            return lower
        return min(lower, self.above(lower), key=lambda choice: abs(choice - number))

    def allows(self, number: int) -> bool:
        return self.at_most(number) == number


@dataclass(frozen=True)
class SearchSpace:
    """The part of a family that a search looks at."""

    k: int
    max_items: int
    dims: int
    weights: AllowedNumbers
    values: AllowedNumbers | None  # None if each item's value is the sum of its weights
    packer: Packer
    # Whether there are enough dimensions to give every item exactly k weights. An item with fewer
    # is then no harder than one with the rest on dimensions of its own, and can be skipped.
    can_pad_items: bool
    is_whole_family: bool

    @property
    def weights_vary(self) -> bool:
        return self.weights.low < self.weights.high

    @property
    def values_vary(self) -> bool:
        """Whether an item's value can be changed while its weights stay."""
        return self.values is not None and self.values.low < self.values.high

    @property
    def value_scale(self) -> int:
        return (self.values or self.weights).scale

    @functools.cached_property
    def max_value(self) -> int:
        return self.values.high if self.values else self.k * self.weights.high

    def max_opt(self, opt: int, more_items: int) -> int:
        """An upper bound on OPT after ``more_items`` further items, if it is ``opt`` now."""
        most = opt + more_items * self.max_value
        return most if self.values else min(most, self.dims * self.weights.scale)

    def one_item(self) -> Items:
        """The sequence that a search starts from if it is given none."""
        return (self.item({0: self.weights.high}, self.max_value),)

    def item(self, weights: Mapping[int, int], value: int) -> EncodedItem:
        """The item with these weights. ``value`` is ignored if value = weight."""
        load = self.packer.pack_units(weights)
        return EncodedItem(load, value if self.values else sum(weights.values()))

    def weights_of(self, item: EncodedItem) -> Mapping[int, int]:
        return _unpacked(self.packer, item.load)[0]

    def mask_of(self, item: EncodedItem) -> int:
        """The bits of a load that belong to the item's dimensions."""
        return _unpacked(self.packer, item.load)[1]

    def distinct_dims(self, items: Iterable[EncodedItem]) -> list[int]:
        return sorted({dim for item in items for dim in self.weights_of(item)})

    def distinct_weights(self, items: Iterable[EncodedItem]) -> list[int]:
        return sorted({weight for item in items for weight in self.weights_of(item).values()})

    def real_items(self, items: Iterable[EncodedItem]) -> list[Item]:
        """Decode the items into ordinary ``Item`` objects, with fractions."""
        units = self.packer, self.weights.scale, self.value_scale
        return [_real_item(item, index, *units) for index, item in enumerate(items)]


@functools.lru_cache(maxsize=1 << 13)
def _unpacked(packer: Packer, load: int) -> tuple[Mapping[int, int], int]:
    weights = packer.unpack(load)
    return weights, packer.mask(weights)


@functools.lru_cache(maxsize=1 << 11)
def _real_item(item: EncodedItem, index: int, packer: Packer, scale: int, value_scale: int) -> Item:
    weights = {dim: Fraction(weight, scale) for dim, weight in packer.unpack(item.load).items()}
    return Item(weights, Fraction(item.value, value_scale), id=index)


def search_space(
    family: Family, start: Sequence[Sequence[Item]] = ()
) -> tuple[SearchSpace, list[Items]]:
    """The family's space, made large enough for ``start``; and ``start`` encoded in it."""
    if not isinstance(family, Family):
        raise InputError(f"{quoted(family)} is not a Family; yao.Family(k=2, items=5) makes one")
    for sequence in start:
        check_limit(len(sequence), _MAX_START_ITEMS, "items in a sequence to start from")
        if reason := why_not_in(family, sequence):
            raise InputError(f"the start is not in the family: {reason}")
    start_items = [item for sequence in start for item in sequence]
    used = sorted({dim for item in start_items for dim in item.vector.indices})
    check_limit(len(used), min(_MAX_START_DIMS, family.dims or 10**9), "dimensions to start from")

    max_items = min(family.items, max([MAX_ITEMS, *map(len, start)]))
    useful_dims = min(family.k * family.items, family.dims or family.k * family.items)
    dims = max(len(used), min(useful_dims, family.k * max_items, MAX_DIMS))
    weights, values = _allowed_weights(family, start_items), _allowed_values(family, start_items)
    is_finite = bool(weights.choices and (values is None or values.choices))
    space = SearchSpace(
        k=min(family.k, dims),
        max_items=max_items,
        dims=dims,
        weights=weights,
        values=values,
        packer=Packer([Vector.uniform(range(dims), Fraction(1, weights.scale))]),
        can_pad_items=values is not None and dims >= family.k * max_items,
        is_whole_family=is_finite and max_items == family.items and dims >= useful_dims,
    )
    # The start's dimensions keep their numbers if those all lie within the space.
    new_dim = {dim: dim if used[-1] < dims else index for index, dim in enumerate(used)}

    def encode(item: Item) -> EncodedItem:
        units = {new_dim[dim]: int(w * weights.scale) for dim, w in item.vector.entries()}
        return space.item(units, int(item.value * space.value_scale))

    # An item without weight or without value makes nothing harder.
    encoded = [tuple(i for i in map(encode, sequence) if i.load and i.value) for sequence in start]
    return space, [items for items in encoded if items]


def _allowed_weights(family: Family, start_items: Sequence[Item]) -> AllowedNumbers:
    if family.weights:
        return _listed(family.weights)
    if family.grid:
        most = int((1 - family.slack) * family.grid)
        return AllowedNumbers(scale=family.grid, low=1, high=most, choices=range(1, most + 1))
    seen = (weight for item in start_items for weight in item.vector.weights)
    return _between(_WEIGHT_STEP, 1 - family.slack, _WEIGHT_STEP, seen)


def _allowed_values(family: Family, start_items: Sequence[Item]) -> AllowedNumbers | None:
    if family.values == "any":
        seen = [item.value for item in start_items]
        return _between(_MIN_VALUE, max([_MAX_VALUE, *seen]), _VALUE_STEP, seen)
    if isinstance(family.values, tuple):
        return _listed(family.values)
    return _listed([Fraction(1)]) if family.values == "unit" else None


def _listed(numbers: Sequence[Fraction]) -> AllowedNumbers:
    scale = _common_denominator(numbers)
    return AllowedNumbers(scale, low=0, high=0).only(int(number * scale) for number in numbers)


def _between(
    low: Fraction, high: Fraction, step: Fraction, exact: Iterable[Fraction]
) -> AllowedNumbers:
    """The range from ``low`` to ``high``, on a scale that can also represent all of ``exact``."""
    scale = _common_denominator([step / _SMALL_DENOMINATORS, high, *exact])
    return AllowedNumbers(scale, int(min(low, high) * scale), int(high * scale), int(step * scale))


def _common_denominator(numbers: Iterable[Fraction]) -> int:
    scale = 1
    for number in numbers:
        scale = math.lcm(scale, number.denominator)
        if scale > _MAX_SCALE or number > _MAX_SCALE:
            raise LimitError("a search takes no number, and no common denominator, above 1e60")
    return scale
