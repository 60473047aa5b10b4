import os
from fractions import Fraction
from pathlib import Path

import pytest

from algorithms import greedy
from hardpack import Budget, Coverage, InputError, Item, find_optimum, play, read_instance
from hardpack.files import text
from tests.oracles import ROOT

CSV = "name,value,cpu,ram\ncapacity,,8,2\ncafé,5,6,0.5\nb,,4,\n"
JSON = """{"capacity": {"cpu": 8, "ram": 2}, "items": [
  {"name": "café", "value": 5, "weights": {"cpu": 6, "ram": "1/2"}},
  {"name": "b", "weights": {"cpu": 4}}]}"""
MKNAP1 = "2 2 5\n5 1\n6 4\n0.5 0\n8 2\n"
MKNAP2 = "2 2\n5 1\n8 2\n6 4\n0.5 0\n5\n"
HGR = "% two edges\n2 3 11\n5 1 2\n1 1\n2\n4\n1\n"
EXPECTED = [Item({0: "3/4", 1: "1/4"}, 5), Item({0: "1/2"})]
SAMPLES = {"a.csv": CSV, "a.json": JSON, "one.txt": MKNAP1, "two.dat": MKNAP2}
DATA = ROOT.parent / "shared" / "data"


def contents(items):
    return [(item.vector, item.value) for item in items]


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_every_format_reads_alike_however_it_is_saved(write, name, encoding, newline):
    instance = read_instance(write(name, SAMPLES[name].replace("\n", newline).encode(encoding)))
    assert contents(instance.sequence) == contents(EXPECTED)
    assert instance.sequence[0].name == ("café" if name.startswith("a.") else "")
    assert (instance.k, instance.slack) == (2, Fraction(1, 4))


@pytest.mark.parametrize(
    "saved",
    [
        CSV.replace(",", "\t"),
        CSV.replace(",", ";").replace(".", ","),
        "sep=;\n" + CSV.replace(",", ";"),
        CSV.replace("0.5", '"0,5"'),
        CSV.upper(),
        CSV.replace(",", " , "),
        CSV.replace("\n", ",,\n,,,,,\n\n"),
        "Jobs, May 2026\n\n" + CSV,
        "Name,,,\n" + CSV,
        "name,value,cpu,ram\ncafé,5,6,0.5\nb,,4,\ncapacity,,8,2",
        "value,cpu,ram\n5,3/4,0.25\n,0.5,0",
    ],
)
@pytest.mark.parametrize("name", ["a.csv", "a.txt"])
def test_a_spreadsheets_habits_change_nothing(write, name, saved):
    assert contents(read_instance(write(name, saved)).sequence) == contents(EXPECTED)


@pytest.mark.parametrize("name", ["a.hgr", "a.txt"])
def test_a_hypergraph_has_values_and_capacities(write, name):
    expected = [Item({0: "1/2", 1: "1/4"}, 5), Item({0: "1/2"})]
    assert contents(read_instance(write(name, HGR)).sequence) == contents(expected)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.csv", CSV.replace("6", "-6"), "line 3: .*'cpu' must not be negative"),
        ("a.csv", CSV.replace("6", "NaN"), "line 3: .*finite"),
        ("a.csv", CSV.replace("6", "1e999999999"), "line 3: .*exponent"),
        ("a.csv", CSV.replace("ram", "CPU"), "line 1: duplicate column 'cpu'"),
        ("a.csv", CSV[:-4], "line 4: .*truncated"),
        ("a.csv", CSV.replace("0.5", "0,5"), "line 3: cell 5, '5', has no header"),
        ("a.csv", CSV.replace("0.5", '"1,500"'), "line 3: 1,500 could mean 1500 or 1.500"),
        ("a.csv", CSV + "capacity,,1,1", "line 5: a second row named capacity"),
        ("a.csv", CSV.replace(",", ";").replace("0.5", "1.500"), "could mean 1500 or 1,500"),
        ("a.csv", CSV + "Total,6,10,0.5", "line 5: .*totals"),
        ("a.csv", CSV.replace("b,", "b\0,"), "line 4: a NUL"),
        ("a.csv", "1,2\n3,4", "line 1: expected a header"),
        ("a.csv", b"PK\x03\x04", "spreadsheet"),
        ("a.json", JSON[:-9], "line 3: .*truncated"),
        ("a.json", JSON.replace('"value"', '"vaule"'), "line 2: unknown key 'vaule'.*value"),
        ("a.json", JSON.replace("4", "-4"), r"line 3: .*negative.*items\[1\].weights.cpu"),
        ("a.json", JSON.replace("4", "Infinity"), "line 3: .*finite"),
        ("a.json", JSON.replace('"ram": "', '"cpu": "'), "line 2: duplicate key 'cpu'"),
        ("a.json", "[" * 10**5, "line 1: the nesting"),
        ("a.json", '{"objective": "budget", "items": []}', "line 1: .*cap"),
        ("a.json", JSON.replace('{"cpu": 4', '{"CPU": 4'), "line 3: 'CPU' is spelt 'cpu'"),
        ("a.json", "", "is empty"),
        ("a.json", '{"format": "hardpack-game"}', "has no 'format_version'"),
        ("a.json", '{"dimensions": "numbered", ' + JSON[1:], "line 1: a numbered dimension"),
        *(
            (
                "a.json",
                {"dimensions": "numbered", "items": [{"weights": {name: 1}}]},
                "whole number",
            )
            for name in ("01", "-1", str(2**31))
        ),
        ("a.csv", "adversary,algorithm,k,trials,ratio\nbait,greedy,2,1,2", "is a sweep"),
        ("a.json", "// mine\n" + JSON, "line 1: .*no comments"),
        ("a.json", '{"items": [],\n}', "comma"),
        ("a.csv", f"```\n{CSV}\n```", "the row that starts '```'"),
        ("a.txt", MKNAP1[:-3], "line 5: .*truncated"),
        ("a.txt", "1\n" + MKNAP1 + "7", "line 7: .*more numbers"),
        ("a.txt", "1000000000 5 0\n1 2 3", "line 1: .*past the limit"),
        ("a.txt", " ".join(MKNAP1.split()), "could be mknap1 or mknap2"),
        ("a.hgr", "1000000000 5\n1 2", "line 1: .*past the limit"),
        ("a.hgr", "2 3\n1 2", "line 2: .*truncated"),
        ("a.hgr", "1 3\n1 4", "line 2: a vertex"),
    ],
)
def test_a_bad_file_gets_its_place_and_cause(write, name, content, message):
    with pytest.raises(InputError, match=f"^{name}.*{message}"):
        read_instance(write(name, content))


