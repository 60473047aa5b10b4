"""Lemma 11: how often a bad item of `phased` misses (shares no dimension with) a later item.

A bad item is one that was not picked for OPT. With ell phases and block size m, a bad item of
phase i is a uniform m-subset of N = (4 ell - i) m dimensions, so it misses a given later item with
probability p_i = C(N - m, m) / C(N, m). U is the expected number of pairs of bad items that miss.
"""

import functools
import math
from fractions import Fraction

import numpy as np

from adversary.arithmetic import largest

# Up to this value of ell * m the binomials are computed in full.
_EXACT_UP_TO = 20_000
_TINY_LOG = -690.0  # a smaller exponent would underflow, so it is raised to this
_MARGIN = 1 + Fraction(1, 10**9)  # far more than the rounding error of the floats


def pair_counts(ell: int, later_good: bool = False) -> list[int]:
    """For each phase but the last, count pairs (its bad item, later bad or ``later_good`` item)."""
    return [
        (4 * ell - i) * ((ell - i) * (7 * ell - i - 1 + 2 * later_good) // 2) for i in range(1, ell)
    ]


@functools.lru_cache(maxsize=128)  # each row of a sweep asks for its bound again
def expected_misses(ell: int, block: int, later_good: bool = False) -> Fraction:
    """U, or with ``later_good`` U', which also counts pairs whose later item is good.

    It is exact for small sizes, and rounded up otherwise.

    >>> round(float(expected_misses(4, 40)), 4)
    55.2992
    """
    if ell * block > _EXACT_UP_TO:
        return Fraction(math.exp(max(_TINY_LOG, _stirling_log(ell, block, later_good)))) * _MARGIN
    total = Fraction(0)
    for i, pairs in enumerate(pair_counts(ell, later_good), 1):
        pool = (4 * ell - i) * block
        total += Fraction(pairs * math.comb(pool - block, block), math.comb(pool, block))
    return total


def log10_expected_misses(ell: int, block: int) -> float:
    """log10(U), which works even where U is too small for a float."""
    if ell * block > _EXACT_UP_TO:
        return _stirling_log(ell, block, False) / math.log(10)
    misses = expected_misses(ell, block)
    return math.log10(misses.numerator) - math.log10(misses.denominator)


def least_block(ell: int, most_misses: Fraction) -> int:
    """The least block size with U <= ``most_misses``."""
    enough = 1
    while expected_misses(ell, enough) > most_misses:
        enough *= 2
    return 1 + largest(enough // 2, enough, lambda m: expected_misses(ell, m) > most_misses)


def _stirling_log(ell: int, block: int, later_good: bool) -> float:
    """ln U by Stirling's series, arranged to avoid subtracting large, nearly equal floats.

    With q = 4 ell - i - 1, p_i = (qm)!^2 / (((q - 1) m)! ((q + 1) m)!). Each factorial's
    argument is above 40,000 here, so the terms left out are below 1e-15.
    """
    i = np.arange(1, ell, dtype=float)
    q, m = 4 * ell - i - 1, float(block)
    shrink = np.log1p(-1 / q**2)
    log_miss = -m * (q * shrink + 2 * np.arctanh(1 / q)) - shrink / 2 - 1 / (6 * m * (q**3 - q))
    terms = log_miss + np.log((q + 1) * (ell - i) * (7 * ell - i - 1 + 2 * later_good) / 2)
    return float(terms.max() + np.log(np.exp(terms - terms.max()).sum()))
