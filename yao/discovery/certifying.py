"""From sequences that seem hard to a proof that the checker has accepted."""

from collections.abc import Sequence
from fractions import Fraction

from hardpack import Distribution, Item, Linear
from hardpack.game.strategies import History
from yao.discovery.budget import Meter
from yao.discovery.packings import Holdings, good_packing
from yao.discovery.space import Run, Space
from yao.discovery.trees import Minimax, Tree
from yao.exact.proofs import Proof, proof_of_distribution, strategy_text
from yao.exact.solve import solve
from yao.exact.strategies import Exploration

_NAME = "the search"
_ODDS = 10**6  # a probability with a larger denominator is rounded to this one
_BEAM = 5000
_MOST_STATES = 5_000_000


def as_strategy(space: Space, runs: Sequence[Run], meter: Meter) -> Proof:
    """The best strategy on the sequences, which stops as soon as it has its ratio."""
    tree, holdings = Tree(space, runs, meter), Holdings(space, meter)
    game = Minimax(tree, holdings, meter)
    goal = game.ratio()

    def node_of(history: History) -> int:
        return int(history[-1][0].name) if history else 0

    def offer(history: History) -> Item | None:
        meter.check_time()
        run = tree.prefixes[node := node_of(history)]
        held = holdings.number(tuple(run[i] for i in history[-1][1])) if history else 0
        following = game.best_move(node, held)[1]
        if following is None or game.ratio_now(node, held) >= goal:
            return None
        [item] = space.items([following])
        return Item(item.vector, item.value, name=str(tree.children[node][following]))

    def packing(history: History) -> frozenset[int]:
        return good_packing(space, tree.prefixes[node_of(history)], _BEAM)[1]

    return Proof(strategy_text(Exploration(offer, Linear(), _MOST_STATES, packing)), _NAME)


def as_distribution(space: Space, runs: Sequence[Run], may_round: bool) -> Proof:
    """The hardest distribution on the sequences. Rounding it costs about a millionth."""
    hardest = solve(Distribution(map(space.items, runs), name=_NAME)).hardest
    odds = hardest.probabilities or ()
    if may_round and max(p.denominator for p in odds) > _ODDS:
        parts = [round(p * _ODDS) for p in odds]
        parts[parts.index(max(parts))] += _ODDS - sum(parts)
        hardest = Distribution(hardest.sequences, [Fraction(n, _ODDS) for n in parts], name=_NAME)
    return proof_of_distribution(hardest)
