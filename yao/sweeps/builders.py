"""Builds the row of one algorithm in one *setting* (an adversary with fixed parameters)."""

from collections import Counter
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from adversary import is_built_in
from hardpack import Adversary, Bound, Instance
from hardpack.plugins.loading import Plugin
from hardpack.rationals import Ratio, fraction_text
from yao.sampling.estimates import Estimate, Outcome, all_with_difference, summarise
from yao.sweeps.columns import SEPARATOR, outcomes_text, parse_outcomes, rounded_columns, storable
from yao.sweeps.rows import SweepRow, exact_value, parse_pairs

# The algorithm, k, the adversary's parameters, and the algorithm's varied (name, value) pairs.
Key: TypeAlias = tuple[str, int, str, frozenset[tuple[str, str]]]


def key_of(row: SweepRow) -> Key:
    """Within one file, rows with the same key describe the same games."""
    algorithm_parameters = parse_pairs(row.varied).items() - parse_pairs(row.parameters).items()
    return row.algorithm, row.k, row.parameters, frozenset(algorithm_parameters)


class ProvedBound(NamedTuple):
    """The lower bound on all algorithms' ratio that ``--exact`` proved for one setting."""

    bound: Fraction
    opt: tuple[Fraction, Fraction] | None  # the mean and the largest OPT, for a distribution
    assumes: tuple[str, ...] = ()  # unverified assumptions, as sentences


@dataclass
class RowBuilder:
    """One algorithm in one setting, with its results so far."""

    adversary: Adversary
    algorithm: Plugin
    blank: SweepRow  # the row without its results
    outcomes: Counter[Outcome] = field(default_factory=Counter)
    numpy_versions: set[str] = field(default_factory=set)
    proved: ProvedBound | None = None
    has_exact_mean: bool = False  # then ``outcomes`` holds only that mean
    difference: str = ""  # what fresh interpreters found, if they did not confirm an exact mean

    @property
    def key(self) -> Key:
        return key_of(self.blank)

    @property
    def exact_opt(self) -> tuple[Fraction, Fraction] | None:
        return self.proved.opt if self.proved else None

    def add_games(self, outcomes: list[Outcome]) -> None:
        self.outcomes.update(outcome._replace(numpy_version="") for outcome in outcomes)
        self.numpy_versions.update(outcome.numpy_version for outcome in outcomes)

    def set_exact_mean(self, exact: Estimate) -> None:
        """Replace the sampled games by an exact mean, which depends on no version of numpy."""
        mean = Outcome.exact(exact.mean, exact.opt, exact.assumes)
        self.outcomes, self.has_exact_mean = Counter({mean: exact.trials}), True
        self.numpy_versions = set()

    def forget_exact_results(self) -> None:
        """Drop the proved bound and the exact mean. Sampled games are kept."""
        if self.has_exact_mean:
            self.outcomes = Counter()
        self.proved, self.has_exact_mean = None, False

    def resume(self, row: SweepRow) -> None:
        """Restore the results of a stored row, with their unverified assumptions."""
        bound, opt, max_opt = (exact_value(row, name) for name in ("bound", "opt", "top"))
        if bound is not None:
            opts = None if opt is None or max_opt is None else (opt, max_opt)
            self.proved = ProvedBound(bound, opts)
        # The column ``exact`` has an entry "alg" only if the mean is exact.
        self.outcomes, self.has_exact_mean = parse_outcomes(row), "alg" in parse_pairs(row.exact)
        self.numpy_versions = set(row.numpy.split())
        implied = self.row().assumes
        self.update_outcomes(assumes=tuple(s for s in row.assumes if s not in implied))

    def update_outcomes(self, **fields: Any) -> None:
        """Set these fields in the outcome of every game."""
        before, self.outcomes = self.outcomes, Counter()
        for outcome, count in before.items():
            self.outcomes[outcome._replace(**fields)] += count

    def row(self) -> SweepRow:
        # For an exact mean, pass an empty instance, so summarise adds no adversary's assumptions.
        opponent = Instance(()) if self.has_exact_mean else self.adversary
        outcomes = all_with_difference(self.outcomes, self.difference)
        estimate = summarise(self.algorithm.name, outcomes, opponent, self.exact_opt)
        assumes = {*estimate.assumes, *(self.proved.assumes if self.proved else ())}
        bound = self.adversary.bound() if is_built_in(self.adversary) else None
        if self.proved:
            against: Any = "randomized" if self.exact_opt else "deterministic"
            bound = Bound(self.proved.bound, against, paper=bound.paper if bound else None)
        return replace(
            self.blank,
            **rounded_columns(
                ratio=estimate.ratio,
                ratio_low=estimate.ratio_low,
                ratio_high=estimate.ratio_high,
                alg_mean=estimate.mean,
                opt_mean=estimate.opt,
                bound=bound.ratio if bound else None,
                paper_bound=bound.paper if bound and bound.paper else None,
            ),
            trials=estimate.trials,
            kind=estimate.kind,
            opt_kind="exact" if estimate.opt_exact else "at least",
            bound_against=bound.against if bound else "",
            outcomes="" if self.has_exact_mean else outcomes_text(outcomes),
            exact=self._exact_text(estimate),
            assumes=tuple(sorted({storable(s).replace(SEPARATOR, " / ") for s in assumes})),
            numpy=" ".join(sorted(self.numpy_versions)),
        )

    def _exact_text(self, estimate: Estimate) -> str:
        numbers: dict[str, Ratio] = {"bound": self.proved.bound} if self.proved else {}
        numbers |= zip(("opt", "top"), self.exact_opt or (), strict=False)
        if self.has_exact_mean:
            numbers |= {"alg": estimate.mean, "ratio": estimate.ratio}
        finite = ((name, n) for name, n in numbers.items() if isinstance(n, Fraction))
        return " ".join(f"{name}={fraction_text(number)}" for name, number in finite)
