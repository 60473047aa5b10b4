"""Reading and writing the CSV file of a sweep."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, replace

from hardpack.display import ResultList, id_list
from hardpack.errors import quoted
from hardpack.files.kinds import SWEEP_COLUMNS
from hardpack.files.tables import CsvTable, plain_cell, table_text
from hardpack.files.text import PathLike, Source
from yao.sampling.estimates import OPT_FROM_BELOW, SEEN_CEILING
from yao.sweeps.columns import FIRST_FORMAT, FORMAT, ROUNDING, SEPARATOR, first_value, storable
from yao.sweeps.evidence import with_marks_checked
from yao.sweeps.rows import BUILT_IN_SOURCE, SweepRow, parse_pairs

COLUMNS = [column.name for column in fields(SweepRow)]
FIRST_COLUMNS = COLUMNS[: COLUMNS.index("format") + 1]
_ALLOWED_WORDS = {
    "kind": ("estimated", "certified"),
    "opt_kind": ("exact", "at least"),
    "bound_against": ("deterministic", "randomized"),
}
LESS_CHECKED = "release 0.1.0"  # in ``assumes``, this marks a row that began in the first format
_FIRST_FORMAT_ASSUMES = (
    "the plug-ins used no hidden chance, kept no state, kept one objective and were not edited "
    f"(format {FIRST_FORMAT}, of {LESS_CHECKED}, did not check this as closely)"
)
_UNRECORDED = "the numbers are right as written (their file does not say what they take on trust)"
_UNCONFIRMED_WARNINGS = {
    "ratio": "the rest of the row does not confirm the ratio, so it is not shown as certified",
    "bound": "the rest of the row does not confirm the bound, so it is left out",
}


def column_of(heading: str) -> str:
    return heading.casefold().replace(" ", "_")


def sweep_text(headings: Sequence[str], rows: Iterable[tuple[SweepRow, Mapping[str, str]]]) -> str:
    """The file's text. Each row comes with its cells in the columns that a user added."""

    def cell(value: object) -> str:
        if isinstance(value, tuple):
            return SEPARATOR.join(value)
        return "" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)

    ours = {heading: column_of(heading) for heading in headings if column_of(heading) in COLUMNS}
    cells = (
        [cell(getattr(row, ours[h])) if h in ours else added.get(h, "") for h in headings]
        for row, added in rows
    )
    return table_text(headings, cells, verbatim={*headings} - {*ours})


def read_sweep(path: PathLike) -> list[SweepRow]:
    """The rows of a sweep's file. Only its first five columns must be there.

    Certified ratios and bounds are recomputed. If that fails, the ratio becomes estimated, or the
    bound is left out, with a warning.
    """
    return sweep_in(Source.read(path))


def sweep_in(source: Source) -> list[SweepRow]:
    """As ``read_sweep``, for a file that has been read already."""
    with source.reporting():
        return ResultList(parse_sweep(CsvTable(source, SWEEP_COLUMNS)))


def parse_sweep(table: CsvTable, strict: bool = False) -> list[SweepRow]:
    """The table's rows. If ``strict``, an unconfirmed certified ratio or bound is an error."""
    source, columns = table.source, list(map(column_of, table.columns))
    if missing := [column for column in SWEEP_COLUMNS if column not in columns]:
        raise source.error(table.header_line, f"not a sweep: there is no column {missing[0]!r}")
    if twice := [column for column in COLUMNS if columns.count(column) > 1]:
        raise source.error(table.header_line, f"duplicate column {twice[0]!r}")
    numeric = {*ROUNDING, "k", "trials"}
    table.settle_decimal_mark([i for i, column in enumerate(columns) if column in numeric])
    rows, warnings = [], defaultdict[str, list[int]](list)
    for line, cells in table.rows:
        texts = (storable(plain_cell(cell)) for cell in cells)
        written = _parse_row(table, line, dict(zip(columns, texts, strict=True)))
        row, failed = with_marks_checked(written)
        if failed and strict:
            raise source.error(line, f"the {failed[0]} does not match its row; was a cell edited?")
        for column in failed:
            warnings[_UNCONFIRMED_WARNINGS[column]].append(line)
        shown = ((getattr(written, c), getattr(row, c)) for c in (*ROUNDING, *_ALLOWED_WORDS))
        if not failed and any(before not in (None, "", after) for before, after in shown):
            warnings["a cell was rounded or edited, so it is recomputed"].append(line)
        rows.append(row)
    for warning, (first, *others) in warnings.items():
        source.warn(first, warning + (f"; the same on line {id_list(others)}" if others else ""))
    return rows


