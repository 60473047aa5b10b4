"""The command demo."""

from contextlib import nullcontext
from typing import Annotated

import typer

import adversary as adversaries
import algorithms
import hardpack
from hardpack import Bound, InputError
from hardpack.display import settings_text
from hardpack.files.saved_games import check_saveable, stopping_unsaveable
from hardpack.plugins.timeouts import DEFAULT_LIMIT
from hardpack.progress import listening
from hardpack_cli import game_reports
from hardpack_cli import options as opt
from hardpack_cli.exports import check_exports, export, say_written
from hardpack_cli.moves import note_if_full_is_unused, show_moves, step_through_moves
from hardpack_cli.opponents import open_opponent
from hardpack_cli.terminal import computing, heading, print_json, say

# Past this many non-zero weights, they are not recorded: the table omits dimensions and conflicts.
_MAX_SHOWN_NONZEROS = 60_000_000


def demo(
    adversary: Annotated[
        str, typer.Argument(metavar="ADVERSARY", help="A built-in name, a plug-in, or a proof.")
    ] = "adaptive",
    algorithm: opt.OneAlgorithm = None,
    *,
    construction: opt.Construction,
    seed: opt.Seed = 0,
    augment: opt.Augment = "0",
    time_limit: opt.TimeLimit = None,
    save: opt.Save = None,
    graph: opt.Graph = None,
    step: Annotated[bool, typer.Option("--step", help="Wait for Enter at each move.")] = False,
    full: opt.Full = False,
    as_json: opt.Json = False,
) -> None:
    """Play one game, move by move.

    \b
    Examples:
      hardpack demo -k 8 -a newest
      hardpack demo -k 3 -a greedy --step
      hardpack demo -k 3 -a human
      hardpack demo compact -k 3 --seed 1 --graph compact.png
    """
    name, *others = algorithm or ["newest"]
    if others:
        raise InputError("demo plays one algorithm; yao, sweep and play compare several")
    check_exports(save, graph, [adversary, name])
    with computing(as_json), stopping_unsaveable() if save else nullcontext():
        opponent, proof = open_opponent(adversary, construction)
        player = algorithms.load(name)
        nonzeros = size.nonzeros if (size := opponent.size()) else 0
        if save:
            check_saveable(nonzeros)
        record = bool(save or graph) or (not as_json and nonzeros <= _MAX_SHOWN_NONZEROS)
        with listening(None) if player.interactive else nullcontext():
            game = hardpack.play(
                opponent,
                player,
                seed=seed,
                augment=augment,
                record=record,
                time_limit=time_limit or DEFAULT_LIMIT,
            )
        export(game, save, graph)
    if not (game.random_adversary or game.random_algorithm):
        opt.note_unused("neither side made a random draw", "--seed")
    note_if_full_is_unused(game, as_json)
    if as_json or player.interactive:
        opt.note_unused("the JSON has no moves" if as_json else "you make the moves", "--step")
    is_built_in = adversaries.is_built_in(opponent)  # a built-in supplies its own OPT
    if is_built_in or game.optimum.basis == "search":
        opt.note_unused("it was found without the solver", "--time-limit", on="OPT")
    if as_json:
        print_json(game_reports.game_json(game))
        return
    if player.interactive:
        say()
    bound = opponent.bound() if is_built_in else None
    if proof:
        bound = Bound(proof.bound, proof.against)
    setting = settings_text({"k": game.k, **opponent.parameters}.items())
    heading(f"{game.algorithm} against {game.adversary}: {setting}, seed {game.seed}")
    say()
    if step and not player.interactive:
        step_through_moves(game)
    else:
        show_moves(game, full)
    game_reports.show_outcome(game, bound)
    say_written(save, graph)
