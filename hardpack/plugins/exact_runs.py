"""Following a user's adversary through all its choices, as an exact bound must."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from hardpack.errors import FalseEvidence, InputError
from hardpack.game.adversary_protocol import Adversary
from hardpack.game.stage import Stage
from hardpack.model.custom_objectives import Custom
from hardpack.model.items import Item, copy_item
from hardpack.plugins.kept_state import StateSlot, initial_state
from hardpack.plugins.plugged_adversary import (
    CHANGED_OBJECTIVE,
    PluggedAdversary,
    as_opponent,
    foreign_code,
)
from hardpack.plugins.process_lock import alone
from hardpack.plugins.rng_tracking import GlobalDraws
from hardpack.plugins.watching import OWN_OBJECTIVE, Watched


@dataclass
class Followed:
    """Play ``adversary``. ``assumes`` is what a bound from its runs takes on trust."""

    adversary: Adversary
    assumes: tuple[str, ...] = ()


@contextmanager
def following(adversary: Adversary) -> Iterator[Followed]:
    """Each run starts as in a fresh process, and chance outside ``stage.choose`` is refused."""
    opponent = as_opponent(adversary)
    if not (foreign := foreign_code(opponent)):
        yield Followed(opponent)
        return
    with alone() as watch:
        watched, draws = Watched(foreign[0], 0), GlobalDraws(0, "adversary")
        entropy_reads, places = watch.entropy_reads, watched.reach.places
        followed = Followed(opponent, (OWN_OBJECTIVE,) * isinstance(opponent.objective, Custom))
        if isinstance(opponent, PluggedAdversary):
            unseen = f", but {watched.unseen} cannot be watched" * bool(watched.unseen)
            only_choose = f"the adversary uses no chance but stage.choose (none was seen{unseen})"
            followed = Followed(_Afresh(opponent, places), (only_choose, *followed.assumes))
        watch.is_playing = True
        failure = None
        try:
            if not watched.own_chance:
                with initial_state(places):
                    yield followed
        except InputError as error:  # chance may be what made the runs disagree
            failure = error
        finally:
            watch.is_playing = False
            watched.finish()
        chance = (
            watched.own_chance
            or (watched.drew and "a generator of its own")
            or (draws.end_turn() and "random or numpy.random")
            or (watch.entropy_reads > entropy_reads and "the system's randomness")
        )
    if chance:
        raise InputError(
            f"cannot enumerate {opponent.name}: it uses {chance}; draw all its randomness from "
            "stage.choose, or give its sequences as a Distribution"
        )
    if failure:
        raise failure


class _Afresh(PluggedAdversary):
    def __init__(self, opponent: PluggedAdversary, places: list[StateSlot]) -> None:
        vars(self).update(vars(opponent))
        self._places = [place for place in places if not place.is_cache]

    def items(self, stage: Stage) -> Iterator[Item]:
        for place in self._places:
            place.write(place.first)
        if not isinstance(self.objective, Custom):
            yield from super().items(stage)
            return
        offered: list[Item] = []
        for item in super().items(stage):
            yield item
            offered.append(copy_item(item, len(offered)))
        if any(place.is_changed() for place in self._places):
            # The search will ask for values later, when this run's state is gone.
            sets = [offered, *([item] for item in offered)]
            values = list(map(self.objective, sets))
            with initial_state(self._places):
                if values != list(map(self.objective, sets)):
                    raise FalseEvidence(CHANGED_OBJECTIVE)
