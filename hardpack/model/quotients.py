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
    (numerator, denominator), (added, parts) = first, second
    if denominator % parts == 0:
        return numerator + added * (denominator // parts), denominator
    shared = math.gcd(numerator, denominator)  # or factors of departed terms would pile up
    numerator, denominator = numerator // shared, denominator // shared
    common = math.lcm(denominator, parts)
    return numerator * (common // denominator) + added * (common // parts), common


def minus(first: Quotient, second: Quotient) -> Quotient:
    if first[1] == second[1]:
        return first[0] - second[0], first[1]
    return plus(first, (-second[0], second[1]))


def total(numbers: Iterable[Fraction]) -> Fraction:
    """The exact sum.

    >>> total([Fraction(1, 2), Fraction(1, 3), Fraction(1, 6)])
    Fraction(1, 1)
    """
    numerator, denominator = ZERO_QUOTIENT
    for number in numbers:
        added, parts = number.as_integer_ratio()
        if parts == denominator:
            numerator += added
        else:
            numerator, denominator = plus((numerator, denominator), (added, parts))
    return fraction_of(numerator, denominator)
