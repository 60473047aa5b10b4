"""Writing a game to the files named by --save and --graph."""

from pathlib import Path

import hardpack
from hardpack import Game, InputError
from hardpack.files.kinds import SUFFIXES, FileKind
from hardpack_cli import options as opt
from hardpack_cli.terminal import say


def check_exports(
    save: Path | None, graph: Path | None, inputs: list[str | Path], saved: FileKind = "saved game"
) -> None:
    """Check the paths of --save and --graph. ``saved`` is the kind of file that --save writes."""
    suffix = graph.suffix.lower() if graph else ".graphml"
    if graph and suffix not in (*SUFFIXES["graph"], *SUFFIXES["figure"]):
        raise InputError(f"--graph writes .graphml, .png, .svg or .pdf, not {graph.name}")
    opt.check_outputs(
        [(save, saved), (graph, "graph" if suffix == ".graphml" else "figure")], inputs
    )


def export(game: Game, save: Path | None, graph: Path | None) -> None:
    if save:
        hardpack.save_game(game, save)
    if graph and graph.suffix.lower() == ".graphml":
        hardpack.save_graph(game, graph)
    elif graph:
        import plots  # only when needed, as matplotlib is slow to load

        plots.save_figure(plots.plot_conflicts(game), graph)


def say_written(*paths: Path | None) -> None:
    for path in filter(None, paths):
        say(f"Wrote {path}.")
