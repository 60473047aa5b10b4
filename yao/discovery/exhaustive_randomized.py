"""The exact best ratio of randomized algorithms on a finite family, from a tree that grows.

Take the best algorithm on a tree of sequences, and let it play greedily beyond the tree. Round its
probabilities to fractions, and play it on every sequence of the family in exact arithmetic. The
sequences on which it does worse than on the tree join the tree. When there are none, its worst
ratio is at least every lower bound in the family, whatever errors the solver made.
"""

import heapq
import math
from contextlib import suppress
from fractions import Fraction

from yao.discovery.budget import LOOKUP_COST, JobBudget, OutOfBudget
from yao.discovery.next_items import all_next_items
from yao.discovery.packings import MAX_PACKINGS, HeldSets, Packings, extended
from yao.discovery.space import EncodedItem, Items, SearchSpace
from yao.discovery.trees import Checkpoint, SequenceTree, solve_randomized

_SOLVER_NOISE = 1e-7
_MAX_DENOMINATOR = 10**6
_MIN_NEW_SEQUENCES = 20

_Odds = dict[int, int]  # id of a held set -> an integer proportional to its probability


def cover_family(space: SearchSpace, start: Checkpoint, budget: JobBudget, seed: int) -> Checkpoint:
    """One job: resume growing the tree from ``start``, checking shorter sequences first."""
    held_sets, best, length = HeldSets(space, budget), None, start.length
    sequences = list(start.sequences or [(next(all_next_items(space, ())),)])
    with suppress(OutOfBudget):
        while True:
            algorithm = _TreeAlgorithm(space, sequences, held_sets, budget)
            best = algorithm.bound
            while not (failures := algorithm.failures(length)):
                if (length := length + 1) > space.max_items:
                    return Checkpoint(length, best, algorithm.worst_ratio)
            sequences += failures
    return Checkpoint(length, best, None, sequences)


class _TreeAlgorithm:
    """The best randomized algorithm on the tree of ``sequences``, to be tested on all others."""

    def __init__(
        self, space: SearchSpace, sequences: list[Items], held_sets: HeldSets, budget: JobBudget
    ) -> None:
        self._space, self._held_sets, self._budget = space, held_sets, budget
        tree = SequenceTree(space, sequences, budget)
        self._nodes = tree.nodes
        self.bound, self._flows = solve_randomized(tree, held_sets, budget)
        self._max_failures = max(_MIN_NEW_SEQUENCES, len(tree.nodes) // 2)

    def failures(self, length: int) -> list[Items]:
        """The worst sequences of up to ``length`` items on which the ratio exceeds ``bound``.

        If there are none, this sets ``worst_ratio`` to the exact worst ratio up to that length.
        """
        self._failures: list[tuple[float, Items]] = []  # a heap, by ratio
        self.worst_ratio = Fraction(1)
        self._visit((), node=0, odds={0: 1}, packings={self._space.packer.empty: 0}, left=length)
        return [items for _, items in self._failures]

    def _visit(
        self, items: Items, node: int | None, odds: _Odds, packings: Packings, left: int
    ) -> None:
        """Try each extension of ``items`` by up to ``left``. Off the tree, ``node`` is None."""
        space, values, guards = self._space, self._held_sets.values, self._space.packer.guards
        self._budget.spend(LOOKUP_COST * (6 + len(packings) / 4))
        if len(packings) > MAX_PACKINGS:
            raise OutOfBudget
        ranked = sorted(packings.items(), key=lambda entry: -entry[1])
        for item in all_next_items(space, items):
            self._budget.spend(LOOKUP_COST * (2 + len(odds) / 2))
            child = None if node is None else self._nodes[node].children.get(item)
            after = self._odds_after(odds, item, child)
            # E[ALG] is alg / total.
            total, alg = sum(after.values()), sum(n * values[held] for held, n in after.items())
            best_rest = next(value for load, value in ranked if not load + item.load & guards)
            opt = max(ranked[0][1], best_rest + item.value)  # without the item, or with it
            if (ratio := opt * total / alg) > self.bound.ratio * (1 + _SOLVER_NOISE):
                is_full = len(self._failures) >= self._max_failures
                push = heapq.heappushpop if is_full else heapq.heappush
                push(self._failures, (ratio, (*items, item)))
                continue
            if opt * total * self.worst_ratio.denominator > alg * self.worst_ratio.numerator:
                self.worst_ratio = Fraction(opt * total, alg)
            # Beyond the tree E[ALG] never falls. Stop there if OPT cannot grow enough to matter.
            numerator, denominator = self.worst_ratio.as_integer_ratio()
            may_matter = space.max_opt(opt, left - 1) * total * denominator > alg * numerator
            if left > 1 and (child is not None or may_matter):
                self._visit((*items, item), child, after, extended(space, packings, item), left - 1)

    def _odds_after(self, odds: _Odds, item: EncodedItem, node: int | None) -> _Odds:
        """The odds of each held set after the reply to ``item``, which leads to ``node``."""
        replies, after = self._held_sets.replies, dict[int, int]()
        if node is None:
            for held, amount in odds.items():
                reply = replies(held, item)[0]
                after[reply] = after.get(reply, 0) + amount
            return after
        parts = {held: _integer_odds(self._flows.get((node, held), [])) for held in odds}
        scale = math.lcm(*map(sum, parts.values()))
        for held, amount in odds.items():
            for reply, part in zip(replies(held, item), parts[held], strict=False):
                if part:
                    after[reply] = after.get(reply, 0) + amount * part * scale // sum(parts[held])
        common = math.gcd(*after.values())
        return {held: amount // common for held, amount in after.items()}


def _integer_odds(flows: list[float]) -> list[int]:
    """Integers, not all 0, roughly proportional to the solver's probabilities ``flows``."""
    if sum(flow > _SOLVER_NOISE for flow in flows) < 2:
        return [int(flow == max(flows)) for flow in flows] or [1]
    fractions = [Fraction(max(flow, 0)).limit_denominator(_MAX_DENOMINATOR) for flow in flows]
    scale = math.lcm(*(flow.denominator for flow in fractions))
    return [int(flow * scale) for flow in fractions] if any(fractions) else [1]
