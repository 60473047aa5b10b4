"""The best known bounds on the competitive ratio, from the built-ins and the installed proofs."""

import functools
import json
import math
import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from operator import attrgetter
from typing import NamedTuple

import adversary
import algorithms
from hardpack import DEFAULT_SLACK, Declaration, InputError, Number
from hardpack.declarations import EVIDENCE, Against, EvidenceKind, declarations_of
from hardpack.display import Displayable, ResultTable
from hardpack.errors import unknown_name
from hardpack.files.installed_proofs import installed_proofs
from hardpack.plugins.parameters import parameters_text
from hardpack.plugins.plugged_adversary import flag
from hardpack.rationals import ONE, Ratio, Side, decimal_text, number_text, to_fraction, to_integer
from yao.claims import CLAIMS
from yao.exact.proofs import Proof, read_proof

_VALUES = ("any", "unit")
_LOWER, _UPPER = declarations_of(adversary.BUILT_IN), declarations_of(algorithms.BUILT_IN)


class _Candidate(NamedTuple):
    ratio: Ratio
    by: str | None = None
    evidence: EvidenceKind | None = None


@dataclass(frozen=True)
class BestBounds:
    """For one kind of algorithm: none has a ratio below ``lower``, and one has at most ``upper``.

    Each comes with the name of the built-in or proof that gives it, and its kind of evidence. They
    are None for the trivial lower bound 1, and where no algorithm has a guarantee. An unbounded
    ``lower`` is ``math.inf``. The last four fields are the same for the paper's results alone.
    """

    lower: Ratio
    lower_by: str | None
    lower_evidence: EvidenceKind | None
    upper: Ratio | None
    upper_by: str | None
    upper_evidence: EvidenceKind | None
    paper_lower: Ratio
    paper_lower_by: str | None
    paper_upper: Ratio | None
    paper_upper_by: str | None


@dataclass(frozen=True)
class KnownBounds(Displayable):
    k: int
    slack: Fraction
    values: str
    deterministic: BestBounds
    randomized: BestBounds

    def command(self, by: str | None) -> str | None:
        """A command that demonstrates the bound that this built-in or proof gives."""
        if by is None:
            return None
        if by in installed_proofs():
            return f"hardpack check {by}"
        declared = next(d for d in (*_LOWER, *_UPPER) if d.name == by)
        options = dict(declared.options(self.k, self.slack))
        is_distribution = by in adversary.BUILT_IN and declared.against == "randomized"
        try:
            if not is_distribution:  # `yao` gives a distribution's bound without playing
                CLAIMS[declared.claim].build(**options)
        except InputError:  # too large to play, so fall back on the claim's default size
            return f"hardpack verify {declared.claim}"
        flags = [f"{flag(name)} {options.pop(name)}" for name in [*options] if flag(name) != name]
        named = shlex.quote(f"{by}({parameters_text(options)})" if options else by)
        if by in algorithms.BUILT_IN:
            return " ".join(["hardpack verify", declared.claim, *flags])
        if is_distribution:
            return " ".join(["hardpack yao", named, *flags])
        return " ".join(["hardpack demo", named, *flags, "-a greedy"])

    def _tables(self) -> list[ResultTable]:
        rows = []
        used: dict[str, EvidenceKind] = {}
        for kind, best in (("deterministic", self.deterministic), ("randomized", self.randomized)):
            lower = _text(best.lower, "down"), best.lower_by, best.lower_evidence
            upper = _text(best.upper, "up"), best.upper_by, best.upper_evidence
            rows += [
                [kind, *lower, _cited(best.paper_lower, "down", best.paper_lower_by)],
                ["", *upper, _cited(best.paper_upper, "up", best.paper_upper_by)],
            ]
            used |= {by: evidence for _, by, evidence in (lower, upper) if by and evidence}
        header = ["algorithms", "ratio", "by", "evidence", "in the paper"]
        title = f"The best possible ratio at k = {self.k}, slack {self.slack}, {self.values} values"
        notes = [
            f'Evidence "{kind}" means {EVIDENCE[kind]}.' for kind in dict.fromkeys(used.values())
        ]
        notes += [
            "A lower bound may be a limit: every smaller ratio can be forced. It also holds at "
            "every larger k, so a construction may use a smaller k than was asked for.",
            "The paper mostly states orders of growth. Its figures here are worked out from its "
            "proofs; it gives none for Theorems 3 and 4.",
        ]
        commands = [[by, self.command(by) or ""] for by in used]
        return [
            ResultTable(header, [[cell or "" for cell in row] for row in rows], title=title),
            ResultTable(["to see", "run"], commands, notes=notes),
        ]


def _text(ratio: Ratio | None, side: Side) -> str:
    """Such as ``>= 8/3`` or ``<= 33.971``, rounded to the safe side."""
    if ratio is None:
        return "no guarantee"
    if ratio == math.inf:
        return "unbounded"
    whole_digits = len(str(int(ratio)))
    decimals = decimal_text(ratio, side, max(whole_digits, min(6, whole_digits + 3)))
    is_short = Fraction(ratio).denominator < 100
    return f"{'>=' if side == 'down' else '<='} {ratio if is_short else decimals}"


