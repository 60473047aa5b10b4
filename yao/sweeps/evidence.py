"""Rechecks a stored row's *marks* (certified, proved), as a spreadsheet may have changed its cells.

A certified ratio is recomputed from the fractions in ``outcomes`` or ``exact``, and a bound from
``exact`` or from the built-in adversary. Those columns may have been edited too, so the result
counts only if the decimal cells are roundings of it.
"""

import math
from dataclasses import replace
from decimal import Decimal
from typing import Any

import adversary
from hardpack import InputError
from hardpack.plugins.parameters import as_number, parse_value
from hardpack.rationals import Ratio, ratio_of, to_float
from yao.sweeps.columns import pairs_text, parse_outcomes, rounded_columns
from yao.sweeps.rows import BUILT_IN_SOURCE, SweepRow, exact_value, parse_pairs

_UNCONFIRMED = "the ratio is right as written (the rest of its row does not confirm it)"


def with_marks_checked(row: SweepRow) -> tuple[SweepRow, list[str]]:
    """The row with its certified ratio and bound recomputed, and the columns where that failed."""
    exact, failed, changes = parse_pairs(row.exact), [], dict[str, Any]()
    # The adversary's actual k, in ``parameters``, is never above the requested k.
    is_k_valid = (as_number(parse_pairs(row.parameters).get("k", "")) or 0) <= row.k
    if row.kind == "certified" or exact.keys() & {"alg", "ratio"}:
        if not (is_k_valid and (columns := _certified_ratio(row))):
            failed.append("ratio")
            columns = {"kind": "estimated", "ratio_low": None, "ratio_high": None}
            columns["assumes"] = (*row.assumes, _UNCONFIRMED)
            exact = {name: exact[name] for name in exact if name not in ("alg", "ratio")}
        changes |= columns
    if row.bound is not None or "bound" in exact:
        recompute = _exact_bound if "bound" in exact else _built_in_bound
        if not (is_k_valid and (columns := recompute(row))):
            failed.append("bound")
            columns = {"bound": None, "bound_against": "", "paper_bound": None}
            exact.pop("bound", None)
        changes |= columns
    return replace(row, **changes, exact=" ".join(map("=".join, exact.items()))), failed


def _certified_ratio(row: SweepRow) -> dict[str, Any]:
    """The recomputed columns of the row's ratio; empty if its games do not certify it."""
    try:
        outcomes = parse_outcomes(row)
    except InputError:
        return {}
    results = {(outcome.alg, outcome.opt) for outcome in outcomes}
    exact_opt = exact_value(row, "opt")
    if row.kind != "certified" or len(results) > 1 or any(outcome.random for outcome in outcomes):
        return {}
    [(alg, opt)] = results
    ratio = ratio_of(opt := exact_opt or opt, alg)
    means_agree = _is_rounding(row.alg_mean, alg) and _is_rounding(row.opt_mean, opt)
    if not (_is_rounding(row.ratio, ratio) or means_agree):
        return {}
    if exact_value(row, "ratio") not in (None, ratio):
        return {}
    is_optimal = exact_opt is not None or all(outcome.tight for outcome in outcomes)
    return {
        **rounded_columns(ratio=ratio, ratio_low=ratio, ratio_high=ratio),
        **rounded_columns(alg_mean=alg, opt_mean=opt),
        "opt_kind": row.opt_kind if is_optimal else "at least",
    }


def _exact_bound(row: SweepRow) -> dict[str, Any]:
    """The columns of the bound that the exact search found; empty if the cells disagree."""
    bound = exact_value(row, "bound")
    against = "deterministic" if exact_value(row, "opt") is None else "randomized"
    if bound is None or not _is_rounding(row.bound, bound) or row.bound_against != against:
        return {}
    return rounded_columns(bound=bound)


def _built_in_bound(row: SweepRow) -> dict[str, Any]:
    """The columns of the closed form; empty if the row does not match a built-in adversary."""
    if row.adversary_source != BUILT_IN_SOURCE or row.adversary not in adversary.BUILT_IN:
        return {}
    recorded, accepted = parse_pairs(row.parameters), adversary.accepted(row.adversary)
    try:
        options = {name: parse_value(text) for name, text in recorded.items() if name in accepted}
        built = adversary.load(row.adversary, **options | {"k": row.k})
        built.check_playable()
    except InputError:
        return {}
    bound, parameters = built.bound(), parse_pairs(pairs_text({"k": built.k, **built.parameters}))
    if not (bound and parameters == recorded and _is_rounding(row.bound, bound.ratio)):
        return {}
    columns = rounded_columns(bound=bound.ratio, paper_bound=bound.paper or None)
    return {**columns, "bound_against": bound.against}


def _is_rounding(cell: float | None, number: Ratio) -> bool:
    """Whether the cell is the number, rounded to as many decimals as it has, and at least one."""
    if cell is None or math.inf in (cell, number):
        return cell == number
    half_unit = 10.0 ** int(Decimal(repr(cell)).as_tuple().exponent) / 2
    return abs(cell - to_float(number)) <= half_unit + 1e-9 * cell  # the file has ten digits
