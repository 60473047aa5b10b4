import pickle
import sys
from pathlib import Path
from types import ModuleType

import pytest

import adversary
import algorithms
from hardpack import InputError, Instance, Item, PluginError, compare, play

TAKE = """
from hardpack import accept

def take(item, view):
    return accept(dispose=view.blockers(item))
"""


def items_against(name):
    return len(play(adversary.Adaptive(3), algorithms.load(name)).items)


def test_a_file_may_be_named_like_our_packages_and_import_its_neighbour(write):
    write("mine/plots/notes.txt", "")
    write("mine/rules.py", TAKE)
    write("mine/algorithms.py", "from rules import take")
    assert items_against("mine/algorithms.py:take") == 6
    assert sys.modules["algorithms"] is algorithms


def test_compare_takes_functions_when_the_users_own_module_is_called_algorithms(monkeypatch):
    monkeypatch.setitem(sys.modules, "algorithms", ModuleType("algorithms"))
    [game] = compare(Instance([Item({0: 1})]), [algorithms.greedy])
    assert game.alg == 1


def test_a_dataclass_can_be_an_algorithm(write):
    write(
        "mine.py",
        """
        from __future__ import annotations
        from dataclasses import dataclass
        from hardpack import discard

        @dataclass
        class Idle:
            moves: int = 0

            def decide(self, item, view):
                return discard()
        """,
    )
    assert items_against("mine.py:Idle") == 1


def test_a_module_and_an_entry_point(write):
    write("installed_rules.py", TAKE)
    write("rules-1.dist-info/METADATA", "Name: rules\nVersion: 1")
    write(
        "rules-1.dist-info/entry_points.txt", "[hardpack.algorithms]\ngrab = installed_rules:take"
    )
    assert items_against("installed_rules:take") == items_against("grab") == 6


def test_a_plugin_travels_with_its_source(write):
    write("far_rules.py", TAKE)
    parcel = pickle.dumps(algorithms.load(write("far.py", "from far_rules import take") + ":take"))
    assert b"view.blockers" in parcel
    Path("far_rules.py").unlink()
    assert len(play(adversary.Adaptive(3), pickle.loads(parcel)).items) == 6


def test_an_edit_to_a_neighbour_is_seen(write):
    write("mine.py", "from edited import take")
    write("edited.py", TAKE)
    before = algorithms.load("mine.py:take")
    write("edited.py", TAKE.replace("accept", "discard"))
    assert algorithms.load("mine.py:take").fingerprint != before.fingerprint
    assert items_against("mine.py:take") == 1


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("gredy", "did you mean greedy.*known: greedy, newest"),
        ("mine.py", "mine.py:name"),
        ("mine.py:tkae", "it defines: take"),
        ("absent.py:take", "cannot read absent.py"),
        ("absent:take", "no module absent"),
    ],
)
def test_a_wrong_name_gets_a_way_out(write, name, cause):
    write("mine.py", TAKE)
    with pytest.raises(InputError, match=cause):
        algorithms.load(name)


@pytest.mark.parametrize(
    ("source", "cause"),
    [("def take(:", "syntax error"), ("import absent", "absent"), ("raise SystemExit", "sys.exit")],
)
def test_a_file_that_cannot_load_names_its_line(write, source, cause):
    with pytest.raises(PluginError, match=f"(?s){cause}.*mine.py, line 1"):
        algorithms.load(write("mine.py", source) + ":take")


def test_an_adversary_gets_the_options_that_it_names(write):
    write(
        "mine.py",
        """
        from hardpack import Item

        def row(stage, k, copies=2):
            yield from [Item.uniform(range(k), 1)] * copies
        """,
    )
    game = play(adversary.load("mine.py:row", k=3, copies=5), algorithms.greedy)
    assert (game.k, len(game.items), game.opt) == (3, 5, 1)
    with pytest.raises(InputError, match="needs -k"):
        adversary.load("mine.py:row")
    with pytest.raises(InputError, match="--ell does not apply"):
        adversary.load("mine.py:row", k=3, ell=2)
