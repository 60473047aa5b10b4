"""A proof as a tree of short phrases, from which it is printed, written up and drawn.

Items are called x1, x2, ... in the order of reading, and equal items have one name. Dimensions
keep their numbers, as d0, d1, ...
"""

import itertools
import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from hardpack import Coverage, Distribution, Item
from hardpack.errors import LimitError
from hardpack.files.graphml import write_graphml
from hardpack.files.text import PathLike
from hardpack.game.strategies import Strategy
from hardpack.model.objectives import Objective
from hardpack.rationals import ZERO, fraction_text, number_text
from yao.exact.cases import Case, cases_of
from yao.exact.prefix_tree import distribution_tree
from yao.exact.strategies import ItemNumbering

_WEIGHTS_IN_A_LINE = 16
_SHORTEST_RANGE = 6  # at least this many consecutive names are written as "x1, ..., x6"


@dataclass
class Branch:
    """If ``condition`` is met, the ``items`` come in turn. Then the play ends, or it branches.

    Each item is a name and a description. ``is_best`` marks the way to a play of the least ratio.
    In a strategy, a branch with items is a case and has a ``number``. It starts from ``held``, and
    relies on the ``earlier`` items. In a distribution, ``probability`` is that of reaching it.
    """

    condition: str = ""
    items: list[tuple[str, str]] = field(default_factory=list)
    ending: str = ""
    branches: list["Branch"] = field(default_factory=list)
    is_best: bool = False
    number: int = 0
    held: str = ""
    earlier: str = ""
    finally_held: str = ""  # what is held at the end, if the play ends in this branch
    probability: Fraction = Fraction(1)

    @property
    def heading(self) -> str:
        """The condition, with the number of the case."""
        return self.condition and self.condition + f" (case {self.number})" * bool(self.number)

    @property
    def offers(self) -> list[str]:
        return [f"offer {name}: {description}" for name, description in self.items]

    def walk(self) -> Iterator[tuple["Branch", int]]:
        """Yield every branch with its depth, depth first."""
        waiting = [(self, 0)]
        while waiting:
            branch, depth = waiting.pop()
            yield branch, depth
            waiting += [(child, depth + 1) for child in reversed(branch.branches)]

    def lines(self) -> list[str]:
        """The tree as indented lines. A branch with only an ending takes a single line."""
        lines = []
        for branch, depth in self.walk():
            phrases = [*branch.offers, *filter(None, [branch.ending])]
            if depth:
                at_once = "" if branch.items or branch.branches else f" {phrases.pop()}"
                lines.append(f"{'  ' * (depth - 1)}{branch.heading}:{at_once}")
            lines += ["  " * depth + phrase for phrase in phrases]
        return lines


def save_outline(root: Branch, path: PathLike) -> None:
    """Write the tree as GraphML, with a condition on each edge."""
    import networkx as nx

    graph: nx.DiGraph[int] = nx.DiGraph()
    numbers = {id(branch): number for number, (branch, _) in enumerate(root.walk())}
    for branch, _ in root.walk():
        label = "\n".join(filter(None, [*branch.offers, branch.ending]))
        graph.add_node(numbers[id(branch)], label=label, best=branch.is_best)
        for child in branch.branches:
            graph.add_edge(numbers[id(branch)], numbers[id(child)], label=child.heading)
    write_graphml(graph, path)


def strategy_outline(strategy: Strategy, max_lines: int) -> Branch:
    """The strategy's cases, each once. Raises LimitError if they take over ``max_lines`` lines."""
    writer, case_numbers = _PhraseWriter(strategy.objective, max_lines), itertools.count(1)
    branches: dict[Case, Branch] = {}

    def items(numbers: Iterable[int]) -> list[Item]:
        return [strategy.offers[number] for number in numbers]

    for case in cases_of(strategy):
        branch = branches[case] = Branch(is_best=case.is_best, held=writer.names(items(case.held)))
        branch.items = list(map(writer.offer, items(case.offers)))
        branch.number = next(case_numbers) if case.offers else 0
        if case.end:
            branch.finally_held = writer.names(items(case.end.held))
            ratio = number_text(strategy.ratio(case.end), "down")
            branch.ending = f"{writer.ending(items(case.end.packing))}; ratio {ratio}"
        elif case.same_as:
            changes = [f"d{old}->d{new}" for old, new in case.renaming.items() if old != new]
            branch.ending = f"as in case {branches[case.same_as].number}"
            branch.ending += f", with {', '.join(changes)}" if changes else ""
            writer.count_line(len(changes))
        if case.parent:
            siblings = branches[case.parent].branches
            last = siblings[-1] if siblings else None
            if last and not (last.items or branch.items) and last.ending == branch.ending:
                last.held += f" or {branch.held}"
            else:
                siblings.append(branch)
            siblings[-1].condition = f"if it holds {siblings[-1].held}"
    for case, branch in branches.items():
        branch.earlier = writer.names(items(case.earlier)) if case.earlier else ""
    return next(iter(branches.values()))


