"""Bounds and estimates as text and as JSON."""

from collections.abc import Sequence
from fractions import Fraction

from hardpack import Distribution
from hardpack.checker import counted
from hardpack.display import lettered
from hardpack.rationals import decimal_text, number_text
from hardpack_cli.game_reports import describe
from hardpack_cli.terminal import figure, heading, quantity, say, table
from yao import Analysis, Estimate, Solution
from yao.claims.reports import interval_text

_SHOWN_SEQUENCES = 20


def analysis_json(analysis: Analysis) -> dict[str, object]:
    adversary, bound, closed = analysis.adversary, analysis.bound, analysis.closed_form
    # A bound that passed through floats is safe, but its fraction means nothing.
    exact = bool(bound and (bound.exact or bound.ratio.denominator < 10**6))
    parameters: dict[str, object] = {}
    for name, value in adversary.parameters.items():
        parameters |= quantity(name, value) if isinstance(value, Fraction) else {name: value}
    found = {
        "seed": analysis.seed,
        "method": "exact" if analysis.response else "closed form" if bound else None,
        **quantity("bound", bound.ratio if bound else None, "down", exact),
        **quantity("best_online", bound.best_online if bound else None, "up", exact),
        **quantity("opt", bound.opt if bound else None, "down"),
        "opt_is_lower_bound": bool(bound and bound.opt_is_lower_bound),
        "tight": bool(bound and bound.exact),
        **quantity("closed_form", closed.ratio if closed else None, "down", exact),
        **quantity("paper_bound", closed.paper if closed else None, "down"),
        **quantity("claimed_bound", analysis.claimed, "down"),
        "assumes": analysis.assumes,
        "algorithms": [_estimate_json(estimate) for estimate in analysis.estimates],
    }
    # A plug-in's parameter may have any name, and must not pass for a result.
    setting = {"adversary": adversary.name, "k": analysis.k}
    taken = {*setting, *found, *(f"{key}_exact" for key in found)}
    return setting | {key: v for key, v in parameters.items() if key not in taken} | found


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


def show_analysis(analysis: Analysis) -> None:
    adversary = analysis.adversary
    setting = describe(adversary, analysis.k)
    if isinstance(adversary, Distribution):
        setting = f"{counted(len(adversary.sequences), 'sequence')}, k = {adversary.k}"
    heading(f"{adversary.name}: {setting}, seed {analysis.seed}")
    say()
    if rows := _bound_rows(analysis):
        table(None, rows)
        _show_trust(analysis.assumes)
        say()
    if analysis.estimates:
        _show_estimates(analysis.estimates)
    if analysis.bound is None:
        say("Nothing is proved: another algorithm may do better than these.")
        if not any(estimate.adaptive for estimate in analysis.estimates):
            say("If all its random choices are by stage.choose, --exact proves a bound.")
        else:
            say("If it makes no random choice, hardpack prove bounds all deterministic ones.")
    else:
        least = decimal_text(analysis.bound.ratio, "down", 6)
        say(f"By Yao's principle, no algorithm, randomized or not, has a ratio below {least}.")


def _bound_rows(analysis: Analysis) -> list[tuple[str, str, str]]:
    bound, closed, response = analysis.bound, analysis.closed_form, analysis.response
    rows = []
    if bound and bound.opt is not None and bound.best_online is not None:
        opt, best = figure(bound.opt, "down"), figure(bound.best_online, "up")
        opt = f">= {opt.lstrip('~')}" if bound.opt_is_lower_bound else opt
        best = best if bound.exact else f"<= {best.lstrip('~')}"
        method = f"exact search over {response.states:,} states" if response else "closed form"
        rows += [
            ("E[OPT]", opt, "proved"),
            ("best E[ALG]", best, "proved, over all algorithms"),
            ("Yao bound", figure(bound.ratio, "down"), f"proved: {method}"),
        ]
    if bound and closed and response:
        relation = "equal" if closed.ratio == bound.ratio else "weaker"
        relation = "ABOVE the exact value" if closed.ratio > bound.ratio else relation
        rows.append(("closed form", figure(closed.ratio, "down"), relation))
    if closed and closed.paper:
        rows.append(("the paper's", figure(closed.paper, "down"), "its formula, ell / 6"))
    if analysis.claimed is not None:
        standing = "not checked"
        if bound:
            standing = "confirmed" if analysis.claimed <= bound.ratio else "too high"
        rows.append(
            ("claimed", figure(analysis.claimed, "down"), f"the plug-in's claim: {standing}")
        )
    return rows


def _show_trust(assumes: Sequence[str]) -> None:
    for assumption in assumes:
        say(f"Taken on trust: {assumption}.")


def _show_estimates(estimates: Sequence[Estimate]) -> None:
    signs, footnotes = lettered([e.assumes for e in estimates])
    rows = []
    for e, sign in zip(estimates, signs, strict=True):
        if e.kind == "certified":
            alg, ratio = figure(e.mean), figure(e.ratio, "down")
        else:
            alg = interval_text(e.mean, e.low, e.high, 4)
            ratio = interval_text(e.ratio, e.ratio_low, e.ratio_high, 4)
        rows.append((e.name, f"{e.trials:,}", alg, ratio, e.kind, sign))
    level = " [95%]" * any(e.kind == "estimated" for e in estimates)
    table(("algorithm", "trials", f"E[ALG]{level}", f"ratio{level}", "", "assumes"), rows)
    say()
    for footnote in footnotes:
        say(footnote)
    if any(e.adaptive and e.kind == "estimated" for e in estimates):
        say(
            "This adversary watches the algorithm. For a randomized one, that says nothing of its "
            "ratio against an oblivious adversary."
        )


def show_solution(solution: Solution) -> None:
    hardest = solution.hardest
    heading(f"{hardest.name}: {counted(len(hardest.sequences), 'sequence')}, k = {hardest.k}")
    say()
    table(
        None,
        [
            (
                "deterministic",
                figure(solution.deterministic_ratio, "down"),
                "proved: the best ratio",
            ),
            ("randomized, at least", figure(solution.ratio, "down"), "proved: a Yao bound"),
            (
                "randomized, at most",
                figure(solution.ratio_upper, "up"),
                "proved, on this list only",
            ),
            ("gap", number_text(solution.gap, "up"), ""),
        ],
    )
    _show_trust(solution.assumes)
    say()
    odds = list(enumerate(hardest.probabilities or ()))
    shown = odds if len(odds) <= _SHOWN_SEQUENCES else sorted(odds, key=lambda pair: -pair[1])
    rows = [
        (str(i + 1), str(len(hardest.sequences[i])), number_text(solution.optima[i]), figure(p))
        for i, p in shown[:_SHOWN_SEQUENCES]
    ]
    table(("sequence", "items", "OPT", "hardest probability"), rows)
    if len(odds) > _SHOWN_SEQUENCES:
        say(f"These are the {_SHOWN_SEQUENCES} likeliest; --json and --save give all.", "dim")
