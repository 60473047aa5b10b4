"""Running a named plug-in from its source as it is now, with all the user's modules it imports.

Python's caches of modules and of bytecode can both miss an edit. So the files are read once and
run from that text, which also goes to workers. The fingerprint is thus of the code that really ran.
"""

import builtins
import importlib
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from hardpack.errors import blaming
from hardpack.plugins.fingerprints import digest, imported_names
from hardpack.plugins.process_lock import Session, user_code_lock
from hardpack.plugins.provenance import is_installed, is_reserved, top_of
from hardpack.plugins.rng_tracking import (
    GLOBAL_GENERATORS,
    holds_unused_entropy,
    seed_globals,
    use_since_seeding,
)

MAIN = ""  # the key in Sources.files of a plug-in's own file, if it is given by its path
MODULE_PREFIX = "_hardpack_plugin_"  # of the module that such a file runs as

_loaded_programs: dict[tuple[str, str], "Program"] = {}  # by path and fingerprint
_program_modules: dict[str, ModuleType] = {}  # what programs have left in sys.modules
_import_seed = 0  # fixed, so that what a file draws while it loads is the same in every worker


@dataclass
class Sources:
    """Each module's path and text. A package without an ``__init__`` has its folder and None."""

    main: str
    files: dict[str, tuple[str, bytes | None]] = field(default_factory=dict)

    @property
    def fingerprint(self) -> str:
        """A hash of the files. It ignores their folder and their line endings."""
        names = sorted(self.files, key=lambda name: (name != self.main, name))
        return digest(text for name in names if (text := self.files[name][1]) is not None)

    @property
    def path(self) -> str:
        return self.files[self.main][0]

    def is_unedited(self) -> bool:
        return all(
            text is None or (Path(path).is_file() and Path(path).read_bytes() == text)
            for path, text in self.files.values()
        )


class _Loader(SourceFileLoader):
    def __init__(self, name: str, path: str, text: bytes, builtin_names: dict[str, Any]) -> None:
        super().__init__(name, path)
        self._text, self._builtins = text, builtin_names

    def get_code(self, fullname: str) -> CodeType:
        return compile(self._text, self.path, "exec", dont_inherit=True)

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = self._builtins
        super().exec_module(module)


class Program:
    """The loaded modules of one plug-in. It handles their imports, even those inside functions."""

    def __init__(self, sources: Sources, folder: Path | None = None) -> None:
        self.sources, self.module = sources, ModuleType("")
        self.drew_at_import = False
        self._folder = folder  # where to look first for more sources; None once all are known
        self._modules: dict[str, ModuleType] = {}
        self._builtins = {**vars(builtins), "__import__": self._import}
        self._searched: set[str] = set()

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        self.collect(top_of(name))
        if name not in self.sources.files:
            return None
        file, text = self.sources.files[name]
        loader = None if text is None else _Loader(name, file, text, self._builtins)
        spec = ModuleSpec(name, loader, origin=None if text is None else file)
        spec.has_location = text is not None
        if text is None or Path(file).name == "__init__.py":
            spec.submodule_search_locations = [file if text is None else str(Path(file).parent)]
        return spec

    def collect(self, top: str, even_installed: bool = False) -> None:
        """Read the user's module or whole package of this name, and all that it may import."""
        if self._folder is None or top in self._searched or is_reserved(top) or top == "__main__":
            return
        self._searched.add(top)
        found = _users_files(top, [] if even_installed else [self._folder], even_installed)
        self.sources.files.update(found)
        for _, text in found.values():
            self._collect_imports(text)

    def run(self) -> None:
        main, folders = self.sources.main, [] if self._folder is None else [str(self._folder)]
        path_prefix = folders if main == MAIN else []
        with (
            user_code_lock() as session,
            blaming(f"loading {main or Path(self.sources.path).name}"),
        ):
            seed_globals(_import_seed)
            entropy_reads = session.entropy_reads.total()
            self._collect_imports(self.sources.files[main][1])
            sys.path[:0] = path_prefix
            importlib.invalidate_caches()
            try:
                with self._active():
                    self.module = importlib.import_module(main) if main else self._run_file()
            finally:
                for folder in (folder for folder in path_prefix if folder in sys.path):
                    sys.path.remove(folder)
                    search_last(Path(folder))
            self.drew_at_import = self._has_drawn(session, entropy_reads)
        # Look again for the modules that were not found: loading may have extended sys.path.
        self._searched &= set(map(top_of, self.sources.files))
        for _, text in list(self.sources.files.values()):
            self._collect_imports(text)
        self._folder = None
        _loaded_programs[self.sources.path, self.sources.fingerprint] = self

    def _has_drawn(self, session: Session, earlier_reads: int) -> bool:
        """Whether loading may have drawn. Making a global generator is fine: games reseed it."""
        modules = {self.module, *self._modules.values()}
        values = {id(value): value for module in modules for value in vars(module).values()}
        unused = sum(holds_unused_entropy(v, session.seeded_from_entropy) for v in values.values())
        return session.entropy_reads.total() - earlier_reads > unused or any(
            use_since_seeding(generator, _import_seed) == "drew" for generator in GLOBAL_GENERATORS
        )

    def _run_file(self) -> ModuleType:
        """Run the plug-in's own file, under a module name that cannot clash with another."""
        path, text = self.sources.files[MAIN]
        module = ModuleType(f"{MODULE_PREFIX}{id(self):x}")
        module.__file__, sys.modules[module.__name__] = path, module
        _Loader(module.__name__, path, text or b"", self._builtins).exec_module(module)
        return module

    def _collect_imports(self, text: bytes | None) -> None:
        for name in imported_names(text or b"", by_call=True):
            self.collect(name)

    def _import(
        self,
        name: str,
        globals: Any = None,
        locals: Any = None,
        fromlist: Sequence[str] | None = (),
        level: int = 0,
    ) -> ModuleType:
        top = top_of(globals.get("__package__") if level else name)
        self.collect(top)
        if not top or top not in self.sources.files or self in sys.meta_path[:1]:
            if top in self.sources.files and top not in self._modules:
                self._hide_other_copies(top)
            return builtins.__import__(name, globals, locals, fromlist or (), level)
        with user_code_lock(), self._active():
            return builtins.__import__(name, globals, locals, fromlist or (), level)

    def _hide_other_copies(self, top: str) -> None:
        """Take other copies of this package's modules out of sys.modules for now."""
        for name in [name for name in sys.modules if top_of(name) == top]:
            module = sys.modules[name]
            is_compiled = not (getattr(module, "__file__", None) or ".py").endswith(".py")
            if not self._is_own(module) and not is_compiled:
                self._set_aside.setdefault(name, sys.modules.pop(name))

    def _is_own(self, module: ModuleType) -> bool:
        return (
            getattr(module, "__dict__", {}).get("__builtins__") is self._builtins
            or self._modules.get(module.__name__) is module
        )

    @contextmanager
    def _active(self) -> Iterator[None]:
        """Put this program's modules in sys.modules. On exit, restore those that they displaced."""
        self._set_aside: dict[str, ModuleType] = {}
        for name, module in _program_modules.items():
            if sys.modules.get(name) is module:
                del sys.modules[name]
        for top in set(map(top_of, self.sources.files)) - {MAIN}:
            self._hide_other_copies(top)
        sys.modules.update(self._modules)
        sys.meta_path.insert(0, self)
        try:
            yield
        finally:
            sys.meta_path.remove(self)
            self._modules = {n: sys.modules[n] for n in self.sources.files if n in sys.modules}
            _program_modules.update(self._modules)
            for name in (name for name in self._modules if top_of(name) in self._set_aside):
                del sys.modules[name]
            sys.modules.update(self._set_aside)


