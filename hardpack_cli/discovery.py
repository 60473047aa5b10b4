"""The commands attack and search."""

import itertools
import shlex
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from hardpack import InputError, PluginError
from hardpack.display import tables_of
from hardpack.files.json_instances import save_instance
from hardpack_cli import INTERRUPTED, game_reports
from hardpack_cli import options as opt
from hardpack_cli.exports import check_exports, export, say_written
from hardpack_cli.moves import note_if_full_is_unused, show_moves
from hardpack_cli.stronger_results import unless_harder_game, unless_stronger_proof
from hardpack_cli.terminal import computing, print_json, quantity, say, show, show_tables
from yao import Attack, Family, Runner
from yao.discovery import attacks, searches
from yao.discovery.families import family_around
from yao.discovery.starts import LoadedStart, load_start, sequences_of
from yao.exact.proofs import Proof
from yao.exact.write_ups import save_proof


def _option(kind: type, name: str, metavar: str, help: str) -> tuple[Any, None]:
    return Annotated[kind | None, Option(name, metavar=metavar, help=help)], None


FamilyOptions = Annotated[
    dict[str, Any],
    opt.Group(
        k=_option(int, "-k", "K", "The most non-zero weights of an item.  [default: 2]"),
        items=_option(int, "--items", "N", "The most items in a sequence.  [default: 8, or 2K]"),
        dims=_option(int, "--dims", "D", "The number of dimensions.  [default: any]"),
        slack=(opt.Slack, None),
        weights=_option(str, "--weights", "W,W,...", "Only these weights.  [default: any]"),
        grid=_option(int, "--grid", "M", "Only weights that are multiples of 1/M."),
        values=_option(str, "--values", "RULE", "unit, weight, any, or a list.  [default: unit]"),
    ),
]
Limits = Annotated[
    dict[str, Any],
    opt.Group(
        time_limit=_option(str, "--time-limit", "SECONDS", "When to stop.  [default: 30]"),
        steps=_option(int, "--steps", "N", "Stop after N steps, not after a time."),
        seed=(opt.Seed, 0),
    ),
]
From = Annotated[
    Path | None,
    Option("--from", metavar="FILE", help="Start from a saved game, proof, instance or list."),
]


def attack(
    algorithm: Annotated[
        list[str],
        Option("-a", "--algorithm", metavar="NAME", help="A built-in name or a plug-in."),
    ],
    *,
    family_options: FamilyOptions,
    limits: Limits,
    start: From = None,
    trials: Annotated[
        int, Option("--trials", metavar="N", help="Games to estimate a randomized algorithm.")
    ] = attacks.TRIALS,
    max_states: opt.MaxStates = attacks.MAX_STATES,
    workers: opt.Workers,
    save: opt.Save = None,
    graph: opt.Graph = None,
    full: opt.Full = False,
    as_json: opt.Json = False,
) -> int:
    """Find an algorithm's worst instance.

    With --steps and no --time-limit, the seed fixes the instance, for any --jobs, as long as the
    versions of Python and of the libraries that the algorithm uses stay the same.

    \b
    Examples:
      hardpack attack -a greedy -k 3 --weights 3/4 --steps 500
      hardpack attack -a threshold --values any --save worst.json
    """
    name, *others = algorithm
    if others:
        raise InputError("attack takes one algorithm; to compare several, --save and use play")
    check_exports(save, graph, [name])
    with computing(as_json):
        loaded = load_start(start)
        family, runner = _family(family_options, loaded), Runner(**workers)
        try:
            found = attacks.attack(
                name,
                family,
                start=loaded,
                trials=trials,
                max_states=max_states,
                runner=runner,
                **limits,
            )
        except attacks.AlgorithmCrash as crash:
            raise PluginError(f"{crash}\n  {_save_crash(crash, name, save)}") from None
        save = unless_harder_game(save, found, name)
        export(found.game, save, graph)
    if found.kind == "certified":
        opt.note_unused("the ratio was found exactly", "--trials")
    if not found.game.random_algorithm:
        opt.note_unused("the algorithm made no random draw", "--max-states")
    note_if_full_is_unused(found.game, as_json)
    if as_json:
        print_json(_attack_json(found))
    else:
        _show_attack(found, full)
        say_written(save, graph)
    return INTERRUPTED if found.interrupted else 0


