"""Subtrees that differ only in the names of their dimensions, so that one can stand for all."""

from collections.abc import Hashable, Sequence
from typing import TypeAlias

from hardpack.model.bit_fields import Packer
from hardpack.model.vectors import Vector
from yao.exact.prefix_tree import Prefix

# For each dimension that moves: where its field of bits starts, the field's mask, and its goal.
Renaming: TypeAlias = tuple[tuple[int, int, int], ...]

_MOST_RENAMED = 256
_EFFORT_PER_NODE = 16


def renamed(weights: int, renaming: Renaming) -> int:
    """Packed weights under the new names.

    >>> bin(renamed(0b01_10_11, ((0, 0b11, 2), (2, 0b11, 0))))
    '0b11110'
    """
    moved = 0
    for start, mask, goal in renaming:
        if field := weights >> start & mask:
            weights ^= field << start
            moved |= field << goal
    return weights | moved


class Twins:
    """Finds, for a node, an earlier one below which the same items follow under other names.

    It pairs children, and the dimensions of two items, in their order. That misses some twins,
    as does its limit on effort; a twin that it gives is always right.
    """

    def __init__(self, nodes: Sequence[Prefix], kinds: Sequence[int], packer: Packer) -> None:
        self._nodes, self._packer = nodes, packer
        self._effort = _EFFORT_PER_NODE * len(nodes) + 1000
        self._found: dict[int, tuple[int, Renaming]] = {}
        self._originals: dict[int, list[int]] = {}
        # Nodes have one shape if all is equal below them but for the dimensions.
        self._shapes = [0] * len(nodes)
        numbers: dict[Hashable, int] = {}
        weights: dict[int, int] = {}  # by identity, as hashing fractions is slow
        looks: list[Hashable] = [None] * len(nodes)
        for place, node in reversed(list(enumerate(nodes))):
            vector = node.item.vector
            if id(vector) not in weights:
                key = "weights", vector.sparsity, vector.weights
                weights[id(vector)] = numbers.setdefault(key, len(numbers))
            below = tuple([looks[child] for child in node.children.values()])
            self._shapes[place] = shape = numbers.setdefault(below, len(numbers))
            looks[place] = weights[id(vector)], kinds[place], shape

    def of(self, place: int) -> tuple[int, Renaming]:
        """The twin and the renaming that leads to it; the node itself if it is the first."""
        if place not in self._found:
            originals = self._originals.setdefault(self._shapes[place], [])
            for original in originals:
                if self._effort < 0:
                    break
                if (renaming := self._match(place, original)) is not None:
                    self._found[place] = original, renaming
                    return original, renaming
            originals.append(place)
            self._found[place] = place, ()
        return self._found[place]

    def _match(self, place: int, original: int) -> Renaming | None:
        names: dict[int, int] = {}
        taken: dict[int, int] = {}
        paired: set[tuple[bytes, bytes]] = set()
        waiting = [(self._nodes[place], self._nodes[original])]
        while waiting:
            ours, theirs = waiting.pop()
            for child, other in zip(ours.children.values(), theirs.children.values(), strict=True):
                waiting.append(pair := (self._nodes[child], self._nodes[other]))
                first, second = pair[0].item.vector, pair[1].item.vector
                self._effort -= 1
                if (first.packed, second.packed) not in paired:
                    paired.add((first.packed, second.packed))
                    self._effort -= first.sparsity
                    if self._effort < 0 or not _extend(names, taken, first, second):
                        return None
        renaming = []
        for dim, name in sorted(names.items()):
            (start, scale), (goal, its_scale) = self._packer.field(dim), self._packer.field(name)
            if scale != its_scale:
                return None
            if dim != name:
                renaming.append((start, (2 << scale.bit_length()) - 1, goal))
        return tuple(renaming) if len(renaming) <= _MOST_RENAMED else None


def _extend(names: dict[int, int], taken: dict[int, int], first: Vector, second: Vector) -> bool:
    """Add the pairs of dimensions to a renaming, if that leaves it one to one."""
    return all(
        names.setdefault(dim, name) == name and taken.setdefault(name, dim) == dim
        for dim, name in zip(first.indices, second.indices, strict=True)
    )
