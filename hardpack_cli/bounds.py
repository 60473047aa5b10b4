"""The command bounds."""

from typing import Annotated

import typer

import yao
from hardpack import DEFAULT_SLACK
from hardpack_cli import options as opt
from hardpack_cli.terminal import print_json, quantity, show
from yao.best_known import BestBounds

Values = Annotated[
    str | None,
    typer.Option("--values", metavar="KIND", help="any, or unit if all are 1.  [default: any]"),
]


def bounds(
    k: Annotated[
        int, typer.Option("-k", metavar="K", help="The most non-zero weights of an item.")
    ],
    slack: opt.Slack = None,
    values: Values = None,
    as_json: opt.Json = False,
) -> None:
    """Show the best known lower and upper bounds on the ratio.

    \b
    Examples:
      hardpack bounds -k 3 --slack 1/10
      hardpack bounds -k 2 --values unit
    """
    known = yao.known_bounds(k, DEFAULT_SLACK if slack is None else slack, values or "any")
    if not as_json:
        show(known)
        return
    print_json(
        {
            "k": known.k,
            **quantity("slack", known.slack),
            "values": known.values,
            "deterministic": _entry(known, known.deterministic),
            "randomized": _entry(known, known.randomized),
        }
    )


def _entry(known: yao.KnownBounds, best: BestBounds) -> dict[str, object]:
    return {
        **quantity("lower", best.lower, "down"),
        "lower_by": best.lower_by,
        "lower_evidence": best.lower_evidence,
        "lower_command": known.command(best.lower_by),
        **quantity("upper", best.upper, "up", exact=False),
        "upper_by": best.upper_by,
        "upper_evidence": best.upper_evidence,
        "upper_command": known.command(best.upper_by),
        **quantity("paper_lower", best.paper_lower, "down"),
        "paper_lower_by": best.paper_lower_by,
        **quantity("paper_upper", best.paper_upper, "up", exact=False),
        "paper_upper_by": best.paper_upper_by,
    }
