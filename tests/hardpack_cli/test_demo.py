import io
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hardpack.display import id_list
from hardpack_cli.app import COMMANDS


def test_weights_are_shown_where_they_differ_and_else_said_once(cli, write):
    rows = [line for line in cli("demo no-slack -k 3").out.splitlines() if "15/16" in line]
    assert len({row[13:50] for row in rows[:3]}) == 3
    write("mine.py", "from hardpack import Item\ndef one(stage): yield Item({0: 0.5}, 7)")
    assert "is worth 7 and weighs 1/2 on each" in cli("demo mine.py:one").prose


def test_each_phases_good_item_is_shown_when_it_is_drawn(cli):
    shown, witness = cli("demo compact -k 5").out, cli("demo compact -k 5 --json").json["witness"]
    header, *rows = shown[shown.index("phase") : shown.index("good:")].splitlines()
    good = {place: row[header.index("good") :] for place, row in enumerate(rows)}
    assert {place: int(cell) for place, cell in good.items() if cell} == dict(
        zip([5, 11, 12], witness, strict=True)
    )


def test_only_a_draw_below_the_bound_is_called_lucky(cli):
    for seed in range(4):
        line = f"demo compact -k 3 --seed {seed}"
        assert ("lucky" in cli(line).out) == (cli(line + " --json").json["ratio"] == 1)


def test_a_random_game_is_shown_beside_what_is_expected(cli, write):
    shown = cli("demo compact -k 3").prose
    assert (
        "ALG 2 at most 7/6 (~1.166667), for every algorithm OPT 2 2 ratio 1 at least 12/7" in shown
    )
    assert "at least 80/41" in cli("demo k2-randomized").prose
    for line in ("demo adaptive", "demo compact -k 3 --augment 1"):
        assert "expected over" not in cli(line).out
    write("mine.py", "from hardpack import Item\ndef one(s): yield Item({s.choose([0, 1]): 1})")
    assert "only one draw; hardpack yao" in cli("demo mine.py:one").prose


def test_no_example_in_the_help_is_a_lucky_draw(cli):
    examples = re.findall(r"hardpack (demo compact .*) --graph", cli("demo --help").out)
    assert examples and not any("lucky" in cli(line).out for line in examples)


class Keyboard(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(("typed", "replies"), [("\n" * 9, 3), ("\nq\n\n", 1), ("\n\n", 2)])
def test_step_shows_one_reply_for_each_enter(cli, monkeypatch, typed, replies):
    monkeypatch.setattr("sys.stdin", Keyboard(typed))
    shown = cli("demo -k 2 -a greedy --step").prose
    assert shown.count("decision ") == replies and "ratio 2 certified" in shown


def test_step_waits_only_for_a_terminal(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", piped := io.StringIO("q\n"))
    result = cli("demo -k 2 -a greedy --step")
    assert result.out.count("decision ") == 3 and "does not wait" in result.err
    assert piped.tell() == 0
    assert "--step has no effect" in cli("demo --step --json").err


@pytest.mark.parametrize("columns", ["50", "80"])
def test_no_summary_in_the_help_is_cut_off(cli, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", columns)
    listed = cli("--help").out.partition("Commands:")[2]
    summaries = re.split(r"\n  (?=\S)", listed.rstrip())[1:]
    assert len(summaries) == len(COMMANDS)
    assert all(text.endswith(".") and "..." not in text for text in summaries)


def test_to_quit_at_once_is_no_unbounded_ratio(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("q\nq\nd\n"))
    shown = cli("demo -a human").prose
    assert "You stopped at item 0" in shown and "unbounded" not in shown
    assert "ratio_exact" not in cli("demo -a human --json").json
    assert "unbounded" in cli("demo -a human").prose


@pytest.mark.parametrize("option", ["--seed 1", "--full", "--time-limit 5"])
def test_an_option_without_effect_says_so(cli, option):
    assert f"{option.split()[0]} has no effect" in cli(f"demo {option}").err


def test_an_option_with_effect_does_not(cli):
    assert cli("demo compact -k 17 --seed 1 --full").err == ""


def test_a_plugins_ratio_says_what_it_takes_on_trust(cli, write):
    write("mine.py", "from algorithms import greedy\ndef first(*move): return greedy(*move)")
    assert "Taken on trust: the algorithm is deterministic" in cli("demo -a mine.py:first").prose
    assert len(cli("demo -a mine.py:first --json").json["assumes"]) == 1


@given(st.sets(st.integers(0, 60)), st.integers(1, 4))
def test_no_abbreviation_is_longer_than_what_it_hides(ids, most):
    short, whole = id_list(ids, most), id_list(ids, 99)
    assert short == whole or (
        len(short) < len(whole) and short.endswith(f"... ({len(ids)} in all)")
    )
