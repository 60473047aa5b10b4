"""Rows of different origin never share a label, in a figure or in a table."""

from dataclasses import replace

import pytest

import plots
import yao
from adversary import Bait, Compact
from algorithms import greedy, newest
from tests.plots.test_figures import labels
from tests.yao.sweeps.test_running import IDLE
from yao.sweeps.rows import result_table


def sweep(adversary="bait", ks=(4,), algorithm="threshold", **options):
    return yao.sweep(adversary, ks, [algorithm], trials=1, **options)


def assert_told_apart(rows, *words):
    series = labels(plots.plot_ratios(rows))
    table = result_table(rows)
    names = [" ".join(cells[:2]) for cells in table.rows]
    assert len(set(series)) == len(set(names)) == 2
    assert all(word in " ".join(texts) for word in words for texts in (series, names))


def test_an_edited_plugin(write):
    [old] = sweep(algorithm=write("my.py", IDLE) + ":idle")
    [new] = sweep(ks=[9], algorithm=write("my.py", IDLE + "# edited") + ":idle")
    hashes = [row.algorithm_source.removeprefix("sha256-")[:8] for row in (old, new)]
    assert_told_apart([old, new], *hashes)
    swapped = replace(old, adversary_source="sha256-0123456789")
    assert_told_apart([old, swapped], "code=built-in", "code=01234567")


@pytest.mark.parametrize(
    ("make_rows", "words"),
    [
        (lambda: sweep() + sweep(ks=[9], seed=1), ["seed=0", "seed=1"]),
        (lambda: sweep() + sweep(slack="1/5"), ["slack=1/5"]),
        (lambda: sweep(Bait(4), ()) + sweep(Bait(9, slack="1/5"), ()), ["slack=1/5"]),
        (lambda: sweep(Compact(5), ()) + sweep(Compact(5, ell=2), ()), ["ell=2", "ell=3"]),
        (lambda: sweep() + sweep(vary={"factor": [2, 3]}), ["factor=default"]),
        (
            lambda: [replace(sweep(algorithm=a)[0], algorithm="rule") for a in (greedy, newest)],
            ["rule #2"],
        ),
    ],
)
def test_other_seeds_and_settings(make_rows, words):
    assert_told_apart(make_rows(), *words)


def test_one_experiment_in_two_files_is_one_series():
    rows = sweep("compact", [2, 5]) + sweep("compact", [5, 9])
    assert labels(plots.plot_ratios(rows)) == ["threshold: estimated"]