def search(
    *,
    family_options: FamilyOptions,
    against: Annotated[
        str | None,
        Option("--against", metavar="KIND", help="deterministic (the default) or randomized."),
    ] = None,
    limits: Limits,
    start: From = None,
    jobs: opt.Jobs = 1,
    cluster: opt.Cluster = None,
    save: Annotated[
        Path | None, Option("--save", metavar="FILE", help="Save the proof, for check.")
    ] = None,
    as_json: opt.Json = False,
) -> int:
    """Find a bound for all algorithms.

    With --steps and no --time-limit, the seed fixes the proof, for any --jobs, as long as the
    version of Python stays the same, and with --against randomized those of scipy and numpy too.

    \b
    Examples:
      hardpack search -k 2 --weights 1/3,3/4 --items 5 --save proof.json
      hardpack search -k 2 --weights 3/4 --items 4 --against randomized
    """
    opt.check_outputs([(save, "proof")])
    with computing(as_json):
        loaded = load_start(start)
        kind: Any = against or (loaded.against if isinstance(loaded, Proof) else "deterministic")
        family, runner = _family(family_options, loaded), Runner(jobs, cluster)
        found = searches.search(family, against=kind, start=loaded, runner=runner, **limits)
        if save := unless_stronger_proof(save, found.proof, family):
            save_proof(found.proof, save)
    if as_json:
        print_json(
            {
                **quantity("bound", found.bound, "down"),
                "against": found.against,
                "complete": found.complete,
                "theorem": str(found.proof.theorem),
                **_common_json(found),
            }
        )
    else:
        show(found)
        say_written(save)
    return INTERRUPTED if found.interrupted else 0


def _family(family_options: dict[str, Any], start: LoadedStart | None) -> Family:
    """The family (set of instances) to search. With --from, its defaults widen to include that."""
    given = {name: value for name, value in family_options.items() if value is not None}
    return Family(**given) if start is None else family_around(sequences_of(start), **given)


def _save_crash(crash: attacks.AlgorithmCrash, name: str, save: Path | None) -> str:
    """Save the instance of a crash without replacing any file, and say how to play it."""
    numbered = (Path(f"crash-{n}.json" if n > 1 else "crash.json") for n in itertools.count(1))
    candidates = (save.parent / path if save else path for path in numbered)
    path = next(path for path in candidates if not path.exists())
    try:
        save_instance(crash.instance, path)
    except (InputError, OSError) as error:
        return f"the instance could not be saved: {error}"
    if crash.seed is None:
        return f"the instance is saved as {path}"
    words = [str(path), "-a", name, "--seed", str(crash.seed)]
    words += ["--time-limit", "1"] if crash.is_timeout else []
    return f"the instance is saved; to play it: hardpack play {shlex.join(words)}"


def _common_json(found: Attack | searches.Discovery) -> dict[str, object]:
    return {"family": str(found.family), "steps": found.steps, "interrupted": found.interrupted}


def _attack_json(found: Attack) -> dict[str, object]:
    game, is_exact = found.game, found.kind == "certified"
    return {
        "algorithm": game.algorithm,
        "seed": game.seed,
        "kind": found.kind,
        **quantity("ratio", found.ratio, "down", exact=is_exact),
        **quantity("ratio_low", found.ratio if is_exact else found.ratio_low, "down"),
        **quantity("alg", found.estimate.mean, exact=is_exact),
        **quantity("opt", game.opt, "down"),
        "opt_certified": game.optimum.certified,
        "items": len(game.items),
        "trials": found.estimate.trials,
        "assumes": found.assumes,
        **_common_json(found),
        "game": game_reports.game_json(game),
    }


def _show_attack(found: Attack, full: bool) -> None:
    introduction, result = tables_of(found)
    show_tables(introduction)
    say()
    if found.game.random_algorithm:
        say("A typical game on this instance:")
    show_moves(found.game, full)
    show_tables(result)
