"""A game's conflict graph: as a tree, phase by phase, on a circle, or as a matrix."""

import itertools
from typing import TypeAlias

import networkx as nx
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import MaxNLocator

from hardpack import Game, conflict_graph
from plots.canvas import BLUE, GREY, RED, drawing, expect, legend_below, prepare, short

Graph: TypeAlias = "nx.Graph[int]"
Layout: TypeAlias = dict[int, tuple[float, float]]
Entries: TypeAlias = list[tuple[Artist, str]]  # of the legend

# Past these sizes, a graph is drawn as a matrix.
_MAX_LABELLED_NODES, _MAX_GRID_SIDE, _MAX_EDGES, _MAX_TREE_NODES = 30, 12, 150, 200
_MAX_PIXELS = 600  # on each side of the matrix; with more items, several share a pixel
_FILLS = {"kept": "#222222", "disposed of": "#c8c8c8", "discarded": "white"}
_CLIQUE_COLOUR = "#e6e6e6"
_CURVATURES = (0, 0.2, -0.2, 0.35, -0.35, 0.5, -0.5, 0.7, -0.7, 0.9, -0.9)
_ENOUGH_CLEARANCE = 0.06  # between an edge and other nodes, as a share of the picture's size


@drawing
def plot_conflicts(game: Game, ax: Axes | None = None) -> Axes:
    """Draw which items conflict, which form OPT's packing (the witness), and which were kept."""
    expect(game, Game, "a Game, from hardpack.play")
    graph = conflict_graph(game)
    title = f"Conflicts: {short(game.algorithm)} against {short(game.adversary)}, k = {game.k}"
    title += "" if graph.number_of_edges() else "\nno two items conflict"
    ax = prepare(ax, title, (7, 5))
    phases = [range(a, b) for a, b in itertools.pairwise((*game.phase_starts, len(graph)))]
    small = len(graph) <= _MAX_LABELLED_NODES and graph.number_of_edges() <= _MAX_EDGES
    if len(phases) > 1 and max(len(phases), *map(len, phases)) <= _MAX_GRID_SIDE:
        entries = _draw_phases(ax, graph, phases)
    elif len(phases) == 1 and len(graph) <= _MAX_TREE_NODES and nx.is_tree(graph):
        entries = _draw_tree(ax, graph)
    elif len(phases) <= 1 and small:
        entries = _draw_circle(ax, graph)
    else:
        entries = _draw_matrix(ax, graph)
    legend_below(ax, entries, columns=3)
    return ax


def _draw_tree(ax: Axes, graph: Graph) -> Entries:
    depth = nx.single_source_shortest_path_length(graph, 0)
    ax.set(xlabel="arrival order", ylabel="depth in the tree")
    ax.set_ylim(max(depth.values()) + 0.8, -0.8)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))
    layout: Layout = {node: (node, depth[node]) for node in graph}
    return _draw_nodes(ax, graph, layout, list(graph.edges), len(graph) <= _MAX_LABELLED_NODES)


def _draw_circle(ax: Axes, graph: Graph) -> Entries:
    angles = np.linspace(0, 2 * np.pi, len(graph), endpoint=False)
    ax.set(aspect="equal", xlim=(-1.15, 1.15), ylim=(-1.15, 1.15))
    ax.set_axis_off()
    layout: Layout = {node: (np.sin(angles[node]), np.cos(angles[node])) for node in graph}
    return _draw_nodes(ax, graph, layout, list(graph.edges), labelled=True)


def _draw_phases(ax: Axes, graph: Graph, phases: list[range]) -> Entries:
    """A column for each phase. If all its items conflict, a grey band replaces their edges."""
    cliques = [p for p in phases if len(p) > 1 and nx.density(graph.subgraph(p)) == 1]
    edges = [(a, b) for a, b in graph.edges if not any(a in p and b in p for p in cliques)]
    if len(edges) > _MAX_EDGES:
        return _draw_matrix(ax, graph)
    layout: Layout = {
        node: (column, (len(phase) - 1) / 2 - row)
        for column, phase in enumerate(phases, 1)
        for row, node in enumerate(phase)
    }
    half_width = 0.04 * len(phases)
    for phase in cliques:
        x, y = layout[phase[-1]]
        ax.add_patch(
            Rectangle((x - half_width, y - 0.5), 2 * half_width, len(phase), color=_CLIQUE_COLOUR)
        )
    ax.set(
        xlabel="phase", xticks=range(1, len(phases) + 1), yticks=[], xlim=(0.6, len(phases) + 0.4)
    )
    ax.spines["left"].set_visible(False)
    band: Entries = [(Patch(color=_CLIQUE_COLOUR), "all in a band conflict")] if cliques else []
    return _draw_nodes(ax, graph, layout, edges, labelled=True, bent=True) + band


