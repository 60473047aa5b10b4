import csv
import math
import os
from pathlib import Path

import pytest

import yao
from hardpack import Distribution, InputError, Instance, Item
from yao.sweeps import running

IDLE = "from hardpack import discard\ndef idle(item, view):\n    return discard()\n"


def run(out="runs.csv", adversary="compact", ks=(2, 5), algorithms=("newest",), **options):
    yao.sweep(adversary, ks, algorithms, out=out, **{"trials": 20} | options)
    return Path(out).read_bytes()


def test_more_trials_sizes_and_algorithms_end_in_the_same_file(write):
    run(ks=[5], trials=7)
    run()
    both = ["newest", "random-priority"]
    assert run(algorithms=both) == run("fresh.csv", algorithms=both)


def test_finished_games_are_not_played_again(write, monkeypatch):
    before = run()
    monkeypatch.setattr("yao.sampling.estimates.play", None)
    assert run() == run(trials=3) == before


def test_the_file_reads_back_as_the_rows(write):
    rows = yao.sweep("adaptive", [3], ["greedy", write("my.py", IDLE) + ":idle"], out="runs.csv")
    assert yao.read_sweep("runs.csv") == rows
    assert [(row.ratio, row.kind) for row in rows] == [(3, "certified"), (math.inf, "certified")]


def test_a_full_disk_loses_nothing(write, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    before = run(trials=5)
    with monkeypatch.context() as patch, pytest.raises(InputError, match="No space left"):
        patch.setattr(os, "fsync", full)
        run()
    assert Path("runs.csv").read_bytes() == before and len(list(Path().iterdir())) == 1
    assert run() == run("fresh.csv")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"seed": 1}, "seed 0, not 1"),
        ({"slack": "1/5"}, "options none, not slack=1/5"),
        ({"adversary": "no-slack"}, "adversary compact, not no-slack"),
    ],
)
def test_other_parameters_are_never_merged(write, change, cause):
    before = run()
    with pytest.raises(InputError, match=cause):
        run(**change)
    assert Path("runs.csv").read_bytes() == before


def test_a_name_that_now_means_something_else_is_never_merged(write):
    run(adversary="bait", algorithms={"mine": "greedy"})
    assert run(adversary="bait", algorithms={"mine": "greedy"}, trials=21)
    with pytest.raises(InputError, match="do not repeat"):
        run(adversary="bait", algorithms={"mine": "newest"}, trials=30)
    run("own.csv", Instance([Item({0: 1}, 1)]), ks=())
    with pytest.raises(InputError, match="do not repeat"):
        run("own.csv", Instance([Item({0: 1}, 2)]), ks=(), trials=30)


def test_an_exact_mean_under_a_reused_name_is_found_again(write):
    run(ks=[2], algorithms={"mine": "newest"}, exact=True)
    other = {"ks": [2], "algorithms": {"mine": "random-priority"}, "exact": True}
    assert run(**other) == run("fresh.csv", **other)


def test_an_exact_mean_under_a_reused_name_is_found_again_without_exact(write):
    def sweep(value, **options):
        instance = Instance([Item({0: 1}, value), Item({0: 1}, 1)])
        return yao.sweep(instance, (), ["newest"], out="runs.csv", **options)

    first = sweep(5, exact=True)
    assert first[0].ratio == 5 and sweep(5) == first
    [row] = sweep(2)
    assert (row.ratio, row.kind) == (2, "certified") and yao.read_sweep("runs.csv") == [row]


@pytest.mark.parametrize("exact", [False, True])
def test_a_bound_under_a_reused_name_is_proved_again(write, exact):
    def sweep(value, **options):
        """Only a rare sequence has the value, so the games that are replayed do not show it."""
        start = [Item({0: 1}, value), Item({0: 1, 1: 1}, 1.5 * value)]
        sequences = [[Item({2: 1})], start, [*start, Item({1: 1}, value)]]
        listed = Distribution(sequences, ["998/1000", "1/1000", "1/1000"])
        [row] = yao.sweep(listed, (), ["random-priority"], trials=5, **options)
        return row

    stored = sweep(1000, exact=True, out="runs.csv")
    assert stored.kind == "estimated" and sweep(1000, exact=exact, out="runs.csv") == stored
    assert sweep(2, exact=exact, out="runs.csv").bound == sweep(2, exact=True).bound < stored.bound


def test_a_function_as_a_parameter_is_never_merged(write):
    name = write("my.py", IDLE.replace("view)", "view, key=None)")) + ":idle"
    run(algorithms=[name], vary={"key": [min]}, trials=1)
    with pytest.raises(InputError, match="may have changed"):
        run(algorithms=[name], vary={"key": [min]}, trials=2)


def test_an_edited_plugin_is_never_merged(write):
    run(algorithms=[write("my.py", IDLE) + ":idle"])
    write("my.py", IDLE + "# changed")
    with pytest.raises(InputError, match="was edited"):
        run(algorithms=["my.py:idle"], trials=30)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda text: b"name,value\na,1\n",
        lambda text: b"\xff\x00\x81",
        lambda text: text[:-9],
        lambda text: text.replace(b",20,", b",21,"),
        lambda text: text.replace(b"outcomes,", b"results,"),
        lambda text: text.replace(b"sweep-2", b"sweep-3"),
        lambda text: text + text.split(b"\n")[1],
    ],
)
def test_a_file_that_is_not_ours_is_left_alone(write, spoil):
    foreign = spoil(run())
    write("runs.csv", foreign)
    with pytest.raises(InputError, match="is left as it is"):
        run()
    assert Path("runs.csv").read_bytes() == foreign


def test_a_file_that_changes_during_the_sweep_is_left_alone(write, monkeypatch):
    honest = running.run_trials
    monkeypatch.setattr(running, "run_trials", lambda *a: write("runs.csv", "mine") and honest(*a))
    with pytest.raises(InputError, match="something else changed"):
        run()
    assert Path("runs.csv").read_text() == "mine"


def test_a_sweep_that_a_spreadsheet_saved_continues(write):
    text = run(trials=5).decode().replace(",", ";").replace(".", ",").replace("\n", "\r\n")
    write("runs.csv", text.encode("utf-8-sig"))
    assert run() == run("fresh.csv")


def test_a_name_is_never_a_formula(write):
    name = write("=my.py", IDLE) + ":idle"
    cells = [
        cell for row in csv.reader(run(algorithms=[name]).decode().splitlines()) for cell in row
    ]
    assert not any(cell.startswith(tuple("=+-@")) for cell in cells)
    assert yao.read_sweep("runs.csv")[0].algorithm == name
