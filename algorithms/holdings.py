"""What `priced` and `thinned` hold: members, which they chose, and guests, which merely fit."""

from collections import OrderedDict
from fractions import Fraction

from hardpack import Item, View


class Holdings:
    """The held items of each dimension, oldest first, and its load."""

    def __init__(self) -> None:
        self._load: dict[int, Fraction] = {}
        self._guests: dict[int, OrderedDict[int, Item]] = {}
        self._members: dict[int, OrderedDict[int, Item]] = {}

    def take_member(self, item: Item, view: View) -> list[int]:
        """Hold the item, and return the ids that must go: guests first, and the oldest first."""
        disposed = []
        for dim, weight in item.vector.entries():
            while self._load.get(dim, 0) + weight > view.capacity:
                oldest = next(iter((self._guests.get(dim) or self._members[dim]).values()))
                self.remove(oldest)
                disposed.append(oldest.id)
        self._add(item, self._members)
        return disposed

    def take_guest(self, item: Item, view: View) -> bool:
        """Hold the item if it fits."""
        entries = item.vector.entries()
        fits = all(self._load.get(dim, 0) + weight <= view.capacity for dim, weight in entries)
        if fits:
            self._add(item, self._guests)
        return fits

    def remove(self, item: Item) -> None:
        for dim, weight in item.vector.entries():
            self._load[dim] -= weight
            is_guest = item.id in self._guests.get(dim, ())
            del (self._guests if is_guest else self._members)[dim][item.id]

    def _add(self, item: Item, queues: dict[int, OrderedDict[int, Item]]) -> None:
        for dim, weight in item.vector.entries():
            self._load[dim] = self._load.get(dim, 0) + weight
            queues.setdefault(dim, OrderedDict())[item.id] = item
