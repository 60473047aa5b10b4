"""A plug-in that hangs ends every function that is given a time limit; a slow one does not."""

import itertools
import threading
import time

import pytest

import yao
from algorithms import greedy
from hardpack import Adversary, Instance, Item, PluginError, compare, play

ITEMS = [Item({0: "3/4"}), Item({0: "3/4"})]


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr("hardpack.plugins.timeouts.HANG_SECONDS", 0.15)


def spin(*_):
    for _ in itertools.count():
        pass


def sleep(*_):
    threading.Event().wait(30)


class Stalls(Adversary):
    def items(self, stage):
        yield ITEMS[0]
        spin()


class Slow(Adversary):
    def items(self, stage):
        for item in ITEMS * 10:
            time.sleep(0.02)
            yield item


@pytest.mark.parametrize(
    ("call", "line"),
    [
        (lambda: play(Instance(ITEMS), spin, time_limit=0), "(count|pass)"),
        (lambda: compare(Instance(ITEMS), [greedy, sleep], time_limit=0), r"wait\(30\)"),
        (lambda: play(Instance(ITEMS, spin), greedy, time_limit=0), "(count|pass)"),
        (lambda: yao.solve(Stalls(), time_limit=0), "(count|pass)"),
    ],
)
def test_a_hang_is_reported_with_its_line_and_the_next_game_works(call, line):
    with pytest.raises(PluginError, match=f"(?s)has not returned.*test_timeouts.py, line.*{line}"):
        call()
    assert play(Instance(ITEMS), lambda item, view: greedy(item, view)).alg == 1


def test_slow_plug_ins_may_finish_after_the_limit():
    def slow_rule(item, view):
        time.sleep(0.02)
        return greedy(item, view)

    assert play(Slow(), greedy, time_limit=0).alg == 1
    assert play(Instance(ITEMS * 10), slow_rule, time_limit=0).alg == 1


def test_without_a_limit_of_the_callers_the_game_stays_on_its_thread():
    threads = set()

    def rule(item, view):
        threads.add(threading.current_thread())
        return greedy(item, view)

    play(Instance(ITEMS), rule)
    assert threads == {threading.current_thread()}
