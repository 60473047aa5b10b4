"""Checks of adaptive adversaries, by trying every "play": every way to answer their items."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import algorithms
from adversary import Adaptive, Bait
from hardpack import Adversary, Decision, Game, Item, View, accept, conflict_graph, discard
from hardpack.game.choices import Pick
from hardpack.game.referee import referee
from hardpack.plugins.loading import Plugin
from hardpack.plugins.supervision import supervise
from hardpack.progress import working
from hardpack.rationals import Ratio, decimal_text, number_text, to_float
from yao.claims.reports import (
    Check,
    Findings,
    closed_form_notes,
    evidence_note,
    notes_if_trivial,
    ratio_summary,
    size_text,
    verdict_of,
)
from yao.claims.samples import Sampling
from yao.exact.enumeration import all_runs
from yao.sampling.estimates import game_cost

MAX_ENUMERATED_K = 8  # for Lemma 10
_DEFAULT_K, _LARGE_K, _MAX_GRAPH_K = 6, 200, 500
# All plays at the user's own size are tried only within these limits.
_MAX_ITEMS, _MAX_PLAYS = 301, 700
_PLAYS = (
    "A play is one way to answer every item, so each deterministic algorithm makes one of them. "
    "Each named algorithm also plays one game. For a randomized one, that says nothing of its "
    "ratio, which is measured against adversaries that cannot see its moves."
)
_DETERMINISTIC = "deterministic algorithms"
_DEFAULT_ALGORITHMS = [name for name in algorithms.BUILT_IN if name != "human"]


def all_plays(adversary: Adversary, may_hold_nothing: bool) -> Iterator[Game]:
    """The games of all deterministic algorithms, provided that at most one item can be held.

    If two items can ever be held at once, that happens in one of these games, so callers can tell.
    """

    def game(pick: Pick) -> Game:
        def scripted(item: Item, view: View) -> Decision:
            moves = [accept(dispose=view.blockers(item))]
            moves += [discard()] if view.held else []
            moves += [discard(dispose=view.held)] if may_hold_nothing else []
            return moves[pick(len(moves), None)]

        return referee(adversary, scripted)

    return (played for played, _ in all_runs(game))


def check(sampling: Sampling, adversary: Any) -> Findings:
    """Check the bound of a built-in adversary against which at most one item can be held."""
    bound, declared = adversary.bound().ratio, adversary.declaration
    checks = [_all_plays_check(type(adversary)(**case)) for case in declared.small_cases]
    if adversary.size().items <= _MAX_ITEMS:
        games = list(itertools.islice(all_plays(adversary, may_hold_nothing=True), _MAX_PLAYS + 1))
        checks += [_all_plays_check(adversary, games)] if len(games) <= _MAX_PLAYS else []
    stated = f">= {number_text(bound, 'down')}"
    for plugin in sampling.players(_DEFAULT_ALGORITHMS):
        task, label = partial(_ratio, adversary, plugin), f"{plugin.name} against {adversary.name}"
        [ratio] = sampling.counts(label, task, count=1, microseconds=game_cost(adversary))
        observed = f"{'>= ' * adversary.witness_suffices}{number_text(ratio, 'down')} certified"
        what, verdict = f"ratio of {plugin.name}", verdict_of(ratio >= bound)
        checks.append(Check(what, stated, exact="", sample=observed, verdict=verdict))
    return Findings(
        setting=size_text(adversary),
        checks=tuple(dict.fromkeys(checks)),
        notes=(_PLAYS, *closed_form_notes(declared, bound)),
        facts={"k": adversary.k, "bound": to_float(bound, "down")},
        shown=ratio_summary(bound, adversary.k, _DETERMINISTIC),
    )


def _all_plays_check(adversary: Any, games: list[Game] | None = None) -> Check:
    games = games or list(all_plays(adversary, may_hold_nothing=True))
    least, bound = min(game.ratio for game in games), adversary.bound().ratio
    most_held = max(len(held) for game in games for held in game.holdings())
    return Check(
        f"least ratio in all {len(games)} plays, {size_text(adversary).replace(' = ', '=')}",
        stated=f">= {number_text(bound, 'down')}",
        exact=number_text(least, "down"),
        sample="",
        verdict=verdict_of(least >= bound and most_held <= 1),  # else all_plays missed some plays
    )


def _ratio(adversary: Adversary, plugin: Plugin, seed: int) -> Ratio:
    return supervise(adversary, plugin, seed=seed).ratio


def lemma5(sampling: Sampling, bait: Bait) -> Findings:
    """Run ``check``, and also compare the closed form of the bound with the paper's."""
    findings, bound = check(sampling, bait), bait.bound().ratio
    # The paper's bound, with 1 / (2 slack) rounded down where the paper assumes an integer.
    paper = bait.small_items * math.sqrt(bait.slack / bait.k)
    is_near = bound >= paper * (1 - 1e-3)  # the small value is rounded to a rational
    stated = f"about {decimal_text(paper, 'down', 4)}"
    closed_form = Check("closed form", stated, number_text(bound, "down"), "", verdict_of(is_near))
    notes = findings.notes
    if (1 / (2 * bait.slack)).denominator > 1:
        notes += (
            "The paper takes 1 / (2 slack) to be whole. Here it is rounded down, so the claim is "
            "below the paper's sqrt(k / (4 slack)).",
        )
    return replace(findings, checks=(closed_form, *findings.checks), notes=notes)


