"""Random items, and random changes to items, for the local searches.

In a hard instance, items barely fit together or barely overflow. So new weights and values are
mostly derived from existing ones.
"""

import itertools
import math
from collections.abc import Iterable, Mapping
from random import Random

from yao.discovery.space import EncodedItem, Items, SearchSpace

_NEARLY_EQUAL_STEPS = 8
_MAX_SHIFTED_WEIGHTS = 40


def log_uniform(rng: Random, low: float, high: float) -> float:
    return low * math.pow(high / low, rng.random())


def new_weight(space: SearchSpace, rng: Random, items: Items, dim: int) -> int:
    """A weight on ``dim`` for an item that will join ``items``."""
    weights, pick = space.weights, rng.random()
    if not space.weights_vary:
        return weights.high
    on_dim = [w for item in items if (w := space.weights_of(item).get(dim))]
    if on_dim and pick < 0.6:  # barely overflow, or barely fit, beside some items on this dimension
        room, count = weights.scale, rng.choice((1, 1, 1, 2, 2, 3, len(items)))
        for weight in rng.sample(on_dim, min(len(on_dim), count)):
            room -= weight if weight < room else 0
        if pick < 0.55:
            return weights.above(room) if pick < 0.3 else weights.at_most(room)
        return weights.at_most(room // rng.randint(2, 4))
    if pick < (0.6 if space.values else 0.1):
        return weights.high
    if items and pick < 0.75:  # reuse an existing weight
        return rng.choice(list(space.weights_of(rng.choice(items)).values()))
    if pick < 0.8:  # 1/n for a random n, or just above it
        share = weights.scale // rng.randint(2, max(2, space.max_items))
        return rng.choice((weights.at_most, weights.above))(share)
    if pick < 0.85:
        return weights.nearest(log_uniform(rng, weights.low, weights.high))
    return weights.nearest(rng.uniform(weights.low, weights.high))


def new_value(space: SearchSpace, rng: Random, like: EncodedItem | None) -> int:
    """A value, mostly within a small factor of that of ``like``."""
    values = space.values
    if values is None or not space.values_vary:
        return values.high if values else 0
    if values.choices and (like is None or rng.random() < 0.5):
        return rng.choice(values.choices)
    if like is None:
        return values.scale
    factor = rng.choice((1, 1.2, 3, 3, 3, 30))
    return values.nearest(like.value * log_uniform(rng, 1 / factor, factor))


def new_item(
    space: SearchSpace, rng: Random, items: Items, rival: EncodedItem | None
) -> EncodedItem:
    """An item to join ``items``, which shares a dimension with ``rival``."""
    used = space.distinct_dims(items)
    unused = sorted(set(range(min(space.dims, len(used) + space.k))).difference(used), reverse=True)
    dims = {rng.choice(list(space.weights_of(rival)))} if rival else set()
    count = space.k if rng.random() < 0.75 else rng.randint(1, space.k)
    sharing_chance = rng.choice((0, 0.3, 0.8))
    for _ in range(count - len(dims)):
        is_shared = not unused or (used and rng.random() < sharing_chance)
        dims.add(rng.choice(used) if is_shared else unused.pop())
    weights = {dim: new_weight(space, rng, items, dim) for dim in sorted(dims)}
    return space.item(weights, new_value(space, rng, rival))


def cheaper_copy(space: SearchSpace, rng: Random, items: Items, count: int) -> Items:
    """Copy the first ``count`` items, with lower values and on unused dimensions.

    One dimension is shared with ``items[0]``. Put in front of ``items``, the copy adds one more
    round to a construction that repeats itself.
    """
    own, used = space.distinct_dims(items[:count]), set(space.distinct_dims(items))
    if not own:
        return ()
    unused = (dim for dim in range(space.dims) if dim not in used)
    new_dim = {dim: next(unused, dim) for dim in own}
    new_dim[rng.choice(own)] = rng.choice(list(space.weights_of(items[0])))
    copy = with_dims(space, items[:count], new_dim)
    return with_scaled_values(space, copy, log_uniform(rng, 0.1, 1))


def changed_item(space: SearchSpace, rng: Random, items: Items, item: EncodedItem) -> EncodedItem:
    """The item with another value, another weight, or a weight moved, added or removed."""
    weights = dict(space.weights_of(item))
    dim = rng.choice(list(weights))
    changes = [  # a repeated entry is more likely
        *["value", "value"] * space.values_vary,
        *["weight", "weight", "nudge"] * space.weights_vary,
        *["move", "move", "add", "remove"] * (space.dims > 1),
    ]
    change = rng.choice(changes or ["value"])
    if change == "value":
        like = rng.choice((item, *items[:1], *items[-1:]))
        return space.item(weights, new_value(space, rng, like))
    if change == "weight":
        weights[dim] = new_weight(space, rng, items, dim)
    elif change == "nudge":
        weights[dim] = space.weights.nearest(weights[dim] + _small_offset(space, rng))
    elif change == "remove" and len(weights) > 1:
        del weights[dim]
    else:
        used = space.distinct_dims((*items, item))
        unused = next((d for d in range(space.dims) if d not in used), dim)
        other = rng.choice([*used, unused])
        weight = weights[dim] if rng.random() < 0.5 else new_weight(space, rng, items, other)
        if change != "add" or len(weights) == space.k:
            del weights[dim]
        weights[other] = weight
    return space.item(weights, item.value)


def _small_offset(space: SearchSpace, rng: Random) -> int:
    steps = log_uniform(rng, 0.0003, 0.15) * space.weights.scale / space.weights.step
    return rng.choice((-1, 1)) * math.ceil(steps) * space.weights.step


def shifted_weights(
    space: SearchSpace, rng: Random, items: Iterable[EncodedItem]
) -> dict[int, int]:
    """Map old weights to new: shift one a little, and adjust others so that sums of 1 stay 1."""
    weights, distinct = space.weights, space.distinct_weights(items)
    tolerance = 1 if weights.choices else _NEARLY_EQUAL_STEPS * weights.step
    leader: dict[int, int] = {}  # nearly equal weights move with the lowest of them
    for before, weight in itertools.pairwise([-tolerance - 1, *distinct]):
        leader[weight] = leader[before] if weight - before <= tolerance else weight
    leaders = sorted(set(leader.values()))
    leaders = rng.sample(leaders, min(len(leaders), _MAX_SHIFTED_WEIGHTS))
    full_groups = [  # groups of weights that sum to about 1
        group
        for size in ((2, 3, 4) if len(leaders) < 16 else (2, 3))
        for group in itertools.combinations_with_replacement(leaders, size)
        if abs(sum(group) - weights.scale) <= 2 * tolerance
    ]
    offsets = {leaders[0]: _small_offset(space, rng)}
    # While a group's sum has changed, restore it by shifting a weight that has no offset yet.
    while disturbed := [
        group
        for group in full_groups
        if sum(offsets.get(w, 0) for w in group) and not offsets.keys() >= set(group)
    ]:
        group = min(disturbed, key=lambda group: len(set(group) - offsets.keys()))
        free = sorted(set(group) - offsets.keys())
        *staying, follower = rng.sample(free, len(free))
        offsets.update(dict.fromkeys(staying, 0))
        offsets[follower] = -sum(offsets.get(w, 0) for w in group) // group.count(follower)
    return {w: weights.at_most(w + offsets[leader[w]]) for w in distinct if leader[w] in offsets}


def with_weights(space: SearchSpace, items: Items, new: Mapping[int, int]) -> Items:
    """The items with each weight that is a key of ``new`` replaced."""
    return tuple(
        space.item({dim: new.get(w, w) for dim, w in space.weights_of(item).items()}, item.value)
        for item in items
    )


def with_dims(space: SearchSpace, items: Items, new: Mapping[int, int]) -> Items:
    """The items with each dimension renumbered by ``new``."""
    return tuple(
        space.item({new[dim]: w for dim, w in space.weights_of(item).items()}, item.value)
        for item in items
    )


def with_scaled_values(space: SearchSpace, items: Items, factor: float) -> Items:
    if (values := space.values) is None:
        return items
    return tuple(EncodedItem(item.load, values.nearest(item.value * factor)) for item in items)


def spliced(items: Items, index: int, *new: EncodedItem) -> Items:
    """The items with the one at ``index`` replaced by ``new``, or removed if there is none."""
    return (*items[:index], *new, *items[index + 1 :])
