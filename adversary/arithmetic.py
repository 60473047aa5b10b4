"""Arithmetic that several constructions need."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction

# A factor that makes a float result a safe upper bound: far more than its rounding error.
FLOAT_MARGIN = 1 + Fraction(1, 10**12)
# The size limit of a game whose items have unequal weights, which are about 100 times slower.
MAX_RATIONAL_NONZEROS = 5_000_000
_EXACT_TERMS = 500  # a longer harmonic sum is bounded in floats
_MAX_OUTCOMES = 10**18


def light_count(slack: Fraction) -> int:
    """The largest m for which a weight of 1/m does not fit beside one of 1 - slack."""
    return math.ceil(1 / slack) - 1


def largest(least: int, most: int, is_allowed: Callable[[int], bool]) -> int:
    """Binary search for the last allowed number from ``least`` to ``most``, or else ``least``."""
    while least < most:
        middle = (least + most + 1) // 2
        least, most = (middle, most) if is_allowed(middle) else (least, middle - 1)
    return least


def harmonic_upper(first: int, last: int) -> tuple[Fraction, bool]:
    """An upper bound on 1/first + ... + 1/last, and whether it is exact.

    >>> harmonic_upper(2, 3)
    (Fraction(5, 6), True)
    """
    if last - first < _EXACT_TERMS:
        return sum((Fraction(1, n) for n in range(first, last + 1)), Fraction(0)), True
    rest = first + _EXACT_TERMS
    # 1/x is convex, so each further term is below its integral over n - 1/2 to n + 1/2.
    tail = math.log1p((last + 1 - rest) / (rest - 0.5))
    return Fraction(math.fsum(1 / n for n in range(first, rest)) + tail) * FLOAT_MARGIN, False


def outcome_count(factors: Iterable[int]) -> int:
    """The number of outcomes of random choices with these numbers of options, capped at 10^18."""
    product = 1
    for factor in factors:
        if (product := product * factor) >= _MAX_OUTCOMES:
            return _MAX_OUTCOMES
    return product
