"""Recognizing a file's kind, and deciding from it whether a command may overwrite the file."""

import re
from pathlib import Path
from typing import Literal, TypeAlias

from hardpack.errors import InputError
from hardpack.files.json_instances import read_json_sequences
from hardpack.files.json_nodes import JsonNode
from hardpack.files.text import Source, check_writable
from hardpack.remarks import on_remark

# hardpack never overwrites an "other" file: instances, code, documents, damaged files.
FileKind: TypeAlias = Literal[
    "saved game",
    "proof",
    "list of sequences",
    "sweep",
    "table",
    "written-up proof",
    "graph",
    "figure",
    "other",
]

WRITE_UP_START = "A proof written by hardpack."
SUFFIXES: dict[FileKind, tuple[str, ...]] = {
    "figure": (".png", ".svg", ".pdf"),
    "graph": (".graphml",),
    "table": (".tex", ".md"),
    "written-up proof": (".tex", ".md"),
}
_JSON_KEYS: dict[FileKind, set[str]] = {
    "proof": {"against", "bound"},
    "saved game": {"format_version", "slack"},
    "list of sequences": {"instances"},
}
_JSON_FORMATS: dict[str, FileKind] = {"hardpack-proof": "proof", "hardpack-game": "saved game"}
SWEEP_COLUMNS = ("adversary", "algorithm", "k", "trials", "ratio")  # all others are optional
# A table's pattern must match the whole file, so that a document with a table in it is "other".
_TEXT_PATTERNS: tuple[tuple[FileKind, str], ...] = (
    ("table", r"(\*\*.*\*\*\n\n)?\|.*\| mark \|.*\n(\|.*\n)+(\n[^\n#|].*\n)*\Z"),
    ("table", r"% Needs \\usepackage.*\n(.*\n)+?\\end\{tabular\}\n(\\par\\smallskip.*\n)?\Z"),
    ("written-up proof", f"(%|<!--) {re.escape(WRITE_UP_START)}"),
    ("graph", r"(<\?xml.*\?>\s*)?<graphml"),
    ("figure", r"(?s)<\?xml.{0,2000}<dc:title>Matplotlib"),
)
# How matplotlib starts a PNG and a PDF. Files from other programs start differently.
_BINARY_FIGURE = re.compile(rb"(?s)\x89PNG.{0,200}Software\0Matplotlib|%PDF-1\.\d\n%\xac\xdc \xab")


def kind_of(source: Source) -> FileKind:
    """The kind of a text file, by its content. JSON is judged by all of its top-level keys."""
    text = source.text
    if re.match(r"\s*\{", text):
        try:
            top = JsonNode.parse(source).value
        except InputError:
            return "other"  # the reader that is tried next reports the fault
        assert isinstance(top, dict)
        by_keys = (kind for kind, keys in _JSON_KEYS.items() if keys <= top.keys())
        return _JSON_FORMATS.get(str(top.get("format"))) or next(by_keys, "other")
    for kind, pattern in _TEXT_PATTERNS:
        if re.match(pattern, text):
            return kind
    first_lines = text[: 2**14].lower().split("\n")[:50]  # a title may stand above the header
    is_sweep = any(set(SWEEP_COLUMNS).issubset(re.findall(r"\w+", line)) for line in first_lines)
    return "sweep" if is_sweep else "other"


def check_output(path: Path, kind: FileKind) -> None:
    """Raise InputError unless a command may write a file of this kind to ``path``.

    The name must suit the kind. A file that is there already must be empty or of the same kind.
    """
    check_writable(path)
    suffix, allowed = path.suffix.lower(), SUFFIXES.get(kind)
    if allowed and suffix not in allowed:
        raise InputError(f"a {kind} is saved as {' or '.join(allowed)}, not as {path.name}")
    if not allowed and any(suffix in suffixes for suffixes in SUFFIXES.values()):
        language = "CSV" if kind == "sweep" else "JSON"
        raise InputError(f"a {kind} is saved as {language}, not as {path.name}")
    if path.exists() and path.stat().st_size and (present := _kind_on_disk(path)) != kind:
        content = "something else" if present == "other" else f"a {present}"
        raise InputError(
            f"{path} is left as it is: it holds {content}, not a {kind} from hardpack; "
            "choose another name, or remove it"
        )


def _kind_on_disk(path: Path) -> FileKind:
    """The kind of a file that is about to be replaced. In any doubt it is "other"."""
    try:
        with path.open("rb") as file:
            if _BINARY_FIGURE.match(file.read(256)):
                return "figure"
        with on_remark(lambda kind, text: None):  # warnings about the old content help nobody
            source = Source.read(path)
            if (kind := kind_of(source)) == "list of sequences":
                # Other programs use the key "instances" too, so the list must be readable.
                read_json_sequences(source, with_probabilities=False)
            return kind
    except (InputError, OSError):
        return "other"
