"""The rows of a sweep, and their table for the terminal, papers and notebooks."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from hardpack.display import Displayable, ResultTable, interval_text
from hardpack.errors import InputError, quoted
from hardpack.rationals import Ratio, decimal_text, lower_bound_text, to_fraction

BUILT_IN_SOURCE = "built-in"  # in a source column; a plug-in has the hash of its code there
_PAIR = re.compile(r"""(\w+)=('(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|[^\s,]+)""")
_DIGITS = 4


@dataclass(frozen=True)
class SweepRow(Displayable):
    """One algorithm in one setting; docs/experiments.md describes the columns."""

    adversary: str
    algorithm: str
    k: int
    trials: int
    ratio: float
    ratio_low: float | None = None
    ratio_high: float | None = None
    kind: str = "estimated"
    opt_kind: str = ""
    alg_mean: float | None = None
    opt_mean: float | None = None
    bound: float | None = None
    bound_against: str = ""
    paper_bound: float | None = None
    parameters: str = ""
    seed: str = ""
    options: str = ""
    adversary_source: str = ""
    algorithm_source: str = ""
    outcomes: str = ""
    format: str = ""
    varied: str = ""
    value: float | None = None
    exact: str = ""
    assumes: tuple[str, ...] = ()
    numpy: str = ""

    @classmethod
    def _tables_of_list(cls, results: Sequence["SweepRow"]) -> list[ResultTable]:
        return [result_table(results)]


def checked_rows(rows: Any) -> list[SweepRow]:
    """A user's argument as a list of rows. Anything else is refused."""
    listed = list(rows) if isinstance(rows, Iterable) and not isinstance(rows, str) else [rows]
    if not all(isinstance(row, SweepRow) for row in listed):
        shown = quoted(rows) if isinstance(rows, str | list) else f"a {type(rows).__name__}"
        raise InputError(f"expected the rows of yao.sweep or yao.read_sweep, not {shown}")
    return listed


def parse_pairs(text: str) -> dict[str, str]:
    """The names and values in a cell.

    >>> parse_pairs("factor=3/2, rule='a b'")
    {'factor': '3/2', 'rule': "'a b'"}
    """
    return dict(_PAIR.findall(text))


def settings(row: SweepRow) -> dict[str, str]:
    """The value of every parameter that the row records."""
    return parse_pairs(row.parameters) | parse_pairs(row.varied) | {"k": str(row.k)}


def varied_names(rows: Iterable[SweepRow]) -> list[str]:
    return list(dict.fromkeys(name for row in rows for name in parse_pairs(row.varied)))


def exact_value(row: SweepRow, name: str) -> Fraction | None:
    """The fraction with this name in the column ``exact``, if there is one."""
    text = parse_pairs(row.exact).get(name)
    return None if text is None else to_fraction(text, f"the exact {name}")


def bound_assumes(row: SweepRow) -> tuple[str, ...]:
    """The bound's unverified assumptions: all the row's, or none for a built-in adversary."""
    return () if row.adversary_source == BUILT_IN_SOURCE else row.assumes


def cautions(rows: Sequence[SweepRow]) -> list[str]:
    """Warnings to show with these rows, in addition to each row's assumptions."""
    notes = []
    if any(row.kind != "certified" and "a)" in row.outcomes for row in rows):  # a for adaptive
        notes.append(
            "This adversary looks at what is held. A randomized algorithm's ratio against it says "
            "nothing of its ratio against an oblivious adversary, which does not look."
        )
    if len(versions := sorted({version for row in rows for version in row.numpy.split()})) > 1:
        notes.append(
            f"These games were played under numpy {' and '.join(versions)}, whose random numbers "
            "may differ; a fresh sweep may not repeat them."
        )
    return notes


class Details(NamedTuple):
    """Words such as ``seed=1``, to put after the names of a row's adversary and algorithm."""

    adversary: list[str]
    algorithm: list[str]


def distinguishing_details(rows: Sequence[SweepRow]) -> dict[SweepRow, Details]:
    """For each row, words that tell it from rows of the same names but another code or seed."""
    values = defaultdict[object, set[str]](set)
    varied_for = defaultdict[str, set[str]](set)
    for row in rows:
        for side, group, name, value in _origin(row):
            values[side, group, name].add(value)
        varied_for[row.algorithm] |= (
            parse_pairs(row.varied).keys() - parse_pairs(row.parameters).keys()
        )
    details = {row: Details([], []) for row in rows}
    alike = defaultdict[object, list[SweepRow]](list)
    for row, words in details.items():
        for side, group, name, value in _origin(row):
            if value and len(values[side, group, name]) > 1:
                getattr(words, side).append(f"{name}={value}")
        unset = varied_for[row.algorithm] - settings(row).keys()
        words.algorithm.extend(f"{name}=default" for name in sorted(unset))
        label = row.adversary, row.options, row.algorithm, frozenset(settings(row).items())
        alike[label, *map(tuple, words)].append(row)
    # Rows may differ in a way that they do not record, as two functions with one name do.
    for same_label in alike.values():
        for number, row in enumerate(same_label[1:], 2):
            details[row].algorithm.append(f"#{number}")
    return details


def _origin(row: SweepRow) -> Iterator[tuple[str, object, str, str]]:
    """Yield what a label omits, as (adversary or algorithm, group to compare in, name, value)."""
    yield "adversary", row.adversary, "code", row.adversary_source.removeprefix("sha256-")[:8]
    yield "algorithm", row.algorithm, "code", row.algorithm_source.removeprefix("sha256-")[:8]
    yield "algorithm", None, "seed", row.seed
    parameters, varied = parse_pairs(row.parameters), parse_pairs(row.varied)
    setting = row.k, frozenset(varied.items() & parameters.items())
    for name, value in parameters.items():
        if name != "k" and name not in varied:
            # Most parameters follow from k, but a built-in's slack never does.
            is_free = name == "slack" and row.adversary_source == BUILT_IN_SOURCE
            group = row.adversary, row.options, None if is_free else setting
            yield "adversary", group, name, value


def result_table(rows: Sequence[SweepRow]) -> ResultTable:
    """The rows as text. Bounds are rounded down and intervals outward, so that each stays true."""
    details = distinguishing_details(rows)
    opponents = [" ".join([r.adversary, *r.options.split(), *details[r].adversary]) for r in rows]
    has_one_opponent = len(set(opponents)) == 1
    parameters, in_title = varied_names(rows), []
    if parameters and len({row.k for row in rows}) == 1:
        in_title.append(f"k = {rows[0].k}")
    else:
        parameters.insert(0, "k")
    if len({row.seed for row in rows}) == 1 and rows[0].seed:
        in_title.append(f"seed {rows[0].seed}")
    against = {row.bound_against for row in rows if row.bound is not None}
    header = ["adversary", "algorithm", *parameters, "trials", "ratio [95%]", "mark"]
    cells = [
        [
            "" if has_one_opponent else opponent,
            " ".join([row.algorithm, *details[row].algorithm]),
            *(settings(row).get(name, "") for name in parameters),
            f"{row.trials:,}" if exact_value(row, "alg") is None else "all",
            _ratio_text(row),
            row.kind,
            "" if row.bound is None else _rounded_down_text(row.bound, exact_value(row, "bound")),
            row.bound_against if len(against) > 1 else "",
        ]
        for row, opponent in zip(rows, opponents, strict=True)
    ]
    notes = cautions(rows)
    if any(exact_value(row, "alg") is not None for row in rows):
        notes.insert(0, 'Trials "all" means every possible game, so the mean is exact.')
    if against in ({"deterministic"}, {"randomized"}):
        whom = "deterministic algorithm" if "deterministic" in against else "algorithm"
        notes.insert(0, f"The bound holds for every {whom}.")
    title = ": ".join(filter(None, [opponents[0] if has_one_opponent else "", ", ".join(in_title)]))
    assumes = [row.assumes for row in rows]
    return ResultTable([*header, "proved bound", "against"], cells, assumes, title, notes)


def _ratio_text(row: SweepRow) -> str:
    sign = "≥ " if row.opt_kind == "at least" else ""
    if row.kind == "certified":
        if row.ratio == math.inf:
            return "unbounded"
        return sign + _rounded_down_text(row.ratio_low or row.ratio, exact_value(row, "ratio"))
    ratio = _as_written(row.ratio)
    if row.ratio_low is None or row.ratio_high is None:
        return sign + decimal_text(ratio, digits=_DIGITS)
    low, high = _as_written(row.ratio_low), _as_written(row.ratio_high)
    return sign + interval_text(ratio, low, high, _DIGITS)


def _as_written(value: float) -> Ratio:
    """The decimal in the file, which the float only approximates."""
    return math.inf if value == math.inf else Fraction(repr(float(value)))


def _rounded_down_text(value: float, exact: Fraction | None) -> str:
    """A bound or a certified ratio, rounded down, and after its fraction if that is short."""
    text = lower_bound_text(_as_written(value) if exact is None else exact)
    if exact and text.startswith("~") and exact.denominator < 10**4:
        return f"{exact} {lower_bound_text(exact, _DIGITS)}"
    return text
