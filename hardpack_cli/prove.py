"""The command prove."""

from pathlib import Path
from typing import Annotated

import typer

import yao
from hardpack.display import ResultTable, id_list, shortened, tables_of
from hardpack.errors import LimitError
from hardpack_cli import options as opt
from hardpack_cli.check import theorem_json
from hardpack_cli.exports import check_exports, say_written
from hardpack_cli.opponents import Opponent, open_opponent
from hardpack_cli.terminal import computing, heading, print_json, say, show_tables, verbatim
from yao.exact.outlines import save_outline
from yao.exact.state_graph import MAX_STATES

_SHOWN_PHRASES, _MOST_PHRASES, _SHOWN_MOVES = 40, 20_000, 20


def prove(
    source: Opponent,
    *,
    construction: opt.Construction,
    save: Annotated[
        Path | None, typer.Option("--save", metavar="FILE", help="Save the proof, for check.")
    ] = None,
    graph: Annotated[
        Path | None,
        typer.Option("--graph", metavar="FILE", help="Its tree, as .png, .svg, .pdf or .graphml."),
    ] = None,
    full: Annotated[bool, typer.Option("--full", help="Show the tree of a long proof.")] = False,
    max_states: opt.MaxStates = MAX_STATES,
    as_json: opt.Json = False,
) -> None:
    """Prove a bound for all algorithms, with a file that anyone can check.

    A distribution bounds randomized algorithms. An adversary that watches is followed through
    every reply, and bounds deterministic ones. A saved proof is checked and shown.

    \b
    Examples:
      hardpack prove adaptive -k 2
      hardpack prove compact -k 5 --save proof.json
      hardpack prove mine.py:Chain --graph tree.png
    """
    check_exports(save, graph, [source], "proof")
    with computing(as_json):
        opponent, proof = open_opponent(source, construction)
        if proof:
            opt.note_unused("a saved proof is only checked", "--max-states")
        proof = proof or yao.prove(opponent, max_states=max_states)
        if save:
            yao.save_proof(proof, save)
        if graph:
            _draw(proof, graph, save)
    if as_json:
        opt.note_unused("the JSON has no tree", "--full")
        print_json(_proof_json(proof))
    else:
        show_proof(proof, full)
        say_written(save, graph)


def _draw(proof: yao.Proof, graph: Path, saved: Path | None) -> None:
    try:
        if graph.suffix.lower() == ".graphml":
            save_outline(proof.outline(_MOST_PHRASES), graph)
        else:
            import plots  # matplotlib takes longer to load than a small proof to make

            plots.save_figure(plots.plot_proof(proof), graph)
    except LimitError as error:
        kept = f"; the proof itself is in {saved}" if saved else ""
        raise LimitError(f"cannot draw {graph}: {error}{kept}") from None


def _proof_json(proof: yao.Proof) -> dict[str, object]:
    document = {"adversary": proof.name, **theorem_json(proof.theorem), "assumes": proof.assumes}
    if (play := proof.best_play) is not None:
        document["best_play"] = [sorted(held) for _, held in play]
    return document


def show_proof(proof: yao.Proof, full: bool = False) -> None:
    """Its tree if that is small, the play that does best, the bound and the theorem."""
    [result] = tables_of(proof)
    heading(result.title)
    say()
    try:
        lines = proof.outline(_MOST_PHRASES if full else _SHOWN_PHRASES).lines()
    except LimitError:
        way_out = f"it has over {_MOST_PHRASES:,} lines" if full else "--full shows it"
        say(f"The proof's tree is left out; {way_out}.", "dim")
    else:
        say("Items are numbered as they come; a weight is followed by its dimensions.", "dim")
        verbatim(lines)
    say()
    rows = list(result.rows)
    if play := proof.best_play:
        held = ["{" + id_list(ids, 3).strip("-") + "}" for _, ids in play]
        rows.append(("best play", "", f"it holds {shortened(held, _SHOWN_MOVES, 0, ' > ')}"))
    show_tables(ResultTable(rows=rows, notes=result.notes))
