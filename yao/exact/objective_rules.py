"""Checking that a user's objective is monotone and submodular, during an exact search."""

from fractions import Fraction
from itertools import combinations

from hardpack import Item, PluginError
from hardpack.model.custom_objectives import Custom, set_text
from hardpack.rationals import number_text


class CheckedValues:
    """Called with a set of indices into ``items``, returns the objective's value of that set.

    Each set is compared with its subsets that lack one or two items, and a violation raises
    PluginError. The search evaluates every feasible set, so no violation among those is missed.
    """

    def __init__(self, objective: Custom, items: list[Item]) -> None:
        self._objective, self._items = objective, items
        self._values: dict[frozenset[int], Fraction] = {}

    def __call__(self, chosen: frozenset[int]) -> Fraction:
        whole, name = self._value(chosen), self._objective.name
        without = {index: self._value(chosen - {index}) for index in sorted(chosen)}
        margin = self._objective.tolerance * max([whole, *without.values()])
        for index, part in without.items():
            if part > whole + margin:
                raise PluginError(
                    f"objective {name} is decreasing: f({self._text(chosen - {index})}) = "
                    f"{number_text(part)}, but f({self._text(chosen)}) = {number_text(whole)}"
                )
        for other, index in combinations(without, 2):
            smaller = chosen - {index, other}
            gain_in_smaller, gain_in_larger = (
                without[other] - self._value(smaller),
                whole - without[index],
            )
            if gain_in_larger > gain_in_smaller + margin:
                raise PluginError(
                    f"objective {name} is not submodular: item {self._items[index].id} adds "
                    f"{number_text(gain_in_smaller)} to {self._text(smaller)}, but "
                    f"{number_text(gain_in_larger)} to {self._text(chosen - {index})}"
                )
        return whole

    def _value(self, chosen: frozenset[int]) -> Fraction:
        if chosen not in self._values:
            self._values[chosen] = self._objective(self._items[index] for index in chosen)
        return self._values[chosen]

    def _text(self, chosen: frozenset[int]) -> str:
        return set_text(self._items[index].id for index in chosen)
