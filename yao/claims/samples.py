"""The settings of one run of `verify`, and the samples that its claims share."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from hardpack import Adversary
from hardpack.plugins.loading import Plugin
from hardpack.plugins.watching import DETERMINISTIC
from hardpack.rationals import to_integer
from yao.sampling.chunks import Batch
from yao.sampling.estimates import BASELINES, game_cost, players, trial_count
from yao.sampling.runner import MAX_TRIALS, Runner, sample

R = TypeVar("R", bound=Hashable)
A = TypeVar("A", bound=Adversary)
_LONGEST_DEFAULT_MICROSECONDS = 150_000_000


def playable(adversary: A) -> A:
    """The adversary itself, or an error if its games are too large."""
    adversary.check_playable()
    return adversary


@dataclass(frozen=True)
class Sampling:
    """The user's algorithms and options. ``assumes`` collects the games' unverified assumptions."""

    algorithms: Sequence[Plugin]
    trials: int | None
    seed: int
    runner: Runner | None
    assumes: dict[str, None] = field(default_factory=dict)  # an ordered set
    _shared: dict[Hashable, Any] = field(default_factory=dict, init=False)  # a copy starts empty

    def __post_init__(self) -> None:
        to_integer(self.seed, "the seed")
        if self.trials is not None:
            to_integer(self.trials, "trials", 1, MAX_TRIALS)

    def players(self, default: Sequence[str] = BASELINES) -> Sequence[Plugin]:
        return self.algorithms or players(default)

    def trial_count(self, adversary: Adversary, needed: int) -> int:
        """The user's count, or else at least ``needed``, unless that takes over 150 seconds."""
        if self.trials is not None:
            return self.trials
        affordable = _LONGEST_DEFAULT_MICROSECONDS // game_cost(adversary)
        return max(min(500, trial_count(adversary, None)), min(needed, affordable))

    def record_assumptions(self, plugin: Plugin, sentences: Iterable[str]) -> None:
        """Keep a game's assumptions, except determinism, which no claim relies on."""
        for sentence in sorted(set(sentences) - {DETERMINISTIC["algorithm"]}):
            self.assumes[f"for {plugin.name}, {sentence}"] = None

    def counts(
        self, label: str, task: Callable[[int], R], count: int, microseconds: int
    ) -> Counter[R]:
        """Run ``task(seed)`` ``count`` times, and count each result. Cached by (label, count)."""
        if (label, count) not in self._shared:
            batch = Batch(task, label, self.seed, range(count), microseconds)
            self._shared[label, count] = sample([batch], self.runner)[0]
        found: Counter[R] = self._shared[label, count]
        return found
