"""What an algorithm sees of the game: the past and the present, read-only."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from types import MappingProxyType
from typing import TypeVar

import numpy as np

from hardpack.errors import InputError, quoted, require_iterable
from hardpack.game.choices import Pick, checked_probabilities, random_pick
from hardpack.game.decisions import Decision
from hardpack.model.items import Item, not_an_item, whole_id
from hardpack.model.knapsack import Knapsack
from hardpack.model.objectives import Cardinality, Linear, Objective
from hardpack.model.quotients import total
from hardpack.rationals import ZERO, Number
from hardpack.seeds import Stream

T = TypeVar("T")
_NO_IDS = ()


class Basket:
    """A set of arrived items with its running value, for an algorithm's own bookkeeping."""

    def __init__(self, objective: Objective, arrived: Sequence[Item]) -> None:
        self._arrived = arrived
        self._running = objective.tally()
        self._ids: set[int] = set()

    @property
    def value(self) -> Fraction:
        return self._running.value

    def gain(self, item: Item | int) -> Fraction:
        """What adding the item would gain."""
        known = self._known(item)
        return ZERO if known.id in self._ids else self._running.gain(known)

    def add(self, item: Item | int) -> None:
        known = self._known(item)
        if known.id not in self._ids:
            self._running.add(known)
            self._ids.add(known.id)

    def remove(self, item: Item | int) -> None:
        known = self._known(item)
        if known.id not in self._ids:
            raise InputError(f"item {known.id} is not in this basket")
        self._ids.remove(known.id)
        self._running.remove(known)

    def _known(self, item: Item | int) -> Item:
        index = item.id if isinstance(item, Item) else whole_id(item)
        if not 0 <= index < len(self._arrived):
            raise InputError(f"the objective was asked about {quoted(item)}, which has not arrived")
        return self._arrived[index]


class HeldBasket(Basket):
    """The basket of the held set. It is updated only on demand, as few algorithms need it."""

    def __init__(
        self, objective: Objective, arrived: Sequence[Item], decisions: Sequence[Decision]
    ) -> None:
        super().__init__(objective, arrived)
        self._decisions = decisions
        self._decisions_applied = 0

    def catch_up(self) -> Basket:
        """Apply the decisions made since the last call, and return self."""
        for index in range(self._decisions_applied, len(self._decisions)):
            decision = self._decisions[index]
            for item_id in decision.dispose:
                self.remove(item_id)
            if decision.accept:
                self.add(index)
            self._decisions_applied = index + 1
        return self


class View:
    """The second argument of an algorithm: the held items, k and the slack, and randomness."""

    __slots__ = (
        "_additive",
        "_arrived",
        "_basket",
        "_k",
        "_knapsack",
        "_objective",
        "_pick",
        "_slack",
        "_stream",
    )

    def __init__(
        self,
        knapsack: Knapsack,
        basket: HeldBasket,
        objective: Objective,
        arrived: Sequence[Item],
        slack: Fraction,
        stream: Stream,
        k: int | None = None,
        pick: Pick | None = None,
    ) -> None:
        self._knapsack = knapsack
        self._basket = basket
        self._objective = objective
        self._arrived = arrived
        self._k = k
        self._slack = slack
        self._stream = stream
        self._pick = pick or random_pick(stream)
        self._additive = type(objective) in (Linear, Cardinality)

    @property
    def held(self) -> Mapping[int, Item]:
        """The held items by id, oldest first."""
        return MappingProxyType(self._knapsack.held)

    @property
    def k(self) -> int | None:
        """The promise that no item has more than k non-zero weights; None if there is none."""
        return self._k

    @property
    def slack(self) -> Fraction:
        """The promise that an item that can fit at all weighs at most 1 - slack."""
        return self._slack

    @property
    def capacity(self) -> Fraction:
        """The room in each dimension: 1, unless the game is augmented."""
        return self._knapsack.capacity

    @property
    def rng(self) -> "np.random.Generator":
        """The algorithm's own randomness, independent of the adversary's."""
        return self._stream.generator()

    def choose(self, options: Sequence[T], probabilities: Iterable[Number] | None = None) -> T:
        """One of the options at random, uniformly by default.

        An exact computation can follow every outcome of this call, but not of a draw from ``rng``.
        """
        odds = checked_probabilities(options, probabilities)
        return options[self._pick(len(options), odds)]

    def fits(self, item: Item, without: Iterable[int] = _NO_IDS) -> bool:
        """Whether the item fits now, or would once the held ids ``without`` are gone."""
        if not isinstance(item, Item):
            raise not_an_item(item)
        return self._knapsack.fits(item, () if without is _NO_IDS else self._held_ids(without))

    def blockers(self, item: Item) -> tuple[int, ...]:
        """The ids held on the dimensions that the item would overflow."""
        if not isinstance(item, Item):
            raise not_an_item(item)
        return self._knapsack.blockers(item)

    def marginal(self, item: Item) -> Fraction:
        """The item's gain over the held set."""
        if not self._additive:
            return self._basket.catch_up().gain(item)
        known = self._basket._known(item)
        return ZERO if known.id in self._knapsack.held else self._objective.alone(known)

    def loss(self, ids: Iterable[int]) -> Fraction:
        """How much the held set's value would fall without these ids."""
        gone = self._held_ids(ids)
        if self._additive:
            return total([self._knapsack.held[item_id].value for item_id in gone])
        basket = self._basket.catch_up()
        before = basket.value
        for item_id in gone:
            basket.remove(item_id)
        after = basket.value
        for item_id in gone:
            basket.add(item_id)
        return before - after

    def basket(self, items: Iterable[Item | int] = ()) -> Basket:
        """A new ``Basket`` of these arrived items, for evaluating the objective on any set."""
        basket = Basket(self._objective, self._arrived)
        for item in require_iterable(items, "a basket's items"):
            basket.add(item)
        return basket

    def _held_ids(self, ids: Iterable[int]) -> set[int]:
        wanted = set(ids if type(ids) in (tuple, list) else require_iterable(ids, "the ids", "[3]"))
        for item_id in wanted:
            if item_id not in self._knapsack.held:
                raise InputError(f"{quoted(item_id)} is not the id of a held item")
        return wanted
