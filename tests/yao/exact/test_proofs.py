import json
import math
import pickle
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import yao
from hardpack import Distribution, InputError, Item, Linear, accept, checker, discard, play
from hardpack.errors import LimitError
from hardpack.rationals import ratio_of
from tests import oracles
from tests.yao.exact.test_best_responses import distributions
from yao.exact.proofs import checkable_objective, proof_of_distribution, strategy_text
from yao.exact.strategies import ExploredStrategy


def proof_of_strategy(offer, objective=None, max_states=10**6):
    """The proof for ``offer(history)``, which returns the next item or None."""
    return yao.Proof(
        strategy_text(
            ExploredStrategy(offer, checkable_objective(objective or Linear()), max_states)
        )
    )


@st.composite
def strategies(draw):
    """An objective, and an offer that depends on which items are held, but not on their ids."""
    pool = draw(st.lists(oracles.items(), min_size=1, max_size=4))
    choices = draw(st.lists(st.sampled_from([*pool, *pool, None]), min_size=5, max_size=5))
    objective, length = draw(oracles.objectives), draw(st.integers(0, 5))

    def offer(history):
        held = [history[i][0] for i in history[-1][1]] if history else []
        seen = len(history) + int(12 * sum(oracles.loads(held).values()))
        return choices[seen % 5] if len(history) < length else None

    return offer, objective


def least_ratio(offer, objective, history=()):
    """By ids, over every maximal reply."""
    items, held = [item for item, _ in history], history[-1][1] if history else frozenset()
    if (item := offer(history)) is None:
        alg = oracles.worth(objective, [items[i] for i in held])
        return ratio_of(Fraction(oracles.optimum(items, objective)), Fraction(alg))
    items.append(item)
    parts = map(frozenset, oracles.subsets(held | {len(history)}))
    legal = [part for part in parts if oracles.feasible(items[i] for i in part)]
    maximal = [part for part in legal if not any(part < other for other in legal)]
    return min(least_ratio(offer, objective, (*history, (item, part))) for part in maximal)


def raised(proof):
    saved = json.loads(proof.text) | {"bound": str(proof.bound + Fraction(1, 10**9))}
    return checker.check(json.dumps(saved))


@given(strategies())
def test_a_strategys_bound_is_that_of_brute_force_and_no_higher(strategy):
    proof = proof_of_strategy(*strategy)
    assert (proof.bound, proof.against) == (least_ratio(*strategy), "deterministic")
    assert "too high" in raised(proof).fault


@given(distributions())
def test_a_distributions_bound_is_that_of_brute_force_and_no_higher(d):
    proof = proof_of_distribution(d)
    again = proof.adversary
    best = oracles.backward_induction(
        again.sequences, d.objective, lambda i, alg: again.probabilities[i] * alg, sum, max
    )
    pairs = zip(d.probabilities, d.sequences, strict=True)
    opt = sum(p * oracles.optimum(sequence, d.objective) for p, sequence in pairs)
    assert (proof.bound, proof.against) == (ratio_of(opt, best), "randomized")
    assert proof.bound >= yao.best_response(d).bound.ratio
    assert "too high" in raised(proof).fault


@given(strategies(), st.randoms(use_true_random=False))
def test_no_algorithm_escapes_a_proof_even_by_keeping_less(strategy, rng):
    def careless(item, view):
        dispose = [i for i in view.held if rng.random() < 0.3]
        taken = view.fits(item, without=dispose) and rng.random() < 0.7
        return accept(dispose) if taken else discard(dispose)

    proof = proof_of_strategy(*strategy)
    assert play(proof.adversary, careless).ratio >= proof.bound


@given(strategies())
def test_the_best_play_meets_the_bound(strategy):
    proof = proof_of_strategy(*strategy)
    script = [held for _, held in proof.best_play]

    def scripted(item, view):
        return (accept if item.id in script[item.id] else discard)(set(view.held) - script[item.id])

    assert play(proof.adversary, scripted).ratio == proof.bound


def fixed(*items):
    return lambda history: items[len(history)] if len(history) < len(items) else None


def test_equal_subtrees_are_shared():
    rivals = [Item({dim // 2: 1}, 1 + dim % 2) for dim in range(4)]
    proof = proof_of_strategy(fixed(*rivals[:2], Item({0: 1}, 9), *rivals[2:]))
    parents = Counter(child for node in proof.adversary.nodes for child in node.next)
    assert max(parents.values()) == 2 and proof.bound == 1


def test_a_proof_is_saved_and_read_back(write):
    proof = proof_of_strategy(fixed(Item({0: 1}), Item({0: "1/3"}, "1/7")))
    yao.save_proof(proof, "proof.json")
    assert yao.read_proof("proof.json") == replace(proof, name="proof.json")
    assert pickle.loads(pickle.dumps(proof)) == proof
    assert "deterministic" in proof._repr_html_()
    write("raised.json", json.loads(proof.text) | {"bound": "2"})
    with pytest.raises(InputError, match=r"raised\.json is not a valid proof: .* too high"):
        yao.read_proof("raised.json")
    with pytest.raises(InputError, match="saved game, not a proof"):
        yao.read_proof(oracles.ROOT / "tests/stored/game-1.json")
    with pytest.raises((TypeError, ValueError), match="bound"):  # TypeError from Python 3.13 on
        replace(proof, bound=math.inf)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: proof_of_strategy(fixed(), len), "objective function of your own"),
        (lambda: proof_of_distribution(Distribution([[]], [1], len)), "function of your own"),
        (lambda: proof_of_distribution(Distribution([[]])), "no probabilities"),
        (lambda: proof_of_distribution([[]]), "no Distribution"),
        (lambda: yao.save_proof("proof.json", None), "no Proof"),
        (lambda: yao.Proof({}), "text of its file"),
    ],
)
def test_what_cannot_be_a_proof_is_refused(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_a_strategy_that_never_stops_is_refused():
    with pytest.raises(LimitError, match="items in one play"):
        proof_of_strategy(lambda history: Item({0: 1}))
    with pytest.raises(LimitError, match="limit of 500"):
        proof_of_strategy(lambda history: Item({0: 1}, len(history)), max_states=500)
