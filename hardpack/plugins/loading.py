"""Finding a plug-in by its name: built in, ``file.py:name``, ``module:name``, or an entry point."""

import importlib
import inspect
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

from hardpack.errors import InputError, blaming, quoted, unknown_name
from hardpack.plugins.fingerprints import first_fingerprint
from hardpack.plugins.fresh_copies import innermost, is_class
from hardpack.plugins.parameters import (
    check_names,
    is_plain,
    keywords_of,
    parameters_text,
    split_parameters,
    value_text,
)
from hardpack.plugins.provenance import is_built_in
from hardpack.plugins.sources import (
    Program,
    Sources,
    program_of,
    program_of_file,
    program_of_module,
    search_last,
)

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

_GROUPS = {"algorithm": "hardpack.algorithms", "adversary": "hardpack.adversaries"}
# The method that an instance must have, and how many arguments the game gives it.
_PROTOCOLS = {"algorithm": ("decide", 2), "adversary": ("items", 1), "objective": ("__call__", 1)}


@dataclass(frozen=True, eq=False)
class Plugin:
    """A function, class or instance with its ``parameters``, under the name that the user gave.

    ``bare`` is the object itself, and ``target`` has the parameters applied. ``origin`` is the
    program and attribute that it was loaded from by name. ``fingerprint`` is a hash of that
    program's source, and is empty for an object that was passed from Python.
    """

    name: str
    bare: Any = field(repr=False)
    kind: str = field(repr=False)
    parameters: Mapping[str, object] = field(default_factory=dict)
    origin: tuple[Program, str] | None = field(default=None, repr=False)

    @cached_property
    def target(self) -> Any:
        return partial(self.bare, **self.parameters) if self.parameters else self.bare

    @cached_property
    def is_built_in(self) -> bool:
        target, given = self.target, list[object]()
        while isinstance(target, partial):
            given += [*target.args, *target.keywords.values()]
            target = target.func
        return is_built_in(target) and all(map(is_plain, given))

    @cached_property
    def fingerprint(self) -> str:
        return self.origin[0].sources.fingerprint if self.origin else ""

    @property
    def drew_at_import(self) -> bool:
        return bool(self.origin and self.origin[0].drew_at_import)

    @property
    def interactive(self) -> bool:
        """Whether the plug-in prompts the user for its moves."""
        return any(getattr(one, "interactive", False) for one in (self.bare, innermost(self.bare)))

    @property
    def keywords(self) -> tuple[dict[str, object], bool]:
        """Its parameters with their defaults, and whether it also takes **keywords."""
        positional = 0 if is_class(self.bare) else _PROTOCOLS[self.kind][1]
        return keywords_of(self.bare, positional) if callable(self.bare) else ({}, False)

    @property
    def accepted(self) -> tuple[str, ...]:
        """The names of the parameters that the plug-in takes."""
        return tuple(self.keywords[0])

    def with_parameters(self, **values: object) -> "Plugin":
        named, takes_any = self.keywords
        check_names(self.name, () if takes_any else values, named)
        return replace(self, parameters={**self.parameters, **values})

    def matches(self, stored: str) -> bool:
        """Whether a stored fingerprint, in the current or older form, was made from this source."""
        if stored == self.fingerprint or not self.origin:
            return stored == self.fingerprint
        sources = self.origin[0].sources
        return sources.is_unedited() and stored == first_fingerprint(Path(sources.path))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Plugin):
            return False
        is_same = self.bare is other.bare or (
            inspect.ismethod(self.bare) and self.bare == other.bare
        )
        return is_same and (self.name, self.parameters) == (other.name, other.parameters)

    def __hash__(self) -> int:
        return hash(self.name)

    def __reduce__(self) -> tuple[Any, ...]:
        if not self.origin:
            return Plugin, (self.name, self.bare, self.kind, self.parameters)
        program, attribute = self.origin
        return _unpickle_plugin, (self.name, self.kind, self.parameters, program.sources, attribute)


def as_plugin(target: object, kind: str) -> Plugin:
    """Wrap a function, class, instance or partial that was passed from Python."""
    if isinstance(target, Plugin) and target.kind == kind:
        return target
    if not _is_usable(target, kind):
        loader = "algorithms" if kind == "algorithm" else kind
        raise InputError(
            f"{quoted(target)} is not an {kind}: give a function, a class or an instance"
            + (f", or call {loader}.load({target!r})" if isinstance(target, str) else "")
        )
    return Plugin(_name_of(target), target, kind)


def as_algorithms(given: object) -> list[Plugin]:
    """Load a list of algorithms or their names, a dict from label to either, or a single one."""

    def loaded(one: object) -> Plugin:
        if not isinstance(one, str):
            return as_plugin(one, "algorithm")
        # This import goes up a layer, so that compare can take the names of built-in algorithms.
        plugin: Plugin = importlib.import_module("algorithms").load(one)
        return plugin

    if isinstance(given, Mapping):
        return [replace(loaded(one), name=str(label)) for label, one in given.items()]
    if isinstance(given, str) or _is_usable(given, "algorithm") or not isinstance(given, Iterable):
        return [loaded(given)]
    return list(map(loaded, given))