def distribution_outline(
    distribution: Distribution, packings: Sequence[Sequence[int]], max_lines: int
) -> Branch:
    """The tree of the sequences. Raises LimitError if it takes over ``max_lines`` lines.

    ``packings`` has, for each sequence, the indices in it of the items that OPT packs.
    """
    nodes, probabilities = distribution_tree(distribution), distribution.probabilities or ()
    writer = _PhraseWriter(distribution.objective, max_lines)
    ends_here = [sum((probabilities[i] for i in node.ends), ZERO) for node in nodes]
    reached = list(ends_here)
    for index in range(len(nodes) - 1, 0, -1):
        reached[nodes[index].parent] += reached[index]

    def fork(branch: Branch, probability: Fraction) -> Branch:
        share = probability / branch.probability if probability else ZERO
        child = Branch(f"with probability {exact_text(share)}", probability=probability)
        branch.branches.append(child)
        return child

    root = Branch()
    waiting = [(0, root)]
    while waiting:
        index, branch = waiting.pop()
        node = nodes[index]
        if index:
            branch.items.append(writer.offer(node.item))
        forks = bool(node.ends) + len(node.children) > 1
        if node.ends:  # a file may list one sequence twice, with different packings
            packed = ([distribution.sequences[end][i] for i in packings[end]] for end in node.ends)
            best = max(packed, key=distribution.objective)
            ending = f"{writer.ending(best)}, worth {exact_text(distribution.objective(best))}"
            (fork(branch, ends_here[index]) if forks else branch).ending = ending
        children = node.children.values()
        waiting += [(i, fork(branch, reached[i]) if forks else branch) for i in children][::-1]
    return root


class _PhraseWriter:
    """Names the items, puts offers and endings into words, and counts the lines that they take."""

    def __init__(self, objective: Objective, max_lines: int) -> None:
        self._objective, self._numbering = objective, ItemNumbering(objective)
        self._lines, self._max_lines = 0, max_lines

    def count_line(self, length: int) -> None:
        """Count the lines of a phrase with ``length`` weights or names. Raise past the limit."""
        self._lines += 1 + length // _WEIGHTS_IN_A_LINE
        if self._lines > self._max_lines:
            raise LimitError(f"its tree is past the limit of {self._max_lines:,} lines")

    def name(self, item: Item) -> str:
        return f"x{self._numbering.number(item) + 1}"

    def names(self, items: Sequence[Item]) -> str:
        """One item's name, or the names of several in braces."""
        names = names_text("x", sorted(self._numbering.number(item) + 1 for item in items))
        return f"{{{names}}}" if len(items) > 1 else names or "nothing"

    def offer(self, item: Item) -> tuple[str, str]:
        """The item's name, and its description."""
        self.count_line(item.vector.sparsity + len(item.covers))
        dims: dict[Fraction, list[int]] = {}
        for dim, weight in item.vector.entries():
            dims.setdefault(weight, []).append(dim)
        parts = [f"{exact_text(w)} on {names_text('d', dims[w])}" for w in dims] or ["no weight"]
        if isinstance(self._objective, Coverage):
            parts.append(f"covers {', '.join(map(json.dumps, sorted(item.covers))) or 'nothing'}")
        elif item.value != 1:
            parts.append(f"value {exact_text(item.value)}")
        return self.name(item), "; ".join(parts)

    def ending(self, packing: Sequence[Item]) -> str:
        self.count_line(len(packing))
        return f"OPT packs {self.names(packing)}"


def exact_text(number: Fraction) -> str:
    """The number without any rounding, as a proof needs it."""
    text = number_text(number)
    return fraction_text(number) if text.startswith("~") else text


def names_text(letter: str, numbers: Sequence[int]) -> str:
    """The numbers as names, in their order, with long runs abbreviated.

    A list with repeats is written in full, as "x1, x1, ..., x7" would suggest two of each.

    >>> names_text("x", [9, *range(1, 8)]), names_text("x", [1, *range(1, 8)])
    ('x9, x1, ..., x7', 'x1, x1, x2, x3, x4, x5, x6, x7')
    """
    parts, has_repeats = [], len(set(numbers)) < len(numbers)
    for _, run in itertools.groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        names = [f"{letter}{number}" for _, number in run]
        is_abbreviated = len(names) >= _SHORTEST_RANGE and not has_repeats
        parts += [names[0], "...", names[-1]] if is_abbreviated else names
    return ", ".join(parts)
