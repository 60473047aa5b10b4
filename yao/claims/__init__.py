"""Checks of the claims in docs/paper.md and docs/results.md. The entry point is ``verify``."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace

from adversary.item_cache import caching_draws
from hardpack.display import ResultList
from hardpack.errors import FalseEvidence, InputError, quoted, unknown_name
from hardpack.plugins.parameters import split_parameters
from hardpack.plugins.plugged_adversary import check_options, exact_options, flag
from hardpack.plugins.supervision import Players
from hardpack.remarks import no_effect, note
from yao.claims.registry import CLAIMS, GROUPS
from yao.claims.reports import Check, ClaimReport, Findings
from yao.claims.samples import Sampling
from yao.sampling.estimates import players
from yao.sampling.runner import Runner

__all__ = ["CLAIMS", "GROUPS", "verify"]


def verify(
    *claims: str,
    algorithms: Players = (),
    trials: int | None = None,
    seed: int = 0,
    runner: Runner | None = None,
    **options: object,
) -> list[ClaimReport]:
    """Check the named claims, or all. Each claim uses only the options that apply to it.

    Parameters may also follow a claim's name, as in ``"chain(goal=11)"``.

    >>> [report] = verify("lemma10", k=3, algorithms=["greedy"])
    >>> report.verdict, report.findings.facts["plays"]
    ('holds', 24)
    """
    named = _parameters_by_claim(claims or CLAIMS)
    given = exact_options(**options)
    accepted = list(dict.fromkeys(option for name in named for option in CLAIMS[name].options))
    check_options(" and ".join(named), given, accepted)
    sampling = Sampling(players(algorithms), trials, seed, runner)
    _check_algorithms(named, sampling)
    applied, subjects = {}, {}
    for name, parameters in named.items():
        own = _options_for(name, given, named)
        for option, value in parameters.items():
            if own.get(option, value) != value:
                no_effect(flag(option), "a parameter after its name overrides it", on=name)
        try:
            subjects[name], applied[name] = CLAIMS[name].build(**own | parameters), own
        except InputError as error:
            if claims or CLAIMS[name].declaration.source:
                raise
            note(f"{name} is left out: {error}")  # the options were meant for the paper's claims
    _note_unused(given, applied, sampling)
    for name, subject in subjects.items():
        asked = (applied[name] | named[name]).get("k")
        if asked and (k := getattr(subject, "k", asked)) != asked:
            note(f"{name} is checked at k = {k}, the k that its construction takes for {asked}")
    # Claims may share their games only if they are about one built-in, with the same parameters.
    samplings = defaultdict[object, Sampling](lambda: replace(sampling))
    with caching_draws():
        return ResultList(
            _report(name, samplings[CLAIMS[name].built_in, repr(named[name])], subject)
            for name, subject in subjects.items()
        )


def _parameters_by_claim(claims: Iterable[str]) -> dict[str, dict[str, object]]:
    named: dict[str, dict[str, object]] = {}
    for name, parameters in (pair for claim in claims for pair in _named_claims(claim)):
        if named.get(name, parameters) != parameters:
            note(f"{name} is named again with other parameters; only the last are checked")
        named[name] = parameters
    return named


def _named_claims(claim: str) -> Iterator[tuple[str, dict[str, object]]]:
    """The claims that this text names, each with the parameters that follow the name."""
    if not isinstance(claim, str):
        raise InputError(f'give claims by name, as in verify("lemma10"), not {quoted(claim)}')
    written, parameters = split_parameters(claim)
    name = written.lower().replace(" ", "")
    if name not in CLAIMS and name not in GROUPS:
        raise unknown_name("claim", written, [*CLAIMS, *GROUPS])
    for member in GROUPS.get(name, [name]):
        check_options(member, parameters, list(CLAIMS[member].options))
        yield member, exact_options(**parameters)


def _check_algorithms(names: Collection[str], sampling: Sampling) -> None:
    """Refuse a user's algorithm if all the claims are about built-ins that it does not extend."""
    for plugin in sampling.algorithms:
        if all(CLAIMS[n].plays == "variants" and not CLAIMS[n].takes(plugin) for n in names):
            first = CLAIMS[name := next(iter(names))]
            raise InputError(
                f"{name} is about {first.declaration.name}, not {plugin.name}; -a may name a "
                f"subclass of algorithms.{first.built_in.__name__}"
            )


def _options_for(
    name: str, given: Mapping[str, object], names: Collection[str]
) -> dict[str, object]:
    """The options that this claim takes, when it is checked together with the named ones."""
    claim = CLAIMS[name]
    own = {option: value for option, value in given.items() if option in claim.options}
    if "ell" in claim.options and any(CLAIMS[n].built_in is not claim.built_in for n in names):
        # One k cannot suit constructions whose sizes differ by orders of magnitude. So a
        # construction without a default k takes only --ell, and one with a default only -k.
        own.pop("k" if claim.options["k"].default is None else "ell", None)
    return own


def _note_unused(
    given: Mapping[str, object], applied: Mapping[str, Mapping[str, object]], sampling: Sampling
) -> None:
    """Say which claims did not take an option that was given."""

    def note_skipped(option: str, names: list[str], reason: str) -> None:
        if names:
            no_effect(option, reason, on=", ".join(names))

    for option in given:
        names = [name for name in applied if option not in applied[name]]
        note_skipped(flag(option), names, "other options set the size there")
    if sampling.trials is not None:
        names = [name for name in applied if CLAIMS[name].plays == "once"]
        note_skipped("--trials", names, "each algorithm plays one game there")
    if sampling.algorithms:
        names = [n for n in applied if not any(map(CLAIMS[n].takes, sampling.algorithms))]
        note_skipped("-a", names, "those algorithms do not play there")


def _report(name: str, sampling: Sampling, subject: object) -> ClaimReport:
    claim = CLAIMS[name]
    try:
        findings = claim.check(sampling, subject)
    except FalseEvidence as error:
        broken = Check("the construction's own evidence", "", "", "refuted", "fails")
        findings = Findings("", (broken,), (str(error),))
    findings = replace(findings, assumes=tuple(sampling.assumes))
    sampling.assumes.clear()
    return ClaimReport(name, claim.statement, findings)
