"""Rationals as pairs of integers. Not reducing them at each step is much quicker than Fraction."""

import functools
import math
from collections.abc import Iterable
from fractions import Fraction
from typing import TypeAlias

Quotient: TypeAlias = tuple[int, int]  # a numerator and a positive denominator
ZERO_QUOTIENT = (0, 1)

# The same few sums come up in game after game.
fraction_of = functools.lru_cache(maxsize=1024, typed=True)(Fraction)


def plus(first: Quotient, second: Quotient) -> Quotient:
    (numerator, denominator), (added, added_denominator) = first, second
    if denominator % added_denominator == 0:
        return numerator + added * (denominator // added_denominator), denominator
    # Reduce now, or the denominator would keep the factors of terms that were subtracted since.
    divisor = math.gcd(numerator, denominator)
    numerator, denominator = numerator // divisor, denominator // divisor
    common = math.lcm(denominator, added_denominator)
    return numerator * (common // denominator) + added * (common // added_denominator), common


def minus(first: Quotient, second: Quotient) -> Quotient:
    if first[1] == second[1]:
        return first[0] - second[0], first[1]
    return plus(first, (-second[0], second[1]))


def times(first: Quotient, second: Quotient) -> Quotient:
    return first[0] * second[0], first[1] * second[1]


def exceeds(first: Quotient, second: Quotient) -> bool:
    return first[0] * second[1] > second[0] * first[1]


def total(numbers: Iterable[Fraction]) -> Fraction:
    """The exact sum.

    >>> total([Fraction(1, 2), Fraction(1, 3), Fraction(1, 6)])
    Fraction(1, 1)
    """
    quotients = map(Fraction.as_integer_ratio, numbers)
    return fraction_of(*functools.reduce(plus, quotients, ZERO_QUOTIENT))
