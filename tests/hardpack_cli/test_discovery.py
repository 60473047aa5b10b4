import re
import shlex
from pathlib import Path

import pytest

STAR = "attack -a greedy -k 3 --weights 3/4 --steps 200"
LIGHT = "search -k 2 --weights 1/3,3/4 --items 5"
FRAGILE = """
    from hardpack import accept, discard

    def crash(item, view):
        if len(view.blockers(item)) > 1:
            raise ValueError("two at once")
        return accept() if view.fits(item) else discard()

    def hang(item, view):
        while view.blockers(item):
            pass
        return accept()

    def coin(item, view):
        return accept() if view.fits(item) and view.rng.random() < 0.5 else discard()
"""


def test_an_attack_is_an_ordinary_game_to_check_play_and_go_on_from(cli):
    found = cli(f"{STAR} --save game.json --json").json
    assert [found[key] for key in ("ratio", "ratio_low", "kind", "items")] == [3, 3, "certified", 4]
    assert cli("check game.json").status == 0
    assert cli("play game.json -a greedy --json").json["ratio"] == 3
    again = cli("attack -a greedy --from game.json --save game.json --time-limit 0")
    assert (
        "k = 3" in again.prose and "greedy is at least 3. An attack bounds the ratio" in again.prose
    )


def test_a_plug_ins_attack_says_what_it_assumes_or_that_it_is_an_estimate(cli, write):
    write("mine.py", FRAGILE)
    sure = "attack -a mine.py:crash -k 1 --weights 3/4 --steps 5"
    assert (assumption := cli(f"{sure} --json").json["assumes"][0]) in cli(sure).prose
    assert "deterministic" in assumption
    coin = "attack -a mine.py:coin --items 1 --steps 2 --trials 200"
    found = cli(f"{coin} --json").json
    assert found["kind"] == "estimated" and found["ratio_low"] < 2 and "ratio_exact" not in found
    assert "With 95% confidence" in cli(coin).prose


def test_a_search_saves_a_proof_to_check_and_go_on_from(cli):
    found = cli(f"{LIGHT} --save proof.json --json").json
    assert (found["bound"], found["against"], found["complete"]) == (3, "deterministic", True)
    assert cli("check proof.json --json").json["bound"] == 3
    again = cli("search --from proof.json --time-limit 0").prose
    assert "bound 3 proved" in again and "complete no" in again


def test_a_crash_is_saved_small_and_replaces_no_file(cli, write):
    write("mine.py", FRAGILE)
    cli(f"{STAR} --save best.json")
    best = Path("best.json").read_bytes()
    failed = cli("attack -a mine.py:crash --weights 3/4 --save best.json")
    assert failed.status == 3 and Path("best.json").read_bytes() == best
    again = cli(" ".join(shlex.split(failed.err.rpartition(" hardpack ")[2])))
    assert again.status == 3 and "at move 2 raised ValueError: two at once" in again.err
    assert "no effect" not in again.err


def test_a_plug_in_that_hangs_is_stopped(cli, write):
    write("mine.py", FRAGILE)
    failed = cli("attack -a mine.py:hang --items 2 --weights 3/4 --game-timeout 0.2")
    assert failed.status == 3 and "time limit" in failed.err and Path("crash.json").exists()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("search --weights 0.9", "allows no weight of 9/10"),
        ("search --against random", "did you mean randomized"),
        ("search --steps 0", "steps must be"),
        ("search --from none.json", "cannot read none.json"),
        ("attack -a greedy --items 0", "items must be"),
        ("attack -a greedy -a newest", "one algorithm"),
        ("attack -a human", "one game at a time"),
        ("attack -a fractional --slack 0", "needs slack"),
    ],
)
def test_bad_input_gets_one_line(cli, line, cause):
    result = cli(line)
    assert result.status == 2 and cause in result.err and result.err.count("\n") == 1


PAIR = "-k 1 --weights 3/4 --values 1,100 --items 2"
SWAPPERS = """
    import random
    import numpy
    from hardpack import accept, discard

    def swap_if(willing, item, view):
        blockers = view.blockers(item)
        return accept(blockers) if not blockers or willing else discard()

    def fair(item, view):
        return swap_if(view.choose([True, False]), item, view)

    def rare(item, view):
        return swap_if(view.rng.random() < 0.0001, item, view)

    class Reseeds:
        def __init__(self):
            random.seed(1)

        def decide(self, item, view):
            return swap_if(random.random() > 0.999, item, view)

    class TossesOnce:
        eager = None

        def decide(self, item, view):
            if TossesOnce.eager is None:
                TossesOnce.eager = view.rng.random() < 0.1
            return swap_if(TossesOnce.eager, item, view)
"""


