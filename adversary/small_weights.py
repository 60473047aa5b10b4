"""Theorem 4. The paper defers its proof, so this construction is not the authors' own.

Statement: however small the weights, every algorithm has ratio Omega(log k / log log k).

Construction: dimensions are the words of ell letters, each one of ell + 1 types. Phase i
offers C copies of each type j, of weight 1/C on the words that start with the good types so
far and whose letter i is not j. Then one type is picked at random to be "good": OPT takes it.

Why it is hard: good items of different phases share no dimension, so OPT >= ell * C. All other
items use the dimension whose word spells the good types, so at most C of them fit. On average an
algorithm keeps at most C / ell good items of each phase. So E[ALG] <= 2C.
"""

import itertools
import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from adversary.arithmetic import MAX_RATIONAL_NONZEROS, largest, outcome_count
from adversary.item_cache import cached_items
from hardpack import Adversary, Bound, Declaration, InputError, Item, Size, Stage, to_integer

MAX_ELL = 100


def _sparsity(ell: int) -> int:
    words: int = (ell + 1) ** (ell - 1)
    return ell * words


DECLARATION = Declaration(
    name="small-weights",
    statement="Against small-weights, of weight 1 / copies, every algorithm has ratio at least "
    "ell / 2.",
    against="randomized",
    ratio=lambda k, slack: SmallWeights(k).bound().ratio,
    least_k=_sparsity(2),
    needs_slack=False,
    evidence="argued",
    source="Theorem 4",
    claim="theorem4",
    small_cases=[{"ell": ell, "copies": c} for ell, c in ((2, 1), (2, 3), (3, 1), (3, 2))],
    promised_ratio=lambda adversary: Fraction(adversary.ell, 2),
    notes=[
        "The paper defers its proof of Theorem 4; this construction is not its own.",
        "The OPT of small-weights is only bounded from below.",
    ],
    options=lambda k, slack: {"k": k, "copies": math.ceil(1 / (1 - slack))},
    is_plotted=False,
)


class SmallWeights(Adversary):
    """Forces about log k / log log k on randomized algorithms, however small the weights.

    >>> SmallWeights(ell=4, copies=50).k
    500
    """

    name, declaration = DECLARATION.name, DECLARATION
    sweep_sizes = (6, 48, 500)
    witness_suffices = True
    k: int

    def __init__(self, k: int | None = None, *, ell: int | None = None, copies: int = 4) -> None:
        max_k = None if k is None else DECLARATION.checked(k, 0)[0]
        if ell is None and max_k:
            ell = largest(2, MAX_ELL, lambda phases: _sparsity(phases) <= max_k)
        self.ell = to_integer(3 if ell is None else ell, "ell", 2, MAX_ELL)
        self.k = _sparsity(self.ell)
        if max_k and max_k < self.k:
            raise InputError(
                f"small-weights with ell = {self.ell} needs k >= {self.k}, not {max_k}; "
                f"try -k {self.k}"
            )
        self.copies = to_integer(copies, "copies", 1)
        self.slack = 1 - Fraction(1, self.copies)

    @property
    def parameters(self) -> dict[str, int | Fraction]:
        return {"ell": self.ell, "copies": self.copies, "weight": 1 - self.slack}

    def items(self, stage: Stage) -> Iterator[Item]:
        types, start = self.ell + 1, 0  # the first of the words with the good prefix
        for phase in range(1, self.ell + 1):
            first, run_length = stage.count, types ** (self.ell - phase)
            yield from _phase(types, self.copies, start, run_length, first)
            # Nothing follows the last phase, so any of its types will do.
            good = stage.choose(range(types)) if phase < self.ell else 0
            stage.witness(range(first + good * self.copies, first + (good + 1) * self.copies))
            start += good * run_length

    def bound(self) -> Bound:
        opt, best = Fraction(self.ell * self.copies), Fraction(2 * self.copies)
        return Bound(opt / best, opt=opt, best_online=best, opt_is_lower_bound=True)

    def size(self) -> Size:
        types = self.ell + 1
        count = self.ell * types * self.copies
        nonzeros = types * self.copies * (types**self.ell - 1)
        max_value = Fraction(types * self.copies)  # at most 1 / ell of this fits from one phase
        return Size(
            items=count,
            nonzeros=nonzeros,
            alg=max_value,
            opt=max_value,
            microseconds=40 * count + 2 * nonzeros,
            max_nonzeros=MAX_RATIONAL_NONZEROS,
            outcomes=outcome_count(itertools.repeat(types, self.ell - 1)),
        )


@cached_items
def _phase(types: int, copies: int, start: int, run_length: int, first: int) -> Iterator[Item]:
    """The items of a phase, with ids from ``first`` on.

    The words that begin with the good types so far are the dimensions from ``start`` on. They form
    one run of ``run_length`` dimensions for each next letter.
    """
    by_letter = np.arange(start, start + types * run_length, dtype=np.int32).reshape(types, -1)
    for letter in range(types):
        item = Item.uniform(np.delete(by_letter, letter, 0).ravel(), Fraction(1, copies))
        for copy in range(copies):
            yield Item(item.vector, id=first + letter * copies + copy)
