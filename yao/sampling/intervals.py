"""Confidence intervals that hold for every sample size, even when all samples are equal."""

import math
from collections.abc import Mapping
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from hardpack.rationals import to_float

RISK = 0.05  # the error probability: reported intervals have 95% confidence


def mean_of(counts: Mapping[Fraction, int]) -> Fraction:
    return sum((value * n for value, n in counts.items()), Fraction(0)) / sum(counts.values())


def mean_interval(
    counts: Mapping[Fraction, int], ceiling: Fraction, risk: float = RISK
) -> tuple[float, float]:
    """An interval for the mean of a variable in [0, ceiling], from how often each value came.

    It is a betting interval. If the mean were m, staking a fixed share of one's wealth on x / m
    in each trial would be a fair game, and by Markov's inequality would multiply the wealth
    by 2 / risk with probability at most risk / 2. So every m that makes us that rich is ruled
    out; the upper end does the same with ceiling - x.

    >>> low, high = mean_interval({Fraction(1): 1000}, Fraction(4))
    >>> 0.99 < low < 1 < high < 1.02
    True
    """
    if not ceiling:
        return 0.0, 0.0
    ordered = sorted(counts)
    shares = np.array([float(value / ceiling) for value in ordered])
    frequencies = np.array([counts[value] for value in ordered], float)
    low = _lower_bound(shares, frequencies, risk / 2)
    high = 1 - _lower_bound(1 - shares, frequencies, risk / 2)
    mean = mean_of(counts)
    return (
        to_float(min(mean, Fraction(low) * ceiling), "down"),
        to_float(max(mean, Fraction(high) * ceiling), "up"),
    )


def _lower_bound(values: NDArray[np.float64], counts: NDArray[np.float64], risk: float) -> float:
    # The wealth is split evenly among stakes 1, 1/2, ..., down to about 1 / sqrt(n).
    stakes = 0.5 ** np.arange(1 + int(math.log2(counts.sum()) / 2))[:, None]
    goal = math.log(len(stakes) / risk)
    low, high = 0.0, float(values @ counts / counts.sum())
    for _ in range(40 if high else 0):  # bisection, to about 12 digits
        middle = (low + high) / 2
        with np.errstate(divide="ignore"):
            log_wealth = (np.log(1 - stakes + stakes * values / middle) * counts).sum(axis=1)
        low, high = (middle, high) if np.logaddexp.reduce(log_wealth) >= goal else (low, middle)
    return low


def clopper_pearson(events: int, trials: int, risk: float = RISK) -> tuple[float, float]:
    """One-sided bounds on a probability from below and above, each with the given risk.

    >>> round(clopper_pearson(0, 100)[1], 4)
    0.0295
    """
    from scipy.special import betaincinv

    low = betaincinv(events, trials - events + 1, risk) if events else 0
    high = 1 - betaincinv(trials - events, events + 1, risk) if events < trials else 1
    return float(low), float(high)
