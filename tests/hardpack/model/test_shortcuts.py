"""Each shortcut of the vectors and the knapsack against plain sums, and at its edges."""

import copy
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hardpack import InputError, Instance, Item
from hardpack.model import quotients
from hardpack.model.items import without_weights
from hardpack.model.knapsack import Knapsack, fit_together
from hardpack.model.vectors import Vector
from tests import oracles

HAIR = Fraction(1, 10**30)
ROUND, ODD = ["1/4", "1/3", "1/2", "2/3", "3/4", "1"], ["9/19", "10/19", "5/4"]
# Which dimensions, how many of them an item has, and which weights: one for each way to answer.
KINDS = {
    "masks": (range(40), (1, 3), ["2/3", "1"]),
    "masks, many held": (range(4090), (1, 3), ["3/4"]),
    "masks, past their last bit": (range(4085, 4100), (1, 2), ["3/4"]),
    "loads": (range(6), (0, 3), ROUND * 8 + ODD),
    "loads, many held": (range(3), (1, 2), ["1/64", "1/100"]),
    "pairs": (range(3000), (30, 40), ROUND),
    "pairs, all heavy": (range(90_000), (129, 300), ["3/4"]),
    "pairs, dense": (range(3000), (60, 100), ["3/4"]),
}


def drawn(kind, count, rng):
    dims, widths, weights = KINDS[kind]
    for place in range(count):
        chosen = rng.sample(dims, rng.randint(*widths))
        if rng.random() < 0.5:
            yield Item(Vector.uniform(chosen, rng.choice(weights)), id=place)
        else:
            yield Item({dim: rng.choice(weights) for dim in chosen}, id=place)


@pytest.mark.parametrize("capacity", [Fraction(1), Fraction(3, 2)])
@pytest.mark.parametrize("kind", KINDS)
def test_the_knapsack_agrees_with_plain_sums(kind, capacity):
    rng, is_crowded = random.Random(kind), "many" in kind
    for _ in range(1 if is_crowded else 2 if "pairs" in kind else 12):
        knapsack, weights = Knapsack(capacity), {}

        def overfull(item, ids, weights=weights):
            own = weights[item.id].items()
            return {d for d, w in own if w + sum(weights[i].get(d, 0) for i in ids) > capacity}

        for item in drawn(kind, 160 if is_crowded else 16, rng):
            weights[item.id], held = dict(item.vector.entries()), list(knapsack.held)
            over = overfull(item, held)
            assert knapsack.blockers(item) == tuple(i for i in held if over & weights[i].keys())
            gone = {i for i in held if rng.random() < (0.002 if is_crowded else 0.2)}
            fits = not overfull(item, set(held) - gone)
            assert (knapsack.fits(item), knapsack.fits(item, gone)) == (not over, fits)
            for item_id in gone:
                knapsack.remove(item_id)
            if fits:
                knapsack.add(item)


@pytest.mark.parametrize("width", [1, 8, 200])
@pytest.mark.parametrize("first", [0, 10_000])
@pytest.mark.parametrize("capacity", [Fraction(1), Fraction(3, 2), Fraction(2)])
def test_a_dimension_fills_exactly(width, first, capacity):
    def item(weight, place):
        return Item(Vector.uniform(range(first, first + width), weight), id=place)

    for excess in (0, Fraction(1, 2**24), HAIR):
        knapsack, rest = Knapsack(capacity), item(capacity - Fraction(3, 4) + excess, 1)
        knapsack.add(item("3/4", 0))
        assert knapsack.fits(rest) == (not excess)
        assert knapsack.blockers(rest) == ((0,) if excess else ())
        assert knapsack.fits(rest, [0])
        assert Knapsack(capacity).fits(item(capacity + excess, 0)) == (not excess)


@pytest.mark.parametrize("width", [1, 40, 200])
def test_three_that_fit_in_pairs_do_not_fit_together(width):
    items = Instance([Item.uniform(range(100, 100 + width), "1/2")] * 3).sequence
    assert fit_together(items[:2]) and not fit_together(items)


@pytest.mark.parametrize("dims", [[0], [5000], range(200)])
def test_an_item_above_the_capacity_fits_with_nothing(dims):
    assert fit_together([Item.uniform(dims, 1)])
    assert not fit_together([Item.uniform(dims, 1 + HAIR)])


@pytest.mark.parametrize("shared", [0, 1, 63, 64, 65, 299])
def test_dense_vectors_meet_only_where_they_do(shared):
    odd, even = np.arange(1, 600, 2), np.arange(0, 600, 2)
    assert not Item.uniform(odd, 1).conflicts(Item.uniform(even, 1))
    odd[shared] = even[shared]
    assert Item.uniform(odd, 1).conflicts(Item.uniform(even, 1))
    assert Item.uniform(even, 1).conflicts(Item.uniform(odd, 1))


@given(
    st.sampled_from([0, 3, 127, 128, 129, 140]),
    st.sampled_from([0, 3990]),
    st.sampled_from(["1/2", "3/4", "1", "3/2"]),
    st.randoms(use_true_random=True),
    st.booleans(),
)
def test_every_way_to_make_a_vector_gives_the_same(count, first, weight, rng, is_sorted):
    dims = rng.sample(range(first, first + 150), count)
    dims = sorted(dims) if is_sorted else dims
    made = {
        Vector.of(dict.fromkeys(dims, weight)),
        Vector.uniform(dims, weight),
        Vector.uniform(np.array(dims, int), weight),
        Vector.of({dim: Fraction(weight) for dim in dims} | {9999: 0}),
    }
    assert len(made) == 1 and made.pop().dims.tolist() == sorted(dims)


@pytest.mark.parametrize("width", [3, 129])
@pytest.mark.parametrize("bad", [-1, 1, 2**31, 0.5])
def test_bad_dimensions_are_refused_however_they_are_given(width, bad):
    dims = [*range(width), bad]
    for given_dims in (dims, np.array(dims)):
        with pytest.raises(ValueError, match="distinct"):
            Vector.uniform(given_dims, 1)
    if bad != 1:
        with pytest.raises(ValueError, match="distinct"):
            Vector.of({dim: Fraction(1, 2 + index) for index, dim in enumerate(dims)})


@pytest.mark.parametrize("container", [list, tuple, iter])
def test_dimensions_are_read_alike_from_any_iterable(container):
    assert Vector.uniform(container([np.uint64(1), 2]), 1) == Vector.uniform([1, 2], 1)
    for bad in ([True, 2], [(1, 2), 3]):
        with pytest.raises(InputError, match="distinct"):
            Vector.uniform(container(bad), 1)


@given(st.lists(st.fractions(0, 9, max_denominator=30)))
def test_sums_in_integers_are_the_sums(numbers):
    assert quotients.total(numbers) == sum(numbers)
    running = quotients.total(numbers).as_integer_ratio()
    for place, number in enumerate(numbers, 1):
        running = quotients.minus(running, number.as_integer_ratio())
        assert Fraction(*running) == sum(numbers[place:])


@given(st.lists(oracles.items(), max_size=4))
def test_an_item_loses_only_its_weights(items):
    items = Instance([*items, Item({0: 1}), Item({0: 1}, name="x"), Item({}, covers="y")]).sequence
    expected = [Item({}, i.value, name=i.name, covers=i.covers, id=i.id) for i in items]
    assert list(map(without_weights, items)) == expected


def test_an_item_is_its_own_copy():
    item = Item.uniform([1, 2], "3/4")
    assert copy.deepcopy([item])[0] is item
    assert pickle.loads(pickle.dumps(item)) == item == Item({1: "3/4", 2: "3/4"})
