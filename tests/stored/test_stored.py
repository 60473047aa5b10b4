"""Files that users may hold. They must keep opening, so never rewrite them."""

import shutil
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path

import pytest

import yao
from algorithms import greedy
from hardpack import InputError, check_game, play, read_distribution, read_instance

HERE = Path(__file__).parent
OLD = {"format": "hardpack-sweep-1", "numpy": ""}


def test_a_saved_game():
    assert check_game(HERE / "game-1.json").valid
    assert play(read_instance(HERE / "game-1.json"), greedy).opt == pytest.approx(2**0.5, abs=1e-5)


def test_a_game_that_an_attack_saved():
    assert check_game(HERE / "game-1-attack.json").valid


@pytest.mark.parametrize(("kind", "bound"), [("strategy", "1000/619"), ("distribution", "167/134")])
def test_a_proof(kind, bound):
    proof = yao.read_proof(HERE / f"proof-1-{kind}.json")
    assert proof.bound == Fraction(bound) and play(proof.adversary, greedy).opt > 0


def test_a_list_of_sequences():
    hardest = read_distribution(HERE / "sequences-1.json")
    assert yao.best_response(hardest).bound.ratio == Fraction(16733, 13400)


def test_a_list_of_sequences_that_solve_saved():
    hardest = read_distribution(HERE / "sequences-1-solved.json")
    assert yao.best_response(hardest).bound.ratio == Fraction("18/11")


@pytest.mark.parametrize("name", ["sweep-1.csv", "sweep-1-phased.csv"])
def test_a_sweep_continues_as_if_unbroken(tmp_path, name):
    [row] = yao.read_sweep(HERE / name)
    settings = row.adversary, [row.k], [row.algorithm]
    continued = yao.sweep(*settings, trials=40, out=shutil.copy(HERE / name, tmp_path))
    assert continued == yao.sweep(*settings, trials=40)


def stored_with_plugins(write, name):
    write("sweep_plugins.py", (HERE / "sweep_plugins.py").read_bytes())
    return write(name, (HERE / name).read_bytes())


def numbers(rows):
    return [replace(row, assumes=(), adversary_source="", algorithm_source="") for row in rows]


@pytest.mark.parametrize(
    ("name", "opponent", "ks", "ells", "built_in"),
    [
        ("sweep-1-own-adversary.csv", "sweep_plugins.py:ladder", [1], [3], "newest"),
        ("sweep-1-own-algorithm.csv", "adaptive", [2, 3], [], "greedy"),
    ],
)
def test_a_sweep_of_plugins_continues_but_is_trusted_no_further(
    write, name, opponent, ks, ells, built_in
):
    run = partial(yao.sweep, opponent, ks, [built_in, "sweep_plugins.py:first"], ells=ells)
    opened = yao.read_sweep(stored_with_plugins(write, name))
    untouched, continued = run(trials=1, out=name), run(trials=30, out=name)
    assert numbers(continued) == numbers(run(trials=30))
    for rows in (opened, untouched, continued, yao.read_sweep(name)):
        for row in rows:
            is_own = "sweep_plugins" in row.adversary + row.algorithm
            assert any("release 0.1.0" in sentence for sentence in row.assumes) == is_own
            assert any("best one seen" in sentence for sentence in row.assumes) == bool(ells)


def test_a_stored_sweep_refuses_an_edited_plugin(write):
    name = stored_with_plugins(write, "sweep-1-own-algorithm.csv")
    write("sweep_plugins.py", Path("sweep_plugins.py").read_text().replace("accept()", "discard()"))
    with pytest.raises(InputError, match="was edited"):
        yao.sweep("adaptive", [2], ["sweep_plugins.py:first"], out=name)


def test_a_stored_lower_bound_on_opt_is_an_assumption():
    [row] = yao.read_sweep(HERE / "sweep-1-lower-opt.csv")
    assert [row] == [replace(yao.sweep("small-weights", [6], ["greedy"], trials=5)[0], **OLD)]
    assert "best packing found" in row.assumes[0]


def test_what_the_release_missed_shows_when_its_games_are_played_again(write):
    for name in ("lab/__init__.py", "lab/rules.py", "lab/settings.py", "sweep-1-package.csv"):
        write(name, (HERE / name).read_bytes())
    names = ["lab.rules:drawing", "lab.rules:first"]
    run = partial(yao.sweep, "adaptive", [2], names, trials=5, out=name)
    assert [row.kind for row in yao.read_sweep(name)] == ["certified", "certified"]
    assert [row.kind for row in run()] == ["estimated", "certified"]
    assert yao.read_sweep(name) == run()
    write(name, (HERE / name).read_bytes())
    write("lab/settings.py", "TAKES = False")
    with pytest.raises(InputError, match="do not repeat"):
        run()


def results(rows):
    return [(r.k, r.algorithm, r.trials, r.ratio, r.kind, r.bound, r.assumes) for r in rows]


def test_a_sweep_of_format_2_continues_as_if_unbroken(tmp_path):
    run = partial(yao.sweep, "compact", [3, 5], ["greedy", "random-priority"], seed=3)
    assert results(yao.read_sweep(HERE / "sweep-2.csv")) == results(run(trials=20))
    continued = run(trials=40, out=shutil.copy(HERE / "sweep-2.csv", tmp_path))
    assert results(continued) == results(run(trials=40))


def test_a_sweep_of_format_2_keeps_its_varied_parameter_and_its_marks():
    rows = yao.read_sweep(HERE / "sweep-2-exact.csv")
    assert [(row.varied, row.kind, row.ratio) for row in rows] == [
        ("factor=3/2", "certified", 2),
        ("factor=3", "certified", 2),
    ]
    proved = yao.read_sweep(HERE / "sweep-2-proved.csv")
    assert results(proved) == results(yao.sweep("compact", [3], ["newest"], exact=True))


def test_a_sweep_of_format_2_continues_with_the_same_plugins(write):
    name = stored_with_plugins(write, "sweep-2-plugins.csv")
    players = ["newest", "sweep_plugins.py:first"]
    run = partial(yao.sweep, "sweep_plugins.py:ladder", [1], players, ells=[3], trials=30)
    assert results(run(out=name)) == results(run())
