"""The knapsack: what is held, and what else would fit, in exact arithmetic."""

from collections.abc import Collection, Sequence
from fractions import Fraction

import numpy as np

from hardpack.model.items import Item
from hardpack.model.quotients import ZERO_QUOTIENT, Quotient, minus, plus
from hardpack.rationals import ONE

# Comparing two items costs about as much as looking up this many dimensions.
_DIMS_PER_COMPARISON = 8
# Past this many held items, summing the loads is quicker than comparing with each one.
_FEW_HELD = 64


class Knapsack:
    """The held items, and the load that they put on each dimension.

    With a capacity of 1, two shortcuts usually make the loads unnecessary. Items that have a
    ``Vector.mask`` fit together unless two masks share a bit. And if few items are held, an item
    with many dimensions is compared with each of them. So the loads are updated only on demand.
    """

    def __init__(self, capacity: Fraction = ONE) -> None:
        self.capacity = capacity
        self.held: dict[int, Item] = {}
        self._limit = capacity.as_integer_ratio()
        self._augmented = self._limit != (1, 1)
        self._masks: dict[int, int] = {}
        self._not_in_loads: dict[int, Item] = {}
        self._loads: dict[int, Quotient] = {}
        self._weights_by_dim: dict[int, dict[int, Quotient]] = {}  # dimension -> held id -> weight

    def add(self, item: Item) -> None:
        """Hold the item. The caller has made sure that it fits."""
        self.held[item.id] = self._not_in_loads[item.id] = item
        if item.vector.mask and not self._augmented:
            self._masks[item.id] = item.vector.mask

    def remove(self, item_id: int) -> Item:
        item = self.held.pop(item_id)
        self._masks.pop(item_id, None)
        if self._not_in_loads.pop(item_id, None) is None:
            loads, weights_by_dim = self._loads, self._weights_by_dim
            for dim, weight in item.vector.quotients():
                del weights_by_dim[dim][item_id]
                if weights_by_dim[dim]:
                    loads[dim] = minus(loads[dim], weight)
                else:
                    del weights_by_dim[dim], loads[dim]
        return item

    def fits(self, item: Item, without: Collection[int] = ()) -> bool:
        """Whether the item fits once the held ids ``without``, each named once, are gone."""
        vector = item.vector
        if vector.oversized and vector.heaviest > self.capacity:
            return False
        if len(without) == len(self.held):
            return True
        if (mask := vector.mask) and len(self.held) == len(self._masks) <= _FEW_HELD:
            for item_id, held_mask in self._masks.items():
                if mask & held_mask and item_id not in without:
                    return False
            return True
        if len(self.held) * _DIMS_PER_COMPARISON <= vector.sparsity and not self._augmented:
            others = []
            for item_id, other in self.held.items():
                if item_id not in without:
                    if vector.conflicts(other.vector):
                        return False
                    others.append(other)
            if _pairwise_check_suffices(item, others):
                return True
        return not self._overflows(item, without, most=1)

    def blockers(self, item: Item) -> tuple[int, ...]:
        """The ids held on the dimensions that the item would overflow, in order."""
        vector = item.vector
        if (mask := vector.mask) and len(self.held) == len(self._masks) <= _FEW_HELD:
            return tuple(
                [item_id for item_id, held_mask in self._masks.items() if mask & held_mask]
            )
        if len(self.held) * _DIMS_PER_COMPARISON <= vector.sparsity and not self._augmented:
            others = self.held.values()
            conflicting = tuple([other.id for other in others if vector.conflicts(other.vector)])
            if len(conflicting) == len(others) or _pairwise_check_suffices(item, others):
                return conflicting
        found: set[int] = set()
        for dim in self._overflows(item, (), vector.sparsity):
            found.update(self._weights_by_dim.get(dim, ()))
        return tuple(sorted(found))

    def first_overflow(self, item: Item, without: Collection[int] = ()) -> tuple[int, Fraction]:
        """For an item that does not fit, a dimension and the load that it would reach."""
        [dim] = self._overflows(item, without, most=1)
        staying = (self.held[i] for i in self._weights_by_dim.get(dim, ()) if i not in without)
        return dim, sum((held.weight(dim) for held in staying), item.weight(dim))

    def _overflows(self, item: Item, without: Collection[int], most: int) -> list[int]:
        """Up to ``most`` dimensions that the item would overflow once ``without`` are gone."""
        if self._not_in_loads:
            self._update_loads()
        limit, limit_scale = self._limit
        dims = []
        for dim, (weight, weight_scale) in item.vector.quotients():
            load, scale = self._loads.get(dim, ZERO_QUOTIENT)
            if (load * weight_scale + weight * scale) * limit_scale <= limit * weight_scale * scale:
                continue
            if without and load and self._has_room(dim, (weight, weight_scale), without):
                continue
            dims.append(dim)
            if len(dims) == most:
                break
        return dims

    def _has_room(self, dim: int, weight: Quotient, without: Collection[int]) -> bool:
        """Whether the weight, which overflows ``dim`` now, fits once ``without`` are gone."""
        held_weights, load = self._weights_by_dim[dim], plus(self._loads[dim], weight)
        limit, limit_scale = self._limit
        for item_id in without if len(without) < len(held_weights) else held_weights:
            if item_id in held_weights and item_id in without:
                load = minus(load, held_weights[item_id])
                if load[0] * limit_scale <= limit * load[1]:
                    return True
        return False

    def _update_loads(self) -> None:
        loads, weights_by_dim = self._loads, self._weights_by_dim
        for item_id, item in self._not_in_loads.items():
            for dim, weight in item.vector.quotients():
                if dim in loads:
                    loads[dim] = plus(loads[dim], weight)
                    weights_by_dim[dim][item_id] = weight
                else:
                    loads[dim], weights_by_dim[dim] = weight, {item_id: weight}
        self._not_in_loads.clear()


def _pairwise_check_suffices(item: Item, others: Collection[Item]) -> bool:
    """Whether only a conflict between two items can overflow a dimension."""
    return len(others) <= 1 or (item.vector.exclusive and all(o.vector.exclusive for o in others))


def fit_together(items: Sequence[Item]) -> bool:
    """Whether the items, which have distinct ids, fit in one knapsack."""
    taken = 0
    for item in items:
        if not item.vector.mask:
            break
        if taken & item.vector.mask:
            return False
        taken |= item.vector.mask
    else:
        return True
    if all(item.vector.exclusive and not item.vector.oversized for item in items):
        dims = np.frombuffer(bytearray().join(item.vector.packed for item in items), np.int32)
        dims.sort()
        return not np.count_nonzero(dims[1:] == dims[:-1])
    knapsack = Knapsack()
    for item in items:
        if not knapsack.fits(item):
            return False
        knapsack.add(item)
    return True
