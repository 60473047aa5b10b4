from fractions import Fraction

import pytest

import yao
from adversary import Compact
from hardpack import Distribution, InputError, Item, checker
from tests.yao.discovery import brute_force
from yao import Family, Runner, search
from yao.discovery import exhaustive_deterministic, exhaustive_randomized, packings, searches, space
from yao.discovery.families import why_not_in
from yao.discovery.starts import sequences_of

KNAPSACK = {"k": 1, "dims": 1, "slack": 0, "values": "weight"}
KINDS = ["deterministic", "randomized"]
MATCHING = Family(2, 4, weights="3/4")


def checked(found):
    """The bound, once the checker has confirmed it on sequences of the family."""
    assert checker.check(found.proof.text).theorem.bound == found.bound
    assert not any(why_not_in(found.family, sequence) for sequence in sequences_of(found.proof))
    return found.bound


@pytest.mark.parametrize(
    "family",
    [
        Family(2, 3, dims=3, weights="3/4"),
        Family(2, 3, dims=2, weights="3/4", values="1, 3"),
        Family(2, 3, dims=2, weights="1/3, 3/4"),
        Family(2, 2, dims=2, weights="2/5, 7/10", values="weight"),
        Family(2, 2, weights="3/4", values="2, 3"),
        Family(1, 3, weights="1/2, 3/4"),
        Family(1, 3, dims=1, weights="1/2, 3/4", values="1, 3/2, 2"),
        Family(items=3, grid=5, **KNAPSACK),
    ],
    ids=str,
)
def test_a_complete_bound_is_the_value_of_the_family(family):
    sure, mixed = (search(family, against=kind) for kind in KINDS)
    assert sure.complete and mixed.complete
    assert checked(sure) == brute_force.deterministic_value(family)
    assert float(checked(mixed)) == pytest.approx(brute_force.randomized_value(family), abs=1e-7)


@pytest.mark.parametrize(
    "family",
    [
        Family(2, 4, dims=2, weights="1/3, 3/4"),
        Family(2, 4, dims=3, weights="3/4", values="1, 2"),
        Family(1, 5, dims=1, weights="1/3, 3/4", values="1, 2"),
        Family(items=4, grid=8, **KNAPSACK),
    ],
    ids=str,
)
def test_positions_that_are_taken_for_equal_lose_nothing(family):
    found = search(family)
    assert found.complete and checked(found) == brute_force.deterministic_value(family)


@pytest.mark.parametrize(
    ("family", "against", "bound"),
    [
        (Family(2, 3, weights="3/4"), "randomized", "4/3"),
        (Family(2, 5, weights="3/4"), "randomized", "3/2"),
        (Family(2, 6, weights="3/4"), "deterministic", "2"),
        (Family(3, 4, weights="3/4"), "randomized", "3/2"),
        (Family(3, 4, weights="3/4"), "deterministic", "2"),
        (Family(3, 5, weights="3/4"), "deterministic", "3"),
        (Family(2, 4, weights="1/3, 3/4"), "deterministic", "2"),
        (Family(items=3, grid=13, **KNAPSACK), "randomized", "11/9"),
        (Family(items=3, grid=34, **KNAPSACK), "deterministic", "17/11"),
    ],
    ids=str,
)
def test_values_that_were_computed_apart(family, against, bound):
    found = search(family, against=against)
    assert (checked(found), found.against, found.complete) == (Fraction(bound), against, True)


def test_a_short_run_on_a_vast_family_is_not_spent_on_covering_it():
    assert checked(search(Family(2, grid=12), against="randomized", steps=400)) > 1


@pytest.mark.parametrize("against", KINDS)
class TestWhatIsCutOffIsNotComplete:
    def test_steps(self, against):
        assert not search(Family(2, 5, weights="1/3, 3/4"), against=against, steps=20).complete

    def test_time(self, against):
        found = search(MATCHING, against=against, time_limit=0)
        assert (checked(found), found.complete) == (1, False)

    @pytest.mark.parametrize("free", [{"values": "any", "weights": "3/4"}, {}])
    def test_free_numbers(self, against, free):
        assert not search(Family(1, 1, **free), against=against, steps=20).complete

    @pytest.mark.parametrize(
        ("module", "limit", "amount"),
        [
            (space, "MAX_ITEMS", 2),
            (space, "MAX_DIMS", 2),
            (packings, "_MAX_HELD_SETS", 2),
            (exhaustive_deterministic, "MAX_PACKINGS", 1),
        ],
    )
    def test_inner_limits(self, against, monkeypatch, module, limit, amount):
        monkeypatch.setattr(module, limit, amount)
        monkeypatch.setattr(
            exhaustive_randomized, "MAX_PACKINGS", exhaustive_deterministic.MAX_PACKINGS
        )
        assert not search(MATCHING, against=against, steps=60).complete

    def test_a_proof_that_falls_short(self, against, monkeypatch):
        proved = searches._Search._prove

        def of_one_item(self, finding, *rest):
            return proved(self, finding._replace(sequences=[finding.sequences[0][:1]]), *rest)

        monkeypatch.setattr(searches._Search, "_prove", of_one_item)
        found = search(MATCHING, against=against, steps=60)
        assert (found.bound, found.complete) == (1, False)


def test_an_algorithm_that_rounding_has_spoilt_is_no_ceiling(monkeypatch):
    whole = exhaustive_randomized._integer_odds
    monkeypatch.setattr(
        exhaustive_randomized,
        "_integer_odds",
        lambda flows: [10**9 * n + 1 for n in whole(flows)],
    )
    found = search(MATCHING, against="randomized", steps=100)
    assert (found.bound, found.complete) == (Fraction(3, 2), False)


def test_free_weights_come_near_the_published_bounds():
    sure = checked(search(Family(items=3, **KNAPSACK), steps=1000))
    assert 1.6 < sure < (1 + 5**0.5) / 2
    mixed = checked(search(Family(items=4, **KNAPSACK), against="randomized", steps=1000))
    assert 1.2 < mixed < 10 / 7


def test_a_huge_family_gives_the_best_found():
    found = search(Family(k=10**6, items=10**9, grid=10**9), steps=100)
    assert checked(found) >= 1 and not found.complete


def test_the_seed_fixes_the_result_whoever_does_the_work():
    family = Family(items=3, **KNAPSACK)
    here, there = (search(family, steps=1100, seed=5, runner=Runner(jobs)) for jobs in (1, 2))
    assert here == there != search(family, steps=1100, seed=6)


def test_it_goes_on_from_a_proof_or_a_list_and_loses_nothing():
    compact = yao.prove(Compact(3))
    assert (
        checked(search(Family(3), against="randomized", start=compact, steps=30)) >= compact.bound
    )
    big, third, rest = (Item({0: w}, w) for w in ("67/100", "1/3", "2/3"))
    listed, family = Distribution([[big, third], [big, third, rest]]), Family(**KNAPSACK)
    bounds = [search(family, against=kind, start=listed, time_limit=0).bound for kind in KINDS]
    assert bounds == [Fraction(100, 67), Fraction(16733, 13400)]
    with pytest.raises(InputError, match="not in the family: item 0 has 3 weights, and -k is 2"):
        search(Family(2), start=compact)


def test_ctrl_c_keeps_the_best(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(searches, "anneal_tree", interrupt)
    monkeypatch.setattr(searches, "_STEPS_PER_JOB", 50)
    found = search(Family(2, 4))
    assert found.interrupted and checked(found) == 2 and not found.complete


def test_a_notebook_shows_a_short_table():
    shown = search(MATCHING)._repr_html_()
    assert "proved" in shown and "covered, and has no better bound" in shown
