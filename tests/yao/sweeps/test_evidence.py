"""No rounded or edited cell is shown as proved or certified."""

import csv
import shutil
from pathlib import Path

import pytest

import adversary
import yao
from hardpack import InputError, remarks
from tests.oracles import ROOT
from tests.yao.sweeps.test_grid import TRIANGLE
from tests.yao.sweeps.test_store import records
from yao.sweeps.columns import ROUNDING

SWEEPS = {
    "closed form": lambda **more: yao.sweep("bait", [8], ["threshold"], trials=2, **more),
    "sampled": lambda **more: yao.sweep("compact", [3], ["random-priority"], trials=9, **more),
    "exact": lambda **more: yao.sweep(TRIANGLE, (), ["greedy"], ells=[3], exact=True, **more),
}
# The bound is right for this k, but no sweep can have played such a game.
TOO_LARGE_TO_PLAY = {
    "adversary": "adaptive",
    "k": "1000000",
    "parameters": "k=1000000 slack=1/4",
    "bound": "1000000",
}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweeps")
    for name, sweep in SWEEPS.items():
        sweep(out=folder / f"{name}.csv")
    return {name: folder / f"{name}.csv" for name in SWEEPS}


def edited(path, change):
    """Write runs.csv with the changed cells, and return its rows and warnings."""
    rows = [row | change(row) for row in records(path)]
    with Path("runs.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([rows[0].keys(), *(row.values() for row in rows)])
    said = []
    with remarks.on_remark(lambda kind, text: said.append(text)):
        return yao.read_sweep("runs.csv"), " ".join(said)


def two_decimals(row):
    return {column: f"{float(row[column]):.2f}" for column in ROUNDING if row[column]}


def marked(row):
    ratio = (row.ratio, row.ratio_low, row.opt_kind) if row.kind == "certified" else None
    return ratio, row.bound and (row.bound, row.bound_against)


@pytest.mark.parametrize("name", SWEEPS)
def test_rounded_cells_are_recomputed_and_the_sweep_continues(write, files, name):
    rows, said = edited(files[name], two_decimals)
    assert list(map(marked, rows)) == list(map(marked, yao.read_sweep(files[name])))
    assert "line 2: a cell was rounded" in said
    assert SWEEPS[name](out="runs.csv") == yao.read_sweep(files[name])


@pytest.mark.parametrize("path", sorted((ROOT / "tests" / "stored").glob("sweep-*.csv")), ids=str)
def test_stored_files_keep_their_marks_even_when_rounded(write, path):
    whole, said = edited(path, lambda row: {})
    written = [(row["kind"], float(row["bound"] or 0)) for row in records(path)]
    assert [(row.kind, row.bound or 0) for row in whole] == written and not said
    assert list(map(marked, edited(path, two_decimals)[0])) == list(map(marked, whole))


@pytest.mark.parametrize("name", adversary.BUILT_IN)
def test_each_built_in_confirms_its_own_bound(write, name):
    rows = yao.sweep(adversary.load(name), (), ["greedy"], trials=1, out="own.csv")
    assert edited("own.csv", lambda row: {}) == (rows, "")


@pytest.mark.parametrize("name", SWEEPS)
@pytest.mark.parametrize(
    "change",
    [
        *({column: "7"} for column in ROUNDING),
        {"kind": "certified"},
        {"bound_against": "randomized"},
        {"outcomes": "2*(1:7:ta)"},
        {"outcomes": "9*(1:2:t)"},
        {"exact": "bound=7"},
        {"exact": "bound=7", "bound": ""},
        {"exact": "bound=18/13 opt=3 top=3 alg=13/6 ratio=7"},
        {"exact": "bound=18/13 opt=3 top=3 alg=1 ratio=3"},
        {"adversary": "adaptive"},
        {"parameters": "k=8 slack=1/100"},
    ],
    ids=str,
)
def test_no_edit_earns_a_mark(write, files, name, change):
    [true], ([row], said) = yao.read_sweep(files[name]), edited(files[name], lambda _: change)
    assert all(now in (None, before) for now, before in zip(marked(row), marked(true), strict=True))
    assert said or marked(row) == marked(true)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("closed form", {"outcomes": "1*(1:7:ta) 1*(1:2:ta)"}),
        ("exact", {"kind": "estimated"}),
        ("exact", {"exact": "bound=18/13 opt=3 top=3 alg=13/6 ratio=7"}),
    ],
    ids=str,
)
def test_a_ratio_that_its_row_contradicts_is_estimated(write, files, name, change):
    [row], said = edited(files[name], lambda _: change)
    assert row.kind == "estimated" and "ratio=" not in row.exact and "ratio, so" in said


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("exact", {"k": "1"}),
        ("exact", {"bound_against": "deterministic"}),
        ("closed form", {"adversary_source": "sha256-0"}),
        ("closed form", {"parameters": "k=7"}),
        ("closed form", {"parameters": "k=8 slack=2"}),
        ("closed form", TOO_LARGE_TO_PLAY),
    ],
    ids=str,
)
def test_a_bound_that_its_row_contradicts_is_left_out(write, files, name, change):
    [row], said = edited(files[name], lambda _: change)
    assert row.bound is None and "bound=" not in row.exact and "left out" in said


