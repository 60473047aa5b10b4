import random
from fractions import Fraction
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hardpack import Instance, Item, SolverError, find_optimum, milp, optimum
from tests import oracles


def crowded(count, seed=0):
    draw = random.Random(seed).randint
    return [
        Item({d: Fraction(draw(1, 1000), 125 * count) for d in range(10)}, draw(900, 1000))
        for _ in range(count)
    ]


@pytest.mark.parametrize("searched", [0, 12], ids=["solver", "search"])
@given(st.lists(oracles.items(), max_size=8), oracles.objectives)
def test_the_optimum_equals_brute_force(searched, items, objective):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(optimum, "ALWAYS_SEARCH", searched)
        found = find_optimum(Instance(items, objective))
    witness = [items[i] for i in found.witness]
    assert found.value == found.upper == oracles.optimum(items, objective)
    assert oracles.feasible(witness) and oracles.worth(objective, witness) == found.value


def test_a_sliver_that_the_solver_cannot_see_does_not_fit():
    items = [*[Item({0: "0.05"}, 2)] * 20, Item({0: "1e-30"})]
    found = find_optimum(Instance(items))
    assert (found.value, found.upper, found.witness) == (40, 40, tuple(range(20)))


def test_the_solvers_word_is_not_called_certified():
    found = find_optimum(Instance(crowded(14)))
    assert found.tight and found.basis == "solver" and not found.upper_certified


@pytest.mark.parametrize("time_limit", [0, "0.05"])
def test_running_out_of_time_gives_an_interval(time_limit):
    items = crowded(400)
    found = find_optimum(Instance(items), time_limit=time_limit)
    assert 0 < found.value < found.upper
    assert oracles.feasible([items[i] for i in found.witness])


def test_a_large_custom_objective_is_bounded_from_below_only():
    found = find_optimum(Instance(crowded(30), len))
    assert found.value > 0 and found.upper is None


@pytest.mark.parametrize(
    "answer",
    [
        SimpleNamespace(status=2, message="infeasible"),
        SimpleNamespace(status=0, x=None, mip_dual_bound=-1.0),
    ],
)
def test_a_solver_that_fails_or_lies_is_reported(monkeypatch, answer):
    monkeypatch.setattr(milp, "milp", lambda *arguments, **options: answer)
    with pytest.raises(SolverError, match="the solver failed"):
        find_optimum(Instance(crowded(14)))
