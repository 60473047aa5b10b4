"""Exact means of algorithms that call view.choose, against brute force and closed forms."""

import contextvars
import io
import itertools
import random
import time
from collections import OrderedDict, defaultdict, deque
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import yao
from adversary import Compact
from hardpack import Distribution, Instance, Item, PluginError, accept, discard, remarks
from hardpack.plugins.code_scan import CodeScan
from hardpack.plugins.loading import as_plugin
from hardpack.plugins.snapshots import snapshot
from hardpack.rationals import ONE
from yao.exact.means import ONLY_CHOOSE, exact_estimate, expected_alg


def swap_if(willing, item, view):
    blockers = view.blockers(item)
    return accept(blockers) if not blockers or willing else discard()


def coin(item, view):
    return swap_if(view.choose([False, True]), item, view)


def rivals(*values):
    return [Item({0: 1}, value) for value in values]


def mean(items, algorithm, max_states=100_000):
    return expected_alg(Instance(items), as_plugin(algorithm, "algorithm"), max_states)


def analysed(adversary, algorithm, **options):
    notes = []
    with remarks.on_remark(lambda kind, text: notes.append(text)):
        [estimate] = yao.analyse(adversary, [algorithm], exact=True, **options).estimates
    return estimate, notes


@pytest.mark.parametrize(("top", "ratio"), [(10, Fraction(20, 11)), (100, Fraction(200, 101))])
def test_a_fair_coin_has_its_known_ratio(top, ratio):
    found, notes = analysed(Instance(rivals(1, top)), coin)
    assert (found.kind, found.mean, found.ratio) == ("certified", Fraction(1 + top, 2), ratio)
    assert (found.assumes, notes) == ((ONLY_CHOOSE,), [])


def test_the_commands_give_the_fraction(cli, write):
    write(
        "two.py",
        "from hardpack import *\ndef two(stage):\n yield Item({0: 1})\n yield Item({0: 1}, 10)",
    )
    write(
        "coin.py",
        "from hardpack import *\ndef coin(item, view):\n"
        " return accept(view.held) if not view.held or view.choose([0, 1]) else discard()",
    )
    [found] = cli("yao two.py:two -a coin.py:coin --exact --json").json["algorithms"]
    assert (found["kind"], found["ratio_exact"]) == ("certified", "20/11")
    assert cli("sweep two.py:two -k 1 -a coin.py:coin --exact --out s.csv").status == 0
    [row] = yao.read_sweep("s.csv")
    assert row.kind == "certified" and "ratio=20/11" in row.exact


class Machine:
    """Remembers its last few tosses, and acts on them as a table says."""

    def __init__(self, table, depth, tosses=None):
        self.table, self.recent, self.tosses = table, deque(maxlen=depth), tosses

    def decide(self, item, view):
        code = item.id + sum(3**age * toss for age, toss in enumerate(self.recent)) + sum(view.held)
        for _ in range(self.table[code % len(self.table)] % 3):  # no toss, one, or two
            toss = view.choose(range(2), BIAS) if self.tosses is None else self.tosses.pop()
            self.recent.append(toss)
            code += toss + 1
        return swap_if(self.table[code % len(self.table)] % 2, item, view)


BIAS = (Fraction(1, 3), Fraction(2, 3))
items = st.builds(
    Item,
    st.dictionaries(st.integers(0, 1), st.sampled_from(["1/2", 1]), min_size=1),
    st.integers(0, 9),
)


@given(
    st.lists(items, max_size=4),
    st.lists(st.integers(0, 5), min_size=1, max_size=5),
    st.integers(0, 2),
)
def test_the_mean_is_that_over_all_sequences_of_tosses(sequence, table, depth):
    instance, total = Instance(sequence), 0
    for tosses in itertools.product(range(2), repeat=2 * len(sequence)):
        machine, held = Machine(table, depth, list(tosses)), {}
        for item in instance.sequence:
            decision = machine.decide(item, PlainView(held))
            held = {i: one for i, one in held.items() if i not in decision.dispose}
            held |= {item.id: item} if decision.accept else {}
        weight = BIAS[1] ** sum(tosses) * BIAS[0] ** (len(tosses) - sum(tosses))
        total += weight * sum(item.value for item in held.values())
    assert mean(sequence, Machine(table, depth)) == total


class PlainView:
    def __init__(self, held):
        self.held = held

    def blockers(self, item):
        loads = {
            d: sum(i.weight(d) for i in [item, *self.held.values()]) for d in item.dims.tolist()
        }
        return [
            i for i, one in self.held.items() if any(one.weight(d) for d in loads if loads[d] > 1)
        ]


class Bookkeeper:
    def __init__(self):
        self.heads, self.ages, self.seen = Fraction(0), OrderedDict(), defaultdict(lambda: 0)
        self.basket = None

    def decide(self, item, view):
        self.basket = self.basket or view.basket()
        self.basket.add(item)
        self.ages[item.id], self.seen[item.id % 2], self.view = item, item.id, view
        toss = view.choose([0, 1])
        self.heads = (self.heads + toss) % 2
        return swap_if(toss, item, view)


@pytest.mark.parametrize("algorithm", [coin, Bookkeeper])
def test_a_coin_at_every_item_is_not_exponential(algorithm):
    count = 24  # the last toss that came up heads decides, and the first item is kept if none did
    expected = sum(Fraction(i, 2 ** (count - i)) for i in range(1, count))
    assert mean(rivals(*range(count)), algorithm) == expected


