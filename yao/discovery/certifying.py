"""From sequences that seem hard to a proof that the checker has accepted."""

from collections.abc import Sequence
from fractions import Fraction

from hardpack import Distribution, Item, Linear
from hardpack.game.strategies import History
from yao.discovery.budget import JobBudget
from yao.discovery.packings import HeldSets, good_packing
from yao.discovery.space import Items, SearchSpace
from yao.discovery.trees import Minimax, SequenceTree
from yao.exact.proofs import Proof, proof_of_distribution, strategy_text
from yao.exact.solve import solve
from yao.exact.strategies import ExploredStrategy

_NAME = "the search"
_MAX_DENOMINATOR = 10**6
_BEAM = 5000
_MAX_STATES = 5_000_000


def prove_strategy(space: SearchSpace, sequences: Sequence[Items], budget: JobBudget) -> Proof:
    """The proof of the adversary's best strategy on the sequences. It stops as early as it can."""
    tree, held_sets = SequenceTree(space, sequences, budget), HeldSets(space, budget)
    game = Minimax(tree, held_sets, budget)
    goal = game.best_move(0, 0)[0]

    def node_of(history: History) -> int:
        """Each item that is offered has its node of the tree as its name."""
        return int(history[-1][0].name) if history else 0

    def next_item(history: History) -> Item | None:
        budget.check_time()
        items = tree.prefixes[node := node_of(history)]
        held = held_sets.number([items[i] for i in history[-1][1]]) if history else 0
        child = game.best_move(node, held)[1]
        if child is None or game.ratio_now(node, held) >= goal:
            return None
        [item] = space.real_items([tree.nodes[child].item])
        return Item(item.vector, item.value, name=str(child))

    def packing(history: History) -> frozenset[int]:
        return good_packing(space, tree.prefixes[node_of(history)], _BEAM)[1]

    return Proof(strategy_text(ExploredStrategy(next_item, Linear(), _MAX_STATES, packing)), _NAME)


def prove_distribution(space: SearchSpace, sequences: Sequence[Items], may_round: bool) -> Proof:
    """The proof of the hardest distribution on the sequences.

    With ``may_round``, long probabilities are rounded, which lowers the bound by about a millionth.
    """
    hardest = solve(Distribution(map(space.real_items, sequences), name=_NAME)).hardest
    chances = hardest.probabilities or ()
    if may_round and max(p.denominator for p in chances) > _MAX_DENOMINATOR:
        parts = [round(p * _MAX_DENOMINATOR) for p in chances]
        parts[parts.index(max(parts))] += _MAX_DENOMINATOR - sum(parts)
        rounded = [Fraction(part, _MAX_DENOMINATOR) for part in parts]
        hardest = Distribution(hardest.sequences, rounded, name=_NAME)
    return proof_of_distribution(hardest)
