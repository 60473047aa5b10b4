"""A randomized lower bound that is linear in k. This construction is not in the paper.

Statement: with unit values, any slack below 1/2 and ell = floor(k/2) + 1, the best algorithm
has exactly E[ALG] = 1 + (ell - 1) / width, while OPT = ell. So the ratio tends to ell.

Construction: there are ell phases. Each but the last has `width` items. After the phase, one is
picked at random for the optimal packing: it is "good", and the others "bad". Every pair of phases
has two dimensions. From one item of the earlier phase to the next, the weight rises on the first
dimension and falls on the second. Every item of the later phase takes exactly the room that the
earlier good item leaves on both.

Why it is hard: a bad item is heavier than the good one on one of the two dimensions, so it
conflicts with everything later. So each item that an algorithm keeps, except the last, is one
that it guessed to be good.
"""

import itertools
from collections.abc import Iterator
from fractions import Fraction

from adversary.arithmetic import MAX_RATIONAL_NONZEROS, outcome_count
from hardpack import (
    DEFAULT_SLACK,
    Adversary,
    Bound,
    Declaration,
    Item,
    Number,
    Size,
    Stage,
    to_integer,
)
from hardpack.rationals import HALF

DECLARATION = Declaration(
    name="graded",
    statement="Against graded, OPT = floor(k/2) + 1, and the best E[ALG] is "
    "1 + floor(k/2) / width.",
    against="randomized",
    ratio=lambda k, slack: Fraction(k // 2 + 1),
    least_k=2,
    needs_slack=False,
    slack_below=HALF,
    evidence="lean",
    claim="graded",
    default_case={"k": 4},
    small_cases=[{"k": k, "width": width} for k, width in ((2, 2), (2, 7), (4, 3), (6, 2))],
    best_algorithm="newest",
    options=lambda k, slack: {"k": k, "slack": slack, "width": min(100 * (k // 2), 10**18)},
)


class Graded(Adversary):
    """Forces nearly floor(k/2) + 1 on randomized algorithms, with unit values.

    ``width`` is the number of items in a phase. The default forces 5/6 of floor(k/2) + 1.

    >>> Graded(4, width=10).bound().ratio
    Fraction(5, 2)
    """

    name, declaration = DECLARATION.name, DECLARATION
    sweep_sizes = (2, 4, 8, 16)
    k: int

    def __init__(
        self, k: int = 4, *, slack: Number = DEFAULT_SLACK, width: int | None = None
    ) -> None:
        k, self.slack = DECLARATION.checked(k, slack)
        self.phases = k // 2 + 1
        self.k = 2 * (self.phases - 1)
        self.width = 5 * (self.phases - 1) if width is None else to_integer(width, "the width", 1)

    @property
    def parameters(self) -> dict[str, int | Fraction]:
        return {"width": self.width, "slack": self.slack}

    def items(self, stage: Stage) -> Iterator[Item]:
        step = (HALF - self.slack) / self.width
        weights = [HALF + (index + 1) * step for index in range(self.width)]  # up to 1 - slack
        # For each phase, the room that the earlier good items leave, which all its items take.
        room: list[dict[int, Fraction]] = [{} for _ in range(self.phases)]
        for phase in range(self.phases):
            first = stage.count
            # The two dimensions that this phase shares with a later one begin at starts[later].
            starts = {i: i * (i - 1) + 2 * phase for i in range(phase + 1, self.phases)}
            for index in range(self.width if starts else 1):
                rising = dict.fromkeys(starts.values(), weights[index])
                falling = {start + 1: weights[-1 - index] for start in starts.values()}
                yield Item(room[phase] | rising | falling)
            stage.clique(range(first, stage.count))
            good = stage.choose(range(stage.count - first))
            stage.witness([first + good])
            for later, start in starts.items():
                room[later] |= {start: 1 - weights[good], start + 1: 1 - weights[-1 - good]}

    def bound(self) -> Bound:
        best = 1 + Fraction(self.phases - 1, self.width)
        return Bound(self.phases / best, opt=Fraction(self.phases), best_online=best, exact=True)

    def size(self) -> Size:
        count = (self.phases - 1) * self.width + 1
        choices = min(self.phases - 1, 60)  # 2^60 is already past the cap of outcome_count
        return Size(
            items=count,
            nonzeros=count * self.k,
            alg=Fraction(self.phases),
            opt=Fraction(self.phases),
            microseconds=count * (60 + 3 * self.k),
            max_nonzeros=MAX_RATIONAL_NONZEROS,
            outcomes=outcome_count(itertools.repeat(self.width, choices)),
        )
