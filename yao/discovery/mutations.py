"""Random items, and random changes to them, for the local searches.

Hard instances live where something just fits or just fails to, so new numbers are mostly made
from those that are already there.
"""

import itertools
import math
from collections.abc import Iterable, Mapping
from random import Random

from yao.discovery.space import Offer, Run, Space

_CLOSE_TICKS = 8
_MOST_RELATED = 40


def spread(rng: Random, least: float, most: float) -> float:
    """A number whose logarithm is uniform."""
    return least * math.pow(most / least, rng.random())


def new_weight(space: Space, rng: Random, run: Run, dim: int) -> int:
    """A weight for ``dim`` that suits the items of ``run``."""
    weights, pick = space.weights, rng.random()
    if weights.is_fixed:
        return weights.high
    there = [w for offer in run if (w := space.weights_of(offer).get(dim))]
    if there and pick < 0.6:
        room = weights.scale
        for weight in rng.sample(there, min(len(there), rng.choice((1, 1, 1, 2, 2, 3, len(run))))):
            room -= weight if weight < room else 0
        if pick < 0.55:
            return weights.above(room) if pick < 0.3 else weights.below(room)
        return weights.below(room // rng.randint(2, 4))
    if pick < (0.6 if space.values else 0.1):
        return weights.high
    if run and pick < 0.75:
        return rng.choice(list(space.weights_of(rng.choice(run)).values()))
    if pick < 0.8:
        share = weights.scale // rng.randint(2, max(2, space.length))
        return rng.choice((weights.below, weights.above))(share)
    if pick < 0.85:
        return weights.near(spread(rng, weights.low, weights.high))
    return weights.near(rng.uniform(weights.low, weights.high))


def new_value(space: Space, rng: Random, beside: Offer | None) -> int:
    values = space.values
    if values is None or values.is_fixed:
        return values.high if values else 0
    if values.choices and (beside is None or rng.random() < 0.5):
        return rng.choice(values.choices)
    if beside is None:
        return values.scale
    most = rng.choice((1, 1.2, 3, 3, 3, 30))
    return values.near(beside.value * spread(rng, 1 / most, most))


def dims_of(space: Space, run: Iterable[Offer]) -> list[int]:
    return sorted({dim for offer in run for dim in space.weights_of(offer)})


def new_offer(space: Space, rng: Random, run: Run, beside: Offer | None) -> Offer:
    """An item for ``run`` that shares a dimension with ``beside``."""
    used = dims_of(space, run)
    unused = sorted(set(range(min(space.dims, len(used) + space.k))).difference(used), reverse=True)
    dims = {rng.choice(list(space.weights_of(beside)))} if beside else set()
    count = space.k if rng.random() < 0.75 else rng.randint(1, space.k)
    sharing = rng.choice((0, 0.3, 0.8))
    for _ in range(count - len(dims)):
        is_shared = not unused or (used and rng.random() < sharing)
        dims.add(rng.choice(used) if is_shared else unused.pop())
    weights = {dim: new_weight(space, rng, run, dim) for dim in sorted(dims)}
    return space.offer(weights, new_value(space, rng, beside))


def prelude(space: Space, rng: Random, run: Run, opening: Run) -> Run:
    """A cheaper copy of the run's opening, on new dimensions but one: a step of an induction."""
    own, used = dims_of(space, opening), set(dims_of(space, run))
    if not own:
        return ()
    unused = (dim for dim in range(space.dims) if dim not in used)
    names = {dim: next(unused, dim) for dim in own}
    names[rng.choice(own)] = rng.choice(list(space.weights_of(run[0])))
    copy = tuple(
        space.offer({names[dim]: w for dim, w in space.weights_of(offer).items()}, offer.value)
        for offer in opening
    )
    return revalued(space, copy, spread(rng, 0.1, 1))


def changed(space: Space, rng: Random, run: Run, offer: Offer) -> Offer:
    """The offer with another value, another weight, or a weight on another dimension."""
    weights = dict(space.weights_of(offer))
    dim = rng.choice(list(weights))
    kinds = [
        *["value"] * 2 * bool(space.values and not space.values.is_fixed),
        *["weight", "weight", "nudge"] * (not space.weights.is_fixed),
        *["move", "move", "add", "remove"] * (space.dims > 1),
    ]
    kind = rng.choice(kinds or ["value"])
    if kind == "value":
        return space.offer(weights, new_value(space, rng, rng.choice((offer, *run[:1], *run[-1:]))))
    if kind == "weight":
        weights[dim] = new_weight(space, rng, run, dim)
    elif kind == "nudge":
        weights[dim] = space.weights.near(weights[dim] + _nudge(space, rng))
    elif kind == "remove" and len(weights) > 1:
        del weights[dim]
    else:
        used = dims_of(space, (*run, offer))
        unused = next((d for d in range(space.dims) if d not in used), dim)
        other = rng.choice([*used, unused])
        weight = weights[dim] if rng.random() < 0.5 else new_weight(space, rng, run, other)
        if kind != "add" or len(weights) == space.k:
            del weights[dim]
        weights[other] = weight
    return space.offer(weights, offer.value)


def _nudge(space: Space, rng: Random) -> int:
    ticks = spread(rng, 0.0003, 0.15) * space.weights.scale / space.weights.tick
    return rng.choice((-1, 1)) * math.ceil(ticks) * space.weights.tick


def shift(space: Space, rng: Random, offers: Iterable[Offer]) -> dict[int, int]:
    """New weights for old: one moves, and others follow so that tight sums stay tight."""
    weights = space.weights
    close = 1 if weights.choices else _CLOSE_TICKS * weights.tick
    distinct = sorted({w for offer in offers for w in space.weights_of(offer).values()})
    leader: dict[int, int] = {}  # nearly equal weights move as one
    for before, weight in itertools.pairwise([-close - 1, *distinct]):
        leader[weight] = leader[before] if weight - before <= close else weight
    leaders = sorted(set(leader.values()))
    leaders = rng.sample(leaders, min(len(leaders), _MOST_RELATED))
    tight = [
        group
        for size in (2, 3, 4)[: 2 + (len(leaders) < 16)]
        for group in itertools.combinations_with_replacement(leaders, size)
        if abs(sum(group) - weights.scale) <= 2 * close
    ]
    moves = {leaders[0]: _nudge(space, rng)}
    while loose := [
        group
        for group in tight
        if sum(moves.get(w, 0) for w in group) and not moves.keys() >= set(group)
    ]:
        group = min(loose, key=lambda group: len(set(group) - moves.keys()))
        *staying, follower = rng.sample(free := sorted(set(group) - moves.keys()), len(free))
        moves.update(dict.fromkeys(staying, 0))
        moves[follower] = -sum(moves.get(w, 0) for w in group) // group.count(follower)
    return {w: weights.below(w + moves[leader[w]]) for w in distinct if leader[w] in moves}


def reweighted(space: Space, run: Run, new: Mapping[int, int]) -> Run:
    return tuple(
        space.offer({dim: new.get(w, w) for dim, w in space.weights_of(offer).items()}, offer.value)
        for offer in run
    )


def revalued(space: Space, run: Run, factor: float) -> Run:
    if (values := space.values) is None:
        return run
    return tuple(Offer(offer.load, values.near(offer.value * factor)) for offer in run)


def replaced(run: Run, place: int, *offers: Offer) -> Run:
    return (*run[:place], *offers, *run[place + 1 :])
