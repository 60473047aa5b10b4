"""`bounds` says `lean` only where a theorem in Statements.lean gives that bound."""

import dataclasses
import itertools
import math
from fractions import Fraction

import pytest

import adversary
import algorithms
import yao
from algorithms.priced import tuned
from hardpack.declarations import declarations_of

KS = [1, 2, 3, 4, 5, 7, 8, 15, 64, 1000, 6401]
SLACKS = "0 1/1000 1/10 1/4 2/7 1/3 49/100 1/2 3/5 3/4 99/100 999/1000 9999/10000"
GRID = list(itertools.product(KS, map(Fraction, SLACKS.split())))
DECLARED = [*declarations_of(adversary.BUILT_IN), *declarations_of(algorithms.BUILT_IN)]


def lower_bound(lean, name, k, slack, values, kind):
    """What Lean proves of the ratio that this adversary forces, or None."""
    theorem = lean("lower bound", name=name, k=k, slack=slack)
    if theorem is None:
        return None
    ratio, (has_unit_values, beats_randomized) = theorem
    applies = (has_unit_values or values == "any") and (beats_randomized or kind == "deterministic")
    return (math.inf if ratio is None else ratio) if applies else None


def upper_bound(lean, name, k, slack, kind):
    """What Lean proves of this algorithm's ratio, or None.

    By Statement.weakerPromise, Python may take the guarantee of a larger k or a smaller slack.
    """
    if name == "priced":
        growth, markup = tuned(k, slack)
        setting = {"k": k, "slack": min(slack, Fraction(999, 1000)), "capacity": "1"}
        return lean("priced", **setting, growth=growth, markup=markup, optimum_capacity="1")
    if name == "thinned" and kind == "randomized":
        return min(
            lean("thinned", k=promised, slack=slack) for promised in (k, 2 ** k.bit_length())
        )
    return None


def unsupported(lean, known):
    """The bounds that are said to be proved in Lean, but that Lean does not give."""
    for kind in ("deterministic", "randomized"):
        best, setting = getattr(known, kind), (known.k, known.slack)
        if best.lower_evidence == "lean":
            proved = lower_bound(lean, best.lower_by, *setting, known.values, kind)
            yield from [(kind, "lower")] * (best.lower != proved)
        if best.upper_evidence == "lean":
            proved = upper_bound(lean, best.upper_by, *setting, kind)
            yield from [(kind, "upper")] * (best.upper != proved)


@pytest.mark.parametrize("values", ["any", "unit"])
def test_known_bounds_say_lean_only_for_what_lean_proves(lean, values):
    said = set()
    for k, slack in GRID:
        known = yao.known_bounds(k, slack, values)
        assert not list(unsupported(lean, known)), known
        for best in (known.deterministic, known.randomized):
            said |= {(best.lower_by, best.lower_evidence), (best.upper_by, best.upper_evidence)}
    best_lower = "chain" if values == "any" else "light-items"
    assert {(name, "lean") for name in ("graded", best_lower, "priced", "thinned")} <= said


@pytest.mark.parametrize(
    ("slack", "values", "kind", "change"),
    [
        ("1/4", "any", "deterministic", {"lower": 13}),
        ("1/4", "any", "deterministic", {"upper": 33}),
        ("1/4", "unit", "deterministic", {"lower": 12, "lower_by": "chain"}),
        ("1/4", "unit", "randomized", {"lower": 5, "lower_by": "light-items"}),
        ("1/4", "any", "randomized", {"lower_by": "phased"}),
        ("1/4", "any", "deterministic", {"upper": 640, "upper_by": "thinned"}),
        ("1/2", "any", "randomized", {"lower": 2, "lower_by": "graded", "lower_evidence": "lean"}),
    ],
)
def test_an_overstated_bound_is_noticed(lean, slack, values, kind, change):
    known = yao.known_bounds(2, slack, values)
    wrong = dataclasses.replace(
        known, **{kind: dataclasses.replace(getattr(known, kind), **change)}
    )
    assert len(list(unsupported(lean, wrong))) == 1


@pytest.mark.parametrize(
    "declared", [one for one in DECLARED if one.evidence == "lean"], ids=lambda one: one.name
)
def test_each_declaration_of_lean_has_its_theorem(lean, declared):
    """Also where another bound is better, and so `bounds` does not show this one."""
    covered = [setting for setting in GRID if declared.covers(*setting)]
    assert covered
    for k, slack in covered:
        if declared.name in algorithms.BUILT_IN:
            proved = upper_bound(lean, declared.name, k, slack, declared.against)
        else:
            values = "any" if declared.needs_values else "unit"
            proved = lower_bound(lean, declared.name, k, slack, values, declared.against)
        assert declared.ratio(k, slack) == proved, (k, slack)
