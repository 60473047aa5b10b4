"""Algorithm 1 of the paper, simulated from event to event in rationals.

Besides the real knapsack it keeps a fractional one of capacity beta = 1 - epsilon. An arriving
item's fraction theta grows from 0. On each full dimension the "victim", the item of least density
(value / weight), shrinks to make room, as long as the victims lose less than gamma times what the
arriving item gains. The change is kept only if theta reaches alpha. As alpha = sqrt(beta) and
gamma = (1 - alpha) / 2 are irrational, comparisons with them are squared. "Line n" is the paper's.
"""

import heapq
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

from hardpack import Decision, Declaration, Item, Refusal, View, accept, discard
from hardpack.rationals import ONE, ZERO, root_bounds


def _best_guarantee(k: int, slack: Fraction) -> Fraction:
    """Theorem 9's bound, with the slack capped at 3/4, past which the formula gets worse."""
    return guarantee(k, min(slack, Fraction(3, 4)))[1]


DECLARATION = Declaration(
    name="fractional",
    statement="In each game, Algorithm 1's ratio is within the paper's guarantee.",
    against="deterministic",
    ratio=_best_guarantee,
    evidence="paper",
    source="Theorem 9",
    paper_ratio=_best_guarantee,
    claim="theorem9",
)


@dataclass(slots=True)
class Share:
    """An item in the fractional knapsack."""

    weights: dict[int, Fraction]
    value: Fraction  # v(u): its gain over all items accepted before it
    fraction: Fraction  # s(u)


