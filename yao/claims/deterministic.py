"""Lemmas 5 and 10: every deterministic algorithm, played through the real adversary."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import algorithms
from adversary import Adaptive, Bait
from hardpack import Adversary, Decision, Game, Item, View, accept, conflict_graph, discard
from hardpack.game.adversary_protocol import DEFAULT_SLACK
from hardpack.game.choices import Pick
from hardpack.game.referee import referee
from hardpack.plugins.loading import Plugin
from hardpack.plugins.supervision import supervise
from hardpack.progress import working
from hardpack.rationals import Number, Ratio, decimal_text, number_text, to_float
from yao.claims.reports import Check, Findings, decided, ratio_shown, triviality
from yao.claims.samples import Sampling, playable
from yao.exact.enumeration import all_runs
from yao.sampling.estimates import game_cost

MAX_ENUMERATED_K = 8
MAX_ENUMERATED_SMALL_ITEMS = 300
_DEFAULT_K, _LARGE_K, _MAX_GRAPH_K = 6, 200, 500
_ONE_GAME = (
    "Against adaptive and bait, each named algorithm plays one game. For a randomized one, that "
    "says nothing of its ratio against an oblivious adversary, which cannot see its moves."
)
_DETERMINISTIC = "deterministic algorithms"
_NAMED = [name for name in algorithms.BUILT_IN if name != "human"]


def all_plays(adversary: Adversary, may_hold_nothing: bool) -> Iterator[Game]:
    """The game of each deterministic algorithm, where at most one item can be held.

    If the adversary ever lets two be held, that shows as a game in which they are.
    """

    def game(pick: Pick) -> Game:
        def scripted(item: Item, view: View) -> Decision:
            moves = [accept(dispose=view.blockers(item))]
            moves += [discard()] if view.held else []
            moves += [discard(dispose=view.held)] if may_hold_nothing else []
            return moves[pick(len(moves), None)]

        return referee(adversary, scripted)

    return (played for played, _ in all_runs(game))


def adaptive(k: int = _DEFAULT_K, slack: Number = DEFAULT_SLACK) -> Adaptive:
    return playable(Adaptive(k, slack=slack))


def lemma10(sampling: Sampling, adversary: Adaptive) -> Findings:
    """Against `adaptive`, a deterministic algorithm keeps at most 1 item, while k fit."""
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
        [(alg, opt, graph_agrees)] = sampling.tally(
            plugin.name + " against adaptive", task, 1, game_cost(large)
        )
        verdict = decided(graph_agrees and (alg == 0 or (alg == 1 and opt >= large.k)))
        shown = f"{opt} / {alg} certified"
        what = f"OPT / ALG of {plugin.name}, k = {large.k}"
        checks.append(Check(what, f">= {large.k}", "", shown, verdict))
    notes = [
        "A play is one way to answer every item; each deterministic algorithm makes one of them. "
        "One that comes to hold nothing ends with an unbounded ratio, and is not counted.",
        _ONE_GAME,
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
    """ALG, OPT, and whether networkx finds the same OPT in the conflict graph (Koenig)."""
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


def bait(k: int = 16, slack: Number = DEFAULT_SLACK) -> Bait:
    return playable(Bait(k, slack=slack))


def lemma5(sampling: Sampling, bait: Bait) -> Findings:
    """A deterministic algorithm has ratio about floor(1/(2 slack)) sqrt(k slack) or more."""
    k, bound = bait.k, bait.bound().ratio
    # The paper takes 1 / (2 slack) to be whole; with its floor, this is what remains.
    paper = bait.small_items * math.sqrt(bait.slack / bait.k)
    stated = f"about {decimal_text(paper, 'down', 4)}"
    near = bound >= paper * (1 - 1e-3)  # the small value is rounded to a rational
    checks = [Check("closed form", stated, number_text(bound, "down"), "", decided(near))]
    small = bait if bait.small_items <= MAX_ENUMERATED_SMALL_ITEMS else Bait()
    ratios = [game.ratio for game in all_plays(small, may_hold_nothing=True)]
    least, expected = min(ratios), small.bound().ratio
    checks.append(
        Check(
            f"least ratio, all {len(ratios)} plays at k = {small.k}"
            + ("" if small.slack == bait.slack else f", slack {small.slack}"),
            f">= {number_text(expected, 'down')}",
            number_text(least, "down"),
            "",
            decided(least >= expected),
        )
    )
    for plugin in sampling.players(_NAMED):
        task = partial(_ratio, bait, plugin)
        [ratio] = sampling.tally(f"{plugin.name} against bait", task, 1, game_cost(bait))
        shown = f"{number_text(ratio, 'down')} certified"
        checks.append(Check(f"ratio of {plugin.name}", stated, "", shown, decided(ratio >= bound)))
    notes = [_ONE_GAME, *triviality(bound)]
    if (1 / (2 * bait.slack)).denominator > 1:
        notes.append(
            "The paper takes 1 / (2 slack) to be whole. Here it is rounded down, so the claim is "
            "below the paper's sqrt(k / (4 slack))."
        )
    facts = {"k": k, "bound": to_float(bound, "down")}
    shown = ratio_shown(bound, k, _DETERMINISTIC)
    return Findings(f"k = {k}, slack {bait.slack}", tuple(checks), tuple(notes), facts, shown)


def _ratio(adversary: Adversary, plugin: Plugin, seed: int) -> Ratio:
    return supervise(adversary, plugin, seed=seed).ratio
