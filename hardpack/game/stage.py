"""The adversary's side of a game: what it may see and do."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import TypeVar

import numpy as np

from hardpack.game.choices import Pick, checked_probabilities, random_pick
from hardpack.model.items import Item
from hardpack.offline.certificates import Evidence
from hardpack.rationals import ONE, Number, to_fraction
from hardpack.seeds import Stream

T = TypeVar("T")


@dataclass(frozen=True)
class StageSources:
    """The functions behind ``stage.choose``, ``stage.rng`` and ``stage.held``, in that order."""

    pick: Pick
    generator: Callable[[], "np.random.Generator"]
    held: Callable[[], Mapping[int, Item]]

    @classmethod
    def sampled(cls, stream: Stream, held: Mapping[int, Item]) -> "StageSources":
        return cls(random_pick(stream), stream.generator, lambda: MappingProxyType(held))


class Stage:
    """Lets an adversary draw at random, see the held items, and give evidence about OPT."""

    def __init__(self, evidence: Evidence, chance: StageSources) -> None:
        self._evidence = evidence
        self._sources = chance
        self._phase_starts = [0]
        self._looked = False
        self._refusal: BaseException | None = None

    @property
    def count(self) -> int:
        """How many items have arrived, which is the id of the next."""
        return len(self._evidence.items)

    @property
    def held(self) -> Mapping[int, Item]:
        """What the algorithm holds. Looking makes the adversary adaptive."""
        self._looked = True
        return self._call_source(self._sources.held)

    @property
    def rng(self) -> "np.random.Generator":
        """A numpy generator. Unlike with ``choose``, an exact search cannot list its outcomes."""
        return self._call_source(self._sources.generator)

    def choose(self, options: Sequence[T], probabilities: Iterable[Number] | None = None) -> T:
        """One of the options at random, uniformly by default. A choice ends a phase."""
        odds = checked_probabilities(options, probabilities)
        if self._phase_starts[-1] < (count := len(self._evidence.items)):
            self._phase_starts.append(count)
        return options[self._call_source(self._sources.pick, len(options), odds)]

    def witness(self, ids: Iterable[int]) -> None:
        """Add arrived items to the witness: a packing that fits, and so bounds OPT from below."""
        self._evidence.add_to_witness(ids)

    def clique(self, ids: Iterable[int], price: Number = ONE) -> None:
        """Claim that every two of these arrived items conflict; see ``Clique``."""
        self._evidence.add_clique(ids, price if price is ONE else to_fraction(price, "a price"))

    def forget(self) -> None:
        """Let the weights so far be freed. No later witness or clique may name these items."""
        self._evidence.forget_weights()

    def _call_source(self, source: Callable[..., T], *arguments: object) -> T:
        """Call a source. If it raises, keep the error, as the adversary might catch it."""
        try:
            return source(*arguments)
        except BaseException as error:
            self._refusal = self._refusal or error
            raise
