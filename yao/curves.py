"""The numbers behind the figures."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

import adversary
import algorithms
from adversary import Compact, Phased
from adversary.item_cache import caching_draws
from adversary.lemma11 import expected_misses, least_block
from adversary.phased import paper_block
from algorithms.fractional import guarantee
from hardpack.declarations import Declaration, declarations_of
from hardpack.display import ResultList
from hardpack.files.installed_proofs import installed_proofs
from hardpack.files.text import Source
from hardpack.game.adversary_protocol import DEFAULT_SLACK
from hardpack.plugins.supervision import Players
from hardpack.rationals import HALF, Number, Side, to_float, to_fraction, to_integer
from yao.claims.phased import (
    DEFAULT_ELL,
    construction,
    kept_bounds,
    sample_bad_pairs,
    sample_kept,
)
from yao.claims.samples import Sampling
from yao.exact.proofs import Proof
from yao.sampling.estimates import BASELINES, players
from yao.sampling.intervals import RISK, clopper_pearson, mean_interval, mean_of
from yao.sampling.runner import Runner
from yao.sweeps.rows import SweepRow
from yao.sweeps.running import sweep

DEFAULT_MOST_K = 6401  # phased's k at 16 phases, the fewest that the paper's proof covers
Points = tuple[tuple[int, float], ...]  # (x, y) pairs; x is k or a block size
Interval = tuple[float, float, float]  # a mean, and the ends of its 95% interval


@dataclass(frozen=True)
class Curve:
    """A bound that a built-in declares, against k.

    ``is_best`` marks the best bound proved for that built-in, and ``is_papers`` the bound that
    the paper states. Where the two differ, the built-in has a curve for each.
    """

    declaration: Declaration
    is_upper: bool
    is_best: bool
    is_papers: bool
    points: Points


@dataclass(frozen=True)
class ProvedCurves:
    """Ratio against k, at ``slack``. ``declared`` has every curve of the default figure.

    ``deterministic`` is Lemma 10's bound, ``compact`` and ``phased`` are those adversaries',
    ``paper`` is Corollary 13's ell / 6, and ``guarantee`` is Theorem 9's upper bound.
    """

    deterministic: Points
    compact: Points
    phased: Points
    paper: Points
    guarantee: Points
    slack: Fraction
    declared: tuple[Curve, ...] = ()


@dataclass(frozen=True)
class ThresholdCurve:
    """Lemma 11, by block size: the chance that two bad items do not conflict, and its bound."""

    ell: int
    allowed: float
    paper_block: int
    least_block: int
    expected_pairs: Points
    sampled: tuple[tuple[int, Interval], ...]
    trials: int


@dataclass(frozen=True)
class KeptItems:
    """Lemma 12: mean good (X) and bad (Y) items kept. Each bound is (proved here, the paper's)."""

    ell: int
    means: dict[str, dict[str, Interval]]
    bounds: dict[str, tuple[float, float]]
    trials: int


def _log_spaced(first: int, last: int, count: int) -> list[int]:
    """Up to ``count`` whole numbers, evenly spaced on a logarithmic axis."""
    return sorted({round(float(x)) for x in np.geomspace(float(first), float(last), count)})


def proved_curves(most_k: int = DEFAULT_MOST_K, slack: Number = DEFAULT_SLACK) -> ProvedCurves:
    """The bounds for k from 2 to ``most_k``."""
    ks = _log_spaced(2, to_integer(most_k, "k", 2), count=400)
    exact_slack = Compact(slack=slack).slack
    most_ell = Phased(min(most_k, 10**7)).ell if most_k > paper_block(2) else 0
    phased = [Phased(ell=ell) for ell in (_log_spaced(2, most_ell, 60) if most_ell else ())]
    return ProvedCurves(
        deterministic=tuple((k, float(k)) for k in ks),
        compact=tuple((k, to_float(Compact(k).bound().ratio, "down")) for k in ks),
        phased=tuple((one.k, to_float(one.bound().ratio, "down")) for one in phased),
        paper=tuple((one.k, to_float(Fraction(one.ell, 6), "down")) for one in phased),
        guarantee=tuple((k, to_float(guarantee(k, exact_slack)[1], "up")) for k in ks),
        slack=exact_slack,
        declared=tuple(_declared_curves(ks[-1], exact_slack)),
    )


def ks_to_draw(most_k: int) -> list[int]:
    """Enough values of k for a smooth curve, and all those at which a curve or a game begins."""
    special = (
        k for one in declarations_of(adversary.BUILT_IN) for k in (one.least_k, *one.plotted_games)
    )
    return sorted({*_log_spaced(2, most_k, count=400), *(k for k in special if 2 <= k <= most_k)})


def _declared_curves(most_k: int, slack: Fraction) -> Iterator[Curve]:
    all_ks = ks_to_draw(most_k)
    for is_upper, built_in in ((False, adversary.BUILT_IN), (True, algorithms.BUILT_IN)):
        side: Side = "up" if is_upper else "down"
        for declared in declarations_of(built_in):
            if not declared.is_plotted:
                continue
            ks = [k for k in all_ks if declared.covers(k, slack)]
            points = tuple((k, to_float(declared.ratio(k, slack), side)) for k in ks)
            stated = declared.paper_ratio
            papers = tuple((k, to_float(stated(k, slack), side)) for k in ks) if stated else ()
            is_same = points == papers
            if points:
                yield Curve(declared, is_upper, is_best=True, is_papers=is_same, points=points)
            if papers and not is_same:
                yield Curve(declared, is_upper, is_best=False, is_papers=True, points=papers)


def included_proofs() -> list[Proof]:
    """The proofs that come with hardpack, each checked as it is read."""
    files = installed_proofs().values()
    return ResultList(Proof(Source.read(file).text, file.name) for file in files)


def shared_slack(rows: Iterable[SweepRow]) -> Fraction:
    """The rows' least slack between 0 and 1/2. An upper bound at it also holds at larger ones."""
    texts = (text for row in rows for text in re.findall(r"\bslack=(\S+)", row.parameters))
    slacks = (to_fraction(text, "a row's slack") for text in texts)
    return min((slack for slack in slacks if 0 < slack < HALF), default=DEFAULT_SLACK)


@caching_draws()
def default_sweep(
    algorithms: Players = (),
    *,
    slack: Number | None = None,
    trials: int | None = None,
    seed: int = 0,
    runner: Runner | None = None,
    most_k: int | None = None,
) -> list[SweepRow]:
    """A few seconds of play against both halves of Theorem 2, at no k above ``most_k``.

    An adaptive adversary proves nothing about a randomized algorithm, so its estimated rows are
    dropped, and only the certified ones kept.
    """
    named = players(algorithms) or players(BASELINES)
    most = 10**18 if most_k is None else to_integer(most_k, "k", 2)
    run = partial(sweep, algorithms=named, slack=slack, seed=seed, runner=runner)
    rows = ResultList[SweepRow]()
    declarations = declarations_of(adversary.BUILT_IN)
    for declared in sorted(declarations, key=lambda d: (d.against == "deterministic", d.least_k)):
        if not (ks := [k for k in declared.plotted_games if k <= most]):
            continue
        if most < 5:  # show more than a single game
            ks = list(range(ks[0], most + 1))
        if declared.against == "randomized":
            rows += run(declared.name, ks, trials=100 if trials is None else trials)
        else:
            rows += [row for row in run(declared.name, ks, trials=2) if row.kind == "certified"]
    return rows


def threshold_curve(
    ell: int = DEFAULT_ELL,
    *,
    trials: int | None = None,
    seed: int = 0,
    runner: Runner | None = None,
) -> ThresholdCurve:
    """Sample the event of Lemma 11 around the least block that makes it rare."""
    paper, sampling = construction(ell=ell), Sampling((), trials, seed, runner)
    allowed = Fraction(1, paper.ell**2)
    least, count = least_block(paper.ell, allowed), sampling.trials or 200
    sampled = []
    for block in (*_log_spaced(least * 2 // 5, least * 3 // 2, count=10), paper.block):
        pairs = sample_bad_pairs(sampling, Phased(ell=paper.ell, block=block), count)
        events = count - pairs[Fraction(0)]
        sampled.append((block, (events / count, *clopper_pearson(events, count, RISK / 2))))
    blocks = _log_spaced(least // 3, paper.block, count=60)
    expected = tuple((m, to_float(expected_misses(paper.ell, m), "up")) for m in blocks)
    return ThresholdCurve(
        paper.ell, float(allowed), paper.block, least, expected, tuple(sampled), count
    )


def kept_items(
    ell: int = DEFAULT_ELL,
    algorithms: Players = (),
    *,
    trials: int | None = None,
    seed: int = 0,
    runner: Runner | None = None,
) -> KeptItems:
    """Sample the good and the bad items that each algorithm keeps against `phased`."""
    phased = construction(ell=ell)
    kept = dict(sample_kept(Sampling(players(algorithms), trials, seed, runner), phased))
    means = {
        name: {
            what: (to_float(mean_of(counts)), *mean_interval(counts, Fraction(phased.ell)))
            for what, counts in columns.items()
        }
        for name, columns in kept.items()
    }
    bounds = {x: (to_float(b, "up"), float(paper)) for x, (b, paper) in kept_bounds(phased).items()}
    return KeptItems(phased.ell, means, bounds, next(iter(kept.values()))["X"].total())
