"""The figure of what is known: the best lower and upper bounds against k, and the gap between."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from hardpack import DEFAULT_SLACK, Number, to_integer
from hardpack.rationals import Side, to_float
from plots.canvas import BLUE, GREY, GRID, RED, drawing, legend_below, number_plainly, prepare
from plots.labels import label_curves
from plots.proved_lines import Named, draw_bound, evidence_notes, safe_path
from yao.best_known import BestBounds, known_bounds
from yao.curves import DEFAULT_MOST_K, Points, ks_to_draw

_GUTTER = 0.08  # between the panels, as a share of a panel's width
_BAND_COLOUR = "#f3e9c6"
# The fields of BestBounds that are drawn, and the style of each.
_STYLES: dict[str, dict[str, Any]] = {
    "lower": {"color": RED, "lw": 1.8},
    "upper": {"color": BLUE, "lw": 1.8},
    "paper_lower": {"color": GREY, "lw": 0.9},
    "paper_upper": {"color": GREY, "lw": 0.9},
}


@drawing
def plot_bounds(
    most_k: int = DEFAULT_MOST_K,
    slack: Number = DEFAULT_SLACK,
    values: str = "any",
    ax: Axes | None = None,
) -> Axes:
    """Draw ``yao.known_bounds`` for k from 2 to ``most_k``, with the paper's bounds in grey.

    ``ax`` shrinks to become the deterministic panel. The randomized panel is an inset beside it.
    """
    known = [known_bounds(k, slack, values) for k in ks_to_draw(to_integer(most_k, "k", 2))]
    ax = prepare(ax, "Deterministic algorithms", (11, 5))
    left, bottom, width, height = ax.get_position().bounds
    ax.set_position((left, bottom, width / (2 + _GUTTER), height))
    right = prepare(ax.inset_axes((1 + _GUTTER, 0, 1, 1), sharey=ax), "Randomized algorithms")
    panels = {
        ax: {one.k: one.deterministic for one in known},
        right: {one.k: one.randomized for one in known},
    }
    all_bounds = [best for by_k in panels.values() for best in by_k.values()]
    heights = [getattr(best, field) or 1 for best in all_bounds for field in _STYLES]
    top = 4 * to_float(max(height for height in heights if height != math.inf))
    ax.set(yscale="log", ylim=(0.6, top), ylabel="competitive ratio")
    number_plainly(ax.yaxis)
    right.tick_params(labelleft=False)
    entries: list[tuple[Artist, str]] = [
        (Line2D([], [], **_STYLES["upper"]), "an algorithm guarantees this"),
        (Line2D([], [], **_STYLES["lower"]), "an adversary forces this"),
        (
            Line2D([], [], color=_BAND_COLOUR, lw=8, solid_capstyle="butt"),
            "the best ratio is in here",
        ),
        (Line2D([], [], **_STYLES["paper_lower"]), "the paper's bounds"),
    ]
    for panel, by_k in panels.items():
        entries += label_curves(panel, _draw_panel(panel, by_k, top))
    evidence = [(best.lower_by, best.lower_evidence) for best in all_bounds]
    evidence += [(best.upper_by, best.upper_evidence) for best in all_bounds]
    notes = [f"Slack {known[0].slack}, {values} values.", *evidence_notes(evidence)]
    legend_below(ax, entries, columns=4, notes=notes, span=2 + _GUTTER)
    return ax


def _draw_panel(ax: Axes, by_k: dict[int, BestBounds], top: float) -> Named:
    ks = list(by_k)
    ax.set(xscale="log", xlim=(ks[0] / 1.1, ks[-1] * 1.1), xlabel="sparsity k")
    number_plainly(ax.xaxis)
    ax.grid(**GRID)
    ax.set_axisbelow(True)
    if all(best.lower == math.inf for best in by_k.values()):
        why = f"Every ratio can be forced ({by_k[ks[0]].lower_by})."
        ax.text(0.5, 0.5, why, transform=ax.transAxes, ha="center", color=RED)
        return []
    lows = tuple((k, to_float(best.lower, "down")) for k, best in by_k.items())
    highs = tuple((k, to_float(best.upper or top, "up")) for k, best in by_k.items())
    lower, upper = safe_path(lows, is_upper=False), safe_path(highs, is_upper=True)
    ax.fill(*np.transpose([*lower, *reversed(upper)]), color=_BAND_COLOUR, lw=0, zorder=0)
    return [
        (draw_bound(ax, points, field.endswith("upper"), **style), name)
        for field, style in _STYLES.items()
        for name, points in _ranges_by_result(by_k, field)
    ]


def _ranges_by_result(by_k: dict[int, BestBounds], field: str) -> Iterator[tuple[str, Points]]:
    """Each range of k in which one result gives this bound: its name, and the bound's points."""
    side: Side = "up" if field.endswith("upper") else "down"
    for name, ks in itertools.groupby(by_k, lambda k: getattr(by_k[k], f"{field}_by")):
        if name:
            yield name, tuple((k, to_float(getattr(by_k[k], field), side)) for k in ks)
