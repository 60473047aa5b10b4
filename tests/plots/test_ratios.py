import math
import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.figure import Figure

import plots
import yao
from adversary import Adaptive, Compact
from hardpack import InputError
from tests.plots.test_best_bounds import assert_no_label_touches
from tests.plots.test_figures import ROWS, assert_no_text_overlaps, labels


def texts(ax):
    return [" ".join(text.get_text().split()) for text in ax.texts]


def points(ax, marker):
    lines = [line for line in ax.lines if line.get_marker() == marker]
    assert all(line.get_transform() is ax.transData for line in lines)
    return sorted(tuple(point) for line in lines for point in line.get_xydata())


@pytest.fixture(scope="module")
def curves():
    return yao.proved_curves(801)


def test_the_headline_plays_both_halves_and_names_its_curves(curves):
    rows = yao.default_sweep(trials=2)
    assert {(r.algorithm, r.ratio / r.k) for r in rows if r.adversary == "adaptive"} == {
        ("greedy", 1),
        ("newest", 1),
    }
    ax = plots.plot_ratios(rows, yao.proved_curves())
    assert len(labels(ax)) <= 8
    assert {"compact: all algorithms", "graded: all algorithms"} <= set(texts(ax))
    assert_no_label_touches(ax)
    assert {x for x, _ in points(ax, "o")} <= {row.k for row in rows}


def test_k_limits_the_axis_and_the_play(cli, monkeypatch):
    drawn = []
    monkeypatch.setattr(plots, "save_figure", lambda ax, out: drawn.append(ax))
    assert {row["k"] for row in cli("plot -k 3 --trials 2 --json").json["rows"]} == {2, 3}
    assert cli("plot -k 3 --figure bounds").status == 0
    for ax in drawn:
        assert 3 < ax.get_xlim()[1] < 3.5
        assert_no_label_touches(ax)


def test_no_drawn_lower_bound_rises_between_its_points(curves):
    assert curves.compact[-1] == (801, pytest.approx(117.1391, abs=1e-4))
    assert curves.phased[-1] == (801, pytest.approx(3.3317, abs=1e-4))
    ks = range(2, 802, 7)
    lines = plots.plot_ratios(curves=curves).lines
    for curve, line in zip(curves.declared, lines, strict=True):
        declared = curve.declaration
        true = declared.ratio if curve.is_best else declared.paper_ratio
        for k in (k for k in ks if k >= declared.least_k):
            error = np.interp(k, *line.get_data()) - float(true(k, curves.slack))
            assert error >= -1e-9 if curve.is_upper else error <= 1e-9


def test_it_draws_on_the_given_axes_and_marks_the_unbounded(curves):
    ax = Figure().add_subplot()
    assert plots.plot_ratios(ROWS, curves, ax=ax) is ax
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")
    assert labels(ax)[0].startswith("_a $\\broken$ on compact: estimated") and "∞" in texts(ax)
    assert_no_text_overlaps(ax)


def test_a_sweep_has_only_its_own_bound_and_its_true_places():
    ax = plots.plot_ratios(yao.sweep("bait", [4, 16], ["greedy", "newest"], trials=1))
    assert points(ax, "o") == points(ax, "_") == [(4, 2), (16, 4)]
    assert points(ax, "s") == [(4, 4), (16, 8)] and len(ax.lines) == 3
    assert texts(ax) == ["proved for deterministic algorithms"]


def test_a_reshaped_construction_is_not_held_to_the_usual_curve(curves):
    [row] = rows = yao.sweep(Compact(5, ell=2), algorithms=["greedy"], trials=2)
    assert (5, row.bound) in points(plots.plot_ratios(rows, curves), "_") and row.bound < 2


