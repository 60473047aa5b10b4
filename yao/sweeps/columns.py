"""How a row's values are written in its cells, so that they read back unchanged."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from hardpack import InputError
from hardpack.plugins.parameters import as_number, value_text
from hardpack.rationals import Ratio, Side, decimal_text, fraction_text, to_float, to_fraction
from yao.sampling.estimates import Outcome
from yao.sweeps.rows import SweepRow, exact_value, parse_pairs

FORMAT, FIRST_FORMAT = "hardpack-sweep-2", "hardpack-sweep-1"
SEPARATOR = " | "  # between two sentences in ``assumes``
ROUNDING: dict[str, Side] = {
    "ratio": "nearest",
    "ratio_low": "down",
    "ratio_high": "up",
    "alg_mean": "nearest",
    "opt_mean": "nearest",
    "bound": "down",
    "paper_bound": "down",
}
_FLAGS = {"t": "tight", "r": "random", "a": "adaptive"}
_OUTCOME = re.compile(r"([1-9]\d{0,11})\*\(([\d/]+):([\d/]+):(t?r?a?)\)")


def rounded_columns(**values: Ratio | None) -> dict[str, Any]:
    """Round each column's value to the file's ten digits, in the direction in ``ROUNDING``."""

    def rounded(value: Ratio, side: Side) -> float:
        near = to_float(value, side)
        return near if near == math.inf else float(decimal_text(Fraction(repr(near)), side, 10))

    return {c: None if v is None else rounded(v, ROUNDING[c]) for c, v in values.items()}


def storable(text: str) -> str:
    """Escape and normalise text so that it reads back unchanged, even an undecodable file name."""
    text = re.sub("[\0\r\ud800-\udfff]", lambda c: ascii(c[0])[1:-1], text)
    return unicodedata.normalize("NFC", text).strip()  # so that an accent has one spelling


def pairs_text(values: Mapping[str, object]) -> str:
    """Write values as in ``factor=3/2 rule='a b'``. ``parse_pairs`` reads this."""

    def one_word(value: object) -> str:
        text = value_text(value)
        return text if isinstance(value, str) or re.fullmatch(r"[^\s,'\"]+", text) else repr(text)

    return storable(" ".join(f"{name}={one_word(value)}" for name, value in values.items()))


def first_value(varied: str) -> float | None:
    """The column ``value``: the first varied parameter, if it is a number."""
    number = as_number(next(iter(parse_pairs(varied).values()), ""))
    return None if number is None else float(decimal_text(number, digits=10))


def outcomes_text(outcomes: Mapping[Outcome, int]) -> str:
    """Such as ``812*(1:4:tr) 188*(2:4:tr)``: how many games had this ALG, OPT and flags."""
    counts = Counter[str]()
    for o in sorted(outcomes, key=lambda outcome: outcome[:5]):  # by ALG, OPT and flags
        flags = "".join(letter for letter, flag in _FLAGS.items() if getattr(o, flag))
        counts[f"({fraction_text(o.alg)}:{fraction_text(o.opt)}:{flags})"] += outcomes[o]
    return " ".join(f"{count}*{outcome}" for outcome, count in counts.items())


def parse_outcomes(row: SweepRow) -> Counter[Outcome]:
    """The row's games. An exact mean reads as if every game had that result."""
    alg, opt = exact_value(row, "alg"), exact_value(row, "opt")
    if alg is not None and opt is not None:
        return Counter({Outcome.exact(alg, opt): row.trials})
    outcomes = Counter[Outcome]()
    for match in filter(None, map(_OUTCOME.fullmatch, row.outcomes.split())):
        alg, opt = to_fraction(match[2]), to_fraction(match[3])
        tight, random, adaptive = (letter in match[4] for letter in _FLAGS)
        outcomes[Outcome(alg, opt, tight, random, adaptive)] += int(match[1])
    if outcomes.total() != row.trials:
        raise InputError(f"the outcomes of {row.algorithm} at k = {row.k} do not match its trials")
    return outcomes
