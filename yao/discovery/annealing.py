"""One job of an attack: simulated annealing on a sequence of items."""

import math
from collections.abc import Callable
from contextlib import suppress
from random import Random
from typing import NamedTuple

from yao.discovery import mutations
from yao.discovery.budget import JobBudget, OutOfBudget
from yao.discovery.mutations import log_uniform, spliced
from yao.discovery.packings import fit_together
from yao.discovery.scoring import EMPTY, Scored, Scorer, Target
from yao.discovery.space import AllowedNumbers, Items, PackedItem

_GAMES_PER_SCORE, _GAMES_TO_CONFIRM = 64, 256  # where a randomized algorithm is sampled
_GAMES_PER_JOB = 1500
_ITEM_PENALTY = 1e-4  # so that of two sequences with the same ratio, the shorter wins
_UNCONFIRMED_SHARE = 0.8  # of a sampled ratio, counts if there is no time to sample it again
_PROMISING_SHARE = 0.75  # of the ratio needed: a neighbour that has this much is tuned


class AnnealResult(NamedTuple):
    """Where a walk ended, and the best sequence that it saw."""

    last: Scored
    best: Scored


def fitness(scored: Scored) -> float:
    """What an attack maximises: the logarithm of the ratio, less a little for each item."""
    return math.log(scored.ratio) - _ITEM_PENALTY * len(scored.items)


def anneal(target: Target, start: Items, budget: JobBudget, seed: int) -> AnnealResult:
    """Walk from ``start``, or from a random item if that is empty, until the budget is used up."""
    rng = Random(seed)
    scorer = Scorer(target, budget, rng.getrandbits(32), _GAMES_PER_SCORE)
    temperature, walk = log_uniform(rng, 0.0003, 0.05), _Walk(scorer, rng)
    current = best = EMPTY
    with suppress(OutOfBudget):
        current = best = scorer.score(start or walk.with_new_items((), 1)[0])
        while scorer.games_played < _GAMES_PER_JOB and best.ratio < math.inf:
            budget.spend(1)
            needed = fitness(current) + temperature * math.log(1 - rng.random())
            if (candidate := walk.step(current, math.exp(needed))).items:
                current = candidate if fitness(candidate) >= needed else current
                best = max(best, candidate, key=fitness)
    if best.is_sampled:  # it may be the best only by luck, so score it on new seeds
        try:
            best = Scorer(target, budget, rng.getrandbits(32), _GAMES_TO_CONFIRM).score(best.items)
        except OutOfBudget:
            best = best._replace(ratio=best.ratio * _UNCONFIRMED_SHARE)
    return AnnealResult(current, best)


