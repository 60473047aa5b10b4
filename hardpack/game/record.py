"""The record of a finished game."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from hardpack.display import Sheet, Shown
from hardpack.errors import InputError
from hardpack.game.decisions import Decision
from hardpack.model.items import Item
from hardpack.model.objectives import Objective
from hardpack.offline.certificates import Optimum
from hardpack.rationals import Ratio, number_text, ratio_of


@dataclass(frozen=True)
class Game(Shown):
    """What happened, and what is known of the optimum.

    ``k`` is the measured sparsity. The algorithm had a capacity of ``1 + augment``; OPT
    always has 1. A ``streamed`` game did not keep its items' weights. ``assumes`` is what
    its claims take on trust. ``revealed`` has an entry for each call of ``stage.witness``: how
    many items had arrived, and the ids that it named.
    """

    adversary: str
    algorithm: str
    seed: int
    k: int
    slack: Fraction
    augment: Fraction
    objective: Objective
    items: tuple[Item, ...] = field(repr=False)
    decisions: tuple[Decision, ...] = field(repr=False)
    phase_starts: tuple[int, ...] = field(repr=False)
    held: tuple[int, ...]
    alg: Fraction
    optimum: Optimum
    adaptive: bool
    random_adversary: bool
    random_algorithm: bool
    streamed: bool
    assumes: tuple[str, ...] = ()
    revealed: tuple[tuple[int, tuple[int, ...]], ...] = field(default=(), repr=False)
    stopped_at: int | None = None  # the item at which the player at the prompt left
    promised_k: int | None = field(default=None, repr=False)  # what view.k was

    @property
    def opt(self) -> Fraction:
        """The value of the best packing found; ``optimum`` says whether it is the best."""
        return self.optimum.value

    @property
    def ratio(self) -> Ratio:
        """``opt / alg``, which the true ratio is at least; ``math.inf`` if unbounded."""
        return ratio_of(self.opt, self.alg)

    @property
    def ratio_upper(self) -> Ratio | None:
        upper = self.optimum.upper
        return None if upper is None else ratio_of(upper, self.alg)

    def holdings(self) -> Iterator[set[int]]:
        """The held ids after each move, as one set that changes in place."""
        held: set[int] = set()
        for place, decision in enumerate(self.decisions):
            held.difference_update(decision.dispose)
            if decision.accept:
                held.add(place)
            yield held

    def weighted_items(self) -> tuple[Item, ...]:
        if self.streamed:
            raise InputError("this game was streamed; play it with record=True to keep its weights")
        return self.items

    def _sheet(self) -> Sheet:
        sign = "" if self.optimum.certified else "≥ "
        shown = {
            "algorithm": self.algorithm,
            "adversary": self.adversary,
            "k": str(self.k),
            "seed": str(self.seed),
            "augment": number_text(self.augment) if self.augment else "",
            "items": f"{len(self.decisions):,}",
            "ALG": number_text(self.alg),
            "OPT": sign + number_text(self.opt, "down"),
            "ratio": sign + number_text(self.ratio, "down"),
            "mark": "certified from below, for this game" if sign else "certified, for this game",
        }
        return Sheet(list(shown), [list(shown.values())], [self.assumes])
