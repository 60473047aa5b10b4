"""Writing graphs as GraphML."""

import io
import re
from typing import Any

from hardpack.files.text import PathLike, check_type, write_atomically
from hardpack.game.conflicts import conflict_graph
from hardpack.game.record import Game

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def save_graph(game: Game, path: PathLike) -> None:
    """Write ``conflict_graph(game)`` for Gephi, yEd or networkx."""
    check_type(game, Game, "save_graph")
    write_graphml(conflict_graph(game), path)


def write_graphml(graph: Any, path: PathLike) -> None:
    """Write a networkx graph. A character that XML forbids becomes the replacement character."""
    import networkx as nx

    for *_, attributes in (*graph.nodes(data=True), *graph.edges(data=True)):
        for key, value in attributes.items():
            if isinstance(value, str):
                attributes[key] = _NOT_XML.sub("\ufffd", value)
    document = io.BytesIO()
    nx.write_graphml(graph, document)
    write_atomically(path, document.getvalue())