class Fractional:
    """The paper's Algorithm 1: ratio O(k / slack^2); needs slack.

    After the move on an item u, ``shares`` has the items whose fraction s is above 0.
    ``last_value`` is u's gain v(u), and ``last_theta`` is a(u): its fraction if accepted, else 0.
    """

    declaration = DECLARATION

    def __init__(self) -> None:
        self.shares: dict[int, Share] = {}
        self.last_value = self.last_theta = ZERO
        self.beta = ONE
        self._room: dict[int, Fraction] = {}  # for each dimension, beta minus its fractional load
        # For each dimension, a heap of (density, id). Entries of departed items are skipped.
        self._by_density: dict[int, list[tuple[Fraction, int]]] = defaultdict(list)
        self._share_count: dict[int, int] = defaultdict(int)  # by dimension

    def decide(self, item: Item, view: View) -> Decision:
        if item.id == 0:
            self._start(view)
        self.last_value, self.last_theta = self._accepted.gain(item), ZERO
        if not self.last_value or item.vector.oversized:
            return discard()
        weights = dict(item.vector.entries())
        if view.capacity != 1:
            weights = {dim: weight / view.capacity for dim, weight in weights.items()}
        newcomer = Share(weights, self.last_value, ZERO)
        if self._is_surely_refused(newcomer):
            return discard()
        reduced = self._grow(newcomer)
        if newcomer.fraction**2 < self.beta:  # line 17
            return discard()
        self.last_theta = newcomer.fraction
        self._accepted.add(item)
        return accept(dispose=self._commit(item.id, newcomer, reduced))

    def is_worthwhile(self, value: Fraction, loss_rate: Fraction) -> bool:
        """Line 16: gamma * value > loss_rate."""
        margin = 1 - 2 * loss_rate / value
        return margin > 0 and margin**2 > self.beta

    def is_too_small(self, fraction: Fraction) -> bool:
        """Line 19: whether an item with this fraction left is disposed of."""
        return fraction < self.beta

    def _start(self, view: View) -> None:
        # Extra capacity is treated as slack: that is the bi-criteria form of Theorem 1.
        self.beta = (1 - view.slack) / view.capacity
        if self.beta == 1:
            raise Refusal(
                "fractional needs slack, and this instance promises none; in demo or play, "
                "--augment 1/4 lets it exceed each capacity by a quarter instead"
            )
        self._accepted = view.basket()

    def _is_surely_refused(self, newcomer: Share) -> bool:
        """Whether theta cannot reach alpha without a victim, and every such victim costs too much.

        This is a shortcut. Loads gain digits with each partial acceptance, and this test takes
        time linear in the number of digits, while ``_grow`` takes quadratic time.
        """
        tight = [
            (dim, weight)
            for dim, weight in newcomer.weights.items()
            if dim in self._room and self._room[dim] < self.beta * weight
        ]
        for dim, weight in tight:
            victim = self.shares[self._least_dense(dim, {}, [])]
            if self.is_worthwhile(newcomer.value, weight * victim.value / victim.weights[dim]):
                return False
        return bool(tight)

    def _grow(self, newcomer: Share) -> dict[int, Fraction]:
        """Lines 5 to 16. Raise the newcomer's fraction, and return the victims' new ones by id.

        A dimension keeps its victim until that victim's fraction is 0. Choosing afresh at
        each event, as the paper reads, can make two dimensions saturate in turn for ever.
        """
        weights = newcomer.weights
        room = {dim: self._room.get(dim, self.beta) for dim in weights}
        victims: dict[int, int] = {}
        reduced: dict[int, Fraction] = {}
        set_aside: list[tuple[int, tuple[Fraction, int]]] = []
        while newcomer.fraction < 1:
            victims = {dim: victim for dim, victim in victims.items() if reduced[victim]}
            for dim in weights:
                if dim not in victims and not room[dim]:
                    victims[dim] = victim = self._least_dense(dim, reduced, set_aside)
                    reduced.setdefault(victim, self.shares[victim].fraction)
            loss_rate, fall_rate = ZERO, dict.fromkeys(victims.values(), ZERO)
            for dim, victim in victims.items():
                exchange = weights[dim] / self.shares[victim].weights[dim]
                loss_rate += exchange * self.shares[victim].value
                fall_rate[victim] = max(fall_rate[victim], exchange)
            if victims and not self.is_worthwhile(newcomer.value, loss_rate):
                break

            fill_rate = dict(weights)
            for victim, rate in fall_rate.items():
                victim_weights = self.shares[victim].weights
                for dim in victim_weights.keys() & weights.keys():
                    fill_rate[dim] -= rate * victim_weights[dim]
            step = min(
                [
                    1 - newcomer.fraction,
                    *(reduced[victim] / rate for victim, rate in fall_rate.items()),
                    *(room[dim] / rate for dim, rate in fill_rate.items() if rate > 0),
                ]
            )
            newcomer.fraction += step
            for victim, rate in fall_rate.items():
                reduced[victim] -= step * rate
            for dim, rate in fill_rate.items():
                room[dim] -= step * rate
        for dim, entry in set_aside:
            heapq.heappush(self._by_density[dim], entry)
        return reduced

    def _least_dense(
        self,
        dim: int,
        reduced: dict[int, Fraction],
        set_aside: list[tuple[int, tuple[Fraction, int]]],
    ) -> int:
        """Line 9: the victim's id. One exists, as the newcomer alone cannot fill the dimension."""
        heap = self._by_density[dim]
        while (candidate := heap[0][1]) not in self.shares or reduced.get(candidate) == 0:
            entry = heapq.heappop(heap)
            if candidate in self.shares:  # put back later, in case the newcomer is refused
                set_aside.append((dim, entry))
        return candidate

    def _commit(self, item_id: int, newcomer: Share, reduced: dict[int, Fraction]) -> list[int]:
        """Lines 18 to 21. Returns the ids to dispose of."""
        disposed = [i for i, fraction in reduced.items() if self.is_too_small(fraction)]
        for victim, fraction in reduced.items():
            share = self.shares[victim]
            left = ZERO if self.is_too_small(fraction) else fraction
            self._change_load(share, left - share.fraction)
            share.fraction = left
        for victim in disposed:
            self._prune_heaps(self.shares.pop(victim))
        self.shares[item_id] = newcomer
        self._change_load(newcomer, newcomer.fraction)
        for dim, weight in newcomer.weights.items():
            heapq.heappush(self._by_density[dim], (newcomer.value / weight, item_id))
            self._share_count[dim] += 1
        return disposed

    def _change_load(self, share: Share, change: Fraction) -> None:
        for dim, weight in share.weights.items():
            self._room[dim] = self._room.get(dim, self.beta) - change * weight

    def _prune_heaps(self, share: Share) -> None:
        """Rebuild each heap of a departed item once most of its entries are stale."""
        for dim in share.weights:
            self._share_count[dim] -= 1
            heap = self._by_density[dim]
            if len(heap) > 2 * self._share_count[dim]:
                heap[:] = sorted(entry for entry in heap if entry[1] in self.shares)


def lemma8_factor(k: int, slack: Fraction) -> tuple[Fraction, Fraction]:
    """Rationals just below and above k / (gamma * beta * (1 - alpha))."""
    beta = 1 - slack
    low, high = (2 * k * (1 + alpha) ** 2 / (beta * slack**2) for alpha in root_bounds(beta))
    return low, high


def guarantee(k: int, slack: Fraction) -> tuple[Fraction, Fraction]:
    """Rationals just below and above Theorem 9's bound on OPT / ALG.

    >>> round(float(guarantee(1, Fraction(1, 4))[1]), 2)
    299.44
    """
    (low, high), (alpha_low, alpha_high) = lemma8_factor(k, slack), root_bounds(1 - slack)
    return 2 / alpha_high + 2 * low, 2 / alpha_low + 2 * high
