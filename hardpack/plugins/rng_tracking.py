"""Random generators that do not come from the referee: seeding them, and seeing who used them.

These are the global generators behind ``random`` and ``numpy.random``, and those that a plug-in
keeps. Reading a generator's state takes as long as a small game, so use is mostly detected
by finding the position of its next output in the sequence that its seed produces.
"""

import pickle
import random
from collections.abc import Callable, Container, Sequence
from functools import partial
from typing import Any, Literal, TypeAlias

import numpy as np

from hardpack.seeds import derive_seed

Use: TypeAlias = Literal["none", "drew", "reseeded"]

GENERATOR_TYPES = (
    random.Random,
    np.random.Generator,
    np.random.RandomState,
    np.random.BitGenerator,
)
GLOBAL_GENERATORS: tuple[Any, Any] = (vars(random)["_inst"], np.random.mtrand._rand)
# How many outputs to search before concluding that a generator was reseeded.
SHORT_SEARCH, LONG_SEARCH = 10_000, 2_000_000


def seed_generator(generator: Any, seed: int) -> None:
    if isinstance(generator, random.Random):
        generator.seed(seed)
    elif isinstance(generator, np.random.RandomState):
        generator.seed(seed % 2**32)
    else:
        generator.state = type(generator)(seed).state


def seed_globals(seed: int) -> None:
    for generator in GLOBAL_GENERATORS:
        seed_generator(generator, seed)


def get_state(generator: Any) -> Any:
    """The generator's state, in a form that can be compared with ``==``."""
    if isinstance(generator, random.Random):
        return generator.getstate()
    is_legacy = isinstance(generator, np.random.RandomState)
    state = generator.get_state(legacy=False) if is_legacy else generator.state
    if isinstance(key := state["state"].get("key"), np.ndarray):
        state["state"]["key"] = key.tolist()  # numpy restores a list far faster than an array
    return pickle.dumps(state)


def set_state(generator: Any, state: Any) -> None:
    if isinstance(generator, random.Random):
        generator.setstate(state)
    elif isinstance(generator, np.random.RandomState):
        generator.set_state(pickle.loads(state))
    else:
        generator.state = pickle.loads(state)


def _outputs(generator: Any, count: int) -> bytes:
    if isinstance(generator, random.Random):
        return random.Random.getrandbits(generator, 32 * count).to_bytes(4 * count, "little")
    return bytes(getattr(generator, "_bit_generator", generator).random_raw(count).data)


def use_since(generator: Any, rewind: Callable[[], None], max_outputs: int) -> Use:
    """What was done with the generator since the state that ``rewind`` restores.

    This looks through ``max_outputs`` outputs at most, and changes the generator's state.
    """
    upcoming = _outputs(generator, 2)
    for count in (2, 200, SHORT_SEARCH, 200_000, LONG_SEARCH):
        if count > max_outputs:
            break
        rewind()
        if upcoming in _outputs(generator, count):
            return "none" if count == 2 else "drew"
    return "reseeded"


def use_since_seeding(generator: Any, seed: int, max_outputs: int = LONG_SEARCH) -> Use:
    return use_since(generator, partial(seed_generator, generator, seed), max_outputs)


def holds_unused_entropy(thing: object, seeded_from_entropy: Container[random.Random]) -> bool:
    """Whether it is a generator that read entropy for a seed, but never drew from that seed.

    A ``random.Random`` does not show where its seed came from, so the caller must say.
    """
    if isinstance(thing, np.random.Generator | np.random.RandomState):
        bits: Any = getattr(thing, "_bit_generator")  # noqa: B009
        if bits.seed_seq is None:  # RandomState(seed) reads entropy, and then discards it
            return True
        seed = getattr(bits.seed_seq, "entropy", None)
        is_from_entropy = isinstance(seed, int) and seed > 2**64
        return is_from_entropy and get_state(type(bits)(bits.seed_seq)) == get_state(bits)
    if type(thing) is random.Random and thing in seeded_from_entropy:
        # Seeding sets the first word of the state to 2^31, and the first draw changes it.
        return bool(thing.getstate()[1][0] == 2**31)
    return False


class SharedDraws:
    """Attributes draws from the global generators to the algorithm or the adversary (the *sides*).

    They share one stream until a side reseeds it. From then on each has its own, so that one
    side's fixed seed does not fix the draws of the other.
    """

    def __init__(self, generators: Sequence[Any], seed: int) -> None:
        self.generators, self._seed = generators, seed
        self.uses: dict[str, Use] = {}  # by side
        self._side = "algorithm"  # its __init__ runs first
        self._states = list(map(get_state, generators))
        self._other_stream: list[Any] = []  # the waiting side's states, once it has its own

    def hand_to(self, side: str) -> None:
        """End the turn of the side that was running, and start that of ``side``."""
        before, self._states = self._states, list(map(get_state, self.generators))
        for generator, old, new in zip(self.generators, before, self._states, strict=True):
            if old != new and self.uses.get(self._side) != "reseeded":
                rewind = partial(set_state, generator, old)
                is_reseeded = use_since(generator, rewind, SHORT_SEARCH) == "reseeded"
                self.uses[self._side] = "reseeded" if is_reseeded else "drew"
                set_state(generator, new)
        if side != self._side and "reseeded" in self.uses.values():
            if not self._other_stream:
                for generator in self.generators:
                    seed_generator(generator, derive_seed(self._seed, f"global/{side}"))
                self._other_stream = list(map(get_state, self.generators))
            self._states, self._other_stream = self._other_stream, self._states
            for generator, state in zip(self.generators, self._states, strict=True):
                set_state(generator, state)
        self._side = side
