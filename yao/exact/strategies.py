"""Following an adversary through every reply of the algorithm, to get the nodes of a proof."""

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

# The item that comes after this history, or None to stop.
NextOffer: TypeAlias = Callable[[History], Item | None]
# The ids of the items that OPT packs at the end of this history, or None to have them found.
FinalPacking: TypeAlias = Callable[[History], Iterable[int] | None]


class _Play(NamedTuple):
    """A game that is being followed."""

    parent: int  # the index of the node that made its last offer
    history: History
    numbers: tuple[int, ...]  # each offered item's number in the ItemNumbering
    share: float  # a guess at how much of the whole tree lies below it, for the progress bar

    @property
    def held(self) -> Bag:
        return tuple(sorted(self.numbers[i] for i in self.history[-1][1])) if self.history else ()


class ItemNumbering:
    """Numbers the distinct items. Items are equal if their weights and their values are."""

    def __init__(self, objective: Objective) -> None:
        self.objective = objective
        self.items: list[Item] = []
        self._numbers: dict[object, int] = {}

    def number(self, item: Item) -> int:
        """The item's index in ``items``, where it is added if it is new."""
        if isinstance(self.objective, Coverage):
            value, covers = ONE, item.covers
        else:
            value, covers = self.objective.alone(item), frozenset()
        key = item.vector, value.as_integer_ratio(), covers
        number = self._numbers.setdefault(key, len(self.items))
        if number == len(self.items):
            self.items.append(Item(item.vector, value, covers=covers, id=number))
        return number

    def value(self, bag: Iterable[int]) -> Fraction:
        return self.objective([self.items[number] for number in bag])


class ExploredStrategy:
    """Follows ``offer`` through every maximal reply, within a budget of ``max_states``.

    ``nodes`` is the strategy, and ``ratio`` is the least OPT / ALG of any play. Each play is
    followed to its end before another starts, and ``packing`` is then asked what OPT packs.
    """

    def __init__(
        self,
        offer: NextOffer,
        objective: Objective,
        max_states: int,
        packing: FinalPacking | None = None,
    ) -> None:
        self.numbering = ItemNumbering(objective)
        self._budget = StateBudget(max_states)
        self._dropped_by_replies: dict[tuple[Bag, int], list[Bag]] = {}
        self._packings: dict[Bag, Bag] = {}
        self.nodes = _merge_equal_subtrees(self._explore(offer, packing))
        value = self.numbering.value
        ends = (node for node in self.nodes if node.offer is None)
        self.ratio: Ratio = min(ratio_of(value(end.packing), value(end.held)) for end in ends)

    def _explore(self, offer: NextOffer, packing: FinalPacking | None) -> list[StrategyNode]:
        """The tree of all plays, as a list in which each node comes before its children.

        The plays that branch off earliest are followed first, and each is charged to the budget as
        soon as it is found. That way a tree that is too large is refused early.
        """
        nodes: list[StrategyNode] = []
        start = _Play(parent=-1, history=(), numbers=(), share=1.0)
        waiting, order = [(0, 0, start)], itertools.count(1)  # a heap of (length, tie-break, play)
        with working("following replies", 1) as advance:
            while waiting:
                play = heapq.heappop(waiting)[2]
                while True:
                    if play.history:
                        parent = nodes[play.parent]
                        nodes[play.parent] = parent._replace(next=(*parent.next, len(nodes)))
                    if (item := offer(play.history)) is None:
                        break
                    held = play.held
                    play, *others = self._after_each_reply(play, item, len(nodes))
                    nodes.append(StrategyNode(held, play.numbers[-1]))
                    for other in others:
                        heapq.heappush(waiting, (len(other.history), next(order), other))
                named = packing(play.history) if packing else None
                if named is None:
                    best = self._best_packing(play.numbers)
                else:
                    shown = tuple(sorted(play.numbers[i] for i in named))
                    best = max(shown, play.held, key=self.numbering.value)
                nodes.append(StrategyNode(play.held, packing=best))
                advance(play.share)
        return nodes

    def _after_each_reply(self, play: _Play, item: Item, node: int) -> list[_Play]:
        """The play after each maximal reply to the item."""
        history, numbers = play.history, (*play.numbers, self.numbering.number(item))
        check_limit(len(numbers), MAX_PLAY, "items in one play of a proof")
        drops, plays = self._dropped_items(play.held, numbers[-1]), []
        # Charge for handling the item's weights, and for replaying the history in each new play.
        self._budget.spend((1 + item.vector.sparsity // 16) * (1 + (len(drops) - 1) * len(numbers)))
        for dropped in drops:
            kept = {*(history[-1][1] if history else ()), len(history)}
            for number in dropped:  # of several equal items, drop the newest
                kept.remove(max(i for i in kept if numbers[i] == number))
            longer = (*history, (item, frozenset(kept)))
            plays.append(_Play(node, longer, numbers, play.share / len(drops)))
        return plays

    def _dropped_items(self, held: Bag, offer: int) -> list[Bag]:
        """For each maximal reply, the numbers of the items that it does not keep."""
        if (held, offer) not in self._dropped_by_replies:
            vectors = [self.numbering.items[number].vector for number in (*held, offer)]
            packer = Packer(vectors)
            *held_pairs, offered = zip(map(packer.pack, vectors), (*held, offer), strict=True)
            self._budget.spend(len(held) // 4 + packer.bits * len(held) // 2048)
            replies = maximal_replies(packer, tuple(held_pairs), offered, self._budget.spend)
            drops = (
                sorted(n for _, n in gone) if accept else [offer] for accept, gone, _ in replies
            )
            self._dropped_by_replies[held, offer] = list(dict.fromkeys(map(tuple, drops)))
        return self._dropped_by_replies[held, offer]

    def _best_packing(self, numbers: Iterable[int]) -> Bag:
        """The numbers of the items in an optimal packing of these."""
        offered = tuple(sorted(numbers))
        if offered not in self._packings:
            # Finding OPT is the slow part: it tries all subsets, or calls the solver.
            self._budget.spend(2 ** min(len(offered), 12) // 16)
            instance = Instance(
                map(self.numbering.items.__getitem__, offered), self.numbering.objective
            )
            self._packings[offered] = tuple(offered[i] for i in find_optimum(instance).witness)
        return self._packings[offered]


def _merge_equal_subtrees(tree: Sequence[StrategyNode]) -> list[StrategyNode]:
    """Store equal subtrees once. Each node's children still have higher indices than it has."""
    from_end: dict[StrategyNode, int] = {}  # each distinct node's index, counted from the end
    merged_index = [0] * len(tree)
    for index, node in reversed(list(enumerate(tree))):
        merged = node._replace(next=tuple(merged_index[child] for child in node.next))
        merged_index[index] = from_end.setdefault(merged, len(from_end))
    last = len(from_end) - 1
    return [n._replace(next=tuple(last - child for child in n.next)) for n in reversed(from_end)]
