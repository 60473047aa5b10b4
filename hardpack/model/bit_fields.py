"""Weight vectors packed into single integers, so that a search can add and test them quickly."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from operator import itemgetter

from hardpack.model.vectors import Vector


class Packer:
    """Gives each dimension a field of bits. An overflow sets the field's top bit, its guard.

    A load starts as ``empty``. Adding one packed vector to a load that fits never carries
    between fields, and the result fits unless ``load & guards``.

    >>> thirds = Vector.of({5: "1/3"})
    >>> packer = Packer([thirds])
    >>> [bool(packer.empty + n * packer.pack(thirds) & packer.guards) for n in (3, 4)]
    [False, True]
    """

    def __init__(self, vectors: Iterable[Vector]) -> None:
        self._scale: dict[int, int] = {}
        for vector in vectors:
            for dim, weight in vector.entries():
                self._scale[dim] = math.lcm(self._scale.get(dim, 1), weight.denominator)
        self._offset: dict[int, int] = {}
        self.bits = 0
        for dim, scale in self._scale.items():
            self._offset[dim] = self.bits
            self.bits += scale.bit_length() + 1
        self._fields = list(self._offset.items())
        tops = {dim: 1 << scale.bit_length() for dim, scale in self._scale.items()}
        self.guards = self._join(tops.items())
        self.empty = self._join((dim, top - 1 - self._scale[dim]) for dim, top in tops.items())
        self._all_but_guards = self._join((dim, top - 1) for dim, top in tops.items())

    def pack(self, vector: Vector) -> int:
        """The vector as an integer. A weight above the capacity counts as just above it."""
        return self._join(
            (dim, min(w.numerator * self._scale[dim] // w.denominator, self._scale[dim] + 1))
            for dim, w in vector.entries()
        )

    def pack_units(self, units: Mapping[int, int]) -> int:
        """Pack a few weights, each an integer in the units of its dimension; see ``field``."""
        return sum(amount << self._offset[dim] for dim, amount in units.items())

    def unpack(self, packed: int) -> dict[int, int]:
        """The inverse of ``pack_units``. The dimensions come in the order of their fields."""
        units = []
        while packed:
            last = bisect_left(self._fields, packed.bit_length(), key=itemgetter(1)) - 1
            dim, offset = self._fields[last]
            amount, packed = divmod(packed, 1 << offset)
            units.append((dim, amount))
        return dict(reversed(units))

    def mask(self, dims: Iterable[int]) -> int:
        """All the bits of these dimensions."""
        return self._join((dim, (2 << self._scale[dim].bit_length()) - 1) for dim in dims)

    def field(self, dim: int) -> tuple[int, int]:
        """The first bit of a dimension's field, and the integer that stands for a weight of 1."""
        return self._offset[dim], self._scale[dim]

    def touched(self, packed: int) -> int:
        """The guard bits of the dimensions on which a packed vector has weight."""
        return packed + self._all_but_guards & self.guards

    def _join(self, fields: Iterable[tuple[int, int]]) -> int:
        """One integer, with each amount in its dimension's field."""
        # Merging neighbours in rounds avoids the quadratic cost of one growing sum.
        parts = sorted((self._offset[dim], amount) for dim, amount in fields)
        while len(parts) > 1:
            pairs = zip(parts[::2], parts[1::2], strict=False)
            unpaired = parts[-1:] if len(parts) % 2 else []
            parts = [(at, low | high << (to - at)) for (at, low), (to, high) in pairs] + unpaired
        return parts[0][1] << parts[0][0] if parts else 0