def _parse_row(table: CsvTable, line: int, given: Mapping[str, str]) -> SweepRow:
    source = table.source
    if given.get("format") == FIRST_FORMAT:
        given = {column: cell for column, cell in given.items() if column in FIRST_COLUMNS}
    values: dict[str, object] = {c: given[c] for c in COLUMNS if given.get(c)}
    if missing := [column for column in SWEEP_COLUMNS if column not in values]:
        raise source.error(line, f"the entry in {missing[0]!r} is empty")
    if values.get("format", FORMAT) not in (FORMAT, FIRST_FORMAT):
        cause = "is the file truncated, or from a newer hardpack?"
        raise source.error(line, f"the format is {quoted(values['format'])}; {cause}")
    for column in sorted(values.keys() & _ALLOWED_WORDS.keys()):
        values[column] = word = given[column].casefold()
        if word not in _ALLOWED_WORDS[column]:
            known = " or ".join(_ALLOWED_WORDS[column])
            raise source.error(line, f"the entry in {column!r} is {quoted(word)}, not {known}")
    for column in ("k", "trials"):
        whole = str(table.number(given[column], line, column))
        values[column] = source.integer(whole, line, column, 1, 10**300)
    for column in sorted(values.keys() & ROUNDING.keys()):
        cell = given[column]
        unbounded = cell.casefold() == "inf"
        values[column] = math.inf if unbounded else float(table.number(cell, line, column))
    for name, text in parse_pairs(given.get("exact", "")).items():
        source.number(text, line, f"the exact {name}")
    # A spreadsheet may take these two for numbers, and give them decimals or a decimal comma.
    values["seed"] = re.sub(r"[.,]0+$", "", given.get("seed", ""))
    values["numpy"] = given.get("numpy", "").replace(",", ".")
    values["assumes"] = _sentences(given.get("assumes", ""))
    values["value"] = first_value(given.get("varied", ""))
    row = SweepRow(**values)  # type: ignore[arg-type]
    # A plug-in's certified row always has assumptions, so if the cell is empty, a user emptied it.
    if "assumes" not in given or (row.kind == "certified" and not row.assumes):
        return replace(row, assumes=_implied_assumptions(row))
    return row


def _sentences(cell: str) -> tuple[str, ...]:
    if re.fullmatch(r"""[(\[]((['"]).*\2,?)?[)\]]""", cell):  # as pandas writes a tuple
        return tuple(match[2] for match in re.finditer(r"""(['"])(.*?)\1(?=,|.$)""", cell))
    return tuple(filter(None, map(str.strip, cell.split(SEPARATOR))))


def _implied_assumptions(row: SweepRow) -> tuple[str, ...]:
    """The assumptions to attach to a row whose file does not list them."""
    is_built_in = row.adversary_source == row.algorithm_source == BUILT_IN_SOURCE
    is_first = row.format == FIRST_FORMAT
    has_plugin_adversary = row.adversary_source != BUILT_IN_SOURCE
    applies = {
        _FIRST_FORMAT_ASSUMES if is_first else _UNRECORDED: not is_built_in,
        SEEN_CEILING: is_first and row.kind == "estimated" and has_plugin_adversary,
        OPT_FROM_BELOW: row.opt_kind == "at least",
    }
    return tuple(sentence for sentence in applies if applies[sentence])
