"""The bound that a few sequences give, against deterministic and against randomized algorithms.

The sequences form a tree, and the adversary may stop at any node. These are quick floating-point
versions of what ``yao.exact.solve`` does, as a search calls them thousands of times. They keep the
whole held set in a state, so that the algorithm that they find can play on beyond the tree.
"""

import time
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from yao.discovery.budget import LOOKUP_COST, JobBudget, OutOfBudget
from yao.discovery.packings import HeldSets, extended, most_valuable
from yao.discovery.space import EncodedItem, Items, SearchSpace
from yao.exact.prefix_tree import prefix_tree

# (node, id of the set held before its item) -> the probability of being there and making each
# reply. Where a key is missing, the first reply is best.
Flows: TypeAlias = dict[tuple[int, int], list[float]]

_BEAM_WIDTH = 400  # partial packings kept in the search for OPT
_MAX_ENTRIES = 400_000  # in the matrix of the linear program


class Candidate(NamedTuple):
    """Sequences, and the bound that they seem to give. It is not proved yet."""

    ratio: float
    sequences: Sequence[Items]


class Checkpoint(NamedTuple):
    """How far an exhaustive search has come. Its next job goes on from here."""

    length: int = 1  # all shorter sequences have been searched
    best: Candidate | None = None
    upper_bound: Fraction | None = None  # set at the end: a ratio that some algorithm guarantees
    sequences: Sequence[Items] = ()  # the tree that the randomized search has grown


class SequenceTree:
    """The prefix tree of the sequences, with each node's items and their OPT, by beam search."""

    def __init__(self, space: SearchSpace, sequences: Iterable[Items], budget: JobBudget) -> None:
        self.nodes = nodes = prefix_tree(sequences, EncodedItem(0, 0), lambda item: item)
        self.prefixes: list[Items] = [()]
        for node in nodes[1:]:
            self.prefixes.append((*self.prefixes[node.parent], node.item))
        later_dims = [0] * len(nodes)  # as masks: the dimensions that are used below each node
        for index in range(len(nodes) - 1, 0, -1):
            later_dims[nodes[index].parent] |= later_dims[index] | space.mask_of(nodes[index].item)
        self.optima = [0] * len(nodes)
        stack = [(0, {space.packer.empty: 0})]
        while stack:
            index, packings = stack.pop()
            self.optima[index] = max(packings.values())
            for child in nodes[index].children.values():
                budget.spend(LOOKUP_COST * (2 + len(packings) / 8))
                after = extended(space, packings, nodes[child].item, later_dims[child])
                stack.append((child, most_valuable(after, _BEAM_WIDTH)))


class Minimax:
    """The game between the adversary and a deterministic algorithm on a tree.

    With ``softness`` above 0, the second best reply counts a little too. A local search can then
    see progress before the ratio itself moves.
    """

    def __init__(
        self, tree: SequenceTree, held_sets: HeldSets, budget: JobBudget, softness: float = 0
    ) -> None:
        self._tree, self._held_sets = tree, held_sets
        self._budget, self._softness = budget, softness
        self._solved: dict[tuple[int, int], tuple[float, int | None]] = {}

    def ratio_now(self, node: int, held: int) -> float:
        """The ratio if the adversary stops here."""
        return self._tree.optima[node] / self._held_sets.values[held] if held else 0

    def best_move(self, node: int, held: int) -> tuple[float, int | None]:
        """The ratio that the adversary can force from here, and the child to go to, if any."""
        if (node, held) not in self._solved:
            children = self._tree.nodes[node].children.values()
            self._budget.spend(LOOKUP_COST * 2 * len(children))
            best: tuple[float, int | None] = self.ratio_now(node, held), None
            for child in children:
                replies = self._held_sets.replies(held, self._tree.nodes[child].item)
                least, *others = sorted(self.best_move(child, reply)[0] for reply in replies)
                if others:
                    least += self._softness * min(others[0] - least, least / 4)
                if least > best[0]:
                    best = least, child
            self._solved[node, held] = best
        return self._solved[node, held]

    def candidate(self) -> Candidate:
        """The game's value, and the sequences that the adversary's best strategy can end with."""
        ends, seen, stack = {}, set(), [(0, 0)]
        while stack:
            if (position := stack.pop()) not in seen:
                seen.add(position)
                node, held = position
                if (child := self.best_move(node, held)[1]) is None:
                    ends[node] = self._tree.prefixes[node]
                else:
                    replies = self._held_sets.replies(held, self._tree.nodes[child].item)
                    stack += [(child, reply) for reply in replies]
        return Candidate(self.best_move(node=0, held=0)[0], list(ends.values()))


def solve_randomized(
    tree: SequenceTree, held_sets: HeldSets, budget: JobBudget
) -> tuple[Candidate, Flows]:
    """The ratio and the sequences of the hardest distribution, and the best algorithm's flows."""
    from yao.exact.linear_program import FlowProgram  # scipy is slow to load

    program = FlowProgram()
    inflows: dict[int, dict[int, list[int]]] = {0: {0: [1]}}  # columns, by node and held set
    reply_columns: dict[tuple[int, int], range] = {}
    for index, node in enumerate(tree.nodes):
        before = inflows.pop(index)
        for child in node.children.values():
            inflow = inflows[child] = defaultdict(list)
            for held, columns in before.items():
                replies = held_sets.replies(held, tree.nodes[child].item)
                if len(replies) == 1 or not tree.nodes[child].children:  # nothing to choose
                    inflow[replies[0]] += columns
                    continue
                reply_columns[child, held] = program.split(columns, len(replies))
                for column, reply in zip(reply_columns[child, held], replies, strict=True):
                    inflow[reply].append(column)
            opt, values = tree.optima[child], held_sets.values
            program.guarantee(child, ((c, values[h] / opt) for h, cs in inflow.items() for c in cs))
            budget.spend(LOOKUP_COST * 4 * len(before))
            if len(program.guarantees) > _MAX_ENTRIES:
                raise OutOfBudget
    budget.spend(2 + (program.column_count / 300) ** 2)
    options = {"time_limit": max(0.01, budget.deadline - time.time())}
    result = program.solve(len(tree.nodes), lambda _: None, method="highs-ds", options=options)
    if result.status or result.x is None:
        raise OutOfBudget
    flow, duals = result.x.tolist(), result.ineqlin.marginals
    # The hardest distribution uses the sequences whose constraints have a non-zero dual.
    hardest = [items for items, dual in zip(tree.prefixes, duals, strict=True) if dual < -1e-9]
    flows = {key: flow[columns.start : columns.stop] for key, columns in reply_columns.items()}
    return Candidate(1 / flow[0], hardest), flows  # column 0 is the guaranteed share of OPT
