"""The command list."""

from collections.abc import Mapping

import adversary
import algorithms
import yao
from hardpack.declarations import declarations_of
from hardpack.files.installed_proofs import installed_proofs
from hardpack.plugins.loading import entry_points, summary
from hardpack.rationals import lower_bound_text
from hardpack_cli import options as opt
from hardpack_cli.terminal import heading, print_json, say, table
from yao.claims import CLAIMS, GROUPS


def list_all(as_json: opt.Json = False) -> None:
    """List the adversaries, algorithms, proofs and claims.

    \b
    Example:
      hardpack list
    """
    sections = {
        "adversaries": _described("adversary", adversary.BUILT_IN),
        "algorithms": _described("algorithm", algorithms.BUILT_IN),
        "proofs": dict.fromkeys(installed_proofs(), ""),
        "claims": {name: claim.statement for name, claim in CLAIMS.items()},
    }
    if as_json:
        print_json({title: list(entries) for title, entries in sections.items()})
        return
    sections["proofs"] = dict(map(_described_proof, yao.included_proofs()))
    sections["claims"] |= {name: f"Short for {' '.join(group)}." for name, group in GROUPS.items()}
    for title, entries in sections.items():
        heading(title.capitalize())
        table(None, entries.items())
        say()
    say("A proof can be named wherever an adversary can.")
    say("Name your own algorithm or adversary as file.py:name or module:name.")
    say("Parameters follow the name, as in -a 'threshold(factor=3/2)'.")


def _described(kind: str, built_in: Mapping[str, object]) -> dict[str, str]:
    """A line about each built-in, and about each plug-in that a package has installed."""
    lines = {name: summary(target) for name, target in built_in.items()}
    for declared in declarations_of(built_in):
        lines[declared.name] += f" ({declared.source or 'Not in the paper'}.)"
    for name, entry in entry_points(kind).items():
        lines.setdefault(name, f"Installed: {entry.value}")
    return lines


def _described_proof(proof: yao.Proof) -> tuple[str, str]:
    theorem = proof.theorem
    return proof.name.removesuffix(".json"), (
        f"Ratio {lower_bound_text(proof.bound)} for {proof.against} algorithms at k = {theorem.k}, "
        f"slack {lower_bound_text(theorem.slack, digits=3)}."
    )
