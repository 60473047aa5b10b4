import json
import shutil
from pathlib import Path

import pytest

import adversary
import hardpack
from tests.oracles import ROOT

COMMANDS = ["demo", "verify", "yao", "sweep", "plot", "play", "check", "solve", "list"]
PLUGINS = """
import os, sys
from hardpack import Item, accept, discard

def idle(item, view):
    print("thinking")
    os.write(1, b"deeply")
    return discard()

def stuffer(item, view):
    return accept()

def quitter(item, view):
    sys.exit(0)

def pairs(items):
    return len(items) ** 2

class Coin:
    bound = "3/2"

    def items(self, stage):
        yield Item({0: 1})
        yield Item({1: 1})
        yield Item({stage.choose([0, 1]): 1}, 2)
"""


@pytest.fixture(autouse=True)
def files(write):
    write("my.py", PLUGINS)
    shutil.copy(ROOT / "examples" / "jobs.csv", "jobs.csv")
    shutil.copy(ROOT / "examples" / "removable_knapsack.json", "pair.json")


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("demo -k 8 -a newest", {"k": 8, "items": 16, "alg": 1, "opt": 8, "held": [15], "seed": 0}),
        ("demo -k 8 -a greedy", {"items": 9, "ratio": 8, "witness": list(range(1, 9))}),
        ("demo -a my.py:idle", {"ratio": None, "ratio_exact": "inf"}),
        ("demo bait -k 16 -a greedy", {"ratio": 4, "opt_certified": True}),
        ("demo small-weights", {"opt_upper": None, "opt_certified": False}),
        ("demo no-slack -a fractional --augment 1/4", {"augment_exact": "1/4"}),
        ("demo my.py:Coin -a greedy", {"alg": 2, "opt": 3, "ratio_exact": "3/2"}),
        ("yao compact -k 65", {"bound_exact": "595/43", "algorithms": []}),
        ("yao no-slack -k 65", {"bound": pytest.approx(21.2875, abs=1e-4), "ell": 45}),
        ("yao no-slack -k 5 --ell 4 --exact", {"best_online_exact": "107/60", "method": "exact"}),
        ("yao small-weights --ell 4 --copies 50", {"bound": 2, "weight_exact": "1/50"}),
        ("yao pair.json", {"bound_exact": "167/134", "best_online": 0.67}),
        ("yao my.py:Coin --trials 5", {"bound": None, "best_online": None, "claimed_bound": 1.5}),
        ("yao my.py:Coin --exact", {"bound": 1, "claimed_bound": 1.5, "k": 1}),
        ("solve pair.json", {"ratio_exact": "16733/13400", "deterministic_ratio_exact": "100/67"}),
        ("play jobs.csv", {"alg": 3, "opt": 26, "opt_upper": 26}),
        ("play jobs.csv --objective cardinality", {"opt": 2}),
        ("play pair.json --problem 2", {"opt": 1}),
        ("sweep adaptive -k 2 -a my.py:idle --trials 1", {"seed": 0}),
    ],
)
def test_json(cli, line, expected):
    result = cli(line + " --json")
    assert result.status == 0
    assert {key: result.json[key] for key in expected} == expected


def test_yao_gives_the_bound_beside_estimates(cli):
    report = cli("yao phased --ell 4 -a newest -a greedy --trials 100 --json").json
    newest, greedy = report["algorithms"]
    assert report["bound"] == pytest.approx(3.3317, abs=1e-4) and "bound_exact" not in report
    assert newest["low"] < 1.2006 < newest["high"] and greedy["name"] == "greedy"


def test_verify_reports_its_figures_and_status(cli):
    [lemma10] = cli("verify lemma10 -k 6 -a greedy --json").json["claims"]
    assert (lemma10["verdict"], lemma10["plays"], lemma10["min_opt"]) == ("holds", 1888, 6)
    few = cli("verify lemma11 --ell 4 --trials 3 --json")
    [lemma11] = few.json["claims"]
    assert (few.status, lemma11["least_block"], lemma11["events"]) == (4, 133, 0)
    assert lemma11["log10_expected_pairs"] == pytest.approx(-22.067, abs=1e-3)
    small = cli("verify lemma11 --ell 4 --block 40 --trials 30")
    assert small.status == 1 and "outside the paper's parameters" in small.prose


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("demo -k 30", "moves are left out"),
        ("demo -a random-priority", "says nothing of its ratio against an oblivious adversary"),
        ("demo -a my.py:idle", "unbounded"),
        ("demo small-weights", "certified from below only"),
        ("demo --augment 1/2", "could exceed each capacity by 1/2"),
        ("yao small-weights", "E[OPT] >= 12"),
        ("yao my.py:Coin --trials 5", "Nothing is proved"),
        ("yao my.py:Coin --exact", "the plug-in's claim: too high"),
        ("sweep adaptive -k 3 --trials 5", "says nothing of its ratio against an oblivious"),
        ("play jobs.csv -a greedy -a threshold", "threshold 13 2"),
        ("solve pair.json", "16733/13400"),
        ("verify theorem9 --trials 30", "partial acceptances"),
        ("list", "claim3.1"),
        ("--version", hardpack.__version__),
        *((f"demo {name}", "certified") for name in adversary.BUILT_IN),
        *((f"{command} --help", f"  hardpack {command}".strip()) for command in COMMANDS),
    ],
)
def test_text_says_it_in_80_ascii_columns(cli, line, words):
    result = cli(line)
    assert result.status == 0 and words in result.prose
    assert result.out.isascii() and max(map(len, result.out.splitlines())) <= 80


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("demo -k 0", "at least 1"),
        ("demo -k many", "'-k'"),
        ("demo --slack 0.6", "try --slack 1/4"),
        ("demo --seed -1", "seed"),
        ("demo phased -k 50", "try -k 201"),
        ("demo -k 1000000000", "past the limit"),
        ("demo phased --ell 32 --save game.json", "past the limit"),
        ("yao phased -k 1000000000000", "the k of phased is past the limit"),
        ("demo fazed", "known: adaptive, phased"),
        ("demo no-slack -a fractional", "--augment"),
        ("demo --save nowhere/game.json", "no folder"),
        ("demo --graph game.gif", ".graphml"),
        ("verify lemma99", "known: lemma5"),
        ("verify lemma10 --trials 0", "trials"),
        ("yao compact -a human", "use demo"),
        ("yao compact --jobs 0", "jobs"),
        ("yao no-slack -k 65 --exact", "--max-states"),
        ("yao absent.json", "cannot read absent.json"),
        ("sweep compact -k 2,x", "whole number"),
        ("sweep compact --out jobs.csv", "left as it is"),
        ("plot jobs.csv", "not a sweep"),
        ("plot --out ratio.gif", ".png"),
        ("play jobs.csv --save jobs.csv", "would overwrite"),
        ("demo --save my.py", "holds something else"),
        ("demo --save pair.json", "holds a list of sequences"),
        ("solve pair.json --save jobs.csv", "holds something else"),
        ("solve jobs.csv", "a list of sequences is JSON"),
        ("demo my.py:idle", "goes after -a"),
        ("verify theorem9 -a greedy", "about fractional"),
        ("sweep compact --out runs.png", "saved as CSV"),
        ("play pair.json", "--problem"),
        ("check jobs.csv", "JSON"),
        ("frobnicate", "No such command"),
    ],
)
def test_bad_input_gets_one_line(cli, line, cause):
    result = cli(line)
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert cause in result.err


