"""The items that a finite family can offer next, up to a permutation of the dimensions.

Two dimensions with the same weights so far are interchangeable, and so are all unused ones. An
algorithm could undo such a permutation as items arrive, so one item of each class is enough.
"""

import itertools
from collections.abc import Iterable, Iterator

from yao.discovery.space import EncodedItem, Items, SearchSpace


def by_dimension(
    space: SearchSpace, items: Iterable[EncodedItem]
) -> dict[int, list[tuple[int, int]]]:
    """For each dimension in use, an (index, weight) pair for each item that uses it."""
    columns: dict[int, list[tuple[int, int]]] = {}
    for index, item in enumerate(items):
        for dim, weight in space.weights_of(item).items():
            columns.setdefault(dim, []).append((index, weight))
    return columns


def _interchangeable_dims(space: SearchSpace, items: Items) -> list[list[int]]:
    """The groups of interchangeable dimensions. The last group has up to k unused ones."""
    used = by_dimension(space, items)
    groups: dict[tuple[tuple[int, int], ...], list[int]] = {}
    for dim, column in used.items():
        groups.setdefault(tuple(column), []).append(dim)
    unused = (dim for dim in range(space.dims) if dim not in used)
    return [*groups.values(), list(itertools.islice(unused, space.k))]


def all_next_items(space: SearchSpace, items: Items) -> Iterator[EncodedItem]:
    """Every item that can follow ``items``, up to symmetry, the heaviest first."""
    groups, weights = _interchangeable_dims(space, items), space.weights.choices
    values = space.values.choices[::-1] if space.values else ()

    def complete(
        load: int, total: int, left: int, first_group: int, taken: int, choices: int
    ) -> Iterator[EncodedItem]:
        """Add up to ``left`` weights to an item that has ``load``, and weighs ``total`` in all.

        Groups are filled in order, each with falling weights. Of ``first_group``, ``taken``
        dimensions are in use, and the next may only get one of the ``choices`` lightest weights.
        """
        for group in range(first_group, len(groups)):
            if taken < len(groups[group]):
                unit = space.packer.pack_units({groups[group][taken]: 1})
                for rank in reversed(range(choices)):
                    more, new_total = load + weights[rank] * unit, total + weights[rank]
                    if left > 1:
                        yield from complete(more, new_total, left - 1, group, taken + 1, rank + 1)
                    if left == 1 or not space.can_pad_items:
                        for value in values or (new_total,):
                            yield EncodedItem(more, value)
            taken, choices = 0, len(weights)

    return complete(load=0, total=0, left=space.k, first_group=0, taken=0, choices=len(weights))


def promising_next_items(space: SearchSpace, items: Items, held: Items) -> Iterator[EncodedItem]:
    """Only the items that share one or two dimensions with ``held``, and are heaviest elsewhere."""
    *groups, unused = _interchangeable_dims(space, items)
    held_dims = space.distinct_dims(held)
    values = space.values.choices if space.values else (0,)
    shareable = [dim for group in groups if group[0] in held_dims for dim in group[: len(held)]]
    for count in range(1, min(space.k, len(held), 2) + 1) if held else (0,):
        rest = dict.fromkeys(unused[: space.k - count], space.weights.high)
        for dims in itertools.combinations(shareable, count):
            for *weights, value in itertools.product(*[space.weights.choices] * count, values):
                yield space.item({**rest, **dict(zip(dims, weights, strict=True))}, value)
