"""Can the adversary force more than a given ratio on every deterministic algorithm?

The search is depth first, in integer arithmetic, and caches the positions where the answer is no. A
*position* is the items so far, and ``held``: the id in ``HeldSets`` of what the algorithm holds.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import NamedTuple

from yao.discovery import mutations
from yao.discovery.budget import LOOKUP_COST, JobBudget, OutOfBudget
from yao.discovery.next_items import all_next_items, by_dimension, promising_next_items
from yao.discovery.packings import MAX_PACKINGS, HeldSets, Packings, extended, most_valuable
from yao.discovery.space import EncodedItem, Items, SearchSpace
from yao.discovery.starts import MAX_PLAYS
from yao.discovery.trees import Candidate, Checkpoint

_MAX_REMEMBERED = 200_000
_BEAM_WIDTH = 200  # packings kept for OPT, if the search is not exhaustive
_STEPS_AFTER_A_WIN = 300  # a job ends soon after it finds a better bound, so that it is shown
_MAX_REUSED_WEIGHTS = 6


class _Win(NamedTuple):
    """A strategy that beats the goal: the ratio that it forces, and the sequences it can play."""

    ratio: Fraction
    plays: list[Items]


class _StrategySearch:
    """Searches the game tree for an adversary's strategy; exhaustively if ``width`` is 0.

    Otherwise it tries only the ``width`` most promising items per move, so a failure proves
    nothing. Ties go to the items whose weights come early in ``preferred``.
    """

    def __init__(
        self, space: SearchSpace, budget: JobBudget, width: int = 0, preferred: Iterable[int] = ()
    ) -> None:
        self._space, self._budget, self._width = space, budget, width
        self._weight_rank = {weight: rank for rank, weight in enumerate(preferred)}
        self._held_sets = HeldSets(space, budget)
        self._failed: dict[str | None, int] = {}  # position -> items left when it failed

    def beat(self, goal: Fraction, length: int) -> _Win | None:
        """A strategy of up to ``length`` items that forces more than ``goal``, if there is one.

        Failures are remembered from call to call, so the goal must never fall.
        """
        self._goal = goal.as_integer_ratio()
        return self._adversary_turn((), held=0, packings={self._space.packer.empty: 0}, left=length)

    def _adversary_turn(
        self, items: Items, held: int, packings: Packings, left: int
    ) -> _Win | None:
        """A win if some next item leads to one. Up to ``left`` more items may be offered."""
        space, held_sets, (numerator, denominator) = self._space, self._held_sets, self._goal
        self._budget.spend(LOOKUP_COST * (6 + 2 * len(items) + len(packings) / 4))
        position = self._position_key(items, held) if left > 1 else None
        if self._failed.get(position, 0) >= left:
            return None
        ranked = sorted(packings.items(), key=lambda entry: -entry[1])
        guards, opt_before, options = space.packer.guards, ranked[0][1], []
        if self._width:
            next_items = promising_next_items(space, items, held_sets.members[held])
        else:
            next_items = all_next_items(space, items)
        for item in next_items:
            self._budget.spend(LOOKUP_COST)
            replies = held_sets.replies(held, item)
            alg = held_sets.values[replies[0]]  # the algorithm can keep this much to the end
            if space.max_opt(opt_before, left) * denominator <= numerator * alg:
                continue
            best_rest = next((v for load, v in ranked if not load + item.load & guards), 0)
            opt = max(opt_before, best_rest + item.value)  # without the item, or with it
            if opt * denominator > numerator * alg:
                return _Win(Fraction(opt, alg), [(*items, item)])
            if space.max_opt(opt, left - 1) * denominator > numerator * alg:
                options.append((opt / alg, opt, item, replies))
                if len(options) > _MAX_REMEMBERED:
                    raise OutOfBudget
        # The highest ratio first. Ties go by the item's weights.
        options.sort(key=lambda option: (-option[0], self._rank(option[2])))
        for _, opt, item, replies in options[: self._width or None]:
            after = extended(space, packings, item)
            after = most_valuable(after, _BEAM_WIDTH) if self._width else after
            if len(after) > MAX_PACKINGS:
                raise OutOfBudget
            if win := self._algorithm_turn((*items, item), replies, after, opt, left - 1):
                return win
        if position is not None:
            if len(self._failed) > _MAX_REMEMBERED:
                self._failed.clear()
            self._failed[position] = left
        return None

    def _algorithm_turn(
        self, items: Items, replies: tuple[int, ...], packings: Packings, opt: int, left: int
    ) -> _Win | None:
        """A win only if the adversary wins after every one of the algorithm's replies."""
        wins, (numerator, denominator) = [], self._goal
        for reply in replies:
            if opt * denominator > numerator * (alg := self._held_sets.values[reply]):
                wins.append(_Win(Fraction(opt, alg), [items]))
            elif win := self._adversary_turn(items, reply, packings, left):
                wins.append(win)
            else:
                return None
        plays = [play for win in wins for play in win.plays]
        if len(plays) > MAX_PLAYS:
            raise OutOfBudget
        return _Win(min(win.ratio for win in wins), plays)

    def _rank(self, item: EncodedItem) -> int:
        if not self._weight_rank:
            return 0
        return sum(map(self._weight_rank.__getitem__, self._space.weights_of(item).values()))

    def _position_key(self, items: Items, held: int) -> str:
        """A cache key that usually ignores the order of the items and of the dimensions.

        The position is a matrix, with a row (is held, value, weights) for each item. The key is the
        whole matrix with rows and columns sorted, so positions that really differ never share one.
        """
        space, members = self._space, list(self._held_sets.members[held])
        rows = []
        for item in items:
            if is_held := item in members:
                members.remove(item)
            rows.append((is_held, item.value, item))
        hashes = {  # of each column, independent of the order of the rows
            dim: hash(tuple(sorted((weight, *rows[index][:2]) for index, weight in column)))
            for dim, column in by_dimension(space, items).items()
        }
        rows.sort(
            key=lambda r: (r[:2], sorted((w, hashes[d]) for d, w in space.weights_of(r[2]).items()))
        )
        columns = sorted(by_dimension(space, (row[2] for row in rows)).values())
        return repr(([row[:2] for row in rows], columns))  # as text it takes a tenth of the memory