@pytest.mark.parametrize(
    "content",
    [
        f"2\n{MKNAP1.replace('5 1', '9 9')}{MKNAP1}",
        f"Prose, 2 lines\n1 2 // example\nproblem A\n+++\n{MKNAP2}\nproblem B\n+++\n{MKNAP2}",
    ],
)
def test_several_problems_need_a_choice(write, content):
    with pytest.raises(InputError, match="has 2 problems"):
        read_instance(write("a.txt", content))
    with pytest.raises(InputError, match="no problem 3"):
        read_instance("a.txt", problem=3)
    second = read_instance("a.txt", problem=2)
    assert (contents(second.sequence), second.stated_optimum) == (contents(EXPECTED), 5)


def test_the_format_can_be_forced(write):
    instance = read_instance(write("a.csv", " ".join(MKNAP2.split())), format="mknap2")
    assert contents(instance.sequence) == contents(EXPECTED)


def test_json_names_an_objective(write):
    budget = {"objective": {"type": "budget", "cap": 3}, "items": []}
    assert read_instance(write("a.json", budget)).objective == Budget(3)
    item = {"weights": {}, "covers": ["x", "y"]}
    coverage = {"objective": {"type": "coverage", "weights": {"x": 4}}, "items": [item, item]}
    instance = read_instance(write("a.json", coverage))
    assert (instance.objective, play(instance, greedy).alg) == (Coverage({"x": 4}), 5)


def test_what_never_fits_is_legal_and_leaves_the_slack_alone(write):
    instance = read_instance(write("a.csv", "name,x,y\ncapacity,2,0\na,3,\nb,,1e-9\nc,1,0"))
    game = play(instance, greedy)
    assert (game.held, game.opt, instance.slack) == ((2,), 1, Fraction(1, 2))


def test_a_promise_of_slack_may_only_be_smaller(write):
    assert read_instance(write("a.csv", CSV), slack="0.1").slack == Fraction(1, 10)
    with pytest.raises(InputError, match="has slack 1/4"):
        read_instance("a.csv", slack="0.3")


def test_a_file_past_the_limit_is_not_read(write):
    os.truncate(write("a.csv", CSV), text.MAX_BYTES + 1)
    with pytest.raises(InputError, match="past the limit"):
        read_instance("a.csv")


def test_a_failed_write_leaves_the_old_file(write, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        text.write_atomically(write("a.txt", "old"), b"new")
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("a.txt", "old")]


@pytest.mark.skipif(not DATA.is_dir(), reason="the public instances are not beside the checkout")
@pytest.mark.parametrize(
    ("name", "problem", "published"),
    [
        *(
            ("mknap1.txt", problem, value)
            for problem, value in enumerate((3800, "8706.1", 4015, 6120, 12400, 10618, 16537), 1)
        ),
        *(("mknap2.txt", problem, None) for problem in range(1, 49)),
        ("weing1.dat", None, 141278),
        ("unweighted_hypergraph.hgr", None, 2),
        ("weighted_hyperedges_hypergraph.hgr", None, 10),
    ],
)
def test_published_optima(name, problem, published):
    instance = read_instance(DATA / name, problem=problem)
    found = find_optimum(instance)
    assert found.value == found.upper == Fraction(published or instance.stated_optimum)
