"""What a built-in adversary or algorithm declares about the theorem that it implements."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeAlias

from hardpack.errors import InputError
from hardpack.model.items import Item
from hardpack.rationals import ONE, Number, Ratio, number_text, to_fraction, to_integer

Against: TypeAlias = Literal["deterministic", "randomized"]
EvidenceKind: TypeAlias = Literal["lean", "proof-file", "paper", "argued"]
# From the strongest to the weakest.
EVIDENCE: dict[EvidenceKind, str] = {
    "lean": "a theorem that the proof assistant Lean has checked",
    "proof-file": "a proof file that hardpack's checker accepts",
    "paper": "the paper's proof",
    "argued": "an argument in hardpack's docs, which no referee or machine has checked",
}
Options: TypeAlias = Mapping[str, Any]
# (description, left side, right side)
Inequality: TypeAlias = tuple[str, Fraction, Fraction]


class GameSoFar(NamedTuple):
    """The state after an arrival, on which the steps of an algorithm's proof are checked."""

    k: int
    slack: Fraction
    items: Sequence[Item]
    held: frozenset[int]
    packings: Sequence[tuple[int, ...]]  # every set of ids that fits, by brute force
    opt: Fraction
    worth: Callable[[Iterable[int]], Fraction]  # the objective


# Given the algorithm and the game so far: the inequalities that the proof needs, and the names of
# any events that are worth counting.
ProofSteps: TypeAlias = Callable[[Any, GameSoFar], Iterable[Inequality | str]]


def _k_and_slack(k: int, slack: Fraction) -> Options:
    return {"k": k, "slack": slack}


@dataclass(frozen=True, kw_only=True)
class Declaration:
    """A bound on the competitive ratio: a lower one for an adversary, an upper for an algorithm.

    A built-in class has one as its attribute ``declaration``. The commands ``list``, ``verify``,
    ``bounds`` and ``plot`` read it, and so need to know nothing else of that built-in.
    """

    # The statement.
    name: str
    statement: str
    against: Against  # the kind of algorithm that the bound is about
    # (k, slack) -> the bound, which may hold only in the limit. A lower bound accepts slack 0 too.
    ratio: Callable[[int, Fraction], Ratio]
    needs_values: bool = False  # a lower bound that does not hold if all values are 1

    # The range of k and slack.
    least_k: int = 1
    needs_slack: bool = True
    slack_below: Fraction = ONE
    slack_at_most: Fraction = ONE

    # The evidence.
    evidence: EvidenceKind
    source: str = ""  # the paper's name for the result, if it is in the paper
    paper_ratio: Callable[[int, Fraction], Ratio] | None = None  # if the paper gives a constant

    # For `verify`: the name of the claim, its default size, and sizes to search exhaustively.
    claim: str
    default_case: Options = field(default_factory=dict)
    small_cases: Sequence[Options] = ()
    promised_ratio: Callable[[Any], Fraction] | None = None  # what the adversary's bound must reach
    best_algorithm: str = ""  # a built-in that attains the adversary's bound
    proof_steps: ProofSteps | None = None  # for an algorithm
    notes: Sequence[str] = ()

    # For `bounds`: the options with which the built-in attains ``ratio``, or comes close.
    options: Callable[[int, Fraction], Options] = _k_and_slack
    # For the default figure: whether to draw this bound, and the values of k to play games at.
    is_plotted: bool = True
    plotted_games: Sequence[int] = ()

    def covers(self, k: int, slack: Fraction) -> bool:
        """Whether the theorem applies at this k and slack."""
        is_large_enough = slack > 0 or not self.needs_slack
        is_small_enough = slack < self.slack_below and slack <= self.slack_at_most
        return k >= self.least_k and is_large_enough and is_small_enough

    def checked(self, k: int, slack: Number) -> tuple[int, Fraction]:
        """The user's k and slack as exact numbers, or an error that states the range."""
        k, slack = to_integer(k, "k", 1), to_fraction(slack, "the slack")
        if k < self.least_k:
            least = self.least_k
            raise InputError(f"{self.name} needs k >= {least}, not {k}; try -k {least}")
        if not self.covers(k, slack):
            low = "0 < " if self.needs_slack else ""
            high = f"<= {self.slack_at_most}" if self.slack_at_most < 1 else f"< {self.slack_below}"
            raise InputError(
                f"{self.name} needs {low}slack {high}, not {number_text(slack)}; try --slack 1/4"
            )
        return k, slack


def declarations_of(built_in: Mapping[str, Any]) -> list[Declaration]:
    """The declarations in a package's registry. A baseline such as greedy has none."""
    return [member.declaration for member in built_in.values() if hasattr(member, "declaration")]
