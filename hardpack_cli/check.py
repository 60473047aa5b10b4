"""The command check."""

from pathlib import Path
from typing import Annotated

import typer

import hardpack
from hardpack.checker import Report, Theorem
from hardpack_cli import options as opt
from hardpack_cli.terminal import print_json, quantity, say


def check(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A game or a proof from --save.")],
    as_json: opt.Json = False,
) -> int:
    """Check a saved game or a proof, with the standalone checker.

    \b
    Examples:
      hardpack demo -k 4 --save game.json
      hardpack check game.json
      hardpack prove adaptive -k 4 --save proof.json
      hardpack check proof.json
    """
    try:
        report = hardpack.check_game(file)
        _print_report(report, as_json)
    except (hardpack.HardpackError, OSError):
        raise
    except Exception as error:  # a traceback would end with status 1, which means "invalid"
        raise hardpack.HardpackError(f"check failed, and has no verdict: {error!r}") from error
    return 0 if report.valid else 1


def _print_report(report: Report, as_json: bool) -> None:
    if not as_json:
        for line in report.lines():
            say(line)
        return
    if report.theorem:
        claim = theorem_json(report.theorem)
    else:
        claim = dict.fromkeys(["bound", "against", "theorem"] if report.is_proof else [])
    details = {"checked": report.confirmed, "unchecked": report.unchecked}
    print_json({"valid": report.valid, "fault": report.fault, **claim, **details})


def theorem_json(theorem: Theorem) -> dict[str, object]:
    return {
        **quantity("bound", theorem.bound, "down"),
        "against": theorem.against,
        "k": theorem.k,
        **quantity("slack", theorem.slack, "down"),
        "dimensions": theorem.dimensions,
        "items": theorem.items,
        "values": theorem.values,
        "theorem": str(theorem),
    }
