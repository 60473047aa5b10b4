"""The check of a random construction: its closed form against exhaustive search and samples."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import algorithms
from hardpack import Bound, Declaration
from hardpack.rationals import ZERO, decimal_text, to_float
from yao.claims.reports import (
    Check,
    Findings,
    Verdict,
    closed_form_notes,
    every_game,
    mean_check,
    ratio_summary,
    size_text,
    verdict_of,
)
from yao.claims.samples import Sampling
from yao.exact.best_responses import best_response
from yao.sampling.estimates import column, game_batch


def check(sampling: Sampling, adversary: Any) -> Findings:
    """Check the bound of a built-in adversary whose items do not depend on the algorithm."""
    declared: Declaration = adversary.declaration
    bound, max_alg = adversary.bound(), adversary.size().alg
    opt, best = _opt_and_best(bound)
    # The wider the range of ALG compared with its mean, the more trials a verdict needs.
    count = sampling.trial_count(adversary, needed=max(50, int(10 * max_alg / best)))
    promise, advice = _promise_check(adversary)
    checks = [promise, *_small_case_checks(adversary)]
    violations = games = 0
    for plugin in sampling.players():
        batch = game_batch(adversary, plugin, sampling.seed, range(count))
        outcomes = sampling.counts(batch.label, batch.task, count, batch.microseconds)
        sampling.record_assumptions(plugin, (text for one in outcomes for text in one.assumes))
        attains = plugin.target is algorithms.BUILT_IN.get(declared.best_algorithm) and bound.exact
        what = f"E[ALG] of {plugin.name}"
        checks.append(mean_check(what, column(outcomes, "alg"), max_alg, best, must_equal=attains))
        for outcome, times in outcomes.items():
            is_equal = outcome.opt == opt and outcome.tight
            violations += 0 if (is_equal if bound.exact else outcome.opt >= opt) else times
        games += count
    checks.append(every_game("OPT", "", violations, games, f"{'=' if bound.exact else '>='} {opt}"))
    return Findings(
        setting=f"{size_text(adversary)}, {count} trials",
        checks=tuple(checks),
        notes=(*advice, *closed_form_notes(declared, bound.ratio)),
        facts={"k": adversary.k, "trials": count, "bound": to_float(bound.ratio, "down")},
        shown=ratio_summary(bound.ratio, adversary.k),
    )


def _promise_check(adversary: Any) -> tuple[Check, list[str]]:
    """Check that the bound reaches the ratio that the claim states. Also return any advice."""
    ratio, promise = adversary.bound().ratio, adversary.declaration.promised_ratio
    promised = promise(adversary) if promise else ZERO
    verdict: Verdict = verdict_of(ratio >= promised)
    advice = []
    with_defaults = type(adversary)(k=adversary.k)
    if promise and (ratio < promised or ratio <= 1) and ratio < with_defaults.bound().ratio:
        # A poor choice of parameters proves too little, which is no evidence against the theorem.
        verdict = "inconclusive"
        advice = [f"With these parameters the bound is too weak; try {size_text(with_defaults)}."]
    stated = f">= {decimal_text(promised, 'down', 4)}" if promise else ""
    proved = f">= {decimal_text(ratio, 'down', 6)}"
    return Check("ratio of every algorithm", stated, proved, sample="", verdict=verdict), advice


def _small_case_checks(adversary: Any) -> Iterator[Check]:
    for options in adversary.declaration.small_cases:
        # A small case has the user's slack, if the construction takes one.
        slack = {"slack": adversary.slack} if "slack" in adversary.parameters else {}
        small = type(adversary)(**slack | options)
        formula = small.bound()
        opt, best = _opt_and_best(formula)
        true_opt, true_best = _opt_and_best(best_response(small).bound)
        is_equal = (opt, best) == (true_opt, true_best)
        is_implied = true_opt >= opt and true_best <= best
        yield Check(
            f"best E[ALG], {size_text(small).replace(' = ', '=')}",
            stated=f"{'=' if formula.exact else '<='} {best}",
            exact=f"= {true_best}",
            sample="",
            verdict=verdict_of(is_equal if formula.exact else is_implied),
        )


def _opt_and_best(bound: Bound) -> tuple[Fraction, Fraction]:
    return bound.opt or ZERO, bound.best_online or ZERO
