"""Lemma 5: why deterministic algorithms need slack.

Statement: with weights up to 1 - epsilon, every deterministic algorithm has ratio
Omega(sqrt(k / epsilon)).

Construction: the bait has value 1 and weight 1 - epsilon on all k dimensions. While it is
held, small items arrive: floor(1 / (2 epsilon)) on each dimension, of weight 2 epsilon and
value sqrt(epsilon / k). An irrational root is replaced by a nearby rational, and the bound is
computed for that rational.

Why it is hard: no small item fits beside the bait. If the algorithm keeps the bait, OPT takes
all the small items. If it drops the bait, the game ends, and it holds one small item at most.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

from hardpack import DEFAULT_SLACK, Adversary, Bound, Declaration, Item, Number, Size, Stage
from hardpack.rationals import ONE, Ratio, root_bounds


def _best_slack(slack: Fraction) -> Fraction:
    """Raise the slack until 1 / (2 slack) is an integer, or to 1/3. The bound peaks there."""
    return min(Fraction(1, 3), Fraction(1, 2 * (1 // (2 * slack))))


def _ratio(k: int, slack: Fraction) -> Ratio:
    return Bait(k, slack=_best_slack(slack)).bound().ratio if slack else math.inf


DECLARATION = Declaration(
    name="bait",
    statement="A deterministic algorithm has ratio about floor(1/(2 slack)) sqrt(k slack) or more.",
    against="deterministic",
    ratio=_ratio,
    needs_values=True,
    slack_at_most=Fraction(1, 3),
    evidence="paper",
    source="Lemma 5",
    paper_ratio=_ratio,
    claim="lemma5",
    small_cases=[{"k": 4, "slack": "1/4"}, {"k": 3, "slack": "1/7"}],
    options=lambda k, slack: {"k": k, "slack": _best_slack(slack or Fraction(1, 1000))},
    is_plotted=False,
)


class Bait(Adversary):
    """Forces about sqrt(k / slack) / 2 on deterministic algorithms."""

    name, declaration = DECLARATION.name, DECLARATION
    sweep_sizes = (4, 16, 64, 256)
    k: int

    def __init__(self, k: int = 16, *, slack: Number = DEFAULT_SLACK) -> None:
        self.k, self.slack = DECLARATION.checked(k, slack)
        self.small_items = self.k * (1 // (2 * self.slack))
        below, above = root_bounds(self.k / self.slack)
        self.small_value = 1 / (below if below == above else below.limit_denominator(1000))

    def items(self, stage: Stage) -> Iterator[Item]:
        yield Item.uniform(range(self.k), 1 - self.slack)
        for index in range(self.small_items):
            if 0 not in stage.held:
                break
            yield Item({index % self.k: 2 * self.slack}, self.small_value)
        # OPT is the bait or all the small items. Each small item is a clique with the bait.
        small = range(1, stage.count)
        shortfall = 1 - len(small) * self.small_value
        stage.witness([0] if shortfall > 0 else small)
        for item in small:
            stage.clique([0, item], self.small_value)
        if shortfall > 0:
            stage.clique([0], shortfall)

    def bound(self) -> Bound:
        ratio_if_kept = max(ONE, self.small_items * self.small_value)
        return Bound(min(ratio_if_kept, 1 / self.small_value), "deterministic")

    def size(self) -> Size:
        count, opt = self.small_items + 1, max(ONE, self.small_items * self.small_value)
        nonzeros = self.k + self.small_items
        return Size(items=count, nonzeros=nonzeros, alg=ONE, opt=opt, microseconds=80 * count)
