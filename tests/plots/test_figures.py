import itertools
import math

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import plots
import yao
from adversary import Adaptive, Compact, NoSlack, Phased, SmallWeights
from algorithms import newest
from hardpack import Instance, Item, play
from yao import SweepRow

ROWS = [
    SweepRow("compact", "_a $\\broken$", 5, 9, 2.5, 2.0, math.inf),
    SweepRow("compact", "idle", 9, 9, math.inf, 4.0, math.inf),
]


def labels(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def assert_no_text_overlaps(ax):
    FigureCanvasAgg(ax.figure).draw()
    texts = [ax.title, ax.xaxis.label, ax.yaxis.label, *ax.texts, *ax.get_legend().get_texts()]
    boxes = [text.get_window_extent() for text in texts if text.get_text()]
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


def test_the_headline_draws_on_the_given_axes_and_marks_the_unbounded():
    ax = Figure().add_subplot()
    assert plots.plot_ratios(ROWS, yao.proved_curves(801), ax=ax) is ax
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")
    assert sum(label.startswith("proved") for label in labels(ax)) == 5
    assert "estimated: _a $\\broken$ on compact" in labels(ax)
    assert [text.get_text() for text in ax.texts] == ["∞"]
    assert_no_text_overlaps(ax)


def test_no_drawn_lower_bound_rises_between_its_points():
    curves = yao.proved_curves(801)
    assert curves.compact[-1] == (801, pytest.approx(117.1391, abs=1e-4))
    assert curves.phased[-1] == (801, pytest.approx(3.3317, abs=1e-4))
    styles = [line.get_drawstyle() for line in plots.plot_ratios(curves=curves).lines]
    assert styles == ["default"] * 2 + ["steps-post"] * 3


@pytest.mark.parametrize(
    ("opponent", "xlabel", "is_matrix"),
    [
        (Adaptive(8), "arrival order", False),
        (Compact(5), "phase", False),
        (NoSlack(4), "phase", False),
        (SmallWeights(ell=2, copies=1), "phase", False),
        (Phased(ell=4), "arrival order", True),
        (Instance([Item({0: 1})] * 3), "", False),
        (Instance([]), "", False),
    ],
)
def test_a_conflict_graph_takes_the_form_that_suits_it(opponent, xlabel, is_matrix):
    game = play(opponent, newest, record=True)
    ax = plots.plot_conflicts(game)
    assert (ax.get_xlabel(), bool(ax.images)) == (xlabel, is_matrix)
    squares = sum(len(line.get_xdata()) for line in ax.lines if line.get_marker() == "s")
    assert squares == len(game.optimum.witness)
    assert_no_text_overlaps(ax)


def test_the_lemmas_figures():
    threshold = plots.plot_threshold(yao.threshold_curve(2, trials=10))
    assert {"least m that suffices, 31", "the paper's m, 200"} <= set(labels(threshold))
    kept = yao.kept_items(2, ["greedy"], trials=10)
    assert kept.bounds["X + Y"] == (pytest.approx(1.125), 6)
    for ax in (threshold, plots.plot_kept(kept)):
        assert_no_text_overlaps(ax)


@pytest.mark.parametrize("suffix", ["svg", "pdf"])
def test_the_same_figure_gives_the_same_file(tmp_path, suffix):
    paths = [tmp_path / f"{name}.{suffix}" for name in "ab"]
    for path in paths:
        plots.save_figure(plots.plot_ratios(ROWS), path)
    assert paths[0].read_bytes() == paths[1].read_bytes()


def test_an_upper_bound_off_the_scale_is_rounded_up():
    curves = yao.proved_curves(16, "1/100")
    quoted = labels(plots.plot_ratios(curves=curves))[0].rpartition("starts at ")[2]
    assert curves.guarantee[0][1] <= float(quoted) < 1.01 * curves.guarantee[0][1]
