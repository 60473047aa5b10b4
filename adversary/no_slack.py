"""Theorem 3. The paper defers its proof, so this construction is not the authors' own.

Statement: without slack, every algorithm has ratio Omega(k), even with unit values.

Construction: there are k dimensions, all "live" at first, L phases, and delta = 2^-(L + 1). Phase
t offers an item for each live dimension, which weighs 1 - (2^t - 1) delta there and 2^t delta on
the other live ones. Then a random live dimension dies, and its item is "good": OPT takes it.

Why it is hard: two items conflict while both of their own dimensions live, and the good items
fit together. So OPT = L, and the best E[ALG] is 1 + 1/k + ... + 1/(k - L + 2).
"""

from collections.abc import Iterator
from fractions import Fraction

from adversary.arithmetic import MAX_RATIONAL_NONZEROS, harmonic_upper, largest, outcome_count
from adversary.item_cache import cached_items
from hardpack import Adversary, Bound, Declaration, InputError, Item, Size, Stage, to_integer

DECLARATION = Declaration(
    name="no-slack",
    statement="Against no-slack at this k, every algorithm has ratio at least 0.3 k.",
    against="randomized",
    ratio=lambda k, slack: NoSlack(k).bound().ratio,
    needs_slack=False,
    slack_at_most=Fraction(0),
    evidence="argued",
    source="Theorem 3",
    claim="theorem3",
    default_case={"k": 8},
    small_cases=[{"k": k, "ell": ell} for k, ell in ((3, 3), (4, 3), (5, 4), (6, 4))],
    promised_ratio=lambda adversary: Fraction(3 * adversary.k, 10),
    best_algorithm="newest",
    notes=["The paper defers its proof of Theorem 3; this construction is not its own."],
    options=lambda k, slack: {"k": k},
    is_plotted=False,
)


class NoSlack(Adversary):
    """Forces about 0.318 k on randomized algorithms, if there is no slack.

    ``ell`` is the number of phases L; by default, the one with the highest bound. It promises
    no slack, since its true slack vanishes as k grows.

    >>> NoSlack(5, ell=4).bound().best_online
    Fraction(107, 60)
    """

    name, declaration = DECLARATION.name, DECLARATION
    sweep_sizes = (2, 4, 8, 16, 32)
    k: int

    def __init__(self, k: int = 4, *, ell: int | None = None) -> None:
        self.k = to_integer(k, "k", 1)
        if ell is None:
            ell = largest(1, self.k, self._last_phase_helps)
        self.ell = to_integer(ell, "ell", 1)
        if self.ell > self.k:
            raise InputError(f"no-slack needs 1 <= ell <= k = {self.k}, not {self.ell}")

    @property
    def parameters(self) -> dict[str, int | Fraction]:
        return {"ell": self.ell}

    def items(self, stage: Stage) -> Iterator[Item]:
        live = list(range(self.k))
        for phase in range(1, self.ell + 1):
            first = stage.count
            yield from _phase(self.ell, phase, tuple(live), first)
            # Nothing follows the last phase, so any of its items will do.
            good = stage.choose(range(len(live))) if phase < self.ell else 0
            stage.witness([first + good])
            stage.clique(range(first, stage.count))
            del live[good]

    def bound(self) -> Bound:
        good_kept, exact = harmonic_upper(self.k - self.ell + 2, self.k)
        ell, best = Fraction(self.ell), 1 + good_kept
        return Bound(ell / best, opt=ell, best_online=best, exact=exact)

    def size(self) -> Size:
        k, dead, ell = self.k, self.k - self.ell, Fraction(self.ell)
        count = (k * (k + 1) - dead * (dead + 1)) // 2
        nonzeros = (k * (k + 1) * (2 * k + 1) - dead * (dead + 1) * (2 * dead + 1)) // 6
        return Size(
            items=count,
            nonzeros=nonzeros,
            alg=ell,
            opt=ell,
            microseconds=80 * count + 10 * nonzeros,
            max_nonzeros=MAX_RATIONAL_NONZEROS,
            outcomes=outcome_count(range(k, dead + 1, -1)),
        )

    def _last_phase_helps(self, ell: int) -> bool:
        """Whether ell phases give a higher bound than ell - 1."""
        live = self.k - ell + 2
        return live * (1 + harmonic_upper(live + 1, self.k)[0]) > ell - 1


@cached_items
def _phase(ell: int, phase: int, live: tuple[int, ...], first: int) -> Iterator[Item]:
    """The items of a phase, with ids from ``first`` on."""
    parts = 2 ** (ell + 1)  # 1 / delta
    light, heavy = Fraction(2**phase, parts), Fraction(parts - 2**phase + 1, parts)
    weights = dict.fromkeys(live, light)
    for item_id, own in enumerate(live, first):
        yield Item(weights | {own: heavy}, id=item_id)
