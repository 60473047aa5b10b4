"""What is proved, in the figure of ratios: the paper's curves, a sweep's own bounds, and proofs."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import TypeAlias

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

import adversary
from hardpack.display import lettered
from hardpack.rationals import decimal_text
from plots.canvas import GREY
from plots.series import Scale
from yao.curves import Points, ProvedCurves
from yao.sweeps.rows import OWN_SOURCE, SweepRow, bound_assumes, pairs

Named: TypeAlias = list[tuple[Line2D, str]]

DASHES = {"deterministic": "--", "randomized": "-"}
WHOM = {"deterministic": "deterministic algorithms", "randomized": "all algorithms"}
# A lower bound holds for every larger k too, but a slope between two would overstate it.
STEPS = "steps-post"


def is_on_a_curve(row: SweepRow, curves: ProvedCurves | None) -> bool:
    """Whether one of the curves is the bound of this row's adversary."""
    if curves is None or row.adversary_source != OWN_SOURCE or not row.bound:
        return False
    own = {"adaptive": curves.deterministic, "compact": curves.compact, "phased": curves.phased}
    if not (points := own.get(row.adversary)) or not points[0][0] <= row.k <= points[-1][0]:
        return False
    return math.isclose(row.bound, _usual_bound(row.adversary, row.k), rel_tol=1e-8)


@cache
def _usual_bound(name: str, k: int) -> float:
    bound = adversary.load(name, k=k).bound()
    return float(bound.ratio) if bound else math.nan


def upper_curve(curves: ProvedCurves, top: float) -> Points:
    """What can be seen of Theorem 9. Making room for it would hide the samples."""
    upper = tuple(point for point in curves.guarantee if point[1] < 4 * top)
    return upper if upper and upper[0][1] < top / 3 else ()


def off_scale_notes(curves: ProvedCurves, top: float) -> list[str]:
    if upper_curve(curves, top):
        return []
    start = decimal_text(curves.guarantee[0][1], "up", 3)
    return [f"Theorem 9's upper bound at slack {curves.slack} is not drawn: it starts at {start}."]


def draw_curves(ax: Axes, curves: ProvedCurves, top: float) -> Named:
    upper = upper_curve(curves, top)
    lines: list[tuple[Points, str, str, str]] = [
        (curves.deterministic, "black", "--", "adaptive: deterministic algorithms (Lemma 10)"),
        (curves.compact, "black", "-", "compact: all algorithms"),
        (curves.phased, "black", "-", "phased: all algorithms"),
        (curves.paper, GREY, "-", "the paper's \u2113/6"),
        (upper, GREY, ":", f"upper bound at slack {curves.slack} (Theorem 9)"),
    ]
    named: Named = []
    for points, colour, dashes, name in lines:
        if points:
            [line] = ax.plot(*zip(*points, strict=True), color=colour, ls=dashes, lw=1.1)
            line.set(drawstyle="default" if points in (upper, curves.deterministic) else STEPS)
            line.set(marker="_" if len(points) == 1 else "", markersize=12)
            named.append((line, name))
    return named


def draw_own_bounds(
    ax: Axes, rows: Sequence[SweepRow], curves: ProvedCurves | None, scale: Scale, with_names: bool
) -> Named:
    """The bound that each row records, which is that of its own adversary."""
    bounds: dict[tuple[str, str], dict[float, float]] = defaultdict(dict)
    everywhere = set()  # those that the parameter, being an algorithm's, does not move
    trusted: dict[tuple[str, str], list[str]] = defaultdict(list)
    for row in rows:
        if row.bound and not is_on_a_curve(row, curves) and (x := scale.position(row)) is not None:
            key = scale.opponent(row), row.bound_against
            bounds[key][x] = min(row.bound, bounds[key].get(x, row.bound))
            trusted[key] += bound_assumes(row)
            if scale.name != "k" and scale.name not in pairs(row.parameters):
                everywhere.add(key)
    letters, _ = lettered([*(row.assumes for row in rows), *trusted.values()])
    signs = dict(zip(trusted, letters[len(rows) :], strict=True))
    named: Named = []
    for (opponent, against), points in bounds.items():
        xs, dashes = sorted(points), DASHES.get(against, "-")
        ys = [points[x] for x in xs]
        if (opponent, against) in everywhere and len(set(ys)) == 1:
            line = ax.axhline(ys[0], ls=dashes)
        elif scale.name == "k" and len(xs) > 1:
            [line] = ax.plot(xs, ys, ls=dashes, drawstyle=STEPS, marker="_", markersize=14)
        else:  # nothing is proved between two values
            [line] = ax.plot(xs, ys, ls="none", marker="_", markersize=30)
        line.set(color="black", lw=1.1, markeredgewidth=1.1)
        whom = WHOM.get(against, "the algorithms that its sweep names")
        name = f"{opponent}: {whom}" if with_names else f"proved for {whom}"
        named.append((line, f"{name} {signs[opponent, against]}".strip()))
    return named
