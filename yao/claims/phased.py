"""Checks of the paper's Claim 3.1, Lemmas 11 and 12 and Corollary 13, about adversary/phased.py.

``block`` is the block size. One item of each phase is "good" (OPT takes it), and the rest "bad".
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial

from adversary import Phased
from adversary.lemma11 import expected_misses, least_block, log10_expected_misses, pair_counts
from adversary.phased import paper_block
from hardpack import Decision, Game, Item, View, conflict_graph, discard
from hardpack.declarations import EVIDENCE
from hardpack.display import interval_text
from hardpack.game.adversary_protocol import DEFAULT_SLACK
from hardpack.game.conflicts import compatible_pairs
from hardpack.game.referee import referee
from hardpack.plugins.loading import Plugin
from hardpack.plugins.supervision import supervise
from hardpack.rationals import ONE, Number, decimal_text, to_float
from yao.claims.reports import (
    FAILURE_RISK,
    Check,
    Findings,
    Verdict,
    every_game,
    mean_check,
    notes_if_trivial,
    ratio_summary,
    verdict_of,
)
from yao.claims.samples import Sampling, playable
from yao.sampling.estimates import game_cost
from yao.sampling.intervals import RISK, clopper_pearson, mean_interval, mean_of

DEFAULT_ELL = 4
_SHARPER = (
    "The claimed bounds are the paper's. The proved ones are sharper, and are not in the paper; "
    f"they rest on {EVIDENCE['argued']}."
)
_MAX_GRAPH_ELL = 8


def construction(
    k: int | None = None,
    ell: int | None = None,
    block: int | None = None,
    slack: Number = DEFAULT_SLACK,
) -> Phased:
    """The distribution that these options ask for, with 4 phases if they do not fix ell."""
    if ell is None and (k is None or block is not None):
        ell = DEFAULT_ELL
    return playable(Phased(k, ell=ell, block=block, slack=slack))


def _findings(
    phased: Phased, summary: str, checks: list[Check], notes: list[str], **facts: object
) -> Findings:
    if not phased.follows_paper:
        notes.append(
            f"Block {phased.block} is outside the paper's parameters (its block size is "
            f"{paper_block(phased.ell)}), so a verdict here does not test the paper's claim."
        )
        summary += f" (block {phased.block})"
        # The summary of a claim that does not hold names such a check.
        caveat = ", not at the paper's block"
        checks = [c if c.verdict == "holds" else replace(c, what=c.what + caveat) for c in checks]
    sizes = {"k": phased.k, "ell": phased.ell, "block": phased.block}
    setting = ", ".join(f"{name} = {value}" for name, value in sizes.items())
    setting += f", {facts['trials']} trials"
    facts |= {**sizes, "paper_parameters": phased.follows_paper}
    return Findings(setting, tuple(checks), tuple(notes), facts, summary)


def _discard_all(item: Item, view: View) -> Decision:
    return discard()


def _sampled_game(phased: Phased, seed: int, record: bool = True) -> Game:
    """The instance of this seed, as a game in which nothing is taken."""
    return referee(phased, _discard_all, seed=seed, record=record)


def _optimum_is_ell(phased: Phased, seed: int) -> bool:
    optimum = _sampled_game(phased, seed, record=False).optimum
    return optimum.value == optimum.upper == phased.ell


def claim3_1(sampling: Sampling, phased: Phased) -> Findings:
    """The good items of phased, one from each phase, do not conflict, so OPT = ell."""
    count = sampling.trials or 50
    task = partial(_optimum_is_ell, phased)
    results = sampling.counts("the sample of phased", task, count, game_cost(phased))
    checks = [every_game("OPT", f">= {phased.ell}", results[False], count, f"= {phased.ell}")]
    if phased.ell <= _MAX_GRAPH_ELL:
        game = _sampled_game(phased, sampling.seed)
        edges = conflict_graph(game).subgraph(game.optimum.witness).number_of_edges()
        what = "conflicts of good items, one game"
        observed, verdict = f"{edges} certified", verdict_of(not edges)
        checks.append(Check(what, stated="0", exact="", sample=observed, verdict=verdict))
    notes = ["No later item uses a good item's dimensions, and a phase's items share a dimension."]
    summary = f"OPT = {phased.ell} in {count} games at k = {phased.k}"
    return _findings(phased, summary, checks, notes, trials=count)


def _count_compatible_bad_pairs(phased: Phased, seed: int) -> Fraction:
    game = _sampled_game(phased, seed)
    good = set(game.optimum.witness)
    return Fraction(compatible_pairs([item for item in game.items if item.id not in good]))


def sample_bad_pairs(sampling: Sampling, phased: Phased, count: int) -> Counter[Fraction]:
    """How many samples had each number of bad pairs that do not conflict."""
    label = f"the sample of phased at block {phased.block}"
    task = partial(_count_compatible_bad_pairs, phased)
    return sampling.counts(label, task, count, microseconds=2 * game_cost(phased))


def lemma11(sampling: Sampling, phased: Phased) -> Findings:
    """The event E, that two bad items do not conflict, has probability at most 1/ell^2."""
    ell, allowed = phased.ell, Fraction(1, phased.ell**2)
    # With this many trials, never seeing E shows Pr[E] <= allowed with 95% confidence.
    needed = math.ceil(math.log(RISK) / math.log1p(-allowed))
    count = sampling.trial_count(phased, needed)
    pairs = sample_bad_pairs(sampling, phased, count)
    expected_pairs = expected_misses(ell, phased.block)  # U: see adversary/lemma11.py
    events = count - pairs[Fraction(0)]  # the samples in which E occurred
    high = clopper_pearson(events, count)[1]
    verdict: Verdict = "holds" if expected_pairs <= allowed and count >= needed else "inconclusive"
    if clopper_pearson(events, count, FAILURE_RISK)[0] > min(expected_pairs, allowed):
        verdict = "fails"
    observed = f"{events}/{count}, so <= {decimal_text(high, 'up', 3)}"
    proved = f"<= {decimal_text(min(expected_pairs, ONE), 'up', 4)}"
    checks = [Check("Pr[E]", f"<= {allowed}", proved, observed, verdict)]

    all_pairs = Fraction(sum(pair_counts(ell)))
    mean, log10 = mean_of(pairs), log10_expected_misses(ell, phased.block)
    if expected_pairs >= 1:
        what = f"pairs at block {phased.block}"
        pairs_check = mean_check(what, pairs, all_pairs, expected_pairs, must_equal=True)
        checks += [pairs_check] if pairs_check.verdict != "inconclusive" else []
    # At the paper's block size E is too rare to reveal a sampling bug, so sample a small one too.
    control = Phased(ell=ell, block=least_block(ell, all_pairs / 4), slack=phased.slack)
    control_pairs = sample_bad_pairs(sampling, control, min(count, 500))
    what, expected = f"control: pairs at block {control.block}", expected_misses(ell, control.block)
    checks.append(mean_check(what, control_pairs, all_pairs, expected, must_equal=True))

    least = least_block(ell, allowed)
    notes = [
        f"Pr[E] is at most U, the expected number of such pairs: log10 U = {log10:.3f} (proved). "
        f"The sample has {decimal_text(mean, digits=4)} pairs on average. The least block with "
        f"U <= {allowed} is {least}. The sample's bound on Pr[E] has 95% confidence.",
        "The control tests the sampler. Where E is rare, a faulty sampler might never show it "
        f"either. At block {control.block} such pairs are common, so their mean must agree with U.",
    ]
    if count < needed:
        notes.append(f"A sample needs {needed} trials to resolve a probability of {allowed}.")
    return _findings(
        phased,
        f"Pr[E] {proved} at k = {phased.k}, proved",
        checks,
        notes,
        trials=count,
        log10_expected_pairs=log10,
        mean_pairs=float(mean),
        events=events,
        frequency_high=high,
        least_block=least,
    )


def _kept(phased: Phased, plugin: Plugin, seed: int) -> tuple[int, int, tuple[str, ...]]:
    """Play one game. Return (good items kept, bad items kept, its unverified assumptions)."""
    game = supervise(phased, plugin, seed=seed)
    good = len(set(game.held) & set(game.optimum.witness))
    return good, len(game.held) - good, game.assumes


def sample_kept(
    sampling: Sampling, phased: Phased
) -> Iterator[tuple[str, dict[str, Counter[Fraction]]]]:
    """Yield each algorithm's name, with histograms of the good (X), bad (Y) and all items kept."""
    count = sampling.trial_count(phased, 30 * phased.ell)
    for plugin in sampling.players():
        task, label = partial(_kept, phased, plugin), f"algorithm {plugin.name} against phased"
        kept = {name: Counter[Fraction]() for name in ("X", "Y", "X + Y")}
        results = sampling.counts(label, task, count, game_cost(phased))
        for (good, bad, assumes), times in results.items():
            sampling.record_assumptions(plugin, assumes)
            for counts, amount in zip(kept.values(), (good, bad, good + bad), strict=True):
                counts[Fraction(amount)] += times
        yield plugin.name, kept


