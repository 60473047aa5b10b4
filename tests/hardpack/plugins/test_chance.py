"""No way of drawing may pass for determinism, and what can be seeded is."""

import random
import threading
from fractions import Fraction

import numpy as np
import pytest

import adversary
import algorithms
import yao
from hardpack import InputError, Instance, Item, accept, discard, play
from hardpack.plugins.rng_tracking import GLOBAL_GENERATORS, seed_globals, use_since_seeding
from hardpack.plugins.watching import DETERMINISTIC
from yao.exact.enumeration import enumerate_adversary

PAIR = Instance([Item({0: 1}), Item({0: 1}, 10)])
IMPORTS = "import os, random, secrets, time, numpy as np\nfrom hardpack import *\n"
SEEDED = {
    "random": ("", "random.random()"),
    "from random": ("from random import random as draw", "draw()"),
    "numpy": ("", "np.random.rand()"),
    "normal": ("", "np.random.normal(0.5)"),
    "scipy": ("from scipy import stats\nlaw = stats.uniform()", "law.rvs()"),
    "kept": ("rng = random.Random()", "rng.random()"),
    "kept numpy": ("rng = np.random.default_rng()", "rng.random()"),
    "kept legacy": ("rng = np.random.RandomState(1)", "rng.rand()"),
    "kept method": ("draw = random.Random(3).random", "draw()"),
    "in a list": ("kept = {'a': [random.Random(1)]}", "kept['a'][0].random()"),
    "a default": ("def draw(rng=random.Random(1)): return rng.random()", "draw()"),
    "a class": ("class Box: rng = np.random.default_rng(1)", "Box.rng.random()"),
    "a neighbour": ("import helper", "helper.rng.random()"),
    "a late import": ("def draw():\n from helper import rng\n return rng.random()", "draw()"),
}
# Games seed these too, but only a global variable shows that loading left the entropy unused.
NESTED = {
    "unseeded in a list": ("kept = {'a': [random.Random()]}", "kept['a'][0].random()"),
    "an unseeded default": ("def draw(rng=random.Random()): return rng.random()", "draw()"),
    "unseeded in a class": ("class Box: rng = np.random.default_rng()", "Box.rng.random()"),
}
UNSEEDED = {
    "made": ("", "random.Random().random()"),
    "made numpy": ("", "np.random.default_rng().random()"),
    "urandom": ("", "os.urandom(1)[0] / 256"),
    "secrets": ("", "secrets.randbelow(2)"),
    "system": ("rng = random.SystemRandom()", "rng.random()"),
    "by a library": ("from scipy.stats import qmc\nSobol = qmc.Sobol", "Sobol(1).random()[0, 0]"),
    "at import": ("COIN = random.random()", "COIN"),
    "entropy at import": ("RANKS = np.random.default_rng().random(9)", "RANKS[0]"),
    "drawn at import": ("rng = np.random.default_rng()\nCOIN = rng.random()", "COIN"),
    "drawn at import, in random": ("rng = random.Random()\nCOIN = rng.random()", "COIN"),
    "bytes at import": ("COIN = os.urandom(1)[0]", "COIN"),
    "beside a fixed seed": ("rng = random.Random(1)\nCOIN = os.urandom(1)[0]", "COIN"),
    "many at import": ("RANKS = np.random.rand(50_000)", "RANKS[0]"),
    "inside a library": ("import uuid", "uuid.uuid4().int % 2"),
    "a library's generator": ("import tempfile", "len(next(tempfile._RandomNameSequence()))"),
}
UNWATCHED = {
    "a library's object": ("import joblib\nmemory = joblib.Memory()", "bool(memory)"),
    "an iterator": ("import itertools\nturns = itertools.cycle([0, 1])", "next(turns)"),
}


def each(*kinds):
    ways = {name: way for kind in kinds for name, way in kind.items()}
    return pytest.mark.parametrize("way", ways.values(), ids=ways)


def lab(write, way):
    write("helper.py", "import random\nrng = random.Random()")
    setup, draw = way
    return write(
        "lab.py",
        f"{IMPORTS}{setup}\n"
        "def coin(item, view):\n"
        f"    return accept(view.blockers(item)) if {draw} < 0.5 else discard()\n"
        "def rare(stage):\n"
        f"    yield Item({{0: 1}}, 1000 if {draw} < -100 else 1)\n"
        "    yield Item({0: 1}, stage.choose([1, 2]))\n",
    )


@each(SEEDED, NESTED, UNSEEDED, UNWATCHED)
def test_an_algorithm_that_may_draw_is_never_certified(write, way):
    coin = algorithms.load(lab(write, way) + ":coin")
    game = play(PAIR, coin)
    assert game.random_algorithm and not game.random_adversary
    [estimate] = yao.estimate(PAIR, [coin], trials=1)
    assert estimate.kind == "estimated"
    assert bool(estimate.assumes) == (way not in SEEDED.values())


@each(SEEDED, NESTED)
def test_the_seed_alone_fixes_a_game(write, way):
    coin = algorithms.load(lab(write, way) + ":coin")
    forth = [play(PAIR, coin, seed=seed).alg for seed in range(20)]
    back = [play(PAIR, coin, seed=seed).alg for seed in reversed(range(20))]
    assert forth == back[::-1] and set(forth) == {0, 1, 10}


