"""An adversary that plays from a proof: it looks up its next offer by what the algorithm holds."""

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from hardpack.checker import Bag
from hardpack.game.adversary_protocol import Adversary
from hardpack.game.instances import Instance
from hardpack.game.stage import Stage
from hardpack.model.items import Item
from hardpack.model.objectives import Objective
from hardpack.rationals import Ratio, ratio_of

# Each item so far, with the ids that were held after it. An item's id is its index in this tuple.
History: TypeAlias = tuple[tuple[Item, frozenset[int]], ...]


class StrategyNode(NamedTuple):
    """A position in which the algorithm holds ``held``. Items are indices into a list of offers.

    Either the item ``offer`` arrives, and ``next`` has a node for each maximal set that the
    algorithm can then hold; or the game ends, and ``packing`` is what OPT packs.
    """

    held: Bag
    offer: int | None = None
    next: tuple[int, ...] = ()
    packing: Bag = ()


class Strategy(Adversary):
    """Plays the nodes of a checked proof, starting at the first.

    There are nodes only for maximal held sets. If the algorithm keeps less, play goes on at the
    first node whose items include what it kept.
    """

    objective: Objective

    def __init__(
        self, name: str, offers: Sequence[Item], nodes: Sequence[StrategyNode], objective: Objective
    ) -> None:
        self._name, self.offers, self.nodes, self.objective = name, offers, nodes, objective
        offered = {node.offer for node in nodes if node.offer is not None}
        measured = Instance(offers[number] for number in offered)
        self.k, self.slack = measured.k, measured.slack

    @property
    def name(self) -> str:
        return self._name

    def items(self, stage: Stage) -> Iterator[Item]:
        node, offered = self.nodes[0], []
        while node.offer is not None:
            offered.append(node.offer)
            yield self.offers[node.offer]
            held = Counter(offered[i] for i in stage.held)
            matching = (self.nodes[n] for n in node.next if held <= Counter(self.nodes[n].held))
            if (following := next(matching, None)) is None:
                return  # only an algorithm with more capacity can hold that
            node = following
        stage.witness(indices_of(node.packing, offered))

    def value(self, bag: Iterable[int]) -> Fraction:
        return self.objective([self.offers[number] for number in bag])

    def ratio(self, end: StrategyNode) -> Ratio:
        """OPT / ALG at a node where the play ends."""
        return ratio_of(self.value(end.packing), self.value(end.held))

    def history(self, path: Sequence[StrategyNode]) -> History:
        """The play along a path of nodes that starts at the first."""
        offered: list[int] = []
        held: list[int] = []
        history: list[tuple[Item, frozenset[int]]] = []
        for node, following in itertools.pairwise(path):
            offered.append(node.offer or 0)
            held.append(len(history))
            held = [held[i] for i in indices_of(following.held, [offered[i] for i in held])]
            history.append((self.offers[offered[-1]], frozenset(held)))
        return tuple(history)

    def best_path(self) -> list[StrategyNode]:
        """The nodes of a play with the least ratio: the best that an algorithm can do."""
        least: dict[int, Ratio] = {}
        for index, node in reversed(list(enumerate(self.nodes))):
            least[index] = min(map(least.__getitem__, node.next)) if node.next else self.ratio(node)
        path = [self.nodes[0]]
        while path[-1].next:
            path.append(self.nodes[min(path[-1].next, key=least.__getitem__)])
        return path


def indices_of(wanted: Iterable[int], numbers: Sequence[int]) -> list[int]:
    """The indices in ``numbers`` of the wanted ones. Of equal numbers, the earliest are taken.

    >>> indices_of((5, 5, 7), [7, 5, 6, 5, 5])
    [0, 1, 3]
    """
    missing, found = Counter(wanted), []
    for index, number in enumerate(numbers):
        if missing[number]:
            missing[number] -= 1
            found.append(index)
    return found
