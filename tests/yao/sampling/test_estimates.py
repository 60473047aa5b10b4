import math
import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import adversary
import yao
from adversary import Adaptive, Compact, NoSlack, Phased
from hardpack import Distribution, InputError, Instance, Item, accept, discard, play
from yao.sampling.estimates import OPT_FROM_BELOW, Outcome, summarise
from yao.sampling.intervals import clopper_pearson, mean_interval


@pytest.mark.parametrize("trials", [1, 10, 60])
def test_the_interval_covers_a_coin_of_any_bias(trials):
    intervals = [
        mean_interval(+Counter({Fraction(4): n, Fraction(1): trials - n}), Fraction(4))
        for n in range(trials + 1)
    ]
    for p in (0.001, 0.02, 0.05, 0.3, 0.5, 0.97):
        covering = [n for n, (low, high) in enumerate(intervals) if low <= 1 + 3 * p <= high]
        assert stats.binom(trials, p).pmf(covering).sum() >= 0.95


@pytest.mark.parametrize(("trials", "stakes"), [(1, 1), (4, 2), (20, 3), (100, 4)])
def test_the_interval_ends_where_the_bettors_mean_wealth_reaches_its_goal(trials, stakes):
    def wealth(values, mean):
        shares = [0.5**place for place in range(stakes)]
        return np.mean([math.prod(1 - s + s * x / mean for x in values) for s in shares])

    values = [Fraction(1 + place % 3, 4) for place in range(trials)]
    low, high = mean_interval(Counter(4 * value for value in values), Fraction(4))
    assert wealth(values, low / 4) == pytest.approx(40)
    assert wealth([1 - value for value in values], 1 - high / 4) == pytest.approx(40)


def test_the_ratios_interval_shares_its_risk_between_alg_and_opt():
    one, two, ten = map(Fraction, (1, 2, 10))
    tally = {Outcome(one, two, True, True, False): 60, Outcome(one, ten, True, True, False): 40}
    prize = Distribution([[Item({0: 1}), Item({0: 1}, 9)]], [1])
    found = summarise("it", tally, prize)
    alg, opt = (mean_interval(c, ten, 0.025) for c in ({one: 100}, {two: 60, ten: 40}))
    assert (found.low, found.high) == mean_interval({one: 100}, ten, 0.05)
    assert (found.ratio_low, found.ratio_high) == pytest.approx((opt[0] / alg[1], opt[1] / alg[0]))
    assert (found.ratio, found.assumes) == (Fraction(26, 5), ())


@pytest.mark.parametrize("events", [0, 3, 50])
def test_clopper_pearson_is_scipys(events):
    expected = stats.binomtest(events, 50).proportion_ci(0.9)
    assert clopper_pearson(events, 50) == pytest.approx(tuple(expected))


@pytest.mark.parametrize("opponent", [Compact(5), NoSlack(5), Phased(ell=2)])
def test_newest_agrees_with_the_closed_form(opponent):
    [found] = yao.estimate(opponent, ["newest"], trials=400)
    bound = opponent.bound()
    assert found.kind == "estimated" and found.high - found.low < 0.35
    assert found.low < bound.best_online < found.high
    assert found.ratio_low < bound.ratio < found.ratio_high


def test_the_ratio_is_of_means_not_a_mean_of_ratios():
    first, prize = Item({0: 1}), Item({0: 1}, 9)
    coin = Distribution([[first], [Item({0: 1}, 3), prize]], ["1/2", "1/2"])
    [greedy] = yao.analyse(coin, ["greedy"], trials=400).estimates
    assert greedy.ratio == 5 / greedy.mean and greedy.ratio_low < 2.5 < greedy.ratio_high


def test_a_game_without_chance_is_certified_and_one_with_chance_is_not():
    plain, lucky = yao.estimate(Adaptive(4), ["greedy", "random-priority"], trials=5)
    assert (plain.kind, plain.low, plain.high, plain.ratio) == ("certified", 1, 1, 4)
    assert lucky.kind == "estimated" and lucky.adaptive and lucky.low < 1


