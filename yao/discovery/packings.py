"""What OPT can pack, and what an algorithm can hold, as items arrive."""

import heapq
import itertools
import operator
from collections.abc import Iterator
from typing import TypeAlias

from yao.discovery.budget import Meter, Spent
from yao.discovery.space import Offer, Run, Space
from yao.exact.replies import maximal_replies

Packings: TypeAlias = dict[int, int]  # for each load that fits, the most that it is worth

TICK = 1 / 400  # of a step: about the cost of looking at one offer or held set
MOST_PACKINGS = 100_000
_MOST_HELD_SETS = 200_000


def extended(space: Space, packings: Packings, offer: Offer, relevant: int = -1) -> Packings:
    """With one more item to choose from. Loads count only within the bits of ``relevant``."""
    guards, (weight, value) = space.packer.guards, offer
    after: Packings = {}
    for load, worth in packings.items():
        if after.get(key := load & relevant, -1) < worth:
            after[key] = worth
        if not (load := load + weight) & guards and after.get(key := load & relevant, -1) < (
            worth := worth + value
        ):
            after[key] = worth
    return after


def best_of(packings: Packings, most: int) -> Packings:
    if len(packings) <= most:
        return packings
    return dict(heapq.nlargest(most, packings.items(), key=operator.itemgetter(1)))


def good_packing(space: Space, run: Run, beam: int = 200) -> tuple[int, frozenset[int]]:
    """The value and places of a packing: the best, unless more than ``beam`` were in the race."""
    order = sorted(range(len(run)), key=lambda place: -run[place].load)  # by last dimension
    masks = (space.fields(run[place]) for place in reversed(order))
    relevant = list(itertools.accumulate(masks, operator.or_, initial=0))[-2::-1]
    packings = {space.packer.empty: 0}
    for place, later in zip(order, relevant, strict=True):
        # The low bits of a value say which items were chosen.
        marked = Offer(run[place].load, run[place].value << len(run) | 1 << place)
        packings = best_of(extended(space, packings, marked, later), beam)
    best = max(packings.values())
    return best >> len(run), frozenset(place for place in order if best >> place & 1)


def fit(space: Space, run: Run) -> bool:
    loads = itertools.accumulate((offer.load for offer in run), initial=space.packer.empty)
    return not any(load & space.packer.guards for load in loads)


class Holdings:
    """Numbers the sets that an algorithm holds, from 0 for the empty one."""

    def __init__(self, space: Space, meter: Meter) -> None:
        self._space, self._meter = space, meter
        self.members: list[Run] = [()]
        self.worth = [0]
        self._numbers: dict[Run, int] = {(): 0}
        self._replies: dict[tuple[int, Offer], tuple[int, ...]] = {}

    def number(self, members: Run) -> int:
        members = tuple(sorted(members))
        if members not in self._numbers:
            if len(self.members) >= _MOST_HELD_SETS:
                raise Spent
            self._numbers[members] = len(self.members)
            self.members.append(members)
            self.worth.append(sum(offer.value for offer in members))
        return self._numbers[members]

    def replies(self, held: int, offer: Offer) -> tuple[int, ...]:
        """The maximal sets that can follow, most valuable first; of equals, the one held now.

        Disposal is free, so no algorithm gains by keeping less.
        """
        if (known := self._replies.get((held, offer))) is None:
            if len(self._replies) >= 2 * _MOST_HELD_SETS:
                self._replies.clear()
            found = dict.fromkeys(map(self.number, self._maximal(self.members[held], offer)))
            known = tuple(sorted(found, key=self.worth.__getitem__, reverse=True))
            self._replies[held, offer] = known
        return known

    def _maximal(self, members: Run, offer: Offer) -> Iterator[Run]:
        for _, _, kept in maximal_replies(self._space.packer, members, offer, self._spend):
            yield tuple(kept)

    def _spend(self, amount: int) -> None:
        self._meter.spend(TICK * amount)
