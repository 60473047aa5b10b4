"""The lines of proved bounds: those that the built-ins declare, and those that a sweep records."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, TypeAlias

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from hardpack.declarations import EVIDENCE
from hardpack.display import lettered
from hardpack.rationals import decimal_text
from plots.canvas import GREY
from plots.series import Scale
from yao.curves import Curve, Points, ProvedCurves
from yao.sweeps.rows import BUILT_IN_SOURCE, SweepRow, bound_assumes, parse_pairs

Named: TypeAlias = list[tuple[Line2D, str]]  # lines, each with the name to write beside it

DASHES = {"deterministic": "--", "randomized": "-"}
WHOM = {"deterministic": "deterministic algorithms", "randomized": "all algorithms"}


def safe_path(points: Points, is_upper: bool) -> Points:
    """Add steps between the points, so that the line never overstates the bound at an integer k.

    A lower bound also holds at every larger k, and an upper bound at every smaller one.

    >>> safe_path(((2, 1.0), (3, 2.0), (9, 4.0)), is_upper=False)
    ((2, 1.0), (3, 2.0), (8, 2.0), (9, 4.0))
    """
    path = dict(points)
    for (left, low), (right, high) in pairwise(points):
        path.setdefault(*((left + 1, high) if is_upper else (right - 1, low)))
    return tuple(sorted(path.items()))


def draw_bound(ax: Axes, points: Points, is_upper: bool, **style: Any) -> Line2D:
    """A bound against k. One that is known at a single k is a short dash."""
    ks, ratios = zip(*safe_path(points, is_upper), strict=True)
    [line] = ax.plot(ks, ratios, marker="_" if len(points) == 1 else "", markersize=12, **style)
    return line


def is_on_a_curve(row: SweepRow, curves: ProvedCurves | None) -> bool:
    """Whether one of the curves is the bound of this row's adversary."""
    if curves is None or row.adversary_source != BUILT_IN_SOURCE or not row.bound:
        return False
    return any(
        curve.declaration.name == row.adversary
        and curve.points[0][0] <= row.k <= curve.points[-1][0]
        and math.isclose(row.bound, curve.declaration.ratio(row.k, curves.slack), rel_tol=1e-8)
        for curve in curves.declared
    )


def draw_curves(ax: Axes, curves: ProvedCurves, top: float) -> tuple[Named, list[str]]:
    """Return the lines drawn, and notes. An upper bound too high for ``top`` is only noted."""
    named: Named = []
    notes = []
    for curve in curves.declared:
        declared, name = curve.declaration, _name(curve)
        if curve.is_upper and curve.points[0][1] > top / 1.5:
            start = decimal_text(curve.points[0][1], "up", 3)
            notes.append(f"Not drawn: {name} at slack {curves.slack}, which starts at {start}.")
            continue
        is_superseded = curve.is_papers and (curve.is_upper or not curve.is_best)
        dashes = ":" if curve.is_upper else DASHES[declared.against]
        colour = GREY if is_superseded else "black"
        line = draw_bound(ax, curve.points, curve.is_upper, color=colour, ls=dashes, lw=1.1)
        named.append((line, name + f" at slack {curves.slack}" * curve.is_upper))
    ours = [curve.declaration for curve in curves.declared if not curve.is_papers]
    if ours:
        notes.append(f"Not in the paper: the bounds of {', '.join(one.name for one in ours)}.")
    return named, notes + evidence_notes((one.name, one.evidence) for one in ours)


def evidence_notes(evidence: Iterable[tuple[str | None, str | None]]) -> list[str]:
    """A sentence for each kind of evidence, from pairs (name of a result, its kind of evidence)."""
    known = set(evidence)
    return [
        f"Evidence for {', '.join(names)}: {meaning}."
        for kind, meaning in EVIDENCE.items()
        if (names := sorted(name for name, its_kind in known if name and its_kind == kind))
    ]


def _name(curve: Curve) -> str:
    declared = curve.declaration
    if curve.is_upper:
        return f"the upper bound of {declared.source or declared.name}"
    if not curve.is_best:
        return f"the paper's proof of {declared.source}"
    source = f" ({declared.source})" * curve.is_papers
    return f"{declared.name}: {WHOM[declared.against]}{source}"


def draw_own_bounds(
    ax: Axes, rows: Sequence[SweepRow], curves: ProvedCurves | None, scale: Scale, with_names: bool
) -> Named:
    """Draw the lower bound that each row records for its adversary, unless a curve shows it."""
    bounds: dict[tuple[str, str], dict[float, float]] = defaultdict(dict)
    constant = set()  # bounds that do not depend on the x axis, which is an algorithm's parameter
    assumptions: dict[tuple[str, str], list[str]] = defaultdict(list)
    for row in rows:
        if row.bound and not is_on_a_curve(row, curves) and (x := scale.position(row)) is not None:
            key = scale.opponent(row), row.bound_against
            bounds[key][x] = min(row.bound, bounds[key].get(x, row.bound))
            assumptions[key] += bound_assumes(row)
            if scale.name != "k" and scale.name not in parse_pairs(row.parameters):
                constant.add(key)
    letters, _ = lettered([*(row.assumes for row in rows), *assumptions.values()])
    footnotes = dict(zip(assumptions, letters[len(rows) :], strict=True))
    named: Named = []
    for (opponent, against), points in bounds.items():
        xs, dashes = sorted(points), DASHES.get(against, "-")
        ys = [points[x] for x in xs]
        if (opponent, against) in constant and len(set(ys)) == 1:
            line = ax.axhline(ys[0], ls=dashes)
        elif scale.name == "k" and len(xs) > 1:  # a lower bound also holds at every larger k
            [line] = ax.plot(xs, ys, ls=dashes, drawstyle="steps-post", marker="_", markersize=14)
        else:  # nothing is proved between two values
            [line] = ax.plot(xs, ys, ls="none", marker="_", markersize=30)
        line.set(color="black", lw=1.1, markeredgewidth=1.1)
        whom = WHOM.get(against, "the algorithms that its sweep names")
        name = f"{opponent}: {whom}" if with_names else f"proved for {whom}"
        named.append((line, f"{name} {footnotes[opponent, against]}".strip()))
    return named
