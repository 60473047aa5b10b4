"""One stretch of an attack: simulated annealing on a sequence of items."""

import math
from collections.abc import Callable
from contextlib import suppress
from random import Random
from typing import NamedTuple

from yao.discovery import mutations
from yao.discovery.black_box import NOTHING, Crash, Judge, Scored, Target
from yao.discovery.budget import Meter, Spent
from yao.discovery.mutations import replaced, spread
from yao.discovery.packings import fit
from yao.discovery.space import Numbers, Offer, Run

_GAMES_A_SCORE, _GAMES_A_VERDICT = 64, 256  # for a randomized algorithm
_GAMES_A_STRETCH = 1500
_ITEM_COST = 1e-4  # in the logarithm of the ratio: of two equals, the shorter is better
_UNCONFIRMED = 0.8  # the share of a sampled ratio that counts if there is no time to sample again
_PROMISING = 0.75  # a candidate with this share of the ratio is worth pushing


class AnnealResult(NamedTuple):
    """Where a walk ended, the best that it saw, and the crash that cut it short, if one did."""

    last: Scored
    best: Scored
    crash: Crash | None = None


def merit(scored: Scored) -> float:
    return math.log(scored.ratio) - _ITEM_COST * len(scored.run)


def anneal(target: Target, start: Run, meter: Meter, seed: int) -> AnnealResult:
    rng = Random(seed)
    judge = Judge(target, meter, rng.getrandbits(32), _GAMES_A_SCORE)
    heat, walker = spread(rng, 0.0003, 0.05), _Walker(judge, rng)
    here = best = NOTHING
    try:
        with suppress(Spent):
            here = best = judge.score(start or walker.inserted(())[0])
            while judge.played < _GAMES_A_STRETCH and best.ratio < math.inf:
                meter.spend(1)
                least = merit(here) + heat * math.log(1 - rng.random())
                if (candidate := walker.step(here, math.exp(least))).run:
                    here = candidate if merit(candidate) >= least else here
                    best = max(best, candidate, key=merit)
        if best.is_random:  # it was picked for its luck with these seeds, too
            verdict = Judge(target, meter, rng.getrandbits(32), _GAMES_A_VERDICT)
            with suppress(Spent):
                return AnnealResult(here, verdict.score(best.run))
            best = best._replace(ratio=best.ratio * _UNCONFIRMED)
    except Crash as crash:
        return AnnealResult(here, best, crash)
    return AnnealResult(here, best)