def lemma10(sampling: Sampling, adversary: Adaptive) -> Findings:
    """All plays at a small k, and one game of each named algorithm at a large one."""
    k, slack = adversary.k, adversary.slack
    enumerable = k <= MAX_ENUMERATED_K
    small = adversary if enumerable else Adaptive(_DEFAULT_K, slack=slack)
    large = Adaptive(_LARGE_K, slack=slack) if enumerable else adversary
    results = []  # for each play: (most items held at once, OPT, whether OPT is exact)
    with working("playing every algorithm", 4**small.k / 2) as advance:
        for game in all_plays(small, may_hold_nothing=False):
            results.append((max(map(len, game.holdings())), int(game.opt), game.optimum.tight))
            advance(1)
    most_held, least_opt = max(r[0] for r in results), min(r[1] for r in results)
    scope = f"all {len(results)} plays at k = {small.k}"
    proved = least_opt >= small.k and all(tight for *_, tight in results)
    checks = [
        Check(f"most held, {scope}", "<= 1", str(most_held), "", verdict_of(most_held <= 1)),
        Check(f"least OPT, {scope}", f">= {small.k}", str(least_opt), "", verdict_of(proved)),
    ]
    for plugin in sampling.players(_DEFAULT_ALGORITHMS):
        task = partial(_adaptive_game, large, plugin)
        [(alg, opt, graph_agrees)] = sampling.counts(
            plugin.name + " against adaptive", task, count=1, microseconds=game_cost(large)
        )
        verdict = verdict_of(graph_agrees and (alg == 0 or (alg == 1 and opt >= large.k)))
        observed = f"{opt} / {alg} certified"
        what = f"OPT / ALG of {plugin.name}, k = {large.k}"
        checks.append(Check(what, f">= {large.k}", exact="", sample=observed, verdict=verdict))
    notes = [
        _PLAYS,
        "A play that comes to hold nothing ends with an unbounded ratio, and is not counted.",
        evidence_note(adversary.declaration),
        *notes_if_trivial(Fraction(small.k)),
    ]
    facts: dict[str, int | None] = {"k": k, "plays": len(results), "min_opt": least_opt}
    if not enumerable:
        notes.append(
            f"All plays are tried up to k = {MAX_ENUMERATED_K} only. At k = {k}, nothing is shown "
            "for other algorithms than those named."
        )
        facts |= {"plays": None, "min_opt": None}
    setting = f"all plays at k = {small.k}, single games at k = {large.k}, slack {slack}"
    shown = ratio_summary(Fraction(small.k), small.k, _DETERMINISTIC)
    return Findings(setting, tuple(checks), tuple(notes), facts, shown)


def _adaptive_game(
    adversary: Adaptive, plugin: Plugin, seed: int
) -> tuple[Fraction, Fraction, bool]:
    """ALG, OPT, and whether networkx agrees: in a tree, OPT = nodes - largest matching."""
    import networkx as nx

    game = supervise(adversary, plugin, seed=seed)
    agrees = game.optimum.tight
    if adversary.k <= _MAX_GRAPH_K:
        graph = conflict_graph(game)
        agrees &= (
            nx.is_tree(graph)  # the matching lists each of its edges twice
            and len(graph) - len(nx.bipartite.maximum_matching(graph)) // 2 == game.opt
        )
    return game.alg, game.opt, agrees
