"""A proof as a tree of short phrases, for reading and for drawing."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from hardpack import Coverage, Distribution, Item
from hardpack.display import printable
from hardpack.errors import check_limit
from hardpack.files.graphml import write_graphml
from hardpack.files.text import PathLike
from hardpack.game.strategies import Strategy
from hardpack.game.strategies import StrategyNode as Node
from hardpack.game.strategies import indices_of as places
from hardpack.model.objectives import Objective
from hardpack.rationals import Ratio, number_text, ratio_of
from yao.exact.prefix_tree import distribution_tree

_MOST_NAMED = 8


@dataclass
class Branch:
    """If ``condition`` is met, ``offers`` come in turn. Then the play ends, or it branches.

    Items are numbered by their arrival. ``is_best`` marks the way to a play of the least ratio.
    """

    condition: str = ""
    offers: list[str] = field(default_factory=list)
    ending: str = ""
    branches: list["Branch"] = field(default_factory=list)
    is_best: bool = False

    def walk(self) -> Iterator[tuple["Branch", int]]:
        """Every branch with its depth, in the order of reading."""
        waiting = [(self, 0)]
        while waiting:
            branch, depth = waiting.pop()
            yield branch, depth
            waiting += [(child, depth + 1) for child in reversed(branch.branches)]

    def lines(self) -> list[str]:
        """The tree, indented. An ending that stands alone shares the line of its condition."""
        lines = []
        for branch, depth in self.walk():
            phrases = [*branch.offers, *filter(None, [branch.ending])]
            if depth:
                at_once = "" if branch.offers or branch.branches else f" {phrases.pop()}"
                lines.append(f"{'  ' * (depth - 1)}{branch.condition}:{at_once}")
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
            graph.add_edge(numbers[id(branch)], numbers[id(child)], label=child.condition)
    write_graphml(graph, path)


def outline(
    opponent: Strategy | Distribution, packings: Sequence[Sequence[int]], most: int
) -> Branch:
    """The whole tree, with shared parts written out. Past ``most`` phrases it is refused."""
    if isinstance(opponent, Strategy):
        return _of_strategy(opponent, most)
    return _of_distribution(opponent, packings, most)


def _of_strategy(strategy: Strategy, most: int) -> Branch:
    sizes = [0] * len(strategy.nodes)
    for place, node in reversed(list(enumerate(strategy.nodes))):
        sizes[place] = 1 + sum(sizes[child] for child in node.next)
    check_limit(sizes[0], most, "offers and ends in the proof's tree")
    root, best = Branch(is_best=True), strategy.best_path()
    waiting: list[tuple[Branch, list[Node]]] = [(root, [strategy.nodes[0]])]
    while waiting:
        branch, path = waiting.pop()
        node, history = path[-1], strategy.history(path)
        if len(path) > 1 and len(path[-2].next) > 1:
            branch.condition = f"if it holds {_named(sorted(history[-1][1]))}"
        if node.offer is None:
            packing = places(node.packing, [earlier.offer or 0 for earlier in path[:-1]])
            opt, alg = strategy.value(node.packing), strategy.value(node.held)
            branch.ending = _ending(opt, packing, ratio_of(opt, alg))
            continue
        branch.offers.append(_offer(len(history), strategy.offers[node.offer], strategy.objective))
        for child in node.next:
            longer = [*path, strategy.nodes[child]]
            if len(node.next) > 1:
                branch.branches.append(Branch(is_best=longer == best[: len(longer)]))
            waiting.append((branch.branches[-1] if len(node.next) > 1 else branch, longer))
    return root


def _of_distribution(listed: Distribution, packings: Sequence[Sequence[int]], most: int) -> Branch:
    nodes, odds = distribution_tree(listed), listed.probabilities or ()
    size = len(nodes) - 1 + sum(bool(node.ends) for node in nodes)
    check_limit(size, most, "offers and ends in the proof's tree")
    masses = [sum((odds[i] for i in node.ends), Fraction(0)) for node in nodes]
    endings = list(masses)
    for place in range(len(nodes) - 1, 0, -1):
        masses[nodes[place].parent] += masses[place]
    branches = {0: Branch()}
    for place, node in enumerate(nodes):
        here = branches[place]
        if place:
            here.offers.append(_offer(node.item.id, node.item, listed.objective))
        parts = [(None, endings[place])] * bool(node.ends)
        for child, mass in (*parts, *((c, masses[c]) for c in node.children.values())):
            part = here
            if len(parts) + len(node.children) > 1:
                share = mass / masses[place] if mass else mass
                here.branches.append(part := Branch(f"with probability {number_text(share)}"))
            if child is None:
                sequence, packing = listed.sequences[node.ends[0]], packings[node.ends[0]]
                part.ending = _ending(listed.objective([sequence[i] for i in packing]), packing)
            else:
                branches[child] = part
    return branches[0]


def _offer(place: int, item: Item, objective: Objective) -> str:
    by_weight: dict[Fraction, list[int]] = {}
    for dim, weight in item.vector.entries():
        by_weight.setdefault(weight, []).append(dim)
    groups = [f"{number_text(w)} on {_named(dims)}" for w, dims in by_weight.items()]
    parts = [*groups[:3], *["..."] * (len(groups) > 3)] or ["no weight"]
    if isinstance(objective, Coverage):
        parts.append(f"covers {_named(sorted(item.covers))}")
    elif item.value != 1:
        parts.append(f"value {number_text(item.value)}")
    return f"offer {place}: " + "; ".join(parts)


def _ending(opt: Fraction, packing: Iterable[int], ratio: Ratio | None = None) -> str:
    text = f"stop; OPT packs {_named(packing)} for {number_text(opt, 'down')}"
    return text if ratio is None else f"{text}; ratio {number_text(ratio, 'down')}"


def _named(things: Iterable[object]) -> str:
    first = [printable(str(thing)) for thing in itertools.islice(things, _MOST_NAMED + 1)]
    return "{" + ", ".join([*first[:_MOST_NAMED], *["..."] * (len(first) > _MOST_NAMED)]) + "}"