@pytest.mark.parametrize(
    ("line", "causes"),
    [
        ("demo -a my.py:stuffer --seed 5", ["my.py:stuffer", "move 1", "seed 5", "overfills"]),
        ("yao compact -a my.py:quitter", ["my.py:quitter", "move 0", "line 13: sys.exit(0)"]),
        ("verify lemma12 -a my.py:stuffer", ["overfills"]),
        ("play jobs.csv --objective my.py:pairs", ["not submodular"]),
    ],
)
def test_a_broken_plugin_has_status_3(cli, line, causes):
    result = cli(line)
    assert result.status == 3 and all(cause in result.err for cause in causes)


def test_bad_probabilities_get_the_sum_and_the_place(cli, write):
    text = Path("pair.json").read_text()
    write("short.json", text.replace('"1/2"', '"1/3"', 1))
    assert "line 3: the probabilities sum to 5/6" in cli("yao short.json").err
    write("minus.json", text.replace('"1/2"', "-0.5", 1))
    assert "instances[0].probability" in cli("yao minus.json").err


def test_a_saved_game_checks_replays_and_resists_tampering(cli, write):
    assert cli("demo --save game.json").status == 0
    assert cli("demo compact -k 3 --save game.json").status == 0
    assert cli("check game.json --json").json["valid"] is True
    assert cli("play game.json -a greedy --json").json["opt"] == 2
    write("game.json", json.loads(Path("game.json").read_text()) | {"alg": 3})
    result = cli("check game.json")
    assert result.status == 1 and "INVALID: alg is 3" in result.out


def test_the_hardest_distribution_is_input_for_yao(cli):
    solved = cli("solve pair.json --save hardest.json --json").json
    assert sum(solved["distribution"]) == pytest.approx(1)
    assert cli("yao hardest.json --json").json["bound_exact"] == solved["ratio_exact"]


def test_a_shuffle_follows_the_seed(cli):
    held = [cli(f"play jobs.csv --shuffle --seed {s} --json").json["held_names"] for s in (1, 1, 2)]
    assert held[0] == held[1] != held[2]


def test_a_stated_optimum_inside_the_interval_does_not_differ(cli, write):
    write("open.txt", f"13 1 20\n11{' 10' * 12}\n6{' 5' * 12}\n10")
    assert "20, which is within that range" in cli("play open.txt --time-limit 0").prose
    solved = cli("play open.txt").prose
    assert "20, which agrees" in solved and "ratio (certified from below)" in solved
    write("open.txt", Path("open.txt").read_text().replace(" 20", " 21"))
    assert "21, which differs" in cli("play open.txt").prose


def test_a_sweep_is_drawn_under_the_guarantee_for_its_own_slack(cli):
    cli("sweep compact -k 2 --slack 1/100 --trials 2 --out runs.csv")
    assert cli("plot runs.csv -k 16 --out runs.svg").status == 0
    assert "Theorem 9 at slack 1/100" in Path("runs.svg").read_text(encoding="utf-8")


def test_names_are_never_markup(cli, write):
    result = cli("play " + write("odd.csv", "name,x\n[bold]a[/i]\x1b[2J:smile:,1"))
    assert "[bold]a[/i]\\x1b[2J:smile:" in result.out and "\x1b" not in result.out


@pytest.mark.parametrize(
    ("line", "name", "start"),
    [
        ("plot --trials 2 --out", "ratio.png", b"\x89PNG"),
        ("plot --figure lemma11 --ell 2 --trials 5 --out", "lemma11.svg", b"<?xml"),
        ("plot --figure lemma12 --ell 2 --trials 5 --out", "lemma12.pdf", b"%PDF"),
        ("demo --graph", "tree.png", b"\x89PNG"),
        ("play jobs.csv --graph", "jobs.graphml", b"<?xml"),
    ],
)
def test_figures_are_written(cli, line, name, start):
    assert cli(f"{line} {name}").status == 0
    assert Path(name).read_bytes().startswith(start)
