from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hardpack import InputError, Item, Linear
from tests.oracles import feasible, items, optimum
from yao import Family
from yao.discovery.families import family_around, why_not_in
from yao.discovery.packings import beam_search_packing
from yao.discovery.space import search_space


def test_equal_families_may_be_written_in_many_ways():
    assert Family(weights="3/4, 1/2,", values="2") == Family(weights=[0.5, 0.75, 0.5], values=2)
    assert Family(k=6, values=" Any ") == Family(6, 12, values="any")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": 0}, "k must be a whole number, at least 1"),
        ({"items": 0}, "number of items must be"),
        ({"dims": 0}, "number of dimensions must be"),
        ({"slack": 1}, "leaves no weight"),
        ({"weights": "0"}, "the family is empty"),
        ({"values": []}, "the family is empty"),
        ({"weights": "1/2, 0.9"}, "allows no weight of 9/10; use --slack 1/10"),
        ({"weights": 2}, "above the capacity"),
        ({"grid": 1}, "allows no weight of 1; use --slack 0"),
        ({"grid": 4, "weights": "1/4"}, "not both"),
        ({"values": "weights"}, "values are unit, weight, any, or a list"),
    ],
)
def test_an_empty_or_contradictory_family_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        Family(**options)


@pytest.mark.parametrize(
    "narrower",
    [{"k": 1}, {"items": 1}, {"dims": 2}, {"slack": "1/2"}, {"weights": "1/2"}, {"grid": 5}],
)
def test_a_stranger_is_told_which_option_keeps_it_out(narrower):
    sequence = [Item({0: "1/2", 7: "9/10"}), Item({3: "1/2"})]
    assert family_around([sequence]) == Family(slack="1/10")
    assert why_not_in(family_around([sequence]), sequence) is None
    assert f"-{next(iter(narrower))}" in why_not_in(family_around([sequence], **narrower), sequence)


@pytest.mark.parametrize(("value", "rule"), [(1, "unit"), ("2/3", "weight"), (5, "any")])
def test_values_are_widened_no_more_than_needed(value, rule):
    sequence = [Item({0: "1/3", 1: "1/3"}, value)]
    assert family_around([sequence]).values == rule
    assert "--values" in why_not_in(Family(values="7, 8"), sequence)


@given(st.lists(items(12), min_size=1, max_size=7))
def test_whole_numbers_give_the_same_optimum(sequence):
    space, runs = search_space(family_around([sequence]), [sequence])
    for run in runs:
        amount, places = beam_search_packing(space, run)
        kept = [item for item in sequence if item.vector.sparsity]
        assert Fraction(amount, space.value_scale) == optimum(kept, Linear())
        assert feasible(space.real_items(run[place] for place in places))
