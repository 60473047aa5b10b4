"""Theorem 2 for deterministic algorithms (Lemma 10).

Statement: with unit values and weights 1 - epsilon, every deterministic algorithm has ratio
at least k.

Construction: each item has k - 1 fresh dimensions, and one that so far only the held item uses.
The game ends after 2k items, when the held item has no such dimension left, or when nothing is
held.

Why it is hard: the newcomer always conflicts with the held item, so ALG <= 1. The conflict
graph is a tree, with 2k nodes or a node of degree k, so k items fit together.
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from hardpack import DEFAULT_SLACK, Adversary, Bound, Declaration, Item, Number, Size, Stage

DECLARATION = Declaration(
    name="adaptive",
    statement="Against adaptive, a deterministic algorithm keeps at most 1 item, while k fit.",
    against="deterministic",
    ratio=lambda k, slack: Fraction(k),
    slack_below=Fraction(1, 2),
    evidence="lean",
    source="Lemma 10",
    paper_ratio=lambda k, slack: Fraction(k),
    claim="lemma10",
    default_case={"k": 6},
    plotted_games=(2, 5, 10, 33, 100),
)


class Adaptive(Adversary):
    """Forces ratio k on deterministic algorithms, with unit values."""

    name, declaration = DECLARATION.name, DECLARATION
    sweep_sizes = (2, 4, 8, 16, 32, 64)
    k: int

    def __init__(self, k: int = 8, *, slack: Number = DEFAULT_SLACK) -> None:
        self.k, self.slack = DECLARATION.checked(k, slack)

    def items(self, stage: Stage) -> Iterator[Item]:
        k, weight = self.k, 1 - self.slack
        yield Item.uniform(np.arange(k, dtype=np.int32), weight)
        unshared = [iter(range(k))]  # for each item, the dimensions that no other item uses yet
        parents: list[int | None] = [None]  # for each item, the one held when it arrived
        fresh = k  # the first dimension that is still unused
        while stage.held and len(parents) < 2 * k:
            parent = max(stage.held)
            shared = next(unshared[parent], None)
            if shared is None:
                break
            dims = np.arange(fresh - 1, fresh + k - 1, dtype=np.int32)
            dims[0] = shared
            unshared.append(iter(range(fresh, fresh + k - 1)))
            parents.append(parent)
            fresh += k - 1
            yield Item.uniform(dims, weight)
        _certify_tree(stage, parents)

    def bound(self) -> Bound:
        return Bound(Fraction(self.k), "deterministic", paper=Fraction(self.k))

    def size(self) -> Size:
        count = 2 * self.k
        return Size(
            items=count,
            nonzeros=count * self.k,
            alg=Fraction(1),
            opt=Fraction(count),
            microseconds=count * (60 + self.k // 100),
        )


def _certify_tree(stage: Stage, parents: list[int | None]) -> None:
    """Certify OPT by a feasible packing and an equal number of cliques that cover all items.

    Going from the leaves to the root, an item joins the packing unless one of its children has.
    Its clique is the item and its parent, or the item alone if another clique has that parent.
    """
    has_chosen_child = set()
    for item in reversed(range(len(parents))):
        if item not in has_chosen_child:
            parent = parents[item]
            stage.witness([item])
            stage.clique([item] if parent is None or parent in has_chosen_child else [parent, item])
            has_chosen_child.add(parent)
