"""A family in whole numbers, which is how the searches see it.

An item's weights are packed into one integer, on a scale that is fixed before any item is known.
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
from yao.discovery.families import Family, misfit

MOST_ITEMS, MOST_DIMS = 64, 256
MAX_START_ITEMS = 200
_MAX_START_DIMS = 1000
_MAX_SCALE = 10**60
_SIMPLE = 2520  # every fraction with a denominator up to 10 is a multiple of 1/2520
_WEIGHT_TICK, _VALUE_TICK = Fraction(1, 10**5), Fraction(1, 10**8)
_LEAST_VALUE, _MOST_VALUE = Fraction(1, 1000), Fraction(10**6)


class Offer(NamedTuple):
    """An item: its packed weights, and its value."""

    load: int
    value: int


Run: TypeAlias = tuple[Offer, ...]  # a sequence


@dataclass(frozen=True)
class Numbers:
    """The weights, or the values, on offer: multiples of ``1 / scale`` from ``low`` to ``high``.

    Without ``choices`` any of those will do, and new ones are multiples of ``tick``.
    """

    scale: int
    low: int
    high: int
    tick: int = 1
    choices: Sequence[int] = ()

    @classmethod
    def listed(cls, numbers: Sequence[Fraction]) -> "Numbers":
        scale = _common_scale(numbers)
        return cls(scale, 0, 0).only(int(number * scale) for number in numbers)

    @classmethod
    def free(
        cls, low: Fraction, high: Fraction, tick: Fraction, known: Iterable[Fraction]
    ) -> "Numbers":
        scale = _common_scale([tick / _SIMPLE, high, *known])
        return cls(scale, int(min(low, high) * scale), int(high * scale), int(tick * scale))

    def only(self, numbers: Iterable[int]) -> "Numbers":
        choices = tuple(sorted(set(numbers)))
        return replace(self, low=choices[0], high=choices[-1], choices=choices)

    @property
    def is_fixed(self) -> bool:
        return self.low == self.high

    def below(self, number: int) -> int:
        """The largest one that is at most ``number``, or else the least."""
        if self.choices:
            return self.choices[max(0, bisect_right(self.choices, number) - 1)]
        return max(self.low, min(number, self.high))

    def above(self, number: int) -> int:
        """The next one after ``number``, or else the largest."""
        if self.choices and number < self.high:
            return self.choices[bisect_right(self.choices, number)]
        return self.below(number + self.tick)

    def near(self, number: float) -> int:
        under = self.below(round(number / self.tick) * self.tick)
        if not self.choices:
            return under
        return min(under, self.above(under), key=lambda choice: abs(choice - number))


def _common_scale(numbers: Iterable[Fraction]) -> int:
    scale = 1
    for number in numbers:
        scale = math.lcm(scale, number.denominator)
        if scale > _MAX_SCALE or number > _MAX_SCALE:
            raise LimitError("a search takes no number, and no common denominator, above 1e60")
    return scale


@dataclass(frozen=True)
class Space:
    """The part of a family that a search looks at. It is all of it if ``is_whole``.

    ``values`` is None where an item is worth its weights. With ``is_padded``, an item with
    fewer than k weights is no harder than one that has the rest on dimensions of its own.
    """

    k: int
    length: int
    dims: int
    slack: Fraction
    weights: Numbers
    values: Numbers | None
    is_padded: bool
    is_whole: bool
    promised_k: int  # the family's k, which is more than ``k`` if there are fewer dimensions

    @functools.cached_property
    def bits(self) -> int:
        return self.weights.scale.bit_length() + 1

    @functools.cached_property
    def packer(self) -> Packer:
        """Its fields have ``bits`` bits each, in the order of the dimensions."""
        return Packer([Vector.uniform(range(self.dims), Fraction(1, self.weights.scale))])

    @functools.cached_property
    def best_value(self) -> int:
        return self.values.high if self.values else self.k * self.weights.high

    def reach(self, opt: int, more: int) -> int:
        """The most that OPT can become with ``more`` items."""
        most = opt + more * self.best_value
        return most if self.values else min(most, self.dims * self.weights.scale)

    @property
    def lone_item(self) -> Run:
        return (self.offer({0: self.weights.high}, self.best_value),)

    def narrowed(self, weights: Iterable[int], values: Iterable[int]) -> "Space":
        fewer = self.values and self.values.only(values)
        return replace(self, weights=self.weights.only(weights), values=fewer, is_whole=False)

    def offer(self, weights: Mapping[int, int], value: int) -> Offer:
        load = sum(weight << self.bits * dim for dim, weight in weights.items())
        return Offer(load, value if self.values else sum(weights.values()))

    def weights_of(self, offer: Offer) -> Mapping[int, int]:
        return _unpacked(offer.load, self.bits)

    def fields(self, offer: Offer) -> int:
        """All the bits of the offer's dimensions."""
        return sum((1 << self.bits) - 1 << self.bits * dim for dim in self.weights_of(offer))

    def items(self, run: Iterable[Offer]) -> list[Item]:
        scales = self.weights.scale, (self.values or self.weights).scale
        return [_item(offer, place, *scales) for place, offer in enumerate(run)]

    def renamed(self, run: Run) -> Run:
        """With its dimensions numbered in the order in which they appear."""
        names: dict[int, int] = {}
        return tuple(
            self.offer(
                {names.setdefault(dim, len(names)): w for dim, w in self.weights_of(offer).items()},
                offer.value,
            )
            for offer in run
        )


