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
from yao.exact.replies import PackedPair
from yao.exact.state_graph import MAX_STATES, Amount, Move, StateGraph


@dataclass(frozen=True)
class BestResponse(Displayable):
    """The best algorithm against a distribution: ``bound`` is exact, ``algorithm`` attains it.

    ``k`` is the measured sparsity, ``optima`` has each sequence's OPT, and ``assumes`` lists the
    unverified assumptions behind the bound.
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
    """Like ``best_response``, for an adversary that is already enumerated."""
    distribution.check_playable()
    graph = StateGraph(distribution, max_states, reduce, use_symmetry=True)
    optima = offline_optima(graph)
    bound, policy = yao_bound_and_policy(graph, optima, distribution.probabilities or ())
    algorithm = as_algorithm(graph, policy, "best-response")
    k, assumes = distribution.k or 0, assumptions_of(distribution)
    return BestResponse(bound, k, tuple(optima), graph.state_count, algorithm, assumes)


def mean_and_max_opt(response: BestResponse) -> tuple[Fraction, Fraction]:
    """E[OPT], and the largest OPT of any sequence."""
    return response.bound.opt or ZERO, max(response.optima)


def assumptions_of(distribution: Distribution) -> tuple[str, ...]:
    """The unverified assumptions behind a bound from these sequences."""
    own = [OWN_OBJECTIVE] * isinstance(distribution.objective, Custom)
    return tuple(dict.fromkeys([*distribution.assumes, *own]))


class _BestPaths(NamedTuple):
    """For each state of a node, the path to it with the most *secured* value (see state_graph)."""

    secured: dict[int, Amount]  # state -> that value
    last: dict[int, tuple[int, Move]]  # state -> (the parent's state, the move from it)


def _best_paths(graph: StateGraph) -> list[_BestPaths]:
    """The best paths of each node. Nodes with the same moves and inputs share one object."""
    paths = [_BestPaths({0: 0}, {})]
    known: dict[tuple[int, int], _BestPaths] = {}
    interned: dict[Hashable, dict[int, Amount]] = {}
    for node, table in zip(graph.nodes[1:], graph.moves[1:], strict=True):
        before = paths[node.parent].secured
        if (key := (id(table), id(before))) not in known:
            here, last = dict[int, Amount](), {}
            for state, secured in before.items():
                for move in table[state]:
                    if secured + move.secured > here.get(move.target, -1):
                        here[move.target], last[move.target] = secured + move.secured, (state, move)
            known[key] = _BestPaths(interned.setdefault(frozenset(here.items()), here), last)
        paths.append(known[key])
    return paths


def offline_optima(graph: StateGraph) -> list[Fraction]:
    """OPT of each sequence: the highest value of any path through the states."""
    optima = [ZERO] * graph.sequence_count
    known: dict[int, Fraction] = {}
    for node, (secured, _) in zip(graph.nodes, _best_paths(graph), strict=True):
        for sequence in node.ends:
            if id(secured) not in known:
                best = max(amount + graph.value_of(state) for state, amount in secured.items())
                known[id(secured)] = best * graph.unit
            optima[sequence] = known[id(secured)]
    return optima


def best_packings(graph: StateGraph) -> list[list[int]]:
    """For each sequence, the indices of items that fit together and are worth its OPT."""
    packings: list[list[int]] = [[] for _ in range(graph.sequence_count)]
    paths = _best_paths(graph)
    for index, node in enumerate(graph.nodes):
        for sequence in node.ends:
            _, state = max((n + graph.value_of(s), s) for s, n in paths[index].secured.items())
            current, path, held = index, [], dict[int, PackedPair]()
            while current:
                state, move = paths[current].last[state]
                path.append((current, move))
                current = graph.nodes[current].parent
            for item_id, (current, move) in enumerate(reversed(path)):
                graph.apply_move(current, move, held, item_id)
            packings[sequence] = list(held)
    return packings


def yao_bound_and_policy(
    graph: StateGraph, optima: Sequence[Fraction], probabilities: Sequence[Fraction]
) -> tuple[Bound, Policy]:
    """The Yao bound of these probabilities, and the policy that attains it."""
    # A mass is a probability times the common denominator, so that the sums are whole numbers.
    scale = math.lcm(*(p.denominator for p in probabilities))
    masses = [p.numerator * (scale // p.denominator) for p in probabilities]
    mass_through = [0] * len(graph.nodes)  # the mass of the sequences that pass each node
    # For each node and state: the mass through it times the best E[ALG] from there on.
    values: list[dict[int, Amount]] = [{} for _ in graph.nodes]
    policy: Policy = [{} for _ in graph.nodes]
    # Nodes that agree in their states, masses, tables and children's values are solved once.
    solved: dict[Hashable, tuple[dict[int, Amount], Policy]] = {}
    with working("backward induction", len(graph.nodes)) as advance:
        for index, node in reversed(list(enumerate(graph.nodes))):
            ending = sum([masses[sequence] for sequence in node.ends])
            children = node.children.values()
            mass_through[index] = ending + sum([mass_through[child] for child in children])
            below = [(mass_through[c], id(graph.moves[c]), id(values[c])) for c in children]
            if (key := (id(graph.states[index]), ending, *below)) not in solved:
                here = {s: ending * graph.value_of(s) if ending else 0 for s in graph.states[index]}
                for child in children:
                    mass, after, table = mass_through[child], values[child], graph.moves[child]
                    for state in here:
                        gains = [mass * move.secured + after[move.target] for move in table[state]]
                        here[state] += (best := max(gains))
                        policy[child][state] = [(table[state][gains.index(best)], ONE)]
                solved[key] = here, [policy[child] for child in children]
            values[index], choices = solved[key]
            for child, choice in zip(children, choices, strict=True):
                policy[child] = choice
            advance(1)
    best_online = values[0][0] * graph.unit / scale
    by_optimum = Counter[tuple[int, int]]()
    for mass, optimum in zip(masses, optima, strict=True):
        by_optimum[optimum.as_integer_ratio()] += mass
    opt = sum((mass * Fraction(*optimum) for optimum, mass in by_optimum.items()), ZERO) / scale
    ratio = opt / best_online if best_online else ONE  # E[ALG] is 0 only if E[OPT] is 0
    return Bound(ratio, opt=opt, best_online=best_online, exact=True), policy