@pytest.fixture
def attack_pair(cli, write, monkeypatch):
    """Attacks a swapper briefly, from a cheap item that is followed by a valuable one."""
    monkeypatch.setattr("yao.discovery.attacks._GAMES_PER_SCORE", 16)
    write("pair.csv", "value,x\n1,0.75\n100,0.75")

    def run(name, options="", at_import=""):
        write("swap.py", SWAPPERS + f"\n    {at_import}\n")
        return cli(
            f"attack -a swap.py:{name} {PAIR} --from pair.csv --steps 1 --trials 40 {options}"
        )

    return run


def test_a_fair_coin_gets_its_exact_ratio_or_past_the_limit_an_estimate(cli, attack_pair):
    sampled = attack_pair("fair", "--max-states 1 --json").json
    assert sampled["kind"] == "estimated" and "--max-states" in sampled["notes"][0]
    found = cli(f"attack -a swap.py:fair {PAIR} --steps 30 --json").json
    assert (found["kind"], found["ratio_exact"]) == ("certified", "200/101")


def test_an_estimate_has_its_interval_in_the_same_row(attack_pair):
    [row] = [line for line in attack_pair("rare").out.splitlines() if line.startswith("ratio")]
    assert re.match(r"ratio +100 \[[\d.]+, [\d.]+\] +estimated", row)


@pytest.mark.parametrize(
    ("name", "at_import", "cause"),
    [
        ("Reseeds", "", "reseeds"),
        ("rare", "RANKS = numpy.random.default_rng().random(9)", "when its file is loaded"),
    ],
)
def test_games_that_share_their_draws_give_no_bound(attack_pair, name, at_import, cause):
    prose = attack_pair(name, at_import=at_import).prose
    assert cause in prose and "may be far off" in prose and "ratio of swap.py" not in prose


def test_a_coin_that_is_tossed_once_for_all_games_is_refused(attack_pair):
    result = attack_pair("TossesOnce")
    assert result.status == 3 and "state outlives a game" in result.err


def test_a_hang_ends_a_timed_attack_with_its_line_and_its_instance(cli, write, monkeypatch):
    monkeypatch.setattr("hardpack.plugins.timeouts.HANG_SECONDS", 0.2)
    write("mine.py", FRAGILE)
    failed = cli("attack -a mine.py:hang --weights 3/4 --time-limit 0.3")
    assert failed.status == 3 and "mine.py, line" in failed.err and not failed.out
    again = cli(failed.err.rpartition(" hardpack ")[2].replace("--time-limit 1", "--time-limit 0"))
    assert again.status == 3 and "has not returned" in again.err


@pytest.mark.parametrize(
    ("line", "bound"),
    [
        (f"{LIGHT} --steps 3", 3),
        ("prove adaptive -k 2", 3),
        ("search -k 2 --weights 3/4 --items 3", 2),  # the old proof is not in this family
        ("search -k 2 --weights 1/3,3/4 --items 5 --against randomized --steps 1", 1),
    ],
)
def test_a_stronger_proof_of_the_same_family_is_kept(cli, line, bound):
    cli(f"{LIGHT} --save p.json")
    result, is_kept = cli(f"{line} --save p.json"), bound == 3
    assert cli("check p.json --json").json["bound"] == bound
    assert ("is kept" if is_kept else "is replaced") in result.err
    assert ("Wrote p.json" in result.out) != is_kept


def test_a_harder_instance_is_kept_for_the_same_algorithm_only(cli):
    cli(f"{STAR} --save w.json")
    hard, short = Path("w.json").read_bytes(), "-k 3 --weights 3/4 --time-limit 0 --save w.json"
    assert "is kept" in cli(f"attack -a greedy {short}").err and Path("w.json").read_bytes() == hard
    assert "Wrote" in cli(f"attack -a newest {short}").out and Path("w.json").read_bytes() != hard