def cover_family(
    goal: Fraction, space: SearchSpace, start: Checkpoint, budget: JobBudget, seed: int
) -> Checkpoint:
    """One job: resume the exhaustive search, shortest strategies first, to beat ``goal``."""
    search, length, best = _StrategySearch(space, budget), start.length, None
    with suppress(OutOfBudget):
        while length <= space.max_items:
            if win := search.beat(goal, length):
                goal, best = win.ratio, Candidate(float(win.ratio), win.plays)
                budget.steps = min(budget.steps, budget.used + _STEPS_AFTER_A_WIN)
            else:
                length += 1
    return Checkpoint(length, best, goal if length > space.max_items else None)


def search_subfamilies(
    space: SearchSpace, goal: Fraction, best: Candidate, budget: JobBudget, seed: int
) -> Candidate:
    """One job: try to beat ``goal`` in random subfamilies that allow few weights and values."""
    rng, all_steps, longest = Random(seed), budget.steps, max(map(len, best.sequences))
    with suppress(OutOfBudget):
        while True:
            budget.steps = all_steps
            budget.spend(1)
            share = mutations.log_uniform(rng, 0.02, 1)  # this subfamily's share of the steps
            budget.steps = min(all_steps, budget.used + all_steps * share)
            subfamily = _random_subfamily(space, rng, rng.choice(best.sequences))
            preferred = list(subfamily.weights.choices)
            if rng.random() < 0.5:
                rng.shuffle(preferred)
            width = rng.choice((0, 1, 1, 2, 3, 4, 6))
            search = _StrategySearch(subfamily, budget, width, preferred if width else ())
            shortest = min(longest, space.max_items) if width else 2
            with suppress(OutOfBudget):
                for length in range(shortest, space.max_items + 1):
                    if win := search.beat(goal, length):
                        goal, best = win.ratio, Candidate(float(win.ratio), win.plays)
                        longest = length
                        break
    return best


def _random_subfamily(space: SearchSpace, rng: Random, items: Items) -> SearchSpace:
    """Restrict the space to most of the weights and values of ``items``, and a few new ones."""
    weights = [w for w in space.distinct_weights(items) if rng.random() < 0.8]
    weights = weights[-_MAX_REUSED_WEIGHTS:]
    if space.values or not weights:
        weights.append(space.weights.high)
    for _ in range(rng.randint(1, 3)):
        on_one_dim = tuple(space.item({0: weight}, 1) for weight in weights)
        weights.append(mutations.new_weight(space, rng, on_one_dim, 0))
    values = [item.value for item in items if rng.random() < 0.8][-2 * _MAX_REUSED_WEIGHTS :]
    for _ in range(rng.randint(1, 4)):
        like = EncodedItem(0, rng.choice([*values, items[0].value]))
        values.append(mutations.new_value(space, rng, like))
    few_values = space.values and space.values.only(values)
    return replace(
        space, weights=space.weights.only(weights), values=few_values, is_whole_family=False
    )
