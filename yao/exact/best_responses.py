"""The best algorithm against a finite distribution, by backward induction in exact numbers."""

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from hardpack import Adversary, Bound, Distribution
from hardpack.display import Displayable, ResultTable, trust_notes, with_decimals
from hardpack.model.custom_objectives import Custom
from hardpack.plugins.watching import OWN_OBJECTIVE
from hardpack.progress import working
from hardpack.rationals import ONE, ZERO
from yao.exact.enumeration import enumerate_adversary
from yao.exact.policies import Policy, as_algorithm
from yao.exact.replies import Piece
from yao.exact.state_graph import MAX_STATES, Amount, Move, StateGraph


@dataclass(frozen=True)
class BestResponse(Displayable):
    """``bound`` is exact, and ``algorithm`` attains it.

    ``k`` is the measured sparsity, ``optima`` has each sequence's OPT, and ``assumes`` is what
    the bound takes on trust.
    """

    bound: Bound
    k: int
    optima: tuple[Fraction, ...] = field(repr=False)
    states: int
    algorithm: type[Any] = field(repr=False)
    assumes: tuple[str, ...] = ()

    def _tables(self) -> list[ResultTable]:
        rows = yao_bound_rows(self.bound, f"exact search over {self.states:,} states")
        title = f"The best algorithm against a distribution with k = {self.k}"
        return [ResultTable(rows=rows, title=title, notes=trust_notes(self.assumes))]


def yao_bound_rows(bound: Bound, method: str) -> list[tuple[str, str, str]]:
    """The table rows for E[OPT], the best E[ALG] and their quotient, as proved by ``method``."""
    if bound.opt is None or bound.best_online is None:
        return []
    opt, best = with_decimals(bound.opt, "down"), with_decimals(bound.best_online, "up")
    opt = f"≥ {opt.lstrip('~')}" if bound.opt_is_lower_bound else opt
    best = best if bound.exact else f"<= {best.lstrip('~')}"
    return [
        ("E[OPT]", opt, "proved"),
        ("best E[ALG]", best, "proved, over all algorithms"),
        ("Yao bound", with_decimals(bound.ratio, "down"), f"proved: {method}"),
    ]


def best_response(
    adversary: Adversary, *, max_states: int = MAX_STATES, reduce: bool = True
) -> BestResponse:
    """Solve a ``Distribution``, or an adversary whose choices can be enumerated.

    ``reduce=False`` visits every held set; it gives the same bound, slowly.

    >>> from adversary import NoSlack
    >>> best_response(NoSlack(3, ell=3)).bound.best_online
    Fraction(11, 6)
    """
    return respond_to(enumerate_adversary(adversary, max_states), max_states, reduce)


def respond_to(distribution: Distribution, max_states: int, reduce: bool = True) -> BestResponse:
    distribution.check_playable()
    graph = StateGraph(distribution, max_states, reduce, fold=True)
    optima = offline_optima(graph)
    bound, policy = respond(graph, optima, distribution.probabilities or ())
    algorithm = as_algorithm(graph, policy, "best-response")
    k, assumes = distribution.k or 0, trusted(distribution)
    return BestResponse(bound, k, tuple(optima), graph.state_count, algorithm, assumes)


def mean_and_top_opt(response: BestResponse) -> tuple[Fraction, Fraction]:
    return response.bound.opt or ZERO, max(response.optima)


def trusted(distribution: Distribution) -> tuple[str, ...]:
    """What a bound from these sequences takes on trust."""
    own = [OWN_OBJECTIVE] * isinstance(distribution.objective, Custom)
    return tuple(dict.fromkeys([*distribution.assumes, *own]))


class _Ways(NamedTuple):
    """For each held set at a node: the most that can be banked, and the last move of that way."""

    banked: dict[int, Amount]
    last: dict[int, tuple[int, Move]]


