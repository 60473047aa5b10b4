"""The check of an algorithm's guarantee: the steps of its proof, in many audited games."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

import algorithms
from hardpack import DEFAULT_SLACK, Declaration, Instance, Number, find_optimum, to_integer
from hardpack.declarations import ProofSteps
from hardpack.plugins.fresh_copies import innermost
from hardpack.plugins.loading import Plugin
from hardpack.rationals import decimal_text
from yao.claims.audits import FITS, ITEMS, Audit, audit, stressful_instance
from yao.claims.reports import Check, Findings, every_game, evidence_note
from yao.claims.samples import Sampling
from yao.exact.means import expected_alg
from yao.exact.state_graph import MAX_STATES

MAX_K = 100
_INSTANCES = 200
_EXACT_INSTANCES, _EXACT_ITEMS = 40, 7  # an exact mean may take a run for each subset of the items


@dataclass(frozen=True)
class Setting:
    """A built-in algorithm's class, and the sparsity and slack of the instances that it plays."""

    built_in: Any
    k: int
    slack: Fraction

    @classmethod
    def of(cls, built_in: Any, k: int = 3, slack: Number = DEFAULT_SLACK) -> "Setting":
        k = to_integer(k, "the k of an audited game", 1, MAX_K)
        return cls(built_in, *built_in.declaration.checked(k, slack))


def is_variant(plugin: Plugin, built_in: type) -> bool:
    """Whether the plug-in is that class or a subclass, so that the proof steps apply to it."""
    target = innermost(plugin.target)
    return isinstance(target, type) and issubclass(target, built_in)


def check(sampling: Sampling, setting: Setting) -> Findings:
    """Check all the steps that a built-in algorithm declares."""
    declared: Declaration = setting.built_in.declaration
    assert declared.proof_steps, "an algorithm without steps needs a check of its own"
    findings = audited(sampling, setting, declared.proof_steps)
    if declared.against == "randomized":
        findings = replace(findings, checks=(*findings.checks, *_mean_checks(sampling, setting)))
    ratio = decimal_text(declared.ratio(setting.k, setting.slack), "up", 6)
    tuned = f"With the best parameters, {declared.name} has the guarantee {ratio} here."
    notes = (*declared.notes, tuned, *findings.notes, evidence_note(declared))
    return replace(findings, notes=notes, shown=f"each step of its proof held {findings.shown}")


def _variants(sampling: Sampling, setting: Setting) -> list[Plugin]:
    """The user's subclasses ("variants") of the built-in, or else the built-in itself."""
    own = [plugin for plugin in sampling.algorithms if is_variant(plugin, setting.built_in)]
    return own or [algorithms.load(setting.built_in.declaration.name)]


def _mean_checks(sampling: Sampling, setting: Setting) -> Iterator[Check]:
    """Check a randomized algorithm's guarantee on its exact mean, which no single game shows."""
    count = min(sampling.trials or _EXACT_INSTANCES, _EXACT_INSTANCES)
    for plugin in _variants(sampling, setting):
        task, label = partial(_keeps_guarantee, plugin, setting), f"the exact mean of {plugin.name}"
        kept = sampling.counts(label, task, count, microseconds=20_000)
        what = f"OPT <= guarantee x exact E[ALG] of {plugin.name}"
        row = every_game(what, stated="", violations=kept[False], games=count - kept[None])
        yield replace(row, sample=row.sample.replace("games", "instances"))


def _keeps_guarantee(plugin: Plugin, setting: Setting, seed: int) -> bool | None:
    """Whether OPT <= guarantee * E[ALG] on this seed, or None if E[ALG] is not found exactly."""
    whole = stressful_instance(seed, setting.k, setting.slack)
    instance = Instance(whole.sequence[:_EXACT_ITEMS], whole.objective, slack=setting.slack)
    if (mean := expected_alg(instance.set_promised_k(setting.k), plugin, MAX_STATES)) is None:
        return None
    guarantee = setting.built_in.declaration.ratio(setting.k, setting.slack)
    return bool(find_optimum(instance).value <= guarantee * mean)


def audited(
    sampling: Sampling,
    setting: Setting,
    proof_steps: ProofSteps,
    rows: Mapping[str, tuple[str, str]] | None = None,
    needed: tuple[str, ...] = ("disposals",),
) -> Findings:
    """Audit the built-in, or the user's variants of it.

    ``rows`` maps each step to report to its (left side, bound) as text. The default is all steps.
    The verdict is inconclusive unless the games forced each of the ``needed`` events.
    """
    variants = {plugin.name: plugin.target for plugin in _variants(sampling, setting)}
    count, events = sampling.trials or _INSTANCES, Counter[str]()
    checks: list[Check] = []
    for name, variant in variants.items():
        task = partial(audit, variant, proof_steps, setting.k, setting.slack)
        label = f"algorithm {name} as {setting.built_in.__name__}"
        audits = list(sampling.counts(label, task, count, microseconds=5_000).elements())
        events += sum((Counter(dict(one.events)) for one in audits), Counter[str]())
        shown = dict(rows or {step: (step, "") for one in audits for step, _ in one.closest})
        if any(FITS in one.violated for one in audits):
            shown.setdefault(FITS, (FITS, ""))
        prefix = f"{name}: " if len(variants) > 1 else ""
        checks += [_row(audits, key, prefix + what, bound) for key, (what, bound) in shown.items()]
    if not all(events[event] for event in needed):
        checks.append(Check(" and ".join(needed), "", "", "too few", "inconclusive"))
    forced = " and ".join(f"{events[event]} {event}" for event in needed)
    notes = [
        "Each row was checked exactly after every arrival, against a brute-force optimum. That "
        "certifies these games, and no others.",
        f"The games of {', '.join(variants)} had {events['arrivals']} arrivals, and {forced}. "
        f"{events['coverage games']} games had a coverage objective, and the others a linear one.",
    ]
    if not events["disposals"]:
        notes.append("Nothing was disposed of, as the items are too light; try a smaller --slack.")
    is_original = list(variants.values()) == [setting.built_in]
    if not is_original:
        notes.append(
            "A variant's own state is taken as it reports it. Its verdict says nothing about the "
            "built-in algorithm."
        )
    names = ", ".join(variants)
    counts = {event.replace(" ", "_"): events[event] for event in ("arrivals", *needed)}
    return Findings(
        setting=f"{names}, k = {setting.k}, slack {setting.slack}, "
        f"{count} instances of {ITEMS} items",
        checks=tuple(checks),
        notes=tuple(notes),
        facts={"k": setting.k, "trials": count, **counts},
        shown=f"in {count} games{'' if is_original else f' of {names}'} at k = {setting.k}",
    )


def _row(audits: list[Audit], step: str, what: str, stated: str) -> Check:
    row = every_game(what, stated, sum(step in one.violated for one in audits), len(audits))
    closest = max(dict(one.closest).get(step, 0) for one in audits)
    percent = math.ceil(100 * closest - 1e-9)
    return replace(row, sample=f"{row.sample}, reaching {percent}% of the bound")