def _draw_nodes(
    ax: Axes,
    graph: Graph,
    layout: Layout,
    edges: list[tuple[int, int]],
    labelled: bool,
    bent: bool = False,
) -> Entries:
    lines = [_arc(layout, a, b, _CURVATURES if bent else (0,)) for a, b in edges]
    ax.add_collection(LineCollection(lines, colors=GREY, linewidths=0.6, zorder=1.5))
    for node, attributes in graph.nodes(data=True):
        how_lost = "disposed of" if attributes["accepted"] else "discarded"
        fate = "kept" if attributes["held"] else how_lost
        marker = _marker(_FILLS[fate], attributes["witness"], 15 if labelled else 5)
        x, y = layout[node]
        marker.set_data([x], [y])
        ax.add_line(marker)
        if labelled:
            colour = "white" if attributes["held"] else "black"
            ax.text(x, y, str(node), color=colour, fontsize=8, ha="center", va="center_baseline")
    ax.autoscale_view()
    return [
        *((_marker(fill, is_witness=False, size=8), fate) for fate, fill in _FILLS.items()),
        (_marker("white", is_witness=True, size=8), "in the witness of OPT"),
        (Line2D([], [], color=GREY, lw=0.8), "conflict"),
    ]


def _arc(layout: Layout, first: int, second: int, curvatures: tuple[float, ...]) -> "np.ndarray":
    """The points of an edge. It bends around other nodes, so that it does not seem to join them."""
    (start, end), t = (layout[first], layout[second]), np.linspace(0, 1, 40)[:, None]
    sideways = np.array((0.3, 0) if start[0] == end[0] else (0, 1))
    arcs = [(1 - t) * start + t * end + 4 * t * (1 - t) * c * sideways for c in curvatures]
    others = np.array([xy for node, xy in layout.items() if node not in (first, second)])
    if len(arcs) == 1 or not len(others):
        return np.asarray(arcs[0])
    extent = np.ptp(np.array(list(layout.values())), axis=0) + 1

    def clearance(arc: "np.ndarray") -> float:
        distances = np.linalg.norm((arc[:, None] - others) / extent, axis=2)
        return min(_ENOUGH_CLEARANCE, float(distances.min()))

    return np.asarray(max(arcs, key=clearance))


def _marker(fill: str, is_witness: bool, size: float) -> Line2D:
    return Line2D(
        [],
        [],
        linestyle="none",
        marker="s" if is_witness else "o",
        markersize=size,
        markerfacecolor=fill,
        markeredgecolor=BLUE if is_witness else "black",
        markeredgewidth=size / (8 if is_witness else 18),
    )


def _draw_matrix(ax: Axes, graph: Graph) -> Entries:
    """The adjacency matrix, with the witness and the kept items marked above it."""
    count = len(graph)
    pixels = min(count, _MAX_PIXELS)
    ends = np.array(graph.edges, int).reshape(-1, 2) * pixels // count
    matrix = np.zeros((pixels, pixels))
    matrix[ends[:, 0], ends[:, 1]] = matrix[ends[:, 1], ends[:, 0]] = 1
    span = (-0.5, count - 0.5)
    ax.imshow(matrix, cmap="Greys", vmin=0, vmax=2.2, extent=(*span, *span[::-1]))
    starts = [
        n - 0.5 for n in range(1, count) if graph.nodes[n]["phase"] != graph.nodes[n - 1]["phase"]
    ]
    ax.hlines(starts, *span, color="black", linewidth=0.4)
    ax.vlines(starts, *span, color="black", linewidth=0.4)
    margin = max(1, count / 30)
    witness, held = ([n for n in graph if graph.nodes[n][key]] for key in ("witness", "held"))
    [squares] = ax.plot(witness, [-0.5 - margin] * len(witness), "s", color=BLUE, markersize=4)
    [arrows] = ax.plot(held, [-0.5 - 2 * margin] * len(held), "v", color=RED, markersize=5)
    ax.set(xlabel="arrival order", ylabel="arrival order", ylim=(span[1], -0.5 - 3 * margin))
    ax.set_xlim(-0.5 - margin / 2, span[1] + margin / 2)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(6, integer=True))
    ax.set_yticks([tick for tick in ax.get_yticks() if 0 <= tick < count])
    cell = "conflict" if pixels == count else "some pair here conflicts"
    entries: Entries = [
        (Patch(color="#a3a3a3"), cell),
        (squares, "in the witness of OPT"),
        (arrows, "kept"),
    ]
    return entries + ([(Line2D([], [], color="black", lw=0.6), "new phase")] if starts else [])
