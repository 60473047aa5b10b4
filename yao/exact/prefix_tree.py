"""A list of sequences with their equal prefixes merged into a tree."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, TypeVar

from hardpack import Distribution, InputError, Item
from hardpack.model.custom_objectives import Custom
from hardpack.model.objectives import Objective

T = TypeVar("T")


@dataclass(slots=True)
class Prefix(Generic[T]):
    """A node of the tree. Nodes refer to each other by their indices in one list."""

    item: T  # the last item of the prefix
    parent: int
    children: dict[Hashable, int]  # by the key of the next item
    ends: list[int]  # the indices of the sequences that end here


def prefix_tree(
    sequences: Iterable[Sequence[T]], root: T, key: Callable[[T], Hashable]
) -> list[Prefix[T]]:
    """The nodes, each after its parent. Items with the same ``key`` count as equal.

    Node 0 is the empty prefix, with the placeholder ``root`` as its item.
    """
    nodes = [Prefix(root, -1, {}, [])]
    previous: Sequence[T] = ()
    path = [0]  # the nodes of the previous sequence, whose start the next one often shares
    for index, sequence in enumerate(sequences):
        shared = 0
        for item, earlier in zip(sequence, previous, strict=False):
            if item is not earlier:
                break
            shared += 1
        del path[shared + 1 :]
        for item in sequence[shared:]:
            child = nodes[path[-1]].children.setdefault(key(item), len(nodes))
            if child == len(nodes):
                nodes.append(Prefix(item, path[-1], {}, []))
            path.append(child)
        nodes[path[-1]].ends.append(index)
        previous = sequence
    return nodes


def item_key(item: Item, value_alone: Fraction, objective: Objective) -> Hashable:
    """All that an algorithm can see of an item. The name matters only to a custom objective."""
    name = item.name if isinstance(objective, Custom) else ""
    return item.vector, value_alone.as_integer_ratio(), item.covers, name


def distribution_tree(distribution: Distribution) -> list[Prefix[Item]]:
    """The prefix tree in which items that an algorithm cannot tell apart are merged."""
    objective, sequences = distribution.objective, distribution.sequences
    keys: dict[int, Hashable] = {}  # by id(item), as sequences often share their items

    def key(item: Item) -> Hashable:
        if id(item) not in keys:
            keys[id(item)] = item_key(item, objective.alone(item), objective)
        return keys[id(item)]

    nodes = prefix_tree(sequences, Item({}), key)
    if isinstance(objective, Custom):  # it could tell apart two items that were merged
        unmerged = prefix_tree(sequences, Item({}), lambda item: (key(item), item))
        if len(unmerged) > len(nodes):
            raise InputError("with a custom objective, give different items different names")
    return nodes
