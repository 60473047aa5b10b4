"""Running users' code again and again for an exact result, each time from its initial state."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from hardpack.errors import FalseEvidence, InputError, Refusal
from hardpack.game.adversary_protocol import Adversary
from hardpack.game.stage import Stage
from hardpack.model.custom_objectives import Custom
from hardpack.model.items import Item, copy_item
from hardpack.plugins.kept_state import StateSlot, initial_state
from hardpack.plugins.plugged_adversary import (
    CHANGED_OBJECTIVE,
    PluggedAdversary,
    as_opponent,
    users_code,
)
from hardpack.plugins.process_lock import user_code_lock
from hardpack.plugins.watching import OWN_OBJECTIVE, UserCode, Watched, watching


class Unrepeatable(Refusal):
    """A run did not repeat an earlier one, though its random choices were the same."""

    def __str__(self) -> str:
        return "it acts differently on the same choices"


@dataclass
class Repeatable:
    """The adversary to run, and the unchecked assumptions behind a bound from its runs."""

    adversary: Adversary
    assumes: tuple[str, ...] = ()


@contextmanager
def from_initial_state(code: UserCode, seed: int = 0) -> Iterator[Watched]:
    """Reset the code's state to what it was before any game, and monitor it. Restore on exit."""
    with user_code_lock() as session:
        watched = Watched(code)
        with initial_state(watched.scan.slots), watching([watched], seed, session):
            yield watched


@contextmanager
def repeatable_adversary(adversary: Adversary) -> Iterator[Repeatable]:
    """Start each run as in a fresh process, and refuse any randomness outside ``stage.choose``."""
    opponent = as_opponent(adversary)
    if not (codes := users_code(opponent)):
        yield Repeatable(opponent)
        return
    failure = None
    with from_initial_state(codes[0]) as watched:
        unwatched = watched.scan.unwatched
        repeatable = Repeatable(opponent, (OWN_OBJECTIVE,) * isinstance(opponent.objective, Custom))
        if isinstance(opponent, PluggedAdversary):
            caveat = f", but {unwatched} cannot be watched" if unwatched else ""
            only_choose = f"the adversary uses no chance but stage.choose (none was seen{caveat})"
            resetting = _Resetting(opponent, watched.scan.slots)
            repeatable = Repeatable(resetting, (only_choose, *repeatable.assumes))
        try:
            if not watched.chance:
                yield repeatable
        except InputError as error:  # randomness may be the real cause, so report that first
            failure = error
    if watched.chance:
        raise InputError(
            f"cannot enumerate {opponent.name}: it uses {watched.chance}; draw all its randomness "
            "from stage.choose, or give its sequences as a Distribution"
        )
    if isinstance(failure, Unrepeatable):
        cause = f"it may be keeping state between games in {unwatched}; make that anew in each game"
        advice = "draw all its randomness from stage.choose, and keep no state between games"
        raise Refusal(
            f"cannot enumerate {opponent.name}: {failure}; {cause if unwatched else advice}"
        )
    if failure:
        raise failure


class _Resetting(PluggedAdversary):
    """The same adversary, with any state left by earlier runs reset before each run."""

    def __init__(self, opponent: PluggedAdversary, slots: list[StateSlot]) -> None:
        vars(self).update(vars(opponent))
        self._slots = [slot for slot in slots if not slot.is_cache]

    def items(self, stage: Stage) -> Iterator[Item]:
        for slot in self._slots:
            slot.write(slot.initial)
        if not isinstance(self.objective, Custom):
            yield from super().items(stage)
            return
        offered: list[Item] = []
        for item in super().items(stage):
            yield item
            offered.append(copy_item(item, len(offered)))
        if any(slot.is_changed() for slot in self._slots):
            # The search will ask for values later, when this run's state is gone.
            sets = [offered, *([item] for item in offered)]
            values = list(map(self.objective, sets))
            with initial_state(self._slots):
                if values != list(map(self.objective, sets)):
                    raise FalseEvidence(CHANGED_OBJECTIVE)
