"""Items that games share are those that the definitions give."""

import itertools
from fractions import Fraction

import numpy as np
import pytest

import adversary
from adversary import Compact, NoSlack, Phased, SmallWeights, item_cache, partitions
from algorithms import greedy
from hardpack import Item, play


def games(opponent):
    """The later seeds meet the phases that the earlier ones left in the cache."""
    for seed in range(6):
        game = play(opponent, greedy, seed=seed, record=True)
        starts = [0, *(count for count, _ in game.revealed)]
        goods = [ids[0] - start for start, (_, ids) in zip(starts, game.revealed, strict=False)]
        yield [dict(item.vector.entries()) for item in game.items], goods


@pytest.mark.parametrize(("k", "ell", "slack"), [(5, 3, "1/4"), (5, 3, "1/3"), (40, 40, "1/4")])
def test_compact(k, ell, slack):
    compact = Compact(k, ell=ell, slack=slack)
    places = range(2 * compact.subset_size)
    subsets = list(itertools.combinations(places, compact.subset_size))

    def dims(phase, subset, goods):
        pairs = [(h, phase, t) for h in range(phase) for t in places if t not in subsets[goods[h]]]
        pairs += [(phase, later, t) for later in range(phase + 1, ell) for t in subset]
        return [phase, *(ell + (h * ell + i) * len(places) + t for h, i, t in pairs)]

    for weights, goods in games(compact):
        assert weights == [
            dict.fromkeys(dims(phase, subset, goods), 1 - Fraction(slack))
            for phase in range(ell)
            for subset in (subsets if phase < ell - 1 else subsets[:1])
        ]


@pytest.mark.parametrize(("k", "ell"), [(4, 3), (4, 4), (3, 3)])
def test_no_slack(k, ell):
    delta = Fraction(1, 2 ** (ell + 1))
    for weights, goods in games(NoSlack(k, ell=ell)):
        live, expected = list(range(k)), []
        for t, good in enumerate(goods, 1):
            light = dict.fromkeys(live, 2**t * delta)
            expected += [light | {own: 1 - (2**t - 1) * delta} for own in live]
            del live[good]
        assert weights == expected


@pytest.mark.parametrize(("ell", "copies"), [(2, 1), (2, 3), (3, 2)])
def test_small_weights(ell, copies):
    words = list(enumerate(itertools.product(range(ell + 1), repeat=ell)))
    for weights, goods in games(SmallWeights(ell=ell, copies=copies)):
        types = tuple(good // copies for good in goods)
        assert weights == [
            {dim: Fraction(1, copies) for dim, x in words if x[:i] == types[:i] and x[i] != j}
            for i in range(ell)
            for j in range(ell + 1)
            for _ in range(copies)
        ]


def test_a_cache_holds_only_so_much(monkeypatch):
    monkeypatch.setattr(item_cache, "_MAX_CACHED_NONZEROS", 25)
    cached_items = item_cache.cached_items(lambda width, tag: [Item.uniform(range(width), 1)])
    first = cached_items(6, "a")
    assert cached_items(6, "b") is not first and cached_items(6, "a") is first
    assert cached_items(6, "c") and cached_items(6, "a") is not first
    assert cached_items(30, "d") is not cached_items(30, "d")


@pytest.mark.parametrize("room", [10**6, 9_000, 0])
def test_shared_draws_are_the_draws(monkeypatch, room):
    def played():
        opponents = [Phased(ell=2, block=5), Phased(ell=2, block=6), Phased(ell=3, block=5)]
        opponents.append(Phased(ell=2, block=5, slack="1/3"))
        return [play(one, greedy, seed=s, record=True) for one in opponents for s in (0, 1)]

    monkeypatch.setattr(item_cache, "_MAX_DRAW_CACHE_BYTES", room)
    with item_cache.caching_draws():
        first, second = played(), played()
    assert first == second == played()
    assert (first[0].items[0] is second[0].items[0]) == (room > 0)
    assert (first[-1].items[0] is second[-1].items[0]) == (room == 10**6)


def test_both_sorts_give_the_same_partition(monkeypatch):
    def partition():
        pool = np.arange(7, 607, dtype=np.int32)
        return partitions.random_partition(pool, 12, np.random.default_rng(0)).tolist()

    by_numpy = partition()
    monkeypatch.setattr(partitions, "_SMALL_POOL", 0)
    assert partition() == by_numpy


@pytest.mark.parametrize("name", ["phased", "compact", "no-slack", "small-weights"])
def test_each_good_item_is_revealed_at_the_end_of_its_phase(name):
    opponent = adversary.load(name)
    game = play(opponent, greedy)
    counts, named = zip(*game.revealed, strict=True)
    assert counts == (*game.phase_starts[1:], len(game.items)) and len(counts) == opponent.ell
    for start, end, ids in zip(game.phase_starts, counts, named, strict=True):
        assert ids and all(start <= good < end for good in ids)