class _Walker:
    def __init__(self, judge: Judge, rng: Random) -> None:
        self._judge, self._space, self._rng = judge, judge.space, rng

    def step(self, here: Scored, floor: float) -> Scored:
        """A neighbour. The items that changed may then be pushed to where a decision flips."""
        run, fresh = self._neighbour(here)
        scored = here if run == here.run else self._judge.score(run, floor, here)
        if scored.ratio >= _PROMISING * floor and not scored.is_random:
            pushed = run
            for place in fresh:
                pushed = self._pushed(scored._replace(run=pushed), place)
            if pushed != run:
                return max(self._judge.score(pushed), scored, key=merit)
        return scored

    def inserted(self, run: Run, count: int = 1) -> tuple[Run, list[int]]:
        """With new items, each beside the one before it, and their places."""
        rng, places = self._rng, list[int]()
        anchor = rng.choice((0, len(run) - 1, *rng.choices(range(len(run)), k=3))) if run else 0
        for _ in range(count):
            beside = run[anchor] if run else None
            is_copy = beside and rng.random() < 0.1
            offer = beside if beside and is_copy else None
            offer = offer or mutations.new_offer(self._space, rng, run, beside)
            at = rng.choice((anchor, anchor + 1, anchor + 1, len(run), rng.randint(0, len(run))))
            at = min(at, len(run))
            run = (*run[:at], offer, *run[at:])
            places = [*(place + (place >= at) for place in places), at]
            anchor = at if rng.random() < 0.7 else anchor + (anchor >= at and len(run) > 1)
        return run, sorted(places)

    def _with_room(self, here: Scored, count: int) -> Run:
        """Short enough to take ``count`` more items. Those that OPT leaves out tend to go first."""
        run, rng = here.run, self._rng
        places = sorted(range(len(run)), key=lambda p: rng.random() + (p in here.witness) / 2)
        kept = places[max(0, len(run) + count - self._space.length) :]
        return tuple(run[place] for place in sorted(kept))

    def _neighbour(self, here: Scored) -> tuple[Run, list[int]]:
        rng, space, run = self._rng, self._space, here.run
        pick, place = rng.random(), rng.randrange(len(run))
        count = min(space.length, rng.choice((1, 1, 1, 2, 2, 3)))
        if pick < 0.35:
            return self.inserted(self._with_room(here, count), count)
        if pick < 0.42:
            rest = self._with_room(here, count + 1)
            opening = rest[: min(count + 1, space.length - len(rest))]
            if prelude := mutations.prelude(space, rng, rest, opening):
                return (*prelude, *rest), list(range(len(prelude)))
        if pick < 0.5:
            gone = {place, rng.choice((place, rng.randrange(len(run))))}
            return tuple(offer for p, offer in enumerate(run) if p not in gone), []
        if pick < 0.56:
            rest, at = replaced(run, place), rng.randrange(len(run))
            return (*rest[:at], run[place], *rest[at:]), [at]
        if pick < 0.66 and not space.weights.is_fixed:
            return mutations.reweighted(space, run, mutations.shift(space, rng, run)), []
        if pick < 0.68 and not here.is_random:  # each may have made room for the one before
            return run, list(range(place, max(-1, place - 6), -1))
        return replaced(run, place, mutations.changed(space, rng, run, run[place])), [place]

    def _pushed(self, scored: Scored, place: int) -> Run:
        """With one number moved as far as it goes before a decision flips, or OPT's set bursts."""
        rng, space, run = self._rng, self._space, scored.run
        offer, weights = run[place], space.weights_of(run[place])
        is_up = (place not in scored.held) != (rng.random() < 0.1)
        line: Callable[[int], Run]
        if (
            space.values
            and not space.values.is_fixed
            and (space.weights.is_fixed or rng.random() < 0.7)
        ):
            numbers, start = space.values, offer.value
            first = 0 if rng.random() < 0.15 else place  # all before it may follow

            def line(value: int) -> Run:
                scaled = mutations.revalued(space, run[first:place], value / offer.value)
                return (*run[:first], *scaled, Offer(offer.load, value), *run[place + 1 :])

        elif not space.weights.is_fixed and rng.random() < 0.5:
            dim = rng.choice(list(weights))
            numbers, start = space.weights, weights[dim]
            is_up = is_up != bool(space.values)

            def line(value: int) -> Run:
                return replaced(run, place, space.offer({**weights, dim: value}, offer.value))

        else:
            return run

        def is_alike(number: int) -> bool:
            other = line(number)
            fits = fit(space, tuple(other[p] for p in scored.witness))
            return fits and self._judge.is_played_like(other, scored)

        return line(_furthest(numbers, start, is_up, is_alike))


def _furthest(numbers: Numbers, good: int, is_up: bool, holds: Callable[[int], bool]) -> int:
    """Bisect, on a logarithmic scale, for the last number that holds in one direction."""
    precision = 1.0002
    following = numbers.above(good) if is_up else numbers.below(good - numbers.tick)
    nudged = numbers.near(good * precision if is_up else good / precision)
    bad, probe = None, max(nudged, following) if is_up else min(nudged, following)
    if probe == good or not holds(probe):
        return good
    good, stride = probe, 2.0
    while bad is None or max(good, bad) > precision * min(good, bad):
        if bad is None:
            probe = numbers.near(good * stride if is_up else good / stride)
            stride = min(stride**2, 1e30)
        else:
            probe = numbers.near(math.sqrt(good) * math.sqrt(bad))
        if probe in (good, bad):
            break
        good, bad = (probe, bad) if holds(probe) else (good, probe)
    return good
