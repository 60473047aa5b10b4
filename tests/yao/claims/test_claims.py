"""Each claim holds, and each check fails when what it checks is broken."""

import dataclasses
from fractions import Fraction
from functools import partial

import pytest

import yao
from adversary import (
    Adaptive,
    Bait,
    Chain,
    Compact,
    Graded,
    LightItems,
    NoSlack,
    Phased,
    SmallWeights,
    phased,
)
from algorithms import Fractional
from algorithms.fractional import guarantee
from hardpack import Bound, Instance, Item, accept, play
from yao.claims import CLAIMS, audits
from yao.claims.deterministic import all_plays
from yao.claims.fractional import Invariants

QUICK = {"lemma10": {"k": 3}, "lemma5": {"k": 4}, "theorem3": {"k": 4}, "theorem4": {"ell": 2}}
QUICK |= {"compact": {"k": 3}} | {c: {"ell": 2} for c in ("claim3.1", "lemma11", "lemma12")}
QUICK |= {"corollary13": {"ell": 2}, "graded": {"k": 2}, "light-items": {}, "chain": {}}


def verdict(claim, algorithms=None, trials=100, **options):
    algorithms = algorithms or ["newest" if claim in QUICK else CLAIMS[claim].declaration.name]
    [report] = yao.verify(
        claim, algorithms=algorithms, trials=trials, **QUICK.get(claim, {}) | options
    )
    return report.verdict


@pytest.mark.parametrize("claim", CLAIMS)
def test_every_claim_holds(claim):
    assert verdict(claim) == "holds"


@pytest.mark.parametrize("claim", [c for c in CLAIMS if CLAIMS[c].plays != "once"])
def test_too_few_trials_are_inconclusive(claim):
    assert verdict(claim, trials=2) == "inconclusive"


@pytest.mark.parametrize(("k", "plays"), [(1, 2), (2, 6), (3, 24), (4, 104), (5, 448)])
def test_the_number_of_plays(k, plays):
    optima = [game.opt for game in all_plays(Adaptive(k), may_hold_nothing=False)]
    assert (len(optima), min(optima)) == (plays, k)


def test_lemma11_fails_at_a_small_block_and_says_why():
    [report] = yao.verify("lemma11", ell=4, block=40, trials=100)
    assert report.verdict == "fails" and "outside the paper's" in report.findings.notes[-1]
    assert report.findings.facts["mean_pairs"] == pytest.approx(55.3, abs=3)


def distort(monkeypatch, construction, change):
    honest = construction.items

    def items(self, stage):
        return (change(item, stage) for item in honest(self, stage))

    monkeypatch.setattr(construction, "items", items)


@pytest.mark.parametrize(
    ("claim", "construction"),
    [
        ("lemma10", Adaptive),
        ("claim3.1", Phased),
        ("compact", Compact),
        ("theorem3", NoSlack),
        ("graded", Graded),
        ("light-items", LightItems),
        ("chain", Chain),
    ],
)
def test_items_that_do_not_conflict_fail(monkeypatch, claim, construction):
    distort(
        monkeypatch, construction, lambda item, stage: Item.uniform(item.dims, "1/2", item.value)
    )
    assert verdict(claim) == "fails"


def test_a_witness_that_does_not_fit_fails(monkeypatch):
    distort(monkeypatch, SmallWeights, lambda item, stage: Item.uniform(item.dims, "1/3"))
    assert verdict("theorem4") == "fails"


def test_an_adversary_that_gives_up_early_fails(monkeypatch):
    honest = Adaptive.items
    monkeypatch.setattr(Adaptive, "items", lambda self, stage: honest(Adaptive(self.k - 1), stage))
    assert verdict("lemma10") == "fails"


def test_a_bait_that_is_cheap_to_drop_fails(monkeypatch):
    def items(self, stage):
        yield Item({0: "3/4"})
        stage.witness([0])

    monkeypatch.setattr(Bait, "items", items)
    assert verdict("lemma5") == "fails"


def test_a_bait_whose_bound_is_below_the_papers_fails(monkeypatch):
    monkeypatch.setattr(Bait, "bound", lambda self: Bound(Fraction(1), "deterministic"))
    [report] = yao.verify("lemma5", algorithms=["greedy"])
    assert (report.verdict, report.summary) == ("fails", 'see "closed form"')


def test_plays_that_can_hold_two_items_prove_nothing(monkeypatch):
    def items(self, stage):
        yield from (Item({dim: "1/10"}) for dim in range(2))

    monkeypatch.setattr(LightItems, "items", items)
    monkeypatch.setattr(LightItems, "bound", lambda self: Bound(Fraction(1), "deterministic"))
    [report] = yao.verify("light-items", algorithms=["greedy"])
    assert report.verdict == "fails" and "least ratio in all" in report.summary


def test_partitions_that_are_not_random_fail(monkeypatch):
    monkeypatch.setattr(phased, "random_partition", lambda pool, n, rng: pool.reshape(n, -1))
    assert verdict("lemma11") == "fails"


def test_a_bias_that_the_papers_block_hides_fails_the_control(monkeypatch):
    def crosswise(pool, blocks, rng):
        return pool.reshape(-1, blocks).T if blocks % 2 else pool.reshape(blocks, -1)

    monkeypatch.setattr(phased, "random_partition", crosswise)
    [report] = yao.verify("lemma11", ell=2, trials=200)
    assert (report.findings.facts["events"], report.verdict) == (0, "fails")


