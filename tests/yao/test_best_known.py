"""What is known: reference values, consistency on a grid, and commands that run."""

import itertools
import math
import shlex
import shutil
import subprocess
import sys
from fractions import Fraction

import pytest

import yao
from hardpack_cli.app import run
from tests.oracles import ROOT
from yao import best_known


@pytest.mark.parametrize(
    ("line", "deterministic", "randomized"),
    [
        ("-k 2", (12, "chain", 33.971), (2, "graded", 33.971)),
        ("-k 2 --values unit", (5, "light-items", 33.971), (2, "graded", 33.971)),
        ("-k 3 --slack 1/10", (72, "chain", 121.992), (2, "graded", 121.992)),
        ("-k 3 --slack 0.1 --values unit", (21, "light-items", 121.992), (2, "graded", 121.992)),
        ("-k 6401", (76_800, "chain", 102_418), (3201, "graded", 102_418)),
        ("-k 2 --slack 0", (None, "bait", None), (2, "graded", 640)),
        ("-k 64 --slack 99/100", (1.5, "small-weights", 12.367), (1.5, "small-weights", 12.367)),
    ],
)
def test_reference_values(cli, line, deterministic, randomized):
    known = cli(f"bounds {line} --json").json
    for kind, expected in (("deterministic", deterministic), ("randomized", randomized)):
        best = known[kind]
        upper = best["upper"] and math.ceil(1000 * best["upper"]) / 1000
        assert (best["lower"], best["lower_by"], upper) == expected
        assert (best["lower"] is None) == (best["lower_exact"] == "inf")


KS = [1, 2, 3, 4, 6, 15, 16, 48, 63, 64, 201, 6401, 10**9]
SLACKS = [
    "0",
    "1/1000000",
    "1/1000",
    "1/10",
    "0.24",
    "1/4",
    "0.3",
    "1/3",
    "0.49",
    "1/2",
    "3/4",
    "0.999",
]


def test_the_bounds_are_consistent_on_a_grid():
    grid = {}
    for k, slack, values in itertools.product(KS, SLACKS, ["unit", "any"]):
        known = yao.known_bounds(k, slack, values)
        for kind in ("randomized", "deterministic"):
            best = getattr(known, kind)
            grid[k, slack, values, kind] = best.lower, best.upper or math.inf
            assert best.paper_lower <= best.lower <= (best.upper or math.inf)
            assert (best.upper or math.inf) <= (best.paper_upper or math.inf)
    # Each axis is listed from the easiest setting to the hardest.
    axes = [KS, SLACKS[::-1], ["unit", "any"], ["randomized", "deterministic"]]
    for setting, (lower, upper) in grid.items():
        for index, axis in enumerate(axes):
            for harder in axis[axis.index(setting[index]) + 1 :][:1]:
                other = grid[*setting[:index], harder, *setting[index + 1 :]]
                assert lower <= other[0] and upper <= other[1] * (1 + Fraction(1, 10**9)), setting


def test_the_papers_figures_and_the_evidence_stand_beside_ours(cli):
    prose = cli("bounds -k 3 --slack 1/10").prose
    assert ">= 72 chain lean >= 3, Lemma 10" in prose
    assert "<= 121.992 priced lean <= 5065.27, Theorem 9" in prose
    assert yao.known_bounds(2, 0).deterministic.lower_evidence == "paper"
    assert yao.known_bounds(64, "0.99").deterministic.lower_evidence == "argued"


def test_a_proof_file_counts_only_where_it_applies_and_if_it_is_valid(tmp_path, monkeypatch):
    best = yao.known_bounds(1).randomized
    assert (best.lower_by, best.lower_evidence) == ("knapsack-randomized", "proof-file")
    assert yao.known_bounds(1, values="unit").randomized.lower == 1
    assert yao.known_bounds(1, "0.3").randomized.lower == 1
    forged = tmp_path / "forged.json"
    honest = (ROOT / "proofs/k2-deterministic.json").read_text(encoding="utf-8")
    forged.write_text(honest.replace('"bound": "5"', '"bound": "13"'), encoding="utf-8")
    monkeypatch.setattr(best_known, "installed_proofs", lambda: {"forged": forged})
    with pytest.raises(ValueError, match="not a valid proof"):
        yao.known_bounds(2)


@pytest.mark.parametrize(
    "setting", [(1,), (2, 0), (3, "1/10", "unit"), (6401,), (64, "99/100"), (2, "0.4")]
)
def test_the_commands_for_the_lower_bounds_run(setting, capfd):
    known = yao.known_bounds(*setting)
    for by in {known.deterministic.lower_by, known.randomized.lower_by}:
        assert run(shlex.split(known.command(by))[1:]) == 0


@pytest.mark.parametrize("line", ["-k 0", "-k 2 --slack 1", "-k 2 --values weight", ""])
def test_bad_options_are_refused(cli, line):
    assert cli(f"bounds {line}").status == 2


MODULE = """
from fractions import Fraction

from hardpack import Adversary, Bound, Declaration, Item, Size


class Fork(Adversary):
    '''Two edges at one vertex, of which one is extended.'''

    name, k, slack = "fork", 2, Fraction(1, 4)
    declaration = Declaration(
        name="fork",
        statement="Against fork, every algorithm has ratio at least 4/3.",
        against="randomized",
        ratio=lambda k, slack: Fraction(4, 3),
        least_k=2,
        slack_at_most=Fraction(1, 4),
        evidence="argued",
        claim="fork",
        small_cases=[{}],
    )

    def __init__(self, k=2, slack=None):
        pass

    def items(self, stage):
        yield from (Item.uniform([0, end], "3/4") for end in (1, 2))
        end = stage.choose([1, 2])
        yield Item.uniform([end, 3], "3/4")
        stage.witness([2 - end, 2])

    def bound(self):
        return Bound(Fraction(4, 3), opt=Fraction(2), best_online=Fraction(3, 2))

    def size(self):
        return Size(3, 6, Fraction(2), Fraction(2), 100)
"""
SCRIPT = """
from hardpack_cli.app import run
import plots, yao
assert run(["list"]) == run(["verify", "fork", "--trials", "60"]) == 0
print([text.get_text() for text in plots.plot_ratios(curves=yao.proved_curves(99)).texts])
"""


def test_one_module_and_one_registry_line_give_an_entry_a_claim_and_a_curve(tmp_path):
    for package in ("adversary", "algorithms", "hardpack", "hardpack_cli", "plots", "yao"):
        shutil.copytree(ROOT / package, tmp_path / package)
    (tmp_path / "adversary/fork.py").write_text(MODULE, encoding="utf-8")
    registry = tmp_path / "adversary/__init__.py"
    line = '"fork": __import__("adversary.fork").fork.Fork,'
    text = registry.read_text(encoding="utf-8").replace(
        '"chain": Chain,', f'"chain": Chain, {line}'
    )
    registry.write_text(text, encoding="utf-8")
    command = [sys.executable, "-c", SCRIPT]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    printed = " ".join(done.stdout.split())
    assert "fork Two edges at one vertex, of which one is extended. (Not in the paper.)" in printed
    assert "fork holds ratio >= 1.333 at k = 2" in printed and "'fork: all algorithms'" in printed


def test_the_command_for_graded_works_at_the_largest_k(cli):
    command = yao.known_bounds(10**18).command("graded")
    assert cli(command.removeprefix("hardpack ").replace("'", "")).status == 0
