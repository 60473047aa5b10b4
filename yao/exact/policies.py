"""An algorithm for a list of sequences, as a table of moves, that the referee can play."""

from fractions import Fraction
from typing import Any, TypeAlias

from hardpack import Decision, Item, View, accept, discard
from hardpack.game.choices import draw
from hardpack.rationals import ONE, ZERO
from yao.exact.prefix_tree import appearance
from yao.exact.replies import Piece
from yao.exact.state_graph import Move, StateGraph

# For each node, and each held set of its parent: the moves with their probabilities.
Policy: TypeAlias = list[dict[int, list[tuple[Move, Fraction]]]]


def expected_values(graph: StateGraph, policy: Policy) -> list[Fraction]:
    """The policy's exact E[ALG] on each sequence."""
    values = [ZERO] * graph.sequence_count
    reach, banked = [{0: ONE}], [ZERO]
    for place, node in enumerate(graph.nodes):
        if place:
            reach.append({})
            banked.append(banked[node.parent])
            for state, chance in reach[node.parent].items():
                for move, share in policy[place][state]:
                    reach[place][move.target] = reach[place].get(move.target, 0) + chance * share
                    banked[place] += chance * share * move.banked
        for sequence in node.ends:
            held = sum(chance * graph.worth(state) for state, chance in reach[place].items())
            values[sequence] = (banked[place] + held) * graph.unit
    return values


def as_algorithm(graph: StateGraph, policy: Policy, name: str) -> type[Any]:
    """A class with ``decide``. On items that are not in the list, it plays greedily."""

    class Player:
        def __init__(self) -> None:
            self._node: int | None = 0
            self._state = 0
            self._pieces: dict[int, Piece] = {}

        def decide(self, item: Item, view: View) -> Decision:
            if self._node is not None:
                looks = appearance(item, item.value, graph.objective)
                self._node = graph.nodes[self._node].children.get(looks)
            if self._node is None:
                return accept() if view.fits(item) else discard()
            moves, odds = zip(*policy[self._node][self._state], strict=True)
            move: Move = moves[draw(view.rng, len(moves), odds) if len(moves) > 1 else 0]
            dispose = graph.follow(self._node, move, self._pieces, item.id)
            self._state = move.target
            return Decision(move.accept, tuple(dispose))

    Player.__name__ = name
    return Player
