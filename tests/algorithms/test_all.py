"""What every built-in algorithm owes, and what each is known for."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import algorithms
from algorithms import RandomPriority, greedy, newest, threshold
from hardpack import Instance, Item, play
from tests import oracles


@pytest.mark.parametrize("name", [name for name in algorithms.BUILT_IN if name != "human"])
@given(st.lists(oracles.items(), max_size=8), oracles.objectives, st.integers(0, 8))
def test_it_is_legal_online_and_repeatable(name, items, objective, cut):
    augment = "1/4" if name in ("fractional", "priced") else 0
    whole, prefix = (
        play(
            Instance(part, objective, slack=0),
            algorithms.load(name + "(k=3)" * (name == "thinned")),
            augment=augment,
            seed=5,
        )
        for part in (items, items[:cut])
    )
    assert whole.decisions[:cut] == prefix.decisions
    for held in whole.holdings():
        assert max(oracles.loads(items[i] for i in held).values(), default=0) <= 1 + whole.augment


def rivals(*values):
    return Instance(Item({0: "3/4"}, value) for value in values)


def test_who_keeps_what():
    held = [play(rivals(1, 2, 3, 6), a).held for a in (greedy, newest, threshold)]
    assert held == [(0,), (3,), (2,)]


def test_random_priority_keeps_each_rival_equally_often():
    kept = [play(rivals(1, 1, 1), RandomPriority, seed=seed).held for seed in range(300)]
    assert all(70 < kept.count((i,)) < 130 for i in range(3))


def test_newest_spares_a_sliver_only_if_the_real_rivals_make_room():
    sliver, half, large = Item({0: "0.01"}), Item({0: "1/2"}), Item({0: "3/4"})
    assert play(Instance([sliver, half, large]), newest).held == (0, 2)
    assert play(Instance([sliver, half, half]), newest).held == (2,)
