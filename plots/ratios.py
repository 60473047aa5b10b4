"""The figure of ratios. Black lines are proved, and coloured markers come from games."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import NullLocator

from hardpack import InputError
from hardpack.display import lettered
from hardpack.rationals import to_float
from plots.canvas import (
    COLOURS,
    GRID,
    MARKERS,
    drawing,
    expect,
    legend_below,
    number_plainly,
    prepare,
    short,
)
from plots.labels import label_curves
from plots.proofs import PROOF_NOTE, checked_proofs, draw_levels, mark_proofs
from plots.proved_lines import draw_curves, draw_own_bounds, is_on_a_curve
from plots.series import Scale, scale_of
from yao.curves import ProvedCurves
from yao.exact.proofs import Proof
from yao.sweeps.rows import SweepRow, cautions, checked_rows

_Entries = list[tuple[Artist, str]]
_MAX_TICKS = 10
# A marker within this factor of its adversary's curve clearly belongs to that curve.
_NEAR_FACTOR = 1.6
_LINES_NOTE = "A solid or dashed line is a proved lower bound: the named adversary forces it."
_MARKERS_NOTE = "A marker shows games against the adversary on whose line it lies."


class _Series(NamedTuple):
    player: str
    opponent: str
    kind: str
    caveat: str


@drawing
def plot_ratios(
    rows: Iterable[SweepRow] = (),
    curves: ProvedCurves | None = None,
    ax: Axes | None = None,
    *,
    over: str | None = None,
    proofs: Iterable[Proof] = (),
) -> Axes:
    """Draw the rows of sweeps, with their 95% intervals and their own adversaries' bounds.

    The x axis is the parameter ``over``; by default, the one that was varied, or else k.
    ``curves`` adds the built-ins' bounds, from ``yao.proved_curves()``, and ``proofs`` the
    bounds from ``yao.prove`` or ``yao.read_proof``.
    """
    rows, proofs = checked_rows(rows), checked_proofs(proofs)
    expect(curves, (ProvedCurves, type(None)), "the result of yao.proved_curves as curves")
    expect(over, (str, type(None)), "the name of a parameter as over")
    scale = scale_of(rows, over or ("k" if curves else None))
    if curves and scale.name != "k":
        raise InputError(f"the proved curves run over k, not over {scale.name}")
    opponents = list(dict.fromkeys(map(scale.opponent, rows)))
    has_one_opponent = len(opponents) == 1 and not curves
    title = _title(rows, scale, opponents[0] if has_one_opponent else "")
    ax = prepare(ax, title, (7.5, 5.5) if curves else (7, 5))
    top = _set_y_axis(ax, rows, curves, [to_float(proof.bound) for proof in proofs])
    named, curve_notes = draw_curves(ax, curves, top) if curves else ([], [])
    named += draw_own_bounds(ax, rows, curves, scale, with_names=not has_one_opponent)
    on_curves = all(
        is_on_a_curve(row, curves)
        and 1 / _NEAR_FACTOR < row.ratio / (row.bound or 1) < _NEAR_FACTOR
        for row in rows
    )
    entries, notes = _draw_games(ax, rows, scale, top, on_curves, has_one_opponent)
    if named and not has_one_opponent:
        notes.insert(0, _LINES_NOTE)
    notes += [PROOF_NOTE] * bool(proofs) + curve_notes
    if scale.name == "k":
        marks, proof_entries = mark_proofs(ax, proofs, curves.slack if curves else None)
        named, entries = named + marks, entries + proof_entries
        scale.positions.update({str(proof.theorem.k): proof.theorem.k for proof in proofs})
    else:
        named += draw_levels(ax, proofs)
    _set_x_axis(ax, scale, has_curves=bool(curves))
    entries += label_curves(ax, named)
    longest = max((len(label) for _, label in entries), default=0)
    columns = max(1, min(3, 110 // (longest + 8)))  # 110 characters fit across; a marker takes 8
    legend_below(ax, entries, columns, notes + cautions(rows))
    return ax


def _title(rows: Sequence[SweepRow], scale: Scale, opponent: str) -> str:
    if not opponent:
        return f"Competitive ratio against {'sparsity' if scale.name == 'k' else short(scale.name)}"
    ks = {row.k for row in rows}
    return f"Ratios on {opponent}" + (f", k = {min(ks)}" * (scale.name != "k" and len(ks) == 1))


def _set_y_axis(
    ax: Axes, rows: Sequence[SweepRow], curves: ProvedCurves | None, bounds: Sequence[float]
) -> float:
    """Set the y axis, logarithmic if the ratios differ widely, and return its upper end."""
    tops = [x for row in rows for x in (row.ratio, row.bound) if x and math.isfinite(x)]
    lows = [x for row in rows for x in (row.ratio, row.ratio_low) if x]
    if curves:
        # Leave room for the start of the best upper bound. More room would squeeze the games.
        uppers = [curve.points[0][1] for curve in curves.declared if curve.is_upper]
        lowers = [ratio for c in curves.declared if not c.is_upper for _, ratio in c.points]
        tops += [*lowers, min(*uppers, 30 * max(lowers))]
        lows += lowers
    most, least = max([1, *tops, *bounds]), min([1, *lows])
    most = max([most, *(min(row.ratio_high or 0, 2 * most) for row in rows)])
    ax.set_ylabel("E[OPT] / E[ALG]")
    ax.grid(**GRID)
    if most > 10 * least:
        ax.set(yscale="log", ylim=(0.6 * least, 2.5 * most))
        number_plainly(ax.yaxis)
    else:
        span = max(most - least, 0.5)
        ax.set_ylim(least - 0.06 * span, most + 0.25 * span)
    return ax.get_ylim()[1]


def _set_x_axis(ax: Axes, scale: Scale, has_curves: bool) -> None:
    positions = sorted(scale.positions.values())
    ax.set_xlabel("sparsity k" if scale.name == "k" else short(scale.name), parse_math=False)
    is_log = has_curves or (
        scale.is_numeric and bool(positions) and 0 < 8 * positions[0] <= positions[-1]
    )
    ax.set_xscale("log" if is_log else "linear")
    ax.set_xmargin(0.04 if has_curves else 0.08)
    ax.autoscale(axis="x")
    low, high = ax.get_xlim()
    coordinates = ax.xaxis.get_transform().transform([low, *positions, high])
    is_spread = all(
        b - a > (coordinates[-1] - coordinates[0]) / 25 for a, b in pairwise(coordinates[1:-1])
    )
    if not scale.is_numeric or (not has_curves and len(positions) <= _MAX_TICKS and is_spread):
        names = [short(text.strip("'")) for text in scale.positions]
        ax.set_xticks(list(scale.positions.values()), names, parse_math=False)
        ax.xaxis.set_minor_locator(NullLocator())
    elif is_log:
        number_plainly(ax.xaxis)


def _draw_games(
    ax: Axes,
    rows: Sequence[SweepRow],
    scale: Scale,
    top: float,
    on_curves: bool,
    has_one_opponent: bool,
) -> tuple[_Entries, list[str]]:
    """Draw a marker for each row. Returns the legend's entries, and the notes to go under it.

    ``on_curves`` says that each marker is near its adversary's curve, which then identifies it.
    """
    footnotes, notes = lettered([row.assumes for row in rows])
    series: dict[_Series, list[SweepRow]] = defaultdict(list)
    for row, footnote in zip(rows, footnotes, strict=True):
        caveat = ", at least" * (row.opt_kind == "at least") + (footnote and f" {footnote}")
        series[_Series(scale.player(row), scale.opponent(row), row.kind, caveat)].append(row)
    is_distinct = len({key.opponent for key in series}) == len({row.adversary for row in rows})
    is_brief = on_curves and is_distinct and not any(key.caveat for key in series)
    players = list(dict.fromkeys(key.player for key in series))
    shapes = list(dict.fromkeys(key[: 1 if is_brief else 2] for key in series))
    entries: dict[str, Artist] = {}
    for key, points in series.items():
        shape = shapes.index(key[: 1 if is_brief else 2])
        # Markers often coincide, so each is drawn smaller than those beneath it.
        rank = players.index(key.player) / max(1, len(players) - 1)
        style: dict[str, Any] = {
            "color": COLOURS[players.index(key.player) % (len(COLOURS) - 1)],
            "marker": MARKERS[shape % len(MARKERS)],
            "markersize": 10 - 6.5 * rank if len(players) > 2 else 8 - 3.5 * rank,
            "fillstyle": "full" if key.kind == "certified" else "none",
            "zorder": 3 + rank,
        }
        handle = _draw_series(ax, points, scale, top, style)
        if is_brief:
            style["fillstyle"] = "none"
            entries[key.player] = Line2D([], [], ls="none", **style)
        else:
            whom = key.player + f" on {key.opponent}" * (not has_one_opponent)
            entries[f"{whom}: {key.kind}{key.caveat}"] = handle
    kinds = {key.kind == "certified" for key in series}
    key_notes = [
        _MARKERS_NOTE * (is_brief and bool(series)),
        "Filled markers are certified." * (is_brief and True in kinds),
        "Open markers are estimated, with 95% intervals." * (False in kinds),
        "∞ is an unbounded ratio: ALG = 0." * any(math.isinf(row.ratio) for row in rows),
    ]
    listed: _Entries = [(handle, label) for label, handle in entries.items()]
    return listed, [*filter(None, [" ".join(filter(None, key_notes))]), *notes]


def _draw_series(
    ax: Axes, rows: Sequence[SweepRow], scale: Scale, top: float, style: dict[str, Any]
) -> Line2D:
    """Draw markers with their intervals. A row with no position on the axis runs across it."""
    ceiling = (ax.transAxes + ax.transData.inverted()).transform((0, 0.96))[1]
    xs, ys, spans_axis = [], [], False
    for row in rows:
        height = row.ratio if math.isfinite(row.ratio) else ceiling
        position = scale.position(row)
        spans_axis = spans_axis or position is None
        for x in scale.positions.values() if position is None else [position]:
            xs.append(x)
            ys.append(height)
            if math.isinf(row.ratio):
                ax.annotate("∞", (x, height), (8, 0), textcoords="offset points", va="center")
            if row.kind != "certified" and (low := row.ratio_low or row.ratio) < top:
                ends = low, min(top, row.ratio_high or row.ratio)
                cap = {"marker": "_", "ms": style["markersize"] / 2, "mew": 0.8}
                capped = [0, 1] if ends[1] < top else [0]  # an end without a cap is off the scale
                ax.plot([x, x], ends, c=style["color"], lw=0.8, markevery=capped, **cap)
    [markers] = ax.plot(xs, ys, ls=":" if spans_axis else "none", lw=1, **style)
    return markers