def _best_ways(graph: StateGraph) -> list[_Ways]:
    ways = [_Ways({0: 0}, {})]
    known: dict[tuple[int, int], _Ways] = {}
    distinct: dict[Hashable, dict[int, Amount]] = {}
    for node, table in zip(graph.nodes[1:], graph.moves[1:], strict=True):
        before = ways[node.parent].banked
        if (key := (id(table), id(before))) not in known:
            here, last = dict[int, Amount](), {}
            for state, banked in before.items():
                for move in table[state]:
                    if banked + move.banked > here.get(move.target, -1):
                        here[move.target], last[move.target] = banked + move.banked, (state, move)
            known[key] = _Ways(distinct.setdefault(frozenset(here.items()), here), last)
        ways.append(known[key])
    return ways


def offline_optima(graph: StateGraph) -> list[Fraction]:
    """OPT of each sequence: the best that any path through the states reaches."""
    optima = [ZERO] * graph.sequence_count
    known: dict[int, Fraction] = {}
    for node, (banked, _) in zip(graph.nodes, _best_ways(graph), strict=True):
        for sequence in node.ends:
            if id(banked) not in known:
                known[id(banked)] = graph.unit * max(b + graph.worth(s) for s, b in banked.items())
            optima[sequence] = known[id(banked)]
    return optima


def best_packings(graph: StateGraph) -> list[list[int]]:
    """For each sequence, the places of items that fit together and are worth its OPT."""
    packings: list[list[int]] = [[] for _ in range(graph.sequence_count)]
    ways = _best_ways(graph)
    for place, node in enumerate(graph.nodes):
        for sequence in node.ends:
            _, state = max((b + graph.worth(s), s) for s, b in ways[place].banked.items())
            at, path, held = place, [], dict[int, Piece]()
            while at:
                state, move = ways[at].last[state]
                path.append((at, move))
                at = graph.nodes[at].parent
            for item_id, (at, move) in enumerate(reversed(path)):
                graph.follow(at, move, held, item_id)
            packings[sequence] = list(held)
    return packings


def respond(
    graph: StateGraph, optima: Sequence[Fraction], probabilities: Sequence[Fraction]
) -> tuple[Bound, Policy]:
    """The Yao bound of these probabilities, and the policy that attains it."""
    scale = math.lcm(*(p.denominator for p in probabilities))
    masses = [p.numerator * (scale // p.denominator) for p in probabilities]
    through = [0] * len(graph.nodes)  # the mass of the sequences that pass each node
    values: list[dict[int, Amount]] = [{} for _ in graph.nodes]
    policy: Policy = [{} for _ in graph.nodes]
    # Nodes that agree in their states, masses, tables and children's values are solved once.
    solved: dict[Hashable, tuple[dict[int, Amount], Policy]] = {}
    with working("backward induction", len(graph.nodes)) as advance:
        for place, node in reversed(list(enumerate(graph.nodes))):
            ending = sum([masses[sequence] for sequence in node.ends])
            children = node.children.values()
            through[place] = ending + sum([through[child] for child in children])
            below = [(through[c], id(graph.moves[c]), id(values[c])) for c in children]
            if (key := (id(graph.states[place]), ending, *below)) not in solved:
                here = {s: ending * graph.worth(s) if ending else 0 for s in graph.states[place]}
                for child in children:
                    mass, after, table = through[child], values[child], graph.moves[child]
                    for state in here:
                        gains = [mass * move.banked + after[move.target] for move in table[state]]
                        here[state] += (best := max(gains))
                        policy[child][state] = [(table[state][gains.index(best)], ONE)]
                solved[key] = here, [policy[child] for child in children]
            values[place], choices = solved[key]
            for child, choice in zip(children, choices, strict=True):
                policy[child] = choice
            advance(1)
    best_online = values[0][0] * graph.unit / scale
    by_optimum = Counter[tuple[int, int]]()
    for mass, optimum in zip(masses, optima, strict=True):
        by_optimum[optimum.as_integer_ratio()] += mass
    opt = sum((mass * Fraction(*optimum) for optimum, mass in by_optimum.items()), ZERO) / scale
    ratio = opt / best_online if best_online else ONE  # an algorithm can always match a lone item
    return Bound(ratio, opt=opt, best_online=best_online, exact=True), policy
