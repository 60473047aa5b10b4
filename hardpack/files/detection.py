"""Finding the format of an instance file. If two formats are equally likely, the user is asked."""

import re
from collections.abc import Callable
from pathlib import Path

from hardpack.errors import InputError, LimitError
from hardpack.files.csv_columns import KEYWORDS
from hardpack.files.csv_instances import read_csv
from hardpack.files.format_guessing import Layout, format_by_signature
from hardpack.files.hmetis import COUNTS_FROM_ONE, read_hmetis
from hardpack.files.number_lines import InstanceBuilder, NumberLines
from hardpack.files.orlib import read_mknap1, read_mknap2
from hardpack.files.plain_knapsack import read_knapsack
from hardpack.files.text import Source
from hardpack.game.adversary_protocol import MAX_ITEMS
from hardpack.rationals import looks_like_number

NUMBER_READERS: dict[str, Callable[[NumberLines], list[InstanceBuilder]]] = {
    "knapsack": read_knapsack,
    "mknap1": read_mknap1,
    "mknap2": read_mknap2,
    "hmetis": read_hmetis,
}
FORMATS = ("json", "csv", *NUMBER_READERS)
_SUFFIXES = {".json": "json", ".csv": "csv", ".tsv": "csv", ".hgr": "hmetis", ".kp": "knapsack"}
_NAME_PATTERNS = {
    "knapsack": r"(?<!m)knap|(?<![a-z])kp(?![a-z])",
    "mknap1": r"mknap(1|cb)",
    "mknap2": r"mknap2",
    "edges": r"edge|graph|\.el$",
    "hmetis": r"hmetis|hypergraph|(?<![a-z])hgr(?![a-z])",
}


def declared_format(source: Source) -> str | None:
    """The format that the suffix or the first character indicates, or None."""
    if not source.text.strip():
        raise InputError(f"{source.name} is empty")
    known = _SUFFIXES.get(Path(source.name).suffix.lower())
    known = known or ("json" if source.text.lstrip()[0] in "{[" else None)
    if known != "json" and (other_format := format_by_signature(source.text)):
        raise _unknown_format(source, other_format)
    return known


def identify(source: Source) -> tuple[str, list[InstanceBuilder]]:
    """Find the format by trying readers. Returns it, and a builder for each instance."""
    file = NumberLines(source)
    if file.has_headings:
        return "mknap2", read_mknap2(file)
    if table := _as_table(file):
        return "csv", table
    if not file.header[1]:
        raise _unknown_format(source, None)
    # mknap1 and mknap2 files have equally many numbers; only the first line tells them apart.
    width = len(file.header[1])
    tried = ("knapsack", "hmetis", "mknap2") if width == 2 else ("mknap1", "hmetis")
    readings: dict[str, list[InstanceBuilder]] = {}
    errors: dict[str, InputError] = {}
    for format in tried:
        try:
            if problems := NUMBER_READERS[format](file):
                readings[format] = problems
        except InputError as error:
            if isinstance(error, LimitError) and source.text.count("\n") > MAX_ITEMS:
                raise  # the file really is that long
            errors[format] = error
    if not readings:
        raise _likeliest_error(file, errors)
    format = _choose(file, list(readings))
    problems = readings.get(format) or NUMBER_READERS[format](file)
    file.note_skipped_text()
    return format, problems


def _as_table(file: NumberLines) -> list[InstanceBuilder]:
    """The file read as CSV, or [] if it is not CSV. A faulty file that is clearly CSV raises."""
    source, text = file.source, file.source.text.strip()
    first, last = text[:4096].partition("\n")[0], text[-4096:].rpartition("\n")[2]
    if all(map(looks_like_number, first.split())) and not re.search("[,;|]", last):
        return []
    commented = first.startswith(("#", "%", "//"))
    has_keyword = not commented and not set(KEYWORDS).isdisjoint(
        re.split(r"\s*[\t,;|]", first.lower())
    )
    delimited = "\n" in text and any(mark in last and mark in text[:4096] for mark in ",;|")
    if commented and file.header[1] and not delimited:
        return []
    remark_counts = len(source.notes), len(source.warnings)
    try:
        instance = read_csv(source)
        if instance.sequence or has_keyword:
            return [lambda: instance]
    except InputError:
        if has_keyword or (delimited and not file.header[1]) or ("\t" in first and "\t" in last):
            raise
    del source.notes[remark_counts[0] :], source.warnings[remark_counts[1] :]
    return []


def _formats_in_name(source: Source) -> list[str]:
    name = Path(source.name).name.lower()
    return [format for format, regex in _NAME_PATTERNS.items() if re.search(regex, name)]


