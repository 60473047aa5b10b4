"""Can the adversary force more than a given ratio on every deterministic algorithm?

The search is depth first, in whole numbers, and remembers the positions where the answer is no.
"""

from collections.abc import Hashable, Iterable
from contextlib import suppress
from fractions import Fraction
from random import Random
from typing import NamedTuple

from yao.discovery import mutations
from yao.discovery.budget import Meter, Spent
from yao.discovery.offers import all_offers, columns, pointed_offers
from yao.discovery.packings import MOST_PACKINGS, TICK, Holdings, Packings, best_of, extended
from yao.discovery.space import Offer, Run, Space
from yao.discovery.starts import MOST_PLAYS
from yao.discovery.trees import Finding, Survey

_MOST_REMEMBERED = 200_000
_BEAM = 200
_STEPS_AFTER_A_WIN = 300
_LONGEST_MENU = 6


class _Win(NamedTuple):
    ratio: Fraction
    plays: list[Run]


class _Forcer:
    """With a ``width`` it tries only that many pointed offers a move, so a no proves nothing."""

    def __init__(self, space: Space, meter: Meter, width: int = 0, taste: Iterable[int] = ()):
        self._space, self._meter, self._width = space, meter, width
        self._taste = {weight: rank for rank, weight in enumerate(taste)}
        self._holdings = Holdings(space, meter)
        self._lost: dict[Hashable, int] = {}  # with how many items still to come

    def beat(self, ratio: Fraction, length: int) -> _Win | None:
        """From call to call the ratio must not fall."""
        self._top, self._bottom = ratio.as_integer_ratio()
        return self._force((), 0, {self._space.packer.empty: 0}, length)

    def _force(self, run: Run, held: int, packings: Packings, left: int) -> _Win | None:
        space, holdings, top, bottom = self._space, self._holdings, self._top, self._bottom
        self._meter.spend(TICK * (6 + 2 * len(run) + len(packings) / 4))
        key = self._position(run, held) if left > 1 else None
        if self._lost.get(key, 0) >= left:
            return None
        ranked = sorted(packings.items(), key=lambda entry: -entry[1])
        guards, worth, before = space.packer.guards, holdings.worth, ranked[0][1]
        hopeful = []
        for offer in self._offers(run, held):
            self._meter.spend(TICK)
            replies = holdings.replies(held, offer)
            # The algorithm can keep its best reply to the end.
            needed = top * worth[replies[0]]
            if space.reach(before, left) * bottom <= needed:
                continue
            with_it = next((v for load, v in ranked if not load + offer.load & guards), 0)
            opt = max(before, with_it + offer.value)
            if opt * bottom > needed:
                return _Win(Fraction(opt, worth[replies[0]]), [(*run, offer)])
            if space.reach(opt, left - 1) * bottom > needed:
                hopeful.append((opt / worth[replies[0]], opt, offer, replies))
                if len(hopeful) > _MOST_REMEMBERED:
                    raise Spent
        hopeful.sort(key=lambda entry: (-entry[0], self._rank(entry[2])))
        for _, opt, offer, replies in hopeful[: self._width or None]:
            after = extended(space, packings, offer)
            if len(after := best_of(after, _BEAM) if self._width else after) > MOST_PACKINGS:
                raise Spent
            if win := self._against_all((*run, offer), replies, after, opt, left - 1):
                return win
        if key is not None:
            if len(self._lost) > _MOST_REMEMBERED:
                self._lost.clear()
            self._lost[key] = left
        return None

    def _against_all(
        self, run: Run, replies: tuple[int, ...], packings: Packings, opt: int, left: int
    ) -> _Win | None:
        wins = []
        for reply in replies:
            if opt * self._bottom > self._top * (alg := self._holdings.worth[reply]):
                wins.append(_Win(Fraction(opt, alg), [run]))
            elif win := self._force(run, reply, packings, left):
                wins.append(win)
            else:
                return None
        plays = [play for win in wins for play in win.plays]
        if len(plays) > MOST_PLAYS:
            raise Spent
        return _Win(min(win.ratio for win in wins), plays)

    def _offers(self, run: Run, held: int) -> Iterable[Offer]:
        if self._width:
            return pointed_offers(self._space, run, self._holdings.members[held])
        return all_offers(self._space, run)

    def _rank(self, offer: Offer) -> int:
        if not self._taste:
            return 0
        return sum(map(self._taste.__getitem__, self._space.weights_of(offer).values()))

    def _position(self, run: Run, held: int) -> Hashable:
        """The same for most positions that differ only in order and names, and for no others."""
        space, members = self._space, list(self._holdings.members[held])
        rows = []
        for offer in run:
            if is_held := offer in members:
                members.remove(offer)
            rows.append((is_held, offer.value, offer))
        looks = {
            dim: hash(tuple(sorted((weight, *rows[place][:2]) for place, weight in column)))
            for dim, column in columns(space, run).items()
        }
        rows.sort(
            key=lambda r: (r[:2], sorted((w, looks[d]) for d, w in space.weights_of(r[2]).items()))
        )
        table = sorted(columns(space, (row[2] for row in rows)).values())
        return repr(([row[:2] for row in rows], table))  # as text it takes a tenth of the memory


