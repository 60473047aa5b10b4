"""`chain` and `light-items` force their goal, whatever the algorithm does."""

import random
from fractions import Fraction
from itertools import pairwise

import pytest

import algorithms
from adversary import Chain, LightItems
from hardpack import accept, discard, play
from tests import oracles

DETERMINISTIC = ["greedy", "newest", "threshold", "threshold(factor=3/2)", "fractional", "priced"]


def swaps_at_random(seed):
    """A deterministic algorithm, picked by the seed. Some wait for a gain, and some do not."""
    rng = random.Random(seed)
    chance, factor = rng.choice([0.02, 0.2, 0.9]), Fraction(rng.choice([0, 10, 15, 20, 30]), 10)

    def decide(item, view):
        is_worth_it = item.value >= factor * view.loss(view.held)
        if not view.held or (is_worth_it and random.Random(f"{seed} {item.id}").random() < chance):
            return accept(dispose=view.held)
        return discard()

    return decide


def assert_forced(opponent, algorithm):
    game, size = play(opponent, algorithm), opponent.size()
    witness = [game.items[i] for i in game.optimum.witness]
    assert oracles.feasible(witness) and max(map(len, game.holdings())) == 1
    assert sum(item.value for item in witness) >= opponent.goal * game.alg > 0
    assert len(game.items) <= size.items and game.alg <= size.alg
    return game


@pytest.mark.parametrize("name", DETERMINISTIC)
def test_chain_forces_11_on_each_built_in_within_1000_items(name):
    game = assert_forced(Chain(2, goal=11, rise="21/20"), algorithms.load(name))
    assert len(game.items) <= 1000


@pytest.mark.parametrize("seed", range(12))
def test_chain_forces_its_goal_on_random_algorithms(seed):
    k, slack = [(2, "1/4"), (3, "2/5"), (2, "1/5")][seed % 3]
    assert_forced(Chain(k, slack=slack), swaps_at_random(seed))


def test_chain_rises_by_at_most_its_rise_and_keeps_values_short():
    game = play(Chain(2, goal=11, rise="21/20"), algorithms.greedy)
    values = sorted({item.value for item in game.items[1:]})
    assert values[0] == Fraction(1, 11) and all(len(str(value)) < 14 for value in values)
    assert all(1.049 < b / a <= Fraction(21, 20) for a, b in pairwise(values))


@pytest.mark.parametrize("opponent", [Chain(), LightItems()])
def test_holding_nothing_is_unbounded(opponent):
    def drops_at_the_ninth(item, view):
        return discard(view.held if item.id == 8 else ()) if view.held else accept()

    assert play(opponent, lambda item, view: discard()).ratio == float("inf")
    assert play(opponent, drops_at_the_ninth).ratio >= opponent.goal


@pytest.mark.parametrize("seed", range(12))
def test_light_items_forces_its_goal_on_random_algorithms(seed):
    k, slack, goal = [(3, "1/10", 21), (4, "1/4", 12), (5, "2/5", 10)][seed % 3]
    opponent = LightItems(k, slack=slack)
    assert opponent.goal == goal
    assert_forced(opponent, swaps_at_random(seed))
