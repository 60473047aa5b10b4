"""Lemmas 6 to 8, Fact 3.1 and Theorem 9: the invariants of the paper's Algorithm 1."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from algorithms import Fractional
from algorithms.fractional import guarantee, lemma8_factor
from hardpack.declarations import GameSoFar, Inequality
from hardpack.model.quotients import total
from hardpack.rationals import ONE, ZERO, decimal_text, number_text
from yao.claims.audits import FITS, heaviest_load
from yao.claims.guarantees import Setting, audited
from yao.claims.reports import Findings
from yao.claims.samples import Sampling

_SYMBOLS = (
    "A is the set of items ever accepted, S the held set, and f the objective. An item's gain "
    "v is over those accepted before it; v(a) counts it by the fraction that was accepted."
)


def lemma6(sampling: Sampling, at: Setting) -> Findings:
    """In each game, Algorithm 1's fractional load stays within 1 - slack, and its items fit."""
    load = ("fractional load", f"<= {number_text(1 - at.slack)}")
    return _findings(sampling, at, {"load": load, FITS: ("load of S", "<= 1")})


def fact3_1(sampling: Sampling, at: Setting) -> Findings:
    """In each game, Algorithm 1's gains add up to f(A), and those of S to at most f(S)."""
    return _findings(sampling, at, {"accepted": ("v(A)", "= f(A)"), "held": ("v(S)", "<= f(S)")})


def lemma7(sampling: Sampling, at: Setting) -> Findings:
    """In each game, Algorithm 1 holds at least half of v(a), the gain that it accepted."""
    return _findings(sampling, at, {"lemma7": ("v(a) / v(S)", "<= 2")})


def lemma8(sampling: Sampling, at: Setting) -> Findings:
    """In each game, what Algorithm 1 discards of a packing is within a factor of v(a)."""
    factor = decimal_text(lemma8_factor(at.k, at.slack)[1], "up", 5)
    return _findings(sampling, at, {"lemma8": ("v(OPT - A) / v(a)", f"<= {factor}")})


def theorem9(sampling: Sampling, at: Setting) -> Findings:
    ratio = decimal_text(guarantee(at.k, at.slack)[1], "up", 5)
    return _findings(sampling, at, {"theorem9": ("OPT / ALG", f"<= {ratio}")})


def _findings(sampling: Sampling, at: Setting, rows: dict[str, tuple[str, str]]) -> Findings:
    steps = Invariants(at.k, at.slack)
    findings = audited(sampling, at, steps, rows, needed=("partial acceptances", "disposals"))
    shown = f"{' '.join(next(iter(rows.values())))} {findings.shown}"
    return replace(findings, notes=(_SYMBOLS, *findings.notes), shown=shown)


class Invariants:
    """The proof steps of Algorithm 1. It is called after each arrival of one game."""

    def __init__(self, k: int, slack: Fraction) -> None:
        self._factor, self._guarantee = lemma8_factor(k, slack)[0], guarantee(k, slack)[0]
        self._gains: list[Fraction] = []  # v: each item's gain on arrival
        self._accepted: dict[int, Fraction] = {}  # a: the fraction at which each was accepted

    def __call__(self, player: Fractional, game: GameSoFar) -> Iterator[Inequality | str]:
        v, a, newest = self._gains, self._accepted, len(self._gains)
        v.append(player.last_value)
        if newest in game.held:
            a[newest] = player.last_theta
            if player.last_theta < 1:
                yield "partial acceptances"
        fractions = {i: share.fraction for i, share in player.shares.items()}
        v_a, v_held = total(v[i] * a[i] for i in a), total(v[i] for i in game.held)
        v_all, worth_all = total(v[i] for i in a), game.worth(a)
        missed = max(total(v[i] for i in packing if i not in a) for packing in game.packings)
        yield "load", heaviest_load(game.items, fractions), 1 - game.slack
        yield FITS, ZERO if game.held == fractions.keys() else ONE, ZERO  # held iff fraction > 0
        yield "accepted", max(v_all, worth_all), min(v_all, worth_all)  # max <= min: they are equal
        yield "held", v_held, game.worth(game.held)
        yield "lemma7", v_a, 2 * v_held
        yield "lemma8", missed, self._factor * v_a
        yield "theorem9", game.opt, self._guarantee * game.worth(game.held)
