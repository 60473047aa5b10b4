import itertools
import random
from fractions import Fraction
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import adversary
import yao
from adversary import Adaptive, Compact, NoSlack, Phased
from algorithms import newest
from hardpack import (
    Distribution,
    InputError,
    Instance,
    Item,
    PluginError,
    SolverError,
    play,
    read_distribution,
)
from hardpack.rationals import ratio_of
from tests import oracles
from yao.exact import linear_program
from yao.exact.enumeration import enumerate_adversary

KNAPSACK = oracles.ROOT / "examples" / "removable_knapsack.json"


@st.composite
def distributions(draw):
    """Sequences over a few items, so that prefixes coincide and held items repeat."""
    pool = st.sampled_from(draw(st.lists(oracles.items(), min_size=2, max_size=4)))
    start = draw(st.lists(pool, max_size=3))
    sequences = [
        start + end for end in draw(st.lists(st.lists(pool, max_size=2), min_size=1, max_size=4))
    ]
    masses = [draw(st.integers(0 if place else 1, 5)) for place in range(len(sequences))]
    objective = draw(oracles.objectives)
    # An algorithm sees an item's worth under the objective, not the value in its file.
    sequences = [[Item(i.vector, objective([i]), covers=i.covers) for i in s] for s in sequences]
    return Distribution(sequences, [Fraction(m, sum(masses)) for m in masses], objective)


def exact_mean(distribution, algorithm):
    return sum(
        p * play(Instance(sequence, distribution.objective), algorithm, time_limit=0).alg
        for sequence, p in zip(distribution.sequences, distribution.probabilities, strict=True)
    )


def check_against_brute_force(d, reduce=True):
    response = yao.best_response(d, reduce=reduce)
    best = oracles.backward_induction(
        d.sequences, d.objective, lambda i, alg: d.probabilities[i] * alg, sum, max
    )
    assert response.bound.best_online == best == exact_mean(d, response.algorithm)
    assert list(response.optima) == [oracles.optimum(s, d.objective) for s in d.sequences]
    return response


@pytest.mark.parametrize("reduce", [True, False])
@given(distributions())
def test_the_best_response_equals_brute_force_and_plays_as_promised(reduce, distribution):
    check_against_brute_force(distribution, reduce)


@pytest.mark.parametrize(
    ("reduction", "offer"),
    [
        ("dominance", lambda draw, place: Item({0: Fraction(draw(1, 40), 97)}, draw(1, 50))),
        ("identity", lambda draw, place: Item({0: "1/2"})),
        ("relevance", lambda draw, place: Item({place: "2/3", place + 1: "2/3"}, draw(1, 50))),
    ],
)
@pytest.mark.parametrize("seed", range(5))
def test_each_reduction_saves_states_and_loses_nothing(reduction, offer, seed):
    draw = random.Random(seed).randint
    start = [offer(draw, place) for place in range(4)]
    d = Distribution([start, [*start, offer(draw, 4)], [*start[:3], offer(draw, 3)]], ["1/3"] * 3)
    assert check_against_brute_force(d).states < yao.best_response(d, reduce=False).states


@given(distributions())
def test_both_sides_of_solve_meet(d):
    solution = yao.solve(d)
    deterministic = oracles.backward_induction(
        d.sequences, d.objective, lambda i, alg: ratio_of(solution.optima[i], alg), max, min
    )
    assert 0 <= solution.gap < 1e-9
    assert solution.ratio <= solution.deterministic_ratio == deterministic
    assert yao.best_response(solution.hardest).bound.ratio == solution.ratio
    assert yao.best_response(d).bound.ratio <= solution.ratio_upper


def test_the_removable_knapsack():
    distribution = read_distribution(KNAPSACK)
    solution = yao.solve(distribution)
    assert yao.best_response(distribution).bound.ratio == Fraction(167, 134)
    assert solution.ratio == solution.ratio_upper == Fraction(16733, 13400)
    assert solution.deterministic_ratio == Fraction(100, 67)
    for sequence, opt in zip(distribution.sequences, solution.optima, strict=True):
        [played] = yao.estimate(Instance(sequence), [solution.algorithm], trials=300)
        assert played.low < opt / solution.ratio < played.high


