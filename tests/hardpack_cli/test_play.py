import io
import os
import sys
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest

import hardpack
from algorithms import greedy
from hardpack.files import saved_games
from hardpack_cli.wildcards import expanded

JOBS = "name,value,weight\ncapacity,,10\na,8,6\nb,7,5\nc,6,5\n"
UNUSED = {"capacity": {"memory": 32}}
RAM = [{"weights": {"ram": 1}}]


def test_the_format_is_always_named(cli, write):
    write("a.kp", "3 10\n8 6\n7 5\n6 5\n")
    assert "read as knapsack" in cli("play a.kp").prose
    result = cli("play a.kp --json")
    shown = [result.json[key] for key in ("format", "opt", "warnings", "notes", "assumes")]
    assert (shown, result.err) == (["knapsack", 13, [], [], []], "")


def test_warnings_and_notes_come_first(cli, write):
    write("a.csv", "name,profit,kg\na,8,6\n")
    result = cli("play a.csv --json")
    [warning], [note] = result.json["warnings"], result.json["notes"]
    assert list(result.json)[:2] == ["warnings", "notes"] and "'kg'" in warning
    assert result.err == cli("play a.csv").err == f"warning: {warning}\nnote: {note}\n"
    assert cli(f"play {write('b.csv', JOBS)} --json").json["warnings"] == []


@pytest.mark.parametrize("command", ["yao", "solve"])
def test_a_list_of_sequences_has_its_warnings_too(cli, write, command):
    write("a.json", UNUSED | {"instances": [{"probability": 1, "items": RAM}]})
    result = cli(f"{command} a.json --json")
    assert "'memory'" in result.json["warnings"][0] and "'memory'" in result.err


@pytest.mark.parametrize(
    "option",
    ["--problem 1", "--objective linear", "--slack 0.4", "--seed 3", "--full", "--time-limit 5"],
)
def test_an_option_with_no_effect_says_so(cli, write, option):
    result = cli(f"play {write('a.csv', JOBS)} {option}")
    assert result.status == 0 and f"{option.split()[0]} has no effect" in result.err


@pytest.mark.parametrize(
    "options",
    ["--objective cardinality --slack 0.1", "--seed 3 --shuffle", "--seed 3 -a random-priority"],
)
def test_an_option_with_an_effect_is_silent(cli, write, options):
    result = cli(f"play {write('a.csv', JOBS)} {options}")
    assert (result.status, result.err) == (0, "")


def test_what_a_game_assumes_is_shown(cli, write):
    write("my.py", "def count(items):\n    return len(items)\n")
    line = f"play {write('a.csv', JOBS)} --objective my.py:count -a greedy -a my.py:first"
    Path("my.py").write_text(Path("my.py").read_text() + FIRST)
    entries, prose = cli(f"{line} --json").json["algorithms"], cli(line).prose
    sentences = [sentence for entry in entries for sentence in entry["assumes"]]
    assert sentences and all(sentence.rstrip(".")[1:] in prose for sentence in sentences)


FIRST = """
import os
from hardpack import accept, discard

def first(item, view):
    return accept() if os.urandom(1) and view.fits(item) else discard()
"""
ENDLESS = """
import itertools
from hardpack import Item

def endless(stage):
    for dim in itertools.count():
        assert dim < 9
        yield Item({dim: 0.5})
"""


@pytest.mark.parametrize("line", ["play a.csv -a my.py:never", "demo my.py:endless"])
def test_a_game_too_large_to_save_is_not_played_out(cli, write, monkeypatch, line):
    monkeypatch.setattr(saved_games, "MAX_SAVED_NONZEROS", 2)
    write("my.py", ENDLESS + "\ndef never(item, view):\n    raise AssertionError\n")
    write("a.csv", JOBS)
    result = cli(f"{line} --save game.json")
    assert result.status == 2 and "in a saved game is past the limit" in result.err


@pytest.mark.parametrize(
    "call",
    [
        lambda game: hardpack.read_instance(io.StringIO(JOBS)),
        lambda game: hardpack.read_instance("a.csv", format=3),
        lambda game: hardpack.read_instance("\ud800"),
        lambda game: hardpack.read_distribution(None),
        lambda game: hardpack.check_game(game),
        lambda game: hardpack.save_game("game.json", game),
        lambda game: hardpack.save_game(game, 1),
        lambda game: hardpack.save_game(game, "long" * 100),
        lambda game: hardpack.save_graph([game], "game.graphml"),
        lambda game: hardpack.save_distribution(game, "list.json"),
    ],
)
def test_a_wrong_argument_gets_our_own_error(write, call):
    game = hardpack.play(hardpack.read_instance(write("a.csv", JOBS)), greedy)
    with pytest.raises(hardpack.InputError):
        call(game)
    assert [path.name for path in Path().iterdir()] == ["a.csv"]


def test_patterns_are_expanded_for_a_shell_that_does_not(cli, write):
    names = [write(name, JOBS) for name in ("run[1]a.csv", "run[1]b.csv")]
    assert expanded(["plot", "run[1]?.csv", "*.tsv"]) == ["plot", *names, "*.tsv"]
    assert expanded(["--out", "*.csv"]) == ["--out", "*.csv"]
    assert cli("play *a.csv --json").json["adversary"] == names[0]


@pytest.mark.parametrize("is_gone", [False, True])
def test_on_windows_a_worker_waits_for_its_parents_handle(monkeypatch, is_gone):
    from yao.sampling import workers

    events, ended = [], threading.Event()

    def open_process(access, inherit, parent):
        if is_gone:
            raise OSError
        return f"handle of {parent}"

    windows = SimpleNamespace(SYNCHRONIZE=0, INFINITE=0, OpenProcess=open_process)
    windows.WaitForSingleObject = lambda handle, patience: events.append(handle)
    monkeypatch.setitem(sys.modules, "_winapi", windows)
    monkeypatch.setattr(workers, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(workers.signal, "signal", lambda *_: None)
    system = SimpleNamespace(getppid=os.getppid, _exit=lambda status: ended.set())
    monkeypatch.setattr(workers, "os", system)
    workers._follow_parent(7)
    assert ended.wait(10) and events == ["handle of 7"] * (not is_gone)


@pytest.mark.parametrize(
    ("command", "option"),
    [
        ("demo", "--seed 0"),
        ("demo", "--time-limit 30"),
        ("yao compact", "--jobs 2"),
        ("yao compact", "--seed 3"),
        ("yao compact", "--max-states 9"),
        ("attack -a greedy --steps 1", "--trials 9"),
        ("attack -a greedy --steps 1", "--full"),
    ],
)
def test_an_unused_option_is_named_only_if_it_is_given(cli, command, option):
    assert f"{option.split()[0]} has no effect" in cli(f"{command} {option}").err
    assert "no effect" not in cli(command).err
