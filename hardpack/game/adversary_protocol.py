"""The protocol of adversaries, built in or plugged in."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from hardpack.declarations import Against
from hardpack.errors import check_limit
from hardpack.game.stage import Stage
from hardpack.model.custom_objectives import ObjectiveFunction
from hardpack.model.items import Item
from hardpack.model.objectives import Linear, Objective
from hardpack.rationals import ZERO

DEFAULT_SLACK = Fraction(1, 4)
MAX_ITEMS = 1_000_000
MAX_KEPT_NONZEROS = 200_000_000


@dataclass(frozen=True)
class Bound:
    """Every algorithm of the kind ``against`` has a competitive ratio of at least ``ratio``.

    For a distribution, E[OPT] >= ``opt`` and every algorithm has E[ALG] <= ``best_online``.
    ``exact`` says that both are equalities. ``opt_is_lower_bound`` says that E[OPT] may be larger
    than ``opt``. ``paper`` is the ratio that the paper (docs/paper.md) proves for these parameters.
    """

    ratio: Fraction
    against: Against = "randomized"
    opt: Fraction | None = None
    best_online: Fraction | None = None
    exact: bool = False
    opt_is_lower_bound: bool = False
    paper: Fraction | None = None


@dataclass(frozen=True)
class Size:
    """What is known before play: upper limits for one game, and its rough cost.

    No game has more ``items`` or ``nonzeros`` (non-zero weights), nor an ALG above ``alg`` or an
    OPT above ``opt``. ``microseconds``, the time of one game, sets the default number of trials.
    """

    items: int
    nonzeros: int
    alg: Fraction
    opt: Fraction
    microseconds: int
    max_nonzeros: int = MAX_KEPT_NONZEROS
    outcomes: int | None = None  # the number of outcomes of its random choices, up to 10^18


class Adversary(ABC):
    """Offers items one at a time. It keeps no state outside ``items``.

    The referee checks two promises: an item has at most ``k`` non-zero weights, and none is above
    ``1 - slack`` unless the item can never fit. The adversary may name a witness: a packing that
    fits, and so bounds OPT from below. With ``witness_suffices``, no solver looks for a better one.
    """

    k: int | None = None
    slack: Fraction = ZERO
    objective: Objective | ObjectiveFunction = Linear()
    witness_suffices = False

    @property
    def name(self) -> str:
        return type(self).__name__

    @property
    def promised_k(self) -> int | None:
        """What the algorithm is told as ``view.k``."""
        return self.k

    @property
    def parameters(self) -> dict[str, int | Fraction]:
        """The construction's parameters other than k."""
        return {"slack": self.slack}

    @abstractmethod
    def items(self, stage: Stage) -> Iterator[Item]:
        """Yield the items. The algorithm decides on each one before the generator resumes."""

    def bound(self) -> Bound | None:
        """The lower bound that the construction gives, in closed form."""
        return None

    def size(self) -> Size | None:
        return None

    def check_playable(self) -> None:
        """Raise LimitError if a game would have too many items or non-zero weights."""
        if size := self.size():
            way_out = "choose a smaller size (yao without -a gives a Yao bound without playing)"
            check_limit(size.items, MAX_ITEMS, f"items in a game of {self.name}", way_out)
            what = f"non-zero weights in a game of {self.name}"
            check_limit(size.nonzeros, size.max_nonzeros, what, way_out)
