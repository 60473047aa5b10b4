"""What the check of a claim reports, and the rules for its verdict."""

import inspect
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, TypeAlias

from hardpack import Adversary
from hardpack.declarations import EVIDENCE, Declaration
from hardpack.display import Displayable, ResultTable, interval_text, settings_text
from hardpack.rationals import decimal_text
from yao.sampling.intervals import mean_interval, mean_of

Verdict: TypeAlias = Literal["holds", "fails", "inconclusive"]

# A claim is called false only if, were it true, the sample would be this unlikely.
FAILURE_RISK = 1e-6
# This many games without a violation show, with 95% confidence, a violation rate below 1/10.
MIN_GAMES = 30


@dataclass(frozen=True)
class Check:
    """One line of a report: ``stated`` is claimed, ``exact`` is proved, ``sample`` is observed."""

    what: str
    stated: str
    exact: str
    sample: str
    verdict: Verdict


@dataclass(frozen=True)
class Findings:
    """The result of checking a claim. ``facts`` are the numbers that a script may want.

    ``shown`` says in a line what the checks establish if they all hold. ``assumes`` lists the
    unverified assumptions about plug-ins that the samples rely on.
    """

    setting: str
    checks: tuple[Check, ...]
    notes: tuple[str, ...] = ()
    facts: Mapping[str, object] = field(default_factory=dict)
    shown: str = ""
    assumes: tuple[str, ...] = ()


@dataclass(frozen=True)
class ClaimReport(Displayable):
    claim: str
    statement: str
    findings: Findings

    @property
    def verdict(self) -> Verdict:
        return worst(check.verdict for check in self.findings.checks)

    @property
    def summary(self) -> str:
        """What was shown, or else the name of the first check with the worst verdict."""
        verdict, checks = self.verdict, self.findings.checks
        if verdict == "holds":
            return self.findings.shown
        return "see " + next(f'"{check.what}"' for check in checks if check.verdict == verdict)

    @classmethod
    def _tables_of_list(cls, results: Sequence["ClaimReport"]) -> list[ResultTable]:
        rows = [(report.claim, report.verdict, report.summary) for report in results]
        assumes = [report.findings.assumes for report in results]
        return [ResultTable(("claim", "verdict", "what was shown"), rows, assumes)]


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    seen = set(verdicts)
    return "fails" if "fails" in seen else "inconclusive" if "inconclusive" in seen else "holds"


def verdict_of(condition: bool) -> Verdict:
    return "holds" if condition else "fails"


def every_game(what: str, stated: str, violations: int, games: int, exact: str = "") -> Check:
    """The check of a property that must be true in each game."""
    verdict = verdict_of(not violations) if violations or games >= MIN_GAMES else "inconclusive"
    return Check(what, stated, exact, f"true in {games - violations} of {games} games", verdict)


def mean_check(
    what: str,
    counts: Mapping[Fraction, int],
    ceiling: Fraction,
    proved: Fraction,
    stated: Fraction | None = None,
    must_equal: bool = False,
) -> Check:
    """Compare a sample with the ``proved`` bound on its mean, and that with the ``stated`` one.

    ``counts`` is a histogram of values from 0 to ``ceiling``. The check holds only if the proved
    bound is within the stated one. It fails if the mean is above either, at FAILURE_RISK, or with
    ``must_equal`` below the proved one. It is inconclusive if the sample is too small to tell,
    which is when the upper half of its interval is wider than the bound itself.
    """
    mean, (low, high) = mean_of(counts), mean_interval(counts, ceiling)
    safe_low, safe_high = mean_interval(counts, ceiling, FAILURE_RISK)
    target = proved if stated is None else stated
    verdict: Verdict = "holds"
    if safe_low > min(proved, target) or (must_equal and safe_high < proved):
        verdict = "fails"
    elif proved > target or high - mean > target or sum(counts.values()) < MIN_GAMES:
        verdict = "inconclusive"
    return Check(
        what,
        "" if stated is None else f"<= {stated}",
        _equal_to(proved) if must_equal else f"<= {decimal_text(proved, 'up', 6)}",
        interval_text(mean, low, high),
        verdict,
    )


def _equal_to(value: Fraction) -> str:
    text = decimal_text(value, digits=6)
    return f"= {text}" if Fraction(text) == value else f"= ~{text}"


def ratio_summary(ratio: Fraction, k: int, whose: str = "every algorithm") -> str:
    """The one-line summary of a proved lower bound."""
    if ratio <= 1:
        return f"only the trivial ratio >= 1 at k = {k}"
    return f"ratio >= {decimal_text(ratio, 'down', 4)} at k = {k}, proved for {whose}"


def notes_if_trivial(ratio: Fraction) -> list[str]:
    """A note if the bound says nothing."""
    return ["No ratio is below 1, so these sizes show no hardness."] if ratio <= 1 else []


def evidence_note(declared: Declaration) -> str:
    """What the claim rests on beyond the sizes that were checked."""
    origin = "" if declared.source else f"{declared.name} is not in the paper. "
    return f"{origin}For every size, {declared.claim} rests on {EVIDENCE[declared.evidence]}."


def closed_form_notes(declared: Declaration, ratio: Fraction) -> list[str]:
    method = (
        "An adversary's bound is a closed form. It is compared with an exhaustive search at the "
        "small sizes listed, and with games at the size in the heading."
    )
    return [*notes_if_trivial(ratio), method, *declared.notes, evidence_note(declared)]


def size_text(adversary: Adversary) -> str:
    """Such as ``k = 5, ell = 3``: the adversary's k, and the options that it was built with."""
    options = inspect.signature(type(adversary)).parameters
    own = [(name, value) for name, value in adversary.parameters.items() if name in options]
    return settings_text([("k", adversary.k), *own])