def survey(ratio: Fraction, space: Space, known: Survey, meter: Meter, seed: int) -> Survey:
    """Go on through all strategies, the shortest first, for one that forces more than ``ratio``."""
    forcer, length, finding = _Forcer(space, meter), known.length, None
    with suppress(Spent):
        while length <= space.length:
            if win := forcer.beat(ratio, length):
                ratio, finding = win.ratio, Finding(float(win.ratio), win.plays)
                meter.steps = min(meter.steps, meter.used + _STEPS_AFTER_A_WIN)  # to show it soon
            else:
                length += 1
    return Survey(length, finding, ratio if length > space.length else None)


def probe(space: Space, ratio: Fraction, best: Finding, meter: Meter, seed: int) -> Finding:
    """Search a few small parts of the family: a short menu of numbers, and few offers a move."""
    rng, steps, longest = Random(seed), meter.steps, max(map(len, best.runs))
    with suppress(Spent):
        while True:
            meter.steps = steps
            meter.spend(1)
            meter.steps = min(steps, meter.used + steps * mutations.spread(rng, 0.02, 1))
            menu = _menu(space, rng, rng.choice(best.runs))
            taste = list(menu.weights.choices)
            if rng.random() < 0.5:
                rng.shuffle(taste)
            width = rng.choice((0, 1, 1, 2, 3, 4, 6))
            forcer = _Forcer(menu, meter, width, taste if width else ())
            with suppress(Spent):
                for length in range(min(longest, space.length) if width else 2, space.length + 1):
                    if win := forcer.beat(ratio, length):
                        ratio, best = win.ratio, Finding(float(win.ratio), win.plays)
                        longest = length
                        break
    return best


def _menu(space: Space, rng: Random, run: Run) -> Space:
    """Most of the numbers of the run, and a few new ones that suit them."""
    weights = sorted({w for offer in run for w in space.weights_of(offer).values()})
    weights = [w for w in weights if rng.random() < 0.8][-_LONGEST_MENU:]
    weights += [space.weights.high] * (space.values is not None or not weights)
    for _ in range(rng.randint(1, 3)):
        known = tuple(space.offer({0: weight}, 1) for weight in weights)
        weights.append(mutations.new_weight(space, rng, known, 0))
    values = [offer.value for offer in run if rng.random() < 0.8][-2 * _LONGEST_MENU :]
    for _ in range(rng.randint(1, 4)):
        values.append(
            mutations.new_value(space, rng, Offer(0, rng.choice([*values, run[0].value])))
        )
    return space.narrowed(weights, values)
