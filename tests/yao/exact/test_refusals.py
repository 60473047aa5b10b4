"""Each check that stands between a faulty input and a proved number, seen to fail."""

import itertools
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import pytest

import yao
from adversary import Adaptive, Compact
from hardpack import Adversary, Distribution, InputError, Instance, Item, PluginError, find_optimum
from hardpack.errors import Refusal
from yao.exact.enumeration import all_runs, list_sequences
from yao.exact.proving import _Replayer

HEAVY, OTHER = Item({0: "3/4"}), Item({1: "3/4"})


class Drifting(Adversary):
    """Plays ``first`` once and ``later`` from then on, through state that nothing resets."""

    k, slack = 1, Fraction(1, 4)

    def __init__(self, first, later):
        self.scripts = itertools.chain([first], itertools.repeat(later))

    def items(self, stage):
        for step in next(self.scripts):
            if isinstance(step, Item):
                yield step
            else:
                stage.choose(range(step))


@pytest.mark.parametrize(
    ("first", "later"),
    [
        pytest.param([2, HEAVY], [3, HEAVY], id="other options"),
        pytest.param([HEAVY], [HEAVY, 2], id="one more choice"),
        pytest.param([HEAVY, 2], [HEAVY], id="one choice fewer"),
        pytest.param([HEAVY], [OTHER], id="another item"),
        pytest.param([HEAVY], [HEAVY, OTHER], id="one more item"),
        pytest.param([HEAVY, OTHER], [HEAVY], id="one item fewer"),
    ],
)
def test_a_run_that_does_not_repeat_is_not_listed(first, later):
    assert sum(list_sequences(Drifting(first, first), 1000, repeat=True)[1]) == 1
    with pytest.raises(Refusal, match="acts differently on the same choices"):
        list_sequences(Drifting(first, later), 1000, repeat=True)


def test_a_run_cannot_hide_its_difference_by_catching_the_refusal():
    first_counts = iter([2, 3])

    def retries(pick):
        with suppress(Refusal):
            return pick(next(first_counts), None)
        return pick(2, None)

    with pytest.raises(Refusal, match="acts differently on the same choices"):
        list(all_runs(retries))


@pytest.mark.parametrize("later", [[OTHER, HEAVY], []])
def test_a_strategy_that_does_not_repeat_is_not_followed(later):
    replayer = _Replayer(Drifting([HEAVY, HEAVY], later))
    first = replayer.offer(())
    assert replayer.offer(((first, frozenset({0})),)) is not None
    with pytest.raises(Refusal, match="acts differently on the same choices"):
        replayer.offer(((first, frozenset()),))


def test_the_exact_search_reports_a_decreasing_objective():
    def falls(items):
        return (0, 2, 1)[len(items)]

    with pytest.raises(PluginError, match=r"decreasing: f\(\{1\}\) = 2, but f\(\{0, 1\}\) = 1"):
        yao.best_response(Distribution([[HEAVY, OTHER]], [1], falls))


def test_items_that_only_a_custom_objective_could_tell_apart_are_not_merged():
    sequences = [[Item({0: 1}, value)] for value in (1, 2)]
    with pytest.raises(InputError, match="give different items different names"):
        yao.best_response(Distribution(sequences, ["1/2", "1/2"], lambda items: len(items)))


def test_a_closed_form_above_the_exact_value_is_flagged(cli, monkeypatch):
    assert "ABOVE" not in cli("yao compact -k 2 --exact").prose
    overstated = replace(Compact(2).bound(), ratio=Fraction(2))
    monkeypatch.setattr(Compact, "bound", lambda self: overstated)
    assert yao.analyse(Compact(2), exact=True).bound.ratio == Fraction(4, 3)
    assert "ABOVE the exact value" in cli("yao compact -k 2 --exact").prose


def test_a_crash_in_an_exact_mean_names_the_sequence():
    def crashes(item, view):
        raise ValueError("no rule")

    with pytest.raises(PluginError, match=r"(?s)no rule.*on sequence 1 of the distribution$"):
        yao.analyse(Distribution([[HEAVY]], [1]), [crashes], exact=True)


def test_a_known_packing_must_fit():
    # Up to 12 items, every packing is tried and the known ones are not read.
    with pytest.raises(InputError, match="does not fit"):
        find_optimum(Instance([HEAVY] * 13), known_packings=[[0, 1]])


def test_a_proof_with_two_bounds_is_refused():
    text = yao.prove(Adaptive(2)).text.replace('"bound"', '"bound": "9", "bound"')
    with pytest.raises(InputError, match="a key stands twice"):
        yao.Proof(text)