def test_opt_is_exact_only_if_the_games_say_so(write, files):
    [row], _ = edited(files["closed form"], lambda r: {"outcomes": r["outcomes"].replace("t", "")})
    assert yao.read_sweep(files["closed form"])[0].opt_kind == "exact"
    assert (row.kind, row.opt_kind) == ("certified", "at least")


def test_a_plugins_certified_row_cannot_lose_all_its_assumptions(write, files):
    [row], _ = edited(files["exact"], lambda _: {"assumes": ""})
    assert row.kind == "certified" and "does not say what they take on trust" in row.assumes[0]


def test_damaged_games_stop_a_sweep_that_does_not_extend_their_row(write, files):
    edited(files["sampled"], lambda _: {"trials": "10"})
    with pytest.raises(InputError, match="do not match its trials"):
        yao.sweep("compact", [2], ["newest"], trials=1, out="runs.csv")


@pytest.mark.parametrize("change", [{"k": "1"}, {"trials": "3"}, {"outcomes": "2*(1:7:ta)"}])
def test_a_file_with_an_unconfirmed_mark_is_not_continued(write, files, change):
    [row], said = edited(files["closed form"], lambda _: change)
    assert row.kind == "estimated" and "not shown as certified" in said and row.assumes
    before = Path("runs.csv").read_bytes()
    with pytest.raises(InputError, match="line 2: the ratio does not match"):
        SWEEPS["closed form"](out="runs.csv")
    assert Path("runs.csv").read_bytes() == before


def test_continuing_does_not_certify_games_whose_flags_were_edited(write, files):
    edited(files["sampled"], lambda _: {"outcomes": "9*(1:2:t)"})
    try:
        [row] = SWEEPS["sampled"](out="runs.csv")
    except InputError as error:
        assert "do not repeat" in str(error)
    else:
        assert row.kind == "estimated"


def test_a_mark_needs_more_than_the_five_columns(cli, write):
    write("runs.csv", "adversary,algorithm,k,trials,ratio,kind,bound\nbait,mine,4,1,9,certified,9")
    result = cli("table runs.csv")
    assert "| mine | 4 | 1 | 9 | estimated |" in result.out and "left out" in result.err


def test_every_command_shows_the_true_bound(cli, files):
    shutil.copy(files["closed form"], "whole.csv")
    edited("whole.csv", lambda _: {"ratio": "2.83", "bound": "2.83"})
    table, plot = cli("table runs.csv"), cli("plot runs.csv --json --out runs.svg")
    assert table.out.count("~2.82842") == 2 and plot.json["rows"][0]["bound"] == 2.828427853
    again = cli("sweep bait -k 4 -a threshold --trials 1 --out runs.csv")
    assert "2.83" not in again.out + Path("runs.csv").read_text()
    assert all("rounded" in result.err for result in (table, plot, again))
