"""From a file's weights and capacities to weights relative to a capacity of 1."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import repeat

from hardpack.files.text import Source, quoted_list
from hardpack.model.items import Item
from hardpack.model.vectors import Vector

# Stands for a positive weight divided by a capacity of 0. Any number above 1 would do.
_NEVER_FITS = Fraction(10**9)
_POSITIVE = re.compile(r"\s*\+?[0.,]*[1-9]")  # the start of a number above 0, such as 0,05
_NO_CAPACITY = (
    ", where no capacity is stated, so it is 1; state a capacity, or remove what is not a weight"
)


def _relative(weight: Fraction, capacity: Fraction | None) -> Fraction:
    if capacity is None or not weight:
        return weight
    return weight / capacity if capacity else _NEVER_FITS


def relative_vector(
    weights: Iterable[tuple[int, Fraction]], capacities: Mapping[int, Fraction]
) -> Vector:
    return Vector.of({dim: _relative(weight, capacities.get(dim)) for dim, weight in weights})


def dense_items(
    values: Sequence[Fraction],
    weights: Sequence[Sequence[Fraction]],
    capacities: Sequence[Fraction | None],
    names: Iterable[str] | None = None,
) -> list[Item]:
    """Items from a column of values, and a column of weights for each dimension."""
    columns = []
    for dim, (column, capacity) in enumerate(zip(weights, capacities, strict=True)):
        # The parser reuses one Fraction for equal cells, so key by id(): hashing is slow.
        distinct = dict(zip(map(id, column), column, strict=True))
        shares = {key: _relative(weight, capacity) for key, weight in distinct.items() if weight}
        # id(weight) -> ((dim, (numerator, denominator)), share); a weight of 0 has no entry.
        entries = {key: ((dim, share.as_integer_ratio()), share) for key, share in shares.items()}
        columns.append(map(entries.get, map(id, column)))
    items: list[Item] = []
    for value, name, *row in zip(values, names or repeat(""), *columns, strict=False):
        terms, fractions = zip(*filter(None, row), strict=True) if any(row) else ((), ())
        items.append(Item(Vector.of_terms(terms, fractions), value, name=name, id=len(items)))
    return items


def count_nonzeros(numbers: Iterable[str]) -> int:
    return sum(count for text, count in Counter(numbers).items() if _POSITIVE.match(text))


def warn_of_heavy(
    source: Source, items: Sequence[Item], names: Sequence[str], with_capacity: Collection[int]
) -> None:
    """Warn of each dimension in which most items are too heavy to fit.

    One such item is enough if the dimension lacks a capacity while others have one.
    """
    heavy = [item.vector for item in items if item.vector.oversized]
    counts = Counter(dim for vector in heavy for dim, (n, d) in vector.quotients() if n > d)
    nothing_fits = len(heavy) == len(items)
    to_report = [
        dim
        for dim, count in counts.most_common()
        if 2 * count > len(items) or (with_capacity and dim not in with_capacity)
    ]
    if nothing_fits and not to_report:
        to_report = list(counts)
    for lacks_capacity in (True, False):
        if dims := {dim for dim in to_report if (dim not in with_capacity) == lacks_capacity}:
            count = sum(any(n > d and i in dims for i, (n, d) in v.quotients()) for v in heavy)
            where = quoted_list([names[dim] if names else dim for dim in sorted(dims)])
            source.warn(
                None,
                ("no item fits: " if nothing_fits else "")
                + f"{count:,} of the {len(items):,} items {'is' if count == 1 else 'are'} "
                + f"too heavy for {'' if names else 'dimension '}{where} even alone"
                + (
                    _NO_CAPACITY
                    if lacks_capacity
                    else "; is the capacity right, and in the same unit?"
                ),
            )
