"""Choosing members by prices on the dimensions: the rule that `priced` and `thinned` share."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from hardpack import Item, View
from hardpack.declarations import GameSoFar, Inequality

PRECISION = 40  # the significant bits of a rounded increase


class Prices:
    """An item becomes a member if its gain is more than its weights cost at the current prices.

    The gain is over all earlier members, whether or not they are still held. A member raises the
    price q of each dimension that it uses by growth * weight * q + markup * gain.
    """

    def __init__(self, view: View, growth: Fraction, markup: Fraction, bits: int) -> None:
        self.growth, self.markup = growth, markup
        self.price: dict[int, Fraction] = {}
        self.members: list[int] = []
        self._bits = bits
        self._basket = view.basket()

    def admit(self, item: Item) -> bool:
        """Whether the item becomes a member. If it does, the prices rise."""
        gain, price = self._basket.gain(item), self.price
        if gain <= sum(weight * price.get(dim, 0) for dim, weight in item.vector.entries()):
            return False
        for dim, weight in item.vector.entries():
            old = price.get(dim, Fraction(0))
            increase = self.growth * weight * old + self.markup * gain
            # With growth, exact prices would get longer with every member.
            price[dim] = old + (_rounded_up(increase, self._bits) if self.growth else increase)
        self._basket.add(item)
        self.members.append(item.id)
        return True

    def proof_steps(
        self, game: GameSoFar, staying: Iterable[int], g: Fraction
    ) -> Iterator[Inequality]:
        """Both halves of the proof, with v(A) the value of all members.

        ``staying`` are the members that have not had to leave. ``g`` is as in ``replacement_cost``.
        """
        members, total_price = self.members, sum(self.price.values(), Fraction(0))
        worths = [game.worth(members[:count]) for count in range(len(members) + 1)]
        gains = {i: after - before for i, before, after in zip(members, worths, worths[1:])}  # noqa: B905
        gone = sum((gains[i] for i in gains.keys() - set(staying)), Fraction(0))
        rate = price_rate(game.k, self.growth, self.markup)
        yield "gain disposed of <= v(A) / (s g)", gone, worths[-1] / (self.markup * g)
        yield "OPT <= v(A) + sum of prices", game.opt, worths[-1] + total_price
        yield "sum of prices <= (c + s k) v(A)", total_price, rate * worths[-1]


def price_rate(k: int, growth: Fraction, markup: Fraction) -> Fraction:
    """The most that a member adds to the sum of all prices, for each unit of its gain."""
    rounding = 1 + Fraction(2, 2**PRECISION) if growth else 1
    return rounding * (growth + markup * k)


def replacement_cost(growth: Fraction, heaviest: Fraction, room: Fraction) -> Fraction:
    """g: the least that items weighing more than ``room`` pay for one unit of a dimension's price.

    That unit grows with each of them, and grows least if each is as heavy as it may be.

    >>> replacement_cost(Fraction(1), heaviest=Fraction(1), room=Fraction(3))
    Fraction(7, 1)
    """
    if not growth:
        return room
    whole, rest = divmod(room, heaviest)
    return ((1 + growth * heaviest) ** whole * (1 + growth * rest) - 1) / growth


def _rounded_up(number: Fraction, bits: int) -> Fraction:
    """The least number with so many significant bits that is at least this positive one."""
    exponent = number.numerator.bit_length() - number.denominator.bit_length()
    if number < Fraction(2) ** exponent:
        exponent -= 1
    unit = Fraction(2) ** (exponent + 1 - bits)
    return -(-number // unit) * unit
