"""A few sequences as a tree of their prefixes, and what it forces on deterministic algorithms.

The adversary may stop at any node. Ratios here are floats, and only propose.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from yao.discovery.budget import Meter
from yao.discovery.packings import TICK, Holdings, best_of, extended
from yao.discovery.space import Offer, Run, Space

_BEAM = 400


class Finding(NamedTuple):
    """Sequences, and the bound that they seem to give."""

    ratio: float
    runs: Sequence[Run]


class Survey(NamedTuple):
    """How far an exhaustive search has come: it is done with all sequences below ``length``.

    Once it is done with all, ``ceiling`` is a ratio that some algorithm keeps on every one.
    """

    length: int = 1
    finding: Finding | None = None
    ceiling: Fraction | None = None
    runs: Sequence[Run] = ()  # what it has learnt, to go on from


class Tree:
    """Nodes are numbered from the root, 0, and each comes after its parent."""

    def __init__(self, space: Space, runs: Iterable[Run], meter: Meter) -> None:
        self.prefixes: list[Run] = [()]
        self.children: list[dict[Offer, int]] = [{}]
        for run in runs:
            node = 0
            for depth, offer in enumerate(run, 1):
                node = self.children[node].setdefault(offer, len(self.children))
                if node == len(self.children):
                    self.prefixes.append(run[:depth])
                    self.children.append({})
        later = [0] * len(self.children)  # the dimensions that are still to be used
        for node in reversed(range(len(later))):
            for offer, child in self.children[node].items():
                later[node] |= later[child] | space.fields(offer)
        self.optima = [0] * len(later)
        stack = [(0, {space.packer.empty: 0})]
        while stack:
            node, packings = stack.pop()
            self.optima[node] = max(packings.values())
            for offer, child in self.children[node].items():
                meter.spend(TICK * (2 + len(packings) / 8))
                after = extended(space, packings, offer, later[child])
                stack.append((child, best_of(after, _BEAM)))


class Minimax:
    """The game on a tree. With a ``softness``, the algorithm's second best replies count a bit."""

    def __init__(self, tree: Tree, holdings: Holdings, meter: Meter, softness: float = 0) -> None:
        self._tree, self._holdings, self._meter, self._softness = tree, holdings, meter, softness
        self._solved: dict[tuple[int, int], tuple[float, Offer | None]] = {}

    def ratio(self, node: int = 0, held: int = 0) -> float:
        return self.best_move(node, held)[0]

    def ratio_now(self, node: int, held: int) -> float:
        return self._tree.optima[node] / self._holdings.worth[held] if held else 0

    def best_move(self, node: int, held: int) -> tuple[float, Offer | None]:
        """The ratio that can be forced from here, and the next item; None is to stop."""
        if (node, held) not in self._solved:
            self._meter.spend(TICK * 2 * len(self._tree.children[node]))
            best: tuple[float, Offer | None] = self.ratio_now(node, held), None
            for offer, child in self._tree.children[node].items():
                replies = self._holdings.replies(held, offer)
                least, *others = sorted(self.best_move(child, reply)[0] for reply in replies)
                if others:
                    least += self._softness * min(others[0] - least, least / 4)
                if least > best[0]:
                    best = least, offer
            self._solved[node, held] = best
        return self._solved[node, held]

    def plays(self) -> list[Run]:
        """The sequences that the best strategy can come to."""
        ends, seen, stack = {}, set(), [(0, 0)]
        while stack:
            if (position := stack.pop()) not in seen:
                seen.add(position)
                node, held = position
                if (offer := self.best_move(node, held)[1]) is None:
                    ends[node] = self._tree.prefixes[node]
                else:
                    child = self._tree.children[node][offer]
                    stack += [(child, reply) for reply in self._holdings.replies(held, offer)]
        return list(ends.values())
