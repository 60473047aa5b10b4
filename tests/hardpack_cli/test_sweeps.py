import math
import shutil
import subprocess
from pathlib import Path

import pytest

import yao
from adversary import Adaptive
from tests.oracles import ROOT
from tests.yao.sweeps.test_running import IDLE
from tests.yao.sweeps.test_store import RARE
from yao import save_proof

FACTORS = "sweep bait -k 4 -a threshold --vary factor=1.5,2,3 --trials 2 --out runs.csv"


def drawn(cli, files="runs.csv"):
    assert cli(f"plot {files} --out runs.svg").status == 0
    return Path("runs.svg").read_text(encoding="utf-8")


def test_a_varied_parameter_reaches_json_table_and_figure(cli):
    rows = cli(f"{FACTORS} --json").json["rows"]
    assert [(row["varied"]["factor"], row["ratio"]) for row in rows] == [(1.5, 2), (2, 2), (3, 2)]
    assert cli("table runs.csv --out runs.tex --json").json["out"] == "runs.tex"
    assert r"threshold & 3/2 & 2 & 2 & certified & 2 \\" in Path("runs.tex").read_text()
    assert "| threshold | 3/2 |" in cli("table runs.csv").out
    assert "factor" in (figure := drawn(cli)) and "compact" not in figure


def test_our_example_over_ell_with_its_proved_bounds(cli):
    shutil.copy(ROOT / "examples" / "preemptive_matching.py", "mine.py")
    line = "sweep mine.py:Triangle --ell 2,3,4 --exact -a greedy --trials 9 --out runs.csv --json"
    result = cli(line)
    assert result.json["rows"][-1]["bound_exact"] == "96/67"
    assert "--trials has no effect" in result.err and "proved for all algorithms" in drawn(cli)


def test_an_assumption_goes_wherever_the_number_does(cli, write):
    line = f"sweep {write('rare.py', RARE)}:rare -k 1 -a greedy --trials 9 --out runs.csv"
    texts = [
        cli(line).prose,
        cli(f"{line} --json").json["rows"][0]["assumes"][0],
        Path("runs.csv").read_text(),
        cli("table runs.csv").out,
        cli("table runs.csv --format latex").out,
        drawn(cli),
    ]
    assert all("no game is worth more" in text for text in texts)


def test_a_proof_is_drawn_beside_a_sweep_only_if_it_is_valid(cli, write):
    cli(FACTORS)
    save_proof(proof := yao.prove(Adaptive(3)), "proof.json")
    assert "proof.json: 3 for deterministic algorithms, k = 3" in drawn(cli, "runs.csv proof.json")
    write("proof.json", proof.text.replace('"bound": "3"', '"bound": "3.01"'))
    result = cli("plot proof.json")
    assert result.status == 2 and "not a valid proof" in result.err


def test_an_idle_option_says_so(cli):
    assert "--max-states has no effect" in cli(f"{FACTORS} --max-states 9").err
    result = cli("plot runs.csv --seed 1 --jobs 2 --out runs.svg")
    assert result.status == 0 and result.err.count("has no effect") == 2


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("sweep bait --vary factor", "a name and values"),
        ("sweep bait --vary factor=2", "unknown parameter 'factor'"),
        ("sweep bait -a threshold --vary factor=__import__('os')", "a parameter is a number"),
        ("sweep bait --out runs.tex", "saved as CSV"),
        ("table runs.csv --out runs.pdf", ".tex or .md"),
        ("table runs.csv --out paper.tex", "holds something else"),
        ("table runs.csv --out runs.md --format latex", "contradicts"),
        ("table runs.csv --format html", "known: latex, markdown"),
        ("plot runs.csv --over depth", "unknown parameter 'depth'"),
        ("plot runs.csv --trials 5", "does not apply to saved results"),
        ("plot --over factor", "does not apply"),
    ],
)
def test_bad_input(cli, write, line, cause):
    write("runs.csv", "adversary,algorithm,k,trials,ratio\nbait,mine,4,1,2")
    write("paper.tex", r"\documentclass{article}")
    result = cli(line)
    assert result.status == 2 and cause in result.err


@pytest.mark.parametrize(
    ("line", "ks"),
    [
        ("sweep bait -k 4 -k 8", [4, 8]),
        ("sweep -k4,5, -k 8 -k 4", [4, 5, 8]),
        ("sweep compact --ell=2 --ell 3", [5, 5]),
    ],
)
def test_a_repeated_list_gives_all_its_values(cli, line, ks):
    last = "-- bait" if "-k4" in line else ""
    result = cli(f"{line} -a greedy --trials 1 --json {last}")
    assert [row["k"] for row in result.json["rows"]] == ks and not result.err


def test_any_other_repeated_option_warns(cli):
    result = cli("sweep bait -k 4 -a greedy --trials 1 --seed 1 --seed 2 --json")
    assert result.json["seed"] == 2 and "only --seed 2 is used" in result.err
    assert "only -k 3 is used" in cli("demo -k 2 -k 3").err


def test_an_algorithm_with_its_own_k_is_pointed_to_the_view(cli, write):
    name = write("my.py", IDLE.replace("view)", "view, k=2)")) + ":idle"
    assert "view.k" in cli(f"sweep bait --vary k=4,16 -a {name} --trials 1").err
    assert "view.k" not in cli("sweep bait -k 4 -a thinned --trials 1").err
    assert not cli(f"sweep bait --vary k=4,16 -a {name}(k=3) --trials 1").err


def test_any_varied_value_reaches_json_table_and_figure(cli, write):
    name = write("my.py", IDLE.replace("view)", "view, cap=1)")) + ":idle"
    plain = [None, 2, -0.5, True, "", "None", 'it\'s "≤"', "a\\b\n"]
    others = {"inf": math.inf, "nan": math.nan, "(1, 2)": (1, 2), "[]": [], "min": min, "1j": 1j}
    yao.sweep(
        "bait", [2], [name], vary={"cap": [*plain, *others.values()]}, trials=1, out="runs.csv"
    )
    found = [row["varied"]["cap"] for row in cli("table runs.csv --json").json["rows"]]
    assert sorted(map(repr, found)) == sorted(map(repr, [*plain, *others])) and "cap" in drawn(cli)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_a_table_with_greek_names_compiles(cli, write):
    name = write("ε≤.py", IDLE.replace("view)", "view, \u03b1=1)")) + ":idle"
    cli(f"sweep bait -k 4 -a {name} --vary \u03b1=1,2 --trials 1 --out g.csv")
    assert cli("table g.csv --out g.tex").status == 0 and r"$\alpha$" in Path("g.tex").read_text()
    write(
        "paper.tex", r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{g}\stop"
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    assert subprocess.run(command, capture_output=True, check=False).returncode == 0
