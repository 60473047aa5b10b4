"""The command prove."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

import yao
from hardpack import InputError
from hardpack.display import ResultTable, shortened, tables_of
from hardpack.errors import LimitError
from hardpack.files.kinds import SUFFIXES
from hardpack.game.strategies import History
from hardpack_cli import options as opt
from hardpack_cli.check import theorem_json
from hardpack_cli.exports import check_exports, say_written
from hardpack_cli.moves import decision_text
from hardpack_cli.opponents import Opponent, open_opponent
from hardpack_cli.stronger_results import unless_stronger_proof
from hardpack_cli.terminal import computing, heading, print_json, say, show_tables, verbatim
from yao.exact.outlines import save_outline
from yao.exact.state_graph import MAX_STATES

_SHOWN_LINES, _MAX_LINES, _SHOWN_MOVES = 40, 20_000, 20
_ARROWS = (
    "Arrows rename the dimensions of the items that an earlier case starts from. Its other "
    "dimensions are renamed too, where they would clash."
)
# Names that promise a readable proof in a language that we do not write.
_OTHER_DOCUMENTS = (".txt", ".html", ".rtf", ".doc", ".docx", ".odt", ".rst", ".typ", ".pdf")


def prove(
    source: Opponent,
    *,
    construction: opt.Construction,
    save: Annotated[
        Path | None,
        typer.Option("--save", metavar="FILE", help="As .json for check; .tex or .md for people."),
    ] = None,
    graph: Annotated[
        Path | None,
        typer.Option("--graph", metavar="FILE", help="Its tree, as .png, .svg, .pdf or .graphml."),
    ] = None,
    full: Annotated[bool, typer.Option("--full", help="Show the tree of a long proof.")] = False,
    max_states: opt.MaxStates = MAX_STATES,
    as_json: opt.Json = False,
) -> None:
    """Prove a bound for all algorithms, with a file to check or to read.

    If the adversary looks at what the algorithm holds, every reply is tried, and the bound is for
    deterministic algorithms. If it never looks, the bound holds for randomized algorithms too.
    A saved or installed proof is checked and shown.

    \b
    Examples:
      hardpack prove adaptive -k 2 --graph tree.png
      hardpack prove compact -k 5 --save proof.json
      hardpack prove k2-deterministic --save proof.tex
    """
    suffix = save.suffix.lower() if save else ""
    if suffix in _OTHER_DOCUMENTS:
        raise InputError(f"--save writes a proof as .json, .tex or .md, not as {save}")
    is_written_up = suffix in SUFFIXES["written-up proof"]
    check_exports(save, graph, [source], "written-up proof" if is_written_up else "proof")
    with computing(as_json):
        opponent, proof = open_opponent(source, construction)
        if proof:
            opt.note_unused("a saved proof is only checked", "--max-states")
        proof = proof or yao.prove(opponent, max_states=max_states)
        if save := unless_stronger_proof(save, proof):
            with _explaining_limit(save, "save it as .json"):
                yao.save_proof(proof, save)
        if graph:
            with _explaining_limit(graph, f"{save} was written" if save else ""):
                _draw(proof, graph)
    if as_json:
        opt.note_unused("the JSON has no tree", "--full")
        print_json(_proof_json(proof))
    else:
        _show_proof(proof, full)
        say_written(save, graph)


@contextmanager
def _explaining_limit(path: Path, advice: str) -> Iterator[None]:
    try:
        yield
    except LimitError as error:
        reason = f"{error}; {advice}" if advice else error
        raise LimitError(f"the proof is too large for {path}: {reason}") from None


def _draw(proof: yao.Proof, graph: Path) -> None:
    if graph.suffix.lower() == ".graphml":
        save_outline(proof.outline(_MAX_LINES), graph)
    else:
        import plots  # only when needed, as matplotlib is slow to load

        plots.save_figure(plots.plot_proof(proof), graph)


def _proof_json(proof: yao.Proof) -> dict[str, object]:
    document = {"adversary": proof.name, **theorem_json(proof.theorem), "assumes": proof.assumes}
    if (play := proof.best_play) is not None:
        document["best_play"] = [sorted(held) for _, held in play]
    return document


def _show_proof(proof: yao.Proof, full: bool) -> None:
    """Print the proof's tree if it is short enough, the bound, the best play and the theorem."""
    [result] = tables_of(proof)
    heading(result.title)
    say()
    try:
        lines = proof.outline(_MAX_LINES if full else _SHOWN_LINES).lines()
    except LimitError:
        if full:
            say(f"The proof is too large to print: it has over {_MAX_LINES:,} lines.")
        else:
            say(f"The proof has over {_SHOWN_LINES} lines; --full prints up to {_MAX_LINES:,}.")
    else:
        say("x1, x2, ... are items, and d0, d1, ... are dimensions.", "dim")
        if any("->d" in line for line in lines):
            say(_ARROWS, "dim")
        verbatim(lines)
    say()
    rows = list(result.rows)
    if play := proof.best_play:
        rows.append(("best play", "", shortened(list(_moves(play)), _SHOWN_MOVES, separator="; ")))
    show_tables(ResultTable(rows=rows, notes=result.notes))


def _moves(play: History) -> Iterator[str]:
    """The algorithm's decisions in this play, in the words of demo's table."""
    before = frozenset[int]()
    for item_id, (_, held) in enumerate(play):
        yield decision_text(item_id in held, before - held)
        before = held
