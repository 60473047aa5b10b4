"""Sparse weight vectors, relative to a capacity of 1 in every dimension."""

import functools
import itertools
import operator
import struct
from array import array
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hardpack.errors import InputError, quoted, require_iterable
from hardpack.model.quotients import ZERO_QUOTIENT, Quotient
from hardpack.rationals import ZERO, Number, to_fraction

Dims: TypeAlias = NDArray[np.int32]
Term: TypeAlias = tuple[int, Quotient]  # a dimension and its weight
MAX_DIM = 2**31 - 1
_BAD_DIMS = f"dimensions must be distinct whole numbers from 0 to {MAX_DIM:,}"
_MAX_TERMS = 16  # the limit on Vector.terms: each takes ten times the memory of an int32
_FEW_DIMS = 128  # up to this many dimensions, lists are quicker than numpy
_FIRST_DIMS = 64  # two dense vectors most likely share a dimension among this many lowest ones
_UNPACK_FIRST_DIMS = struct.Struct(f"{_FIRST_DIMS}i").unpack_from
_PACK_DIMS = [struct.Struct(f"{count}i").pack for count in range(_FEW_DIMS + 1)]
_MASK_BITS = [1 << dim for dim in range(4096)]

# Weights repeat, and parsing one takes longer than making the rest of a small vector.
_cached_fraction = functools.lru_cache(maxsize=1024, typed=True)(to_fraction)
_new = tuple.__new__  # twice as quick as a NamedTuple's own constructor


