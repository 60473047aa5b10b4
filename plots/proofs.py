"""Drawing the bounds of proof files in the figure of ratios."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from hardpack.errors import require_iterable
from hardpack.rationals import lower_bound_text, to_float
from plots.canvas import expect, short
from plots.proved_lines import DASHES, WHOM, Named
from yao.exact.proofs import Proof

PROOF_NOTE = "A checked proof bounds the worst case over all instances with its k and slack."
_MARKERS = {"deterministic": "*", "randomized": "X"}
_PURPLE = "#5e3c99"


def checked_proofs(proofs: Iterable[Proof]) -> list[Proof]:
    listed = list(require_iterable(proofs, "proofs"))
    for proof in listed:
        expect(proof, Proof, "proofs from yao.prove or yao.read_proof")
    return listed


def mark_proofs(
    ax: Axes, proofs: Sequence[Proof], slack: Fraction | None
) -> tuple[Named, list[tuple[Artist, str]]]:
    """Draw a marker at each proof's k. Returns the markers with their labels, and legend entries.

    A label gives the proof's slack too, if that is less than the figure's ``slack``.
    """
    named: Named = []
    entries: dict[str, Artist] = {}
    marks = ((p.theorem.k, p.bound, p.against, _slack_text(p, slack)) for p in proofs)
    for k, bound, against, caveat in dict.fromkeys(marks):
        size = 9 if against == "deterministic" else 6
        style: dict[str, Any] = {
            "color": _PURPLE,
            "ms": size,
            "mew": 0,
            "ls": "none",
            "zorder": 2.5,
        }
        [mark] = ax.plot(k, to_float(bound, "down"), marker=_MARKERS[against], **style)
        named.append((mark, _lower_text(bound) + caveat.replace(", ", "\n")))
        entries[f"proof: {WHOM[against]}"] = mark
    return named, [(entries[label], label) for label in sorted(entries)]


def draw_levels(ax: Axes, proofs: Sequence[Proof]) -> Named:
    """Draw each proof as a horizontal line, for a figure whose x axis is not k."""
    return [
        (
            ax.axhline(to_float(p.bound, "down"), color=_PURPLE, ls=DASHES[p.against], lw=1.1),
            f"{short(p.name)}: {_lower_text(p.bound)} for {WHOM[p.against]}, "
            f"k = {p.theorem.k}{_slack_text(p, None)}",
        )
        for p in proofs
    ]


def _lower_text(bound: Fraction) -> str:
    return str(bound) if bound.denominator < 100 else lower_bound_text(bound, 5)


def _slack_text(proof: Proof, figure_slack: Fraction | None) -> str:
    slack = proof.theorem.slack
    return (
        ""
        if figure_slack is not None and slack >= figure_slack
        else f", slack {_lower_text(slack)}"
    )
