"""The states of the game on a list of sequences: a prefix, and what is held after it.

Four reductions keep them few, and lose nothing for a monotone objective:

- dominance: more is never worse, as disposal is free, so only maximal sets are kept;
- identity: a held set is a multiset of weights and values, without ids;
- relevance: weights count only on dimensions that a later item uses. With a linear
  objective, an item that has none is *banked*: its value is won, and it leaves the state;
- symmetry, with ``fold``: below a node that has a twin, the states are in the twin's names of
  dimensions. The two subtrees then share their tables, and are solved once.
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
from yao.exact.prefix_tree import prefix_tree
from yao.exact.replies import Held, Piece, all_replies, maximal_replies
from yao.exact.symmetry import Renaming, Twins, renamed

MAX_STATES = 1_000_000
MAX_BITS = 4 * 10**9

Amount: TypeAlias = int | Fraction  # value, in multiples of StateGraph.unit


class Move(NamedTuple):
    accept: bool
    dropped: Held
    banked: Amount
    target: int  # the held set that follows, as a place in StateGraph.held_sets


class Step(NamedTuple):
    """What happens at a node: a piece arrives, and what is held is cut down and renamed."""

    piece: Piece
    relevant: int
    renaming: Renaming


Table: TypeAlias = dict[int, tuple[Move, ...]]  # the moves from each held set


class StateBudget:
    """Counts states, and the steps spent on finding them, against the limit."""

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
    """For each node: the held sets it can reach, and the moves from its parent's held sets.

    Nodes share equal entries of ``states`` and ``moves``, so identity tells what is solved.
    """

    def __init__(
        self, distribution: Distribution, max_states: int, reduce: bool = True, fold: bool = False
    ) -> None:
        self.objective = distribution.objective
        self.nodes = prefix_tree(distribution)
        self.sequence_count = len(distribution.sequences)
        # Nothing guarantees that a custom objective is monotone or blind to ids.
        self._reduce = reduce and not isinstance(self.objective, Custom)
        self._linear = isinstance(self.objective, Linear)
        self._describe_items()
        twins = None
        if fold and self._reduce and self.sequence_count > 1:
            twins = Twins(self.nodes, [kind for _, kind in self._pieces], self._packer)
        try:
            self._explore(max_states, twins)
        except LimitError:
            # Renaming can make new held sets, so in rare cases the plain search is the smaller.
            is_renamed = any(step.renaming for step in self.steps)
            if not is_renamed or sum(map(len, self.states)) > max_states:
                raise
            self._explore(max_states, None)

    def worth(self, state: int) -> Amount:
        """The value of a held set, apart from what is banked."""
        if state not in self._worths:
            kinds = [kind for _, kind in self.held_sets[state]]
            if self._linear:
                self._worths[state] = sum(self._values[kind] for kind in kinds)
            elif self._checked:
                self._worths[state] = self._checked(frozenset(kinds))
            else:
                self._worths[state] = self.objective([self._examples[kind] for kind in kinds])
        return self._worths[state]

    def follow(self, place: int, move: Move, held: dict[int, Piece], item_id: int) -> list[int]:
        """Make the move on the held ids and their pieces, and return the ids that it drops."""
        unwanted, dropped, step = Counter(move.dropped), [], self.steps[place]
        for held_id, piece in list(held.items()):
            if unwanted[piece]:
                unwanted[piece] -= 1
                dropped.append(held_id)
                del held[held_id]
        if move.accept:
            held[item_id] = step.piece
        for held_id, (weights, kind) in held.items():
            held[held_id] = renamed(weights & step.relevant, step.renaming), kind
        return dropped

    def _describe_items(self) -> None:
        items = {id(node.item): node.item for node in self.nodes}  # nodes tend to share them
        vectors = {item.vector for item in items.values()}
        self._packer = packer = Packer(vectors)
        check_limit(packer.bits * len(self.nodes), MAX_BITS, "bits of weights in the exact search")
        packed = {vector: (packer.pack(vector), packer.mask(vector)) for vector in vectors}
        kinds: dict[Hashable, int] = {}
        self._examples: list[Item] = []
        described: dict[int, tuple[Piece, int]] = {}
        self._pieces: list[Piece] = []
        masks = []
        for place, node in enumerate(self.nodes):
            item = node.item
            if id(item) not in described or not self._reduce:
                kind = kinds.setdefault(
                    (item.value, item.covers) if self._reduce else place, len(kinds)
                )
                if kind == len(self._examples):
                    self._examples.append(item)
                weights, mask = packed[item.vector]
                described[id(item)] = (weights, kind), mask
            piece, mask = described[id(item)]
            self._pieces.append(piece)
            masks.append(mask)
        self._relevant = [0 if self._reduce else -1] * len(self.nodes)
        for place in range(len(self.nodes) - 1, 0, -1):
            self._relevant[self.nodes[place].parent] |= masks[place] | self._relevant[place]
        objective = self.objective
        self._checked = (
            CheckedValues(objective, self._examples) if isinstance(objective, Custom) else None
        )
        values = [self.objective.alone(item) for item in self._examples] if self._linear else []
        self.unit = Fraction(1, math.lcm(*(value.denominator for value in values)))
        self._values = [int(value / self.unit) for value in values]

    def _explore(self, max_states: int, twins: Twins | None) -> None:
        self.allowance = StateBudget(max_states)
        self.held_sets: list[Held] = [()]
        self._places: dict[Held, int] = {(): 0}
        self._worths: dict[int, Amount] = {}
        self.states: list[tuple[int, ...]] = [(0,)]
        self.moves: list[Table] = [{}]
        self.steps = [Step(self._pieces[0], self._relevant[0], ())]
        self.state_count = 1
        tables: dict[Step, Table] = {}
        reached: dict[tuple[int, int], tuple[int, ...]] = {}
        distinct: dict[frozenset[int], tuple[int, ...]] = {}
        # A node's part is played by the child, in the same position, of its parent's twin.
        stand_ins = {child: child for child in self.nodes[0].children.values()}
        with working("finding states", len(self.nodes)) as advance:
            for place, node in enumerate(self.nodes[1:], 1):
                stand_in = stand_ins.pop(place)
                twin, renaming = twins.of(stand_in) if twins else (place, ())
                theirs = self.nodes[twin].children.values()
                stand_ins.update(zip(node.children.values(), theirs, strict=True))
                step = Step(self._pieces[stand_in], self._relevant[stand_in], renaming)
                table, before = tables.setdefault(step, {}), self.states[node.parent]
                after = reached.get((id(table), id(before))) if twins else None
                if after is None:
                    for state in before:
                        if state not in table:
                            table[state] = self._moves(self.held_sets[state], *step)
                    after = tuple({move.target: 0 for state in before for move in table[state]})
                    if twins:
                        after = distinct.setdefault(frozenset(after), after)
                        reached[id(table), id(before)] = after
                    self.state_count += len(after)
                    self.allowance.spend(len(after))
                else:
                    self.allowance.spend(1)
                self.states.append(after)
                self.moves.append(table)
                self.steps.append(step)
                advance(1)

    def _moves(
        self, held: Held, piece: Piece, relevant: int, renaming: Renaming
    ) -> tuple[Move, ...]:
        best: dict[int, Move] = {}
        if self._reduce:
            options = maximal_replies(self._packer, held, piece, self.allowance.spend)
        else:
            options = all_replies(self._packer, held, piece)
        for accept, dropped in options:
            self.allowance.spend(2 + len(held) // 4 + self._packer.bits * len(held) // 2048)
            kept = [*held, piece] if accept else list(held)
            for gone in dropped:
                kept.remove(gone)
            kept, banked = [(weights & relevant, kind) for weights, kind in kept], 0
            if self._reduce and self._linear:
                banked = sum(self._values[kind] for weights, kind in kept if not weights)
                kept = [entry for entry in kept if entry[0]]
            if renaming:
                kept = [(renamed(weights, renaming), kind) for weights, kind in kept]
            after = tuple(sorted(kept))
            target = self._places.setdefault(after, len(self.held_sets))
            if target == len(self.held_sets):
                self.held_sets.append(after)
            if target not in best or banked > best[target].banked:
                best[target] = Move(accept, dropped, banked, target)
        return tuple(best.values())
