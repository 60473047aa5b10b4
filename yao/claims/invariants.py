"""Lemmas 6 to 8, Fact 3.1 and Theorem 9: what Algorithm 1 maintains."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from algorithms import Fractional
from algorithms.fractional import guarantee, lemma8_factor
from hardpack import InputError
from hardpack.game.adversary_protocol import DEFAULT_SLACK
from hardpack.plugins.fresh_copies import innermost
from hardpack.plugins.loading import Plugin
from hardpack.rationals import Number, decimal_text, number_text, to_fraction, to_integer
from yao.claims.audits import ITEMS, Audit, audit
from yao.claims.reports import Check, Findings, every_game
from yao.claims.samples import Sampling

MAX_K = 100
_INSTANCES = 200


@dataclass(frozen=True)
class Setting:
    k: int
    slack: Fraction


def setting(k: int = 3, slack: Number = DEFAULT_SLACK) -> Setting:
    exact = to_fraction(slack, "the slack")
    if not 0 < exact < 1:
        raise InputError(f"Algorithm 1 needs 0 < slack < 1, not {number_text(exact)}; try 1/4")
    return Setting(to_integer(k, "k for Algorithm 1's invariants", 1, MAX_K), exact)


def is_variant(plugin: Plugin) -> bool:
    """Whether it has the state of Algorithm 1, of which these claims speak."""
    made = innermost(plugin.target)
    return isinstance(made, type) and issubclass(made, Fractional)


def lemma6(sampling: Sampling, at: Setting) -> Findings:
    """In each game, Algorithm 1's fractional load stays within 1 - slack, and its items fit."""
    load = ("fractional load", f"<= {number_text(1 - at.slack)}")
    return _findings(sampling, at, load=load, feasible=("load of S", "<= 1"))


def fact31(sampling: Sampling, at: Setting) -> Findings:
    """In each game, Algorithm 1's gains add up to f(A), and those of S to at most f(S)."""
    return _findings(sampling, at, accepted=("v(A)", "= f(A)"), held=("v(S)", "<= f(S)"))


def lemma7(sampling: Sampling, at: Setting) -> Findings:
    """In each game, Algorithm 1 holds at least half of v(a), the gain that it accepted."""
    return _findings(sampling, at, lemma7=("v(a) / v(S)", "<= 2"))


def lemma8(sampling: Sampling, at: Setting) -> Findings:
    """In each game, what Algorithm 1 discards of a packing is within a factor of v(a)."""
    factor = decimal_text(lemma8_factor(at.k, at.slack)[1], "up", 5)
    return _findings(sampling, at, lemma8=("v(OPT - A) / v(a)", f"<= {factor}"))


def theorem9(sampling: Sampling, at: Setting) -> Findings:
    """In each game, Algorithm 1's ratio is within the paper's guarantee."""
    ratio = decimal_text(guarantee(at.k, at.slack)[1], "up", 5)
    return _findings(sampling, at, theorem9=("OPT / ALG", f"<= {ratio}"))


def _findings(sampling: Sampling, at: Setting, **lines: tuple[str, str]) -> Findings:
    variants = {p.name: p.target for p in sampling.algorithms if is_variant(p)}
    variants = variants or {"fractional": Fractional}
    count, events = sampling.trials or _INSTANCES, Counter[str]()
    checks: list[Check] = []
    for name, variant in variants.items():
        task = partial(audit, variant, at.k, at.slack)
        audits = list(sampling.tally(f"algorithm {name}", task, count, 5_000).elements())
        events += sum((Counter(dict(one.events)) for one in audits), Counter[str]())
        label = f"{name}: " if len(variants) > 1 else ""
        checks += [_check(audits, key, label + what, bound) for key, (what, bound) in lines.items()]
        if "feasible" not in lines and any("feasible" in one.violated for one in audits):
            checks.append(_check(audits, "feasible", f"{label}load of what is held", "<= 1"))
    partial_acceptances, disposals = events["partial acceptances"], events["disposals"]
    if not (partial_acceptances and disposals):
        checks.append(Check("partial acceptances and disposals", "", "", "too few", "inconclusive"))
    notes = [
        "A is the set of items ever accepted, S the held set, and f the objective. An item's gain "
        "v is over those accepted before it; v(a) counts it by the fraction that was accepted. "
        "A percentage is the most of its bound that a game reached.",
        f"Checked exactly after each of {events['arrivals']} arrivals, against a brute-force "
        f"optimum. {events['coverage games']} games had a coverage objective and the others a "
        f"linear one. They forced {partial_acceptances} partial acceptances and {disposals} "
        "disposals. That certifies these games, and no others.",
    ]
    if any(variant is not Fractional for variant in variants.values()):
        notes.append(
            "A variant's gains and fractions are taken as it reports them. Its verdict says "
            "nothing about the paper's algorithm."
        )
    facts = {
        "k": at.k,
        "trials": count,
        "arrivals": events["arrivals"],
        "partial_acceptances": partial_acceptances,
        "disposals": disposals,
    }
    names = ", ".join(variants)
    described = f"{names}, k = {at.k}, slack {at.slack}, {count} instances of {ITEMS} items"
    whose = "" if list(variants.values()) == [Fractional] else f" of {names}"
    shown = f"{' '.join(next(iter(lines.values())))} in {count} games{whose} at k = {at.k}"
    return Findings(described, tuple(checks), tuple(notes), facts, shown)


def _check(audits: list[Audit], key: str, what: str, stated: str) -> Check:
    check = every_game(what, stated, sum(key in one.violated for one in audits), len(audits))
    closest = max(dict(one.closest).get(key, 0) for one in audits)
    return replace(check, sample=f"{check.sample}; up to {math.ceil(100 * closest - 1e-9)}%")
