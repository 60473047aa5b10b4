"""All that a plug-in's code can get at: its state, its generators, and what cannot be watched."""

import builtins
import datetime
import dis
import importlib.util
import io
import os
import random
import sys
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache, partial, partialmethod
from types import (
    BuiltinMethodType,
    CodeType,
    FunctionType,
    MappingProxyType,
    MemberDescriptorType,
    MethodType,
    MethodWrapperType,
    ModuleType,
    NoneType,
)
from typing import Any

import numpy as np

from hardpack.model.items import Item
from hardpack.model.vectors import Vector
from hardpack.plugins.fresh_copies import innermost
from hardpack.plugins.kept_state import CONTAINERS, StateSlot, pairs_in
from hardpack.plugins.provenance import OUR_PACKAGES, is_installed, is_reserved, is_users, top_of
from hardpack.plugins.rng_tracking import generator_kinds, global_generators

MOST_OBJECTS = 20_000
MOST_ENTRIES = 1_000_000

_ATOMS = {NoneType, bool, int, float, complex, str, bytes, range, Fraction, Decimal, Item, Vector}
_ATOMS |= {np.int32, np.int64, np.float64, np.bool_}
_CHANCE_LIBRARIES = {"secrets", "uuid", "torch", "jax", "tensorflow", "cupy"}
_OUTSIDE_WORLD = {
    "concurrent",
    "ctypes",
    "http",
    "multiprocessing",
    "socket",
    "subprocess",
    "urllib",
}
_UNSEEN_BUILTINS = {"eval", "exec", "globals", "hash", "id", "input", "__import__"}
_CLOCKS = ("time", "monotonic", "perf_counter", "process_time")
_UNSEEN = {
    id(thing)
    for thing in (
        *(getattr(time, clock + unit) for clock in _CLOCKS for unit in ("", "_ns")),
        datetime.datetime,
        importlib.import_module,
        random.setstate,  # it could hide a draw
    )
}
_LOCKS = (type(threading.Lock()), type(threading.RLock()))
# Instances of these libraries' classes are plain data, in which a plug-in may keep its state.
_PLAIN_DATA = {"argparse", "collections", "networkx", "queue", "types", "_thread"}
_WRAPPED = ("__wrapped__", "__func__", "func", "fget", "fset", "pyfunc", "args", "keywords")


@lru_cache(4096)
def _names_in(code: CodeType) -> tuple[list[str], list[tuple[str, int]], set[str]]:
    """The globals, the imports with their levels, and all names, inner functions included."""
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    used = {s.argval for s in steps if s.opname.endswith("_GLOBAL") or s.opname == "LOAD_NAME"}
    imports = [
        (s.argval, steps[i - 2].argval) for i, s in enumerate(steps) if s.opname == "IMPORT_NAME"
    ]
    # A text may be a name for getattr.
    names = {*code.co_names, *(c for c in code.co_consts if isinstance(c, str))}
    for inner in (constant for constant in code.co_consts if isinstance(constant, CodeType)):
        more_used, more_imports, more_names = _names_in(inner)
        used, imports, names = used | set(more_used), imports + more_imports, names | more_names
    return sorted(used - ({"hash", "id"} if code.co_name == "__hash__" else set())), imports, names


