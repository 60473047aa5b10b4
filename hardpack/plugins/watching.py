"""What is seen of one side's own code while it plays, and what is left to trust."""

from collections.abc import Iterable
from typing import NamedTuple

from hardpack.plugins.kept_state import StateSlot
from hardpack.plugins.process_lock import reach_of
from hardpack.plugins.rng_tracking import KeptDraws

DETERMINISTIC = {
    side: f"the {side} is deterministic (no use of chance was seen)"
    for side in ("algorithm", "adversary")
}
OWN_OBJECTIVE = "the objective is monotone and submodular (no violation was seen)"


class UserCode(NamedTuple):
    """The user's code on one side of a game."""

    side: str
    root: object
    drew_at_import: bool = False


class Watched:
    """From the start of a game to ``finish``. What cannot be watched counts as chance."""

    def __init__(self, foreign: UserCode, seed: int) -> None:
        self.side, self.reach = foreign.side, reach_of(foreign.root)
        reach = self.reach
        self.own_chance = reach.chance and f"chance of its own ({reach.chance})"
        if foreign.drew_at_import:
            self.own_chance = "chance when its file is loaded"
        self.unseen = reach.unseen or (reach.iterator and f"the iterator {reach.iterator}")
        self.kept_state = self.changed_places()
        self.drew = False
        self._kept = KeptDraws(reach.generators, seed, self.side) if reach.generators else None

    def changed_places(self) -> list[StateSlot]:
        return [place for place in self.reach.places if place.is_changed()]

    def finish(self) -> None:
        self.drew = bool(self._kept and self._kept.finish())
        self.kept_state = self.kept_state or self.changed_places()

    @property
    def is_repeatable(self) -> bool:
        return not (self.own_chance or self.unseen)

    def doubts(self) -> Iterable[str]:
        if self.own_chance:
            yield (
                f"the {self.side} draws afresh in each game, though it uses {self.own_chance}, "
                "which the seed does not govern"
            )
        if self.unseen:
            yield (
                f"the {self.side} keeps nothing between games through {self.unseen}, "
                "which cannot be watched"
            )
        if self.kept_state:
            yield (
                f"the state that the {self.side} keeps between games "
                f"({self.kept_state[0].name}) does not change its play"
            )
