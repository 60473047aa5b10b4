import itertools

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import adversary
from algorithms import greedy
from hardpack import (
    InputError,
    Instance,
    Item,
    PluginError,
    conflict_graph,
    discard,
    play,
    save_graph,
)
from hardpack.offline.certificates import is_clique
from tests import oracles


def path_claiming(witness, cliques):
    def path(stage):
        for dim in range(3):
            yield Item({dim: 1, dim + 1: 1})
        stage.witness(witness)
        for clique in cliques:
            stage.clique(clique)

    return adversary.load(path)


def test_true_evidence_certifies():
    optimum = play(path_claiming([0, 2], [[0, 1], [2]]), greedy).optimum
    assert (optimum.value, optimum.upper, optimum.basis) == (2, 2, "cliques")


@pytest.mark.parametrize(
    ("witness", "cliques", "cause"),
    [
        ([0, 1], [[0, 1], [2]], "does not fit"),
        ([0, 2], [[0, 1, 2]], "do not all conflict"),
        ([0, 2], [[0, 1]], "do not cover the value of item 2"),
        ([0, 3], [], "has not arrived"),
    ],
)
def test_false_evidence_is_caught(witness, cliques, cause):
    with pytest.raises(PluginError, match=cause):
        play(path_claiming(witness, cliques), greedy)


@pytest.mark.parametrize(
    ("cliques", "basis"), [([[0], [1], [2]], "search"), ([[0, 1], [2]], "cliques")]
)
def test_what_the_evidence_leaves_open_is_solved(cliques, basis):
    optimum = play(path_claiming([1], cliques), lambda item, view: discard()).optimum
    assert (optimum.value, optimum.upper, optimum.basis) == (2, 2, basis)


@pytest.mark.parametrize(
    ("offer", "cause"),
    [(Item({0: 0.5, 1: 0.5}), "k = 1"), (Item({0: 0.8}), "weights up to 3/4"), (7, "not an Item")],
)
def test_a_broken_promise_is_caught(offer, cause):
    def liar(stage, k, slack):
        yield offer

    with pytest.raises(PluginError, match=cause):
        play(adversary.load(liar, k=1), greedy)


@given(st.lists(oracles.items(), max_size=8) | st.lists(oracles.wide_items(), max_size=5))
def test_the_graph_has_exactly_the_conflicts(items):
    game = play(Instance(items), greedy)
    expected = {
        (a.id, b.id) for a, b in itertools.combinations(game.items, 2) if oracles.clash(a, b)
    }
    assert {tuple(sorted(edge)) for edge in conflict_graph(game).edges} == expected


def test_graphml_reads_back(tmp_path):
    items = [Item({0: 1}, name="<a & b>\x01"), Item({0: 1}, 2), Item({1: 1})]
    save_graph(play(Instance(items), greedy), tmp_path / "game.graphml")
    graph = nx.read_graphml(tmp_path / "game.graphml", node_type=int)
    assert list(graph.edges) == [(0, 1)]
    assert graph.nodes[0]["name"].startswith("<a & b>")
    assert [n for n in graph if graph.nodes[n]["witness"]] == [1, 2]
    assert [n for n in graph if graph.nodes[n]["held"]] == [0, 2]


def test_a_streamed_game_has_no_graph():
    with pytest.raises(InputError, match="record=True"):
        conflict_graph(play(adversary.Phased(ell=2), greedy))


@pytest.mark.parametrize("starts", [(0, 0, 9000), (9000, 0, 0), (0, 9000, 18000)])
def test_wide_items_that_share_no_dimension_are_no_clique(starts):
    def claims(stage):
        for start in starts:
            yield Item.uniform(range(start, start + 5000), "3/4")
        stage.clique(range(3))

    with pytest.raises(PluginError, match="do not all conflict"):
        play(adversary.load(claims), greedy)


@pytest.mark.parametrize(("last", "verdict"), [("3/5", True), ("2/5", False)])
def test_items_are_a_clique_on_one_dimension_only_if_they_overfill_it(last, verdict):
    heavier_elsewhere = Item({0: "3/5", 7: "4/5"})
    assert is_clique([Item({0: "3/5", 1: "1/9"}), heavier_elsewhere, Item({0: last})]) == verdict
    assert not is_clique([Item({0: "1/2", 1: "1/9"})] * 2)