class Reach:
    """A walk from a function, class or instance through the user's code and data.

    ``chance`` names a source of randomness that the seed does not govern, and ``unseen``
    anything else that could make games differ unobserved. ``shared`` cannot be copied.
    """

    def __init__(self, root: object) -> None:
        self.places: list[StateSlot] = []
        self.generators: list[object] = []
        self.shared: dict[int, object] = {id(one): one for one in global_generators()}
        self.chance = self.unseen = self.iterator = ""
        # Its own package is the user's, even if it is installed.
        code = innermost(root[0] if isinstance(root, tuple) else root)
        self._home = top_of(getattr(code, "__module__", ""))
        self._seen = dict(self.shared)
        self._queue: deque[tuple[object, str, bool]] = deque([(root, "its parameters", True)])
        self._modules: list[ModuleType] = []
        self._names: set[str] = set()
        self._keys: set[tuple[int, str]] = set()
        self._entries = 0
        while self._queue and len(self._seen) <= MOST_OBJECTS:
            thing, name, is_state = self._queue.popleft()
            if type(thing) not in _ATOMS and id(thing) not in self._seen:
                self._seen[id(thing)] = thing
                self._visit(thing, name, is_state)
            if not self._queue:
                self._look_into_modules()
        if self._queue or self._entries > MOST_ENTRIES:
            self.unseen = "more data than can be watched"

    def _is_users(self, module: object) -> bool:
        top = top_of(module)
        return not is_reserved(top) and (top == self._home or is_users(module))

    def _visit(self, thing: Any, name: str, is_state: bool) -> None:
        if isinstance(thing, ModuleType):
            self._modules.append(thing)
            self.shared[id(thing)] = thing
            self._judge_library(thing.__name__)
        elif id(thing) in _UNSEEN:
            self.unseen = self.unseen or name
        elif _makes_chance(thing):
            self.chance = self.chance or name
        elif isinstance(thing, generator_kinds()):
            self.generators.append(thing)
            self.shared[id(thing)] = thing
        elif isinstance(thing, FunctionType):
            self._visit_function(thing)
        elif isinstance(thing, type):
            self._visit_class(thing)
        elif isinstance(thing, MethodType | BuiltinMethodType | MethodWrapperType):
            self._push([thing.__self__, getattr(thing, "__func__", None)], name, is_state)
        elif isinstance(thing, (io.IOBase, *_LOCKS)):
            self.shared[id(thing)] = thing
        else:
            self._visit_instance(thing, name, is_state)

    def _visit_function(self, function: FunctionType) -> None:
        module = function.__globals__.get("__name__")
        if top_of(module) in OUR_PACKAGES:
            return
        is_own = self._is_users(module)
        cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
        for name, cell in cells:  # a library's decorator may hold the user's function
            self._watch(StateSlot(name, cell), is_own)
        if not is_own:
            self._judge_library(module)
            return
        defaults = f"a default of {function.__name__}"
        self._push([function.__defaults__, function.__kwdefaults__], defaults)
        self._watch(StateSlot(f"an attribute of {function.__name__}", vars(function)))
        used, imports, names = _names_in(function.__code__)
        self._names |= names
        for name in used:
            if name in function.__globals__ or not hasattr(builtins, name):
                self._watch_key(function.__globals__, name)
            elif name in _UNSEEN_BUILTINS:
                self.unseen = self.unseen or name
        for name, level in imports:
            self._follow_import(function, name, level)

    def _follow_import(self, function: FunctionType, name: str, level: int) -> None:
        """The user's module is imported now, so that it is seen before a game changes it."""
        with suppress(Exception):  # the game reports it, if it gets that far
            top, importer = top_of(name), getattr(function, "__builtins__")["__import__"]  # noqa: B009
            spec = None if level or top in sys.modules else importlib.util.find_spec(top)
            if spec and (is_reserved(top) or is_installed(spec.origin or "")):
                self._judge_library(top)
            else:
                wanted = [n for n in sorted(_names_in(function.__code__)[2]) if n.isidentifier()]
                for names in ((), wanted if level or self._is_users(top) else ("__name__",)):
                    self._push([importer(name, function.__globals__, None, names, level)], name)

    def _visit_class(self, cls: type) -> None:
        if not self._is_users(cls.__module__):
            self._judge_library(cls.__module__)
            return
        self._watch(StateSlot(f"an attribute of {cls.__name__}", cls))
        special = sorted(name for name in vars(cls) if name.startswith("__"))
        self._push([m for n in special if callable(m := vars(cls)[n])], cls.__name__)
        self._push([*cls.__bases__, type(cls)], cls.__name__)

    def _visit_instance(self, thing: Any, name: str, is_state: bool) -> None:
        cls: type = type(thing)
        module = cls.__module__
        if not isinstance(module, str) or module.startswith("_cython"):  # a compiled function
            module = getattr(thing, "__module__", None) or "builtins"
        top, is_own = top_of(module), self._is_users(module) and "__module__" in vars(cls)
        if is_own:
            self._push([cls], name)
        else:
            self._judge_library(module)
        if isinstance(thing, CONTAINERS):
            self._watch(StateSlot(name, thing), is_state)
            self._push([getattr(thing, "default_factory", None)], name)
        elif isinstance(thing, tuple | frozenset):
            self._push(thing, name, is_state)
        elif isinstance(thing, MappingProxyType):
            self._push(thing.values(), name, is_state)
        elif isinstance(thing, Iterator):
            self.iterator = self.iterator or name
            if frame := getattr(thing, "gi_frame", None):
                self.unseen = self.unseen or f"the generator {name} ({frame.f_code.co_name})"
        elif top == "functools" and hasattr(thing, "cache_info"):
            self.places.append(StateSlot(f"cache of {name}", thing))
        wrappers = (partial, partialmethod, cached_property, property, staticmethod, classmethod)
        if isinstance(thing, wrappers) or (callable(thing) and top in ("functools", "numpy")):
            self._push([getattr(thing, part, None) for part in _WRAPPED], name, is_state)
        elif is_own or top in _PLAIN_DATA or top == "scipy" or top in OUR_PACKAGES:
            is_state = is_state and top != "scipy" and top not in OUR_PACKAGES
            if isinstance(attributes := getattr(thing, "__dict__", None), dict):
                self._seen[id(attributes)] = attributes
                self._watch(StateSlot(name, attributes), is_state)
            for slot in _slots(cls) if is_own else ():
                self._watch(StateSlot(slot, thing, slot), is_state)

    def _look_into_modules(self) -> None:
        """Any name in the code may be an attribute of any module that it has reached."""
        for module in self._modules:
            space, is_own = vars(module), self._is_users(module.__name__)
            if top_of(module.__name__) in OUR_PACKAGES:
                continue
            for name in sorted(self._names if is_own else self._names & space.keys()):
                if is_own and name.isidentifier() and not name.startswith("__"):
                    self._watch_key(space, name)
                elif id(member := space.get(name)) not in self._seen and (
                    id(member) in _UNSEEN or _makes_chance(member) or _is_part(member, module)
                ):
                    self._push([member], f"{module.__name__}.{name}")

    def _judge_library(self, module: object) -> None:
        top = top_of(module)
        if top in _CHANCE_LIBRARIES:
            self.chance = self.chance or top
        elif top in _OUTSIDE_WORLD or not (is_reserved(top) or self._is_users(module)):
            self.unseen = self.unseen or f"the library {top}"

    def _watch_key(self, space: dict[str, object], name: str) -> None:
        if (id(space), name) not in self._keys:
            self._keys.add((id(space), name))
            self._watch(StateSlot(name, space, name))

    def _watch(self, place: StateSlot, is_state: bool = True) -> None:
        content = place.first
        self._entries += len(content) // (64 if isinstance(content, bytes) else 1)
        if is_state and self._entries <= MOST_ENTRIES:
            self.places.append(place)
        if isinstance(content, bytes) or set(map(type, content)) <= _ATOMS:
            return
        is_space = place.key is None and isinstance(place.holder, dict | type)
        if is_space and all(type(key) is str for key, _ in pairs_in(content)):
            # In order, so that kept generators get the same seeds in every process.
            for key, value in sorted(pairs_in(content), key=lambda pair: pair[0]):
                self._push([value], key, is_state)
        else:
            self._push(content, place.name, is_state)

    def _push(self, things: Any, name: str, is_state: bool = True) -> None:
        self._queue.extend((one, name, is_state) for one in things if type(one) not in _ATOMS)


def _is_part(member: object, package: ModuleType) -> bool:
    return isinstance(member, ModuleType) and top_of(member.__name__) == top_of(package.__name__)


def _slots(cls: type) -> list[str]:
    spaces = [vars(base) for base in cls.__mro__ if "__slots__" in vars(base)]
    members = (pair for space in spaces for pair in space.items())
    return sorted(name for name, value in members if isinstance(value, MemberDescriptorType))


def _makes_chance(thing: object) -> bool:
    """Whether it makes generators, or reads the system's entropy."""
    if isinstance(thing, type):
        return issubclass(thing, (*generator_kinds(), np.random.SeedSequence))
    sources = (np.random.default_rng, os.urandom, getattr(os, "getrandom", os.urandom))
    return isinstance(thing, random.SystemRandom | np.random.SeedSequence) or any(
        thing is source for source in sources
    )
