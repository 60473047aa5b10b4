"""Options, each defined once so that it means the same everywhere."""

import functools
import inspect
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated, Any

from typer import Context, Option

from hardpack import InputError, remarks
from hardpack.files.kinds import FileKind, check_output
from hardpack.rationals import to_integer

_NAME_HELP = "A built-in name, file.py:name or module:name; parameters as in 'threshold(factor=3)'."

K = Annotated[
    int | None, Option("-k", metavar="K", help="Sparsity: the most dimensions an item may use.")
]
Ell = Annotated[int | None, Option("--ell", metavar="L", help="The number of phases.")]
Block = Annotated[
    int | None, Option("--block", metavar="M", help="Block size of phased.  [default: the paper's]")
]
Copies = Annotated[
    int | None, Option("--copies", metavar="C", help="Copies of a type in small-weights.")
]
Slack = Annotated[
    str | None,
    Option("--slack", metavar="EPS", help="Weights stay within 1 - EPS.  [default: 1/4]"),
]
Algorithms = Annotated[
    list[str] | None, Option("-a", "--algorithm", metavar="NAME", help=f"{_NAME_HELP} Repeatable.")
]
OneAlgorithm = Annotated[
    list[str] | None,
    Option("-a", "--algorithm", metavar="NAME", help=f"{_NAME_HELP}  [default: newest]"),
]
Trials = Annotated[
    int | None, Option("--trials", metavar="N", help="Games for an estimate.  [default: by size]")
]
Seed = Annotated[int, Option("--seed", metavar="N", help="Fixes the random draws.")]
Jobs = Annotated[int, Option("--jobs", metavar="N", help="Local workers; -1 for one per core.")]
Cluster = Annotated[
    str | None, Option("--cluster", metavar="ADDRESS", help="Run trials on this Dask scheduler.")
]
GameTimeout = Annotated[
    float | None, Option("--game-timeout", metavar="SECONDS", help="Fail if one game takes longer.")
]
TimeLimit = Annotated[
    str | None,
    Option(
        "--time-limit",
        metavar="SECONDS",
        help="For the solver; if given, also ends a plug-in that hangs.  [default: 30]",
    ),
]
MaxStates = Annotated[int, Option("--max-states", metavar="N", help="Limit of the exact search.")]
Augment = Annotated[
    str, Option("--augment", metavar="SHARE", help="Let the algorithm exceed capacities by this.")
]
Save = Annotated[Path | None, Option("--save", metavar="FILE", help="Save the game, for check.")]
Graph = Annotated[
    Path | None,
    Option("--graph", metavar="FILE", help="The conflict graph, as .graphml, .png, .svg or .pdf."),
]
Full = Annotated[bool, Option("--full", help="Show every move of a long game.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]

WORKER_FLAGS = ("--jobs", "--cluster", "--game-timeout")
_given_flags: set[str] = set()  # those on the command line of the running command


class Group:
    """Options that a command receives as one dict. Each member is (annotation, default)."""

    def __init__(self, **members: tuple[object, object]) -> None:
        self.members = members


_BESIDES_SIZE: dict[str, Any] = {
    "block": (Block, None),
    "copies": (Copies, None),
    "slack": (Slack, None),
}
ConstructionWithoutSize = Annotated[dict[str, Any], Group(**_BESIDES_SIZE)]
Construction = Annotated[dict[str, Any], Group(k=(K, None), ell=(Ell, None), **_BESIDES_SIZE)]
Workers = Annotated[
    dict[str, Any], Group(jobs=(Jobs, 1), cluster=(Cluster, None), game_timeout=(GameTimeout, None))
]


def with_groups(command: Callable[..., object]) -> Callable[..., object]:
    """Wrap a command for typer, which must see each option of a ``Group`` as a parameter.

    The wrapper also records which options are on the command line, for ``note_unused``.
    """
    groups, flat = {}, []
    for parameter in inspect.signature(command).parameters.values():
        [group] = getattr(parameter.annotation, "__metadata__", [None])
        if isinstance(group, Group):
            groups[parameter.name] = group.members
            flat += [
                parameter.replace(name=name, annotation=option, default=default)
                for name, (option, default) in group.members.items()
            ]
        else:
            flat.append(parameter)

    flat.append(inspect.Parameter("context", inspect.Parameter.KEYWORD_ONLY, annotation=Context))

    @functools.wraps(command)
    def call(context: Context, **given: object) -> object:
        _given_flags.clear()
        for option in context.command.params:
            source = context.get_parameter_source(str(option.name))
            if source and source.name == "COMMANDLINE":
                _given_flags.update(option.opts)
        gathered = {name: {m: given.pop(m) for m in members} for name, members in groups.items()}
        return command(**given, **gathered)

    vars(call)["__signature__"] = inspect.Signature(flat)
    call.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return call


def note_unused(reason: str, *flags: str, on: str = "") -> None:
    """Say that these options had no effect, for each one that is on the command line."""
    for flag in filter(_given_flags.__contains__, flags):
        remarks.no_effect(flag, reason, on)


def whole_numbers(text: str | None, what: str) -> list[int]:
    """The positive whole numbers in text such as ``2,4,8``."""
    if text is None:
        return []
    return [to_integer(part.strip(), what, 1) for part in text.strip(", ").split(",")]


def check_outputs(
    outputs: Iterable[tuple[Path | None, FileKind]], inputs: Iterable[str | Path] = ()
) -> None:
    """Before any work, refuse to write where something would be lost.

    ``outputs`` pairs each path, or None, with the kind of file that goes there. ``inputs`` are
    the files and plug-ins that the command reads.
    """
    names = list(map(str, inputs))
    plugin_files = [name.rpartition(":")[0] for name in names if ":" in name]
    in_use = {os.path.realpath(name) for name in (*names, *plugin_files)}
    for path, kind in outputs:
        if path is None:
            continue
        if (target := os.path.realpath(path)) in in_use:
            raise InputError(f"writing {path} would overwrite a file that this command uses")
        check_output(path, kind)
        in_use.add(target)
