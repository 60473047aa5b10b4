"""The command play."""

from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

import algorithms
import hardpack
from hardpack import Cardinality, Game, InputError, Instance, Linear
from hardpack.checker import counted
from hardpack.display import ResultList, shortened
from hardpack.files.detection import FORMATS
from hardpack.files.formats import instance_in
from hardpack.files.saved_games import check_saveable
from hardpack.files.text import Source
from hardpack.model.custom_objectives import ObjectiveFunction
from hardpack.plugins.loading import find_plugin
from hardpack.plugins.timeouts import DEFAULT_LIMIT
from hardpack.progress import listening
from hardpack.rationals import number_text
from hardpack_cli import game_reports
from hardpack_cli import options as opt
from hardpack_cli.exports import check_exports, export, say_written
from hardpack_cli.moves import LONG_GAME, note_if_full_is_unused, show_moves
from hardpack_cli.terminal import computing, heading, print_json, quantity, say, show

_OBJECTIVES = {"linear": Linear(), "cardinality": Cardinality()}


def play(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="An instance or a saved game.")],
    algorithm: opt.Algorithms = None,
    file_format: Annotated[
        str | None,
        typer.Option("--format", metavar="NAME", help=f"{', '.join(FORMATS)}.  [default: detect]"),
    ] = None,
    problem: Annotated[
        int | None, typer.Option("--problem", metavar="N", help="Which of the file's problems.")
    ] = None,
    objective: Annotated[
        str | None,
        typer.Option("--objective", metavar="NAME", help="linear, cardinality or file.py:name."),
    ] = None,
    shuffle: Annotated[
        bool, typer.Option("--shuffle", help="Order the items by the seed.")
    ] = False,
    slack: Annotated[
        str | None, typer.Option("--slack", metavar="EPS", help="Promise a smaller slack.")
    ] = None,
    seed: opt.Seed = 0,
    augment: opt.Augment = "0",
    time_limit: opt.TimeLimit = None,
    save: opt.Save = None,
    graph: opt.Graph = None,
    full: opt.Full = False,
    as_json: opt.Json = False,
) -> None:
    """Play algorithms on your own instance.

    The algorithm is greedy unless you name others.

    \b
    Examples:
      hardpack play jobs.csv -a greedy -a threshold
      hardpack play mknap1.txt --problem 3 --shuffle --save game.json
    """
    names = list(dict.fromkeys(algorithm or ["greedy"]))
    if len(names) > 1 and (save or graph):
        raise InputError("--save and --graph are for one game; name one algorithm")
    check_exports(save, graph, [file, objective or file, *names])
    with computing(as_json):
        players = [algorithms.load(name) for name in names]
        own_objective = _objective(objective)
        source = Source.read(file, check_saveable if save else None)
        instance = instance_in(source, file_format, problem, own_objective, slack)
        if save:
            check_saveable(instance.size().nonzeros)
        if len(instance.sequence) < 2:
            opt.note_unused("there are fewer than two items", "--shuffle")
        if shuffle:
            instance = instance.shuffled(seed)
        with listening(None) if any(player.interactive for player in players) else nullcontext():
            games = hardpack.compare(
                instance,
                players,
                seed=seed,
                augment=augment,
                time_limit=time_limit or DEFAULT_LIMIT,
            )
        export(games[0], save, graph)
    if not shuffle and not any(game.random_algorithm for game in games):
        opt.note_unused("no algorithm made a random draw, and --shuffle is not given", "--seed")
    if games[0].optimum.basis == "search":
        opt.note_unused("it was found without the solver", "--time-limit", on="OPT")
    if len(games) > 1:
        opt.note_unused("moves are shown for one algorithm only", "--full")
    else:
        note_if_full_is_unused(games[0], as_json)
    if as_json:
        print_json(_document(instance, games, shuffle))
    else:
        _show(instance, games, shuffle, full)
        say_written(save, graph)


def _document(instance: Instance, games: list[Game], shuffled: bool) -> dict[str, object]:
    entries = [game_reports.game_json(game) for game in games]
    return {
        "warnings": [],
        "notes": [],
        "format": instance.format,
        **entries[0],
        "shuffled": shuffled,
        **quantity("stated_opt", instance.stated_optimum),
        "algorithms": [{"name": entry["algorithm"], **entry} for entry in entries],
    }


def _show(instance: Instance, games: list[Game], shuffled: bool, full: bool) -> None:
    game, stated = games[0], instance.stated_optimum
    heading(
        f"{instance.name}: {counted(len(game.items), 'item')}{', shuffled' * shuffled}, "
        f"k = {game.k}, slack {number_text(game.slack, 'down')}, seed {game.seed}, "
        f"read as {instance.format}"
    )
    if labels := instance.dimension_names:
        numbered = [f"{dim} = {label}" for dim, label in enumerate(labels)]
        say(f"Dimensions: {shortened(numbered, most=8)}")
    say()
    if len(games) == 1 and game.items and (full or len(game.items) <= LONG_GAME):
        show_moves(game, full)
    show(ResultList(games))
    if oversized := sum(item.vector.oversized for item in game.items):
        say(f"Too heavy for a capacity even alone: {oversized:,} of the items.")
    if stated is not None:
        game_reports.show_stated_optimum(stated, game.optimum)


def _objective(name: str | None) -> ObjectiveFunction | None:
    return None if name is None else find_plugin(name, "objective", _OBJECTIVES).target
