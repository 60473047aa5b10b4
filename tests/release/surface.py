"""What a program can rely on: Python names, commands and JSON keys, as plain data.

To pin a release, run `python -m tests.release.surface > tests/release/VERSION.json` on it.
"""

import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import os
import shutil
import tempfile
from pathlib import Path

import typer.main

from hardpack_cli import app

PACKAGES = ("hardpack", "adversary", "algorithms", "yao", "plots")
EXAMPLES = Path(__file__).parents[2] / "examples"
LINES = (
    "demo -k 2 --save game.json",
    "demo compact -k 2 -a greedy --augment 1/4",
    "check game.json",
    "play examples/jobs.csv -a greedy -a threshold",
    "yao compact -k 2 -a newest --trials 5 --exact",
    "yao phased --ell 2",
    "yao small-weights",
    "yao examples/removable_knapsack.json",
    "solve examples/removable_knapsack.json",
    "sweep compact -k 2 -a newest --trials 5 --out runs.csv",
    "plot runs.csv --out runs.svg",
    "verify lemma5 lemma10 lemma6 fact3.1 lemma7 lemma8 theorem9 -k 2 --trials 2",
    "verify claim3.1 lemma11 lemma12 corollary13 theorem4 --ell 2 --trials 2",
    "verify theorem3 compact -k 3 --trials 2",
    "list",
    "prove adaptive -k 2 --save strategy.json",
    "prove compact -k 2 --save distribution.json",
    "prove strategy.json",
    "check strategy.json",
    "check distribution.json",
    "attack -a greedy --weights 3/4 --steps 20",
    "attack -a random-priority --weights 3/4 --items 3 --steps 5 --trials 20",
    "search -k 2 --weights 3/4 --items 3 --steps 50",
    "search -k 2 --weights 3/4 --items 3 --steps 50 --against randomized",
    "sweep bait -k 4 -a threshold --vary factor=2,3 --exact --out exact.csv",
    "table runs.csv exact.csv",
)


def parameters(function):
    """Each parameter's name, kind and default."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):  # a constant or an exception has none
        return []
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def describe(thing):
    entry = {"parameters": parameters(thing)}
    if inspect.isclass(thing):
        ours = [c for c in thing.__mro__ if c.__module__.partition(".")[0] in PACKAGES]
        names = sorted({name for c in ours for name in vars(c) if not name.startswith("_")})
        members = {name: getattr(thing, name) for name in names}
        entry["members"] = {
            name: parameters(member) if inspect.isroutine(member) else []
            for name, member in members.items()
        }
        entry["bases"] = [c.__name__ for c in thing.__mro__ if issubclass(c, Exception)]
    if dataclasses.is_dataclass(thing):
        entry["fields"] = [field.name for field in dataclasses.fields(thing)]
    return entry


def names():
    modules = map(importlib.import_module, PACKAGES)
    return {f"{m.__name__}.{n}": describe(getattr(m, n)) for m in modules for n in m.__all__}


def commands():
    def entry(command):
        options = [p for p in command.params if p.param_type_name == "option"]
        return {
            "arguments": [[p.nargs, p.required] for p in command.params if p not in options],
            "options": {flag: [p.is_flag, p.multiple] for p in options for flag in p.opts},
        }

    group = typer.main.get_command(app._app("--help"))
    return {"": entry(group)} | {name: entry(command) for name, command in group.commands.items()}


def key_paths(value, path=""):
    if isinstance(value, dict):
        below = (key_paths(inner, f"{path}.{key}") for key, inner in value.items())
        return {path}.union(*below)
    if isinstance(value, list):
        return {path}.union(*(key_paths(inner, f"{path}[]") for inner in value))
    return {path}


def json_keys(lines):
    """The keys that each line prints, when they are run in order in an empty folder."""
    shutil.copytree(EXAMPLES, "examples")
    keys = {}
    for line in lines:
        with contextlib.redirect_stdout(io.StringIO()) as out:
            app.run([*line.split(), "--json"])
        keys[line] = sorted(key_paths(json.loads(out.getvalue())) - {""})
    return keys


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        parts = {"names": names(), "commands": commands(), "json": json_keys(LINES)}
    rows = (
        f'"{part}": {{\n' + ",\n".join(f" {json.dumps(k)}: {json.dumps(v)}" for k, v in it.items())
        for part, it in parts.items()
    )
    print("{" + "\n},\n".join(rows) + "\n}}")
