"""Uniformly random partitions into equal blocks, faster than a shuffle."""

import math

import numpy as np

from hardpack.model.vectors import Dims

# The reserve leaves each block this many standard deviations short of full, so retries are rare.
_SPARE_DEVIATIONS = 4
_SMALL_POOL = 40_000  # up to this size, numpy's sort is used instead of scipy's


def random_partition(pool: Dims, blocks: int, rng: "np.random.Generator") -> Dims:
    """Split the pool into ``blocks`` rows of equal length, each in the pool's order.

    Most elements go to a block chosen uniformly and independently. A small random reserve of
    elements then fills each block up; if a block is too large already, the choices are redrawn.
    All elements are treated alike, so every partition is equally likely.
    """
    count, size = len(pool), len(pool) // blocks
    reserve_size = blocks * min(size, math.ceil(_SPARE_DEVIATIONS * math.sqrt(size)))
    reserve = rng.choice(count, reserve_size, replace=False)
    while True:
        drawn = rng.integers(blocks, size=count, dtype=np.uint16 if blocks < 2**16 else np.int32)
        missing = size - np.bincount(drawn, minlength=blocks)
        missing += np.bincount(drawn[reserve], minlength=blocks)
        if missing.min() >= 0:
            break
    drawn[reserve] = np.arange(blocks).repeat(missing)
    if count <= _SMALL_POOL and blocks <= 256:
        return pool.take(drawn.astype(np.uint8).argsort(kind="stable")).reshape(blocks, size)
    from scipy.sparse import csr_array

    # Turning a sparse row into columns is a stable counting sort. Unlike numpy's sorts, it is
    # faster than a shuffle even on processors without fast vector instructions.
    row = csr_array((pool, drawn.astype(np.int32), np.array([0, count], np.int32)), (1, blocks))
    return row.tocsc().data.reshape(blocks, size)
