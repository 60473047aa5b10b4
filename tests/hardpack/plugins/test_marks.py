"""Chance that the watch cannot see must still cost the mark, and honest plug-ins must keep it."""

import functools
import os
import subprocess
import sys
import threading
import time

import pytest

import adversary
import yao
from hardpack import InputError, Instance, Item, PluginError, accept, compare, discard, play
from hardpack.plugins.watching import DETERMINISTIC

PAIR = Instance([Item({0: 1}), Item({0: 1}, 10)])
FAMILY = "-k 1 --weights 3/4 --values 1,100 --items 2"
SWAP_IF = """
import os, random, time, numpy as np
from hardpack import *
def swap_if(willing, item, view):
    blockers = view.blockers(item)
    return accept(blockers) if not blockers or willing else discard()
"""


@pytest.fixture
def rule(write):
    def written(condition, setup=""):
        body = f"def rule(item, view): return swap_if({condition}, item, view)"
        return write("lab.py", f"{SWAP_IF}{setup}\n{body}\n") + ":rule"

    return written


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(
    ("condition", "setup"),
    [
        pytest.param("int(time.thread_time_ns() ** 0.9) % 2", "", id="a clock"),
        pytest.param(
            "COIN", "COIN = int(time.perf_counter_ns() ** 0.9) % 2", id="a clock at import"
        ),
        pytest.param("next(iter({'yes', 'no'})) == 'yes'", "", id="the order of a set"),
        pytest.param("os.getpid() == {pid}", "", id="the process"),
        pytest.param("view.choose([0, 1]) and os.getpid() == {pid}", "", id="beside view.choose"),
        pytest.param(
            "hidden()",
            "def hidden():\n s = random.getstate()\n x = random.random()\n"
            " random.setstate(s)\n return x < 0.5",
            id="a draw that is undone",
        ),
    ],
)
def test_unseen_chance_is_not_certified(rule, condition, setup, exact):

    name = rule(condition.replace("{pid}", str(os.getpid())), setup)
    [found] = yao.analyse(PAIR, [name], exact=exact, trials=1).estimates
    assert found.kind == "estimated"
    if exact or "choose" not in condition:
        assert "played differently in a fresh interpreter" in found.assumes[0]


def test_the_estimate_that_replaces_an_exact_mean_says_what_differed(cli, rule):
    name = rule(f"view.choose([0, 1]) and os.getpid() == {os.getpid()}")
    [analysed] = yao.analyse(adversary.Compact(2), [name], exact=True, trials=3).estimates
    sweep = functools.partial(yao.sweep, "compact", [2], [name], out="runs.csv")
    [swept], [continued] = sweep(exact=True, trials=3), sweep(trials=5)
    attacked = cli(f"attack -a {name} {FAMILY} --steps 10 --trials 20 --json").json
    for assumes in (analysed.assumes, swept.assumes, continued.assumes, attacked["assumes"]):
        assert sum("played differently in a fresh interpreter" in text for text in assumes) == 1


def test_an_adversarys_unseen_chance_is_not_certified():

    def by_hash(stage):
        yield Item({0: 1}, 1 + hash("text") % 1000)

    assert yao.estimate(adversary.load(by_hash), ["greedy"], trials=3)[0].kind == "estimated"


@pytest.mark.parametrize("varies", ["a weight", "a value", "nothing"])
def test_unseen_chance_that_changes_only_opt_is_not_certified(varies):
    here = os.getpid()

    def offers(stage):
        changed = varies if os.getpid() != here else ""
        yield Item({1: 1, 2: 1})  # greedy keeps this one, whatever follows
        yield Item({1: 1}, 7 if changed == "a value" else 5)
        yield Item({1 if changed == "a weight" else 2: 1}, 5)

    [found] = yao.estimate(adversary.load(offers), ["greedy"], trials=2)
    assert (found.mean, found.opt) == (1, 10)
    assert found.kind == ("certified" if varies == "nothing" else "estimated")


@pytest.mark.parametrize(
    ("condition", "setup"),
    [
        ("time.sleep(0)", ""),
        ("print(time.time(), hash(item), id(view))", ""),
        ("False", "spare, other = np.random.default_rng(), random.Random()"),
        ("RANKS[0] > 2", "RANKS = np.random.default_rng(1).random(3)"),
        ("False", "import multiprocessing"),  # which reads entropy when it is imported
    ],
)
def test_an_honest_file_is_certified(rule, condition, setup):
    [found] = yao.estimate(PAIR, [rule(condition, setup)], trials=2)
    assert (found.kind, found.assumes) == ("certified", (DETERMINISTIC["algorithm"],))


