"""Theorem 2 for randomized algorithms (Claim 3.1, Lemmas 11 and 12, Corollary 13).

Statement: with unit values and weights 1 - epsilon, every algorithm has ratio
Omega(k / log k).

Construction: there are ell phases and a pool of 4 * ell * m dimensions, where m = k - 1. Phase i
splits the pool at random into blocks of m, and offers an item for each block. All these items
also use dimension i, so at most one fits. After the phase, one is picked at random for the optimal
packing: it is "good", and the others "bad". The good item's block is removed from the pool.

Why it is hard: the good items fit together, so OPT = ell. A bad item very probably conflicts with
every later item. So each item that an algorithm keeps, except the last, is one that it guessed to
be good.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import numpy as np

from adversary.arithmetic import harmonic_upper, largest
from adversary.item_cache import cached_draw
from adversary.lemma11 import expected_misses
from adversary.partitions import random_partition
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
from hardpack.errors import check_limit
from hardpack.model.vectors import Dims, Vector

MAX_ELL = 1_000_000
MAX_DIMENSIONS = 20_000_000
MAX_STREAMED_NONZEROS = 10**9


def paper_block(ell: int) -> int:
    """The paper's block size m."""
    return math.ceil(100 * ell * math.log2(ell))


def _max_phases(k: int) -> int:
    """The largest ell for which the paper's block size is at most k - 1."""
    return largest(2, MAX_ELL, lambda ell: paper_block(ell) < k)


DECLARATION = Declaration(
    name="phased",
    statement="Against phased, every algorithm has ratio E[OPT] / E[ALG] at least ell / 6.",
    against="randomized",
    ratio=lambda k, slack: Phased(ell=_max_phases(k)).bound().ratio,
    least_k=paper_block(2) + 1,
    slack_below=Fraction(1, 2),
    evidence="argued",  # the ratio is sharper than the paper's
    source="Corollary 13",
    paper_ratio=lambda k, slack: Fraction(_max_phases(k), 6),
    claim="corollary13",
    plotted_games=(201, 801, 1552),
)


class Phased(Adversary):
    """The paper's distribution, which forces about k / log k on randomized algorithms.

    >>> Phased(k=1000).ell, Phased(ell=4).k
    (4, 801)
    """

    name, declaration = DECLARATION.name, DECLARATION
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
            if (k := to_integer(k, "k", 1)) < (least := DECLARATION.least_k):
                raise InputError(
                    f"phased needs k >= {least}, not {k}; try -k {least}, or a small --block"
                )
            check_limit(k, paper_block(MAX_ELL + 1), "for the k of phased")
            ell = _max_phases(k)
        self.ell = to_integer(2 if ell is None else ell, "ell", 2, MAX_ELL)
        self.block = paper_block(self.ell) if block is None else to_integer(block, "the block", 1)
        self.k = self.block + 1
        if k is not None and self.k > to_integer(k, "k", 1):
            raise InputError(
                f"blocks of {self.block} need k >= {self.k}; drop -k, or lower --block"
            )
        self.slack = DECLARATION.checked(DECLARATION.least_k, slack)[1]  # --block allows any k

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
        # The key for the cache: with the generator's state, it determines the next phase.
        history: tuple[int, ...] = (self.ell, self.block, *self.slack.as_integer_ratio())
        for _ in range(self.ell):
            first = stage.count
            items = cached_draw(history, rng, partial(self._phase, goods, first, rng))
            yield from items
            good = stage.choose(range(len(items)))
            stage.witness([first + good])
            stage.clique(range(first, stage.count))
            stage.forget()
            goods.append(items[good])
            history += (good,)
            del items  # free their memory before the next phase is drawn

    def _pool(self, goods: list[Item]) -> Dims:
        """The dimensions that belong neither to a phase nor to a good item."""
        is_free = np.ones(self.dimensions, bool)
        is_free[: self.ell] = False
        for good in goods:
            is_free[good.dims] = False
        return np.arange(self.dimensions, dtype=np.int32)[is_free]

    def _phase(self, goods: list[Item], first: int, rng: "np.random.Generator") -> list[Item]:
        """The items of the phase that follows these good ones, with ids from ``first`` on."""
        phase = len(goods)
        blocks = random_partition(self._pool(goods), 4 * self.ell - phase, rng)
        dims, weight = np.full(self.k, phase, np.int32), 1 - self.slack
        items: list[Item] = []
        for block in blocks:
            dims[1:] = block
            items.append(Item(Vector.uniform(dims, weight), id=first + len(items)))
        return items

    def good_guesses(self, phases: int) -> Fraction:
        """An upper bound on the mean number of good items kept from the first ``phases`` phases."""
        return harmonic_upper(4 * self.ell - phases + 1, 4 * self.ell)[0]

    def best_online(self) -> Fraction:
        """An upper bound on every algorithm's E[ALG], tighter than that of Lemma 12."""
        from_misses = (self.ell - 1) * expected_misses(self.ell, self.block, later_good=True)
        return min(Fraction(self.ell), 1 + self.good_guesses(self.ell - 1) + from_misses)

    def bound(self) -> Bound:
        ell, best = Fraction(self.ell), self.best_online()
        paper = ell / 6 if self.follows_paper else None
        return Bound(ell / best, opt=ell, best_online=best, paper=paper)

    def size(self) -> Size:
        count = (7 * self.ell + 1) * self.ell // 2
        return Size(
            items=count,
            nonzeros=count * self.k,
            alg=Fraction(self.ell),
            opt=Fraction(self.ell),
            microseconds=count * (40 + self.k // 50),
            max_nonzeros=MAX_STREAMED_NONZEROS,
        )

    def check_playable(self) -> None:
        super().check_playable()
        check_limit(self.dimensions, MAX_DIMENSIONS, "dimensions", "lower --block or --ell")