@pytest.mark.parametrize("claim", ["lemma12", "corollary13", "compact", "theorem3", "graded"])
def test_a_good_item_that_can_be_foreseen_fails(monkeypatch, claim):
    monkeypatch.setattr("hardpack.game.choices.draw", lambda rng, count, odds: count - 1)
    assert verdict(claim) == "fails"


@pytest.mark.parametrize(
    ("claim", "construction"),
    [("compact", Compact), ("theorem3", NoSlack), ("theorem4", SmallWeights), ("graded", Graded)],
)
def test_an_overstated_closed_form_fails(monkeypatch, claim, construction):
    honest = construction.bound

    def bound(self):
        true = honest(self)
        return dataclasses.replace(true, best_online=true.best_online * Fraction(3, 4))

    monkeypatch.setattr(construction, "bound", bound)
    assert verdict(claim, algorithms=["greedy"]) == "fails"


@pytest.mark.parametrize(("claim", "construction"), [("chain", Chain), ("light-items", LightItems)])
def test_an_overstated_goal_fails(monkeypatch, claim, construction):
    monkeypatch.setattr(construction, "bound", lambda self: Bound(self.goal + 1, "deterministic"))
    assert verdict(claim, algorithms=["greedy"]) == "fails"


def test_theorem2_is_a_group_and_parameters_may_follow_a_name():
    reports = yao.verify("Theorem 2", k=3, ell=2, trials=2, algorithms=["greedy"])
    assert [r.claim for r in reports] == [
        "lemma10",
        "claim3.1",
        "lemma11",
        "lemma12",
        "corollary13",
    ]
    [report] = yao.verify("graded(width=9)", k=2, trials=2, algorithms=["greedy"])
    assert report.findings.facts["bound"] == pytest.approx(1.8)


@pytest.mark.parametrize(
    ("first", "second"),
    [("lemma6(k=1)", "lemma7(k=5)"), ("lemma12(ell=2)", "corollary13(ell=3)")],
)
def test_a_claim_is_not_judged_by_the_games_of_one_with_other_parameters(first, second):
    assert yao.verify(first, second, trials=10)[1] == yao.verify(second, trials=10)[0]


def test_claims_with_the_same_parameters_share_their_games(monkeypatch):
    honest, seeds = audits.stressful_instance, []

    def recorded(seed, k, slack):
        seeds.append(seed)
        return honest(seed, k, slack)

    monkeypatch.setattr(audits, "stressful_instance", recorded)
    yao.verify("lemma6(k=2)", "lemma7(k=2)", "theorem9(k=2)", trials=3)
    assert len(seeds) == 3


class SwapsForAnything(Fractional):
    def is_worthwhile(self, value, loss_rate):
        return True


class NeverSwaps(Fractional):
    def is_worthwhile(self, value, loss_rate):
        return False


class KeepsSlivers(Fractional):
    def is_too_small(self, fraction):
        return fraction == 0


class SkipsDisposal(Fractional):
    def decide(self, item, view):
        decision = super().decide(item, view)
        return accept() if decision.accept else decision


class CountsValuesAlone(Fractional):
    def decide(self, item, view):
        self._accepted = view.basket()
        return super().decide(item, view)


@pytest.mark.parametrize(
    ("claim", "broken"),
    [
        ("lemma6", KeepsSlivers),
        ("lemma6", SkipsDisposal),
        ("theorem9", SkipsDisposal),
        ("fact3.1", CountsValuesAlone),
        ("lemma7", SwapsForAnything),
        ("lemma8", NeverSwaps),
        ("theorem9", NeverSwaps),
    ],
)
def test_breaking_algorithm_1_fails(claim, broken):
    assert verdict(claim, algorithms=[Fractional, broken], trials=40) == "fails"


def test_a_variant_may_have_parameters():
    class Tuned(Fractional):
        def __init__(self, swaps=True):
            super().__init__()
            self.swaps = swaps

        def is_worthwhile(self, value, loss_rate):
            return self.swaps and super().is_worthwhile(value, loss_rate)

    assert (
        verdict("lemma8", algorithms={"never": partial(Tuned, swaps=False)}, trials=40) == "fails"
    )


@pytest.mark.parametrize("seed", range(6))
def test_the_audit_finds_the_optimum_of_brute_force(seed):
    slack = Fraction(1, 4)
    instance, ratios = audits.stressful_instance(seed, 2, slack), []
    for end in range(1, audits.ITEMS + 1):
        game = play(Instance(instance.sequence[:end], instance.objective, slack=slack), Fractional)
        ratios.append(game.ratio / guarantee(2, slack)[0])
    closest = dict(audits.audit(Fractional, Invariants(2, slack), 2, slack, seed).closest)
    assert closest["theorem9"] == float(max(ratios))


@pytest.mark.parametrize("slack", ["1/100", "9/10"])
def test_partial_acceptance_is_forced_at_any_slack(slack):
    assert verdict("theorem9", trials=40, slack=slack) == "holds"


def test_instances_that_force_no_disposal_are_inconclusive(monkeypatch):
    def roomy(seed, k, slack):
        return Instance([Item({0: "1/10"})], slack=slack)

    monkeypatch.setattr("yao.claims.audits.stressful_instance", roomy)
    assert verdict("theorem9") == "inconclusive"
