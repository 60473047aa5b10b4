"""A deterministic lower bound of nearly 4k / epsilon. This construction is not in the paper.

Statement: let k >= 2, m = ceil(1 / epsilon) - 1 and n = (k - 1) m. For any goal below 4n, every
deterministic algorithm has ratio at least that goal.

Construction: every item has the heavy weight 1 - epsilon on k - 1 fresh dimensions. While an item
of value v is held, rounds of n offers arrive: m on each of its fresh dimensions, with the light
weight 1/m there. The offers of the first round are worth v / goal each, and those of each next
round at most `rise` times more. When the algorithm swaps, the last round that it refused in full
joins the bank, a set of items saved for OPT. Then the rounds start again for the new held item.

Why it is hard: no offer fits beside the held item, and the bank fits together with any round.
If the algorithm stops swapping, the bank and one round reach the value goal * v. But every swap
adds to the bank, and if goal * rise < 4n, the held value can outgrow it only finitely often.
"""

import itertools
import math
from collections.abc import Iterator
from fractions import Fraction

from adversary.arithmetic import light_count
from hardpack import (
    DEFAULT_SLACK,
    Adversary,
    Bound,
    Declaration,
    InputError,
    Item,
    Number,
    Size,
    Stage,
    to_fraction,
)
from hardpack.rationals import decimal_text, number_text


def _goal_limit(k: int, slack: Fraction) -> int:
    """4n: every goal below it can be forced."""
    return 4 * (k - 1) * light_count(slack)


DECLARATION = Declaration(
    name="chain",
    statement="Against chain, a deterministic algorithm has ratio at least the goal, which may be "
    "any number below 4(k - 1)m, where m = ceil(1 / slack) - 1.",
    against="deterministic",
    ratio=lambda k, slack: Fraction(_goal_limit(k, slack)) if slack else math.inf,
    needs_values=True,
    least_k=2,
    slack_below=Fraction(1, 2),
    evidence="lean",
    claim="chain",
    small_cases=[
        {"k": 2, "slack": "1/3", "goal": 3, "rise": 2},
        {"k": 3, "slack": "1/3", "goal": 3, "rise": 3},
    ],
    options=lambda k, slack: {"k": k, "slack": slack, "goal": _goal_limit(k, slack) * 11 // 12},
    is_plotted=False,
)


class Chain(Adversary):
    """Forces nearly 4k / slack on deterministic algorithms, with rising values.

    ``goal`` is the ratio to force: by default 3n, three quarters of the limit. ``rise`` is by
    default halfway between 1 and the most that the goal allows.

    >>> Chain(2, goal=11, rise="21/20").bound().ratio
    Fraction(11, 1)
    """

    name, declaration = DECLARATION.name, DECLARATION
    sweep_sizes = (2, 4, 8, 16)
    witness_suffices = True
    k: int

    def __init__(
        self,
        k: int = 2,
        *,
        slack: Number = DEFAULT_SLACK,
        goal: Number | None = None,
        rise: Number | None = None,
    ) -> None:
        self.k, self.slack = DECLARATION.checked(k, slack)
        self.m, limit = light_count(self.slack), _goal_limit(self.k, self.slack)
        self.goal = Fraction(3 * limit, 4) if goal is None else to_fraction(goal, "the goal")
        if not 1 < self.goal < limit:
            raise InputError(
                f"chain needs 1 < goal < {limit} at k = {self.k} and slack {self.slack}, "
                f"not {number_text(self.goal)}"
            )
        rise_limit = limit / self.goal
        self.rise = (1 + rise_limit) / 2 if rise is None else to_fraction(rise, "the rise")
        if not 1 < self.rise < rise_limit:
            raise InputError(
                f"chain needs 1 < rise < {number_text(rise_limit, 'down')} for this goal, not "
                f"{number_text(self.rise)}; otherwise the game might never end"
            )

    @property
    def parameters(self) -> dict[str, int | Fraction]:
        return {"goal": self.goal, "rise": self.rise, "slack": self.slack}

    def items(self, stage: Stage) -> Iterator[Item]:
        held, held_value = 0, Fraction(1)
        bank, bank_value = list[int](), Fraction(0)
        yield self._item(0, {}, held_value)
        while stage.held:
            # The last round that the algorithm refused in full, and its total value.
            refused, refused_value = range(0), Fraction(0)
            for value in self._rising_values(held_value / self.goal):
                first = stage.count
                yield from self._round(stage, held, value)
                if list(stage.held) != [held]:
                    break
                refused = range(first, stage.count)
                refused_value = len(refused) * value
                if bank_value + refused_value >= self.goal * held_value:
                    stage.witness([*bank, *refused])
                    return
            if not refused:  # a swap in the first round: the dropped item is worth goal * ALG
                break
            bank, bank_value = [*bank, *refused], bank_value + refused_value
            held, held_value = stage.count - 1, value
        stage.witness([held])

    def _fresh_dims(self, item_id: int) -> range:
        return range(item_id * (self.k - 1), (item_id + 1) * (self.k - 1))

    def _item(self, item_id: int, light: dict[int, Fraction], value: Fraction) -> Item:
        return Item(light | dict.fromkeys(self._fresh_dims(item_id), 1 - self.slack), value)

    def _round(self, stage: Stage, held: int, value: Fraction) -> Iterator[Item]:
        """The m offers on each fresh dimension of the held item, while that item is held."""
        for dim, _ in itertools.product(self._fresh_dims(held), range(self.m)):
            yield self._item(stage.count, {dim: Fraction(1, self.m)}, value)
            if list(stage.held) != [held]:
                return

    def _rising_values(self, value: Fraction) -> Iterator[Fraction]:
        """Yield ``value``, then ``rise`` times the last value, rounded down to a short decimal.

        Enough digits are kept that rounding takes less than a hundredth off each increase.
        """
        digits = len(str(math.ceil(self.rise / (self.rise - 1)))) + 3
        while True:
            yield value
            value = Fraction(decimal_text(value * self.rise, "down", digits))

    def bound(self) -> Bound:
        return Bound(self.goal, "deterministic")

    def size(self) -> Size:
        n = (self.k - 1) * self.m
        # A swap multiplies the held value by less than a. There are fewer than pi / sqrt(1 - a/4)
        # swaps, as iterating r -> a (1 - 1/r) takes r below 1 in that many steps. And pi^2 < 10.
        a = self.goal * self.rise / n
        held_items = math.isqrt(math.ceil(10 / (1 - a / 4))) + 2
        # The rounds for one held item multiply the value by goal^2 / n at most.
        doublings = math.ceil(self.goal**2 / n).bit_length()
        rounds = doublings * math.ceil(1 + 1 / (self.rise - 1)) + 2
        count, max_held_value = 1 + held_items * rounds * n, Fraction(4 ** min(held_items, 10**6))
        return Size(
            items=count,
            nonzeros=count * self.k,
            alg=max_held_value,
            opt=count * max_held_value,
            microseconds=rounds * n * (40 + self.k),
        )
