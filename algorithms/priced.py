"""A deterministic algorithm of ratio 4k / epsilon + 2. It is not in the paper.

Algorithm: each dimension has a price. An item whose gain in value exceeds the price of its weights
becomes a "member": it is taken, older items make room for it, and the prices rise at a rate set by
the growth c and the markup s (see `Prices`). Any other item is taken as a "guest" if it fits.
Guests play no part in the proof.

Statement: let g be `replacement_cost`, which is epsilon if c = 0. If s g > 1, then
OPT / ALG <= (1 + c + s k) / (1 - 1 / (s g)) for every monotone submodular objective. With c = 0
and s = 2 / epsilon, that is 4k / epsilon + 2. It improves Theorem 9's O(k / epsilon^2).

Why it works: little is disposed of, because the members that push an older one out have paid,
together, s g times its gain. Little is refused, because any other item gains at most its price,
and the prices add up to at most (c + s k) times the value of the members.
"""

import functools
import math
from collections.abc import Iterator
from fractions import Fraction

from algorithms.holdings import Holdings
from algorithms.prices import PRECISION, Prices, price_rate, replacement_cost
from hardpack import (
    Decision,
    Declaration,
    InputError,
    Item,
    Number,
    Refusal,
    View,
    accept,
    discard,
    to_fraction,
)
from hardpack.declarations import GameSoFar, Inequality
from hardpack.rationals import ONE, decimal_text, root_bounds

# Tuning clamps the heaviest weight and the room to these, so that the exact g has few digits.
_MIN_HEAVIEST, _MAX_ROOM_IN_WEIGHTS = Fraction(1, 1000), 1000


def _heaviest_and_room(slack: Fraction, capacity: Fraction) -> tuple[Fraction, Fraction]:
    """The heaviest weight, and the room that it leaves on a dimension."""
    heaviest = max(1 - slack, _MIN_HEAVIEST)
    return heaviest, min(capacity - heaviest, _MAX_ROOM_IN_WEIGHTS * heaviest)


@functools.lru_cache(maxsize=1024)
def tuned(
    k: int | None, slack: Fraction, capacity: Fraction = ONE, growth: Fraction | None = None
) -> tuple[Fraction, Fraction]:
    """The (growth, markup) that minimise the guarantee. A given ``growth`` is kept.

    >>> tuned(None, Fraction(1, 4))
    (Fraction(0, 1), Fraction(8, 1))
    """
    heaviest, room = _heaviest_and_room(slack, capacity)
    if growth is None:
        growth = _best_growth(k, heaviest, room) if k else Fraction(0)
    g = replacement_cost(growth, heaviest, room)
    if not k:
        return growth, 2 / g
    best = (1 + root_bounds(1 + (1 + growth) * g / k)[1]) / g
    rounded = Fraction(decimal_text(best, "up", digits=6))
    # At a large k the best markup is so near 2 / g that rounding can cost more than it gains.
    return growth, min(rounded, 2 / g, key=lambda s: (1 + growth + s * k) / (1 - 1 / (s * g)))


def _best_growth(k: int, heaviest: Fraction, room: Fraction) -> Fraction:
    """The best multiple of 1/10. Floats are safe here, as the guarantee holds for any growth."""
    whole, rest = divmod(room, heaviest)

    def root_of_guarantee(tenths: int) -> float:
        c = tenths / 10
        log_of_product = whole * math.log1p(c * heaviest) + math.log1p(c * rest)
        # The limits 700 and 1e-280 keep g and k / g within the range of floats.
        g = math.expm1(min(log_of_product, 700)) / c if c else max(float(room), 1e-280)
        return math.sqrt(k / g) + math.sqrt(k / g + 1 + c)

    # Ternary search: as the growth increases, the guarantee first falls and then rises.
    low, high = 0, 10**12 if whole else 0
    while low < high:
        third = (high - low) // 3
        if root_of_guarantee(low + third) <= root_of_guarantee(high - third):
            high -= third + 1
        else:
            low += third + 1
    return Fraction(low, 10)


def guarantee(k: int, slack: Fraction, growth: Fraction, markup: Fraction) -> Fraction:
    """The bound on OPT / ALG with these parameters.

    >>> guarantee(2, Fraction(1, 4), growth=Fraction(0), markup=Fraction(8))
    Fraction(34, 1)
    """
    g = replacement_cost(growth, *_heaviest_and_room(slack, ONE))
    if markup * g <= 1:
        least = decimal_text(1 / g, "up")
        raise Refusal(f"priced has a guarantee here only with a markup above {least}")
    return (1 + price_rate(k, growth, markup)) / (1 - 1 / (markup * g))


def _proof_steps(player: "Priced", game: GameSoFar) -> Iterator[Inequality]:
    growth, markup = player.prices.growth, player.prices.markup
    ratio = guarantee(game.k, game.slack, growth, markup)
    g = replacement_cost(growth, *_heaviest_and_room(game.slack, ONE))
    yield from player.prices.proof_steps(game, game.held, g)
    yield "OPT <= guarantee x ALG", game.opt, ratio * game.worth(game.held)


DECLARATION = Declaration(
    name="priced",
    statement="In each game, priced disposes of little and refuses little, so its ratio is within "
    "its guarantee, at most 4k / slack + 2.",
    against="deterministic",
    ratio=lambda k, slack: guarantee(k, slack, *tuned(k, slack)),
    evidence="lean",
    claim="priced",
    proof_steps=_proof_steps,
    # With lighter items than these, the few of an audited game would all fit.
    options=lambda k, slack: {"k": k, "slack": min(slack, Fraction(2, 3))},
    notes=[
        "A is the set of all items that were ever members, and v(A) its value. c and s are "
        "priced's parameters, growth and markup. The members that push an older one out pay at "
        "least s g times its gain; if c = 0, then g is the slack."
    ],
)


class Priced:
    """Takes what is worth its price: ratio 4k / slack + 2 or less; needs slack.

    ``growth`` and ``markup`` are by default the best for ``view.k`` and the slack.
    """

    declaration = DECLARATION

    def __init__(self, growth: Number | None = None, markup: Number | None = None) -> None:
        try:
            self._growth = None if growth is None else to_fraction(growth, "the growth of priced")
            self._markup = None if markup is None else to_fraction(markup, "the markup of priced")
        except InputError as error:
            raise Refusal(str(error)) from None
        if self._markup == 0:
            raise Refusal("the markup of priced must be above 0")
        self.holdings = Holdings()

    def decide(self, item: Item, view: View) -> Decision:
        if item.id == 0:
            self.prices = Prices(view, *self._parameters(view), PRECISION)
        if item.vector.oversized:
            return discard()
        if self.prices.admit(item):
            return accept(dispose=self.holdings.take_member(item, view))
        return accept() if self.holdings.take_guest(item, view) else discard()

    def _parameters(self, view: View) -> tuple[Fraction, Fraction]:
        if view.capacity == 1 and not view.slack:
            if self._markup:
                return self._growth or Fraction(0), self._markup
            raise Refusal(
                "priced needs slack, and this instance promises none; use thinned, or in demo or "
                "play, --augment 1/4 lets it exceed each capacity by a quarter instead"
            )
        growth, markup = tuned(view.k, view.slack, view.capacity, self._growth)
        return growth, self._markup or markup
