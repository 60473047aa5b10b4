"""One game of Algorithm 1 on a seeded instance, with its invariants checked at every arrival."""

import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from algorithms import Fractional
from algorithms.fractional import guarantee, lemma8_factor
from hardpack import Coverage, Decision, Instance, Item, Linear, PluginError, View
from hardpack.game.referee import referee
from hardpack.model.bit_fields import Packer
from hardpack.model.quotients import ZERO_QUOTIENT, Quotient, plus, total
from hardpack.rationals import ZERO
from hardpack.seeds import Stream

ITEMS = 10
_STEPS = 15  # a weight is a whole number of these parts of 1 - slack


@dataclass(frozen=True)
class Audit:
    """For each inequality, the largest share of its right side that its left side reached.

    ``violated`` names those that were ever false. ``events`` counts what the instance forced.
    """

    closest: tuple[tuple[str, float], ...]
    violated: frozenset[str]
    events: tuple[tuple[str, int], ...]


def stressful_instance(seed: int, k: int, slack: Fraction) -> Instance:
    """Crowded dimensions and values that tend to grow, as Algorithm 1 swaps only for a large gain.

    Two neighbours overfill a dimension by a hair, which forces a partial acceptance at any
    slack if they meet there alone. Odd seeds have a coverage objective.
    """
    rng = Stream(seed, "instance").generator()
    growth, is_coverage = int(rng.choice([2, 4, 10, 30])), seed % 2 == 1
    values = [
        int(rng.integers(1, 10)) * growth ** int(rng.integers(i // 2, i + 1)) for i in range(ITEMS)
    ]
    twin, half = int(rng.integers(1, ITEMS)), (1 - slack) / 2
    planted = {twin - 1: {0: half}, twin: {0: half / (1 - slack / 4)}}
    values[twin] = values[twin - 1]
    items, steps = [], [(1 - slack) * n / _STEPS for n in range(_STEPS + 1)]
    for place, value in enumerate(values):
        dims = rng.choice(k + 1, int(rng.integers(1, k + 1)), replace=False).tolist()
        weights = {dim: steps[rng.integers(1, _STEPS + 1)] for dim in dims}
        covers = {place, *rng.integers(0, min(place + 2, ITEMS), 2).tolist()} if is_coverage else ()
        items.append(Item(planted.get(place, weights), value, covers=map(str, covers)))
    worths = {str(element): value for element, value in enumerate(values)}
    return Instance(items, Coverage(worths) if is_coverage else Linear(), slack=slack).promising(k)


def audit(algorithm: Callable[[], Fractional], k: int, slack: Fraction, seed: int) -> Audit:
    auditor = _Auditor(algorithm(), stressful_instance(seed, k, slack), k)
    try:
        referee(auditor.instance, auditor.decide, seed=seed)
    except PluginError:
        if "feasible" not in auditor.violated:  # an overfull knapsack is a finding, not a crash
            raise
    closest, events = sorted(auditor.closest.items()), sorted(auditor.events.items())
    return Audit(tuple(closest), frozenset(auditor.violated), tuple(events))


class _Auditor:
    """Plays for the algorithm, and recomputes each side of each inequality from the items."""

    def __init__(self, player: Fractional, instance: Instance, k: int) -> None:
        self.instance = instance
        self.closest: dict[str, float] = {}
        self.violated: set[str] = set()
        self.events = Counter({"coverage games": int(isinstance(instance.objective, Coverage))})
        self._player = player
        self._factor, self._guarantee = (
            lemma8_factor(k, instance.slack)[0],
            guarantee(k, instance.slack)[0],
        )
        self._values: dict[int, Fraction] = {}  # v
        self._accepted: dict[int, Fraction] = {}  # a
        # Brute force: every packing so far, with its load, and its value v outside A.
        self._packer = Packer(item.vector for item in instance.sequence)
        self._packings: list[tuple[list[Item], int, Fraction]] = [([], self._packer.empty, ZERO)]
        self._opt = self._most_outside = ZERO

    def decide(self, item: Item, view: View) -> Decision:
        decision = self._player.decide(item, view)
        self._values[item.id] = self._player.last_value
        held = set(view.held) - set(decision.dispose)
        if decision.accept:
            held.add(item.id)
            self._accepted[item.id] = self._player.last_theta
        self.events["arrivals"] += 1
        self.events["partial acceptances"] += decision.accept and self._player.last_theta < 1
        self.events["disposals"] += len(decision.dispose)
        self._extend_packings(item, ZERO if decision.accept else self._player.last_value)
        self._check(held)
        return decision

    def _extend_packings(self, item: Item, missed: Fraction) -> None:
        weights, first_new = self._packer.pack(item.vector), len(self._packings)
        self._packings += [
            ([*items, item], load + weights, outside + missed if missed else outside)
            for items, load, outside in self._packings
            if not load + weights & self._packer.guards
        ]
        for items, _, outside in self._packings[first_new:]:
            self._opt = max(self._opt, self.instance.objective(items))
            if missed:  # or it is no more than without the item
                self._most_outside = max(self._most_outside, outside)

    def _check(self, held: set[int]) -> None:
        fractions = {i: share.fraction for i, share in self._player.shares.items()}
        v, a, alg = self._values, self._accepted, self._worth(held)
        v_a, v_held = (
            total(v[i] if a[i] == 1 else v[i] * a[i] for i in a),
            total(v[i] for i in held),
        )
        self._compare("load", self._heaviest_load(fractions), 1 - self.instance.slack)
        self._compare("feasible", self._heaviest_load(dict.fromkeys(held, 1)), Fraction(1))
        if held != fractions.keys():
            self.violated.add("feasible")
        v_all, worth_all = total(v[i] for i in a), self._worth(a)
        self._compare("accepted", max(v_all, worth_all), min(v_all, worth_all))
        self._compare("held", v_held, alg)
        self._compare("lemma7", v_a, 2 * v_held)
        self._compare("lemma8", self._most_outside, self._factor * v_a)
        self._compare("theorem9", self._opt, self._guarantee * alg)

    def _compare(self, name: str, left: Fraction, right: Fraction) -> None:
        used, allowed = left.numerator * right.denominator, right.numerator * left.denominator
        if used > allowed:
            self.violated.add(name)
        if allowed:
            self.closest[name] = max(self.closest.get(name, 0), used / allowed)

    def _worth(self, ids: Iterable[int]) -> Fraction:
        return self.instance.objective(self.instance.sequence[i] for i in ids)

    def _heaviest_load(self, fractions: Mapping[int, Fraction | int]) -> Fraction:
        load: dict[int, Quotient] = {}
        for item_id, fraction in fractions.items():
            share, parts = fraction.as_integer_ratio()
            for dim, (top, bottom) in self.instance.sequence[item_id].vector.quotients():
                load[dim] = plus(load.get(dim, ZERO_QUOTIENT), (share * top, parts * bottom))
        return max(itertools.starmap(Fraction, load.values()), default=ZERO)
