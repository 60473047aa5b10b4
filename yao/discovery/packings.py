"""What OPT can pack, and what an algorithm can hold, as items arrive."""

import heapq
import itertools
import operator
from typing import TypeAlias

from yao.discovery.budget import LOOKUP_COST, JobBudget, OutOfBudget
from yao.discovery.space import EncodedItem, Items, SearchSpace
from yao.exact.replies import maximal_replies

Packings: TypeAlias = dict[int, int]  # feasible load, as encoded by Packer -> its best value

MAX_PACKINGS = 100_000
_MAX_HELD_SETS = 200_000


def extended(space: SearchSpace, packings: Packings, item: EncodedItem, mask: int = -1) -> Packings:
    """The packings with and without ``item``. Loads equal on the bits of ``mask`` are merged."""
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


def beam_search_packing(
    space: SearchSpace, items: Items, beam: int = 200
) -> tuple[int, frozenset[int]]:
    """A packing's value and indices. It is optimal unless over ``beam`` loads arise at once."""
    # Sort by highest dimension. A dimension that no later item uses is masked out, merging loads.
    order = sorted(range(len(items)), key=lambda index: -items[index].load)
    masks = (space.mask_of(items[index]) for index in reversed(order))
    later_masks = list(itertools.accumulate(masks, operator.or_, initial=0))[-2::-1]
    packings = {space.packer.empty: 0}
    for index, mask in zip(order, later_masks, strict=True):
        # The low bits of a value record which items were chosen.
        marked = EncodedItem(items[index].load, items[index].value << len(items) | 1 << index)
        packings = most_valuable(extended(space, packings, marked, mask), beam)
    best = max(packings.values())
    return best >> len(items), frozenset(index for index in order if best >> index & 1)


def fit_together(space: SearchSpace, items: Items, indices: frozenset[int]) -> bool:
    """Whether the items with these indices fit. An index past the end is ignored."""
    chosen = (item.load for index, item in enumerate(items) if index in indices)
    loads = itertools.accumulate(chosen, initial=space.packer.empty)
    return not any(load & space.packer.guards for load in loads)


class HeldSets:
    """Gives each set that an algorithm can hold an id (0 if empty), and caches its replies.

    ``members`` and ``values`` are indexed by id.
    """

    def __init__(self, space: SearchSpace, budget: JobBudget) -> None:
        self._packer, self._budget = space.packer, budget
        self.members: list[Items] = [()]
        self.values = [0]
        self._ids: dict[Items, int] = {(): 0}
        self._replies: dict[tuple[int, EncodedItem], tuple[int, ...]] = {}

    def id_of(self, items: list[EncodedItem]) -> int:
        if (members := tuple(sorted(items))) not in self._ids:
            if len(self.members) >= _MAX_HELD_SETS:
                raise OutOfBudget
            self._ids[members] = len(self.members)
            self.members.append(members)
            self.values.append(sum(item.value for item in members))
        return self._ids[members]

    def replies(self, held: int, item: EncodedItem) -> tuple[int, ...]:
        """The ids of the sets that can be held after ``item``, dropping nothing needlessly.

        The most valuable comes first; on a tie, ``held`` does.
        """
        if (known := self._replies.get((held, item))) is None:
            if len(self._replies) >= 2 * _MAX_HELD_SETS:
                self._replies.clear()
            replies = maximal_replies(self._packer, self.members[held], item, self._spend)
            found = dict.fromkeys(self.id_of(kept) for _, _, kept in replies)
            known = tuple(sorted(found, key=self.values.__getitem__, reverse=True))
            self._replies[held, item] = known
        return known

    def _spend(self, lookups: int) -> None:
        self._budget.spend(LOOKUP_COST * lookups)