def test_an_honest_script_is_certified_and_leaves_no_output_or_warning(write):
    write(
        "script.py",
        SWAP_IF + "import yao\nclass Mine:\n def decide(self, i, v): return swap_if(True, i, v)\n"
        "import hardpack.plugins.fresh_interpreters as fresh\nfresh.INTERPRETERS = 1\n"
        "print(yao.estimate(Instance([Item({0: 1})]), [Mine], trials=1)[0].kind)",
    )
    done = subprocess.run([sys.executable, "-Werror", "script.py"], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("certified\n", "")


def test_what_cannot_be_replayed_is_not_certified(rule, monkeypatch):
    monkeypatch.setattr("hardpack.plugins.fresh_interpreters.INTERPRETERS", 1)

    local = threading.local()

    def unpicklable(item, view):
        return local and discard()

    dying = rule(f"os.getpid() != {os.getpid()} and os._exit(0)")
    for found in yao.estimate(PAIR, [unpicklable, dying], trials=1):
        assert found.kind == "estimated" and "could not be run in a fresh" in found.assumes[0]
    assert yao.estimate(PAIR, [lambda item, view: discard()], trials=1)[0].kind == "certified"


@pytest.mark.parametrize("cause", ["ZeroDivisionError", "did not answer in time"])
def test_a_replay_that_fails_or_hangs_is_not_certified(cause, monkeypatch):
    monkeypatch.setattr("hardpack.plugins.fresh_interpreters.INTERPRETERS", 1)
    here, hangs = os.getpid(), cause != "ZeroDivisionError"
    if hangs:
        monkeypatch.setattr("hardpack.plugins.fresh_interpreters._TIMEOUT_SECONDS", 0.2)

    def only_here(item, view):
        if os.getpid() != here:
            time.sleep(30 if hangs else 1 / 0)
        return discard()

    [found] = yao.estimate(PAIR, [only_here], trials=1)
    assert found.kind == "estimated" and cause in found.assumes[0]


@pytest.mark.parametrize("limit", ["MOST_OBJECTS", "MOST_ENTRIES"])
def test_more_data_than_can_be_watched_is_not_certified(limit, monkeypatch):
    monkeypatch.setattr(f"hardpack.plugins.code_scan.{limit}", 50)
    table = [[number] for number in range(100)]
    [found] = yao.estimate(PAIR, [lambda item, view: table and discard()], trials=1)
    assert found.kind == "estimated" and "a large amount of data" in found.assumes[0]


def test_a_cache_a_lock_and_a_log_do_not_cost_the_mark(tmp_path, monkeypatch):
    monkeypatch.setattr("hardpack.plugins.fresh_interpreters.INTERPRETERS", 1)
    lock, path = threading.Lock(), tmp_path / "log"

    @functools.cache
    def power(n):
        return 2 * power(n - 1) if n else 1

    def logged(item, view):
        with lock:
            print(os.getpid(), power(3), file=log)
        return discard()

    with path.open("w") as log:
        assert yao.estimate(PAIR, [logged], trials=1)[0].kind == "certified"
    assert set(path.read_text().splitlines()) == {f"{os.getpid()} 8"}


def test_built_ins_start_no_interpreter(monkeypatch):
    monkeypatch.setattr("hardpack.plugins.fresh_interpreters._replay", None)
    assert yao.analyse(PAIR, ["greedy"], exact=True).estimates[0].kind == "certified"
    assert yao.estimate(PAIR, ["greedy"], trials=2)[0].kind == "certified"


def test_ranks_drawn_at_import_are_never_certified(cli, rule):
    name = rule("RANK[item.id] > RANK[0]", "RANK = np.random.default_rng().random(9)")
    found = cli(f"attack -a {name} {FAMILY} --steps 10 --trials 20 --json").json
    assert found["kind"] == "estimated" and "draws when its file is loaded" in found["assumes"][0]


def test_a_generator_made_inside_a_library_is_never_certified(rule):
    name = rule("next(tempfile._RandomNameSequence()) < '0'", "import tempfile")
    [found] = yao.analyse(PAIR, [name], exact=True, trials=3).estimates
    assert found.kind == "estimated" and "the system's randomness" in found.assumes[0]


def test_a_toss_that_is_kept_for_later_games_is_refused():
    class TossedOnce:
        eager = None

        def decide(self, item, view):
            if TossedOnce.eager is None:
                TossedOnce.eager = view.rng.random() < 1e-9
            return accept(view.held) if TossedOnce.eager or not view.held else discard()

    with pytest.raises(PluginError, match="takes the place of a random draw"):
        yao.attack(TossedOnce, yao.Family(k=1, items=2), steps=20)


@pytest.mark.parametrize("generator", ["random", "np.random", "KEPT"])
def test_reseeding_gets_a_caveat(rule, generator):
    name = rule(f"{generator}.seed(42) or {generator}.random() < 0.5", "KEPT = random.Random()")
    [found] = yao.estimate(PAIR, [name], trials=3)
    assert found.kind == "estimated" and "every game the same draws" in found.assumes[0]


def test_many_draws_are_not_taken_for_reseeding(rule):
    assert yao.estimate(PAIR, [rule("np.random.rand(30_000)[0] < 0.5")], trials=3)[0].assumes == ()


@pytest.mark.parametrize("command", ["prove", "yao --exact"])
def test_a_kept_iterator_is_named(cli, write, command):
    write(
        "lab.py",
        "import itertools\nfrom hardpack import Item\nunused = itertools.count(10)\n"
        "def fork(stage): yield Item({stage.choose([1, 2]): 1, next(unused): 1})",
    )
    assert "the iterator unused" in " ".join(cli(f"{command} lab.py:fork").err.split())


@pytest.mark.parametrize("side", ["algorithm", "adversary"])
def test_entropy_is_blamed_on_the_side_that_read_it(side):
    def read(reader):
        return reader == side and os.urandom(1)

    class Offers:
        def __init__(self):
            read("adversary")

        def items(self, stage):
            yield Item({0: 1})

    class Rule:
        def __init__(self):
            read("algorithm")

        def decide(self, item, view):
            return discard()

    game = play(Offers, Rule)
    assert (game.random_algorithm, game.random_adversary) == (
        side == "algorithm",
        side == "adversary",
    )


def test_compare_refuses_an_adversary_as_its_games_would_not_share_an_optimum():
    with pytest.raises(InputError, match="compare takes an Instance"):
        compare(adversary.Compact(2), ["greedy", "newest"])
