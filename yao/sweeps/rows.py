"""The rows of a sweep, and the one table of them that the terminal, a paper and a notebook show."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from hardpack.display import Displayable, ResultTable
from hardpack.errors import InputError, quoted
from hardpack.rationals import Side, decimal_text, fraction_text, lower_bound_text, to_fraction
from yao.sampling.estimates import Outcome

OWN_SOURCE = "built-in"  # stands where a plug-in has its fingerprint
_FLAGS = {"t": "tight", "r": "random", "a": "adaptive"}
_OUTCOME = re.compile(r"([1-9]\d{0,11})\*\(([\d/]+):([\d/]+):(t?r?a?)\)")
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
        return [sweep_sheet(results)]


def checked_rows(rows: object) -> list[SweepRow]:
    listed: list[Any] = (
        list(rows) if isinstance(rows, Iterable) and not isinstance(rows, str) else [rows]
    )
    if not all(isinstance(row, SweepRow) for row in listed):
        shown = quoted(rows) if isinstance(rows, str | list) else f"a {type(rows).__name__}"
        raise InputError(f"expected the rows of yao.sweep or yao.read_sweep, not {shown}")
    return listed


def pairs(text: str) -> dict[str, str]:
    """The names and values in a cell.

    >>> pairs("factor=3/2, rule='a b'")
    {'factor': '3/2', 'rule': "'a b'"}
    """
    return dict(_PAIR.findall(text))


def settings(row: SweepRow) -> dict[str, str]:
    """The value of every parameter that the row records."""
    return pairs(row.parameters) | pairs(row.varied) | {"k": str(row.k)}


def varied_names(rows: Iterable[SweepRow]) -> list[str]:
    return list(dict.fromkeys(name for row in rows for name in pairs(row.varied)))


def exactly(row: SweepRow, name: str) -> Fraction | None:
    """A number that the exact search gave, if the row has it."""
    text = pairs(row.exact).get(name)
    return None if text is None else to_fraction(text, f"the exact {name}")


def bound_assumes(row: SweepRow) -> tuple[str, ...]:
    """A row does not tell its bound's assumptions from its ratio's, but a closed form has none."""
    return () if row.adversary_source == OWN_SOURCE else row.assumes


def outcomes_text(tally: Mapping[Outcome, int]) -> str:
    """Such as ``812*(1:4:tr) 188*(2:4:tr)``: how many games had this ALG, OPT and flags."""
    counts = Counter[str]()
    for o in sorted(tally, key=lambda outcome: outcome[:5]):
        flags = "".join(letter for letter, flag in _FLAGS.items() if getattr(o, flag))
        counts[f"({fraction_text(o.alg)}:{fraction_text(o.opt)}:{flags})"] += tally[o]
    return " ".join(f"{count}*{outcome}" for outcome, count in counts.items())


def parse_outcomes(row: SweepRow) -> Counter[Outcome]:
    tally = Counter[Outcome]()
    for match in filter(None, map(_OUTCOME.fullmatch, row.outcomes.split())):
        alg, opt = to_fraction(match[2]), to_fraction(match[3])
        tight, random, adaptive = (letter in match[4] for letter in _FLAGS)
        tally[Outcome(alg, opt, tight, random, adaptive)] += int(match[1])
    if tally.total() != row.trials:
        raise InputError(f"the outcomes of {row.algorithm} at k = {row.k} do not match its trials")
    return tally


def opponent(row: SweepRow) -> str:
    """The adversary, with the options that it was given."""
    return f"{row.adversary} {row.options}".strip()


def cautions(rows: Sequence[SweepRow]) -> list[str]:
    """What a reader must be told of these rows, besides what each assumes."""
    notes = []
    if any(row.kind != "certified" and "a)" in row.outcomes for row in rows):
        notes.append(
            "An adversary that watches a randomized algorithm says nothing of its ratio against "
            "an oblivious adversary."
        )
    if len(versions := sorted({version for row in rows for version in row.numpy.split()})) > 1:
        notes.append(
            f"These games were played under numpy {' and '.join(versions)}, whose random numbers "
            "may differ; a fresh sweep may not repeat them."
        )
    return notes


def sweep_sheet(rows: Sequence[SweepRow]) -> ResultTable:
    """Lower bounds are rounded down and intervals outward, so that each stays true."""
    names, ks = varied_names(rows), {row.k for row in rows}
    fixed = [f"k = {min(ks)}"] if names and len(ks) == 1 else []
    names = names if fixed else ["k", *names]
    opponents = list(dict.fromkeys(map(opponent, rows)))
    kinds = {row.bound_against for row in rows if row.bound is not None}
    header = ["adversary", "algorithm", *names, "trials", "ratio [95%]", "mark"]
    cells = [
        [
            opponent(row) if len(opponents) > 1 else "",
            row.algorithm,
            *(settings(row).get(name, "") for name in names),
            "all" if exactly(row, "alg") is not None else f"{row.trials:,}",
            _ratio_text(row),
            row.kind,
            "" if row.bound is None else _lower_text(row.bound, exactly(row, "bound")),
            row.bound_against if len(kinds) > 1 else "",
        ]
        for row in rows
    ]
    notes = cautions(rows)
    if any(exactly(row, "alg") is not None for row in rows):
        notes.insert(0, "A row with all trials played each sequence once, for an exact mean.")
    if kinds in ({"deterministic"}, {"randomized"}):
        kind = "deterministic algorithm" if "deterministic" in kinds else "algorithm"
        notes.insert(0, f"The bound holds for every {kind}.")
    seeds = list(dict.fromkeys(row.seed for row in rows if row.seed))
    setting = ", ".join([*fixed, *(f"seed {seed}" for seed in seeds)])
    return ResultTable(
        [*header, "proved bound", "against"],
        cells,
        [row.assumes for row in rows],
        ": ".join(filter(None, [opponents[0] if len(opponents) == 1 else "", setting])),
        notes,
    )


def _ratio_text(row: SweepRow) -> str:
    sign = "≥ " if row.opt_kind == "at least" else ""
    if row.kind == "certified":
        if row.ratio == math.inf:
            return "unbounded"
        return sign + _lower_text(row.ratio_low or row.ratio, exactly(row, "ratio"))
    if row.ratio_low is None or row.ratio_high is None:
        return sign + _rounded(row.ratio, "nearest")
    ends = f"{_rounded(row.ratio_low, 'down')}, {_rounded(row.ratio_high, 'up')}"
    return f"{sign}{_rounded(row.ratio, 'nearest')} [{ends}]"


def _rounded(value: float, side: Side) -> str:
    """Rounds the decimals that the file holds, and not the float that is nearest to them."""
    return "inf" if value == math.inf else decimal_text(Fraction(repr(float(value))), side, _DIGITS)


def _lower_text(value: float, exact: Fraction | None) -> str:
    if exact is None or value == math.inf:
        return lower_bound_text(value if value == math.inf else Fraction(repr(float(value))))
    text = lower_bound_text(exact)
    is_short_fraction = text.startswith("~") and exact.denominator < 10**4
    return f"{exact} {lower_bound_text(exact, _DIGITS)}" if is_short_fraction else text
