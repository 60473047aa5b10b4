"""Telling a file's format by evidence. Where that leaves two, the user is asked."""

import re
from collections.abc import Callable
from pathlib import Path

from hardpack.errors import InputError, LimitError
from hardpack.files.csv_columns import KEYWORDS
from hardpack.files.csv_instances import read_csv
from hardpack.files.format_guessing import Shape, marked_as
from hardpack.files.hmetis import FROM_ONE, read_hmetis
from hardpack.files.number_lines import Problem, Words
from hardpack.files.orlib import read_mknap1, read_mknap2
from hardpack.files.plain_knapsack import read_knapsack
from hardpack.files.text import Source
from hardpack.rationals import looks_like_number

NUMBER_READERS: dict[str, Callable[[Words], list[Problem]]] = {
    "knapsack": read_knapsack,
    "mknap1": read_mknap1,
    "mknap2": read_mknap2,
    "hmetis": read_hmetis,
}
FORMATS = ("json", "csv", *NUMBER_READERS)
_SUFFIXES = {".json": "json", ".csv": "csv", ".tsv": "csv", ".hgr": "hmetis", ".kp": "knapsack"}
_NAMES = {
    "knapsack": r"(?<!m)knap|(?<![a-z])kp(?![a-z])",
    "mknap1": r"mknap(1|cb)",
    "mknap2": r"mknap2",
    "edges": r"edge|graph|\.el$",
    "hmetis": r"hmetis|hypergraph|(?<![a-z])hgr(?![a-z])",
}


def declared_format(source: Source) -> str | None:
    """The format that the suffix or the first character gives away."""
    if not source.text.strip():
        raise InputError(f"{source.name} is empty")
    known = _SUFFIXES.get(Path(source.name).suffix.lower())
    known = known or ("json" if source.text.lstrip()[0] in "{[" else None)
    if known != "json" and (foreign := marked_as(source.text)):
        raise _unknown(source, foreign)
    return known


def identify(source: Source) -> tuple[str, list[Problem]]:
    """The format of any other file, and its problems."""
    file = Words(source)
    if file.has_headings:
        return "mknap2", read_mknap2(file)
    if table := _as_table(file):
        return "csv", table
    if not file.header[1]:
        raise _unknown(source, None)
    # The two OR-Library orders have equally many numbers; only the first line tells them apart.
    width = len(file.header[1])
    tried = ("knapsack", "hmetis", "mknap2") if width == 2 else ("mknap1", "hmetis")
    readings: dict[str, list[Problem]] = {}
    errors: dict[str, InputError] = {}
    for format in tried:
        try:
            if problems := NUMBER_READERS[format](file):
                readings[format] = problems
        except LimitError as error:
            if format == tried[0] and width <= 3:  # the first number counts items in all of them
                raise
            errors[format] = error
        except InputError as error:
            errors[format] = error
    if not readings:
        raise _diagnosis(file, errors)
    format = _choose(file, list(readings))
    problems = readings.get(format) or NUMBER_READERS[format](file)
    file.note_skipped_text()
    return format, problems


def _as_table(file: Words) -> list[Problem]:
    """The file as CSV, if it reads so. If it only looks so, its fault is raised."""
    source, text = file.source, file.source.text.strip()
    first, last = text[:4096].partition("\n")[0], text[-4096:].rpartition("\n")[2]
    if all(map(looks_like_number, first.split())) and not re.search("[,;|]", last):
        return []
    commented = first.startswith(("#", "%", "//"))
    named = not commented and not set(KEYWORDS).isdisjoint(re.split(r"\s*[\t,;|]", first.lower()))
    delimited = "\n" in text and any(mark in last and mark in text[:4096] for mark in ",;|")
    if commented and file.header[1] and not delimited:
        return []
    said = len(source.notes), len(source.warnings)
    try:
        instance = read_csv(source)
        if instance.sequence or named:
            return [lambda: instance]
    except InputError:
        if named or (delimited and not file.header[1]) or ("\t" in first and "\t" in last):
            raise
    del source.notes[said[0] :], source.warnings[said[1] :]
    return []


