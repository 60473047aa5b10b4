"""What `priced` and `thinned` hold: members (worth their price), and guests (which merely fit)."""

from collections import OrderedDict, defaultdict
from collections.abc import Sequence

from hardpack import Item, View
from hardpack.model.quotients import ZERO_QUOTIENT, Quotient, exceeds, minus, plus


class Holdings:
    """For each dimension, its load and the held items that use it, oldest first."""

    def __init__(self) -> None:
        self._load: dict[int, Quotient] = {}
        self._guests: dict[int, OrderedDict[int, Item]] = defaultdict(OrderedDict)
        self._members: dict[int, OrderedDict[int, Item]] = defaultdict(OrderedDict)

    def take_member(self, item: Item, view: View) -> list[int]:
        """Hold the item, and return the ids that must go: guests first, and the oldest first."""
        self._add(item, self._members)
        capacity, disposed = view.capacity.as_integer_ratio(), []
        for dim in item.vector.indices:
            while exceeds(self._load[dim], capacity):
                oldest = next(iter((self._guests.get(dim) or self._members[dim]).values()))
                self.remove(oldest)
                disposed.append(oldest.id)
        return disposed

    def take_guest(self, item: Item, view: View, without: Sequence[int] = ()) -> bool:
        """Hold the item if it fits. ``without`` has the ids that this move has already removed."""
        if fits := view.fits(item, without):
            self._add(item, self._guests)
        return fits

    def remove(self, item: Item) -> None:
        for dim, weight in item.vector.quotients():
            self._load[dim] = minus(self._load[dim], weight)
            is_guest = item.id in self._guests.get(dim, ())
            del (self._guests if is_guest else self._members)[dim][item.id]

    def _add(self, item: Item, queues: dict[int, OrderedDict[int, Item]]) -> None:
        for dim, weight in item.vector.quotients():
            self._load[dim] = plus(self._load.get(dim, ZERO_QUOTIENT), weight)
            queues[dim][item.id] = item
