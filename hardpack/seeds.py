"""Independent random streams from one seed."""

import hashlib
import pickle
import random
import threading

import numpy as np


def derive_seed(seed: int, purpose: str | int) -> int:
    """A hash, so that one stream's seed tells nothing of another's."""
    digest = hashlib.blake2b(f"{seed}/{purpose}".encode(), digest_size=8).digest()
    return int.from_bytes(digest) >> 11  # 53 bits survive any JSON reader


class Stream:
    """A generator that is made on first use, which tells whether chance played a part."""

    def __init__(self, seed: int, purpose: str) -> None:
        self._seed = derive_seed(seed, purpose)
        self._generator: np.random.Generator | None = None

    @property
    def used(self) -> bool:
        return self._generator is not None

    def generator(self) -> "np.random.Generator":
        if self._generator is None:
            self._generator = np.random.default_rng(self._seed)
        return self._generator


class GlobalStreams:
    """Seeds ``random`` and ``numpy.random`` while a plug-in runs, and then puts them back.

    ``used`` then says whether it drew from them. Off the main thread that stays false, since
    the draws of other threads would be taken for its own.
    """

    def __init__(self, seed: int) -> None:
        self._seed = derive_seed(seed, "global")
        self.used = False

    def __enter__(self) -> None:
        self._theirs = random.getstate(), np.random.get_state()
        random.seed(self._seed)
        np.random.seed(self._seed % 2**32)
        self._fresh = _global_state()

    def __exit__(self, *error: object) -> None:
        is_main = threading.current_thread() is threading.main_thread()
        self.used = is_main and _global_state() != self._fresh
        random.setstate(self._theirs[0])
        np.random.set_state(self._theirs[1])


def _global_state() -> object:
    return random.getstate(), pickle.dumps(np.random.get_state())
