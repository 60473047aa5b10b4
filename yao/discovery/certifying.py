"""Turns sequences that seem hard into a proof that the checker has accepted."""

from collections.abc import Sequence
from fractions import Fraction

from hardpack import Distribution, Item, Linear
from hardpack.game.strategies import History
from yao.discovery.budget import JobBudget
from yao.discovery.packings import HeldSets, beam_search_packing
from yao.discovery.space import Items, SearchSpace
from yao.discovery.trees import Minimax, SequenceTree
from yao.exact.proofs import Proof, proof_of_distribution, strategy_text
from yao.exact.solve import solve
from yao.exact.strategies import ExploredStrategy

_NAME = "the search"
_MAX_DENOMINATOR = 10**6
_BEAM_WIDTH = 5000  # partial packings kept in the search for OPT
_MAX_STATES = 5_000_000


def prove_strategy(space: SearchSpace, sequences: Sequence[Items], budget: JobBudget) -> Proof:
    """Prove the bound of the best adaptive adversary that offers only these sequences."""
    tree, held_sets = SequenceTree(space, sequences, budget), HeldSets(space, budget)
    game = Minimax(tree, held_sets, budget)
    goal, _ = game.best_move(node=0, held=0)  # the adversary stops once it has this ratio

    def node_of(history: History) -> int:
        """The tree node reached. ``history`` has (item, held indices); a name is a node."""
        return int(history[-1][0].name) if history else 0

    def next_item(history: History) -> Item | None:
        budget.check_time()
        items = tree.prefixes[node := node_of(history)]
        held = held_sets.id_of([items[i] for i in history[-1][1]]) if history else 0
        _, child = game.best_move(node, held)
        if child is None or game.ratio_now(node, held) >= goal:
            return None
        [item] = space.real_items([tree.nodes[child].item])
        return Item(item.vector, item.value, name=str(child))

    def packing(history: History) -> frozenset[int]:
        return beam_search_packing(space, tree.prefixes[node_of(history)], _BEAM_WIDTH)[1]

    return Proof(strategy_text(ExploredStrategy(next_item, Linear(), _MAX_STATES, packing)), _NAME)


def prove_distribution(space: SearchSpace, sequences: Sequence[Items], may_round: bool) -> Proof:
    """The proof of the hardest distribution on the sequences.

    With ``may_round``, probabilities are rounded to millionths, at a similar loss in the bound.
    """
    hardest = solve(Distribution(map(space.real_items, sequences), name=_NAME)).hardest
    probabilities = hardest.probabilities or ()
    if may_round and max(p.denominator for p in probabilities) > _MAX_DENOMINATOR:
        numerators = [round(p * _MAX_DENOMINATOR) for p in probabilities]
        numerators[numerators.index(max(numerators))] += _MAX_DENOMINATOR - sum(numerators)
        rounded = [Fraction(part, _MAX_DENOMINATOR) for part in numerators]
        hardest = Distribution(hardest.sequences, rounded, name=_NAME)
    return proof_of_distribution(hardest)