class _Walk:
    """Proposes and scores random neighbours of a sequence."""

    def __init__(self, scorer: Scorer, rng: Random) -> None:
        self._scorer, self._space, self._rng = scorer, scorer.space, rng

    def step(self, current: Scored, needed_ratio: float) -> Scored:
        """A neighbour. If it is promising, the numbers of its changed items are tuned."""
        items, changed = self._neighbour(current)
        scored = current
        if items != current.items:
            scored = self._scorer.score(items, needed_ratio, current)
        if scored.ratio >= _PROMISING_SHARE * needed_ratio and not scored.is_sampled:
            tuned = items
            for index in changed:
                tuned = self._tuned(scored._replace(items=tuned), index)
            if tuned != items:
                return max(self._scorer.score(tuned), scored, key=fitness)
        return scored

    def with_new_items(self, items: Items, count: int) -> tuple[Items, list[int]]:
        """The sequence with new items, and their indices. Each is aimed at an *anchor* item."""
        rng, indices = self._rng, list[int]()
        anchor = 0
        if items:
            anchor = rng.choice((0, len(items) - 1, *rng.choices(range(len(items)), k=3)))
        for _ in range(count):
            rival = items[anchor] if items else None
            if rival and rng.random() < 0.1:
                new = rival
            else:
                new = mutations.new_item(self._space, rng, items, rival)
            end = len(items)
            at = min(end, rng.choice((anchor, anchor + 1, anchor + 1, end, rng.randint(0, end))))
            items = (*items[:at], new, *items[at:])
            indices = [*(index + (index >= at) for index in indices), at]
            # The next anchor is mostly the new item, and otherwise the same one as before.
            anchor = at if rng.random() < 0.7 else anchor + (anchor >= at and len(items) > 1)
        return items, sorted(indices)

    def _with_room(self, current: Scored, count: int) -> Items:
        """Remove items until ``count`` more are allowed, mostly those that OPT leaves out."""
        items, rng = current.items, self._rng
        order = sorted(range(len(items)), key=lambda i: rng.random() + (i in current.witness) / 2)
        kept = order[max(0, len(items) + count - self._space.max_items) :]
        return tuple(items[index] for index in sorted(kept))

    def _neighbour(self, current: Scored) -> tuple[Items, list[int]]:
        """The sequence after one random change, and the indices of the items to tune."""
        rng, space, items = self._rng, self._space, current.items
        pick, index = rng.random(), rng.randrange(len(items))
        count = min(space.max_items, rng.choice((1, 1, 1, 2, 2, 3)))
        if pick < 0.35:  # insert items
            return self.with_new_items(self._with_room(current, count), count)
        if pick < 0.42:  # repeat the first items in front
            rest = self._with_room(current, count + 1)
            length = min(count + 1, space.max_items - len(rest))
            if front := mutations.cheaper_copy(space, rng, rest, length):
                return (*front, *rest), list(range(len(front)))
        if pick < 0.5:  # remove one or two
            removed = {index, rng.choice((index, rng.randrange(len(items))))}
            return tuple(item for i, item in enumerate(items) if i not in removed), []
        if pick < 0.56:  # move one
            rest, at = spliced(items, index), rng.randrange(len(items))
            return (*rest[:at], items[index], *rest[at:]), [at]
        if pick < 0.66 and space.weights_vary:
            new_weights = mutations.shifted_weights(space, rng, items)
            return mutations.with_weights(space, items, new_weights), []
        if pick < 0.68 and not current.is_sampled:
            # Only tune, and backwards, as tuning an item may give the one before it more room.
            return items, list(range(index, max(-1, index - 6), -1))
        changed = mutations.changed_item(space, rng, items, items[index])
        return spliced(items, index, changed), [index]

    def _tuned(self, scored: Scored, index: int) -> Items:
        """Move one number of an item as far as the decisions stay the same and OPT's set fits.

        Mostly, an item that the algorithm ends with becomes worse, and any other becomes better.
        """
        rng, space, items = self._rng, self._space, scored.items
        item, weights = items[index], space.weights_of(items[index])
        upwards = (index not in scored.held) != (rng.random() < 0.1)
        with_number: Callable[[int], Items]
        if space.values and space.values_vary and (not space.weights_vary or rng.random() < 0.7):
            allowed, start = space.values, item.value
            first = 0 if rng.random() < 0.15 else index  # sometimes all earlier values scale too

            def with_number(number: int) -> Items:
                scaled = mutations.with_scaled_values(space, items[first:index], number / start)
                return (*items[:first], *scaled, PackedItem(item.load, number), *items[index + 1 :])

        elif space.weights_vary and rng.random() < 0.5:
            dim = rng.choice(list(weights))
            allowed, start = space.weights, weights[dim]
            upwards = upwards != bool(space.values)  # lighter is better, unless value = weight

            def with_number(number: int) -> Items:
                return spliced(items, index, space.item({**weights, dim: number}, item.value))

        else:
            return items

        def changes_nothing(number: int) -> bool:
            other = with_number(number)
            fits = fit_together(space, other, scored.witness)
            return fits and self._scorer.is_played_like(other, scored)

        return with_number(_furthest(allowed, start, upwards, changes_nothing))


def _furthest(
    allowed: AllowedNumbers, good: int, upwards: bool, is_good: Callable[[int], bool]
) -> int:
    """The last good number in one direction from ``good``, by bisection on a logarithmic scale."""
    precision = 1.0002
    if upwards:
        trial = max(allowed.nearest(good * precision), allowed.above(good))
    else:
        trial = min(allowed.nearest(good / precision), allowed.at_most(good - allowed.step))
    if trial == good or not is_good(trial):
        return good
    good, bad, factor = trial, None, 2.0
    while bad is None or max(good, bad) > precision * min(good, bad):
        if bad is None:  # take ever longer strides until one fails
            trial = allowed.nearest(good * factor if upwards else good / factor)
            factor = min(factor**2, 1e30)
        else:
            trial = allowed.nearest(math.sqrt(good) * math.sqrt(bad))
        if trial in (good, bad):
            break
        good, bad = (trial, bad) if is_good(trial) else (good, trial)
    return good
