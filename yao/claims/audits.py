"""An audit: a game on a small instance, with a proof's inequalities checked after each arrival."""

import copy
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from hardpack import Coverage, Decision, Instance, Item, Linear, PluginError, View
from hardpack.declarations import GameSoFar, Inequality, ProofSteps
from hardpack.game.referee import referee
from hardpack.model.bit_fields import Packer
from hardpack.rationals import ONE, ZERO
from hardpack.seeds import Stream

ITEMS = 10
FITS = "load of what is held <= 1"  # the name of the one inequality that every audit checks
_WEIGHT_LEVELS = 15  # a weight is a multiple of (1 - slack) / 15


@dataclass(frozen=True)
class Audit:
    """``closest`` has, for each inequality, the largest value of left side / right side.

    ``violated`` names the inequalities that were ever false. ``events`` counts disposals and such.
    """

    closest: tuple[tuple[str, float], ...]
    violated: frozenset[str]
    events: tuple[tuple[str, int], ...]


def stressful_instance(seed: int, k: int, slack: Fraction) -> Instance:
    """An instance with crowded dimensions and growing values, so that good algorithms must swap.

    Two consecutive items are planted that together slightly overfill Algorithm 1's fractional
    knapsack on dimension 0. If no other item is in the way, the second is accepted only in part,
    at any slack. Odd seeds have a coverage objective.
    """
    rng = Stream(seed, "instance").generator()
    growth, is_coverage = int(rng.choice([2, 4, 10, 30])), seed % 2 == 1
    values = [
        int(rng.integers(1, 10)) * growth ** int(rng.integers(i // 2, i + 1)) for i in range(ITEMS)
    ]
    second, half = int(rng.integers(1, ITEMS)), (1 - slack) / 2
    planted = {second - 1: {0: half}, second: {0: half / (1 - slack / 4)}}
    values[second] = values[second - 1]
    items, steps = [], [(1 - slack) * n / _WEIGHT_LEVELS for n in range(_WEIGHT_LEVELS + 1)]
    for index, value in enumerate(values):
        dims = rng.choice(k + 1, int(rng.integers(1, k + 1)), replace=False).tolist()
        weights = {dim: steps[rng.integers(1, _WEIGHT_LEVELS + 1)] for dim in dims}
        covers = {index, *rng.integers(0, min(index + 2, ITEMS), 2).tolist()} if is_coverage else ()
        items.append(Item(planted.get(index, weights), value, covers=map(str, covers)))
    element_values = {str(element): value for element, value in enumerate(values)}
    return Instance(
        items, Coverage(element_values) if is_coverage else Linear(), slack=slack
    ).set_promised_k(k)


def audit(
    algorithm: Callable[[], Any], proof_steps: ProofSteps, k: int, slack: Fraction, seed: int
) -> Audit:
    """Play a new instance of the algorithm's class on the stressful instance of this seed."""
    # The steps may remember earlier arrivals, so each game has its own copy.
    auditor = _Auditor(
        algorithm(), copy.deepcopy(proof_steps), stressful_instance(seed, k, slack), k
    )
    try:
        referee(auditor.instance, auditor.decide, seed=seed)
    except PluginError:
        if FITS not in auditor.violated:  # an overfull knapsack is a finding, not a crash
            raise
    closest, events = auditor.closest.items(), sorted(auditor.events.items())
    return Audit(tuple(closest), frozenset(auditor.violated), tuple(events))


def heaviest_load(items: Sequence[Item], fractions: Mapping[int, Fraction]) -> Fraction:
    """The load of the fullest dimension, if these fractions of the items are packed."""
    load: dict[int, Fraction] = {}
    for item_id, fraction in fractions.items():
        for dim, weight in items[item_id].vector.entries():
            load[dim] = load.get(dim, ZERO) + fraction * weight
    return max(load.values(), default=ZERO)


class _Auditor:
    """Passes each item to the player, and then checks the steps against a brute-force optimum."""

    def __init__(self, player: Any, proof_steps: ProofSteps, instance: Instance, k: int) -> None:
        self.instance = instance
        self.closest: dict[str, float] = {}
        self.violated: set[str] = set()
        self.events = Counter({"coverage games": int(isinstance(instance.objective, Coverage))})
        self._player, self._proof_steps, self._k = player, proof_steps, k
        self._packer = Packer(item.vector for item in instance.sequence)
        self._loads = {tuple[int, ...](): self._packer.empty}  # ids -> load, for each set that fits
        self._opt = ZERO

    def decide(self, item: Item, view: View) -> Decision:
        decision: Decision = self._player.decide(item, view)
        taken = {item.id} if decision.accept else set()
        held = frozenset(view.held).difference(decision.dispose) | taken
        self.events.update(arrivals=1, disposals=len(decision.dispose))
        self._extend_packings(item)
        items, slack = self.instance.sequence, self.instance.slack
        game = GameSoFar(self._k, slack, items, held, list(self._loads), self._opt, self._worth)
        self._record((FITS, heaviest_load(items, dict.fromkeys(held, ONE)), ONE))
        for step in self._proof_steps(self._player, game):
            self._record(step)
        return decision

    def _extend_packings(self, item: Item) -> None:
        weights = self._packer.pack(item.vector)
        for ids, load in list(self._loads.items()):
            if not load + weights & self._packer.guards:  # no dimension overflows
                self._loads[*ids, item.id] = load + weights
                self._opt = max(self._opt, self._worth([*ids, item.id]))

    def _record(self, step: Inequality | str) -> None:
        if isinstance(step, str):
            self.events[step] += 1
            return
        name, left, right = step
        if left > right:
            self.violated.add(name)
        self.closest[name] = max(self.closest.get(name, 0), float(left / right) if right else 0)

    def _worth(self, ids: Iterable[int]) -> Fraction:
        return self.instance.objective(self.instance.sequence[i] for i in ids)
