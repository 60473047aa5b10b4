"""A strategy as a case analysis, merging cases that differ only by a permutation of dimensions.

A case shows: if the algorithm holds certain items, and certain others were offered earlier, then
the adversary can force the bound. Renaming dimensions changes neither feasibility nor value. So if
a renaming maps those items to the held and earlier items of another position, the same offers,
renamed, force the bound there too.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from hardpack.checker import Bag
from hardpack.game.strategies import Strategy, StrategyNode

# Limits on the weights examined in the search for renamings. Past them, a case is written out in
# full, which is longer but never wrong.
_MAX_WEIGHTS_PER_PAIR, _MAX_WEIGHTS_TOTAL = 2_000, 2_000_000

# For each dimension, an (index, weight) pair for each item of a list that uses it.
Columns: TypeAlias = dict[int, tuple[tuple[int, int], ...]]


@dataclass(eq=False)
class Case:
    """A part of a game, from one reply of the algorithm until it next has several replies.

    Items are indices into ``strategy.offers``. The algorithm holds ``held``, and ``offers`` come in
    turn. Then the game ends at the node ``end``, or continues in the cases whose ``parent`` this
    is. A case that repeats an earlier one has no offers, but ``same_as`` and a ``renaming``.
    """

    parent: "Case | None"
    held: Bag
    is_best: bool  # whether it lies on a play with the least ratio
    offers: list[int] = field(default_factory=list)
    end: StrategyNode | None = None
    same_as: "Case | None" = None
    renaming: dict[int, int] = field(default_factory=dict)  # same_as's dimension -> this case's
    used: Counter[int] = field(default_factory=Counter)  # earlier items that OPT packs later

    @property
    def earlier(self) -> list[int]:
        """The items that must have come before this case, besides those held."""
        return sorted((self.used - Counter(self.held)).elements())


def cases_of(strategy: Strategy) -> Iterator[Case]:
    """Yield the cases depth first. ``earlier`` is complete only after the last is yielded."""
    nodes, shapes, best = strategy.nodes, _shapes(strategy), strategy.best_path()
    matcher = _Matcher(strategy)
    # Cases of one shape have equally long plays, so none lies within another: each is finished
    # before the next one starts.
    finished: dict[int, list[Case]] = {}
    waiting: list[tuple[Case | None, int, Bag]] = [(None, 0, ())]
    while waiting:
        parent, index, came = waiting.pop()
        node = nodes[index]
        is_best = parent is None or (parent.is_best and node is best[len(came)])
        case = Case(parent, node.held, is_best)
        alike = finished.setdefault(shapes[index], [])
        if any(matcher.link(case, earlier, came) for earlier in alike):
            yield case
            continue
        while node.offer is not None:
            case.offers.append(node.offer)
            if len(node.next) > 1:
                waiting += [(case, child, (*came, *case.offers)) for child in reversed(node.next)]
                break
            node = nodes[node.next[0]]
        else:
            case.end = node
            _record_use(case, Counter(node.packing))
        if case.offers:
            alike.append(case)
        yield case


def _record_use(case: Case | None, items: Counter[int]) -> None:
    """Add ``items``, needed at the end of the case, to ``used`` of each case they precede."""
    while case and not (items := items - Counter(case.offers)) <= case.used:
        case.used |= items
        case = case.parent


def _shapes(strategy: Strategy) -> list[int]:
    """A number for each node, equal for nodes whose subtrees are equal, ignoring dimensions."""
    numbers: dict[object, int] = {}
    kinds = [
        numbers.setdefault((item.value, item.covers, *sorted(item.vector.weights)), len(numbers))
        for item in strategy.offers
    ]
    shapes = [0] * len(strategy.nodes)
    for index, node in reversed(list(enumerate(strategy.nodes))):
        if node.offer is None:
            shape: object = "end", strategy.value(node.packing), strategy.value(node.held)
        else:
            shape = "offer", kinds[node.offer], *sorted(shapes[child] for child in node.next)
        shapes[index] = numbers.setdefault(shape, len(numbers))
    return shapes


class _Matcher:
    """Searches for renamings of dimensions, by backtracking over which item becomes which."""

    def __init__(self, strategy: Strategy) -> None:
        numbers: dict[object, int] = {}  # whole numbers compare faster than fractions
        self._worths = [
            numbers.setdefault((i.value, i.covers), len(numbers)) for i in strategy.offers
        ]
        self._weights = [
            {dim: numbers.setdefault(weight, len(numbers)) for dim, weight in item.vector.entries()}
            for item in strategy.offers
        ]
        self._weights_seen = 0

    def link(self, case: Case, earlier: Case, came: Bag) -> bool:
        """If ``case`` repeats ``earlier``, link them and return True. ``came``: past offers."""
        if len(case.held) != len(earlier.held) or self._weights_seen > _MAX_WEIGHTS_TOTAL:
            return False
        give_up_at = self._weights_seen + _MAX_WEIGHTS_PER_PAIR
        sources = [*earlier.held, *earlier.earlier]
        wanted, source_columns = [], Columns()
        for index, item in enumerate(sources):
            wanted.append(self._signature(item, source_columns))
            source_columns = self._extended(source_columns, index, item)
        waiting: list[tuple[Bag, Columns]] = [((), {})]
        while waiting and self._weights_seen < give_up_at:
            chosen, columns = waiting.pop()
            index = len(chosen)
            if index == len(sources):
                case.same_as = earlier
                _record_use(case, Counter(chosen))
                old = sorted(source_columns, key=lambda dim: (source_columns[dim], dim))
                new = sorted(columns, key=lambda dim: (columns[dim], dim))
                case.renaming = dict(sorted(zip(old, new, strict=True)))
                return True
            free = Counter(case.held if index < len(case.held) else came) - Counter(chosen)
            for item in reversed(free):
                if self._signature(item, columns) == wanted[index]:
                    waiting.append(((*chosen, item), self._extended(columns, index, item)))
        return False

    def _signature(self, item: int, columns: Columns) -> object:
        """An item's value, weights and overlaps with ``columns``, without dimension numbers.

        If two lists have equal signatures item by item, a renaming maps one to the other.
        """
        weights = self._weights[item]
        self._weights_seen += 1 + len(weights)
        return self._worths[item], sorted((columns.get(d, ()), w) for d, w in weights.items())

    def _extended(self, columns: Columns, index: int, item: int) -> Columns:
        weights = self._weights[item].items()
        return columns | {dim: (*columns.get(dim, ()), (index, weight)) for dim, weight in weights}
