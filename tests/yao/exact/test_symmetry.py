from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

import adversary
import yao
from hardpack import Distribution, Item
from tests import oracles
from tests.yao.exact.test_best_responses import check_against_brute_force
from yao.exact.enumeration import enumerate_adversary
from yao.exact.proofs import proof_of_distribution
from yao.exact.state_graph import MAX_STATES, StateGraph

TRIANGLE = f"{oracles.ROOT}/examples/preemptive_matching.py:Triangle"


@st.composite
def nearly_symmetric(draw):
    """One subtree several times, with dimensions renamed or merged, and any probabilities."""
    objective = draw(oracles.objectives)
    halves = st.dictionaries(st.integers(0, 3), st.sampled_from(["1/2", "3/4"]), max_size=2)
    items = st.tuples(halves, st.integers(1, 2), st.sets(st.sampled_from("xy"), max_size=1))
    start = draw(st.lists(items, min_size=1, max_size=3))
    tails = draw(st.lists(st.lists(items, min_size=2, max_size=2), min_size=1, max_size=2))
    names = st.permutations(range(4)) | st.lists(st.integers(0, 3), min_size=4, max_size=4)

    def made(described, name=range(4)):
        raw = [Item({name[d]: w for d, w in ws.items()}, v, covers=c) for ws, v, c in described]
        return [Item(item.vector, objective([item]), covers=item.covers) for item in raw]

    renamings = draw(st.lists(names, min_size=2, max_size=3))
    sequences = [made(start) + made(tail, name) for name in renamings for tail in tails]
    masses = [draw(st.integers(1, 2)) for _ in sequences]
    return Distribution(sequences, [Fraction(m, sum(masses)) for m in masses], objective)


@given(nearly_symmetric())
def test_solving_symmetric_subtrees_once_loses_nothing(distribution):
    bound = check_against_brute_force(distribution).bound.ratio
    assert proof_of_distribution(distribution).bound >= bound


def test_symmetry_saves_most_states_of_a_symmetric_adversary():
    listed = enumerate_adversary(adversary.load(TRIANGLE, ell=5))
    folded = yao.best_response(listed)
    assert 3 * folded.states < StateGraph(listed, MAX_STATES).state_count
    # Ranking matches ((n + 1)! - d(n + 1) - d(n)) / n! clients, where d counts derangements.
    assert folded.bound.ratio == yao.prove(listed).bound == 5 / Fraction(720 - 265 - 44, 120)


def test_dimensions_whose_weights_have_other_denominators_are_not_renamed():
    start = [Item({0: "2/3"}), Item({1: "3/4"})]
    for dims in ((0, 1), (1, 0)):
        sequences = [[*start, Item({9 + dim: 1}), Item({dim: "1/2"})] for dim in dims]
        check_against_brute_force(Distribution(sequences, ["1/2", "1/2"]))


def test_merging_two_dimensions_is_no_renaming():
    start = [Item({0: 1}), Item({1: 1})]
    for ends in ([(0, 1), (2, 2)], [(2, 2), (0, 1)], [(2, 3), (4, 4)], [(4, 4), (2, 3)]):
        sequences = [
            [*start, Item({9 + place: 1}), *(Item({dim: 1}) for dim in dims)]
            for place, dims in enumerate(ends)
        ]
        check_against_brute_force(Distribution(sequences, ["1/2", "1/2"]))
