"""The user's own objective function, checked during play for being monotone and submodular."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import NoReturn, TypeAlias

from hardpack.errors import InputError, PluginError, blaming
from hardpack.model.items import Item
from hardpack.model.objectives import Budget, Cardinality, Coverage, Linear, Objective, Tally
from hardpack.rationals import ZERO, number_text, to_fraction

ObjectiveFunction: TypeAlias = Callable[[Sequence[Item]], object]

# A function that returns floats may be off by this relative error without being wrong.
_FLOAT_TOLERANCE = Fraction(1, 10**9)
_REMEMBERED_GAINS = 8
_MAX_REMEMBERED_SET = 32  # keeps memory linear in the number of items


class Custom(Objective):
    """Wraps a function that takes a sequence of items, in arrival order."""

    def __init__(self, function: ObjectiveFunction) -> None:
        self.function = function
        self.name: str = getattr(function, "__name__", type(function).__name__)
        self.tolerance = ZERO
        self.violation = ""  # the error's message, kept in case a plug-in catches the error

    def __call__(self, items: Iterable[Item]) -> Fraction:
        ordered = tuple(sorted(items, key=lambda item: item.id))
        with blaming(f"objective {self.name}, on {set_text(i.id for i in ordered)},"):
            result = self.function(ordered)
        if not isinstance(result, int | Fraction | str):
            self.tolerance = _FLOAT_TOLERANCE
        try:
            return to_fraction(result, f"f({set_text(item.id for item in ordered)})")
        except InputError as error:
            raise PluginError(f"objective {self.name}: {error}") from None

    def tally(self) -> Tally:
        return _CheckedTally(self)


class _CheckedTally(Tally):
    """Raises PluginError if a gain is negative, or is larger on a superset than on a subset.

    An item's gain is compared with its gain on the empty set, and with its most recent gains.
    """

    def __init__(self, objective: Custom) -> None:
        self._objective = objective
        self._items: dict[int, Item] = {}
        self.value = self._empty_value = objective(())
        self._gains: dict[int, deque[tuple[frozenset[int], Fraction]]] = {}

    def gain(self, item: Item) -> Fraction:
        larger = self._objective([*self._items.values(), item])
        self._check(item, self.value, larger)
        return max(ZERO, larger - self.value)

    def add(self, item: Item) -> None:
        larger = self._objective([*self._items.values(), item])
        self._check(item, self.value, larger)
        self._items[item.id], self.value = item, larger

    def remove(self, item: Item) -> None:
        del self._items[item.id]
        larger, self.value = self.value, self._objective(self._items.values())
        self._check(item, self.value, larger)

    def _check(self, item: Item, before: Fraction, after: Fraction) -> None:
        name, base, gain = self._objective.name, frozenset(self._items), after - before
        alone = (frozenset[int](), self._objective([item]) - self._empty_value)
        margin = self._objective.tolerance * max(before, after)
        if gain < -margin:
            self._violated(
                f"objective {name} is decreasing: f({set_text(base)}) = {number_text(before)}, "
                f"but f({set_text(base | {item.id})}) = {number_text(after)}"
            )
        recent = self._gains.setdefault(item.id, deque(maxlen=_REMEMBERED_GAINS))
        for seen in (alone, *recent):
            (small, small_gain), (large, large_gain) = sorted(
                (seen, (base, gain)), key=lambda pair: len(pair[0])
            )
            if small <= large and large_gain > small_gain + margin:
                self._violated(
                    f"objective {name} is not submodular: item {item.id} adds "
                    f"{number_text(small_gain)} to {set_text(small)}, but "
                    f"{number_text(large_gain)} to {set_text(large)}"
                )
        if len(base) <= _MAX_REMEMBERED_SET:
            recent.append((base, gain))

    def _violated(self, message: str) -> NoReturn:
        self._objective.violation = message
        raise PluginError(message)


def set_text(ids: Iterable[int]) -> str:
    return "{" + ", ".join(map(str, sorted(ids))) + "}"


_BUILT_IN: set[type] = {Linear, Cardinality, Budget, Coverage, Custom}


def as_objective(objective: Objective | ObjectiveFunction) -> Objective:
    """Wrap a user's function in ``Custom``. A subclass of a built-in objective is wrapped too."""
    if type(objective) in _BUILT_IN and isinstance(objective, Objective):
        return objective
    if isinstance(objective, type) or not callable(objective):
        raise InputError("an objective must be a function of a list of items, or such as Linear()")
    return Custom(objective)
