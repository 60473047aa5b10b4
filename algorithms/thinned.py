"""A randomized algorithm of ratio O(k log k) that needs no slack. It is not in the paper.

Statement: with B = floor(log2 k) + 2 and g = 2^(B - 1) - 1, OPT / E[ALG] <= 64 k B (1 + k / g)
for every monotone submodular objective.

Algorithm: `Prices` chooses the "members", the items worth their price, as if each dimension had
capacity B. A member is "live" until the members after it weigh more than B - 1 on one of its
dimensions. Each member is "drawn" with probability p = 1 / (8 k B). A drawn member is held for as
long as it is live and the other drawn live members weigh at most 1/2 on each of its dimensions.
Other items, the "guests", fill the room that is left.

Why it works: as for `priced`, the members that stay live are worth at least OPT / (4 (1 + k / g)).
The members that are ever live together with a given one weigh less than 2B on each of its
dimensions, so by Markov's inequality the drawn ones seldom weigh more than 1/2. A member that
stays live is therefore held with probability at least p / 2.
"""

from collections import OrderedDict, defaultdict
from collections.abc import Iterator
from fractions import Fraction

from algorithms.holdings import Holdings
from algorithms.prices import PRECISION, Prices
from hardpack import (
    Decision,
    Declaration,
    InputError,
    Item,
    Refusal,
    View,
    accept,
    discard,
    to_integer,
)
from hardpack.declarations import GameSoFar, Inequality
from hardpack.rationals import HALF, ONE


def _window_and_g(k: int) -> tuple[int, int]:
    """The B and g of the statement above."""
    window = k.bit_length() + 1
    return window, 2 ** (window - 1) - 1


def guarantee(k: int) -> Fraction:
    """The bound on OPT / E[ALG].

    >>> guarantee(2)
    Fraction(640, 1)
    """
    window, g = _window_and_g(k)
    return 64 * k * window * (1 + Fraction(k, g))


def _best_k(k: int) -> int:
    """The k to run with. Just below a power of 2, that power has the better guarantee."""
    return min(k, 2 ** k.bit_length(), key=guarantee)


def _proof_steps(player: "Thinned", game: GameSoFar) -> Iterator[Inequality]:
    window, g = _window_and_g(player.k)
    members = [game.items[i] for i in player.prices.members]
    live = [
        member.id
        for index, member in enumerate(members, 1)
        if all(sum(x.weight(dim) for x in members[index:]) <= window - 1 for dim in member.dims)
    ]
    return player.prices.proof_steps(game, live, Fraction(g))


DECLARATION = Declaration(
    name="thinned",
    statement="On each instance, thinned has OPT / E[ALG] within its guarantee, "
    "64 k B (1 + k / g), with or without slack.",
    against="randomized",
    ratio=lambda k, slack: guarantee(_best_k(k)),
    needs_slack=False,
    evidence="lean",
    claim="thinned",
    default_case={"k": 2, "slack": 0},
    proof_steps=_proof_steps,
    notes=[
        "For thinned, B = floor(log2 k) + 2, g = 2^(B - 1) - 1, c = 1 and s = 2 / g. A member "
        "counts as disposed of once the members after it weigh more than B - 1 on a dimension."
    ],
    options=lambda k, slack: {"k": _best_k(k), "slack": slack},
    is_plotted=False,
)


class Thinned:
    """Randomized, with ratio about k log k even if there is no slack; needs k."""

    declaration = DECLARATION

    def __init__(self, k: int | None = None) -> None:
        try:
            self.k = 0 if k is None else to_integer(k, "the k of thinned", 1)
        except InputError as error:
            raise Refusal(str(error)) from None
        self.holdings = Holdings()
        self._member_weight: dict[int, Fraction] = defaultdict(Fraction)  # of all members so far
        # For each dimension, its drawn live members, oldest first, as id -> (item, limit).
        # The item stops being live when the dimension's _member_weight exceeds the limit.
        self._drawn: dict[int, OrderedDict[int, tuple[Item, Fraction]]] = {}
        self._held_members: set[int] = set()

    def decide(self, item: Item, view: View) -> Decision:
        if item.id == 0:
            self._start(view)
        if item.vector.oversized:
            return discard()
        disposed = []
        if self.prices.admit(item):
            p = Fraction(1, 8 * self.k * self._window)
            is_drawn = view.choose([True, False], [p, 1 - p])
            leaving = self._expire(item)
            if is_drawn:
                leaving += self._draw(item)
            disposed = sorted(self._held_members & {member.id for member in leaving})
            for member_id in disposed:
                self._held_members.remove(member_id)
                self.holdings.remove(view.held[member_id])
            if is_drawn and item not in leaving:
                self._held_members.add(item.id)
                return accept(dispose=disposed + self.holdings.take_member(item, view))
        is_guest = self.holdings.take_guest(item, view, without=disposed)
        return accept(disposed) if is_guest else discard(disposed)

    def _start(self, view: View) -> None:
        if not self.k and view.k is None:
            raise Refusal("thinned needs k, and none is promised here; give it as 'thinned(k=3)'")
        self.k = self.k or view.k or 1
        self._window, g = _window_and_g(self.k)
        # B more bits keep the rounding too small to change the guarantee.
        self.prices = Prices(view, ONE, Fraction(2, g), PRECISION + self._window)

    def _expire(self, member: Item) -> list[Item]:
        """Count the new member's weights, and return the drawn members that stop being live."""
        expired = []
        for dim, weight in member.vector.entries():
            self._member_weight[dim] += weight
            while drawn := self._drawn.get(dim):
                oldest, limit = next(iter(drawn.values()))
                if self._member_weight[dim] <= limit:
                    break
                expired.append(oldest)
                for own_dim in oldest.vector.indices:
                    del self._drawn[own_dim][oldest.id]
        return expired

    def _draw(self, member: Item) -> list[Item]:
        """Add a drawn member. Return the drawn members beside which the others now exceed 1/2."""
        crowded = []
        for dim in member.vector.indices:
            drawn = self._drawn.setdefault(dim, OrderedDict())
            drawn[member.id] = member, self._member_weight[dim] + self._window - 1
            weights = [(item, item.weight(dim)) for item, _ in drawn.values()]
            load = sum(weight for _, weight in weights)
            crowded += [item for item, weight in weights if load - weight > HALF]
        return crowded