def _named(source: Source) -> list[str]:
    name = Path(source.name).name.lower()
    return [format for format, sign in _NAMES.items() if re.search(sign, name)]


def _choose(file: Words, readers: list[str]) -> str:
    source, width = file.source, len(file.header[1])
    if "mknap1" in readers and width > 3:
        readers.append("mknap2")
    elif "mknap2" in readers and sum(map(looks_like_number, file.lines[-1][1])) > 1:
        readers.append("mknap1")
    if readers in (["mknap1"], ["mknap2"]):
        return readers[0]
    shape, hints = Shape(file), _named(source)
    from_zero = readers == ["knapsack"] and shape.fits_hmetis() and shape.has_all_its_lines()
    if len(named := [format for format in readers if format in hints]) == 1:
        choice, ground = named[0], "its name"
    elif "hmetis" in readers and shape.is_metis():
        way_out = "if it is an hMETIS hypergraph, say so with --format hmetis"
        raise _unknown(source, "a METIS graph", way_out)
    elif ("mknap2" in readers and shape.is_pairs()) or (
        readers == ["knapsack"] and (shape.is_hopeless() or "edges" in hints)
    ):
        raise _unknown(source, "an edge list", f"if it is not, try --format {readers[0]}")
    elif len(readers) == 1 and not from_zero:
        choice, ground = readers[0], ""
    elif readers == ["knapsack", "hmetis"] and source.text.lstrip().startswith("%"):
        choice, ground = "hmetis", "its % comment"
    elif readers[0] == "knapsack" and (likely := shape.graph_or_knapsack()) in readers:
        choice, ground = str(likely), "its numbers"
    elif from_zero:
        raise InputError(
            f"{source.name} could be a knapsack, or a hypergraph with a vertex 0, though "
            f"{FROM_ONE}; say --format knapsack, or add 1 to each vertex and say --format hmetis"
        )
    else:
        raise InputError(f"{source.name} could be {' or '.join(readers)}; say which with --format")
    if others := [format for format in readers if format != choice]:
        source.note(
            None, f"read as {choice}, by {ground}; --format {others[0]} reads it the other way"
        )
    elif choice == "hmetis" and not ground and (sign := _against_hmetis(shape, hints)):
        source.warn(None, f"read as hmetis, though {sign}; --format hmetis confirms it")
    return choice


def _against_hmetis(shape: Shape, hints: list[str]) -> str:
    if "knapsack" in hints:
        return "its name suggests a knapsack"
    if shape.is_numbered():
        return "its lines could be a knapsack's numbered items"
    return "most of its vertices are in no edge" * shape.is_mostly_unused()


def _diagnosis(file: Words, errors: dict[str, InputError]) -> InputError:
    """The fault of the format that the file nearly has, or else that it has none."""
    source, shape = file.source, Shape(file)
    foreign = shape.foreign()
    near = [format for format in _named(source) if format in errors]
    if shape.fits_hmetis(3 / 4) and shape.has_all_its_lines() and not shape.is_metis():
        near += ["knapsack"] * shape.fits_knapsack() + ["hmetis"]
    if not foreign:
        near += [order for order in ("mknap1", "mknap2") if shape.fits_orlib(order)]
        near += ["hmetis"] * shape.fits_hmetis() + ["knapsack"] * shape.fits_knapsack()
    if format := next((format for format in near if format in errors), None):
        return type(errors[format])(f"{errors[format]} (read as {format})")
    return _unknown(source, foreign)


def _unknown(source: Source, lookalike: str | None, way_out: str = "") -> InputError:
    return InputError(
        f"{source.name} is in no known format"
        + (f": it looks like {lookalike}" if lookalike else "")
        + f". The known formats are {', '.join(FORMATS)}; "
        + (way_out or "convert it, or name one with --format to see where it differs")
    )
