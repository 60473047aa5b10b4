"""Scans what a plug-in's code can reach, for random generators and state that outlives a game."""

import builtins
import dis
import importlib.util
import io
import random
import sys
import threading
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
from hardpack.plugins.rng_tracking import GENERATOR_TYPES, GLOBAL_GENERATORS

MOST_OBJECTS = 20_000
MOST_ENTRIES = 1_000_000

IMMUTABLE = {NoneType, bool, int, float, complex, str, bytes, range, Fraction, Decimal, Item}
IMMUTABLE |= {Vector, np.int32, np.int64, np.float64, np.bool_}
_LOCKS = (type(threading.Lock()), type(threading.RLock()))
# Instances of these libraries' classes are plain data, in which a plug-in may keep its state.
_PLAIN_DATA = {"argparse", "collections", "networkx", "queue", "types", "_thread"}
_WRAPPERS = (partial, partialmethod, cached_property, property, staticmethod, classmethod)
# The attributes in which those wrappers keep what they wrap.
_WRAPPED = ("__wrapped__", "__func__", "func", "fget", "fset", "pyfunc", "args", "keywords")
_GLOBAL_GENERATOR_OF = {
    id(thing): generator
    for generator, module in zip(GLOBAL_GENERATORS, (random, np.random), strict=True)
    for thing in (generator, module, module.seed)
}


@lru_cache(4096)
def _names_in(code: CodeType) -> tuple[list[str], list[tuple[str, int]], set[str]]:
    """The code's globals, its imports with their levels, and all its names.

    Those of its inner functions are included.
    """
    bytecode = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    used = {s.argval for s in bytecode if s.opname.endswith("_GLOBAL") or s.opname == "LOAD_NAME"}
    imports = [
        (s.argval, bytecode[i - 2].argval)
        for i, s in enumerate(bytecode)
        if s.opname == "IMPORT_NAME"
    ]
    # Strings count too, as they may be passed to getattr.
    names = {*code.co_names, *(c for c in code.co_consts if isinstance(c, str))}
    for inner in (constant for constant in code.co_consts if isinstance(constant, CodeType)):
        more_used, more_imports, more_names = _names_in(inner)
        used, imports, names = used | set(more_used), imports + more_imports, names | more_names
    return sorted(used), imports, names