class Vector(NamedTuple):
    """An immutable vector, made by ``of`` or ``uniform``. Equal vectors have equal fields.

    The fields after ``weights`` follow from the first two. Every move of a game needs them, so
    they are computed once.
    """

    packed: bytes  # the non-zero dimensions as sorted int32s; unlike an array, bytes are immutable
    weights: tuple[Fraction, ...]  # one for each dimension, or a single one if all are equal
    heaviest: Fraction
    heaviest_dim: int
    peak: Quotient  # ``heaviest`` as a pair of integers
    runner_up: Quotient  # no dimension other than ``heaviest_dim`` weighs more
    exclusive: bool  # every weight is above 1/2, so two such vectors cannot share a dimension
    oversized: bool  # it is too heavy even for an empty knapsack
    sparsity: int
    mask: int  # a bit per dimension; 0 unless exclusive, not oversized, and on few, low dimensions
    terms: tuple[Term, ...]  # cached ``quotients()``; empty if the weights are many or all equal

    def __hash__(self) -> int:
        return hash((self.packed, self.peak, self.heaviest_dim, self.runner_up, self.terms))

    @classmethod
    def of(cls, weights: Mapping[int, Number]) -> "Vector":
        """The vector with these weights, by dimension. Weights of 0 are left out."""
        if type(weights) is not dict and not isinstance(weights, Mapping):
            raise InputError(f"weights must map dimensions to numbers, not {quoted(weights)}")
        try:
            dims = array("i", sorted(weights))
        except (TypeError, OverflowError):
            raise InputError(_BAD_DIMS) from None
        if len(dims) > _MAX_TERMS and len(set(map(id, given := list(weights.values())))) == 1:
            return cls.uniform(np.frombuffer(dims, np.int32), given[0])
        terms, exact = [], []
        for dim in dims:
            weight, quotient = _exact_weight(weights[dim])
            if quotient[0]:
                terms.append((dim, quotient))
                exact.append(weight)
        return cls.of_terms(tuple(terms), tuple(exact))

    @classmethod
    def of_terms(cls, terms: tuple[Term, ...], weights: tuple[Fraction, ...]) -> "Vector":
        """The vector of positive terms that are sorted by dimension, and their Fractions."""
        dims: list[int] = []
        exclusive, peak_index = True, 0
        peak = runner_up = ZERO_QUOTIENT
        for dim, quotient in terms:
            numerator, denominator = quotient
            if numerator * peak[1] > peak[0] * denominator:
                peak_index, peak, runner_up = len(dims), quotient, peak
            elif numerator * runner_up[1] > runner_up[0] * denominator:
                runner_up = quotient
            exclusive = exclusive and 2 * numerator > denominator
            dims.append(dim)
        count = len(dims)
        if count < 2 or (runner_up == peak and all(quotient == peak for _, quotient in terms)):
            return cls.uniform(dims, weights[0]) if count else WEIGHTLESS
        if dims[0] < 0:
            raise InputError(_BAD_DIMS)
        oversized = peak[0] > peak[1]
        mask = _mask(dims) if exclusive and not oversized else 0
        packed, terms = array("i", dims).tobytes(), terms if count <= _MAX_TERMS else ()
        head = packed, weights, weights[peak_index], dims[peak_index], peak, runner_up
        return _new(cls, (*head, exclusive, oversized, count, mask, terms))

    @classmethod
    def uniform(cls, dims: Iterable[int], weight: Number) -> "Vector":
        """The vector with one weight on all of ``dims``, which may be a numpy array."""
        exact, peak = _exact_weight(weight)
        numerator, denominator = peak
        if not numerator:
            return WEIGHTLESS
        exclusive, oversized, mask = 2 * numerator > denominator, numerator > denominator, 0
        if type(dims) is not list and not isinstance(dims, np.ndarray):
            dims = list(require_iterable(dims, "dims"))
        if type(dims) is list and 0 < (count := len(dims)) <= _FEW_DIMS:
            try:
                ordered = sorted(dims)
                packed = _PACK_DIMS[count](*ordered)
            except (TypeError, ValueError, OverflowError, struct.error):
                raise InputError(_BAD_DIMS) from None
            if (first := int(ordered[0])) < 0 or type(ordered[0]) is bool:
                raise InputError(_BAD_DIMS)
            if exclusive and not oversized:
                mask = _mask(ordered)
            if (mask.bit_count() or len(set(ordered))) != count:
                raise InputError(_BAD_DIMS)
        else:
            dim_array = np.asanyarray(dims)
            if not (count := dim_array.size):
                return WEIGHTLESS
            if dim_array.ndim == 1 and count <= _FEW_DIMS:
                return cls.uniform(dim_array.tolist(), exact)
            packed, first = _pack_array(dim_array)
        return _new(
            cls, (packed, (exact,), exact, first, peak, peak, exclusive, oversized, count, mask, ())
        )

    @property
    def dims(self) -> Dims:
        return np.frombuffer(self.packed, np.int32)

    @property
    def indices(self) -> memoryview:
        """The dimensions as Python integers: far quicker than numpy for one at a time."""
        return memoryview(self.packed).cast("i")

    def entries(self) -> Iterator[tuple[int, Fraction]]:
        """Each non-zero dimension with its weight."""
        return zip(self.indices, itertools.cycle(self.weights))

    def quotients(self) -> Iterable[Term]:
        """Like ``entries``, with each weight as its numerator and denominator."""
        if self.terms:
            return self.terms
        if len(self.weights) == 1:
            return zip(self.indices, itertools.repeat(self.peak))
        return zip(self.indices, map(Fraction.as_integer_ratio, self.weights), strict=True)

    def weight(self, dim: int) -> Fraction:
        indices = self.indices
        try:
            index = bisect_left(indices, operator.index(dim))
        except TypeError:
            raise InputError(f"a dimension is a whole number, not {quoted(dim)}") from None
        if index == len(indices) or indices[index] != dim:
            return ZERO
        return self.weights[index % len(self.weights)]

    def conflicts(self, other: "Vector") -> bool:
        """Whether the two together overflow a dimension that they share."""
        if self.exclusive and other.exclusive:
            if self.mask and other.mask:
                return bool(self.mask & other.mask)
            return _share_dimension(self, other)
        # Each vector's two heaviest weights usually settle the question.
        if other._overflows_with(self.heaviest_dim, self.peak):
            return True
        if not _overflow(self.peak, other.peak):
            return False
        if self._overflows_with(other.heaviest_dim, other.peak):
            return True
        if not _overflow(self.runner_up, other.runner_up):
            return False
        short, long = (self, other) if self.sparsity <= other.sparsity else (other, self)
        return any(itertools.starmap(long._overflows_with, short.quotients()))

    def _overflows_with(self, dim: int, weight: Quotient) -> bool:
        for own_dim, own_weight in self.terms:
            if own_dim == dim:
                return _overflow(weight, own_weight)
        return not self.terms and _overflow(weight, self.weight(dim).as_integer_ratio())


