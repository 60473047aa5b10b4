"""Checks of the paper's claims. ``verify`` is the way in."""

import inspect
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace

from adversary.shelves import sharing_draws
from hardpack.display import ResultList
from hardpack.errors import FalseEvidence, InputError, quoted, unknown_name
from hardpack.plugins.loading import summary
from hardpack.plugins.plugged_adversary import check_options, exact_options, flag
from hardpack.remarks import note
from yao.claims import closed_forms, deterministic, invariants, randomized
from yao.claims.reports import Check, ClaimReport, Findings
from yao.claims.samples import Sampling
from yao.sampling.estimates import Players, players
from yao.sampling.runner import Runner


@dataclass(frozen=True)
class Claim:
    """``build`` turns the options into the subject of ``check``, so that they fail early."""

    check: Callable[..., Findings]
    build: Callable[..., object]

    @property
    def statement(self) -> str:
        return summary(self.check).replace("`", "")

    @property
    def options(self) -> list[str]:
        return list(inspect.signature(self.build).parameters)


CLAIMS = {
    "lemma5": Claim(deterministic.lemma5, deterministic.bait),
    "lemma6": Claim(invariants.lemma6, invariants.setting),
    "fact3.1": Claim(invariants.fact31, invariants.setting),
    "lemma7": Claim(invariants.lemma7, invariants.setting),
    "lemma8": Claim(invariants.lemma8, invariants.setting),
    "theorem9": Claim(invariants.theorem9, invariants.setting),
    "lemma10": Claim(deterministic.lemma10, deterministic.adaptive),
    "claim3.1": Claim(randomized.claim31, randomized.construction),
    "lemma11": Claim(randomized.lemma11, randomized.construction),
    "lemma12": Claim(randomized.lemma12, randomized.construction),
    "corollary13": Claim(randomized.corollary13, randomized.construction),
    "theorem3": Claim(closed_forms.theorem3, closed_forms.no_slack),
    "theorem4": Claim(closed_forms.theorem4, closed_forms.small_weights),
    "compact": Claim(closed_forms.compact, closed_forms.codewords),
}
_SIZED_BY_ELL = (randomized.construction, closed_forms.small_weights)
_PLAY_ONCE, _PLAY_NOBODY = {"lemma5", "lemma10"}, {"claim3.1", "lemma11"}


def verify(
    *claims: str,
    algorithms: Players = (),
    trials: int | None = None,
    seed: int = 0,
    runner: Runner | None = None,
    **options: object,
) -> list[ClaimReport]:
    """Check the named claims, or all. Each takes those of the options that apply to it.

    >>> [report] = verify("lemma10", k=3, algorithms=["greedy"])
    >>> report.verdict, report.findings.facts["plays"]
    ('holds', 24)
    """
    names = list(dict.fromkeys(_known(claim) for claim in claims)) or list(CLAIMS)
    given = exact_options(**options)
    accepted = list(dict.fromkeys(option for name in names for option in CLAIMS[name].options))
    check_options(" and ".join(names), given, accepted)
    sampling = Sampling(players(algorithms), trials, seed, runner)
    strangers = [p.name for p in sampling.algorithms if not invariants.is_variant(p)]
    if strangers and all(CLAIMS[name].build is invariants.setting for name in names):
        raise InputError(
            f"{names[0]} is about Algorithm 1, not {strangers[0]}; -a may name a subclass of "
            "algorithms.Fractional"
        )
    applied = {name: _applied(name, given, names) for name in names}
    subjects = {name: CLAIMS[name].build(**applied[name]) for name in names}
    for remark in _without_effect(given, applied, subjects, sampling):
        note(remark)
    with sharing_draws():
        return ResultList(_report(name, sampling, subjects[name]) for name in names)


def _known(claim: str) -> str:
    if not isinstance(claim, str):
        raise InputError(f'give claims by name, as in verify("lemma10"), not {quoted(claim)}')
    name = claim.lower().replace(" ", "")
    if name not in CLAIMS:
        raise unknown_name("claim", claim, CLAIMS)
    return name


def _applied(name: str, given: Mapping[str, object], names: Collection[str]) -> dict[str, object]:
    claim = CLAIMS[name]
    own = {option: value for option, value in given.items() if option in claim.options}
    if "ell" in claim.options and any(CLAIMS[other].build is not claim.build for other in names):
        # One k cannot suit constructions whose sizes differ by orders of magnitude.
        own.pop("k" if claim.build in _SIZED_BY_ELL else "ell", None)
    return own


def _without_effect(
    given: Mapping[str, object],
    applied: Mapping[str, Mapping[str, object]],
    subjects: Mapping[str, object],
    sampling: Sampling,
) -> Iterator[str]:
    """A sentence for each option that a claim did not take as it was given."""
    skipped = {flag(option): [n for n in applied if option not in applied[n]] for option in given}
    if sampling.trials is not None:
        skipped["--trials"] = [name for name in applied if name in _PLAY_ONCE]
    if sampling.algorithms:
        has_variant = any(map(invariants.is_variant, sampling.algorithms))
        skipped["-a"] = [
            name
            for name in applied
            if name in _PLAY_NOBODY
            or (CLAIMS[name].build is invariants.setting and not has_variant)
        ]
    for option, names in skipped.items():
        if names:
            yield f"{option} has no effect here on {', '.join(names)}"
    for name, subject in subjects.items():
        if (asked := applied[name].get("k")) and (k := getattr(subject, "k", asked)) != asked:
            yield f"{name} is checked at k = {k}, the k that its construction takes for {asked}"


def _report(name: str, sampling: Sampling, subject: object) -> ClaimReport:
    claim = CLAIMS[name]
    try:
        findings = claim.check(sampling, subject)
    except FalseEvidence as error:
        broken = Check("the construction's own evidence", "", "", "refuted", "fails")
        findings = Findings("", (broken,), (str(error),))
    findings = replace(findings, assumes=tuple(sampling.doubts))
    sampling.doubts.clear()
    return ClaimReport(name, claim.statement, findings)
