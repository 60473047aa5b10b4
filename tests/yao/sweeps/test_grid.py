from fractions import Fraction
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import yao
from adversary import Bait
from algorithms import threshold
from hardpack import InputError, Item, play
from tests.oracles import ROOT

TRIANGLE = f"{ROOT}/examples/preemptive_matching.py:Triangle"


def pair(stage, gain=2, label="plain"):
    yield Item({0: 1})
    yield Item({0: 1}, gain)


def ratios(rows):
    return [(row.algorithm, row.varied, row.ratio) for row in rows]


def test_a_parameter_goes_to_the_algorithms_that_have_it():
    rows = yao.sweep("bait", [4], ["threshold", "newest"], vary={"factor": [3, 0.1]}, trials=1)
    by_hand = [play(Bait(4), partial(threshold, factor=f)).ratio for f in (Fraction(1, 10), 3)]
    assert by_hand == [4, 2]
    assert ratios(rows) == [
        ("newest", "", 4),
        ("threshold", "factor=1/10", 4),
        ("threshold", "factor=3", 2),
    ]
    assert [row.value for row in rows] == [None, 0.1, 3]


def test_parameters_of_both_sides_make_a_grid():
    vary = {"gain": np.array([3, 10]), "factor": [2, 5]}
    rows = yao.sweep(pair, [1], {"mine": threshold}, vary=vary, trials=1)
    assert {row.varied: row.ratio for row in rows} == {
        "gain=3 factor=2": 1,
        "gain=3 factor=5": 3,
        "gain=10 factor=2": 1,
        "gain=10 factor=5": 1,
    }


def test_text_as_a_value_reads_back(write):
    vary = {"label": ["a b", "it's", "=1,2", "x=1"]}
    rows = yao.sweep(pair, [1], ["greedy"], vary=vary, trials=1, out="runs.csv")
    assert len(rows) == 4 and yao.read_sweep("runs.csv") == rows


def test_ell_is_the_varied_parameter_only_where_k_stays_fixed():
    run = partial(yao.sweep, algorithms=["greedy"], trials=1)
    assert [(r.k, r.varied) for r in run(TRIANGLE, ells=[2, 3])] == [(2, "ell=2"), (2, "ell=3")]
    assert [(r.k, r.varied) for r in run("phased", ells=[2])] == [(201, "")]
    assert [r.varied for r in run("compact", [5], ells=[2, 3])] == ["ell=2", "ell=3"]


def test_more_values_extend_the_file(write):
    def run(out, factors, trials):
        yao.sweep("compact", [2], ["threshold"], vary={"factor": factors}, trials=trials, out=out)
        return Path(out).read_bytes()

    run("runs.csv", [3, 0.5], 5)
    assert run("runs.csv", [Fraction(1, 2), 2, 3.0], 9) == run("fresh.csv", [0.5, 2, 3], 9)
    rows = yao.sweep("compact", [2], ["threshold"], trials=1, out="runs.csv")
    assert [row.varied for row in rows] == ["", "factor=1/2", "factor=2", "factor=3"]


def test_a_parameter_after_a_built_in_name_is_an_option(write):
    [row] = yao.sweep("compact(ell=2)", [5], ["greedy"], trials=1, out="runs.csv")
    assert (row.adversary, row.options) == ("compact", "ell=2")
    with pytest.raises(InputError, match="options ell=2, not none"):
        yao.sweep("compact", [9], ["greedy"], out="runs.csv")


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"vary": {"facter": [2]}}, "did you mean factor"),
        ({"vary": {"factor": [2]}, "algorithms": ["threshold(factor=3)"]}, "fixes it"),
        ({"vary": {"slack": ["1/5"]}, "slack": "1/4"}, "--slack would have no effect"),
        ({"vary": {"k": [2]}, "ks": [3]}, "-k would have no effect"),
        ({"vary": {"factor": []}}, "no values for factor"),
        ({"vary": {"factor": 2}}, "must be a list"),
        ({"vary": {"factor": "1,2"}}, "must be a list"),
        ({"vary": ["factor"]}, "vary is a dict"),
        ({"vary": {"factor": range(10**12)}}, "past the limit"),
        ({"vary": {"factor": range(101)}, "ks": range(1, 101)}, "10,100 rows"),
        ({"vary": {"factor": [lambda: 1, lambda: 2]}}, "both be recorded as <lambda>"),
        ({"ks": 4}, "ks must be a list"),
        ({"ks": [None]}, "k must be"),
        ({"algorithms": 3}, "3 is not an algorithm"),
        ({"out": 3}, "a file's name"),
        ({"runner": 2}, "Runner"),
    ],
)
def test_bad_input_names_its_cause(given, cause):
    with pytest.raises(InputError, match=cause):
        yao.sweep("bait", **{"algorithms": ["threshold"]} | given)
