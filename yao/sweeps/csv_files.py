"""The CSV file of a sweep: results for people, and beside them all that a rerun needs."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, replace
from fractions import Fraction

from hardpack.display import ResultList
from hardpack.errors import quoted
from hardpack.files.tables import Table, plain_cell, table_text
from hardpack.files.text import PathLike, Source
from hardpack.plugins.parameters import as_number
from hardpack.rationals import Ratio, Side, decimal_text, to_float
from yao.sampling.estimates import OPT_FROM_BELOW, SEEN_CEILING
from yao.sweeps.rows import OWN_SOURCE, SweepRow, pairs

FORMAT, FIRST_FORMAT = "hardpack-sweep-2", "hardpack-sweep-1"
COLUMNS = [column.name for column in fields(SweepRow)]
FIRST_COLUMNS = COLUMNS[: COLUMNS.index("format") + 1]
_REQUIRED = ("adversary", "algorithm", "k", "trials", "ratio")
_SIDES: dict[str, Side] = {
    "ratio": "nearest",
    "ratio_low": "down",
    "ratio_high": "up",
    "alg_mean": "nearest",
    "opt_mean": "nearest",
    "bound": "down",
    "paper_bound": "down",
}
_WORDS = {
    "kind": ("estimated", "certified"),
    "opt_kind": ("exact", "at least"),
    "bound_against": ("deterministic", "randomized"),
}
_BETWEEN = " | "  # two sentences in a cell
UNWATCHED = (
    "the plug-ins used no hidden chance, kept no state, kept one objective and were not edited "
    "(release 0.1.0, which played these games, did not always notice)"
)
_UNRECORDED = "the numbers are right as written (their file does not say what they take on trust)"


def stored(column: str, value: Ratio) -> float:
    """The value as the file holds it, so that a row reads back as it was written."""
    side = _SIDES[column]
    near = to_float(value, side)  # on the safe side as it prints, too
    return near if near == math.inf else float(decimal_text(Fraction(repr(near)), side, 10))


def storable(text: str) -> str:
    """Text that reads back from a cell as it is, even if it is a file name in no encoding."""
    return re.sub("[\0\r\ud800-\udfff]", lambda c: ascii(c[0])[1:-1], text).strip()


def storable_sentence(text: str) -> str:
    return storable(text).replace(_BETWEEN, " / ")


def first_value(varied: str) -> float | None:
    """The column ``value``, which only repeats a part of ``varied`` as a number."""
    number = as_number(next(iter(pairs(varied).values()), ""))
    return None if number is None else float(decimal_text(number, digits=10))


def column_of(heading: str) -> str:
    return heading.casefold().replace(" ", "_")


def sweep_text(headings: Sequence[str], rows: Iterable[tuple[SweepRow, Mapping[str, str]]]) -> str:
    """Each row comes with its cells under the headings that a user added."""

    def cell(value: object) -> str:
        if isinstance(value, tuple):
            return _BETWEEN.join(value)
        return "" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)

    ours = {heading: column_of(heading) for heading in headings if column_of(heading) in COLUMNS}
    cells = (
        [cell(getattr(row, ours[h])) if h in ours else added.get(h, "") for h in headings]
        for row, added in rows
    )
    return table_text(headings, cells, verbatim={*headings} - {*ours})


def read_sweep(path: PathLike) -> list[SweepRow]:
    """The rows of a sweep's file. Only its first five columns must be there."""
    return sweep_in(Source.read(path))


def sweep_in(source: Source) -> list[SweepRow]:
    with source.reporting():
        return ResultList(parse_sweep(Table(source, _REQUIRED)))


def parse_sweep(table: Table) -> list[SweepRow]:
    source, columns = table.source, list(map(column_of, table.columns))
    if missing := [column for column in _REQUIRED if column not in columns]:
        raise source.error(table.header_line, f"not a sweep: there is no column {missing[0]!r}")
    if twice := [column for column in COLUMNS if columns.count(column) > 1]:
        raise source.error(table.header_line, f"duplicate column {twice[0]!r}")
    numeric = {*_SIDES, "k", "trials"}
    table.settle_decimal_mark([i for i, column in enumerate(columns) if column in numeric])
    return [
        _parse_row(table, line, dict(zip(columns, map(plain_cell, cells), strict=True)))
        for line, cells in table.rows
    ]


def _parse_row(table: Table, line: int, given: Mapping[str, str]) -> SweepRow:
    source = table.source
    if given.get("format") == FIRST_FORMAT:
        given = {column: cell for column, cell in given.items() if column in FIRST_COLUMNS}
    values: dict[str, object] = {c: given[c] for c in COLUMNS if given.get(c)}
    if missing := [column for column in _REQUIRED if column not in values]:
        raise source.error(line, f"the entry in {missing[0]!r} is empty")
    if values.get("format", FORMAT) not in (FORMAT, FIRST_FORMAT):
        cause = "is the file truncated, or from a newer hardpack?"
        raise source.error(line, f"the format is {quoted(values['format'])}; {cause}")
    for column in values.keys() & _WORDS.keys():
        values[column] = word = given[column].casefold()
        if word not in _WORDS[column]:
            known = " or ".join(_WORDS[column])
            raise source.error(line, f"the entry in {column!r} is {quoted(word)}, not {known}")
    for column in ("k", "trials"):
        whole = str(table.number(given[column], line, column))
        values[column] = source.integer(whole, line, column, 1, 10**300)
    values["seed"] = re.sub(r"[.,]0+$", "", given.get("seed", ""))
    for column in values.keys() & _SIDES.keys():
        cell = given[column]
        unbounded = cell.casefold() == "inf"
        values[column] = math.inf if unbounded else float(table.number(cell, line, column))
    for name, text in pairs(given.get("exact", "")).items():
        source.number(text, line, f"the exact {name}")
    values["assumes"] = _sentences(given.get("assumes", ""))
    values["numpy"] = given.get("numpy", "").replace(",", ".")  # as if it had a decimal mark
    values["value"] = first_value(given.get("varied", ""))
    row = SweepRow(**values)  # type: ignore[arg-type]
    return row if "assumes" in given else replace(row, assumes=_implied(row))


def _sentences(cell: str) -> tuple[str, ...]:
    if re.fullmatch(r"""[(\[]((['"]).*\2,?)?[)\]]""", cell):  # as pandas writes a tuple
        return tuple(match[2] for match in re.finditer(r"""(['"])(.*?)\1(?=,|.$)""", cell))
    return tuple(filter(None, map(str.strip, cell.split(_BETWEEN))))


def _implied(row: SweepRow) -> tuple[str, ...]:
    """What a row assumes whose file has no column for it."""
    is_built_in = row.adversary_source == row.algorithm_source == OWN_SOURCE
    is_first = row.format == FIRST_FORMAT
    applies = {
        UNWATCHED if is_first else _UNRECORDED: not is_built_in,
        SEEN_CEILING: is_first and row.kind == "estimated" and row.adversary_source != OWN_SOURCE,
        OPT_FROM_BELOW: row.opt_kind == "at least",
    }
    return tuple(filter(applies.get, applies))
