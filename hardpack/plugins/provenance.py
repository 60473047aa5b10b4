"""Tells whether code belongs to hardpack, a library or the user."""

import sys
import sysconfig
from collections.abc import Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

OUR_PACKAGES = frozenset({"hardpack", "hardpack_cli", "adversary", "algorithms", "yao", "plots"})
# Common libraries, whose objects are not searched for a plug-in's state.
KNOWN_LIBRARIES = frozenset(
    {"matplotlib", "mpmath", "networkx", "numpy", "pandas", "rich", "scipy", "sympy", "tqdm"}
)
_built_in: dict[int, object] = {}


def register_built_in(named: Mapping[str, T]) -> Mapping[str, T]:
    """Mark these objects as built in. A subclass or a wrapper of one is the user's code."""
    _built_in.update({id(thing): thing for thing in named.values()})
    return named


def is_built_in(thing: object) -> bool:
    return id(thing) in _built_in


def top_of(module_name: object) -> str:
    """The top-level package: ``a`` for ``a.b.c``."""
    return str(module_name).partition(".")[0]


def is_reserved(top: str) -> bool:
    """Whether the name is ours or a known library's, so that no file of the user's can have it."""
    return top in OUR_PACKAGES or top in KNOWN_LIBRARIES or top in sys.stdlib_module_names


@cache
def _library_folders() -> list[Path]:
    return [Path(sysconfig.get_path(name)) for name in ("stdlib", "purelib", "platlib")]


@lru_cache(4096)
def is_installed(file: str) -> bool:
    path = Path(file)
    return bool({"site-packages", "dist-packages"} & set(path.parts)) or any(
        map(path.is_relative_to, _library_folders())
    )


def is_users(module_name: object) -> bool:
    """Whether the module is a script, a notebook, or Python source that is not installed."""
    top = top_of(module_name)
    if top in ("__main__", "__mp_main__"):
        return True
    module = sys.modules.get(str(module_name))
    file = getattr(module, "__dict__", {}).get("__file__")
    if is_reserved(top):
        return False
    return not isinstance(file, str) or (file.endswith(".py") and not is_installed(file))
