"""Theorem 2 for randomized algorithms (Claim 3.1, Lemmas 11 and 12, Corollary 13).

Statement: with unit values and weights 1 - epsilon, every algorithm has ratio
Omega(k / log k).

Construction: there are ell phases and a pool of 4 * ell blocks of m = k - 1 dimensions.
Phase i splits the pool at random into blocks, and offers an item for each, with dimension i
too. Only then is one item drawn to be good, and its block leaves the pool.

Why it is hard: the good items fit together, so OPT = ell. A bad item almost surely meets
every later item, so all that an algorithm keeps, but the last, had to be guessed good.
"""

import itertools
import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import numpy as np

from adversary._shared import exclusive_slack, harmonic_upper, largest, sparsity_from
from adversary.lemma11 import expected_misses
from adversary.partitions import random_partition
from adversary.shelves import drawn
from hardpack import (
    DEFAULT_SLACK,
    Adversary,
    Bound,
    InputError,
    Item,
    Number,
    Size,
    Stage,
    to_integer,
)
from hardpack.errors import check_limit
from hardpack.model.items import unit_item
from hardpack.model.vectors import Dims, uniform_rows

MAX_ELL = 1_000_000
MAX_DIMENSIONS = 20_000_000
MAX_STREAMED_NONZEROS = 10**9
_DIMS_AT_ONCE = 50_000


def paper_block(ell: int) -> int:
    """The paper's block size m."""
    return math.ceil(100 * ell * math.log2(ell))


class Phased(Adversary):
    """Theorem 2: the paper's distribution, k / log k.

    >>> Phased(k=1000).ell, Phased(ell=4).k
    (4, 801)
    """

    name = "phased"
    sweep_sizes = (201, 477, 801, 1552)
    k: int

    def __init__(
        self,
        k: int | None = None,
        *,
        ell: int | None = None,
        block: int | None = None,
        slack: Number = DEFAULT_SLACK,
    ) -> None:
        if ell is None and k is not None and block is None:
            within = sparsity_from(k, paper_block(2) + 1, self.name, ", or --ell 2 --block 20")
            check_limit(within, paper_block(MAX_ELL + 1), "for the k of phased")
            ell = largest(2, MAX_ELL, lambda phases: paper_block(phases) < within)
        self.ell = to_integer(2 if ell is None else ell, "ell", 2, MAX_ELL)
        self.block = paper_block(self.ell) if block is None else to_integer(block, "the block", 1)
        self.k = self.block + 1
        if k is not None and self.k > to_integer(k, "k", 1):
            raise InputError(
                f"blocks of {self.block} need k >= {self.k}; drop -k, or lower --block"
            )
        self.slack = exclusive_slack(slack, self.name)

    @property
    def parameters(self) -> dict[str, int | Fraction]:
        return {"ell": self.ell, "block": self.block, "slack": self.slack}

    @property
    def dimensions(self) -> int:
        return self.ell + 4 * self.ell * self.block

    @property
    def follows_paper(self) -> bool:
        return self.block == paper_block(self.ell)

    def items(self, stage: Stage) -> Iterator[Item]:
        rng, goods = stage.rng, list[Item]()
        # With the generator's state, which tells the seed, this fixes the next phase.
        history: tuple[int, ...] = (self.ell, self.block, *self.slack.as_integer_ratio())
        for _ in range(self.ell):
            first = stage.count
            items = drawn(history, rng, partial(self._phase, goods, first, rng))
            yield from items
            good = stage.choose(range(len(items)))
            stage.witness([first + good])
            stage.clique(range(first, stage.count))
            stage.forget()
            goods.append(items[good])
            history += (good,)
            del items  # before the next phase is drawn

    def _pool(self, goods: list[Item]) -> Dims:
        is_free = np.ones(self.dimensions, bool)
        is_free[: self.ell] = False
        for good in goods:
            is_free[good.dims] = False
        return np.arange(self.dimensions, dtype=np.int32)[is_free]

    def _phase(self, goods: list[Item], first: int, rng: "np.random.Generator") -> list[Item]:
        phase = len(goods)
        blocks = random_partition(self._pool(goods), 4 * self.ell - phase, rng)
        at_once, weight = max(1, _DIMS_AT_ONCE // self.k), 1 - self.slack
        vectors = []
        for start in range(0, len(blocks), at_once):
            some = blocks[start : start + at_once]
            rows = np.empty((len(some), self.k), np.int32)
            rows[:, 0], rows[:, 1:] = phase, some
            vectors += uniform_rows(rows, weight)
        return list(map(unit_item, vectors, itertools.count(first)))

    def good_guesses(self, phases: int) -> Fraction:
        """An upper bound on how many good items of the first phases any algorithm gets."""
        return harmonic_upper(4 * self.ell - phases + 1, 4 * self.ell)[0]

    def best_online(self) -> Fraction:
        """The sharp upper bound on every algorithm's E[ALG]."""
        luck = (self.ell - 1) * expected_misses(self.ell, self.block, later_good=True)
        return min(Fraction(self.ell), 1 + self.good_guesses(self.ell - 1) + luck)

    def bound(self) -> Bound:
        ell, best = Fraction(self.ell), self.best_online()
        paper = ell / 6 if self.follows_paper else None
        return Bound(ell / best, opt=ell, best_online=best, paper=paper)

    def size(self) -> Size:
        count, ell = (7 * self.ell + 1) * self.ell // 2, Fraction(self.ell)
        microseconds = count * (40 + self.k // 50)
        return Size(count, count * self.k, ell, ell, microseconds, MAX_STREAMED_NONZEROS)

    def check_playable(self) -> None:
        super().check_playable()
        check_limit(self.dimensions, MAX_DIMENSIONS, "dimensions", "lower --block or --ell")