def test_a_wrong_answer_from_the_solver_widens_the_gap_but_proves_nothing_false(monkeypatch):
    honest = linear_program.best_flow

    def garbled(*arguments):
        amounts = honest(*arguments).amounts
        return linear_program.Flow(
            [{s: [1.0] * len(f) for s, f in t.items()} for t in amounts], [0.9, 0.1]
        )

    monkeypatch.setattr(linear_program, "best_flow", garbled)
    solution = yao.solve(read_distribution(KNAPSACK))
    assert solution.ratio < Fraction(16733, 13400) < solution.ratio_upper


def test_a_solvers_failure_is_reported_as_that(monkeypatch):
    failure = SimpleNamespace(status=4, x=None, message="numerical trouble")
    monkeypatch.setattr(linear_program, "linprog", lambda *arguments, **options: failure)
    with pytest.raises(SolverError, match="numerical trouble"):
        yao.solve(read_distribution(KNAPSACK))


@pytest.mark.parametrize(
    ("opponent", "best"),
    [
        (NoSlack(3, ell=3), Fraction(11, 6)),
        (NoSlack(4, ell=3), Fraction(19, 12)),
        (NoSlack(5, ell=4), Fraction(107, 60)),
        (Compact(5), Fraction(4, 3)),
    ],
)
def test_closed_forms_are_exact_and_newest_attains_them(opponent, best):
    assert yao.best_response(opponent).bound.best_online == opponent.bound().best_online == best
    assert exact_mean(enumerate_adversary(opponent), newest) == best


def test_the_matching_example_equals_the_ranking_algorithm():
    """Against this distribution, any algorithm that always matches if it can is best."""
    example = f"{oracles.ROOT}/examples/preemptive_matching.py:Triangle"
    orders, matched = list(itertools.permutations(range(4))), 0
    for order in orders:
        free = set(order)
        for client in range(4):
            free -= set(sorted(free & set(order[client:]))[:1])
        matched += 4 - len(free)
    bound = yao.best_response(adversary.load(example, ell=4)).bound
    assert (bound.opt, bound.best_online) == (4, Fraction(matched, len(orders)))


def test_the_exact_search_watches_a_custom_objective():
    d = Distribution([[Item({0: 1}), Item({1: 1})]], [1], lambda items: len(items) ** 2)
    with pytest.raises(PluginError, match="not submodular"):
        yao.best_response(d)


def unruly(stage):
    yield Item({0: 1}, next(unruly.counter))


unruly.counter = itertools.count()


def endless(stage):
    while stage.choose([True, False]):
        yield Item({0: 1})


@pytest.mark.parametrize(
    ("opponent", "cause"),
    [
        (Phased(ell=2), "stage.rng"),
        (Adaptive(2), "looks at what the algorithm holds"),
        (adversary.load(unruly), "acts differently"),
        (adversary.load(lambda stage: [Item({0: 1}, 1 + (random.random() > 2))]), "stage.choose"),
        (adversary.load(endless), "limit of 5,000"),
        (adversary.load(lambda stage: [stage.choose(range(10**9))]), "limit of 5,000"),
        (NoSlack(30), "limit of 5,000"),
        (Instance(Item({0: Fraction(1, 9 + i)}, i) for i in range(40)), "limit of 5,000"),
    ],
)
def test_what_cannot_be_solved_exactly_is_refused(opponent, cause):
    with pytest.raises(InputError, match=cause):
        yao.best_response(opponent, max_states=5000)


@pytest.mark.parametrize("last", ["1/3", "2/3"])
def test_the_best_play_drops_just_enough_of_equal_items(last):
    same = [Item({0: "1/3"})] * 3
    opponent = Distribution([[*same, Item({0: last}, 5)], same], ["1/2", "1/2"])
    found = yao.best_response(opponent)
    games = [play(Instance(sequence), found.algorithm) for sequence in opponent.sequences]
    assert [game.alg for game in games] == [7 if last == "1/3" else 6, 3]


def test_a_best_response_shows_its_numbers():
    [table] = yao.best_response(Compact(2))._tables()
    assert [row[1].split()[0] for row in table.rows] == ["2", "1.5", "4/3"]


def test_the_hardest_distribution_keeps_the_promises_of_the_list():
    sequences = [[Item({0: "1/2"})], [Item({0: "1/2"}), Item({0: "2/3"}, 2)]]
    hardest = yao.solve(Distribution(sequences, slack="1/4").set_promised_k(3)).hardest
    assert (hardest.slack, hardest.promised_k) == (Fraction(1, 4), 3)