class CodeScan:
    """A breadth-first walk from a function, class or instance through the user's code and data.

    Each object is visited with the name by which the code refers to it, and with ``is_state``,
    which is false inside a library's objects: a change there is not the plug-in's state.
    """

    def __init__(self, root: object) -> None:
        self.slots: list[StateSlot] = []  # where the plug-in can keep state between games
        self.generators: list[object] = []  # the random generators that the plug-in owns
        self.global_generators: set[object] = set()  # those of random and numpy that it uses
        # What a deep copy must share with the original, by id: modules, files, generators.
        self.shared: dict[int, object] = {id(one): one for one in GLOBAL_GENERATORS}
        self.unseeded = ""  # its name for a generator factory, which escapes the game's seed
        self.unwatched = ""  # describes state that can be neither compared nor reset, if any
        self.seen: dict[int, object] = {}  # every object visited, by id
        self.names: set[str] = set()  # every name in the code
        # The plug-in's own package counts as the user's code, even if it is installed.
        self._plugin_package = top_of(getattr(innermost(root), "__module__", ""))
        self._queue: deque[tuple[object, str, bool]] = deque([(root, "its parameters", True)])
        self._modules: list[ModuleType] = []
        self._globals: set[tuple[int, str]] = set()
        self._entries = 0
        while self._queue and len(self.seen) <= MOST_OBJECTS:
            thing, name, is_state = self._queue.popleft()
            if id(thing) not in self.seen:
                self.seen[id(thing)] = thing
                self._visit(thing, name, is_state)
            if not self._queue:
                self._look_into_modules()
        if self._queue or self._entries > MOST_ENTRIES:
            self.unwatched = "a large amount of data"

    def is_own(self, module: object) -> bool:
        """Whether the module of this name is the user's code, and not ours or a library's."""
        top = top_of(module)
        return not is_reserved(top) and (top == self._plugin_package or is_users(module))

    def _visit(self, thing: Any, name: str, is_state: bool) -> None:
        if id(thing) in _GLOBAL_GENERATOR_OF:
            self.global_generators.add(_GLOBAL_GENERATOR_OF[id(thing)])
        if isinstance(thing, ModuleType):
            self._modules.append(thing)
            self.shared[id(thing)] = thing
        elif _makes_generators(thing):
            self.unseeded = self.unseeded or name
        elif isinstance(thing, GENERATOR_TYPES):
            if thing not in GLOBAL_GENERATORS:
                self.generators.append(getattr(thing, "bit_generator", thing))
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
        is_own = self.is_own(module)
        cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
        for name, cell in cells:  # a library's decorator may hold the user's function
            if name not in ("__class__", "__classdict__"):  # Python adds these cells itself
                self._add_slot(StateSlot(name, cell), is_own)
        if not is_own:
            return
        defaults = f"a default of {function.__name__}"
        self._push([function.__defaults__, function.__kwdefaults__], defaults)
        self._add_slot(StateSlot(f"an attribute of {function.__name__}", vars(function)))
        used, imports, names = _names_in(function.__code__)
        self.names |= names
        for name in used:
            if name in function.__globals__ or not hasattr(builtins, name):
                self._add_global(function.__globals__, name)
        for name, level in imports:
            self._follow_import(function, name, level)

    def _follow_import(self, function: FunctionType, name: str, level: int) -> None:
        """Import a user's module now, so that its state is seen before a game changes it."""
        with suppress(Exception):  # the game reports a failure, if it gets that far
            top, importer = top_of(name), getattr(function, "__builtins__")["__import__"]  # noqa: B009
            spec = None if level or top in sys.modules else importlib.util.find_spec(top)
            if not (spec and (is_reserved(top) or is_installed(spec.origin or ""))):
                wanted = [n for n in sorted(_names_in(function.__code__)[2]) if n.isidentifier()]
                for names in ((), wanted if level or self.is_own(top) else ("__name__",)):
                    self._push([importer(name, function.__globals__, None, names, level)], name)

    def _visit_class(self, cls: type) -> None:
        if self.is_own(cls.__module__):
            self._add_slot(StateSlot(f"an attribute of {cls.__name__}", cls))
            special = sorted(name for name in vars(cls) if name.startswith("__"))
            self._push([m for n in special if callable(m := vars(cls)[n])], cls.__name__)
            self._push([*cls.__bases__, type(cls)], cls.__name__)

    def _visit_instance(self, thing: Any, name: str, is_state: bool) -> None:
        cls: type = type(thing)
        top = top_of(cls.__module__)
        is_own = self.is_own(cls.__module__) and isinstance(vars(cls).get("__module__"), str)
        if is_own:
            self._push([cls], name)
        elif is_state and not (is_reserved(top) or top.startswith("_") or top in _PLAIN_DATA):
            self.unwatched = self.unwatched or f"{name}, an object of the library {top}"
        if isinstance(thing, CONTAINERS):
            self._add_slot(StateSlot(name, thing), is_state)
            self._push([getattr(thing, "default_factory", None)], name)
        elif isinstance(thing, tuple | frozenset):
            self._push(thing, name, is_state)
        elif isinstance(thing, MappingProxyType):
            self._push(thing.values(), name, is_state)
        elif isinstance(thing, Iterator):
            self.unwatched = self.unwatched or f"the iterator {name}"
        elif top == "functools" and hasattr(thing, "cache_info"):
            self.slots.append(StateSlot(f"cache of {name}", thing))
        if isinstance(thing, _WRAPPERS) or (callable(thing) and top in ("functools", "numpy")):
            self._push([getattr(thing, part, None) for part in _WRAPPED], name, is_state)
        elif is_own or top in _PLAIN_DATA or top == "scipy" or top in OUR_PACKAGES:
            is_state = is_state and top != "scipy" and top not in OUR_PACKAGES
            if isinstance(attributes := getattr(thing, "__dict__", None), dict):
                self.seen[id(attributes)] = attributes
                self._add_slot(StateSlot(name, attributes), is_state)
            for slot in slot_names(cls) if is_own else ():
                self._add_slot(StateSlot(slot, thing, slot), is_state)

    def _look_into_modules(self) -> None:
        """Any name in the code may be an attribute of any module that it has reached."""
        for module in self._modules:
            members, top = vars(module), top_of(module.__name__)
            is_own = self.is_own(module.__name__)
            for name in sorted(self.names if is_own else self.names & members.keys()):
                if is_own and name.isidentifier() and not name.startswith("__"):
                    self._add_global(members, name)
                elif top in ("random", "numpy") and id(members[name]) not in self.seen:
                    self._push([members[name]], f"{module.__name__}.{name}", is_state=False)

    def _add_global(self, namespace: dict[str, object], name: str) -> None:
        if (id(namespace), name) not in self._globals:
            self._globals.add((id(namespace), name))
            self._add_slot(StateSlot(name, namespace, name))

    def _add_slot(self, slot: StateSlot, is_state: bool = True) -> None:
        """Record the slot, and queue the objects in it."""
        content = slot.initial
        # Raw bytes are cheap to compare, so 64 of them count as one entry.
        self._entries += len(content) // (64 if isinstance(content, bytes) else 1)
        if is_state and self._entries <= MOST_ENTRIES:
            self.slots.append(slot)
        if isinstance(content, bytes) or set(map(type, content)) <= IMMUTABLE:
            return
        is_mapping = slot.key is None and isinstance(slot.holder, dict | type)
        if is_mapping and all(type(key) is str for key, _ in pairs_in(content)):
            # In order, so that kept generators get the same seeds in every process.
            for key, value in sorted(pairs_in(content), key=lambda pair: pair[0]):
                self._push([value], key, is_state)
        else:
            self._push(content, slot.name, is_state)

    def _push(self, things: Any, name: str, is_state: bool = True) -> None:
        self._queue.extend((obj, name, is_state) for obj in things if type(obj) not in IMMUTABLE)


def slot_names(cls: type) -> list[str]:
    """The attributes that the class and its bases declare in ``__slots__``."""
    namespaces = [vars(base) for base in cls.__mro__ if "__slots__" in vars(base)]
    members = (pair for namespace in namespaces for pair in namespace.items())
    return sorted(name for name, value in members if isinstance(value, MemberDescriptorType))


def _makes_generators(thing: object) -> bool:
    """Whether it creates random generators. The game's seed does not govern those."""
    if isinstance(thing, type):
        return issubclass(thing, (*GENERATOR_TYPES, np.random.SeedSequence))
    is_source = isinstance(thing, random.SystemRandom | np.random.SeedSequence)
    return is_source or thing is np.random.default_rng
