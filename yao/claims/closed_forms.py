"""Theorems 3 and 4, and `compact`: closed forms against the exact engine and against samples."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction

from adversary import Compact, NoSlack, SmallWeights
from algorithms import newest
from hardpack import Adversary, Bound
from hardpack.game.adversary_protocol import DEFAULT_SLACK
from hardpack.rationals import ZERO, Number, decimal_text, to_float
from yao.claims.reports import (
    Check,
    Findings,
    decided,
    every_game,
    mean_check,
    ratio_shown,
    triviality,
)
from yao.claims.samples import Sampling, playable
from yao.exact.best_responses import best_response
from yao.sampling.estimates import column, game_batch

_Construction = Compact | NoSlack | SmallWeights
_NOT_THEIRS = (
    "The paper defers its proofs of Theorems 3 and 4; these constructions are not its own."
)
_CLOSED_FORM = (
    "The bound for every algorithm is a closed form. It is compared with an exhaustive search at "
    "the small sizes listed, and with samples at this size."
)


def no_slack(k: int = 8, ell: int | None = None) -> NoSlack:
    return playable(NoSlack(k, ell=ell))


def theorem3(sampling: Sampling, adversary: NoSlack) -> Findings:
    """Against `no-slack` at this k, every algorithm has ratio at least 0.3 k."""
    small = [NoSlack(k, ell=ell) for k, ell in ((3, 3), (4, 3), (5, 4), (6, 4))]
    linear, best = Fraction(3 * adversary.k, 10), NoSlack(adversary.k)
    findings = _findings(sampling, adversary, linear, small, _NOT_THEIRS)
    ratio = adversary.bound().ratio
    if adversary.ell == best.ell or (ratio >= linear and ratio > 1):
        return findings
    # A poor choice of phases proves too little, which is no evidence against the theorem.
    own, *others = findings.checks
    weak = f"With ell = {adversary.ell} the bound is too weak; ell = {best.ell} gives the highest."
    checks = (replace(own, verdict="inconclusive"), *others)
    return replace(findings, checks=checks, notes=(weak, *findings.notes))


def small_weights(k: int | None = None, ell: int | None = None, copies: int = 4) -> SmallWeights:
    return playable(SmallWeights(k, ell=ell, copies=copies))


def theorem4(sampling: Sampling, adversary: SmallWeights) -> Findings:
    """Against `small-weights`, of weight 1 / copies, every algorithm has ratio at least ell / 2."""
    small = [SmallWeights(ell=ell, copies=c) for ell, c in ((2, 1), (2, 3), (3, 1), (3, 2))]
    notes = _NOT_THEIRS, "The OPT of small-weights is only bounded from below."
    return _findings(sampling, adversary, Fraction(adversary.ell, 2), small, *notes)


def codewords(k: int = 9, ell: int | None = None, slack: Number = DEFAULT_SLACK) -> Compact:
    return playable(Compact(k, ell=ell, slack=slack))


def compact(sampling: Sampling, adversary: Compact) -> Findings:
    """Against `compact`, OPT = ell, and the best E[ALG] is 1 + (ell - 1) / C(2a, a)."""
    sizes = ((2, 2), (3, 2), (5, 3), (5, 5))
    small = [Compact(k, ell=ell, slack=adversary.slack) for k, ell in sizes]
    return _findings(sampling, adversary, None, small, "This construction is not in the paper.")


def _setting(adversary: Adversary) -> str:
    sizes = {"k": adversary.k, **adversary.parameters}
    return ", ".join(f"{name} = {sizes[name]}" for name in ("k", "ell", "copies") if name in sizes)


def _findings(
    sampling: Sampling,
    adversary: _Construction,
    stated: Fraction | None,
    small: Iterable[_Construction],
    *notes: str,
) -> Findings:
    bound, ceiling = adversary.bound(), adversary.size().alg
    opt, best = _sides(bound)
    count = sampling.trial_count(adversary, max(50, int(10 * ceiling / best)))
    checks = [
        Check(
            "ratio of every algorithm",
            "" if stated is None else f">= {decimal_text(stated, 'down', 4)}",
            f">= {decimal_text(bound.ratio, 'down', 6)}",
            "",
            decided(bound.ratio >= (stated or 0)),
        ),
        *_against_the_engine(small),
    ]
    violations = games = 0
    for plugin in sampling.players():
        batch = game_batch(adversary, plugin, sampling.seed, range(count))
        tally = sampling.tally(batch.label, batch.task, count, batch.microseconds)
        sampling.trust(plugin, (doubt for outcome in tally for doubt in outcome.assumes))
        attains = bound.exact and plugin.target is newest
        what = f"E[ALG] of {plugin.name}"
        checks.append(mean_check(what, column(tally, "alg"), ceiling, best, attained=attains))
        wrong = (o for o in tally if o.opt < opt or (bound.exact and (o.opt > opt or not o.tight)))
        violations, games = violations + sum(tally[o] for o in wrong), games + count
    checks.append(every_game("OPT", "", violations, games, f"{'=' if bound.exact else '>='} {opt}"))
    facts = {"k": adversary.k, "trials": count, "bound": to_float(bound.ratio, "down")}
    return Findings(
        f"{_setting(adversary)}, {count} trials",
        tuple(checks),
        (*triviality(bound.ratio), _CLOSED_FORM, *notes),
        facts,
        ratio_shown(bound.ratio, adversary.k),
    )


def _against_the_engine(adversaries: Iterable[_Construction]) -> Iterator[Check]:
    for adversary in adversaries:
        closed = adversary.bound()
        (opt, best), (true_opt, true_best) = _sides(closed), _sides(best_response(adversary).bound)
        equal = (opt, best) == (true_opt, true_best)
        yield Check(
            f"best E[ALG], {_setting(adversary).replace(' = ', '=')}",
            f"{'=' if closed.exact else '<='} {best}",
            f"= {true_best}",
            "",
            decided(equal if closed.exact else true_opt >= opt and true_best <= best),
        )


def _sides(bound: Bound) -> tuple[Fraction, Fraction]:
    return bound.opt or ZERO, bound.best_online or ZERO
