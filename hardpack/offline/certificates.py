"""Bounds on the offline optimum, and the exact check of an adversary's claims about it."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal, TypeAlias

from hardpack.errors import FalseEvidence, quoted, require_iterable
from hardpack.model.custom_objectives import Custom
from hardpack.model.items import Item, whole_id, without_weights
from hardpack.model.knapsack import fit_together
from hardpack.model.objectives import Objective
from hardpack.model.quotients import total
from hardpack.model.vectors import Vector
from hardpack.rationals import HALF, ZERO

Basis: TypeAlias = Literal["cliques", "search", "total", "solver", "none"]


@dataclass(frozen=True)
class Clique:
    """Items that conflict in pairs, so that a packing has at most one of them.

    If each item's value is at most the total price of its cliques, no packing is worth
    more than all the prices together. With unit values and prices, that is a clique cover.
    """

    items: tuple[int, ...]
    price: Fraction


@dataclass(frozen=True)
class Optimum:
    """``value <= OPT <= upper``. The witness is a packing worth ``value``, checked exactly.

    ``basis`` says what ``upper`` rests on: checked ``cliques``, an exhaustive ``search``,
    the ``total`` value of all items that can fit, the ``solver``'s unchecked claim, or ``none``.
    """

    value: Fraction
    witness: tuple[int, ...]
    upper: Fraction | None
    basis: Basis
    cliques: tuple[Clique, ...] = ()

    @property
    def tight(self) -> bool:
        return self.value == self.upper

    @property
    def upper_certified(self) -> bool:
        return self.basis not in ("solver", "none")

    @property
    def certified(self) -> bool:
        """Whether ``value`` is OPT, on evidence that was checked exactly."""
        return self.tight and self.upper_certified

    def at_least(self, value: Fraction, witness: tuple[int, ...]) -> "Optimum":
        """This optimum, with another packing as its witness if that one is worth more."""
        return replace(self, value=value, witness=witness) if value > self.value else self


def is_clique(items: Sequence[Item]) -> bool:
    """Whether every two of the items conflict."""
    vectors = [item.vector for item in items]
    common_bits = -1
    for vector in vectors:
        common_bits &= vector.mask
    if common_bits or len(vectors) < 2:
        return True
    # Most cliques are items that all weigh more than 1/2 on one dimension. That is quickest to
    # see where it is the heaviest dimension of each.
    dim = vectors[0].heaviest_dim
    if all(v.heaviest_dim == dim and 2 * v.peak[0] > v.peak[1] for v in vectors):
        return True
    if all(vector.weight(dim) > HALF for vector in vectors):
        return True
    return all(itertools.starmap(Vector.conflicts, itertools.combinations(vectors, 2)))


class Evidence:
    """The items that arrived, and the witness and cliques that the adversary gave for them."""

    def __init__(self, objective: Objective, keep_weights: bool) -> None:
        self.items: list[Item] = []
        self.forgotten = 0  # the number of leading items whose weights were dropped
        self.nonzeros = 0
        # For each addition to the witness: how many items had arrived, and the ids added.
        self.revealed: list[tuple[int, tuple[int, ...]]] = []
        self._objective = objective
        self._keep_weights = keep_weights or isinstance(objective, Custom)
        self._witness: dict[int, Item] | None = None
        self._cliques: list[Clique] = []

    def add(self, item: Item) -> None:
        self.items.append(item)
        self.nonzeros += item.vector.sparsity

    def add_to_witness(self, ids: Iterable[int]) -> None:
        members, items = self._look_up(ids)
        self._witness = self._witness or {}
        for item in items:
            self._witness[item.id] = item
        self.revealed.append((len(self.items), members))

    def add_clique(self, ids: Iterable[int], price: Fraction) -> None:
        members, items = self._look_up(ids)
        if not is_clique(items):
            raise FalseEvidence(f"the items {quoted(members)} do not all conflict with each other")
        self._cliques.append(Clique(members, price))

    def forget_weights(self) -> None:
        if not self._keep_weights:
            self.items[self.forgotten :] = map(without_weights, self.items[self.forgotten :])
            self.forgotten, self.nonzeros = len(self.items), 0

    def optimum(self) -> Optimum | None:
        """What the witness and the cliques prove, or None if there is no witness."""
        if self._witness is None:
            return None
        ids, packing = tuple(sorted(self._witness)), list(self._witness.values())
        if not fit_together(packing):
            raise FalseEvidence(f"its witness {quoted(ids)} does not fit in the knapsack")
        value = self._objective(packing)
        if not self._cliques or isinstance(self._objective, Custom):
            return Optimum(value, ids, None, "none")
        # Most items are in one clique, whose price is the same object as their value. Testing
        # identity first avoids slow arithmetic on Fractions.
        price_sum = [ZERO] * len(self.items)
        for clique in self._cliques:
            price = clique.price
            for i in clique.items:
                price_sum[i] = price if price_sum[i] is ZERO else total((price_sum[i], price))
        for item, amount in zip(self.items, price_sum, strict=True):
            if amount is not (alone := self._objective.alone(item)) and amount < alone:
                raise FalseEvidence(f"its cliques do not cover the value of item {item.id}")
        upper = total([clique.price for clique in self._cliques])
        return Optimum(value, ids, upper, "cliques", tuple(self._cliques))

    def _look_up(self, ids: Iterable[int]) -> tuple[tuple[int, ...], list[Item]]:
        items = self.items
        if type(ids) is range and ids.step == 1:
            first, end = ids.start, ids.stop
            if self.forgotten <= first < end <= len(items):
                return tuple(ids), items[first:end]
        indices = sorted(
            set(map(whole_id, ids if type(ids) is list else require_iterable(ids, "ids", "[3]")))
        )
        if indices and not self.forgotten <= indices[0] <= indices[-1] < len(items):
            raise FalseEvidence(
                f"of the items {quoted(indices)}, one is forgotten or has not arrived"
            )
        return tuple(indices), [items[index] for index in indices]
