import itertools
import math
from fractions import Fraction

import pytest

import algorithms
from hardpack import Instance, Item, Linear, PluginError, accept, discard, play
from tests.oracles import feasible, optimum
from tests.yao.discovery.brute_force import members
from yao import Family, Runner, attack
from yao.discovery import attacks
from yao.discovery.families import why_not_in

PRICED = Family(2, 7, weights="3/4", values="any")


def is_large(amount):
    """At least 1 over the golden ratio."""
    return amount * amount + amount >= 1


def golden(item, view):
    """Stops once it holds enough. Until then it keeps light medium items, then heavy small ones."""
    if is_large(sum(held.value for held in view.held.values())):
        return discard()
    if is_large(item.value) and not view.fits(item):
        return accept(dispose=view.held)
    kept, pool = [], [*view.held.values(), item]
    for one in sorted(pool, key=lambda i: 2 - i.value if is_large(1 - i.value) else i.value):
        kept += [one] * feasible([*kept, one])
    return (accept if item in kept else discard)(set(view.held) - {one.id for one in kept})


def coin(item, view):
    blockers = view.blockers(item)
    return accept(dispose=blockers) if not blockers or view.rng.random() < 0.5 else discard()


def checked(found, algorithm):
    """The ratio, once a new game and brute force have confirmed it."""
    sequence = found.instance.sequence
    assert why_not_in(found.family, sequence) is None and found.kind == "certified"
    player = algorithms.load(algorithm) if isinstance(algorithm, str) else algorithm
    assert found.ratio == optimum(sequence, Linear()) / play(found.instance, player).alg
    return found.ratio


@pytest.mark.parametrize(
    ("algorithm", "family"),
    [
        ("newest", Family(2, 4, dims=3, weights="3/4")),
        ("threshold", Family(2, 3, dims=2, weights="3/4", values="1, 2, 5")),
        ("fractional", Family(1, 3, dims=1, weights="1/4, 3/4", values="1, 9")),
    ],
    ids=str,
)
def test_it_finds_the_worst_of_a_tiny_family(algorithm, family):
    player = algorithms.load(algorithm)
    sequences = itertools.product(members(family), repeat=family.items)
    worst = max(play(Instance(items, slack=family.slack), player).ratio for items in sequences)
    assert checked(attack(algorithm, family, steps=500), algorithm) == worst


def test_values_are_pushed_to_a_threshold_and_come_out_whole():
    found = attack("threshold", PRICED, steps=1000)
    assert 4.9 < checked(found, "threshold") < 6 and found.assumes == ()
    assert all(item.value.denominator == 1 for item in found.instance.sequence)


def test_a_good_knapsack_algorithm_is_driven_to_the_golden_ratio():
    found = attack(golden, Family(1, 4, dims=1, slack=0, values="weight"), steps=600)
    assert 1.61 < checked(found, golden) < (1 + 5**0.5) / 2
    assert "the algorithm is deterministic" in found.assumes[0]
    assert "only from below" in found._repr_html_() and "deterministic" in found._repr_html_()


def test_a_start_is_shrunk_and_its_ratio_kept():
    star = [Item({4: "0.7311", 9: "0.6107"}), Item({4: "0.4999"}), Item({9: "0.5523", 2: "0.1"})]
    found = attack("greedy", start=Instance([*star, Item({4: "0.7"})]), time_limit=0)
    assert found.ratio == 2 and len(found.instance.sequence) == 3
    entries = {entry for item in found.instance.sequence for entry in item.vector.entries()}
    assert {dim for dim, _ in entries} == {0, 1} and all(w.denominator <= 4 for _, w in entries)


def test_an_algorithm_that_ends_with_nothing_is_caught_at_once():
    def shy(item, view):
        return discard() if item.vector.heaviest < Fraction(1, 2) else algorithms.greedy(item, view)

    found = attack(shy)
    assert found.ratio == math.inf and len(found.instance.sequence) == 1


def test_luck_in_the_search_does_not_reach_the_estimate(monkeypatch):
    monkeypatch.setattr("yao.discovery.annealing._GAMES_PER_SCORE", 16)
    found = attack(coin, Family(2, 3, weights="3/4"), steps=100, trials=600)
    # Of an edge and two that meet it, the coin keeps two with probability 1/2.
    assert found.kind == "estimated" and found.estimate.trials == 600
    assert 1.2 < found.ratio_low < Fraction(4, 3) < found.estimate.ratio_high


def test_the_estimate_is_on_seeds_that_the_search_never_saw(monkeypatch):
    draws, seen = [], set()

    def recorded(item, view):
        draws.append(view.rng.random())
        return coin(item, view)

    def estimating(*arguments, sample=attacks.sample):
        seen.update(draws)
        draws.clear()
        return sample(*arguments)

    monkeypatch.setattr(attacks, "sample", estimating)
    attack(recorded, Family(2, 2, weights="3/4"), steps=3, trials=50)
    assert len(draws) >= 50 and seen and seen.isdisjoint(draws)


def test_the_seed_fixes_the_result_whoever_does_the_work():
    family = Family(2, 4, values="any")
    here, there, other = (
        attack("threshold", family, steps=900, seed=seed, runner=Runner(jobs))
        for seed, jobs in [(3, 1), (3, 2), (4, 1)]
    )
    assert here.game == there.game and here.game.items != other.game.items


def test_ctrl_c_keeps_the_best(monkeypatch):
    stretches, anneal = itertools.count(), attacks.anneal

    def interrupted(*arguments):
        if next(stretches):
            raise KeyboardInterrupt
        return anneal(*arguments)

    monkeypatch.setattr(attacks, "anneal", interrupted)
    found = attack("greedy", Family(2, 4, weights="3/4"))
    assert found.interrupted and checked(found, "greedy") == 2


def test_ctrl_c_while_shrinking_keeps_the_best(monkeypatch):
    def interrupted(*_):
        monkeypatch.undo()
        raise KeyboardInterrupt

    monkeypatch.setattr(attacks, "shrink", interrupted)
    found = attack("greedy", Family(2, 4, weights="3/4"), steps=100)
    assert found.interrupted and checked(found, "greedy") == 2


def hangs_on_a_conflict(item, view):
    while view.blockers(item):
        pass
    return accept()


def test_ctrl_c_while_a_worker_hangs_reports_the_hang_and_no_result(monkeypatch):
    def interrupted(*_):  # no job has answered
        raise KeyboardInterrupt

    monkeypatch.setattr("hardpack.plugins.timeouts.HANG_SECONDS", 0.2)
    monkeypatch.setattr("yao.discovery.budget.run_trials", interrupted)
    with pytest.raises(PluginError, match="has not returned") as caught:
        attack(hangs_on_a_conflict, Family(weights="3/4"), steps=400)
    assert not feasible(caught.value.instance.sequence)
