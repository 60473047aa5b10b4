"""Bounds and estimates as JSON."""

from fractions import Fraction

from hardpack_cli.terminal import quantity
from yao import Analysis, Estimate


def analysis_json(analysis: Analysis) -> dict[str, object]:
    adversary, bound, formula = analysis.adversary, analysis.bound, analysis.closed_form
    # A bound that was computed in floats is valid, but its huge fraction is not worth printing.
    exact = bool(bound and (bound.exact or bound.ratio.denominator < 10**6))
    parameters: dict[str, object] = {}
    for name, value in adversary.parameters.items():
        parameters |= quantity(name, value) if isinstance(value, Fraction) else {name: value}
    results = {
        "seed": analysis.seed,
        "method": "exact" if analysis.response else "closed form" if bound else None,
        **quantity("bound", bound.ratio if bound else None, "down", exact),
        **quantity("best_online", bound.best_online if bound else None, "up", exact),
        **quantity("opt", bound.opt if bound else None, "down"),
        "opt_is_lower_bound": bool(bound and bound.opt_is_lower_bound),
        "tight": bool(bound and bound.exact),
        **quantity("closed_form", formula.ratio if formula else None, "down", exact),
        **quantity("paper_bound", formula.paper if formula else None, "down"),
        **quantity("claimed_bound", analysis.claimed, "down"),
        "assumes": analysis.assumes,
        "algorithms": [_estimate_json(estimate) for estimate in analysis.estimates],
    }
    # A plug-in's parameter may have any name, so leave out those that clash with a result.
    setting = {"adversary": adversary.name, "k": analysis.k}
    taken = {*setting, *results, *(f"{key}_exact" for key in results)}
    return setting | {key: v for key, v in parameters.items() if key not in taken} | results


def _estimate_json(estimate: Estimate) -> dict[str, object]:
    exact = estimate.kind == "certified"
    return {
        "name": estimate.name,
        "kind": estimate.kind,
        "trials": estimate.trials,
        **quantity("mean", estimate.mean, exact=exact),
        "low": estimate.low,
        **quantity("high", estimate.high),
        **quantity("ratio", estimate.ratio, "down" if exact else "nearest", exact),
        **quantity("ratio_low", estimate.ratio_low),
        **quantity("ratio_high", estimate.ratio_high),
        "opt_is_lower_bound": not estimate.opt_exact,
        "range_assumed": estimate.range_assumed,
        "assumes": estimate.assumes,
    }
