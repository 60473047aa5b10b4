"""The states of the game on a list of sequences: what an algorithm can hold after each prefix.

Four reductions keep the states few, and lose nothing for a monotone objective:

- Only maximal sets are held. Disposal is free, so holding more is never worse.
- A held set is a multiset of weights and values, without ids.
- Weights count only on dimensions that a later item uses. With a linear objective, an item with no
  such weight is *secured*: it never has to be dropped, so its value is counted, and it is left out.
- With ``use_symmetry``, if a subtree equals an earlier one up to a renaming of dimensions, its
  states are renamed to match. The two then share their tables of moves, and are solved once.
"""

import math
from collections import Counter
from collections.abc import Hashable
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from hardpack import Distribution, Item, Linear
from hardpack.errors import LimitError, check_limit
from hardpack.model.bit_fields import Packer
from hardpack.model.custom_objectives import Custom
from hardpack.progress import working
from hardpack.rationals import to_integer
from yao.exact.objective_rules import CheckedValues
from yao.exact.prefix_tree import distribution_tree
from yao.exact.replies import PackedPair, all_replies, maximal_replies
from yao.exact.symmetry import Renaming, Symmetries, renamed

MAX_STATES = 1_000_000
MAX_BITS = 4 * 10**9

Amount: TypeAlias = int | Fraction  # a value, in multiples of StateGraph.unit
HeldSet: TypeAlias = tuple[PackedPair, ...]  # sorted; a *state* is its index in held_sets


class Move(NamedTuple):
    """A reply to an item, the value that it secures, and the state that it leads to."""

    accept: bool
    dropped: HeldSet
    secured: Amount
    target: int


class Arrival(NamedTuple):
    """A node's item, the bit mask of the dimensions that later items use, and their renaming."""

    item: PackedPair
    relevant: int
    renaming: Renaming


MoveTable: TypeAlias = dict[int, tuple[Move, ...]]  # the moves from each state


class StateBudget:
    """Counts states, and the steps spent on finding them, and raises LimitError past the limit."""

    def __init__(self, limit: int) -> None:
        self._limit = self._left = to_integer(limit, "the limit of states", 1)

    def spend(self, amount: int) -> None:
        self._left -= amount
        if self._left < 0:
            raise LimitError(
                f"the exact search is past the limit of {self._limit:,} states and steps; "
                "choose a smaller size, or raise --max-states"
            )


