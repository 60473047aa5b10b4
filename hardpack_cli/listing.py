"""The command list."""

from collections.abc import Mapping

import adversary
import algorithms
from hardpack.plugins.loading import entry_points, summary
from hardpack_cli import options as opt
from hardpack_cli.terminal import heading, print_json, say, table
from yao.claims import CLAIMS


def list_all(as_json: opt.Json = False) -> None:
    """List the adversaries, algorithms and claims.

    \b
    Example:
      hardpack list
    """
    sections = {
        "adversaries": _described("adversary", adversary.BUILT_IN),
        "algorithms": _described("algorithm", algorithms.BUILT_IN),
        "claims": {name: claim.statement for name, claim in CLAIMS.items()},
    }
    if as_json:
        print_json({title: list(entries) for title, entries in sections.items()})
        return
    for title, entries in sections.items():
        heading(title.capitalize())
        table(None, entries.items())
        say()
    say("Your own algorithm or adversary goes by file.py:name or module:name.")
    say("Parameters follow the name, as in -a 'threshold(factor=3/2)'.")


def _described(kind: str, built_in: Mapping[str, object]) -> dict[str, str]:
    installed = {name: f"Installed: {entry.value}" for name, entry in entry_points(kind).items()}
    own = {name: summary(target) for name, target in built_in.items()}
    return own | {name: text for name, text in installed.items() if name not in own}
