"""Nothing that an earlier game left behind may change a result in silence."""

import sys
import threading
from dataclasses import dataclass
from functools import partial

import pytest

import adversary
import algorithms
import yao
from hardpack import Instance, Item, PluginError, accept, discard, play

ONE = Instance([Item({0: 1})])
KEPT = {
    "a set": ("seen = set()", "old = 0 in seen; seen.add(0)"),
    "a global": ("count = 0", "global count; old = count; count += 1"),
    "a new global": ("", "global n\n    try: old = n\n    except NameError: old, n = 0, 1"),
    "a class": ("class Box: n = 0", "old = Box.n; Box.n = 1"),
    "an object": ("class Box: n = 0\nbox = Box()", "old = box.n; box.n = 1"),
    "slots": ("class B: __slots__ = ['n']\nb = B()", "old = hasattr(b, 'n'); b.n = 1"),
    "a default": ("def f(log=[]):\n log.append(0); return log[1:]", "old = f()"),
    "an attribute": ("", "old = getattr(first, 'n', 0); first.n = 1"),
    "a closure": (
        "def make(n=0):\n def f():\n  nonlocal n; n += 1; return n - 1\n return f\nf = make()",
        "old = f()",
    ),
    "an array": ("import numpy\nn = numpy.zeros(2)", "old = n[0]; n[0] = 1"),
    "nested": ("deep = ({'a': [[]]},)", "old = len(deep[0]['a'][0]); deep[0]['a'][0].append(1)"),
    "a neighbour": ("import helper", "old = helper.n; helper.n = 1"),
}
each_way = pytest.mark.parametrize("way", KEPT.values(), ids=KEPT)


def lab(write, way):
    write("helper.py", "n = 0")
    return write(
        "lab.py",
        f"from hardpack import *\n{way[0]}\n"
        f"def first():\n    {way[1]}\n    return not old\n"
        "def once(item, view): return accept() if first() else discard()\n"
        "def offers(stage): yield Item({0: 1}, stage.choose([1, 3]) * (2 if first() else 100))\n",
    )


@each_way
def test_state_that_changes_the_play_is_refused(write, way):
    once = lab(write, way) + ":once"
    with pytest.raises(PluginError, match=r"state outlives a game.*ALG 0, and 1 without it"):
        yao.estimate(ONE, [once], trials=2)
    with pytest.raises(PluginError, match="state outlives a game"):
        yao.estimate(ONE, [once], trials=1)
    assert "keeps between games" in play(ONE, algorithms.load(once)).assumes[-1]


@each_way
def test_an_exact_bound_is_that_of_a_fresh_process(write, way):
    offers = adversary.load(lab(write, way) + ":offers")
    with pytest.raises(PluginError, match="state outlives a game"):
        yao.estimate(offers, ["greedy"], trials=2)
    assert yao.best_response(offers).bound.opt == 4


def test_a_log_is_kept_whole_and_is_named():
    log = []

    def logging(item, view):
        log.append(item.id)
        return accept()

    [estimate] = yao.estimate(ONE, [logging], trials=20)
    assert len(log) == 20 and estimate.kind == "certified"
    assert any("between games (log)" in doubt for doubt in estimate.assumes)


def test_what_the_user_sets_between_runs_is_a_new_start():
    setting = {"take": True}

    def obedient(item, view):
        return accept() if setting["take"] else discard()

    [before] = yao.estimate(ONE, [obedient], trials=3)
    setting["take"] = False
    [after] = yao.estimate(ONE, [obedient], trials=3)
    assert (before.mean, after.mean, after.assumes) == (1, 0, before.assumes)


@dataclass
class First:
    worth: int = 1
    seen: bool = False

    def decide(self, item, view, spare=None):
        seen, self.seen = self.seen, True
        return discard() if seen else accept()

    __call__ = decide


@pytest.mark.parametrize(
    "form", [First, First(), First().decide, partial(First, 2), partial(First().decide, spare=1)]
)
def test_each_game_gets_a_fresh_copy(form):
    [estimate] = yao.estimate(adversary.Compact(2), [form], trials=10)
    assert (estimate.mean, estimate.assumes) == (1, ())


def test_a_copy_shares_files_and_locks_and_refuses_the_rest():
    player = First()
    player.lock, player.log = threading.Lock(), sys.__stderr__
    assert play(ONE, player).alg == 1
    player.moves = (move for move in [1])
    with pytest.raises(PluginError, match=r"needs a copy.*give its class"):
        play(ONE, player)


@pytest.mark.parametrize("deed", ["sys.exit(0)", "raise BrokenPipeError"])
@pytest.mark.parametrize("place", ["def quit(item, view): ", ""])
def test_a_plugin_that_ends_the_process_fails_the_run(cli, write, place, deed):
    write("lab.py", f"import sys\n{place}{deed}")
    assert cli("demo -a lab.py:quit").status == 3


def test_state_that_changes_only_the_weights_is_refused(write):
    lab = write(
        "lab.py",
        "from hardpack import Item\ngames = []\n"
        "def offers(stage):\n    games.append(0)\n    yield Item({0: f'1/{len(games)}'})",
    )
    with pytest.raises(PluginError, match="state outlives a game"):
        yao.estimate(adversary.load(f"{lab}:offers"), ["greedy"], trials=4)


def test_even_the_first_game_says_that_it_left_state_behind(write):
    game = play(ONE, algorithms.load(lab(write, KEPT["a set"]) + ":once"))
    assert any("keeps between games" in doubt for doubt in game.assumes)
