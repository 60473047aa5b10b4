"""Random choices among listed options: the code behind ``stage.choose`` and ``view.choose``.

A choice asks a ``Pick`` function for an index. In a played game that function draws at random.
An exact computation passes its own, and so steers the run through every option in turn.
"""

import itertools
import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from hardpack.errors import InputError, quoted, require_iterable
from hardpack.model import quotients
from hardpack.rationals import Number, number_text, to_fraction
from hardpack.seeds import Stream

Odds: TypeAlias = Sequence[Fraction] | None  # probabilities; None if all are equal
Pick: TypeAlias = Callable[[int, Odds], int]  # (number of options, probabilities) -> index
_SEQUENCE_TYPES = (range, list, tuple, np.ndarray, Sequence)  # the last is slow to test


def random_pick(stream: Stream) -> Pick:
    return lambda count, odds: draw(stream.generator(), count, odds)


def draw(rng: "np.random.Generator", count: int, odds: Odds) -> int:
    """An index below ``count``, with exactly the given probabilities."""
    if odds is None:
        return int(rng.integers(count))
    scale = math.lcm(*(p.denominator for p in odds))
    bits = scale.bit_length()
    drawn = scale
    while drawn >= scale:
        drawn = int.from_bytes(rng.bytes(bits // 8 + 1)) % (1 << bits)
    shares = (p.numerator * (scale // p.denominator) for p in odds)
    return bisect_right(list(itertools.accumulate(shares)), drawn)


def checked_probabilities(
    options: Sequence[object], probabilities: Iterable[Number] | None
) -> Odds:
    """Check the arguments of a call of ``choose``, and return the probabilities as fractions."""
    if not isinstance(options, _SEQUENCE_TYPES) or not len(options):
        raise InputError(f"choose needs a non-empty list or range, not {quoted(options)}")
    if probabilities is None:
        return None
    odds = exact_probabilities(probabilities)
    if len(odds) != len(options):
        raise InputError(f"{len(options)} options have {len(odds)} probabilities")
    check_total(odds)
    return odds


def exact_probabilities(probabilities: Iterable[Number]) -> tuple[Fraction, ...]:
    numbered = enumerate(require_iterable(probabilities, "the probabilities"), 1)
    return tuple(to_fraction(p, f"probability {number}") for number, p in numbered)


def check_total(probabilities: Iterable[Fraction]) -> None:
    if (total := quotients.total(probabilities)) != 1:
        hint = '; write a fraction in quotes, as "1/3"' if abs(total - 1) < 0.02 else ""
        shown = number_text(total, "down" if total < 1 else "up")
        raise InputError(f"the probabilities sum to {shown}, not 1{hint}")
