"""A row in the making: one algorithm in one setting, with all that is known of it so far."""

from collections import Counter
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from adversary import is_built_in
from hardpack import Adversary, Bound, InputError, Instance
from hardpack.plugins.loading import Plugin
from hardpack.plugins.plugged_adversary import PluggedAdversary
from hardpack.rationals import Ratio, fraction_text
from yao.sampling.estimates import Estimate, Outcome, summarise
from yao.sweeps.csv_files import FORMAT, first_value, storable_sentence, stored
from yao.sweeps.rows import OWN_SOURCE, SweepRow, exactly, outcomes_text, pairs, parse_outcomes

Key: TypeAlias = tuple[str, int, str, frozenset[tuple[str, str]]]


def key_of(row: SweepRow) -> Key:
    """Rows with one key describe the same games, however they were asked for."""
    own = pairs(row.varied).items() - pairs(row.parameters).items()
    return row.algorithm, row.k, row.parameters, frozenset(own)


class Proved(NamedTuple):
    """What the exact search found of a setting."""

    bound: Fraction
    opt: tuple[Fraction, Fraction] | None  # its mean and its largest value, for a distribution
    assumes: tuple[str, ...] = ()


@dataclass
class Cell:
    """``blank`` is its row without results. If ``is_whole``, the tally holds the exact mean."""

    adversary: Adversary
    plugin: Plugin
    blank: SweepRow
    tally: Counter[Outcome] = field(default_factory=Counter)
    numpy: set[str] = field(default_factory=set)  # the versions under which its games were played
    proved: Proved | None = None
    is_whole: bool = False

    @property
    def key(self) -> Key:
        return key_of(self.blank)

    @property
    def exact_opt(self) -> tuple[Fraction, Fraction] | None:
        return self.proved.opt if self.proved else None

    def add(self, outcomes: list[Outcome]) -> None:
        self.tally.update(outcomes)
        self.numpy.add(np.__version__)

    def settle(self, proved: Proved, whole: Estimate | None) -> None:
        """An exact mean takes the place of the samples."""
        self.proved = proved
        if whole:
            self._hold_mean(whole.mean, whole.opt, whole.trials, whole.assumes)
            self.numpy = {np.__version__}

    def resume(self, row: SweepRow) -> None:
        """What the stored results took on trust stays with them."""
        bound, alg, opt, top = (exactly(row, name) for name in ("bound", "alg", "opt", "top"))
        if bound is not None:
            self.proved = Proved(bound, None if opt is None or top is None else (opt, top))
        if alg is not None and self.exact_opt:
            self._hold_mean(alg, self.exact_opt[0], row.trials)
        else:
            self.tally = parse_outcomes(row)
        derived = self.row().assumes
        doubts = tuple(sentence for sentence in row.assumes if sentence not in derived)
        self.tally = Counter({o._replace(doubts=doubts): n for o, n in self.tally.items()})
        self.numpy = set(row.numpy.split())

    def check_adversary_source(self, row: SweepRow) -> None:
        _check_source(row.adversary, row.adversary_source, self._adversary_plugin)

    def check_algorithm_source(self, row: SweepRow) -> None:
        _check_source(row.algorithm, row.algorithm_source, self.plugin)

    def row(self) -> SweepRow:
        # With every sequence played, nothing rests on how the adversary makes them.
        opponent = Instance(()) if self.is_whole else self.adversary
        estimate = summarise(self.plugin.name, self.tally, opponent, self.exact_opt)
        assumes = {*estimate.assumes, *(self.proved.assumes if self.proved else ())}
        bound = self.adversary.bound() if is_built_in(self.adversary) else None
        if self.proved:
            against: Any = "randomized" if self.exact_opt else "deterministic"
            bound = Bound(self.proved.bound, against, paper=bound.paper if bound else None)
        return replace(
            self.blank,
            trials=estimate.trials,
            ratio=stored("ratio", estimate.ratio),
            ratio_low=stored("ratio_low", estimate.ratio_low),
            ratio_high=stored("ratio_high", estimate.ratio_high),
            kind=estimate.kind,
            opt_kind="exact" if estimate.opt_exact else "at least",
            alg_mean=stored("alg_mean", estimate.mean),
            opt_mean=stored("opt_mean", estimate.opt),
            bound=stored("bound", bound.ratio) if bound else None,
            bound_against=bound.against if bound else "",
            paper_bound=stored("paper_bound", bound.paper) if bound and bound.paper else None,
            adversary_source=_source(self._adversary_plugin),
            algorithm_source=_source(self.plugin),
            outcomes="" if self.is_whole else outcomes_text(self.tally),
            format=FORMAT,
            value=first_value(self.blank.varied),
            exact=self._exact_text(estimate),
            assumes=tuple(sorted(set(map(storable_sentence, assumes)))),
            numpy=" ".join(sorted(self.numpy)),
        )

    def _hold_mean(
        self, alg: Fraction, opt: Fraction, sequences: int, doubts: tuple[str, ...] = ()
    ) -> None:
        self.tally = Counter({Outcome(alg, opt, True, False, False, doubts): sequences})
        self.is_whole = True

    def _exact_text(self, estimate: Estimate) -> str:
        numbers: dict[str, Ratio] = {"bound": self.proved.bound} if self.proved else {}
        numbers |= zip(("opt", "top"), self.exact_opt or (), strict=False)
        if self.is_whole:
            numbers |= {"alg": estimate.mean, "ratio": estimate.ratio}
        finite = ((name, n) for name, n in numbers.items() if isinstance(n, Fraction))
        return " ".join(f"{name}={fraction_text(number)}" for name, number in finite)

    @property
    def _adversary_plugin(self) -> Plugin | None:
        return self.adversary.plugin if isinstance(self.adversary, PluggedAdversary) else None


def _source(plugin: Plugin | None) -> str:
    return plugin.fingerprint if plugin and not plugin.is_built_in else OWN_SOURCE


def _check_source(name: str, theirs: str, plugin: Plugin | None) -> None:
    if not (ours := _source(plugin)):
        raise InputError(f"{name} may have changed; only a plug-in given by name can be resumed")
    if theirs != ours and not (plugin and plugin.matches(theirs)):
        raise InputError(f"the plug-in {name} was edited after those results were made")