def _choose(file: NumberLines, readers: list[str]) -> str:
    """Choose among the formats that can read the file, by its name and then by its layout."""
    source, width = file.source, len(file.header[1])
    # Only OR-Library's original line breaks tell mknap1 from mknap2.
    if "mknap1" in readers and width > 3:
        readers.append("mknap2")
    elif "mknap2" in readers and sum(map(looks_like_number, file.lines[-1][1])) > 1:
        readers.append("mknap1")
    if readers in (["mknap1"], ["mknap2"]):
        return readers[0]
    layout, hints = Layout(file), _formats_in_name(source)
    # It may be a hypergraph that the hMETIS reader refused only for its vertex 0.
    zero_based = readers == ["knapsack"] and layout.fits_hmetis() and layout.has_all_its_lines()
    if len(named := [format for format in readers if format in hints]) == 1:
        choice, reason = named[0], "its name"
    elif "hmetis" in readers and layout.is_metis():
        way_out = "if it is an hMETIS hypergraph, say so with --format hmetis"
        raise _unknown_format(source, "a METIS graph", way_out)
    elif ("mknap2" in readers and layout.is_pairs()) or (
        readers == ["knapsack"] and (layout.has_no_fitting_item() or "edges" in hints)
    ):
        raise _unknown_format(source, "an edge list", f"if it is not, try --format {readers[0]}")
    elif len(readers) == 1 and not zero_based:
        choice, reason = readers[0], ""
    elif readers == ["knapsack", "hmetis"] and source.text.lstrip().startswith("%"):
        choice, reason = "hmetis", "its % comment"
    elif readers[0] == "knapsack" and (likely := layout.graph_or_knapsack()) in readers:
        choice, reason = str(likely), "its numbers"
    elif zero_based:
        raise InputError(
            f"{source.name} could be a knapsack, or a hypergraph with a vertex 0, though "
            f"{COUNTS_FROM_ONE}; say --format knapsack, or add 1 to each vertex and say "
            "--format hmetis"
        )
    else:
        raise InputError(f"{source.name} could be {' or '.join(readers)}; say which with --format")
    if others := [format for format in readers if format != choice]:
        source.note(
            None, f"read as {choice}, by {reason}; --format {others[0]} reads it the other way"
        )
    elif choice == "hmetis" and not reason and (doubt := _reason_to_doubt_hmetis(layout, hints)):
        source.warn(None, f"read as hmetis, though {doubt}; --format hmetis confirms it")
    return choice


def _reason_to_doubt_hmetis(layout: Layout, hints: list[str]) -> str:
    """A reason to doubt that the file is a hypergraph, or an empty string."""
    if "knapsack" in hints:
        return "its name suggests a knapsack"
    if layout.is_numbered():
        return "its lines could be a knapsack's numbered items"
    return "most of its vertices are in no edge" if layout.is_mostly_unused() else ""


def _likeliest_error(file: NumberLines, errors: dict[str, InputError]) -> InputError:
    """The error for a file that no reader accepts: that of the closest format, if any is close."""
    source, layout = file.source, Layout(file)
    other_format = layout.other_format()
    # The likeliest format comes first.
    close_formats = [format for format in _formats_in_name(source) if format in errors]
    if layout.fits_hmetis(share=3 / 4) and layout.has_all_its_lines() and not layout.is_metis():
        close_formats += ["knapsack"] * layout.fits_knapsack() + ["hmetis"]
    if not other_format:
        close_formats += [order for order in ("mknap1", "mknap2") if layout.fits_orlib(order)]
        close_formats += ["hmetis"] * layout.fits_hmetis() + ["knapsack"] * layout.fits_knapsack()
    first_tried = next(iter(errors), "")
    announces_too_many = isinstance(errors.get(first_tried), LimitError)
    if announces_too_many and not layout.is_table() and len(layout.header) <= 3:
        close_formats.append(first_tried)
    if format := next((format for format in close_formats if format in errors), None):
        return type(errors[format])(
            f"{errors[format]} (It was read as {format}. If it is not that, it is in no known "
            f"format; those are {', '.join(FORMATS)}.)"
        )
    return _unknown_format(source, other_format)


def _unknown_format(source: Source, lookalike: str | None, way_out: str = "") -> InputError:
    return InputError(
        f"{source.name} is in no known format"
        + (f": it looks like {lookalike}" if lookalike else "")
        + f". The known formats are {', '.join(FORMATS)}; "
        + (way_out or "convert it, or name one with --format to see where it differs")
    )
