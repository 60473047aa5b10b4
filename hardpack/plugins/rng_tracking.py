"""Chance that is not drawn through the referee: seeding it, and seeing that it was used."""

import ctypes
import pickle
import random
import sys
from array import array
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any, TypeAlias

import numpy as np

from hardpack.seeds import derive_seed

Marks: TypeAlias = tuple[bytes, bytes, object]  # of random and numpy.random; a spare normal draw

_WORDS = 624  # a Mersenne Twister's state is this many 32-bit words, and a position among them
_MOST_TWISTS = 16
_python: Any = getattr(random.random, "__self__", None)
_numpy: Any = np.random  # its stubs leave out the functions for the bit generator


def global_generators() -> tuple[object, object]:
    """The objects behind ``random`` and ``numpy.random``. They are never copied."""
    return _python, np.random.mtrand._rand


@lru_cache(1)
def _twister_memory(generator: Any) -> Any:
    """numpy's own ``get_state`` takes 80 microseconds, as long as a small game."""
    if type(generator) is not np.random.MT19937:
        return None
    return (ctypes.c_char * (4 * _WORDS + 4)).from_address(generator.ctypes.state_address)


@cache
def _python_memory() -> Any:
    """Likewise for ``random``, if this Python lays its twister out as CPython does."""

    def memory(generator: object) -> Any:
        return (ctypes.c_char * (4 * _WORDS + 4)).from_address(id(generator) + object.__basicsize__)

    probe = random.Random(1)
    if sys.implementation.name != "cpython" or random.Random.__basicsize__ < 4 * _WORDS + 20:
        return None
    return memory(_python) if memory(probe).raw == _packed(probe) else None


def _packed(generator: random.Random) -> bytes:
    *words, position = generator.getstate()[1]
    return array("I", [position, *words]).tobytes()


def _numpy_mark() -> bytes:
    memory = _twister_memory(_numpy.get_bit_generator())
    return pickle.dumps(np.random.get_state(legacy=False)) if memory is None else bytes(memory.raw)


def seed_globals(seed: int) -> None:
    random.seed(seed)
    np.random.seed(seed % 2**32)


def global_marks() -> Marks:
    memory = _python_memory()
    return _packed(_python) if memory is None else memory.raw, _numpy_mark(), _python.gauss_next


class SetAside:
    """The global generators' states. They must be seeded or restored before their next draw."""

    def __init__(self) -> None:
        self._python, mark = random.getstate(), _numpy_mark()
        self._generator = _numpy.get_bit_generator()
        if _twister_memory(self._generator) is None:
            self._numpy: Any = pickle.loads(mark)
        else:
            # A spare normal draw is kept outside the twister, and shows by leaving it unmoved.
            spare, words = np.random.standard_normal(), memoryview(mark).cast("I").tolist()
            self._numpy = ("MT19937", words[:-1], words[-1], _numpy_mark() == mark, spare)

    def restore(self) -> None:
        random.setstate(self._python)
        if _numpy.get_bit_generator() is not self._generator:
            _numpy.set_bit_generator(self._generator)
        np.random.set_state(self._numpy)


def is_reseeded(before: Marks, after: Marks) -> bool:
    """Whether drawing alone does not lead from the first states to the second."""
    python = (marks[0][4:] + marks[0][:4] for marks in (before, after))
    return not (_leads_to(*python) and _leads_to(before[1], after[1]))


def _leads_to(first: bytes, second: bytes) -> bool:
    """Each is a twister's words, and then its position."""
    if not len(first) == len(second) == 4 * _WORDS + 4:
        return first == second
    before, after = memoryview(first).cast("I"), memoryview(second).cast("I")
    if first[:-4] == second[:-4]:
        return before[-1] <= after[-1]
    twister = random.Random(0)
    twister.setstate((3, (*before[:-1], _WORDS), None))
    # Two states are equal just if the words that they put out are.
    probe = random.Random(0)
    probe.setstate((3, (*after[:-1], 0), None))
    wanted = probe.getrandbits(32 * _WORDS)
    return any(twister.getrandbits(32 * _WORDS) == wanted for _ in range(_MOST_TWISTS))


class GlobalDraws:
    """Seeds the global generators for a game, and tells which ``sides`` draw from them.

    The sides share one stream until one of them reseeds it; from then on each has its own.
    """

    def __init__(self, seed: int, side: str) -> None:
        self.sides: set[str] = set()
        self._seed, self._side = seed, side
        self._waiting: SetAside | None = None
        seed_globals(derive_seed(seed, "global"))
        self._marks = global_marks()

    def end_turn(self) -> bool:
        """Whether the side whose turn it was has drawn or reseeded."""
        before, self._marks = self._marks, global_marks()
        if moved := before != self._marks:
            self.sides.add(self._side)
        return moved

    def hand_to(self, side: str) -> None:
        before = self._marks
        moved, self._side = self.end_turn(), side
        if self._waiting or (moved and is_reseeded(before, self._marks)):
            theirs, self._waiting = self._waiting, SetAside()
            if theirs:
                theirs.restore()
            else:
                seed_globals(derive_seed(self._seed, f"global/{side}"))
            self._marks = global_marks()


def generator_kinds() -> tuple[type, ...]:
    return random.Random, np.random.Generator, np.random.RandomState, np.random.BitGenerator


class KeptDraws:
    """Seeds the generators that a plug-in keeps, since every game must have draws of its own."""

    def __init__(self, generators: Sequence[Any], seed: int, side: str) -> None:
        self._generators = [getattr(one, "bit_generator", one) for one in generators]
        self._theirs = list(map(_state, self._generators))
        for place, generator in enumerate(self._generators):
            own_seed = derive_seed(seed, f"{side}/kept/{place}")
            if isinstance(generator, random.Random):
                generator.seed(own_seed)
            elif isinstance(generator, np.random.RandomState):
                generator.seed(own_seed % 2**32)
            else:
                generator.state = type(generator)(own_seed).state
        self._seeded = self._mark()

    def finish(self) -> bool:
        """Put them back as they were, and tell whether any was used."""
        used = self._mark() != self._seeded
        for generator, state in zip(self._generators, self._theirs, strict=True):
            if isinstance(generator, random.Random):
                generator.setstate(state)
            elif isinstance(generator, np.random.RandomState):
                generator.set_state(state)
            else:
                generator.state = state
        return used

    def _mark(self) -> list[bytes]:
        return [pickle.dumps(_state(generator)) for generator in self._generators]


def _state(generator: Any) -> Any:
    if isinstance(generator, random.Random):
        return generator.getstate()
    if isinstance(generator, np.random.RandomState):
        return generator.get_state(legacy=False)
    return generator.state