@each(SEEDED, NESTED, UNSEEDED)
def test_an_adversary_that_draws_elsewhere_gets_no_proof(write, way):
    rare = adversary.load(lab(write, way) + ":rare")
    with pytest.raises(InputError, match=r"cannot enumerate lab.py:rare: it uses"):
        yao.best_response(rare)
    game = play(rare, algorithms.greedy)
    assert game.random_adversary and not game.random_algorithm


@each(UNWATCHED)
def test_a_listing_says_what_it_could_not_watch(write, way):
    listed = enumerate_adversary(adversary.load(lab(write, way) + ":rare"))
    assert "cannot be watched" in listed.assumes[0]


def test_the_adversarys_global_draws_make_an_estimate_of_it():
    def rare(stage):
        yield Item({0: 1}, 1000 if random.random() < 1e-9 else 1)

    for player in ("greedy", lambda item, view: algorithms.greedy(item, view)):
        assert yao.estimate(adversary.load(rare), [player], trials=3)[0].kind == "estimated"


def test_draws_are_seen_on_any_thread(write):
    coin = algorithms.load(lab(write, ("", "random.random() * 1e9")) + ":coin")
    found = yao.estimate(PAIR, [coin], trials=5, runner=yao.Runner(game_timeout=60))
    thread = threading.Thread(target=lambda: found.extend(yao.estimate(PAIR, [coin], trials=5)))
    thread.start()
    thread.join(60)
    assert [estimate.kind for estimate in found] == ["estimated"] * 2


@pytest.mark.parametrize("module", [random, np.random])
def test_one_sides_seed_does_not_fix_the_others_draws(module):
    def fork(stage):
        yield Item({0: 1, 1: 1})
        yield Item({0: 1, 2: 1})
        yield Item({module.choice([1, 2]): 1, 3: 1})

    class Reseeding:
        def __init__(self):
            module.seed(42)

        def decide(self, item, view):
            module.seed(42)
            return algorithms.greedy(item, view)

    def reseeding(stage):
        module.seed(42)
        yield Item({0: 1})

    def coin(item, view):
        return (algorithms.greedy if module.random() < 0.5 else idle)(item, view)

    [fixed] = yao.estimate(adversary.load(fork), [Reseeding], trials=200)
    [fair] = yao.estimate(adversary.load(reseeding), [coin], trials=200)
    assert 1.3 < fixed.low < 3 / 2 < fixed.high and 0.3 < fair.low < 1 / 2 < fair.high


def idle(item, view):
    return discard()


def test_a_plain_plugin_is_certified_on_trust_and_a_built_in_on_none():
    ours, theirs = yao.estimate(PAIR, ["greedy", idle], trials=2)
    assert (ours.kind, ours.ratio, ours.assumes) == ("certified", Fraction(10), ())
    assert (theirs.kind, theirs.assumes) == ("certified", (DETERMINISTIC["algorithm"],))
    [both] = yao.estimate(adversary.load(lambda stage: PAIR.items(stage)), [idle], trials=2)
    assert set(both.assumes) == set(DETERMINISTIC.values())
    assert yao.estimate(adversary.Compact(2), [idle], trials=9)[0].assumes == ()


def test_games_that_differ_for_no_reason_seen_are_not_certified(write):
    way = (
        "def draw():\n open('log', 'a').write('x')\n return len(open('log').read()) % 3",
        "draw()",
    )
    [estimate] = yao.estimate(PAIR, [lab(write, way) + ":coin"], trials=6)
    assert estimate.kind == "estimated" and "played differently" in estimate.assumes[0]


def test_the_users_own_streams_go_on_as_if_no_game_was_played(write):
    def draws(interlude):
        seed_globals(1)
        first = random.gauss(), np.random.normal()
        interlude()
        return first, random.gauss(), np.random.normal(), random.random(), np.random.rand()

    coin = algorithms.load(lab(write, ("", "random.gauss() + np.random.normal()")) + ":coin")
    assert draws(lambda: play(PAIR, coin)) == draws(lambda: None)


@pytest.mark.parametrize("which", [0, 1])
@pytest.mark.parametrize("count", [0, 1, 312, 313, 20_000])
def test_drawing_is_told_from_reseeding(which, count):
    generator = GLOBAL_GENERATORS[which]
    seed_globals(1)
    assert len({generator.random() for _ in range(count)}) == count
    assert use_since_seeding(generator, 1) == ("drew" if count else "none")
    generator.seed(2)
    assert use_since_seeding(generator, 1, max_outputs=50_000) == "reseeded"


def test_chance_in_the_objective_of_a_plain_instance_is_seen():
    def worth(items):
        return len(items) * (1 + (random.random() > 2))

    assert play(Instance([Item({0: 1})], worth), algorithms.greedy).random_adversary


def test_a_game_inside_a_move_does_not_hide_the_players_own_draws():
    one = Instance([Item({0: 1})])

    def looks_ahead(item, view):
        is_lucky = random.random() < 2
        play(one, lambda item, view: discard())
        return accept() if is_lucky else discard()

    assert play(one, looks_ahead).random_algorithm
