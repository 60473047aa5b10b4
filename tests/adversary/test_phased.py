"""The sampler draws the paper's distribution, and U counts what it says."""

import itertools
import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from adversary import Phased, lemma11, partitions
from algorithms import greedy
from hardpack import play

SIGNIFICANCE = 1e-3


def uniformity(counts, outcomes):
    return stats.chisquare([*counts.values(), *[0] * (outcomes - len(counts))]).pvalue


def partition_counts(sampler):
    rng, pool = np.random.default_rng(1), np.arange(6, dtype=np.int32)
    return Counter(sampler(pool, 3, rng).tobytes() for _ in range(2700))


@pytest.mark.parametrize("deviations", [0, 0.5, 4], ids=["labels", "both", "reserve"])
def test_all_partitions_are_equally_likely(monkeypatch, deviations):
    monkeypatch.setattr(partitions, "_SPARE_DEVIATIONS", deviations)
    assert uniformity(partition_counts(partitions.random_partition), 90) > SIGNIFICANCE


def test_that_test_notices_a_sampler_that_breaks_ties_by_position():
    def by_short_keys(pool, blocks, rng):
        order = np.argsort(rng.integers(8, size=len(pool)), kind="stable")
        return np.sort(pool[order].reshape(blocks, -1))

    assert uniformity(partition_counts(by_short_keys), 90) < SIGNIFICANCE


def test_a_large_block_meets_a_fixed_set_hypergeometrically():
    rng, pool = np.random.default_rng(2), np.arange(1600, dtype=np.int32)
    draws = [partitions.random_partition(pool, 8, rng) for _ in range(2000)]
    assert all(np.array_equal(np.sort(blocks, axis=None), pool) for blocks in draws)
    for block in (0, 7):
        overlaps = np.clip([np.count_nonzero(blocks[block] < 200) for blocks in draws], 16, 34)
        below = stats.hypergeom(1600, 200, 200).cdf(range(16, 34))
        expected = 2000 * np.diff([0, *below, 1])
        assert stats.chisquare(np.bincount(overlaps - 16), expected).pvalue > SIGNIFICANCE


def test_good_items_are_uniform_and_independent():
    games = (play(Phased(ell=2, block=1), greedy, seed=seed) for seed in range(560))
    assert uniformity(Counter(game.optimum.witness for game in games), 8 * 7) > SIGNIFICANCE


def test_each_phase_splits_what_the_good_items_left():
    game = play(Phased(ell=3, block=30), greedy, record=True)
    pool = set(range(3, 3 + 12 * 30))
    for phase, (start, end) in enumerate(itertools.pairwise((*game.phase_starts, len(game.items)))):
        blocks = [item.dims.tolist() for item in game.items[start:end]]
        assert len(blocks) == 12 - phase and {block[0] for block in blocks} == {phase}
        assert sorted(dim for block in blocks for dim in block[1:]) == sorted(pool)
        pool -= set(game.items[game.optimum.witness[phase]].dims.tolist())


def by_definition(ell, m, later_good=False):
    return sum(
        (4 * ell - i)
        * (4 * ell - j + later_good)
        * Fraction(math.comb((4 * ell - i - 1) * m, m), math.comb((4 * ell - i) * m, m))
        for i, j in itertools.combinations(range(1, ell + 1), 2)
    )


@pytest.mark.parametrize(("ell", "m"), [(2, 20), (4, 80), (4, 5001), (12, 1700)])
@pytest.mark.parametrize("later_good", [False, True])
def test_u_is_its_definition_or_a_hair_above(ell, m, later_good):
    exact = by_definition(ell, m, later_good)
    assert exact <= lemma11.expected_misses(ell, m, later_good) < exact * (1 + Fraction(1, 10**8))


@pytest.mark.parametrize(
    ("ell", "k", "dimensions", "items", "log10_u", "least", "best"),
    [
        (2, 201, 1602, 15, -12.915, 31, 1.125),
        (4, 801, 12804, 58, -22.067, 133, 1.200595),
        (8, 2401, 76808, 228, -30.959, 405, 1.242537),
        (16, 6401, 409616, 904, -40.038, 1085, 1.264686),
    ],
)
def test_reference_values(ell, k, dimensions, items, log10_u, least, best):
    phased = Phased(ell=ell)
    assert (phased.k, phased.dimensions, phased.size().items) == (k, dimensions, items)
    assert lemma11.log10_expected_misses(ell, k - 1) == pytest.approx(log10_u, abs=1e-3)
    assert lemma11.least_block(ell, Fraction(1, ell**2)) == least
    assert float(phased.best_online()) == pytest.approx(best, abs=1e-6)


def test_a_small_block_proves_nothing():
    assert Phased(ell=4, block=5).bound().ratio == 1


def test_the_bound_allows_for_misses_with_later_good_items_too():
    ell, m = 4, 133
    guesses = sum(Fraction(1, 4 * ell - i + 1) for i in range(1, ell))
    exact = 1 + guesses + (ell - 1) * by_definition(ell, m, later_good=True)
    assert exact <= Phased(ell=ell, block=m).bound().best_online < exact + Fraction(1, 10**8)
