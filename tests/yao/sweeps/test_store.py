"""Files that users have edited, and what rows take on trust."""

import csv
import os
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import yao
from hardpack import InputError
from tests.yao.sweeps.test_running import IDLE, run
from yao.sampling.chunks import run_chunk

RARE = """
from hardpack import Item
def rare(stage):
    yield Item({0: 1})
    if stage.choose([0, 1], ["199/200", "1/200"]):
        yield Item({1: 1}, 10000)
"""


def records(name="runs.csv"):
    with Path(name).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_added_and_reordered_columns_are_kept(write):
    run(trials=5)
    frame = pd.read_csv("runs.csv", dtype=str)
    frame.insert(3, "My Notes", ["=E2*2", "-3, 'odd'"])
    frame[frame.columns[::-1]].to_csv("runs.csv")
    headings = list(records()[0])
    run(ks=[2, 3, 5])
    run("fresh.csv", ks=[2, 3, 5])
    assert list(records()[0]) == headings and headings[0] == ""
    kept = [(row[""], row["k"], row["My Notes"]) for row in records()]
    assert kept == [("0", "2", "=E2*2"), ("", "3", ""), ("1", "5", "-3, 'odd'")]
    assert yao.read_sweep("runs.csv") == yao.read_sweep("fresh.csv")


def test_whole_numbers_as_spreadsheets_write_them(write):
    header = "adversary;algorithm;k;trials;ratio;seed\n"
    [row] = yao.read_sweep(write("runs.csv", header + "bait;mine;4,0;10;1,5;7,0"))
    assert (row.k, row.ratio, row.seed) == (4, 1.5, "7")
    with pytest.raises(InputError, match="thousands"):
        yao.read_sweep(write("runs.csv", header + "bait;mine;4;1.000;1,5;7"))


def test_rows_go_through_pandas_and_back(write):
    names = ["greedy", write("my.py", IDLE) + ":idle"]
    rows = yao.sweep(write("rare.py", RARE) + ":rare", [1], names, trials=5)
    frame = pd.DataFrame(rows)
    assert frame["algorithm"].tolist() == names and frame["ratio"].dtype == float
    frame.to_csv("runs.csv")
    assert yao.read_sweep("runs.csv") == rows


def test_a_row_assumes_what_its_estimate_does(write):
    name = write("rare.py", RARE) + ":rare"
    [row] = yao.sweep(name, [1], ["greedy"], trials=20, out="runs.csv")
    assert "no game is worth more than the best one seen" in records()[0]["assumes"]
    assert yao.read_sweep("runs.csv") == [row] and row.numpy == np.__version__


def test_what_stored_games_assumed_stays_with_them(write):
    settings = {"adversary": "adaptive", "algorithms": [write("my.py", IDLE) + ":idle"]}
    first = run(**settings, trials=2)
    assert "deterministic" in records()[0]["assumes"] and run(**settings, trials=2) == first
    assert run(**settings, trials=4) == run("fresh.csv", **settings, trials=4)


def test_a_row_without_its_assumptions_says_so(write):
    run(algorithms=["greedy", write("my.py", IDLE) + ":idle"], ks=[2])
    pd.read_csv("runs.csv").drop(columns="assumes").to_csv("runs.csv", index=False)
    built_in, own = yao.read_sweep("runs.csv")
    assert not built_in.assumes and "does not say what they take on trust" in own.assumes[0]


def test_games_under_two_versions_of_numpy_are_told(write, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(np, "__version__", "1.0")
        run(trials=5)
    run()
    assert f"numpy 1.0 and {np.__version__}" in yao.sweep_table(yao.read_sweep("runs.csv"))


def test_the_version_of_numpy_is_that_of_the_workers(monkeypatch):
    def mock_cluster(chunks, address, timeout):
        for chunk in chunks:
            with monkeypatch.context() as worker:
                worker.setattr(np, "__version__", "2.0.0")
                done = run_chunk(*chunk, timeout)
            yield done

    monkeypatch.setattr("yao.sampling.runner.on_cluster", mock_cluster)
    [row] = yao.sweep("compact", [2], ["newest"], trials=5, runner=yao.Runner(cluster="mock"))
    assert row.numpy == "2.0.0"


def test_a_plugin_is_certified_only_if_fresh_interpreters_agree(write, monkeypatch):
    # The parent of a fresh interpreter is this process. No watch on chance can see that.
    moody = IDLE.replace("return", f"return accept() if getppid() == {os.getpid()} else")
    write("my.py", f"from os import getppid\nfrom hardpack import accept\n{moody}")
    sweep = partial(yao.sweep, "bait", [1], ["my.py:idle"], trials=2)
    with monkeypatch.context() as unchecked:
        unchecked.setattr("yao.sampling.estimates.find_difference", lambda *_: "")
        assert sweep(out="old.csv")[0].kind == "certified"
    for [row] in (sweep(), sweep(exact=True), sweep(out="old.csv"), yao.read_sweep("old.csv")):
        assert row.kind == "estimated" and "fresh interpreter" in " ".join(row.assumes)


def test_an_edit_deep_in_a_package_is_noticed(write):
    write("lab/__init__.py", "")
    write("lab/params.py", "TAKE = False")
    write("lab/algs.py", f"from . import params\n{IDLE}")
    run(algorithms=["lab.algs:idle"], trials=2)
    write("lab/params.py", "TAKE = True")
    with pytest.raises(InputError, match="was edited"):
        run(algorithms=["lab.algs:idle"], trials=2)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
def test_names_in_no_encoding(write):
    name, out = write(os.fsdecode(b"caf\xe9.py"), IDLE) + ":idle", os.fsdecode(b"r\xe9.csv")
    run(out, algorithms=[name], trials=2)
    assert run(out, algorithms=[name], trials=4) == run(algorithms=[name], trials=4)


def test_an_accent_has_one_spelling(write):
    text = "adversary,algorithm,k,trials,ratio\ncaf\xe9,a,2,1,2\ncafe\u0301,a,3,1,2"
    assert {row.adversary for row in yao.read_sweep(write("runs.csv", text))} == {"caf\xe9"}
