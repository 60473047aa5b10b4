"""`priced` and `thinned`: reference values, a plain second version, and broken variants."""

import math
import random
from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import adversary
import algorithms
import yao
from algorithms import Priced, Thinned
from algorithms.fractional import DECLARATION as FRACTIONAL
from algorithms.holdings import Holdings
from algorithms.priced import guarantee, tuned
from hardpack import InputError, Instance, Item, Refusal, View, play
from tests import oracles
from yao.exact.means import expected_alg

QUARTER = Fraction(1, 4)


@pytest.mark.parametrize(
    ("k", "slack", "growth", "ours", "theorem9"),
    [
        (2, "1/4", "0", 33.971, 596.6),
        (3, "1/10", "0", 121.992, 5065.3),
        (6401, "1/4", "0", 102_418.0, 1_901_963.5),
        (8, "3/4", "8.3", 24.535, 516),
        (64, "99/100", "8.9", 12.367, 4100),
        (6401, "99/100", "15.1", 18.646, 409_668),
    ],
)
def test_the_tuned_guarantee(k, slack, growth, ours, theorem9):
    slack = Fraction(slack)
    assert tuned(k, slack)[0] == Fraction(growth)
    assert math.ceil(1000 * guarantee(k, slack, *tuned(k, slack))) / 1000 == ours
    assert FRACTIONAL.ratio(k, slack) == pytest.approx(theorem9, abs=0.1)


@pytest.mark.parametrize("slack", ["1e-400", "1/3", "0.51", "0.999999"])
@pytest.mark.parametrize("k", [1, 7, 10**6, 10**18])
def test_tuning_is_never_worse_than_4k_over_slack_plus_2(k, slack):
    slack = Fraction(slack)
    assert guarantee(k, slack, *tuned(k, slack)) <= 4 * k / slack + 2


def plain_priced(items, objective, growth, markup, capacity):
    """The held sets, straight from the definition."""
    price, members, held = Counter(), [], []
    for item in items:
        weights = dict(item.vector.entries())
        gain = oracles.worth(objective, [*members, item]) - oracles.worth(objective, members)
        if gain > sum(weight * price[dim] for dim, weight in weights.items()):
            members.append(item)
            for dim, weight in sorted(weights.items()):
                increase = growth * weight * price[dim] + markup * gain
                if growth:
                    unit = Fraction(2) ** (math.frexp(increase)[1] - 40)
                    increase = math.ceil(increase / unit) * unit
                price[dim] += increase
                while oracles.loads([*held, item])[dim] > capacity:
                    held.remove(min((x for x in held if x.weight(dim)), key=members.__contains__))
            held.append(item)
        elif max(oracles.loads([*held, item]).values(), default=0) <= capacity:
            held.append(item)
        yield {x.id for x in held}


@given(
    st.lists(oracles.items(most_twelfths=9), max_size=9),
    oracles.objectives,
    st.sampled_from([0, Fraction(1, 3), 2]),
    st.sampled_from([Fraction(1, 5), 8]),
    st.sampled_from([0, QUARTER]),
)
def test_priced_is_its_definition_and_keeps_its_guarantee(items, objective, growth, markup, extra):
    instance = Instance(items, objective, slack=QUARTER)
    game = play(
        instance,
        algorithms.load("priced").with_parameters(growth=growth, markup=markup),
        augment=extra,
    )
    expected = plain_priced(instance.sequence, objective, growth, markup, 1 + extra)
    assert list(map(set, game.holdings())) == list(expected)
    if markup == 8:
        assert oracles.optimum(items, objective) <= guarantee(3, QUARTER, growth, markup) * game.alg


def test_attack_never_beats_the_guarantee():
    found = yao.attack("priced", yao.Family(k=2, values="any"), steps=400)
    assert 8 < found.ratio <= guarantee(2, QUARTER, *tuned(2, QUARTER))


def test_what_they_need_is_asked_for():
    tight = Instance([Item({0: 1}), Item({0: 1}, 100)])
    with pytest.raises(Refusal, match=r"needs slack.*thinned.*--augment"):
        play(tight, Priced)
    assert play(tight, Priced, augment="1/4").alg == 100
    for name in ("priced(markup=0)", "priced(growth=-1)", "thinned(k=0)"):
        with pytest.raises(InputError):
            play(tight, algorithms.load(name))

    def unpromised(stage):
        yield Item({0: 1})

    with pytest.raises(Refusal, match=r"thinned\(k=3\)"):
        play(adversary.load(unpromised), Thinned)


class Broken(Priced):
    def decide(self, item, view):
        decision = super().decide(item, view)
        self.spoil(item)
        return decision


class ForgetsPrices(Broken):
    def spoil(self, item):
        self.prices.price.clear()


class RaisesTooMuch(Broken):
    def spoil(self, item):
        for dim, (top, bottom) in self.prices.price.items():
            self.prices.price[dim] = 1000 * top, bottom


@pytest.mark.parametrize(
    ("broken", "step"), [(ForgetsPrices, "gain disposed of"), (RaisesTooMuch, "sum of prices <=")]
)
def test_a_broken_half_of_the_proof_fails(broken, step):
    [report] = yao.verify("priced", algorithms=[broken], trials=40)
    failed = [check.what for check in report.findings.checks if check.verdict == "fails"]
    assert any(what.startswith(step) for what in failed)


def test_parameters_without_a_guarantee_are_refused_by_verify():
    with pytest.raises(InputError, match="markup above 4"):
        yao.verify("priced", algorithms=["priced(markup=4)"], trials=1)


def plain_thinned_mean(items, k):
    """E[ALG] without guests, by going through every set of drawn members."""
    window = k.bit_length() + 1
    p, markup = Fraction(1, 8 * k * window), Fraction(2, 2 ** (window - 1) - 1)
    price, members = Counter(), []
    for item in items:
        if item.value > sum(weight * price[dim] for dim, weight in item.vector.entries()):
            members.append(item)
            for dim, weight in item.vector.entries():
                price[dim] += weight * price[dim] + markup * item.value

    def is_live(member, now):
        later = oracles.loads(x for x in members if member.id < x.id <= now)
        return member.id <= now and all(later[dim] <= window - 1 for dim in member.dims.tolist())

    def is_held(member, drawn):
        for now in range(member.id, len(items)):
            others = oracles.loads(x for x in drawn if x is not member and is_live(x, now))
            if not is_live(member, now) or any(others[d] > 0.5 for d in member.dims.tolist()):
                return False
        return True

    return sum(
        p ** len(drawn) * (1 - p) ** (len(members) - len(drawn)) * member.value
        for drawn in oracles.subsets(members)
        for member in drawn
        if is_held(member, drawn)
    )


@pytest.mark.parametrize("seed", range(8))
def test_thinned_has_the_mean_of_its_definition(seed, monkeypatch):
    monkeypatch.setattr(Holdings, "take_guest", lambda self, item, view, without: False)
    rng = random.Random(seed)
    instance = Instance(
        Item({dim: Fraction(rng.randint(1, 7), 7) for dim in rng.sample(range(3), 2)}, 5**n)
        for n in range(7)
    )
    mean = expected_alg(instance, algorithms.load("thinned(k=2)"), 10**6)
    assert mean == plain_thinned_mean(instance.sequence, 2)
    assert oracles.optimum(instance.sequence, instance.objective) <= 640 * mean


def test_a_thinned_that_never_draws_fails(monkeypatch):
    monkeypatch.setattr(View, "choose", lambda self, options, probabilities: options[-1])
    [report] = yao.verify("thinned", trials=40)
    assert report.verdict == "fails" and "exact E[ALG]" in report.summary
