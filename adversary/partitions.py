"""Uniformly random partitions into equal blocks, faster than a shuffle."""

import math

import numpy as np

from hardpack.vectors import Dims

# A block outgrows its size only by chance of this many standard deviations.
_SPARE_DEVIATIONS = 4


def random_partition(pool: Dims, blocks: int, rng: "np.random.Generator") -> Dims:
    """Split the pool, which is not changed, into ``blocks`` rows of equal length, each sorted.

    Most elements get an independent uniform label. A small random reserve then fills each
    block to its size; if one is over already, the labels are drawn again. No step favours
    any element, and only the uniform distribution on partitions has that symmetry. One sort
    by (label, element) gathers the rows, and as its keys are distinct there are no ties.
    """
    count, size = len(pool), len(pool) // blocks
    spare = blocks * min(size, math.ceil(_SPARE_DEVIATIONS * math.sqrt(size)))
    reserve = rng.choice(count, spare, replace=False)
    shift = int(pool.max()).bit_length()
    key_type = np.uint32 if (blocks << shift) <= 2**32 else np.uint64
    while True:
        labels = rng.integers(blocks, size=count, dtype=np.uint16 if blocks < 2**16 else np.int64)
        missing = size - np.bincount(labels, minlength=blocks)
        missing += np.bincount(labels[reserve], minlength=blocks)
        if missing.min() >= 0:
            break
    labels[reserve] = np.repeat(np.arange(blocks), missing)
    keys = np.left_shift(labels, shift, dtype=key_type, casting="unsafe")
    keys |= pool.view(np.uint32)
    keys.sort()
    keys &= key_type((1 << shift) - 1)
    rows = keys.view(np.int32) if key_type is np.uint32 else keys.astype(np.int32)
    return rows.reshape(blocks, size)
