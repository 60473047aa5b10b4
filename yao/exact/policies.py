"""An algorithm for a list of sequences, given as a table of moves."""

from fractions import Fraction
from typing import Any, TypeAlias

from hardpack import Decision, Item, View, accept, discard
from hardpack.game.choices import draw
from hardpack.rationals import ONE, ZERO
from yao.exact.prefix_tree import item_key
from yao.exact.replies import PackedPair
from yao.exact.state_graph import Move, StateGraph

# For each node, and each state of its parent: the moves with their probabilities.
Policy: TypeAlias = list[dict[int, list[tuple[Move, Fraction]]]]


def expected_values(graph: StateGraph, policy: Policy) -> list[Fraction]:
    """The policy's exact E[ALG] on each sequence."""
    values = [ZERO] * graph.sequence_count
    # For each node: the probability of each state, and the expected value secured so far.
    chances, secured = [{0: ONE}], [ZERO]
    for index, node in enumerate(graph.nodes):
        if index:
            chances.append(here := dict[int, Fraction]())
            secured.append(secured[node.parent])
            for state, chance in chances[node.parent].items():
                for move, share in policy[index][state]:
                    here[move.target] = here.get(move.target, 0) + chance * share
                    secured[index] += chance * share * move.secured
        for sequence in node.ends:
            held = sum(chance * graph.value_of(state) for state, chance in chances[index].items())
            values[sequence] = (secured[index] + held) * graph.unit
    return values


def as_algorithm(graph: StateGraph, policy: Policy, name: str) -> type[Any]:
    """An algorithm class that plays the policy, and greedily on a sequence outside the graph."""

    class Player:
        def __init__(self) -> None:
            self._node: int | None = 0
            self._state = 0
            self._held: dict[int, PackedPair] = {}

        def decide(self, item: Item, view: View) -> Decision:
            if self._node is not None:
                key = item_key(item, item.value, graph.objective)
                self._node = graph.nodes[self._node].children.get(key)
            if self._node is None:
                return accept() if view.fits(item) else discard()
            moves, chances = zip(*policy[self._node][self._state], strict=True)
            move: Move = moves[draw(view.rng, len(moves), chances) if len(moves) > 1 else 0]
            dispose = graph.apply_move(self._node, move, self._held, item.id)
            self._state = move.target
            return Decision(move.accept, tuple(dispose))

    Player.__name__ = name
    return Player
