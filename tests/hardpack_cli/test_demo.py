import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hardpack.display import id_list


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