def forget_programs(import_seed: int) -> None:
    """Make every plug-in load again, with this seed in the global generators."""
    global _import_seed
    _import_seed = import_seed
    for program in _loaded_programs.values():
        sys.modules.pop(program.module.__name__, None)
    _loaded_programs.clear()


def program_of(sources: Sources) -> Program:
    """Load sources that were sent by another process, unless they are loaded already."""
    with user_code_lock():
        if (key := (sources.path, sources.fingerprint)) not in _loaded_programs:
            Program(sources).run()
        return _loaded_programs[key]


def program_of_file(path: Path) -> Program:
    return _reuse_or_load(
        Program(Sources(MAIN, {MAIN: (str(path), path.read_bytes())}), path.parent)
    )


def program_of_module(name: str) -> Program | None:
    """Load a module by its name. Returns None if it is not the user's Python source."""
    program = Program(Sources(name), Path.cwd())
    program.collect(top_of(name), even_installed=True)
    return _reuse_or_load(program) if name in program.sources.files else None


def _reuse_or_load(program: Program) -> Program:
    """An already loaded program with the same unedited files, or else this one, loaded now."""
    wanted = program.sources
    with user_code_lock():
        for known in _loaded_programs.values():
            is_same = (known.sources.main, known.sources.path) == (wanted.main, wanted.path)
            if is_same and known.sources.is_unedited():
                return known
        program.run()
        return program


def search_last(folder: Path) -> None:
    """Let Python import from the folder, without hiding anything that is installed."""
    if str(folder) not in sys.path:
        sys.path.append(str(folder))


def _users_files(
    top: str, folders: list[Path], even_installed: bool
) -> dict[str, tuple[str, bytes | None]]:
    """The files of the module or package ``top``, in the form of ``Sources.files``."""
    importlib.invalidate_caches()
    beside = PathFinder.find_spec(top, [*map(str, folders), *sys.path])
    finders = (finder for finder in sys.meta_path if not isinstance(finder, Program))
    spec = beside or next(filter(None, (finder.find_spec(top, None) for finder in finders)), None)
    if spec is None:
        return {}
    roots = [Path(root) for root in spec.submodule_search_locations or ()]
    if not even_installed and any(map(is_installed, [*map(str, roots)] or [str(spec.origin)])):
        return {}
    if not roots:
        is_source = (spec.origin or "").endswith(".py")
        return {top: (str(spec.origin), Path(str(spec.origin)).read_bytes())} if is_source else {}
    files: dict[str, tuple[str, bytes | None]] = {}
    for root in reversed(roots):
        for path in sorted(root.rglob("*.py")):
            parts = path.relative_to(root).with_suffix("").parts
            if all(map(str.isidentifier, parts)) and path.is_file():
                for depth in range(len(parts)):
                    folder = str(root.joinpath(*parts[:depth]))
                    files.setdefault(".".join((top, *parts[:depth])), (folder, None))
                name = ".".join((top, *parts)).removesuffix(".__init__")
                files[name] = str(path), path.read_bytes()
    return files
