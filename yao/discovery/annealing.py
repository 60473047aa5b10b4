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
from yao.discovery.space import AllowedNumbers, Items

_GAMES_PER_SCORE, _GAMES_TO_CONFIRM = 64, 256  # games that estimate a randomized algorithm's ratio
_GAMES_PER_JOB = 1500
_ITEM_PENALTY = 1e-4  # so that of two sequences with the same ratio, the shorter wins
_UNCONFIRMED_DISCOUNT = 0.8  # multiplies an estimated ratio if there is no time to re-estimate it
_TUNING_THRESHOLD = 0.75  # tune a neighbour if it has this share of the ratio needed to be accepted


class AnnealResult(NamedTuple):
    """The last sequence of one annealing run (a *walk*), and the best one that it saw."""

    last: Scored
    best: Scored


def fitness(scored: Scored) -> float:
    """What an attack maximises: the logarithm of the ratio, less a little for each item."""
    return math.log(scored.ratio) - _ITEM_PENALTY * len(scored.items)


def anneal(target: Target, start: Items, budget: JobBudget, seed: int) -> AnnealResult:
    """Anneal from ``start``, or from a random item if it is empty, until the budget runs out."""
    rng = Random(seed)
    scorer = Scorer(target, budget, rng.getrandbits(32), _GAMES_PER_SCORE)
    temperature, walk = log_uniform(rng, 0.0003, 0.05), _Walk(scorer, rng)
    current = best = EMPTY
    with suppress(OutOfBudget):
        current = best = scorer.score(start or walk.with_new_items((), count=1)[0])
        while scorer.games_played < _GAMES_PER_JOB and best.ratio < math.inf:
            budget.spend(1)
            # The Metropolis rule: the fitness that a neighbour needs to be accepted.
            needed = fitness(current) + temperature * math.log(1 - rng.random())
            if (candidate := walk.step(current, math.exp(needed))).items:
                current = candidate if fitness(candidate) >= needed else current
                best = max(best, candidate, key=fitness)
    if best.is_sampled:  # it may be the best only by luck, so score it on new seeds
        try:
            best = Scorer(target, budget, rng.getrandbits(32), _GAMES_TO_CONFIRM).score(best.items)
        except OutOfBudget:
            best = best._replace(ratio=best.ratio * _UNCONFIRMED_DISCOUNT)
    return AnnealResult(current, best)


class _Walk:
    """Proposes and scores random neighbours of a sequence."""

    def __init__(self, scorer: Scorer, rng: Random) -> None:
        self._scorer, self._space, self._rng = scorer, scorer.space, rng

    def step(self, current: Scored, needed_ratio: float) -> Scored:
        """Score a random neighbour. If it is near ``needed_ratio``, tune its changed items."""
        items, changed = self._neighbour(current)
        scored = current
        if items != current.items:
            scored = self._scorer.score(items, needed_ratio, current)
        if scored.ratio >= _TUNING_THRESHOLD * needed_ratio and not scored.is_sampled:
            tuned = items
            for index in changed:
                tuned = self._tune_item(scored._replace(items=tuned), index)
            if tuned != items:
                return max(self._scorer.score(tuned), scored, key=fitness)
        return scored

    def with_new_items(self, items: Items, count: int) -> tuple[Items, list[int]]:
        """Insert ``count`` random items. Return the sequence and their indices.

        Each shares a dimension with an existing item, the *anchor*, and mostly goes next to it.
        """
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
        items, in_opt, rng = current.items, current.opt_packing, self._rng
        order = sorted(range(len(items)), key=lambda i: rng.random() + (i in in_opt) / 2)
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
            # Change nothing, but tune up to 6 items, last first: each may give earlier ones room.
            return items, list(range(index, max(-1, index - 6), -1))
        changed = mutations.changed_item(space, rng, items, items[index])
        return spliced(items, index, changed), [index]

    def _tune_item(self, scored: Scored, index: int) -> Items:
        """Push one weight or value as far as it goes with the same decisions and OPT's packing.

        To raise the ratio, an item that the algorithm holds at the end is usually made worse, and
        any other item better.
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
                return (*items[:first], *scaled, item._replace(value=number), *items[index + 1 :])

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
            fits = fit_together(space, other, scored.opt_packing)
            return fits and self._scorer.has_same_decisions(other, scored)

        return with_number(_furthest_valid(allowed, start, upwards, changes_nothing))


def _furthest_valid(
    allowed: AllowedNumbers, valid: int, upwards: bool, is_valid: Callable[[int], bool]
) -> int:
    """The valid number furthest above or below ``valid``, by bisection on a log scale."""
    precision = 1.0002  # stop once the two ends are within this factor
    if upwards:
        trial = max(allowed.nearest(valid * precision), allowed.above(valid))
    else:
        trial = min(allowed.nearest(valid / precision), allowed.at_most(valid - allowed.step))
    if trial == valid or not is_valid(trial):
        return valid
    valid, invalid, factor = trial, None, 2.0
    while invalid is None or max(valid, invalid) > precision * min(valid, invalid):
        if invalid is None:  # take ever longer strides until one fails
            trial = allowed.nearest(valid * factor if upwards else valid / factor)
            factor = min(factor**2, 1e30)
        else:
            trial = allowed.nearest(math.sqrt(valid) * math.sqrt(invalid))
        if trial in (valid, invalid):
            break
        valid, invalid = (trial, invalid) if is_valid(trial) else (valid, trial)
    return valid
