"""Subtrees that differ only in the numbers of their dimensions, so that one can be solved for all.

Two nodes are *symmetric* if the same items follow both, up to a renaming of the dimensions.
"""

from collections.abc import Hashable, Sequence
from typing import TypeAlias

from hardpack import Item
from hardpack.model.bit_fields import Packer
from yao.exact.prefix_tree import Prefix

# For each dimension that is renamed: its first bit, the mask of its bits, and its new first bit.
Renaming: TypeAlias = tuple[tuple[int, int, int], ...]

_MAX_RENAMED = 256  # dimensions in one renaming
_STEPS_PER_NODE = 16  # limits the work of looking for symmetries


def renamed(weights: int, renaming: Renaming) -> int:
    """Packed weights after the renaming.

    >>> bin(renamed(0b01_10_11, ((0, 0b11, 2), (2, 0b11, 0))))
    '0b11110'
    """
    moved = 0
    for start, mask, new_start in renaming:
        if field := weights >> start & mask:
            weights ^= field << start
            moved |= field << new_start
    return weights | moved


class Symmetries:
    """Finds, for a node, an earlier node that is symmetric to it.

    It matches children, and the dimensions of two items, only in their given order, and it has a
    limit on its steps. So it misses some symmetries, but each one that it reports is real.
    """

    def __init__(self, nodes: Sequence[Prefix[Item]], kinds: Sequence[int], packer: Packer) -> None:
        self._nodes, self._packer = nodes, packer
        self._steps_left = _STEPS_PER_NODE * len(nodes) + 1000
        self._found: dict[int, tuple[int, Renaming]] = {}
        self._originals: dict[int, list[int]] = {}  # by shape, the nodes with no earlier match
        # Two nodes get the same shape number if their subtrees are equal, ignoring dimensions.
        self._shapes = [0] * len(nodes)
        numbers: dict[Hashable, int] = {}
        weights: dict[int, int] = {}  # by id(vector), as hashing fractions is slow
        summaries: list[Hashable] = [None] * len(nodes)
        for index, node in reversed(list(enumerate(nodes))):
            vector = node.item.vector
            if id(vector) not in weights:
                key = "weights", vector.sparsity, vector.weights
                weights[id(vector)] = numbers.setdefault(key, len(numbers))
            below = tuple([summaries[child] for child in node.children.values()])
            self._shapes[index] = shape = numbers.setdefault(below, len(numbers))
            summaries[index] = weights[id(vector)], kinds[index], shape

    def original_of(self, node: int) -> tuple[int, Renaming]:
        """The first node that is symmetric to this one, maybe itself, and the renaming to it."""
        if node not in self._found:
            originals = self._originals.setdefault(self._shapes[node], [])
            for original in originals:
                if self._steps_left < 0:
                    break
                if (renaming := self._match(node, original)) is not None:
                    self._found[node] = original, renaming
                    return original, renaming
            originals.append(node)
            self._found[node] = node, ()
        return self._found[node]

    def _match(self, node: int, original: int) -> Renaming | None:
        """The renaming that turns one subtree into the other, if one is found."""
        new_of: dict[int, int] = {}
        old_of: dict[int, int] = {}  # the inverse, since a renaming must be one to one
        compared: set[tuple[bytes, bytes]] = set()
        waiting = [(self._nodes[node], self._nodes[original])]
        while waiting:
            ours, theirs = waiting.pop()
            for child, other in zip(ours.children.values(), theirs.children.values(), strict=True):
                waiting.append(pair := (self._nodes[child], self._nodes[other]))
                first, second = pair[0].item.vector, pair[1].item.vector
                self._steps_left -= 1
                if (first.packed, second.packed) not in compared:
                    compared.add((first.packed, second.packed))
                    self._steps_left -= first.sparsity
                    if self._steps_left < 0:
                        return None
                    for old, new in zip(first.indices, second.indices, strict=True):
                        if new_of.setdefault(old, new) != new or old_of.setdefault(new, old) != old:
                            return None
        renaming, field = [], self._packer.field
        for old, new in sorted(new_of.items()):
            (start, scale), (new_start, new_scale) = field(old), field(new)
            if scale != new_scale:
                return None
            if old != new:
                renaming.append((start, self._packer.mask([old]) >> start, new_start))
        return tuple(renaming) if len(renaming) <= _MAX_RENAMED else None
