import itertools
import math
from fractions import Fraction
from functools import partial
from pathlib import Path

import pytest

import yao
from hardpack import InputError, Item, remarks
from tests.yao.sweeps.test_grid import TRIANGLE
from tests.yao.sweeps.test_running import IDLE
from yao.sweeps.rows import exact_value


def greedy_ratio(ell):
    """Triangle by hand: each client takes the first server that is open and free."""
    matched = 0
    for closing in itertools.permutations(range(ell)):
        taken = set()
        for client in range(ell):
            taken.update(sorted(set(closing[client:]) - taken)[:1])
        matched += len(taken)
    return Fraction(ell * math.factorial(ell), matched)


def golden(stage):
    for weight in ("0.382", "0.619"):
        yield Item({0: weight}, weight)
    if 1 in stage.held:
        yield Item({0: "0.618"}, "0.618")


def test_a_distribution_gets_its_bound_and_exact_means():
    rows = yao.sweep(TRIANGLE, algorithms=["greedy"], ells=[2, 3, 4], exact=True)
    assert [exact_value(row, "ratio") for row in rows] == [greedy_ratio(ell) for ell in (2, 3, 4)]
    assert [(row.kind, row.trials) for row in rows] == [("certified", n) for n in (2, 6, 24)]
    assert exact_value(rows[2], "bound") == Fraction(96, 67) > rows[2].bound > 1.43283
    assert all(row.assumes and row.bound_against == "randomized" for row in rows)


def test_a_randomized_algorithm_is_still_estimated_but_needs_no_ceiling():
    [row] = yao.sweep(TRIANGLE, algorithms=["random-priority"], ells=[2], exact=True, trials=30)
    assert (row.kind, row.trials, row.opt_mean) == ("estimated", 30, 2)
    assert not any("best one seen" in sentence for sentence in row.assumes)


def test_an_adaptive_adversary_gets_its_deterministic_bound():
    names = ["newest", "random-priority"]
    newest, random = yao.sweep(golden, [1], names, exact=True, trials=5)
    assert (exact_value(newest, "bound"), newest.bound_against) == (
        Fraction(1000, 619),
        "deterministic",
    )
    assert [(r.kind, r.trials) for r in (newest, random)] == [("certified", 1), ("estimated", 5)]


def test_exact_results_are_kept_and_not_found_again(write, monkeypatch):
    names = ["random-priority", write("my.py", IDLE) + ":idle"]

    def run(out, **options):
        rows = yao.sweep(TRIANGLE, algorithms=names, ells=[2, 3], out=out, **options)
        assert rows == yao.read_sweep(out) and rows[0].ratio == math.inf
        return Path(out).read_bytes()

    fresh = run("fresh.csv", trials=9, exact=True)
    run("runs.csv", trials=3)
    run("runs.csv", trials=5, exact=True)
    monkeypatch.setattr("yao.sweeps.exact.respond_to", None)
    assert run("runs.csv", trials=9) == run("runs.csv", trials=9, exact=True) == fresh


def test_past_the_limit_the_earlier_rows_are_saved(write):
    with pytest.raises(InputError, match=r"ell=6.*max-states"):
        yao.sweep(TRIANGLE, (), ["greedy"], ells=[2, 6], exact=True, max_states=500, out="r.csv")
    assert [row.varied for row in yao.read_sweep("r.csv")] == ["ell=2"]


def test_past_the_limit_a_built_in_keeps_its_closed_form():
    said = []
    with remarks.on_remark(lambda kind, text: said.append(text)):
        small, large = yao.sweep("compact", [2, 33], ["newest"], exact=True, trials=2)
    assert (small.kind, exact_value(small, "ratio")) == ("certified", Fraction(4, 3))
    assert large.kind == "estimated" and large.bound and "too large" in said[0]


COIN = """
from hardpack import Item, accept, discard

def pair(stage):
    yield Item({0: 1}, 1)
    yield Item({0: 1}, 10)

def coin(item, view):
    takes = not view.held or view.choose([True, False])
    return accept(view.blockers(item)) if takes else discard()

def many_coins(item, view):
    return coin(item, view) if all([view.choose([True, False]) for _ in range(7)]) else discard()
"""


def test_a_coin_gets_its_exact_mean(write):
    write("my.py", COIN)
    [row] = yao.sweep("my.py:pair", [1], ["my.py:coin"], exact=True, out="runs.csv")
    assert (exact_value(row, "alg"), exact_value(row, "ratio")) == (5.5, Fraction(20, 11))
    assert row.kind == "certified" and "view.choose" in " ".join(row.assumes)
    assert yao.read_sweep("runs.csv") == [row] and "| 20/11 " in yao.sweep_table([row])


def test_a_higher_limit_turns_stored_samples_into_the_exact_mean(write):
    write("my.py", COIN)
    sweep = partial(yao.sweep, "my.py:pair", [1], ["my.py:many_coins"], exact=True, trials=3)
    assert sweep(out="runs.csv", max_states=50)[0].kind == "estimated"
    assert (rows := sweep(out="runs.csv")) == sweep() and rows[0].kind == "certified"
