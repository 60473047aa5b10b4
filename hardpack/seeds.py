"""Independent random streams from one seed."""

import hashlib

import numpy as np


def derive_seed(seed: int, purpose: str | int) -> int:
    """The seed for one purpose. It is a hash, so it reveals nothing about the other seeds."""
    digest = hashlib.blake2b(f"{seed}/{purpose}".encode(), digest_size=8).digest()
    return int.from_bytes(digest) >> 11  # 53 bits survive any JSON reader


class Stream:
    """A numpy generator made on first use, so that ``used`` tells whether it was asked for."""

    def __init__(self, seed: int, purpose: str) -> None:
        self._source = seed, purpose
        self._generator: np.random.Generator | None = None

    @property
    def used(self) -> bool:
        return self._generator is not None

    def generator(self) -> "np.random.Generator":
        if self._generator is None:
            self._generator = np.random.default_rng(derive_seed(*self._source))
        return self._generator