def test_the_axis_is_what_was_varied():
    vary = {"factor": [0.1, 3]}
    rows = yao.sweep("bait", [4], ["threshold", "newest"], vary=vary, trials=1)
    ax = plots.plot_ratios(rows)
    assert ax.get_xlabel() == "factor" and ax.get_title().endswith("k = 4")
    assert points(ax, "s") == [(0.1, 4), (3, 2)] and points(ax, "o") == [(0.1, 4), (3, 4)]
    assert "threshold factor=3: certified" in labels(plots.plot_ratios(rows, over="k"))
    with pytest.raises(InputError, match="has no factor"):
        plots.plot_ratios([*rows, *yao.sweep("bait", [9], ["greedy"], trials=1)])


def test_what_a_row_assumes_is_in_the_figure():
    row = replace(ROWS[0], assumes=("$it$ holds",), bound=2, bound_against="randomized")
    ax = plots.plot_ratios([row])
    assert labels(ax)[0].endswith("estimated (a)") and "that $it$ holds." in texts(ax)[-1]
    assert texts(ax)[0] == "proved for all algorithms (a)"


def test_an_upper_bound_off_the_scale_is_rounded_up_in_a_note():
    curves = yao.proved_curves(16, "1/100")
    quoted = re.search(r"Theorem 9.*?starts at (\d+)", texts(plots.plot_ratios(curves=curves))[-1])[
        1
    ]
    assert curves.guarantee[0][1] <= float(quoted) < 1.01 * curves.guarantee[0][1]


def test_proofs_stand_at_their_k_and_name_a_smaller_slack(curves):
    proofs = [yao.prove(Adaptive(3)), yao.prove(Compact(2, slack="1/10"))]
    ax = plots.plot_ratios(curves=curves, proofs=proofs)
    assert points(ax, "*") == [(3, 3)] and points(ax, "X") == [(2, pytest.approx(4 / 3))]
    assert {"3", "4/3 slack 1/10"} <= set(texts(ax))


def test_usetex_without_latex(write, monkeypatch):
    monkeypatch.setenv("PATH", "")
    with mpl.rc_context({"text.usetex": True}):
        for ax in (None, Figure().add_subplot()):
            plots.save_figure(plots.plot_ratios(ROWS, ax=ax), "ratios.svg")
    assert "sparsity k" in Path("ratios.svg").read_text(encoding="utf-8")


def test_a_proof_tree_needs_no_latex(write, monkeypatch):
    monkeypatch.setenv("PATH", "")
    with mpl.rc_context({"text.usetex": True}):
        plots.plot_proof(yao.prove(Adaptive(2))).figure.savefig("tree.svg")  # as a notebook does
    assert "a play with the least ratio" in Path("tree.svg").read_text(encoding="utf-8")


def test_an_unknown_backend(tmp_path):
    code = f"import plots; plots.save_figure(plots.plot_ratios(), {str(tmp_path / 'a.png')!r})"
    environment = os.environ | {"MPLBACKEND": "nonsense"}
    subprocess.run([sys.executable, "-c", code], env=environment, check=True, timeout=100)
    assert (tmp_path / "a.png").exists()


@pytest.mark.parametrize(
    "call",
    [
        lambda: plots.plot_ratios("runs.csv"),
        lambda: plots.plot_ratios(ROWS, 16),
        lambda: plots.plot_ratios(ROWS, ax=Figure()),
        lambda: plots.plot_ratios(ROWS, over="depth"),
        lambda: plots.plot_ratios(proofs="proof.json"),
        lambda: plots.plot_ratios(proofs=math.pi),
        lambda: plots.plot_conflicts(Adaptive(2)),
        lambda: plots.plot_kept(4),
        lambda: plots.plot_threshold(4),
        lambda: plots.save_figure("a.png", plots.plot_ratios()),
        lambda: yao.read_sweep(ROWS),
        lambda: yao.proved_curves("many"),
        lambda: yao.kept_items(2, 3),
        lambda: yao.threshold_curve([2]),
    ],
)
def test_a_wrong_type_gets_our_error(call):
    with pytest.raises(InputError):
        call()