class StateGraph:
    """The game's states and moves, for each node of the sequences' prefix tree.

    ``states[i]`` are possible after node i's item, and ``moves[i]`` lead there from its parent's
    states. Equal entries are one shared object, so callers can cache results by ``id``.
    """

    def __init__(
        self,
        distribution: Distribution,
        max_states: int,
        reduce: bool = True,
        use_symmetry: bool = False,
    ) -> None:
        self.objective = distribution.objective
        self.nodes = distribution_tree(distribution)
        self.sequence_count = len(distribution.sequences)
        # Nothing guarantees that a custom objective is monotone, or that it ignores ids.
        self._reduce = reduce and not isinstance(self.objective, Custom)
        self._linear = isinstance(self.objective, Linear)
        self._pack_items()
        symmetries = None
        if use_symmetry and self._reduce and self.sequence_count > 1:
            symmetries = Symmetries(self.nodes, [kind for _, kind in self._items], self._packer)
        try:
            self._explore(max_states, symmetries)
        except LimitError:
            # Renaming can make new held sets, so in rare cases the search is smaller without it.
            is_renamed = any(arrival.renaming for arrival in self._arrivals)
            if not is_renamed or sum(map(len, self.states)) > max_states:
                raise
            self._explore(max_states, symmetries=None)

    def value_of(self, state: int) -> Amount:
        """The value of the state's held set, without what has been secured."""
        if state not in self._state_values:
            kinds = [kind for _, kind in self.held_sets[state]]
            if self._linear:
                self._state_values[state] = sum(self._kind_values[kind] for kind in kinds)
            elif self._custom_values:
                self._state_values[state] = self._custom_values(frozenset(kinds))
            else:
                self._state_values[state] = self.objective([self._examples[kind] for kind in kinds])
        return self._state_values[state]

    def apply_move(
        self, node: int, move: Move, held: dict[int, PackedPair], item_id: int
    ) -> list[int]:
        """Update ``held``, a map from ids to items, by the move. Returns the ids dropped."""
        to_drop, dropped, arrival = Counter(move.dropped), [], self._arrivals[node]
        for held_id, item in list(held.items()):
            if to_drop[item]:
                to_drop[item] -= 1
                dropped.append(held_id)
                del held[held_id]
        if move.accept:
            held[item_id] = arrival.item
        for held_id, (weights, kind) in held.items():
            held[held_id] = renamed(weights & arrival.relevant, arrival.renaming), kind
        return dropped

    def _pack_items(self) -> None:
        """Encode each node's item as a pair: its weights in one integer, and its *kind*.

        Two items are of one kind if the objective cannot tell them apart.
        """
        items = {id(node.item): node.item for node in self.nodes}  # nodes often share them
        vectors = {item.vector for item in items.values()}
        self._packer = packer = Packer(vectors)
        check_limit(packer.bits * len(self.nodes), MAX_BITS, "bits of weights in the exact search")
        packed = {vector: (packer.pack(vector), packer.mask(vector.indices)) for vector in vectors}
        kinds: dict[Hashable, int] = {}
        self._examples: list[Item] = []  # one of each kind
        described: dict[int, tuple[PackedPair, int]] = {}  # by id(item): the pair, and its mask
        self._items: list[PackedPair] = []
        for index, node in enumerate(self.nodes):
            item = node.item
            if id(item) not in described or not self._reduce:
                key = (item.value, item.covers) if self._reduce else index
                if (kind := kinds.setdefault(key, len(kinds))) == len(self._examples):
                    self._examples.append(item)
                weights, mask = packed[item.vector]
                described[id(item)] = (weights, kind), mask
            self._items.append(described[id(item)][0])
        self._relevant = [0 if self._reduce else -1] * len(self.nodes)
        for index, node in reversed(list(enumerate(self.nodes))[1:]):
            self._relevant[node.parent] |= described[id(node.item)][1] | self._relevant[index]
        self._custom_values = None
        if isinstance(self.objective, Custom):
            self._custom_values = CheckedValues(self.objective, self._examples)
        values = [self.objective.alone(item) for item in self._examples] if self._linear else []
        self.unit = Fraction(1, math.lcm(*(value.denominator for value in values)))
        self._kind_values = [int(value / self.unit) for value in values]

    def _explore(self, max_states: int, symmetries: Symmetries | None) -> None:
        """Fill ``states`` and ``moves``, from the root down."""
        self.budget = StateBudget(max_states)
        self.held_sets: list[HeldSet] = [()]
        self._state_of: dict[HeldSet, int] = {(): 0}
        self._state_values: dict[int, Amount] = {}
        self.states: list[tuple[int, ...]] = [(0,)]
        self.moves: list[MoveTable] = [{}]
        self._arrivals = [Arrival(self._items[0], self._relevant[0], ())]
        self.state_count = 1
        tables: dict[Arrival, MoveTable] = {}
        reached: dict[tuple[int, int], tuple[int, ...]] = {}  # by the ids of a table and of states
        interned: dict[frozenset[int], tuple[int, ...]] = {}
        # If a parent is symmetric to an earlier node, its i-th child copies that node's i-th child.
        copy_of = {child: child for child in self.nodes[0].children.values()}
        with working("finding states", len(self.nodes)) as advance:
            for index, node in enumerate(self.nodes[1:], 1):
                copied = copy_of.pop(index)
                original, renaming = symmetries.original_of(copied) if symmetries else (index, ())
                its_children = self.nodes[original].children.values()
                copy_of.update(zip(node.children.values(), its_children, strict=True))
                arrival = Arrival(self._items[copied], self._relevant[copied], renaming)
                table, before = tables.setdefault(arrival, {}), self.states[node.parent]
                if (after := reached.get((id(table), id(before)))) is None:
                    for state in before:
                        if state not in table:
                            table[state] = self._moves(self.held_sets[state], *arrival)
                    after = tuple({move.target: 0 for state in before for move in table[state]})
                    if symmetries:
                        after = interned.setdefault(frozenset(after), after)
                        reached[id(table), id(before)] = after
                    self.state_count += len(after)
                    self.budget.spend(len(after))
                else:
                    self.budget.spend(1)
                self.states.append(after)
                self.moves.append(table)
                self._arrivals.append(arrival)
                advance(1)

    def _moves(
        self, held: HeldSet, item: PackedPair, relevant: int, renaming: Renaming
    ) -> tuple[Move, ...]:
        """For each state that can follow, the move to it that secures the most value."""
        best: dict[int, Move] = {}
        if self._reduce:
            replies = maximal_replies(self._packer, held, item, self.budget.spend)
        else:
            replies = all_replies(self._packer, held, item)
        for accept, dropped, kept in replies:
            # A rough cost, which grows with the number of held items and the bits of each.
            self.budget.spend(2 + len(held) // 4 + self._packer.bits * len(held) // 2048)
            kept, secured = [(weights & relevant, kind) for weights, kind in kept], 0
            if self._reduce and self._linear:
                secured = sum(self._kind_values[kind] for weights, kind in kept if not weights)
                kept = [pair for pair in kept if pair[0]]
            if renaming:
                kept = [(renamed(weights, renaming), kind) for weights, kind in kept]
            after = tuple(sorted(kept))
            target = self._state_of.setdefault(after, len(self.held_sets))
            if target == len(self.held_sets):
                self.held_sets.append(after)
            if target not in best or secured > best[target].secured:
                best[target] = Move(accept, dropped, secured, target)
        return tuple(best.values())