def test_runs_that_differ_only_in_memory_are_kept_apart():
    memory = []

    def in_a_closure(item, view):
        memory.append(view.choose([0, 1], ["3/4", "1/4"]) if item.id < 2 else None)
        return swap_if(item.id == 2 and memory[0], item, view)

    class InAnIterator:
        def decide(self, item, view):
            if item.id == 0:
                self.plan = iter([0, 0, view.choose([0, 1], ["3/4", "1/4"])])
            return swap_if(next(self.plan), item, view)

    assert mean(rivals(1, 1, 5), in_a_closure) == mean(rivals(1, 1, 5), InAnIterator) == 2
    assert memory == []


def test_snapshots_tell_apart_what_could_act_differently():
    one, scan = [1], CodeScan(coin)
    states = [1, True, 1.0, Fraction(1), 0.0, -0.0, [one, one], [[1], [1]], [[], [1]], [[1], []]]
    states += [
        {1: 0, 2: 0},
        {2: 0, 1: 0},
        deque([1], 1),
        deque([1], 2),
        (1,),
        np.ones(2),
        np.zeros(2),
    ]
    assert len({snapshot(state, scan) for state in states} - {None}) == len(states)
    assert snapshot([Fraction(1, 2), {3: (4,)}], scan) == snapshot(
        [Fraction(2, 4), {3: (4,)}], scan
    )
    assert snapshot(iter([1]), scan) is snapshot(np.ones(4)[1:], scan) is None
    assert snapshot({1, 2}, CodeScan(lambda ids: ids.pop())) is None


@pytest.mark.parametrize(
    ("other", "reason"),
    [
        (lambda view: view.rng.random(), "it uses view.rng"),
        (lambda view: random.random(), "it uses random or numpy.random"),
        (lambda view: [view.choose([0, 1]) for _ in range(20)], "past the limit of 2,000 states"),
        (lambda view: next(n for n in itertools.count() if view.choose([0, 1])), "past the limit"),
    ],
)
def test_what_cannot_be_followed_is_sampled_with_a_note(other, reason):
    def rarely(item, view):
        if view.choose([False, True], ["999/1000", "1/1000"]):
            other(view)
        return coin(item, view)

    found, [note] = analysed(Instance(rivals(1, 10)), rarely, max_states=2000, trials=5)
    assert found.kind == "estimated" and reason in note


def test_state_that_cannot_be_reset_is_sampled_with_a_note():
    turns = itertools.cycle([False, True])

    def by_turns(item, view):
        return swap_if(view.choose([False, next(turns)]), item, view)

    assert mean(rivals(1, 10), by_turns) is None
    found, [note] = analysed(Instance(rivals(1, 10)), by_turns, trials=5)
    assert found.kind == "estimated" and "may keep state between games in the iterator" in note


def test_an_objective_that_uses_chance_gives_no_exact_mean():
    def noisy(items):
        return len(items) + int(random.random())

    instance, notes = Instance(rivals(1), noisy), []
    with remarks.on_remark(lambda kind, text: notes.append(text)):
        assert exact_estimate(instance, as_plugin(coin, "algorithm"), (ONE, ONE)).estimate is None
    assert "the objective uses chance" in notes[0]


def test_the_limit_of_states_is_for_all_sequences_together():
    def wasteful(item, view):
        view.choose(range(100))
        return accept()

    sequences = [rivals(value) for value in range(1, 11)]
    assert mean(sequences[0], wasteful, max_states=500) == 1
    found, [note] = analysed(
        Distribution(sequences, ["1/10"] * 10), wasteful, max_states=500, trials=5
    )
    assert found.kind == "estimated" and "past the limit of 500 states" in note


def test_a_crash_on_a_rare_choice_is_found_and_named():
    def rarely(item, view):
        return 1 / view.choose([1, 0], ["999999/1000000", "1/1000000"]) and discard()

    with pytest.raises(PluginError, match=r"(?s)test_means.py, line.*options at the indices 1\b"):
        analysed(Instance(rivals(1)), rarely)


def test_the_timeout_is_for_each_run():
    def slow(item, view):
        time.sleep(0.02)
        return discard() if view.choose(range(15)) else accept()

    found, _ = analysed(Instance(rivals(15)), slow, runner=yao.Runner(game_timeout="1/4"))
    assert found.mean == 1


def test_the_mean_over_a_distribution_lies_in_the_sampled_interval():
    exact, _ = analysed(Compact(3), coin)
    [sampled] = yao.estimate(Compact(3), [coin], trials=500)
    assert exact.kind == "certified" and sampled.low < exact.mean < sampled.high


def test_names_stay_hidden_and_impossible_sequences_are_skipped():
    def peek(item, view):
        assert not item.name and item.value < 9
        return coin(item, view)

    listed = Distribution([[Item({0: 1}, name="a")], rivals(9)], [1, 0])
    assert analysed(listed, peek)[0].mean == 1


@pytest.mark.parametrize("place", ["file", "context variable"])
def test_runs_that_differ_only_in_hidden_state_are_not_merged(place):
    file, variable = io.StringIO(), contextvars.ContextVar("toss")
    write, read = file.write, lambda: file.getvalue()[-1]
    if place == "context variable":
        write, read = variable.set, variable.get

    def rule(item, view):
        if item.id == 0:
            write(view.choose("ht"))
        return swap_if(item.id == 2 and read() == "h", item, view)

    assert mean(rivals(1, 1, 10), rule) == Fraction(11, 2)
