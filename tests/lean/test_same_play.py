"""The algorithms and instances that Lean's theorems are about are the ones that Python runs."""

import random
from fractions import Fraction

import pytest

import adversary
import algorithms
from algorithms.thinned import Thinned
from hardpack import Coverage, Instance, Item, Linear, play


def random_instance(rng, objective, count=16):
    """Items on few dimensions, some worthless or too heavy, with values that tend to rise."""
    items = []
    for index in range(count):
        dims = rng.sample(range(4), rng.choice([0, 1, 1, 1, 2, 2, 3]))
        weights = {dim: Fraction(rng.choice([1, 2, 3, 4, 6, 6, 9, 12, 14]), 12) for dim in dims}
        if objective is Linear:
            value = Fraction(rng.randrange(12) * 2 ** rng.randint(0, index), rng.choice([1, 3]))
            items.append(Item(weights, value))
        else:
            covers = rng.sample(range(3 * index + 3), rng.randint(0, 2 * index))
            items.append(Item(weights, covers=map(str, covers)))
    return Instance(items, objective())


def for_lean(game):
    """The driver's objective is values plus coverage, and a game has only one of the two."""
    is_linear = isinstance(game.objective, Linear)
    return {
        "items": [[weights_of(u), u.value if is_linear else "0"] for u in game.items],
        "covers": [[int(element) for element in item.covers] for item in game.items],
    }


def weights_of(item):
    return [[int(dim), item.weight(dim)] for dim in item.dims]


def held_after_each(game):
    held, history = set(), []
    for arrival, decision in enumerate(game.decisions):
        held = held - set(decision.dispose) | ({arrival} if decision.accept else set())
        history.append(sorted(held))
    return history


@pytest.mark.parametrize("objective", [Linear, Coverage])
@pytest.mark.parametrize("augment", [Fraction(0), Fraction(1, 3)])
@pytest.mark.parametrize("growth", [Fraction(0), Fraction(7, 10)])
def test_priced_decides_alike(lean, objective, augment, growth):
    disposals = 0
    for seed in range(20):
        rng = random.Random(seed)
        markup = Fraction(rng.choice([1, 2, 6, 24]), 3)
        player = algorithms.load(f"priced(growth={growth}, markup={markup})")
        game = play(random_instance(rng, objective), player, augment=augment, time_limit=0)
        parameters = {"capacity": 1 + augment, "growth": growth, "markup": markup}
        assert lean("play priced", **parameters, **for_lean(game)) == held_after_each(game), seed
        disposals += sum(len(decision.dispose) for decision in game.decisions)
    assert disposals > 20


# Several first values, since for any one a digit more or less may round to the same price.
near_the_price = pytest.mark.parametrize(
    ("first", "excess", "is_member"),
    [
        (Fraction(1, n), excess, excess > 0)
        for n in (3, 5, 7, 11, 13)
        for excess in (0, Fraction(1, 2**80))
    ],
)


@near_the_price
def test_priced_rounds_alike(lean, first, excess, is_member):
    """The second item's value is the rounded price, or a hair more. Random values never tell."""
    price = lean("round up", bits=40, number=first)
    instance = Instance([Item({0: 1}, first), Item({0: 1}, price + excess)])
    game = play(instance, algorithms.load("priced(growth=1, markup=1)"))
    in_lean = lean("play priced", capacity="1", growth="1", markup="1", **for_lean(game))
    assert in_lean == held_after_each(game) == [[0], [1] if is_member else [0]]


class FixedCoins:
    """A view in which the item is drawn if the test says so. The real odds would draw too few."""

    def __init__(self, view, is_drawn, odds):
        self._view, self._is_drawn, self._odds = view, is_drawn, odds

    def __getattr__(self, name):
        return getattr(self._view, name)

    def choose(self, options, probabilities):
        self._odds.add(probabilities[options.index(True)])
        return self._is_drawn


def play_thinned(instance, k, drawn):
    """The game, and the probabilities with which thinned meant to draw."""
    player, odds = Thinned(k), set()

    def decide(item, view):
        return player.decide(item, FixedCoins(view, item.id in drawn, odds))

    return play(instance, decide, time_limit=0), odds


@pytest.mark.parametrize("objective", [Linear, Coverage])
@pytest.mark.parametrize("k", [1, 3, 4])
def test_thinned_decides_alike(lean, objective, k):
    disposals = 0
    for seed in range(20):
        rng = random.Random(seed)
        drawn = sorted(rng.sample(range(16), rng.choice([4, 8, 16])))
        game, odds = play_thinned(random_instance(rng, objective), k, drawn)
        assert lean("play thinned", k=k, drawn=drawn, **for_lean(game)) == held_after_each(game)
        assert odds == {lean("odds of thinned", k=k)[0]}
        disposals += sum(len(decision.dispose) for decision in game.decisions)
    assert disposals > 20


@near_the_price
def test_thinned_rounds_alike(lean, first, excess, is_member):
    """At k = 2 the markup is 2/3, and B = 3. The first item is not drawn, and so is a guest."""
    price = lean("round up", bits=43, number=first * 2 / 3)
    instance = Instance([Item({0: 1}, first), Item({0: 1}, price + excess)])
    game, _ = play_thinned(instance, 2, [1])
    in_lean = lean("play thinned", k=2, drawn=[1], **for_lean(game))
    assert in_lean == held_after_each(game) == [[0], [1] if is_member else [0]]


@pytest.mark.parametrize("slack", [Fraction(0), Fraction(1, 4), Fraction(49, 100)])
@pytest.mark.parametrize(("k", "width"), [(2, 1), (2, 5), (3, 2), (4, 3), (7, 4), (10, 3)])
def test_graded_offers_the_same_items(lean, k, slack, width):
    graded = adversary.load("graded", k=k, slack=slack, width=width)
    assert graded.bound().ratio == lean("graded at width", k=k, slack=slack, width=width)
    for seed in range(4):
        game = play(graded, algorithms.load("greedy"), seed=seed, record=True)
        goods = [good % width for _, (good,) in game.revealed]
        in_lean = lean("items of graded", k=k, slack=slack, width=width, goods=goods)
        assert in_lean == [[weights_of(item), item.value] for item in game.items]