def test_keeping_nothing_has_an_unbounded_ratio():
    [idle] = yao.estimate(Compact(2), [lambda item, view: discard()], trials=20)
    assert idle.ratio == idle.ratio_high == math.inf and idle.ratio_low < math.inf


def test_a_plugins_claim_is_never_a_proof():
    class Boaster(Compact):
        def bound(self):
            return 1000

    analysis = yao.analyse(adversary.load(Boaster, k=2), trials=5)
    assert (analysis.bound, analysis.claimed, len(analysis.estimates)) == (None, 1000, 3)
    assert yao.analyse(analysis.adversary, exact=True).bound.ratio == Fraction(4, 3)


def test_an_adaptive_adversary_has_no_yao_bound():
    with pytest.raises(InputError, match="no distribution"):
        yao.analyse(Adaptive(3))


def test_the_solvers_word_is_not_an_exact_opt():
    [found] = yao.estimate(Instance([Item({0: "0.3"})] * 13), ["greedy"], trials=1)
    assert (found.opt, found.opt_exact, found.assumes) == (3, False, (OPT_FROM_BELOW,))


def test_a_name_gives_nothing_away():
    def peek(item, view):
        return discard() if item.name == "trap" or not view.fits(item) else accept()

    trap, safe = Item({0: 1}, name="trap"), Item({0: 1}, name="safe")
    d = Distribution([[trap, Item({0: 1}, 2)], [safe]], ["1/2", "1/2"])
    assert yao.estimate(d, [peek], trials=20)[0].mean == 1


@pytest.mark.parametrize("source", [random, np.random])
def test_a_global_generator_is_seeded_noticed_and_put_back(source):
    def secretive(item, view):
        draws.append(source.random())
        return accept(view.blockers(item))

    draws = []
    source.seed(1)
    for _ in range(2):
        assert yao.estimate(Adaptive(1), [secretive], trials=2)[0].kind == "estimated"
    assert draws[:4] == draws[4:] and len(set(draws)) == 4
    after = source.random()
    source.seed(1)
    assert after == source.random()


@pytest.mark.parametrize(
    "call", [play, yao.analyse, yao.estimate, lambda a, _: yao.best_response(a)]
)
def test_a_name_in_place_of_an_adversary_gets_the_way_out(call):
    with pytest.raises(InputError, match=r"adversary\.load"):
        call("compact", [])


def test_an_opt_from_below_keeps_the_low_end_and_its_sign():
    one, ten = Fraction(1), Fraction(10)
    prize = Distribution([[Item({0: 1}), Item({0: 1}, 9)]], [1])
    sure, unsure = (
        summarise("it", {Outcome(one, ten, tight, True, False): 50}, prize)
        for tight in (True, False)
    )
    assert unsure.ratio_low == sure.ratio_low < 10 <= unsure.ratio_high
    assert "≥" in unsure._repr_html_() and "≥" not in sure._repr_html_()
    assert "estimated" in sure._repr_html_()


def test_a_built_in_has_its_exact_opt_in_a_sample():
    [found] = yao.estimate(Compact(5), ["newest"], trials=20)
    assert found.ratio_low == pytest.approx(max(1, found.opt / found.high))


def test_only_an_estimate_shows_an_interval():
    [sure] = yao.estimate(Adaptive(2), ["newest"], trials=10)
    [unsure] = yao.estimate(Compact(5), ["newest"], trials=10)
    assert sure._tables()[0].rows[0][3:] == ("2", "certified")
    low, high = map(float, unsure._tables()[0].rows[0][3].partition("[")[2].strip("]").split(","))
    assert low <= unsure.ratio_low < unsure.ratio_high <= high


def test_what_is_always_nothing_has_no_spread():
    assert mean_interval({Fraction(0): 5}, Fraction(0)) == (0, 0)
