import ast
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import adversary
from algorithms import greedy, newest
from hardpack import (
    InputError,
    Instance,
    Item,
    check_game,
    checker,
    discard,
    play,
    read_instance,
    save_game,
)
from tests import oracles


@pytest.fixture
def saved(write):
    save_game(play(adversary.Adaptive(8), newest), "game.json")
    return json.loads(Path("game.json").read_text())


@pytest.mark.parametrize("name", adversary.BUILT_IN)
def test_every_construction_checks_and_replays(write, name):
    game = play(adversary.load(name), newest, record=True)
    save_game(game, "game.json")
    report = check_game("game.json")
    assert report.valid
    gives_only_a_witness = name in ("small-weights", "light-items", "chain")
    assert (f"OPT <= {game.opt}" in report.confirmed) != gives_only_a_witness
    again = read_instance("game.json")
    assert (again.sequence, again.slack) == (game.items, game.slack)


@given(st.lists(oracles.items(), max_size=7), oracles.objectives, st.sampled_from([0, "1/2"]))
def test_every_true_game_is_valid(tmp_path, items, objective, augment):
    game = play(Instance(items, objective), newest, augment=augment)
    save_game(game, tmp_path / "game.json")
    assert check_game(tmp_path / "game.json").fault is None
    assert play(read_instance(tmp_path / "game.json"), newest, augment=augment).alg == game.alg


@pytest.mark.parametrize(
    ("path", "value", "fault"),
    [
        (["alg"], 2, "alg is 2"),
        (["alg"], 0, "alg is 0"),
        (["alg"], True, "alg is not a number"),
        (["opt"], 9, "opt is 9"),
        (["opt"], 7, "opt is 7"),
        (["opt"], "1e999999999", "opt is not a number"),
        (["opt_upper"], 7, "opt_upper"),
        (["witness", 0], 2, "witness: it overfills"),
        (["witness", 0], 3, "witness is not a list of distinct"),
        (["witness", 0], -1, "witness is not a list of distinct"),
        (["witness", 0], 16, "witness is not a list of distinct"),
        (["witness"], [1], "the witness has 1"),
        (["held"], [14], "held"),
        (["decisions", 3, "dispose"], [], "move 3 overfills"),
        (["decisions", 3, "dispose"], [0, 2], "move 3 disposes of item 0"),
        (["decisions", 15, "accept"], False, "held"),
        (["decisions"], [], "one for each item"),
        (["cliques", 0, "items"], [0, 5], "do not conflict"),
        (["cliques", 0, "price"], "1/2", "not covered"),
        (["cliques"], [], "its evidence gives 16"),
        (["k"], 7, "sparsity"),
        (["slack"], "1/3", "slack"),
        (["items", 0, "weight"], "-1", "not a number"),
        (["items", 0], None, "malformed"),
        (["items"], {}, "'items' is malformed: it is not a list"),
        (["objective"], [], "'objective' is malformed: it is not an object"),
        (["items", 0], {"weights": {"x": "1/2"}}, "a dimension of item 0 is not written as"),
    ],
)
def test_an_untrue_game_names_its_fault(saved, path, value, fault):
    *steps, last = path
    part = saved
    for step in steps:
        part = part[step]
    part[last] = value
    assert fault in checker.check(json.dumps(saved)).fault


def test_a_smaller_optimum_with_a_matching_witness_is_caught(saved):
    saved |= {"opt": 7, "opt_upper": 7, "witness": saved["witness"][:7]}
    assert "its evidence gives 8" in checker.check(json.dumps(saved)).fault


@pytest.mark.parametrize(
    ("objective", "unchecked"), [(None, "the solver's word"), (len, "the author's own code")]
)
def test_it_says_what_it_could_not_check(write, objective, unchecked):
    save_game(play(Instance([Item({0: "0.3"})] * 13, objective), greedy), "game.json")
    report = check_game("game.json")
    assert report.valid and unchecked in report.unchecked[0]


@pytest.mark.parametrize("text", ["", "[]", '{"items": []}', '{"format_version": 2}', "[" * 10**5])
def test_another_file_is_not_judged(write, text):
    with pytest.raises(InputError, match=r"other\.json"):
        check_game(write("other.json", text))


def test_the_checker_travels_alone(saved, write):
    tree = ast.parse(Path(checker.__file__).read_text())
    imported = {n.module for n in ast.walk(tree) if isinstance(n, ast.ImportFrom)}
    imported |= {a.name for n in ast.walk(tree) if isinstance(n, ast.Import) for a in n.names}
    assert {name.partition(".")[0] for name in imported} <= sys.stdlib_module_names
    shutil.copy(checker.__file__, "checker.py")
    write("false.json", saved | {"alg": 2})
    for name, status in (("game.json", 0), ("false.json", 1), ("absent.json", 2)):
        command = [sys.executable, "-I", "-S", "checker.py", name]
        assert subprocess.run(command, capture_output=True, timeout=60).returncode == status


def small_game(weights, **claims):
    """The text of a saved game on items of value 1, all discarded, with other claims."""
    save_game(play(Instance([Item(each) for each in weights]), lambda *_: discard()), "game.json")
    return json.dumps(json.loads(Path("game.json").read_text()) | claims)


@pytest.mark.parametrize("weight", ["1/2", "2/5"])
def test_items_that_just_fit_are_no_clique(write, weight):
    text = small_game([{0: weight}] * 2, cliques=[{"items": [0, 1], "price": 1}])
    assert "do not conflict" in checker.check(text).fault


@pytest.mark.parametrize("fillers", [0, checker.MAX_SEARCH - 3])
def test_every_packing_is_tried_against_a_false_upper_bound(write, fillers):
    weights = [{0: 1}, {1: 1}, *[{0: 1, 1: 1}] * (1 + fillers)]
    claims = {"opt": 1, "witness": [0], "opt_upper": 1, "opt_basis": "solver", "cliques": []}
    assert "a packing is worth 2" in checker.check(small_game(weights, **claims)).fault


def test_the_verdict_is_printed_and_is_the_status(write, capsys):
    write("true.json", small_game([{0: 1}]))
    write("false.json", small_game([{0: 1}], alg=2))
    for name, status, verdict in (("true.json", 0, "valid"), ("false.json", 1, "INVALID: alg")):
        assert checker.main([name]) == status
        assert capsys.readouterr().out.splitlines()[-1].startswith(verdict)
    assert checker.main([]) == checker.main(["absent.json"]) == 2


def test_a_witness_does_not_get_the_augmented_capacity(write):
    claims = {"augment": 1, "witness": [0, 1], "opt": 2, "opt_upper": None, "cliques": []}
    assert "witness: it overfills" in checker.check(small_game([{0: 1}] * 2, **claims)).fault


def test_a_game_does_not_vouch_for_its_players(saved):
    assert "that the named algorithm" in checker.check(json.dumps(saved)).unchecked[-1]
