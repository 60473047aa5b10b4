"""Checks of adversaries that watch the algorithm: every deterministic algorithm is played."""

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
    decided,
    evidence_note,
    ratio_shown,
    size_text,
    triviality,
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
_NAMED = [name for name in algorithms.BUILT_IN if name != "human"]


def all_plays(adversary: Adversary, may_hold_nothing: bool) -> Iterator[Game]:
    """The games of all deterministic algorithms, provided that at most one item can be held.

    If the adversary ever lets two be held, one of these games holds two.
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
        own = list(itertools.islice(all_plays(adversary, may_hold_nothing=True), _MAX_PLAYS + 1))
        checks += [_all_plays_check(adversary, own)] if len(own) <= _MAX_PLAYS else []
    stated = f">= {number_text(bound, 'down')}"
    for plugin in sampling.players(_NAMED):
        task, label = partial(_ratio, adversary, plugin), f"{plugin.name} against {adversary.name}"
        [ratio] = sampling.counts(label, task, 1, game_cost(adversary))
        shown = f"{'>= ' * adversary.witness_suffices}{number_text(ratio, 'down')} certified"
        checks.append(Check(f"ratio of {plugin.name}", stated, "", shown, decided(ratio >= bound)))
    return Findings(
        size_text(adversary),
        tuple(dict.fromkeys(checks)),
        (_PLAYS, *closed_form_notes(declared, bound)),
        {"k": adversary.k, "bound": to_float(bound, "down")},
        ratio_shown(bound, adversary.k, _DETERMINISTIC),
    )


def _all_plays_check(adversary: Any, games: list[Game] | None = None) -> Check:
    games = games or list(all_plays(adversary, may_hold_nothing=True))
    least, bound = min(game.ratio for game in games), adversary.bound().ratio
    most_held = max(len(held) for game in games for held in game.holdings())
    return Check(
        f"least ratio in all {len(games)} plays, {size_text(adversary).replace(' = ', '=')}",
        f">= {number_text(bound, 'down')}",
        number_text(least, "down"),
        "",
        decided(least >= bound and most_held <= 1),  # if two can be held, plays are missing
    )


def _ratio(adversary: Adversary, plugin: Plugin, seed: int) -> Ratio:
    return supervise(adversary, plugin, seed=seed).ratio


def lemma5(sampling: Sampling, bait: Bait) -> Findings:
    """The general check, and that the closed form is the paper's."""
    findings, bound = check(sampling, bait), bait.bound().ratio
    # The paper takes 1 / (2 slack) to be whole; with its floor, this is what remains.
    paper = bait.small_items * math.sqrt(bait.slack / bait.k)
    is_near = bound >= paper * (1 - 1e-3)  # the small value is rounded to a rational
    stated = f"about {decimal_text(paper, 'down', 4)}"
    closed_form = Check("closed form", stated, number_text(bound, "down"), "", decided(is_near))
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
    results = []
    with working("playing every algorithm", 4**small.k / 2) as advance:
        for game in all_plays(small, may_hold_nothing=False):
            results.append((max(map(len, game.holdings())), int(game.opt), game.optimum.tight))
            advance(1)
    most_held, least_opt = max(r[0] for r in results), min(r[1] for r in results)
    scope = f"all {len(results)} plays at k = {small.k}"
    proved = least_opt >= small.k and all(tight for *_, tight in results)
    checks = [
        Check(f"most held, {scope}", "<= 1", str(most_held), "", decided(most_held <= 1)),
        Check(f"least OPT, {scope}", f">= {small.k}", str(least_opt), "", decided(proved)),
    ]
    for plugin in sampling.players(_NAMED):
        task = partial(_adaptive_game, large, plugin)
        [(alg, opt, graph_agrees)] = sampling.counts(
            plugin.name + " against adaptive", task, 1, game_cost(large)
        )
        verdict = decided(graph_agrees and (alg == 0 or (alg == 1 and opt >= large.k)))
        shown = f"{opt} / {alg} certified"
        what = f"OPT / ALG of {plugin.name}, k = {large.k}"
        checks.append(Check(what, f">= {large.k}", "", shown, verdict))
    notes = [
        _PLAYS,
        "A play that comes to hold nothing ends with an unbounded ratio, and is not counted.",
        evidence_note(adversary.declaration),
        *triviality(Fraction(small.k)),
    ]
    facts: dict[str, int | None] = {"k": k, "plays": len(results), "min_opt": least_opt}
    if not enumerable:
        notes.append(
            f"All plays are tried up to k = {MAX_ENUMERATED_K} only. At k = {k}, nothing is shown "
            "for other algorithms than those named."
        )
        facts |= {"plays": None, "min_opt": None}
    setting = f"all plays at k = {small.k}, single games at k = {large.k}, slack {slack}"
    shown = ratio_shown(Fraction(small.k), small.k, _DETERMINISTIC)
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
