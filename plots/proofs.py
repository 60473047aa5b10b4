"""Proofs in the figure of ratios. Each bounds the worst case, and no other adversary's games."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from hardpack.errors import each
from hardpack.rationals import lower_bound_text, to_float
from plots.bounds import DASHES, STEPS, WHOM, Named
from plots.canvas import GREY, expect, short
from plots.labels import label_curves
from yao.curves import ProvedCurves
from yao.exact.proofs import Proof

PROOF_NOTE = "A checked proof bounds the worst case over all instances with its k and slack."
_MARKERS = {"deterministic": "*", "randomized": "X"}
_INK = "#5e3c99"
_MAIN_SHARE, _GUTTER = 0.66, 0.08  # of the width, where there is a close-up


def checked_proofs(proofs: Iterable[Proof]) -> list[Proof]:
    listed = list(each(proofs, "proofs"))
    for proof in listed:
        expect(proof, Proof, "proofs from yao.prove or yao.read_proof")
    return listed


def mark_proofs(
    ax: Axes, proofs: Sequence[Proof], slack: Fraction | None
) -> tuple[Named, list[tuple[Artist, str]]]:
    """A mark at each proof's k: their labels, which name a slack below ``slack``, and a legend."""
    named: Named = []
    entries: dict[str, Artist] = {}
    places = ((p.theorem.k, p.bound, p.against, _slack_text(p, slack)) for p in proofs)
    for k, bound, against, caveat in dict.fromkeys(places):
        size = 9 if against == "deterministic" else 6
        style: dict[str, Any] = {"color": _INK, "ms": size, "mew": 0, "ls": "none", "zorder": 2.5}
        [mark] = ax.plot(k, to_float(bound, "down"), marker=_MARKERS[against], **style)
        named.append((mark, _lower_text(bound) + caveat.replace(", ", "\n")))
        entries[f"proof: {WHOM[against]}"] = mark
    return named, [(entries[label], label) for label in sorted(entries)]


def draw_levels(ax: Axes, proofs: Sequence[Proof]) -> Named:
    """Where the axis is not k, a proof is a level."""
    return [
        (
            ax.axhline(to_float(p.bound, "down"), color=_INK, ls=DASHES[p.against], lw=1.1),
            f"{short(p.name)}: {_lower_text(p.bound)} for {WHOM[p.against]}, "
            f"k = {p.theorem.k}{_slack_text(p, None)}",
        )
        for p in proofs
    ]


def needs_close_up(proofs: Sequence[Proof], curves: ProvedCurves | None) -> bool:
    most = max((proof.theorem.k for proof in proofs), default=0)
    return bool(curves and most and 20 * most < curves.deterministic[-1][0])


def draw_close_up(ax: Axes, proofs: Sequence[Proof], curves: ProvedCurves) -> Named:
    """A panel for the small k of the proofs, in a part of ax's room; and what it left unnamed."""
    left, bottom, width, height = ax.get_position().bounds
    ax.set_position((left, bottom, _MAIN_SHARE * width, height))
    start = 1 + _GUTTER / _MAIN_SHARE
    panel = ax.inset_axes((start, 0, 1 / _MAIN_SHARE - start, 1))
    ks = [proof.theorem.k for proof in proofs]
    last = max(2, *ks) + 1
    top = max(last - 1, *(float(proof.bound) for proof in proofs))
    panel.set(xlim=(min(2, *ks) - 0.7, last - 0.3), ylim=(0.9, 1.1 * top), xlabel="sparsity k")
    panel.set_title("Proofs at small k", fontsize=11)
    panel.spines[["top", "right"]].set_visible(False)
    panel.grid(color="#e8e8e8", linewidth=0.6)
    panel.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    named: Named = []
    for points, against, name in (
        (curves.deterministic, "deterministic", "adaptive"),
        (curves.compact, "randomized", "compact"),
    ):
        near = zip(*(point for point in points if point[0] <= last), strict=True)
        [line] = panel.plot(*near, color=GREY, ls=DASHES[against], lw=1, drawstyle=STEPS)
        named.append((line, name))
    return label_curves(panel, mark_proofs(panel, proofs, curves.slack)[0] + named)


def _lower_text(bound: Fraction) -> str:
    return str(bound) if bound.denominator < 100 else lower_bound_text(bound, 5)


def _slack_text(proof: Proof, usual: Fraction | None) -> str:
    slack = proof.theorem.slack
    return "" if usual is not None and slack >= usual else f", slack {_lower_text(slack)}"
