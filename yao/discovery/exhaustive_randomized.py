"""The exact randomized value of a finite family, from a tree that grows.

The best algorithm on the tree plays greedily beyond it. Its probabilities are rounded to
fractions, and it then plays every sequence of the family in exact arithmetic. Those on which it
does worse than on the tree join the tree. When there are none, its worst ratio is a ceiling on
every bound in the family, whatever the solver's errors.
"""

import heapq
import math
from contextlib import suppress
from fractions import Fraction

from yao.discovery.budget import Meter, Spent
from yao.discovery.offers import all_offers
from yao.discovery.packings import MOST_PACKINGS, TICK, Holdings, Packings, extended
from yao.discovery.space import Offer, Run, Space
from yao.discovery.tree_lp import Mix, best_mix
from yao.discovery.trees import Survey, Tree

_NOISE = 1e-7
_DENOMINATOR = 10**6
_FEWEST_NEW = 20

_Odds = dict[int, int]  # the held sets, in proportion to their probabilities


def survey(space: Space, known: Survey, meter: Meter, seed: int) -> Survey:
    holdings, finding = Holdings(space, meter), None
    length, runs = known.length, list(known.runs or [(next(all_offers(space, ())),)])
    with suppress(Spent):
        while True:
            tree = Tree(space, runs, meter)
            finding = (mix := best_mix(tree, holdings, meter)).finding
            while not (audit := _Audit(space, tree, mix, holdings, meter, length)).failures:
                if (length := length + 1) > space.length:
                    return Survey(length, finding, audit.worst)
            runs += [run for _, run in audit.failures]
    return Survey(length, finding, None, runs)


class _Audit:
    """``failures`` are the sequences on which the algorithm does worst, if worse than on the tree.

    If there are none, it keeps the ratio ``worst`` on all sequences of up to ``length`` items.
    """

    def __init__(
        self, space: Space, tree: Tree, mix: Mix, holdings: Holdings, meter: Meter, length: int
    ) -> None:
        self._space, self._tree, self._mix = space, tree, mix
        self._holdings, self._meter = holdings, meter
        self._room = max(_FEWEST_NEW, len(tree.children) // 2)
        self.failures: list[tuple[float, Run]] = []
        self.worst = Fraction(1)
        self._visit((), 0, {0: 1}, {space.packer.empty: 0}, length)

    def _visit(
        self, run: Run, node: int | None, odds: _Odds, packings: Packings, left: int
    ) -> None:
        space, worth, guards = self._space, self._holdings.worth, self._space.packer.guards
        self._meter.spend(TICK * (6 + len(packings) / 4))
        if len(packings) > MOST_PACKINGS:
            raise Spent
        ranked = sorted(packings.items(), key=lambda entry: -entry[1])
        for offer in all_offers(space, run):
            self._meter.spend(TICK * (2 + len(odds) / 2))
            child = None if node is None else self._tree.children[node].get(offer)
            after = self._answered(odds, offer, child)
            total, alg = sum(after.values()), sum(n * worth[held] for held, n in after.items())
            with_it = next(value for load, value in ranked if not load + offer.load & guards)
            opt = max(ranked[0][1], with_it + offer.value)
            if (ratio := opt * total / alg) > self._mix.finding.ratio * (1 + _NOISE):
                push = heapq.heappush if len(self.failures) < self._room else heapq.heappushpop
                push(self.failures, (ratio, (*run, offer)))
                continue
            if opt * total * self.worst.denominator > alg * self.worst.numerator:
                self.worst = Fraction(opt * total, alg)
            # Beyond the tree its value never falls.
            top, bottom = self.worst.as_integer_ratio()
            is_safe = child is None and space.reach(opt, left - 1) * total * bottom <= alg * top
            if left > 1 and not is_safe:
                self._visit((*run, offer), child, after, extended(space, packings, offer), left - 1)

    def _answered(self, odds: _Odds, offer: Offer, node: int | None) -> _Odds:
        replies, after = self._holdings.replies, dict[int, int]()
        if node is None:
            for held, amount in odds.items():
                reply = replies(held, offer)[0]
                after[reply] = after.get(reply, 0) + amount
            return after
        parts = {held: _whole(self._mix.flows.get((node, held), [])) for held in odds}
        scale = math.lcm(*map(sum, parts.values()))
        for held, amount in odds.items():
            for reply, part in zip(replies(held, offer), parts[held], strict=False):
                if part:
                    after[reply] = after.get(reply, 0) + amount * part * scale // sum(parts[held])
        common = math.gcd(*after.values())
        return {held: amount // common for held, amount in after.items()}


def _whole(flows: list[float]) -> list[int]:
    """Whole numbers in about these proportions, which are not all 0."""
    if sum(flow > _NOISE for flow in flows) < 2:
        return [int(flow == max(flows)) for flow in flows] or [1]
    simple = [Fraction(max(flow, 0)).limit_denominator(_DENOMINATOR) for flow in flows]
    scale = math.lcm(*(flow.denominator for flow in simple))
    return [int(flow * scale) for flow in simple] if any(simple) else [1]
