"""A sweep's rows on disk, and the checks that let a second run add to them."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from hardpack import InputError
from hardpack.files.tables import CsvTable
from hardpack.files.text import PathLike, Source, check_writable, write_atomically
from hardpack.plugins.loading import Plugin
from hardpack.plugins.parameters import as_number
from yao.sampling.runner import Runner
from yao.sweeps.builders import Key, RowBuilder, key_of
from yao.sweeps.columns import FIRST_FORMAT, FORMAT, parse_outcomes
from yao.sweeps.csv_files import (
    COLUMNS,
    FIRST_COLUMNS,
    LESS_CHECKED,
    column_of,
    parse_sweep,
    sweep_text,
)
from yao.sweeps.grid import plugin_of
from yao.sweeps.replays import check_by_replay
from yao.sweeps.rows import BUILT_IN_SOURCE, SweepRow, settings, varied_names


class Store:
    """The rows of one file. It is rewritten whole, and only if nothing else has changed it."""

    def __init__(self, path: PathLike | None) -> None:
        if path is not None:
            check_writable(path)
        self._path = None if path is None else Path(path)
        self._rows: dict[Key, SweepRow] = {}
        self._headings = list(COLUMNS)
        self._users_cells: dict[Key, dict[str, str]] = {}
        self._on_disk = b""
        if self._path and self._path.exists() and self._path.stat().st_size:
            with self._explaining_refusal():
                self._load(self._path)

    def rows(self) -> list[SweepRow]:
        """Sorted by algorithm, then by k, and then by the varied parameters."""
        names = sorted(varied_names(self._rows.values()))

        def order(row: SweepRow) -> tuple[object, ...]:
            values = [settings(row).get(name, "") for name in names]
            return row.algorithm, row.k, [(as_number(v) or 0, v) for v in values], row.parameters

        return sorted(self._rows.values(), key=order)

    def resume(self, builders: Sequence[RowBuilder], runner: Runner | None, replay: bool) -> None:
        """Give each builder its stored row. Refuse a file that holds any other experiment.

        With ``replay``, the first games of every such row must also come out as they did.
        """
        by_name = {builder.blank.algorithm: builder for builder in builders}
        resumed = [(b, self._rows[b.key]) for b in builders if b.key in self._rows]
        with self._explaining_refusal():
            for row in self._rows.values() if builders else ():
                _check_origin(row, builders[0], by_name.get(row.algorithm))
            for builder, row in resumed:
                builder.resume(row)
            check_by_replay([b for b, row in resumed if replay or _needs_replay(b, row)], runner)
        self._rows.update({builder.key: builder.row() for builder, _ in resumed})
        # Rewrite the file now only if a row's kind or its varied parameters have changed.
        versions = ((row, self._rows[builder.key]) for builder, row in resumed)
        if any((old.kind, old.varied) != (new.kind, new.varied) for old, new in versions):
            self.save(())

    def save(self, builders: Iterable[RowBuilder]) -> None:
        """Update the rows of these builders, and write the file."""
        self._rows.update({builder.key: builder.row() for builder in builders})
        if self._path is None:
            return
        rows = ((row, self._users_cells.get(key_of(row), {})) for row in self.rows())
        text = sweep_text(self._headings, rows).encode()
        if self._path.exists() and self._path.read_bytes() not in (self._on_disk, text):
            raise InputError(f"something else changed {self._path} during the sweep; run it again")
        write_atomically(self._path, text)
        self._on_disk = text

    @contextmanager
    def _explaining_refusal(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            advice = "use another --out, or remove the file to start again"
            raise InputError(f"{self._path} is left as it is: {error}; {advice}") from None

    def _load(self, path: Path) -> None:
        source = Source.read(path)
        self._on_disk = path.read_bytes()
        with source.reporting():
            rows = parse_sweep(table := CsvTable(source, COLUMNS), strict=True)
        headings = list(table.headings)
        is_first_format = all(row.format == FIRST_FORMAT for row in rows)
        if is_first_format:  # a user's column may have a name that only the second format uses
            later = COLUMNS[len(FIRST_COLUMNS) :]
            headings = [f"{h} (yours)" if column_of(h) in later else h for h in headings]
        missing = [column for column in COLUMNS if column not in map(column_of, headings)]
        if missing and (missing[0] in FIRST_COLUMNS or not is_first_format):
            raise InputError(f"its column {missing[0]!r} is missing")
        # The index column that pandas adds has no heading.
        self._headings = [*([""] if table.index else []), *headings, *missing]
        labels = table.index or [""] * len(rows)
        for row, (_, cells), label in zip(rows, table.rows, labels, strict=True):
            if not row.format:
                raise InputError(f"the row of {row.algorithm} at k = {row.k} has no format")
            if (key := key_of(row)) in self._rows:
                raise InputError(f"it has two rows for {row.algorithm} at k = {row.k}")
            parse_outcomes(row)  # raises if they were damaged
            self._rows[key] = replace(row, format=FORMAT)
            self._users_cells[key] = {"": label, **dict(zip(headings, cells, strict=True))}


def _needs_replay(builder: RowBuilder, stored: SweepRow) -> bool:
    """Whether the stored games may have escaped the checks that a new sweep makes."""
    is_built_in = stored.adversary_source == stored.algorithm_source == BUILT_IN_SOURCE
    is_trusted = is_built_in and stored.kind == "certified"
    is_less_checked = any(LESS_CHECKED in sentence for sentence in stored.assumes)
    return is_less_checked or (not is_trusted and builder.row().kind == "certified")


def _check_origin(row: SweepRow, any_new: RowBuilder, same_algorithm: RowBuilder | None) -> None:
    """A stored row must have the new rows' adversary, seed and options, and the same code."""
    for column in ("adversary", "seed", "options"):
        if (stored := getattr(row, column)) != (new := getattr(any_new.blank, column)):
            raise InputError(f"it has {column} {stored or 'none'}, not {new or 'none'}")
    _check_source("adversary", row, any_new.blank, plugin_of(any_new.adversary))
    if same_algorithm:
        _check_source("algorithm", row, same_algorithm.blank, same_algorithm.algorithm)


def _check_source(side: str, row: SweepRow, blank: SweepRow, plugin: Plugin | None) -> None:
    stored, new = getattr(row, f"{side}_source"), getattr(blank, f"{side}_source")
    if not (stored and new):
        raise InputError(
            f"{getattr(row, side)} may have changed; only a plug-in that is given by name, with "
            "plain data as its parameters, can be resumed"
        )
    if stored != new and not (plugin and plugin.matches(stored)):
        raise InputError(
            f"the plug-in {getattr(row, side)} was edited after those results were made"
        )
