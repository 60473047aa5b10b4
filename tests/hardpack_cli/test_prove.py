import io
import json
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import networkx
import pytest

import adversary
import algorithms
import hardpack
import yao
from hardpack import checker
from tests.oracles import ROOT

GOLDEN = "examples/removable_knapsack.py:golden"
TRIANGLE = "examples/preemptive_matching.py:Triangle"


@pytest.fixture(autouse=True)
def examples(write):
    shutil.copytree(ROOT / "examples", "examples")


@pytest.mark.parametrize(
    ("source", "bound", "against"),
    [
        ("adaptive -k 4", "4", "deterministic"),
        (GOLDEN, "1000/619", "deterministic"),
        ("compact -k 5", "9/4", "randomized"),
        (f"{TRIANGLE} --ell 4", "96/67", "randomized"),
        ("examples/removable_knapsack.json", "167/134", "randomized"),
    ],
)
def test_a_proof_passes_the_lone_checker_and_a_raised_one_fails(cli, write, source, bound, against):
    for line in (f"prove {source} --save proof.json", "check proof.json", "prove proof.json"):
        result = cli(f"{line} --json").json
        assert (result["bound_exact"], result["against"]) == (bound, against)
    saved = json.loads(Path("proof.json").read_text())
    write("raised.json", saved | {"bound": str(Fraction(bound) + Fraction(1, 10**9))})
    for name, status, end in (
        ("proof.json", 0, f"at least {bound} on"),
        ("raised.json", 1, "high"),
    ):
        command = [sys.executable, "-I", "-S", checker.__file__, name]
        done = subprocess.run(command, capture_output=True, text=True, timeout=60)
        assert done.returncode == status and end in done.stdout.splitlines()[-1]
    refused = cli("check raised.json --json")
    assert (refused.status, refused.json["valid"], refused.json["bound"]) == (1, False, None)
    for command in ("demo", "prove", "search --from"):
        assert "not a valid proof" in cli(f"{command} raised.json").err


def test_a_proof_is_drawn_and_a_person_cannot_escape_it(cli, monkeypatch):
    cli(f"prove {GOLDEN} --save proof.json --graph tree.graphml")
    assert networkx.is_tree(networkx.read_graphml("tree.graphml"))
    assert cli("prove proof.json --graph tree.svg").status == 0
    assert Path("tree.svg").stat().st_size
    monkeypatch.setattr(sys, "stdin", io.StringIO("a\na\nd\n"))
    assert "ratio 1000/619" in cli("demo proof.json -a human").prose


def test_solve_takes_a_plug_in_and_yao_points_to_prove(cli):
    assert cli(f"solve {TRIANGLE} --ell 3 --json").json["ratio_exact"] == "18/13"
    for source in ("adaptive", GOLDEN):
        refused = cli(f"yao {source} --exact")
        assert refused.status == 2 and "hardpack prove" in refused.err


def test_a_proof_never_replaces_its_source(cli):
    before = Path("examples/removable_knapsack.json").read_bytes()
    refused = cli("prove examples/removable_knapsack.json --save examples/removable_knapsack.json")
    assert refused.status == 2
    assert Path("examples/removable_knapsack.json").read_bytes() == before


@pytest.mark.parametrize(
    ("line", "key", "value"),
    [
        ("prove k2-deterministic", "bound", 5),
        ("check k2-deterministic", "bound", 5),
        ("demo k2-deterministic", "ratio", 5),
        ("yao k2-randomized", "bound_exact", "80/41"),
        ("plot k2-deterministic --out k2.svg", "out", "k2.svg"),
    ],
)
def test_an_installed_proof_is_named_by_its_stem(cli, line, key, value):
    assert cli(f"{line} --json").json[key] == value


def test_an_installed_proof_is_named_from_python_too():
    assert hardpack.play(adversary.load("k2-deterministic"), algorithms.greedy).ratio == 5
    assert yao.read_proof("k2-deterministic").bound == 5
    assert yao.sweep("k2-deterministic", algorithms=["greedy"], trials=1)[0].ratio == 5
    with pytest.raises(hardpack.InputError, match="-k does not apply to a proof"):
        adversary.load("k2-deterministic", k=3)
    with pytest.raises(hardpack.InputError, match="did you mean k2-deterministic"):
        adversary.load("k2-determinist")


def test_a_file_comes_before_the_installed_proof_of_its_name(cli):
    cli("prove adaptive -k 2 --save k2-deterministic")
    assert cli("check k2-deterministic --json").json["bound"] == 2


def test_a_proof_is_saved_in_the_language_of_its_suffix(cli, write):
    cli("prove adaptive -k 2 --save proof.json")
    for name, start in (("proof.tex", "% A proof"), ("proof.md", "<!-- A proof")) * 2:
        assert cli(f"prove proof.json --save {name}").status == 0
        assert Path(name).read_text(encoding="utf-8").startswith(start)
    assert cli("prove proof.json --save k2.proof").status == cli("check k2.proof").status == 0
    for name in ("proof.png", "proof.pdf", "proof.txt", write("paper.tex", "My paper")):
        assert cli(f"prove proof.json --save {name}").status == 2
    assert not Path("proof.txt").exists() and Path("paper.tex").read_text() == "My paper"


def test_a_proof_that_is_too_large_says_so(cli, monkeypatch):
    monkeypatch.setattr("yao.exact.write_ups._MOST_LINES", 100)
    monkeypatch.setattr("hardpack_cli.prove._MAX_LINES", 100)
    monkeypatch.setattr("plots.proof_trees._MAX_LABEL_LINES", 100)
    refused = cli("prove k2-deterministic --save k2.tex")
    assert refused.status == 2 and "too large for k2.tex" in refused.err
    assert not Path("k2.tex").exists()
    drawn = cli("prove k2-deterministic --full --graph k2.svg")
    assert "too large to print" in drawn.out and "too large to label" in drawn.err


def test_prove_names_the_state_that_an_adversary_keeps_between_games(cli, write):
    source = """
        import itertools
        from hardpack import Item
        unused_dims = itertools.count(5)
        def split(stage):
            yield Item({stage.choose([0, 1]): 1})
            yield Item({next(unused_dims): 1})
        """
    refused = cli(f"prove {write('mine.py', source)}:split")
    assert refused.status == 2 and "unused_dims" in refused.err
