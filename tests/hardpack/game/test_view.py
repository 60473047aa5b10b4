from collections import Counter

import pytest

import adversary
import hardpack
import yao
from hardpack import InputError, Instance, Item, PluginError, accept, discard


def needing_k(expected):
    def rule(item, view):
        assert view.k == expected
        return discard()

    return rule


def one_thin_item(stage):
    yield Item({stage.choose([0, 1]): "1/2"})


def test_view_k_is_the_promise_in_a_game():
    hardpack.play(adversary.load("bait", k=4), needing_k(4))
    hardpack.play(Instance([Item({0: "1/2"}), Item({0: "1/2", 1: "1/2"})]), needing_k(2))
    hardpack.play(Instance([Item({0: "1/2"})]).set_promised_k(3).shuffled(1), needing_k(3))
    with pytest.raises(InputError, match="cannot promise k = 1"):
        Instance([Item({0: "1/2", 1: "1/2"})]).set_promised_k(1)


@pytest.mark.parametrize("k", [None, 5])
@pytest.mark.parametrize("exact", [False, True])
def test_view_k_is_the_promise_and_not_the_measured_sparsity(k, exact):
    opponent = adversary.load(one_thin_item, k=k)
    assert yao.analyse(opponent, [needing_k(k)], exact=exact, trials=2).estimates


def test_view_k_is_the_family_s_in_an_attack():
    assert yao.attack(needing_k(3), yao.Family(k=3, items=2, dims=2), steps=5).instance


def test_view_choose_follows_its_probabilities_and_counts_as_chance():
    def rule(item, view):
        return view.choose([accept(), discard(), None], ["1/4", "3/4", 0])

    games = [hardpack.play(Instance([Item({0: 1}, 1)]), rule, seed=s) for s in range(200)]
    assert all(game.random_algorithm for game in games)
    assert 30 < Counter(game.alg for game in games)[1] < 70


def test_view_choose_refuses_probabilities_that_do_not_add_up():
    with pytest.raises(PluginError, match="sum to 5/6"):
        hardpack.play(Instance([Item({0: 1})]), lambda i, view: view.choose([0, 1], ["1/2", "1/3"]))
