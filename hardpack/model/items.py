"""The items that an adversary offers."""

import functools
import operator
from collections.abc import Iterable, Mapping
from dataclasses import FrozenInstanceError, dataclass
from fractions import Fraction
from typing import NoReturn, Self

import numpy as np

from hardpack.errors import InputError, quoted
from hardpack.model.vectors import WEIGHTLESS, Dims, Vector
from hardpack.rationals import ONE, Number, number_text, to_fraction

_NO_ELEMENTS: frozenset[str] = frozenset()


def element_name(element: object) -> str:
    """The name of a covered element, which is the same for numpy's values as for Python's.

    >>> element_name((np.int64(1), np.str_("a")))
    "(1, 'a')"
    """
    return str(element if isinstance(element, str | np.generic) else _without_numpy(element))


def _without_numpy(value: object) -> object:
    if type(value) is tuple or type(value) is list:
        return type(value)(map(_without_numpy, value))
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else value


@dataclass(frozen=True, slots=True, init=False, repr=False)
class Item:
    """An immutable item. Its weights are exact shares of each dimension's capacity.

    ``covers`` is for a coverage objective: several elements, or a string that names one. The
    referee sets ``id``, the index in the order of arrival.

    >>> item = Item({0: "1/3", 7: 0.1}, value=5)
    >>> item.dims.tolist(), item.weight(7), item.weight(1)
    ([0, 7], Fraction(1, 10), Fraction(0, 1))
    """

    vector: Vector
    value: Fraction
    name: str
    covers: frozenset[str]
    id: int

    def __init__(
        self,
        weights: Mapping[int, Number] | Vector,
        value: Number = ONE,
        *,
        name: str = "",
        covers: Iterable[str] = _NO_ELEMENTS,
        id: int = -1,
    ) -> None:
        _set_vector(self, weights if isinstance(weights, Vector) else Vector.of(weights))
        _set_value(self, value if value is ONE else to_fraction(value, "a value"))
        _set_name(self, str(name))
        _set_covers(self, covers if covers is _NO_ELEMENTS else _elements(covers))
        _set_id(self, id if type(id) is int else whole_id(id))

    @classmethod
    def uniform(cls, dims: Iterable[int], weight: Number, value: Number = ONE) -> Self:
        """An item with the same weight on all of ``dims``; quick for large arrays."""
        vector = Vector.uniform(dims, weight)
        if cls is Item and value is ONE:  # the usual case, without the constructor's checks
            return copy_item(_UNIT_ITEM, -1, vector=vector)  # type: ignore[return-value]
        return cls(vector, value)

    @property
    def dims(self) -> Dims:
        """The non-zero dimensions, in increasing order and read-only."""
        return self.vector.dims

    def weight(self, dim: int) -> Fraction:
        return self.vector.weight(dim)

    def conflicts(self, other: "Item") -> bool:
        """Whether the two together overflow a dimension that they share."""
        if not isinstance(other, Item):
            raise not_an_item(other)
        return self.vector.conflicts(other.vector)

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __repr__(self) -> str:
        return f"<item {self.id}: value {number_text(self.value)}, k = {self.vector.sparsity}>"


# Setting a frozen item's slots directly takes half the time of object.__setattr__.
_set_vector, _set_value, _set_name, _set_covers, _set_id = (
    vars(Item)[name].__set__ for name in ("vector", "value", "name", "covers", "id")
)


def _refuse_change(item: Item, name: str, value: object) -> NoReturn:
    raise FrozenInstanceError(f"cannot set {name!r}, as an Item is immutable; keep it in a dict")


# With slots, the dataclass's own method gives a baffling TypeError for an unknown attribute.
Item.__setattr__ = _refuse_change  # type: ignore[assignment]


def whole_id(id: int) -> int:
    """The id as a Python int, or an InputError if it is no whole number."""
    try:
        return operator.index(id)
    except TypeError:
        hint = "; its id is item.id" if isinstance(id, Item) else ""
        raise InputError(f"{quoted(id)} is not an item's id{hint}") from None


def not_an_item(thing: object) -> InputError:
    hint = "; view.held[id] is the held item with that id" if isinstance(thing, int) else ""
    return InputError(f"{quoted(thing)} is not an Item{hint}")


def _elements(covers: object) -> frozenset[str]:
    """A string or a number on its own is one element."""
    if isinstance(covers, str):
        return frozenset([str(covers)] if covers else ())
    if not isinstance(covers, Iterable) or getattr(covers, "ndim", 1) == 0:
        return _NO_ELEMENTS if covers is None else frozenset([element_name(covers)])
    return frozenset(map(element_name, covers)) or _NO_ELEMENTS


def copy_item(
    item: Item,
    id: int,
    *,
    value: Fraction | None = None,
    vector: Vector | None = None,
    name: str | None = None,
) -> Item:
    """The item with another id, and perhaps another value, vector or name. Nothing is checked."""
    copy = object.__new__(Item)
    _set_vector(copy, item.vector if vector is None else vector)
    _set_value(copy, item.value if value is None else value)
    _set_name(copy, item.name if name is None else name)
    _set_covers(copy, item.covers)
    _set_id(copy, id)
    return copy


def without_weights(item: Item) -> Item:
    """The item with no weights, to save memory. Unnamed items of value 1 come from a cache."""
    if item.value is ONE and not item.name and not item.covers:
        return _weightless_item(id=item.id)
    return copy_item(item, item.id, vector=WEIGHTLESS)


_UNIT_ITEM = Item(WEIGHTLESS)
_weightless_item = functools.lru_cache(maxsize=4096)(functools.partial(Item, WEIGHTLESS))
