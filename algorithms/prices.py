"""Choosing members by prices on the dimensions: the rule that `priced` and `thinned` share."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import starmap

from hardpack import Item, View
from hardpack.declarations import GameSoFar, Inequality
from hardpack.model.quotients import ZERO_QUOTIENT, Quotient, exceeds, plus, times, total

PRECISION = 40  # a price increase is rounded up to this many significant bits


class Prices:
    """An item becomes a member if its gain is more than its weights cost at the current prices.

    Its gain is the value that it adds to all earlier members, even those no longer held. A member
    raises the price q of each dimension that it uses by growth * weight * q + markup * gain.
    """

    def __init__(self, view: View, growth: Fraction, markup: Fraction, bits: int) -> None:
        self.growth, self.markup = growth, markup
        self.price: dict[int, Quotient] = {}
        self.members: list[int] = []
        self._bits = bits
        self._basket = view.basket()

    def admit(self, item: Item) -> bool:
        """Whether the item becomes a member. If it does, the prices rise."""
        gain, cost = self._basket.gain(item).as_integer_ratio(), ZERO_QUOTIENT
        for dim, weight in item.vector.quotients():
            cost = plus(cost, times(weight, self.price.get(dim, ZERO_QUOTIENT)))
        if not exceeds(gain, cost):
            return False
        growth = self.growth.as_integer_ratio()  # (numerator, denominator), like every Quotient
        marked_up = times(self.markup.as_integer_ratio(), gain)
        for dim, weight in item.vector.quotients():
            old, increase = self.price.get(dim, ZERO_QUOTIENT), marked_up
            if growth[0]:  # with growth > 0, exact prices would gain digits with every member
                increase = _rounded_up(
                    plus(times(times(growth, weight), old), marked_up), self._bits
                )
            self.price[dim] = plus(old, increase)
        self._basket.add(item)
        self.members.append(item.id)
        return True

    def proof_steps(
        self, game: GameSoFar, staying: Iterable[int], g: Fraction
    ) -> Iterator[Inequality]:
        """Yield the proof's inequalities as (text, left, right). v(A) is the value of all members.

        ``staying`` are the members that have not had to leave. ``g`` is as in ``replacement_cost``.
        """
        members, total_price = self.members, total(starmap(Fraction, self.price.values()))
        prefix_values = [game.worth(members[:count]) for count in range(len(members) + 1)]
        gains = {
            i: prefix_values[index + 1] - prefix_values[index] for index, i in enumerate(members)
        }
        disposed_gain = total(gains[i] for i in gains.keys() - set(staying))
        rate = price_rate(game.k, self.growth, self.markup)
        yield (
            "gain disposed of <= v(A) / (s g)",
            disposed_gain,
            prefix_values[-1] / (self.markup * g),
        )
        yield "OPT <= v(A) + sum of prices", game.opt, prefix_values[-1] + total_price
        yield "sum of prices <= (c + s k) v(A)", total_price, rate * prefix_values[-1]


def price_rate(k: int, growth: Fraction, markup: Fraction) -> Fraction:
    """The most that a member adds to the sum of all prices, for each unit of its gain."""
    rounding = 1 + Fraction(2, 2**PRECISION) if growth else 1
    return rounding * (growth + markup * k)


def replacement_cost(growth: Fraction, heaviest: Fraction, room: Fraction) -> Fraction:
    """g: the least that items weighing more than ``room`` pay for one unit of a dimension's price.

    Each item multiplies that unit by 1 + growth * weight. They pay least if all are ``heaviest``.

    >>> replacement_cost(Fraction(1), heaviest=Fraction(1), room=Fraction(3))
    Fraction(7, 1)
    """
    if not growth:
        return room
    whole, rest = divmod(room, heaviest)
    return ((1 + growth * heaviest) ** whole * (1 + growth * rest) - 1) / growth


def _rounded_up(number: Quotient, bits: int) -> Quotient:
    """Round a positive (numerator, denominator) up to ``bits`` significant bits.

    >>> _rounded_up((1, 3), 3), _rounded_up((100, 1), 3)
    ((6, 16), (112, 1))
    """
    numerator, denominator = number
    exponent = numerator.bit_length() - denominator.bit_length()  # floor(log2), or one more
    if numerator << max(0, -exponent) < denominator << max(0, exponent):
        exponent -= 1
    # The result is an integer multiple of unit / scale. Either unit or scale is 1.
    unit, scale = 1 << max(0, exponent + 1 - bits), 1 << max(0, bits - 1 - exponent)
    return -(-numerator * scale // (denominator * unit)) * unit, scale
