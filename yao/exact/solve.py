"""The best algorithms and the hardest distribution for a list of sequences."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from hardpack import Adversary, Distribution
from hardpack.checker import counted
from hardpack.display import Displayable, ResultTable, trust_notes, with_decimals
from hardpack.offline.optimum import seconds
from hardpack.plugins.process_lock import user_code_lock
from hardpack.plugins.timeouts import DEFAULT_LIMIT, deadline_of, run_timed
from hardpack.rationals import ONE, ZERO, Number, Ratio, number_text, ratio_of
from yao.exact.best_responses import assumptions_of, offline_optima, yao_bound_and_policy
from yao.exact.enumeration import enumerate_adversary
from yao.exact.policies import Policy, as_algorithm, expected_values
from yao.exact.state_graph import MAX_STATES, Amount, StateGraph

# The solver's floats are rounded to each denominator in turn, until the lower and upper bounds
# meet. A small one usually recovers the exact solution; the last keeps all the digits of a float.
_DENOMINATORS = (10**2, 10**4, 10**6, 10**8, 10**15)
_SHOWN_SEQUENCES = 20


@dataclass(frozen=True)
class Solution(Displayable):
    """The best randomized ratio on the sequences lies between ``ratio`` and ``ratio_upper``.

    Both are proved: ``ratio`` is the Yao bound of ``hardest``, and ``ratio_upper`` is the worst
    ratio of ``algorithm``. ``deterministic_ratio`` is exact. ``assumes`` lists the unverified
    assumptions behind them.
    """

    ratio: Fraction
    ratio_upper: Ratio
    deterministic_ratio: Ratio
    hardest: Distribution
    optima: tuple[Fraction, ...]
    algorithm: type[Any] = field(repr=False)
    assumes: tuple[str, ...] = ()

    @property
    def gap(self) -> Ratio:
        return self.ratio_upper - self.ratio

    def _tables(self) -> list[ResultTable]:
        hardest = self.hardest
        title = f"{hardest.name}: {counted(len(hardest.sequences), 'sequence')}, k = {hardest.k}"
        deterministic = with_decimals(self.deterministic_ratio, "down")
        upper = with_decimals(self.ratio_upper, "up")
        ratios = [
            ("deterministic", deterministic, "proved: the best ratio on these sequences"),
            ("randomized, at least", with_decimals(self.ratio, "down"), "proved: a Yao bound"),
            ("randomized, at most", upper, "proved, on these sequences only"),
            ("gap", number_text(self.gap, "up"), ""),
        ]
        chances, notes = list(enumerate(hardest.probabilities or ())), []
        if len(chances) > _SHOWN_SEQUENCES:
            chances = sorted(chances, key=lambda pair: -pair[1])[:_SHOWN_SEQUENCES]
            notes = [f"These are the {_SHOWN_SEQUENCES} likeliest; --json and --save give all."]
        sequences = [
            (
                str(index + 1),
                str(len(hardest.sequences[index])),
                number_text(self.optima[index]),
                with_decimals(probability),
            )
            for index, probability in chances
        ]
        header = ("sequence", "items", "OPT", "hardest probability")
        return [
            ResultTable(rows=ratios, title=title, notes=trust_notes(self.assumes)),
            ResultTable(header, sequences, notes=notes),
        ]


def solve(
    sequences: Adversary, *, max_states: int = MAX_STATES, time_limit: Number = DEFAULT_LIMIT
) -> Solution:
    """The best ratios, and the hardest distribution, on the sequences of an adversary.

    The adversary may be a ``Distribution``. Its own probabilities play no part. ``time_limit`` is
    for the solver. If you give one, a plug-in that hangs raises PluginError soon after it.

    >>> from hardpack import Item
    >>> big, third, rest = (Item({0: w}, w) for w in ("67/100", "1/3", "2/3"))
    >>> solution = solve(Distribution([[big, third], [big, third, rest]]))
    >>> print(solution.ratio, solution.gap, solution.deterministic_ratio)
    16733/13400 0 100/67
    """
    from yao.exact.linear_program import best_flow  # scipy is slow to load

    def explore() -> tuple[Distribution, StateGraph, list[Fraction]]:
        listed = enumerate_adversary(sequences, max_states)
        graph = StateGraph(listed, max_states)
        return listed, graph, offline_optima(graph)

    limit, deadline = seconds(time_limit), deadline_of(time_limit)
    with user_code_lock():
        listed, graph, optima = run_timed(explore, "the adversary", deadline=deadline)
    deterministic = _deterministic_ratio(graph, optima)
    flow = best_flow(graph, optima, limit)

    lower: list[tuple[Fraction, list[Fraction]]] = []
    upper: list[tuple[Ratio, Policy]] = []
    for denominator in _DENOMINATORS:
        for chances in _candidate_distributions(flow.duals, optima, denominator):
            lower.append((yao_bound_and_policy(graph, optima, chances)[0].ratio, chances))
        policy = _rational_policy(graph, flow.amounts, denominator)
        upper.append((max(map(ratio_of, optima, expected_values(graph, policy))), policy))
        ratio, chances = max(lower, key=lambda candidate: candidate[0])
        ratio_upper, policy = min(upper, key=lambda candidate: candidate[0])
        if ratio == ratio_upper:
            break
    hardest = Distribution(
        listed.sequences, chances, listed.objective, slack=listed.slack, name=listed.name
    ).set_promised_k(listed.promised_k)
    hardest.assumes = assumptions_of(listed)
    algorithm = as_algorithm(graph, policy, "best-randomized")
    return Solution(
        ratio, ratio_upper, deterministic, hardest, tuple(optima), algorithm, hardest.assumes
    )


def _deterministic_ratio(graph: StateGraph, optima: Sequence[Fraction]) -> Ratio:
    """The best ratio of a deterministic algorithm, by minimax over the tree.

    A ratio does not add up along a path, so a position here is a state and the value secured.
    """
    reached: list[set[tuple[int, Amount]]] = [{(0, 0)}]
    for index, node in enumerate(graph.nodes[1:], 1):
        table = graph.moves[index]
        reached.append(
            {(m.target, n + m.secured) for s, n in reached[node.parent] for m in table[s]}
        )
        graph.budget.spend(len(reached[index]))
    worst: list[dict[tuple[int, Amount], Ratio]] = [{} for _ in graph.nodes]
    for index, node in reversed(list(enumerate(graph.nodes))):
        for state, secured in reached[index]:
            options = [
                min(worst[child][m.target, secured + m.secured] for m in graph.moves[child][state])
                for child in node.children.values()
            ]
            if node.ends:
                alg = (secured + graph.value_of(state)) * graph.unit
                options.append(ratio_of(optima[node.ends[0]], alg))
            worst[index][state, secured] = max(options, default=math.inf)
    return worst[0][0, 0]


def _normalised(amounts: Sequence[float | Fraction], denominator: int = 0) -> list[Fraction]:
    """Fractions in these proportions that sum to 1, rounded if a denominator is given."""
    exact = [Fraction(amount) for amount in amounts]
    if not (total := sum(exact)):
        return [ONE] + [ZERO] * (len(exact) - 1)
    shares = [amount / total for amount in exact]
    if not denominator:
        return shares
    if denominator != _DENOMINATORS[-1]:  # with the last, sums would get huge denominators
        simplest = [share.limit_denominator(denominator) for share in shares]
        if sum(simplest) == 1:
            return simplest
    return _normalised([round(share * denominator) for share in shares])


def _candidate_distributions(
    duals: Sequence[float], optima: Sequence[Fraction], denominator: int
) -> Iterator[list[Fraction]]:
    """Two guesses at the hardest distribution, with probabilities proportional to dual / OPT.

    The first rounds the probabilities, and the second the duals: either may be simple fractions.
    """

    def per_opt(amounts: Sequence[float | Fraction]) -> list[Fraction]:
        return [Fraction(a) / opt if opt else ZERO for a, opt in zip(amounts, optima, strict=True)]

    yield _normalised(per_opt(duals), denominator)
    yield _normalised(per_opt(_normalised(duals, denominator)))


def _rational_policy(
    graph: StateGraph, amounts: list[dict[int, list[float]]], denominator: int
) -> Policy:
    """The policy whose probabilities are the solver's flows, rounded to fractions."""
    policy: Policy = []
    for table, flows in zip(graph.moves, amounts, strict=True):
        policy.append({})
        for state, flow in flows.items():
            used = [i for i, amount in enumerate(flow) if amount] or [0]
            shares = [ONE] if len(used) == 1 else _normalised([flow[i] for i in used], denominator)
            pairs = zip(used, shares, strict=True)
            policy[-1][state] = [(table[state][i], share) for i, share in pairs if share]
    return policy