@functools.lru_cache(maxsize=1 << 13)
def _unpacked(load: int, bits: int) -> Mapping[int, int]:
    entries = []
    while load:
        dim = (load.bit_length() - 1) // bits
        weight, load = divmod(load, 1 << bits * dim)
        entries.append((dim, weight))
    return dict(reversed(entries))


@functools.lru_cache(maxsize=1 << 11)
def _item(offer: Offer, place: int, scale: int, value_scale: int) -> Item:
    weights = _unpacked(offer.load, scale.bit_length() + 1)
    shares = {dim: Fraction(weight, scale) for dim, weight in weights.items()}
    return Item(shares, Fraction(offer.value, value_scale), id=place)


def lay_out(family: Family, start: Sequence[Sequence[Item]] = ()) -> tuple[Space, list[Run]]:
    """The family as far as a search looks, with room for the start; and the start within it."""
    if not isinstance(family, Family):
        raise InputError(f"{quoted(family)} is no Family; yao.Family(k=2, items=5) makes one")
    for sequence in start:
        check_limit(len(sequence), MAX_START_ITEMS, "items in a sequence to go on from")
        if reason := misfit(family, sequence):
            raise InputError(f"the start is not in the family: {reason}")
    items = [item for sequence in start for item in sequence]
    used = sorted({dim for item in items for dim in item.vector.indices})
    check_limit(len(used), min(_MAX_START_DIMS, family.dims or 10**9), "dimensions to go on from")

    length = min(family.items, max([MOST_ITEMS, *map(len, start)]))
    enough = family.k * family.items
    wanted = min(enough, family.dims or enough)
    dims = max(len(used), min(wanted, family.k * length, MOST_DIMS))
    weights, values = _weights(family, items), _values(family, items)
    is_finite = bool(weights.choices and (values is None or values.choices))
    space = Space(
        k=min(family.k, dims),
        length=length,
        dims=dims,
        slack=family.slack,
        weights=weights,
        values=values,
        is_padded=values is not None and dims >= family.k * length,
        is_whole=is_finite and length == family.items and dims >= wanted,
        promised_k=family.k,
    )
    names = {dim: dim if used[-1] < dims else place for place, dim in enumerate(used)}

    def offer(item: Item) -> Offer:
        amounts = {names[dim]: int(w * weights.scale) for dim, w in item.vector.entries()}
        return space.offer(amounts, int(item.value * (values or weights).scale))

    # A weightless or worthless item makes nothing harder.
    runs = [tuple(o for o in map(offer, sequence) if o.load and o.value) for sequence in start]
    return space, [run for run in runs if run]


def _weights(family: Family, known: Sequence[Item]) -> Numbers:
    if family.weights:
        return Numbers.listed(family.weights)
    if family.grid:
        most = int((1 - family.slack) * family.grid)
        return Numbers(family.grid, 1, most, choices=range(1, most + 1))
    seen = (weight for item in known for weight in item.vector.weights)
    return Numbers.free(_WEIGHT_TICK, 1 - family.slack, _WEIGHT_TICK, seen)


def _values(family: Family, known: Sequence[Item]) -> Numbers | None:
    if family.values == "any":
        seen = [item.value for item in known]
        return Numbers.free(_LEAST_VALUE, max([_MOST_VALUE, *seen]), _VALUE_TICK, seen)
    if isinstance(family.values, tuple):
        return Numbers.listed(family.values)
    return Numbers.listed([Fraction(1)]) if family.values == "unit" else None
