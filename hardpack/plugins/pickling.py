"""Pickling users' code by value, so that a worker runs the version that this process has."""

import functools
import io
import os
import pickle
import secrets
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from hardpack.errors import HardpackError, PluginError, quoted
from hardpack.plugins.kept_state import initial_state, left_by_games
from hardpack.plugins.process_lock import user_code_lock
from hardpack.plugins.provenance import is_users
from hardpack.plugins.rng_tracking import GLOBAL_GENERATORS
from hardpack.plugins.sources import MODULE_PREFIX

_THIS_PROCESS = secrets.token_hex(8)
_STARTED = time.time()
_ADVICE = "put it in a file and name it as file.py:name, or use one job"
_IMPORT_ATTRIBUTES = ("__builtins__", "__loader__", "__spec__")
_CACHED_FUNCTION = type(functools.cache(len))
_runs_seen: set[str] = set()


@dataclass(frozen=True)
class PickledTask:
    """A function of a seed, pickled once for all workers. ``folders`` is the sender's sys.path."""

    data: bytes
    label: str
    sender: str
    folders: tuple[str, ...]
    run_id: str

    def __call__(self, seed: int) -> Any:
        return self.open()(seed)

    def open(self) -> Any:
        if self.sender != _THIS_PROCESS and self.run_id not in _runs_seen:
            # A worker is reused. Drop the user's modules, or an import would find their old code.
            _runs_seen.add(self.run_id)
            sys.path += [folder for folder in self.folders if folder not in sys.path]
            for module in _users_modules():
                if not _is_loaded_by_path(module):
                    sys.modules.pop(module.__name__, None)
        try:
            return pickle.loads(self.data)
        except HardpackError:
            raise
        except Exception as error:
            cause = f"a worker cannot rebuild {self.label} ({quoted(error)})"
            raise PluginError(f"{cause}; {_ADVICE}") from None


def pickle_tasks(tasks: Iterable[tuple[object, str]], is_replay: bool = False) -> list[PickledTask]:
    """Pickle each (task, label for errors), without the state that games have left in the task.

    A replay's output is not wanted, so it gets new locks, and logs that keep nothing.
    """
    import cloudpickle

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, thing: Any) -> Any:
            # A copy of a global generator would repeat its draws in every chunk of trials.
            for index, generator in enumerate(GLOBAL_GENERATORS):
                if thing is generator:
                    return _global_generator, (index,)
            if isinstance(thing, ModuleType) and thing.__name__ in by_value:
                state = {n: v for n, v in vars(thing).items() if n not in _IMPORT_ATTRIBUTES}
                return ModuleType, (thing.__name__,), state
            if type(thing) is _CACHED_FUNCTION and not _can_be_imported(thing):
                return _cached, (thing.__wrapped__, thing.cache_parameters())
            return (is_replay and _stand_in(thing)) or super().reducer_override(thing)

    folders = tuple(os.path.abspath(folder) for folder in sys.path)  # noqa: PTH100
    run_id, packed = secrets.token_hex(8), []
    by_value: set[str] = set()

    def pack(task: object, modules: list[ModuleType]) -> bytes:
        nonlocal by_value
        by_value = {module.__name__ for module in modules}
        with _by_value(cloudpickle, modules):
            Pickler(data := io.BytesIO()).dump(task)
        return data.getvalue()

    def pack_or_refer(task: object) -> bytes:
        try:
            return pack(task, modules)
        except Exception:
            # A module may hold an open file, say. A worker can import unedited modules instead.
            if any(map(_may_be_edited, modules)):
                raise
            return pack(task, [module for module in modules if _is_loaded_by_path(module)])

    modules = _users_modules()
    with user_code_lock() as session:
        session.remember_state()
        with initial_state(left_by_games()):
            for task, label in tasks:
                try:
                    data = pack_or_refer(task)
                except Exception as error:
                    cause = f"{label} cannot be sent to a worker ({error})"
                    raise PluginError(f"{cause}; {_ADVICE}") from None
                packed.append(PickledTask(data, label, _THIS_PROCESS, folders, run_id))
    return packed


def _global_generator(index: int) -> object:
    return GLOBAL_GENERATORS[index]


def _can_be_imported(function: Any) -> bool:
    return function.__module__ != "__main__" and "<" not in getattr(function, "__qualname__", "<")


def _cached(function: Any, parameters: dict[str, Any]) -> object:
    return functools.lru_cache(**parameters)(function)


def _stand_in(thing: object) -> tuple[object, ...] | None:
    """How to make a substitute for a lock or a write-only file, which pickle refuses."""
    for new_lock in (threading.Lock, threading.RLock):
        if type(thing) is type(new_lock()):
            return new_lock, ()
    if isinstance(thing, io.TextIOWrapper | io.BufferedWriter) and (
        thing.closed or not thing.readable()
    ):
        is_text = isinstance(thing, io.TextIOWrapper)
        return open, (os.devnull, "w", -1, "utf-8") if is_text else (os.devnull, "wb")
    return None


def _users_modules() -> list[ModuleType]:
    return [
        module
        for name, module in list(sys.modules.items())
        if isinstance(module, ModuleType)
        and module.__name__ == name
        and (_is_loaded_by_path(module) or not name.startswith("_"))
        and vars(module).get("__file__")
        and is_users(name)
    ]


def _is_loaded_by_path(module: ModuleType) -> bool:
    return module.__name__.startswith(MODULE_PREFIX)


def _may_be_edited(module: ModuleType) -> bool:
    path = Path(str(module.__file__))
    return path.is_file() and path.stat().st_mtime > _STARTED


@contextmanager
def _by_value(cloudpickle: Any, modules: list[ModuleType]) -> Iterator[None]:
    already = cloudpickle.list_registry_pickle_by_value()
    added = [module for module in modules if module.__name__ not in already]
    for module in added:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in added:
            cloudpickle.unregister_pickle_by_value(module)
