"""Lemma 10's bound, about 1 / epsilon times higher. This construction is not in the paper.

Statement: with unit values, k >= 2 and m = ceil(1 / epsilon) - 1, every deterministic algorithm
has ratio at least min(mk, m(k - 1) + k).

Construction: a weight is heavy, 1 - epsilon, or light, 1/m. So m light weights fit on a
dimension, but none fits beside a heavy one. Each offer is heavy on k - 1 fresh dimensions, and
shares one dimension with the held item, on which that item is heavy. If all weights of the held
item are heavy, one heavy offer comes on each of its dimensions, the fresh ones first. Then m light
offers come on each heavy dimension of the held item. A swap starts this again.

Why it is hard: ALG <= 1. If the algorithm keeps an item whose weights are all heavy, the mk light
offers fit together. If it keeps one with a light weight, the m(k - 1) light offers fit together
with k heavy offers that it refused earlier. If it swaps for ever, take every second item that it
held, and the first offer made against each: these offers fit together, however many they are.
"""

import itertools
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from adversary.arithmetic import light_count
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


def _highest_goal(k: int, slack: Fraction) -> int:
    m = light_count(slack)
    return min(m * k, m * (k - 1) + k)


DECLARATION = Declaration(
    name="light-items",
    statement="Against light-items, a deterministic algorithm keeps at most 1 item, while "
    "min(mk, m(k - 1) + k) fit, where m = ceil(1 / slack) - 1.",
    against="deterministic",
    ratio=lambda k, slack: Fraction(_highest_goal(k, slack)) if slack else float("inf"),
    least_k=2,
    slack_below=Fraction(1, 2),
    evidence="lean",
    claim="light-items",
    small_cases=[{"k": 2, "slack": "1/3"}, {"k": 2, "slack": "1/4"}],
    options=lambda k, slack: {"k": k, "slack": slack or Fraction(1, 100)},
    is_plotted=False,
)


class _Offer(NamedTuple):
    """An item's weight on the one dimension that it shares. Its k - 1 fresh ones are all heavy."""

    dim: int
    is_heavy: bool
    owner: int | None  # the item for which that dimension was fresh


class LightItems(Adversary):
    """Forces about k / slack on deterministic algorithms, with unit values.

    The game ends when ``goal`` items fit together; the default is the highest possible goal.

    >>> LightItems(3, slack="1/10").bound().ratio
    Fraction(21, 1)
    """

    name, declaration = DECLARATION.name, DECLARATION
    sweep_sizes = (2, 4, 8, 16, 32)
    witness_suffices = True
    k: int

    def __init__(
        self, k: int = 2, *, slack: Number = DEFAULT_SLACK, goal: int | None = None
    ) -> None:
        self.k, self.slack = DECLARATION.checked(k, slack)
        self.m = light_count(self.slack)
        highest = _highest_goal(self.k, self.slack)
        self.goal = highest if goal is None else to_integer(goal, "the goal", 1)
        if self.goal > highest:
            raise InputError(
                f"light-items forces at most {highest} at k = {self.k} and slack {self.slack}, "
                f"not {self.goal}; lower the goal"
            )

    @property
    def parameters(self) -> dict[str, int | Fraction]:
        return {"goal": self.goal, "slack": self.slack}

    def items(self, stage: Stage) -> Iterator[Item]:
        heavy, light, unused = 1 - self.slack, Fraction(1, self.m), itertools.count(1)
        offers: list[_Offer] = []
        plan = iter([_Offer(0, True, None)])
        while (offer := next(plan, None)) and len(self._packing(offers)) < self.goal:
            offers.append(offer)
            fresh = list(itertools.islice(unused, self.k - 1))
            weight = heavy if offer.is_heavy else light
            yield Item(dict.fromkeys(fresh, heavy) | {offer.dim: weight})
            if not stage.held:
                break
            if stage.count - 1 in stage.held:
                plan = self._plan(stage.count - 1, offer, fresh)
        stage.witness(self._packing(offers))

    def _plan(self, held: int, offer: _Offer, fresh: list[int]) -> Iterator[_Offer]:
        """The offers to make while this item is held."""
        heavy_dims = [_Offer(dim, True, held) for dim in fresh]
        if offer.is_heavy:
            heavy_dims.append(offer)
            yield from heavy_dims
        for target in heavy_dims:
            yield from itertools.repeat(target._replace(is_heavy=False), self.m)

    def _packing(self, offers: list[_Offer]) -> list[int]:
        """The ids of a packing: take each item that still fits, from the newest to the oldest."""
        parts_used = Counter[int]()  # each dimension's load in units of 1/m; heavy counts as m
        blocked, chosen = set(), []
        for item_id in reversed(range(len(offers))):
            dim, is_heavy, owner = offers[item_id]
            parts = self.m if is_heavy else 1
            if item_id not in blocked and parts_used[dim] + parts <= self.m:
                parts_used[dim] += parts
                blocked.add(owner)
                chosen.append(item_id)
        return chosen

    def bound(self) -> Bound:
        return Bound(Fraction(self.goal), "deterministic")

    def size(self) -> Size:
        # After 2 * goal swaps the goal is reached, and a held item gets k (m + 1) offers at most.
        count = 2 * self.goal * self.k * (self.m + 1)
        return Size(
            items=count,
            nonzeros=count * self.k,
            alg=Fraction(1),
            opt=Fraction(count),
            microseconds=4 * self.goal * (60 + self.k + self.goal),
        )
