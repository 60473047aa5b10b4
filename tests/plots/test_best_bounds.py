import itertools

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

import plots
from hardpack import InputError
from plots.labels import label_curves


def outline(text):
    """The rectangle around a text, turned as the text is."""
    angle, centre = text.get_rotation(), text.get_window_extent().get_points().mean(axis=0)
    text.set_rotation(0)
    half = text.get_window_extent().size / 2
    text.set_rotation(angle)
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]) * half
    return Path(Affine2D().rotate_deg(angle).translate(*centre).transform(corners), closed=True)


def assert_no_label_touches(ax):
    FigureCanvasAgg(ax.figure).draw()
    for panel in (ax, *ax.child_axes):
        boxes = [outline(text) for text in panel.texts]
        assert not any(a.intersects_path(b) for a, b in itertools.combinations(boxes, 2))
        for box, line in itertools.product(boxes, panel.lines):
            path = line.get_transform().transform_path(line.get_path())
            assert not box.contains_points(path.vertices).any()
            assert line.get_linestyle() == "None" or not box.intersects_path(path, filled=False)


def names(panel):
    return {text.get_text() for text in panel.texts if "Evidence" not in text.get_text()}


def test_both_panels_name_the_best_results_and_the_papers():
    left = plots.plot_bounds()
    [right] = left.child_axes
    assert names(left) == {"chain", "priced", "Lemma 10", "Theorem 9"}
    assert names(right) == {"graded", "priced", "Corollary 13", "Theorem 9"}
    ends = [[tuple(line.get_xydata()[-1]) for line in panel.lines[:2]] for panel in (left, right)]
    upper = (6401, pytest.approx(102_418))
    assert ends == [[(6401, 76_800), upper], [(6401, 3201), upper]]
    assert len(left.patches) == len(right.patches) == 1  # the band
    assert_no_label_touches(left)


@pytest.mark.parametrize(("slack", "values"), [(0, "any"), ("1/500", "unit"), ("9/10", "any")])
def test_no_label_touches_anything_in_other_settings(slack, values):
    assert_no_label_touches(plots.plot_bounds(60, slack, values))


def test_a_label_with_no_room_goes_to_the_legend_and_one_on_a_line_is_noticed():
    ax = Figure().add_subplot()
    lines = [ax.plot([0, 1], [y, y])[0] for y in range(100)]
    ax.set_ylim(0, 99)
    assert label_curves(ax, [(lines[50], "name")]) == [(lines[50], "name")] and not ax.texts
    ax.text(0.5, 50, "name")
    with pytest.raises(AssertionError):
        assert_no_label_touches(ax)


@pytest.mark.parametrize("arguments", [(1,), (9, 1), (9, "1/4", "some")])
def test_bad_arguments_get_our_error(arguments):
    with pytest.raises(InputError):
        plots.plot_bounds(*arguments)