WEIGHTLESS = Vector(b"", (), ZERO, 0, ZERO_QUOTIENT, ZERO_QUOTIENT, True, False, 0, 0, ())


def _exact_weight(number: object) -> tuple[Fraction, Quotient]:
    """A weight as a Fraction, and as its numerator and denominator."""
    if type(number) is not Fraction:
        parse = _cached_fraction if type(number) in (int, float, str) else to_fraction
        number = parse(number, "a weight")
    numerator, denominator = quotient = number.as_integer_ratio()
    if numerator >= 0 and type(numerator) is int and type(denominator) is int:
        return number, quotient
    # This refuses a negative weight, and replaces numpy's integers, which would overflow.
    return _exact_weight(to_fraction(Fraction(int(numerator), int(denominator)), "a weight"))


def _mask(sorted_dims: list[int]) -> int:
    if len(sorted_dims) > _FEW_DIMS or sorted_dims[-1] >= len(_MASK_BITS):
        return 0
    mask, bits = 0, _MASK_BITS
    for dim in sorted_dims:
        mask |= bits[dim]
    return mask


def _pack_array(dims: NDArray[np.integer]) -> tuple[bytes, int]:
    """The dimensions, checked and sorted, as bytes of int32s; and the lowest of them."""
    if dims.ndim != 1 or dims.dtype.kind not in "iu":
        raise InputError(_BAD_DIMS)
    if not _is_increasing(dims) and not _is_increasing(dims := np.sort(dims)):
        raise InputError(_BAD_DIMS)
    if dims.item(0) < 0 or dims.item(-1) > MAX_DIM:
        raise InputError(_BAD_DIMS)
    return dims.astype(np.int32, copy=False).tobytes(), dims.item(0)


def _overflow(first: Quotient, second: Quotient) -> bool:
    """Whether both are positive and their sum is above 1."""
    (a, b), (c, d) = first, second
    return a > 0 and c > 0 and a * d + c * b > b * d


def _is_increasing(dims: NDArray[np.integer]) -> bool:
    return not np.count_nonzero(dims[1:] <= dims[:-1])


def _share_dimension(first: Vector, second: Vector) -> bool:
    """Whether they have a dimension in common. It is usually a low one, so those come first."""
    if not first.packed or not second.packed:
        return False
    if first.packed[:4] == second.packed[:4]:  # the lowest dimension of each
        return True
    if min(first.sparsity, second.sparsity) >= _FIRST_DIMS:
        lowest = _UNPACK_FIRST_DIMS(second.packed)
        is_dense = lowest[-1] - lowest[1] < _FIRST_DIMS**2
        if is_dense and not set(lowest).isdisjoint(_UNPACK_FIRST_DIMS(first.packed)):
            return True
    if first.indices[0] < second.indices[0]:
        first, second = second, first
    if second.weight(first.indices[0]):
        return True
    end = bisect_left(first.indices, second.indices[-1] + 1)
    start, size, dims = 1, 256, second.dims
    while start < end:  # look the rest of ``first`` up in ``second``, in ever larger pieces
        piece = first.dims[start : min(end, start + size)]
        if np.count_nonzero(dims[dims.searchsorted(piece)] == piece):
            return True
        start, size = start + size, size * 4
    return False
