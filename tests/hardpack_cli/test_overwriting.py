"""What a command may write over, and that each command tells the kinds of file apart alike."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

import hardpack
from hardpack import Distribution, Item

SEQUENCES = {"instances": [{"probability": 1, "items": [{"weights": {"x": 1}}]}]}
WRITERS = {
    "game.json": "demo -k 2 --save",
    "proof.json": "prove adaptive -k 2 --save",
    "list.json": "solve no-slack -k 2 --save",
    "sweep.csv": "sweep bait -k 2 -a greedy --trials 1 --out",
    "table.md": "table sweep.csv --out",
    "table.tex": "table sweep.csv --out",
    "graph.graphml": "demo -k 2 --graph",
    "figure.png": "demo -k 2 --graph",
    "figure.svg": "demo -k 2 --graph",
    "figure.pdf": "demo -k 2 --graph",
}


def test_a_command_replaces_its_own_kind_of_file_and_no_other(cli):
    for name, command in WRITERS.items():
        assert cli(f"{command} {name}").status == 0
    contents = {name: Path(name).read_bytes() for name in WRITERS}
    for name, command in WRITERS.items():
        assert cli(f"{command} {name}").status == 0
        target = Path(f"target{Path(name).suffix}")
        for other, content in contents.items():
            if other.split(".")[0] != name.split(".")[0]:
                target.write_bytes(content)
                refused = cli(f"{command} {target}")
                assert refused.status == 2 and "is left as it is" in refused.err, (name, other)
                assert target.read_bytes() == content


@pytest.mark.parametrize(
    ("command", "name", "content"),
    [
        ("demo --save", "a.json", {"capacity": {f"m{i}": 1 for i in range(900)}, "items": []}),
        ("demo --save", "a.json", {"description": "format_version", "items": []}),
        ("demo --save", "a.json", {"format_version": 2, "header": {}}),
        ("demo --save", "a.json", '{"format": "hardpack-game", "format_version": 1, "ite'),
        ("search --steps 1 --save", "a.json", {"items": [{"weights": {"against": 1}}]}),
        ("solve no-slack -k 2 --save", "a.json", {"instances": [{"id": "i-1"}]}),
        ("plot --out", "paper.pdf", b"%PDF-1.5\n%\xd0\xd4\xc5\xd8\n Matplotlib"),
        ("plot --out", "photo.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"),
        ("plot --out", "logo.svg", '<?xml version="1.0"?><svg/>'),
        ("table sweep.csv --out", "README.md", "# Mine\n\n| k | mark |\n|---|---|\n"),
        ("table sweep.csv --out", "section.tex", "\\section{Results}\n"),
    ],
)
def test_a_users_own_file_is_never_replaced(cli, write, command, name, content):
    before = Path(write(name, content)).read_bytes()
    refused = cli(f"{command} {name}")
    assert refused.status == 2 and "holds something else" in refused.err
    assert Path(name).read_bytes() == before


def test_a_crash_leaves_the_name_free_for_the_mended_algorithm(cli, write):
    write("rule.py", "def broken(item, view):\n    raise KeyError('full')\n")
    assert cli("attack -a rule.py:broken --steps 5 --save w.json").status == 3
    assert cli("attack -a greedy --steps 5 --save w.json").status == 0
    assert cli("play crash.json -a rule.py:broken").status == 3


def test_a_proof_is_told_by_its_own_keys_and_not_by_names_inside_it(cli, write):
    proof = {
        "format": "hardpack-proof",
        "format_version": 1,
        "against": "randomized",
        "bound": "1",
        "objective": {"type": "coverage", "weights": {"instances": 3}},
        "items": [{"weights": {"0": 1}, "covers": ["instances"]}],
        "sequences": [{"probability": 1, "items": [0], "packing": [0]}],
    }
    assert cli(f"prove {write('p.json', proof)} --json").json["bound"] == 1
    assert "is a proof" in cli("play p.json").err
    cli("demo --save game.json")
    assert "is a saved game, not a list of sequences" in cli("yao game.json").err


@pytest.mark.parametrize(
    "command",
    ["play", "demo", "yao", "solve", "prove", "attack -a greedy --steps 1 --from"],
)
def test_every_command_gives_a_files_warning_once(cli, write, command):
    result = cli(f"{command} {write('a.json', {'capacity': {'y': 2}, **SEQUENCES})}")
    assert result.err.count("no item has a weight in 'y'") == 1


def test_a_search_warns_of_the_instance_that_it_starts_from(cli, write):
    write("a.csv", "value,x\n,0.5\n3,0.5\n")
    warning = cli("play a.csv").err
    assert "warning" in warning
    assert warning in cli("attack -a greedy --values any --steps 1 --from a.csv").err


def test_a_saved_distribution_keeps_its_dimensions_and_promises(cli, write):
    saved = Distribution([[Item({5: "1/2"}), Item({2: "1/3", 2 * 10**9: "1/3"})]], [1], slack="1/4")
    saved.set_promised_k(3)
    hardpack.save_distribution(saved, "a.json")
    read = hardpack.read_distribution("a.json")
    assert [item.vector for item in read.sequences[0]] == [i.vector for i in saved.sequences[0]]
    assert (read.promised_k, read.slack, read.warnings) == (3, Fraction(1, 4), ())
    played = hardpack.read_instance("a.json")
    assert (played.promised_k, played.slack) == (3, Fraction(1, 4))
    document = json.loads(Path("a.json").read_text())
    for key, untrue in (("k", 1), ("slack", 0.75), ("dimensions", 3)):
        with pytest.raises(hardpack.InputError, match=f"at {key}"):
            hardpack.read_distribution(write("b.json", document | {key: untrue}))