def _cited(ratio: Ratio | None, side: Side, source: str | None) -> str:
    return f"{_text(ratio, side)}, {source}" if source else "-"


def known_bounds(k: int, slack: Number = DEFAULT_SLACK, values: str = "any") -> KnownBounds:
    """What is known for items with at most k weights, none above 1 - slack. Nothing is played.

    ``values`` is ``"any"``, or ``"unit"`` if every item is worth 1.

    >>> best = known_bounds(3, "1/10", "unit").deterministic
    >>> best.lower, best.lower_by, round(float(best.upper), 3), best.upper_by
    (Fraction(21, 1), 'light-items', 121.992, 'priced')
    """
    k, slack = to_integer(k, "k", 1), to_fraction(slack, "the slack")
    if slack >= 1:
        raise InputError(f"the slack must be below 1, not {number_text(slack)}; try --slack 1/4")
    if values not in _VALUES:
        raise unknown_name("kind of values", str(values), _VALUES)
    best = functools.partial(_best_bounds, k, slack, values == "unit")
    return KnownBounds(k, slack, values, best("deterministic"), best("randomized"))


def _best_bounds(k: int, slack: Fraction, is_unit: bool, kind: Against) -> BestBounds:
    # A deterministic algorithm is a randomized one too. So randomized lower bounds apply to it, and
    # its guarantee is a randomized upper bound. A lower bound for some slack also holds with none.
    lowers = [
        declared
        for declared in _LOWER
        if declared.against in (kind, "randomized")
        and not (is_unit and declared.needs_values)
        and (declared.covers(k, slack) or (slack == 0 and k >= declared.least_k))
    ]
    uppers = [
        declared
        for declared in _UPPER
        if declared.against in (kind, "deterministic") and declared.covers(k, slack)
    ]
    trivial, by_ratio = _Candidate(ONE), attrgetter("ratio")
    lower = max([trivial, *_candidates(lowers, k, slack)], key=by_ratio)
    lower = max([lower, *_proof_candidates(k, slack, is_unit, kind, lower.ratio)], key=by_ratio)
    upper = min(_candidates(uppers, k, slack), key=by_ratio, default=None)
    paper_lower = max([trivial, *_paper_candidates(lowers, k, slack)], key=by_ratio)
    paper_upper = min(_paper_candidates(uppers, k, slack), key=by_ratio, default=None)
    return BestBounds(
        lower=lower.ratio,
        lower_by=lower.by,
        lower_evidence=lower.evidence,
        upper=upper.ratio if upper else None,
        upper_by=upper.by if upper else None,
        upper_evidence=upper.evidence if upper else None,
        paper_lower=paper_lower.ratio,
        paper_lower_by=paper_lower.by,
        paper_upper=paper_upper.ratio if paper_upper else None,
        paper_upper_by=paper_upper.by if paper_upper else None,
    )


def _candidates(declarations: list[Declaration], k: int, slack: Fraction) -> list[_Candidate]:
    """The declared bounds. Ties go to the first, so list the paper's first, then Lean's."""
    ordered = sorted(declarations, key=lambda d: (not d.paper_ratio, d.evidence != "lean"))
    return [_Candidate(one.ratio(k, slack), one.name, one.evidence) for one in ordered]


def _paper_candidates(declarations: list[Declaration], k: int, slack: Fraction) -> list[_Candidate]:
    return [_Candidate(d.paper_ratio(k, slack), d.source) for d in declarations if d.paper_ratio]


def _proof_candidates(
    k: int, slack: Fraction, is_unit: bool, kind: Against, to_beat: Ratio
) -> Iterator[_Candidate]:
    """The installed proofs that apply and beat this bound. To save time, no other is checked."""
    for name in installed_proofs():
        claimed, against, sparsity, heaviest = _claim_of(name)
        is_better = claimed > to_beat and against in (kind, "randomized")
        if is_better and sparsity <= k and heaviest <= 1 - slack:
            theorem = _checked(name).theorem
            if (
                theorem.k <= k
                and theorem.slack >= slack
                and (theorem.values == "unit" or not is_unit)
            ):
                yield _Candidate(theorem.bound, name, "proof-file")


@functools.cache
def _claim_of(name: str) -> tuple[Fraction, str, int, Fraction]:
    """A proof's unchecked bound and kind, and the sparsity and heaviest weight of its items."""
    saved = json.loads(installed_proofs()[name].read_bytes(), parse_float=str)
    vectors = [i.get("weights") or dict.fromkeys(i["dims"], i["weight"]) for i in saved["items"]]
    heaviest = max(map(to_fraction, {weight for vector in vectors for weight in vector.values()}))
    return to_fraction(saved["bound"]), saved["against"], max(map(len, vectors)), heaviest


@functools.cache
def _checked(name: str) -> Proof:
    return read_proof(installed_proofs()[name])