def kept_bounds(phased: Phased) -> dict[str, tuple[Fraction, Fraction]]:
    """For X, Y and X + Y, two upper bounds on the mean: (the one proved here, the paper's)."""
    from_misses = (phased.ell - 1) * min(ONE, expected_misses(phased.ell, phased.block))
    return {
        "X": (phased.good_guesses(phased.ell), Fraction(1, 3)),
        "Y": (1 + from_misses, Fraction(5)),
        "X + Y": (phased.best_online(), Fraction(6)),
    }


def lemma12(sampling: Sampling, phased: Phased) -> Findings:
    """Against phased, an algorithm keeps at most 1/3 good items (X) and 5 bad (Y) on average."""
    checks, stats, bounds, ceiling = [], [], kept_bounds(phased), Fraction(phased.ell)
    for name, kept in sample_kept(sampling, phased):
        checks += [mean_check(f"{name}: {x}", kept[x], ceiling, *bounds[x]) for x in kept]
        low, high = mean_interval(kept["X + Y"], ceiling)
        good, bad, both = (to_float(mean_of(counts)) for counts in kept.values())
        stats.append(
            {"name": name, "good": good, "bad": bad, "mean": both, "low": low, "high": high}
        )
    best_online = to_float(phased.best_online(), "up")
    notes = ["The proved bounds hold for every algorithm; the samples only test them.", _SHARPER]
    facts = {"trials": kept["X"].total(), "best_online": best_online, "algorithms": stats}
    bound = decimal_text(best_online, "up", digits=4)
    summary = f"E[ALG] <= {bound} at k = {phased.k}, proved for every algorithm"
    return _findings(phased, summary, checks, notes, **facts)


def corollary13(sampling: Sampling, phased: Phased) -> Findings:
    """Against phased, every algorithm has ratio E[OPT] / E[ALG] at least ell / 6."""
    ell, bound, paper = Fraction(phased.ell), phased.bound().ratio, Fraction(phased.ell, 6)
    stated, proved = f">= {decimal_text(paper, 'down', 4)}", f">= {decimal_text(bound, 'down', 6)}"
    is_proved = bound >= paper and bound > 1
    verdict: Verdict = "holds" if is_proved else "inconclusive"
    checks = [Check("every algorithm", stated, proved, sample="", verdict=verdict)]
    for name, kept in sample_kept(sampling, phased):
        counts = kept["X + Y"]
        verdict = mean_check(name, counts, ell, phased.best_online(), Fraction(6)).verdict
        low, high = mean_interval(counts, ell)
        ratio, least, most = (ell / x if x else math.inf for x in (mean_of(counts), high, low))
        checks.append(Check(name, stated, "", interval_text(ratio, least, most), verdict))
    facts = {"trials": counts.total(), "bound": to_float(bound, "down")}
    return _findings(
        phased,
        ratio_summary(bound, phased.k),
        checks,
        [*notes_if_trivial(bound), _SHARPER],
        **facts,
    )
