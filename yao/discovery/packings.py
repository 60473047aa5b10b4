"""What OPT can pack, and what an algorithm can hold, as items arrive."""

import heapq
import itertools
import operator
from typing import TypeAlias

from yao.discovery.budget import LOOKUP_COST, JobBudget, OutOfBudget
from yao.discovery.space import Items, PackedItem, SearchSpace
from yao.exact.replies import maximal_replies

Packings: TypeAlias = dict[int, int]  # for each load that fits, the best value that has it

MAX_PACKINGS = 100_000
_MAX_HELD_SETS = 200_000


def extended(space: SearchSpace, packings: Packings, item: PackedItem, mask: int = -1) -> Packings:
    """The packings once ``item`` may be added. Loads that agree within ``mask`` are merged."""
    guards, (item_load, item_value) = space.packer.guards, item
    after: Packings = {}
    for load, value in packings.items():
        if after.get(key := load & mask, -1) < value:
            after[key] = value
        load, value = load + item_load, value + item_value
        if not load & guards and after.get(key := load & mask, -1) < value:
            after[key] = value
    return after


def most_valuable(packings: Packings, count: int) -> Packings:
    if len(packings) <= count:
        return packings
    return dict(heapq.nlargest(count, packings.items(), key=operator.itemgetter(1)))


def good_packing(space: SearchSpace, items: Items, beam: int = 200) -> tuple[int, frozenset[int]]:
    """A packing's value and indices, by beam search. It is optimal unless the beam overflows."""
    # In the order of their last dimensions, so that dimensions soon stop mattering.
    order = sorted(range(len(items)), key=lambda index: -items[index].load)
    masks = (space.mask_of(items[index]) for index in reversed(order))
    later_masks = list(itertools.accumulate(masks, operator.or_, initial=0))[-2::-1]
    packings = {space.packer.empty: 0}
    for index, mask in zip(order, later_masks, strict=True):
        # The low bits of a value record which items were chosen.
        marked = PackedItem(items[index].load, items[index].value << len(items) | 1 << index)
        packings = most_valuable(extended(space, packings, marked, mask), beam)
    best = max(packings.values())
    return best >> len(items), frozenset(index for index in order if best >> index & 1)


def fit_together(space: SearchSpace, items: Items, indices: frozenset[int]) -> bool:
    """Whether the items with these indices fit. An index past the end is ignored."""
    chosen = (item.load for index, item in enumerate(items) if index in indices)
    loads = itertools.accumulate(chosen, initial=space.packer.empty)
    return not any(load & space.packer.guards for load in loads)


class HeldSets:
    """Numbers the sets that an algorithm can hold, from 0 for the empty one, and caches replies."""

    def __init__(self, space: SearchSpace, budget: JobBudget) -> None:
        self._packer, self._budget = space.packer, budget
        self.members: list[Items] = [()]
        self.values = [0]
        self._numbers: dict[Items, int] = {(): 0}
        self._replies: dict[tuple[int, PackedItem], tuple[int, ...]] = {}

    def number(self, items: list[PackedItem]) -> int:
        if (members := tuple(sorted(items))) not in self._numbers:
            if len(self.members) >= _MAX_HELD_SETS:
                raise OutOfBudget
            self._numbers[members] = len(self.members)
            self.members.append(members)
            self.values.append(sum(item.value for item in members))
        return self._numbers[members]

    def replies(self, held: int, item: PackedItem) -> tuple[int, ...]:
        """The sets after each maximal reply, most valuable first. On a tie, ``held`` is first."""
        if (known := self._replies.get((held, item))) is None:
            if len(self._replies) >= 2 * _MAX_HELD_SETS:
                self._replies.clear()
            replies = maximal_replies(self._packer, self.members[held], item, self._spend)
            found = dict.fromkeys(self.number(kept) for _, _, kept in replies)
            known = tuple(sorted(found, key=self.values.__getitem__, reverse=True))
            self._replies[held, item] = known
        return known

    def _spend(self, lookups: int) -> None:
        self._budget.spend(LOOKUP_COST * lookups)
