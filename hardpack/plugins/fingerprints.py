"""Hashes of source code, by which a sweep knows that a plug-in was edited."""

import ast
import hashlib
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from hardpack.plugins.provenance import OUR_PACKAGES, top_of


def digest(texts: Iterable[bytes]) -> str:
    whole = hashlib.sha256()
    for text in texts:
        whole.update(hashlib.sha256(text.replace(b"\r\n", b"\n")).digest())
    return "sha256-" + whole.hexdigest()[:16]


def imported_names(source: bytes, by_call: bool = False) -> Iterator[str]:
    """The top-level modules that the source imports. ``by_call`` counts import_module too."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return  # running the file reports it
    for node in ast.walk(tree):
        match node:
            case ast.Import(names):
                yield from (top_of(alias.name) for alias in names)
            case ast.ImportFrom(str(module)):
                yield top_of(module)
            case ast.Call(
                ast.Name("import_module" | "__import__") | ast.Attribute(attr="import_module"),
                [ast.Constant(str(module)), *_],
            ) if by_call and top_of(module):
                yield top_of(module)


def first_fingerprint(path: Path) -> str:
    """The hash that older sweep files store: of a file and what it imports from its folder."""
    found, queue = {path: path.read_bytes()}, [path]
    while queue:
        for name in imported_names(found[queue.pop()]):
            if name not in OUR_PACKAGES and name not in sys.stdlib_module_names:
                single, package = path.parent / f"{name}.py", path.parent / name
                for neighbour in [single] if single.is_file() else sorted(package.rglob("*.py")):
                    if neighbour not in found:
                        found[neighbour] = neighbour.read_bytes()
                        queue.append(neighbour)
    return digest(found.values())
