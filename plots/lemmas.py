"""The figures of Lemmas 11 and 12."""

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter

from plots.canvas import (
    BLUE,
    COLOURS,
    GREY,
    MARKERS,
    RED,
    drawing,
    expect,
    legend_below,
    prepare,
    short,
)
from yao.curves import KeptItems, ThresholdCurve

_ELL = "\u2113"
_COUNTS = {"X": "good items, X", "Y": "bad items, Y", "X + Y": "all items, X + Y"}


@drawing
def plot_threshold(curve: ThresholdCurve, ax: Axes | None = None) -> Axes:
    """Draw ``yao.threshold_curve()``: how large a block must be for bad items to conflict."""
    expect(curve, ThresholdCurve, "the result of yao.threshold_curve")
    ax = prepare(ax, f"Lemma 11 at {_ELL} = {curve.ell}: two bad items fail to conflict")
    lowest = min(curve.allowed, 1 / curve.trials) / 10
    ax.set(xscale="log", yscale="log", xlabel="block size m", ylabel="probability")
    ax.set_ylim(lowest, 2 * curve.expected_pairs[0][1])
    [bound] = ax.plot(*zip(*curve.expected_pairs, strict=True), color="black", lw=1.3)
    entries: list[tuple[Artist, str]] = [
        (bound, "proved upper bound: the expected number of such pairs"),
        (ax.axhline(curve.allowed, color=GREY, ls="--", lw=1), f"what the lemma allows, 1/{_ELL}²"),
        (
            ax.axvline(curve.least_block, color=GREY, ls=":"),
            f"least m that suffices, {curve.least_block}",
        ),
        (ax.axvline(curve.paper_block, color=RED, ls="-."), f"the paper's m, {curve.paper_block}"),
    ]
    seen = [(block, *interval) for block, interval in curve.sampled if interval[0]]
    unseen = [(block, high) for block, (mean, _, high) in curve.sampled if not mean]
    if seen:
        blocks, means, lows, highs = zip(*seen, strict=True)
        ax.vlines(blocks, lows, highs, color=BLUE, linewidth=1)
        [dots] = ax.plot(blocks, means, "o", color=BLUE, markersize=4.5)
        entries.append((dots, f"estimated in {curve.trials} trials, with a 95% interval"))
    if unseen:
        [marks] = ax.plot(*zip(*unseen, strict=True), "v", color=BLUE, fillstyle="none")
        entries.append((marks, "estimated: never seen, so below this"))
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.xaxis.set_minor_formatter(NullFormatter())
    legend_below(ax, entries)
    return ax


@drawing
def plot_kept(kept: KeptItems, ax: Axes | None = None) -> Axes:
    """Draw ``yao.kept_items()``: what algorithms keep, against the sharp and the paper's bounds."""
    expect(kept, KeptItems, "the result of yao.kept_items")
    ax = prepare(ax, f"Lemma 12 at {_ELL} = {kept.ell}: items kept, in {kept.trials} trials")
    ax.set(ylabel="mean number kept (log scale above 1)", xlim=(-0.5, len(_COUNTS) - 0.5))
    # Linear up to 1 and logarithmic above, so that both 0 and 6 can be read.
    ax.set_yscale("symlog", linthresh=1, linscale=1)
    ax.set_ylim(-0.03, 1.3 * max(max(pair) for pair in kept.bounds.values()))
    ticks = (0, 0.25, 0.5, 0.75, 1, 2, 3, 4, 6)
    ax.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    columns = range(len(_COUNTS))
    ax.set_xticks(columns, list(_COUNTS.values()))
    entries: list[tuple[Artist, str]] = []
    ends = [x - 0.4 for x in columns], [x + 0.4 for x in columns]
    for bound_index, colour, dashes, label in (
        (1, GREY, "--", "proved: the paper's bound"),
        (0, "black", "-", "proved: the sharp bound"),
    ):
        heights = [kept.bounds[count][bound_index] for count in _COUNTS]
        entries.append((ax.hlines(heights, *ends, color=colour, linestyle=dashes, lw=1.3), label))
    for index, (name, means) in enumerate(kept.means.items()):
        xs = [x - 0.4 + 0.8 * (index + 1) / (len(kept.means) + 1) for x in columns]
        middles, lows, highs = zip(*(means[count] for count in _COUNTS), strict=True)
        colour, marker = COLOURS[index % len(COLOURS)], MARKERS[index % len(MARKERS)]
        ax.vlines(xs, lows, highs, color=colour, linewidth=1)
        [dots] = ax.plot(xs, middles, marker=marker, color=colour, ls="none", markersize=5)
        entries.append((dots, f"estimated, 95%: {short(name)}"))
    legend_below(ax, entries)
    return ax
