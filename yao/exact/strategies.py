"""An adversary's strategy against deterministic algorithms, as a graph with equal parts shared."""

import heapq
import itertools
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from hardpack import Coverage, Instance, Item, find_optimum
from hardpack.checker import MAX_PLAY, Bag
from hardpack.errors import check_limit
from hardpack.game.strategies import History, StrategyNode
from hardpack.model.bit_fields import Packer
from hardpack.model.objectives import Objective
from hardpack.progress import working
from hardpack.rationals import ONE, Ratio, ratio_of
from yao.exact.replies import maximal_replies
from yao.exact.state_graph import StateBudget

Offer: TypeAlias = Callable[[History], Item | None]
Packing: TypeAlias = Callable[[History], Iterable[int] | None]


class _Play(NamedTuple):
    parent: int  # the node of its last offer
    history: History
    numbers: tuple[int, ...]  # of the items in the history
    share: float  # of the whole tree, as a guess for showing progress

    @property
    def held(self) -> Bag:
        return tuple(sorted(self.numbers[i] for i in self.history[-1][1])) if self.history else ()


class Catalogue:
    """Numbers items by their weights and by what the objective sees. Equal ones share a number."""

    def __init__(self, objective: Objective) -> None:
        self.objective = objective
        self.items: list[Item] = []
        self._numbers: dict[object, int] = {}

    def number(self, item: Item) -> int:
        if isinstance(self.objective, Coverage):
            value, covers = ONE, item.covers
        else:
            value, covers = self.objective.alone(item), frozenset()
        key = item.vector, value.as_integer_ratio(), covers
        number = self._numbers.setdefault(key, len(self.items))
        if number == len(self.items):
            self.items.append(Item(item.vector, value, covers=covers, id=number))
        return number

    def worth(self, bag: Iterable[int]) -> Fraction:
        return self.objective([self.items[number] for number in bag])


class Exploration:
    """Follows ``offer`` through every maximal reply. ``ratio`` is the least of any play.

    A play is followed to its end before another starts. ``packing`` may then name its best packing.
    """

    def __init__(
        self, offer: Offer, objective: Objective, max_states: int, packing: Packing | None = None
    ) -> None:
        self.catalogue = Catalogue(objective)
        self._allowance = StateBudget(max_states)
        self._drops: dict[tuple[Bag, int], list[Bag]] = {}
        self._packings: dict[Bag, Bag] = {}
        self.nodes = _shared(self._tree(offer, packing))
        worth = self.catalogue.worth
        ends = (node for node in self.nodes if node.offer is None)
        self.ratio: Ratio = min(ratio_of(worth(end.packing), worth(end.held)) for end in ends)

    def _tree(self, offer: Offer, packing: Packing | None) -> list[StrategyNode]:
        """Plays that branch off earliest come first, and are paid for as soon as they are known,
        so that a tree that cannot fit the limit is refused early."""
        nodes: list[StrategyNode] = []
        waiting, order = [(0, 0, _Play(-1, (), (), 1.0))], itertools.count(1)
        with working("following replies", 1) as advance:
            while waiting:
                play = heapq.heappop(waiting)[2]
                while True:
                    if play.history:
                        above = nodes[play.parent]
                        nodes[play.parent] = above._replace(next=(*above.next, len(nodes)))
                    if (item := offer(play.history)) is None:
                        break
                    held = play.held
                    play, *others = self._continued(play, item, len(nodes))
                    nodes.append(StrategyNode(held, play.numbers[-1]))
                    for other in others:
                        heapq.heappush(waiting, (len(other.history), next(order), other))
                named = packing(play.history) if packing else None
                if named is None:
                    best = self._best(play.numbers)
                else:
                    shown = tuple(sorted(play.numbers[i] for i in named))
                    best = max(shown, play.held, key=self.catalogue.worth)
                nodes.append(StrategyNode(play.held, packing=best))
                advance(play.share)
        return nodes

    def _continued(self, play: _Play, item: Item, node: int) -> list[_Play]:
        """The play after each maximal reply to the item."""
        history, numbers = play.history, (*play.numbers, self.catalogue.number(item))
        check_limit(len(numbers), MAX_PLAY, "items in one play of a proof")
        drops, plays = self._replies(play.held, numbers[-1]), []
        self._allowance.spend(
            (1 + item.vector.sparsity // 16) * (1 + (len(drops) - 1) * len(numbers))
        )
        for dropped in drops:
            kept = {*(history[-1][1] if history else ()), len(history)}
            for number in dropped:  # of equal items, the newest goes
                kept.remove(max(i for i in kept if numbers[i] == number))
            longer = (*history, (item, frozenset(kept)))
            plays.append(_Play(node, longer, numbers, play.share / len(drops)))
        return plays

    def _replies(self, held: Bag, offer: int) -> list[Bag]:
        """What each maximal reply lets go of."""
        if (held, offer) not in self._drops:
            vectors = [self.catalogue.items[number].vector for number in (*held, offer)]
            packer = Packer(vectors)
            *pieces, piece = zip(map(packer.pack, vectors), (*held, offer), strict=True)
            self._allowance.spend(len(held) // 4 + packer.bits * len(held) // 2048)
            replies = maximal_replies(packer, tuple(pieces), piece, self._allowance.spend)
            drops = (
                sorted(n for _, n in gone) if accept else [offer] for accept, gone, _ in replies
            )
            self._drops[held, offer] = list(dict.fromkeys(map(tuple, drops)))
        return self._drops[held, offer]

    def _best(self, numbers: Iterable[int]) -> Bag:
        offered = tuple(sorted(numbers))
        if offered not in self._packings:
            # Finding OPT is the slow part: it tries all subsets, or calls the solver.
            self._allowance.spend(2 ** min(len(offered), 12) // 16)
            instance = Instance(
                map(self.catalogue.items.__getitem__, offered), self.catalogue.objective
            )
            self._packings[offered] = tuple(offered[i] for i in find_optimum(instance).witness)
        return self._packings[offered]


def _shared(tree: Sequence[StrategyNode]) -> list[StrategyNode]:
    """One node for all equal subtrees. As in the tree, a node leads only to later ones."""
    from_end: dict[StrategyNode, int] = {}
    twins = [0] * len(tree)
    for place, node in reversed(list(enumerate(tree))):
        merged = node._replace(next=tuple(twins[child] for child in node.next))
        twins[place] = from_end.setdefault(merged, len(from_end))
    last = len(from_end) - 1
    return [n._replace(next=tuple(last - child for child in n.next)) for n in reversed(from_end)]
