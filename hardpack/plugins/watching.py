"""Monitors users' code for randomness and for state that outlives a game, and reports both."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from hardpack.plugins import rng_tracking as rng
from hardpack.plugins.kept_state import StateSlot
from hardpack.plugins.process_lock import Session, scan_of
from hardpack.seeds import derive_seed

DETERMINISTIC = {
    side: f"the {side} is deterministic (no use of chance was seen)"
    for side in ("algorithm", "adversary")
}
INDEPENDENT_THOUGH = "the games are independent, though"  # a reason to doubt it follows
OWN_OBJECTIVE = "the objective is monotone and submodular (no violation was seen)"


class UserCode(NamedTuple):
    """The user's function, class or instance (``root``) on one side: algorithm or adversary."""

    side: str
    root: object
    drew_at_import: bool = False


class Watched:
    """Observations of one side's code. A string is empty if there is nothing to report."""

    def __init__(self, code: UserCode) -> None:
        self.side, self.drew_at_import = code.side, code.drew_at_import
        self.scan = scan_of(code.root)
        self.unseeded = self.scan.unseeded  # names randomness that the seed does not govern
        self.seeded = ""  # names a generator that the code drew from, and that each game seeds
        self.reseeded = False
        self.inherited = self.changed_slots()  # what earlier games left behind
        self.kept_state = self.inherited  # the same, or else what this game leaves behind

    def changed_slots(self) -> list[StateSlot]:
        return [slot for slot in self.scan.slots if slot.is_changed()]

    def refers_to(self, generator: object) -> bool:
        return generator in self.scan.global_generators or generator in self.scan.generators

    def note_use(self, use: rng.Use, generator: Any) -> None:
        if use != "none":
            is_global = generator in rng.GLOBAL_GENERATORS
            self.seeded = "random or numpy.random" if is_global else "a generator of its own"
            self.reseeded |= use == "reseeded"

    @property
    def chance(self) -> str:
        """Describes any randomness that the code used, other than the view's or the stage's."""
        if self.drew_at_import:
            return "chance when its file is loaded"
        return self.unseeded or self.seeded

    @property
    def is_repeatable(self) -> bool:
        """Whether the seed alone fixes its play, as far as can be seen."""
        return not (self.drew_at_import or self.unseeded or self.scan.unwatched)

    def assumptions(self) -> Iterator[str]:
        side, prefix = self.side, f"{INDEPENDENT_THOUGH} the {self.side}"
        if self.drew_at_import:
            yield (
                f"{prefix} reads entropy or draws when its file is loaded, so that all games may "
                "share those draws"
            )
        if self.reseeded:
            yield f"{prefix} reseeds its generator, which can give every game the same draws"
        if self.unseeded:
            yield f"{prefix} uses {self.unseeded}, which the seed does not govern"
        if where := self.scan.unwatched:
            yield f"the {side} keeps nothing between games in {where}, which cannot be watched"
        if self.kept_state:
            name = self.kept_state[0].name
            yield f"the state that the {side} keeps between games ({name}) does not change its play"


@contextmanager
def watching(
    sides: Sequence[Watched], seed: int, session: Session
) -> Iterator[rng.SharedDraws | None]:
    """Seed every generator that the sides can reach. On exit, note in each side what it did.

    A draw counts for each side that refers to the generator. If both refer to a global one and
    either may reseed it, this yields a slower tracker, which must be told of every change of turn.
    """
    seeds = dict.fromkeys(rng.GLOBAL_GENERATORS, derive_seed(seed, "global"))
    states = {}  # of the generators that the plug-ins keep, to restore on exit
    for side in sides:
        for index, generator in enumerate(side.scan.generators):
            seeds[generator] = derive_seed(seed, f"{side.side}/kept/{index}")
            states[generator] = rng.get_state(generator)
    for generator, own_seed in seeds.items():
        rng.seed_generator(generator, own_seed)
    mentions_seed = any("seed" in side.scan.names for side in sides)
    referred, shared = [side.scan.global_generators for side in sides], None
    if mentions_seed and len(sides) > 1 and all(referred):
        shared = rng.SharedDraws(list(set().union(*referred)), seed)
    entropy_reads, session.is_playing = dict(session.entropy_reads), True
    try:
        yield shared
    finally:
        session.is_playing = False
        if shared:
            shared.hand_to("adversary")
            for side in sides:
                side.note_use(shared.uses.get(side.side, "none"), shared.generators[0])
        # Code that never mentions a seed is unlikely to reseed, so search more of the outputs.
        search = rng.SHORT_SEARCH if mentions_seed else rng.LONG_SEARCH
        for generator, own_seed in seeds.items():
            if shared and generator in shared.generators:
                continue
            if (use := rng.use_since_seeding(generator, own_seed, search)) != "none":
                for side in [side for side in sides if side.refers_to(generator)] or sides:
                    side.note_use(use, generator)
        for generator, state in states.items():
            rng.set_state(generator, state)
        for side in sides:
            has_read_entropy = session.entropy_reads[side.side] > entropy_reads.get(side.side, 0)
            if has_read_entropy or (len(sides) == 1 and session.entropy_reads != entropy_reads):
                side.unseeded = side.unseeded or "the system's randomness"
            side.kept_state = side.kept_state or side.changed_slots()
