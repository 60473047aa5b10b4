"""What every construction owes, and the values that each must give."""

import ast
import itertools
import sys
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest

import adversary
import algorithms
import hardpack
from adversary import Adaptive, Bait, Chain, Compact, NoSlack, Phased, SmallWeights
from algorithms import Fractional, greedy, newest
from hardpack import InputError, Instance, conflict_graph, find_optimum, play
from tests import oracles

# The others are played at their default size.
SMALL = {
    "adaptive": Adaptive(5),
    "phased": Phased(ell=3, block=12),
    "compact": Compact(7),
    "bait": Bait(5, slack="1/5"),
    "no-slack": NoSlack(5),
    "small-weights": SmallWeights(ell=3, copies=2),
    "chain": Chain(3, goal=8, rise=2),
}


@pytest.mark.parametrize("name", adversary.BUILT_IN)
@pytest.mark.parametrize("player", ["greedy", "newest", "random-priority", "threshold"])
def test_a_game_keeps_every_promise(name, player):
    opponent = SMALL.get(name) or adversary.load(name)
    game = play(opponent, algorithms.load(player), seed=1, record=True)
    size, solved = opponent.size(), find_optimum(Instance(game.items))
    assert game.k == opponent.k
    assert len(game.items) <= size.items and game.alg <= size.alg and solved.value <= size.opt
    assert sum(len(item.dims) for item in game.items) <= size.nonzeros
    assert all(item.vector.heaviest <= 1 - opponent.slack for item in game.items)
    assert oracles.feasible([game.items[i] for i in game.optimum.witness])
    assert game.opt <= solved.value if opponent.witness_suffices else game.opt == solved.value
    assert game == play(opponent, algorithms.load(player), seed=1, record=True)


@pytest.mark.parametrize(
    ("opponent", "player", "items", "ratio"),
    [
        (Adaptive(8), newest, 16, 8),
        (Adaptive(8), greedy, 9, 8),
        (Adaptive(8), Fractional, 9, 8),
        (Adaptive(1), newest, 2, 1),
        (Bait(16), greedy, 33, 4),
        (Bait(16), newest, 2, 8),
    ],
)
def test_deterministic_games(opponent, player, items, ratio):
    game = play(opponent, player)
    assert (len(game.items), game.ratio) == (items, ratio)
    assert nx.is_tree(conflict_graph(game))


@pytest.mark.parametrize(
    ("opponent", "bound"),
    [
        (Compact(2), Fraction(4, 3)),
        (Compact(3), Fraction(12, 7)),
        (Compact(5), Fraction(9, 4)),
        (Compact(65), Fraction(595, 43)),
        (Compact(201), pytest.approx(35.3836, abs=1e-4)),
        (Compact(6401), pytest.approx(754.1236, abs=1e-4)),
        (Phased(ell=2), pytest.approx(1.7778, abs=1e-4)),
        (Phased(ell=4), pytest.approx(3.3317, abs=1e-4)),
        (Phased(ell=8), pytest.approx(6.4384, abs=1e-4)),
        (Phased(k=6401), pytest.approx(12.6514, abs=1e-4)),
        (NoSlack(65), pytest.approx(21.2875, abs=1e-4)),
        (NoSlack(10**9), pytest.approx(0.318e9, rel=1e-3)),
        (SmallWeights(ell=4, copies=50), 2),
    ],
)
def test_closed_forms(opponent, bound):
    assert bound == opponent.bound().ratio


@pytest.mark.parametrize("k", [1, 2, 7, 30, 1200])
def test_no_slack_takes_the_best_number_of_phases_and_never_overstates(k):
    guesses = itertools.accumulate((Fraction(1, k - t) for t in range(k - 1)), initial=Fraction(1))
    best = max(phases / alg for phases, alg in enumerate(guesses, 1))
    assert best * (1 - Fraction(1, 10**7)) < NoSlack(k).bound().ratio <= best


def test_no_slack_is_exact_beyond_floats():
    game = play(NoSlack(60, ell=60), greedy)
    assert float(game.items[0].weight(0)) == 1 > game.items[0].weight(0)
    assert game.opt == game.optimum.upper == 60


@pytest.mark.parametrize("opponent", [Compact(9), Phased(ell=3)])
def test_only_good_items_avoid_later_ones(opponent):
    game = play(opponent, greedy, seed=2, record=True)
    graph = conflict_graph(game)
    for early, late in itertools.combinations(graph, 2):
        free = (
            early in game.optimum.witness
            and graph.nodes[early]["phase"] < graph.nodes[late]["phase"]
        )
        assert graph.has_edge(early, late) != free


@pytest.mark.parametrize(
    ("name", "options", "way_out"),
    [
        ("adaptive", {"k": 0}, "at least 1"),
        ("adaptive", {"slack": "1/2"}, "0 < slack < 1/2"),
        ("adaptive", {"ell": 2}, "does not apply"),
        ("phased", {"k": 50}, "k >= 201.*--block"),
        ("phased", {"ell": 1}, "at least 2"),
        ("compact", {"k": 1}, "k >= 2"),
        ("bait", {"slack": "0.4"}, "slack <= 1/3"),
        ("no-slack", {"k": 3, "ell": 4}, "ell <= k"),
        ("small-weights", {"k": 5}, "k >= 6"),
        ("graded", {"k": 1}, "k >= 2"),
        ("graded", {"slack": "1/2"}, "slack < 1/2"),
        ("graded", {"width": 0}, "at least 1"),
        ("light-items", {"slack": 0}, "0 < slack < 1/2"),
        ("light-items", {"k": 1}, "k >= 2"),
        ("light-items", {"goal": 6}, "at most 5"),
        ("chain", {"slack": 0}, "0 < slack < 1/2"),
        ("chain", {"goal": 12}, "1 < goal < 12"),
        ("chain", {"goal": 11, "rise": "12/11"}, "1 < rise < 12/11"),
        ("chain", {"rise": 1}, "1 < rise"),
    ],
)
def test_parameters_out_of_range_get_the_range(name, options, way_out):
    with pytest.raises(InputError, match=way_out):
        adversary.load(name, **options)


@pytest.mark.parametrize("name", adversary.BUILT_IN)
def test_a_huge_game_has_a_bound_but_is_not_played(name):
    opponent = adversary.load(name, k=10**9)
    assert opponent.k <= 10**9 and opponent.bound().ratio > 4
    with pytest.raises(InputError, match="past the limit"):
        play(opponent, greedy)


def test_bait_forces_half_the_root():
    bait = Bait(16, slack="1/4")
    game = play(bait, greedy)
    assert bait.bound().ratio == game.ratio == 4 and game.optimum.certified


def test_the_papers_value_is_quoted_only_for_its_own_blocks():
    assert Phased(ell=3).bound().paper == Fraction(1, 2)
    assert Phased(ell=3, block=50).bound().paper is None


def test_small_weights_claims_its_opt_only_from_below():
    assert SmallWeights().bound().opt_is_lower_bound


@pytest.mark.parametrize("module", [adversary.adaptive, adversary.compact])
def test_the_constructions_that_users_copy_import_only_public_names(module):
    tree = ast.parse(Path(module.__file__).read_text(encoding="utf-8"))
    ours = [
        (node.module, alias.name)
        for node in ast.walk(tree)
        if isinstance(node, ast.ImportFrom)
        and node.module.split(".")[0] not in sys.stdlib_module_names
        for alias in node.names
    ]
    assert ours and all(home == "hardpack" and name in hardpack.__all__ for home, name in ours)