def _is_usable(target: object, kind: str) -> bool:
    has_method = callable(getattr(target, _PROTOCOLS[kind][0], None))
    return callable(target) or (has_method and not isinstance(target, Mapping))


def _name_of(target: Any) -> str:
    if isinstance(target, partial) and not hasattr(target, "__name__"):
        name = _name_of(target.func)
        given = [*map(value_text, target.args), parameters_text(target.keywords)]
    else:
        name = str(getattr(target, "__name__", type(target).__name__))
        init_parameters = () if callable(target) else keywords_of(type(target), positional=0)[0]
        kept = {key: getattr(target, key, None) for key in init_parameters}
        given = [parameters_text({k: v for k, v in kept.items() if v is not None and is_plain(v)})]
    return f"{name}({', '.join(filter(None, given))})" if any(given) else name


def find_plugin(spec: str, kind: str, built_in: Mapping[str, object]) -> Plugin:
    """Load the plug-in that ``spec`` names, with its parameters: ``threshold(factor=3/2)``."""
    if not isinstance(spec, str):
        raise InputError(f"the name of an {kind} must be text, not {quoted(spec)}")
    name, parameters = split_parameters(spec)
    found = Plugin(name, built_in[name], kind) if name in built_in else _find(name, kind, built_in)
    # An adversary's parameters are checked together with its options.
    given = found.with_parameters(**parameters) if kind != "adversary" else found
    return replace(given, name=spec, parameters=parameters)


def _find(name: str, kind: str, built_in: Mapping[str, object]) -> Plugin:
    location, colon, attribute = name.rpartition(":")
    if name.endswith(".py"):
        raise InputError(f"say which {kind} of the file to use, as in {name}:name")
    if location.endswith(".py"):
        try:
            program = program_of_file(Path(location).expanduser().resolve())
        except OSError as error:
            raise InputError(f"cannot read {location}: {error.strerror}") from None
        return _from_program(name, kind, program, attribute)
    if colon:
        return _from_module(name, kind, location, attribute)
    installed = entry_points(kind)
    if name not in installed:
        error_text = unknown_name(kind, name, [*built_in, *installed])
        raise InputError(f"{error_text}; or give your own as file.py:name")
    return _from_module(name, kind, installed[name].module, installed[name].attr or "")


def entry_points(kind: str) -> dict[str, "EntryPoint"]:
    from importlib import metadata

    found = metadata.entry_points(group=_GROUPS[kind]) if kind in _GROUPS else ()
    return {entry.name: entry for entry in sorted(found, key=lambda entry: entry.name)}


def summary(target: object) -> str:
    """The first line of a docstring."""
    return (inspect.getdoc(target) or "").partition("\n")[0]


def _unpickle_plugin(
    name: str, kind: str, parameters: Mapping[str, object], sources: Sources, attribute: str
) -> Plugin:
    return replace(_from_program(name, kind, program_of(sources), attribute), parameters=parameters)


def _from_program(name: str, kind: str, program: Program, attribute: str) -> Plugin:
    target = _look_up(program.module, attribute, kind, program.sources.path)
    return Plugin(name, target, kind, origin=(program, attribute))


def _from_module(name: str, kind: str, module_name: str, attribute: str) -> Plugin:
    search_last(Path.cwd())
    if not all(part.isidentifier() for part in module_name.split(".")):
        raise InputError(f"{quoted(module_name)} is neither a .py file nor a module's name")
    if program := program_of_module(module_name):
        return _from_program(name, kind, program, attribute)
    with blaming(f"importing {module_name}"):
        try:
            module = importlib.import_module(module_name)
        except ModuleNotFoundError as error:
            if not f"{module_name}.".startswith(f"{error.name}."):
                raise
            module = None
    if module is None:
        raise InputError(f"there is no module {module_name}; for a file, write file.py:name")
    return Plugin(name, _look_up(module, attribute, kind, f"module {module_name}"), kind)


def _look_up(module: ModuleType, attribute: str, kind: str, where: str) -> object:
    target: object = module
    for part in attribute.split("."):
        target = getattr(target, part, None)
    if target is None:
        defined = [
            name
            for name, value in vars(module).items()
            if getattr(value, "__module__", None) == module.__name__ and not name.startswith("_")
        ]
        raise InputError(
            f"{where} has no {quoted(attribute)}; it defines: {', '.join(defined) or 'nothing'}"
        )
    if not _is_usable(target, kind):
        raise InputError(f"{attribute} in {where} must be a function, a class or an instance")
    return target
