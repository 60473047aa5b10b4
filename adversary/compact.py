"""The lower bound of `phased`, with far fewer non-zero weights an item (k). Not in the paper.

Statement: take ell phases, a subset size a, and b = C(2a, a). At k = (ell - 1) a + 1, the best
algorithm has exactly E[ALG] = 1 + (ell - 1) / b, while OPT = ell. Values are 1, weights 1 - slack.

Construction: each phase but the last has b items, one for each a-subset of 2a positions. After
the phase, one is picked at random for the optimal packing: it is "good", and the others "bad".
Every pair of phases has 2a dimensions. An item of the earlier phase uses its own subset of them,
and every item of the later phase uses the complement of the earlier good item's subset.

Why it is hard: two different a-subsets are never nested, so a bad item conflicts with every later
item and a good one with none. So each item that an algorithm keeps, except the last, is one that
it guessed to be good.
"""

import functools
import itertools
import math
from collections.abc import Iterator
from fractions import Fraction

from hardpack import (
    DEFAULT_SLACK,
    Adversary,
    Bound,
    Declaration,
    InputError,
    Item,
    Number,
    Size,
    Stage,
    to_integer,
)

# At a = 40, b is above 10^23 and dwarfs any practical ell, so a larger a cannot improve the bound.
_MAX_SUBSET_SIZE = 40
_MAX_CACHED_K = 9  # larger games seldom repeat a phase

DECLARATION = Declaration(
    name="compact",
    statement="Against compact, OPT = ell, and the best E[ALG] is 1 + (ell - 1) / C(2a, a).",
    against="randomized",
    ratio=lambda k, slack: Compact(k).bound().ratio,
    least_k=2,
    slack_below=Fraction(1, 2),
    evidence="argued",
    claim="compact",
    default_case={"k": 9},
    small_cases=[{"k": k, "ell": ell} for k, ell in ((2, 2), (3, 2), (5, 3), (5, 5))],
    best_algorithm="newest",
    plotted_games=(2, 5, 10, 16, 33),
)


class Compact(Adversary):
    """Randomized lower bound k / log k, with a better constant than the paper's.

    >>> Compact(17).bound().ratio
    Fraction(24, 5)
    """

    name, declaration = DECLARATION.name, DECLARATION
    sweep_sizes = (2, 3, 5, 9, 17, 33, 65)
    k: int

    def __init__(
        self, k: int = 5, *, ell: int | None = None, slack: Number = DEFAULT_SLACK
    ) -> None:
        k, self.slack = DECLARATION.checked(k, slack)
        if ell is not None and (ell := to_integer(ell, "ell", 2)) > k:
            raise InputError(f"compact with ell = {ell} needs k >= {ell}, not {k}; try -k {ell}")
        # Of the constructions within this k, take the one with the highest bound.
        max_subset_size = min(_MAX_SUBSET_SIZE, (k - 1) // ((ell or 2) - 1))
        self.ell, self.subset_size = max(
            ((ell or (k - 1) // a + 1, a) for a in range(1, max_subset_size + 1)),
            key=lambda choice: choice[0] / _best_expected_alg(*choice),
        )
        self.k = (self.ell - 1) * self.subset_size + 1

    @property
    def parameters(self) -> dict[str, int | Fraction]:
        return {"ell": self.ell, "a": self.subset_size, "slack": self.slack}

    def items(self, stage: Stage) -> Iterator[Item]:
        goods: tuple[int, ...] = ()
        phase_items = _cached_phase if self.k <= _MAX_CACHED_K else _phase
        for phase in range(self.ell):
            first = stage.count
            yield from phase_items(self.ell, self.subset_size, self.slack, goods)
            good = stage.choose(range(stage.count - first)) if phase < self.ell - 1 else 0
            stage.witness([first + good])
            stage.clique(range(first, stage.count))
            stage.forget()  # to save memory, let the referee free the weights of the items so far
            goods += (good,)

    def bound(self) -> Bound:
        best = _best_expected_alg(self.ell, self.subset_size)
        return Bound(self.ell / best, opt=Fraction(self.ell), best_online=best, exact=True)

    def size(self) -> Size:
        items_per_phase = math.comb(2 * self.subset_size, self.subset_size)
        count = (self.ell - 1) * items_per_phase + 1
        return Size(
            items=count,
            nonzeros=count * self.k,
            alg=Fraction(self.ell),
            opt=Fraction(self.ell),
            microseconds=count * 50,
            outcomes=min(items_per_phase ** min(self.ell - 1, 60), 10**18),  # 2^60 is past this cap
        )


def _phase(ell: int, subset_size: int, slack: Fraction, goods: tuple[int, ...]) -> list[Item]:
    """The items of the next phase. ``goods`` has the good item's index in each earlier phase."""

    def start(earlier: int, later: int) -> int:
        """The first of the 2a dimensions of a pair of phases."""
        return ell + (earlier * ell + later) * 2 * subset_size

    phase, subsets, weight = len(goods), _subsets(subset_size), 1 - slack
    common = [phase]  # all items of the phase use this dimension, so at most one of them fits
    for earlier, good in enumerate(goods):
        # In lexicographic order, the i-th subset from the end is the complement of the i-th.
        complement = subsets[-1 - good]
        common += [start(earlier, phase) + position for position in complement]
    starts = [start(phase, later) for later in range(phase + 1, ell)]
    return [
        Item.uniform(common + [first + position for first in starts for position in subset], weight)
        for subset in (subsets if starts else subsets[:1])
    ]


_cached_phase = functools.lru_cache(maxsize=256)(_phase)  # games can share the immutable items


def _best_expected_alg(ell: int, subset_size: int) -> Fraction:
    return 1 + Fraction(ell - 1, math.comb(2 * subset_size, subset_size))


@functools.lru_cache(maxsize=1)
def _subsets(size: int) -> list[tuple[int, ...]]:
    return list(itertools.combinations(range(2 * size), size))
