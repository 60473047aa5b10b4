"""Making an instance smaller and its numbers simpler, while it stays nearly as hard.

Each kind of simplification is a generator of variants. The first variant that is simpler and still
hard enough replaces the instance, until there is none.
"""

import itertools
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial

from yao.discovery.budget import OutOfBudget
from yao.discovery.mutations import spliced, with_dims, with_weights
from yao.discovery.packings import fit_together
from yao.discovery.scoring import Crash, Scored, Scorer, Target
from yao.discovery.space import AllowedNumbers, EncodedItem, Items, SearchSpace

_DENOMINATORS = (1, 2, 4, 3, 5, 10, 8, 6, 20, 100, 1000, 10_000)  # the simplest first
_MAX_ITEMS_FOR_PAIRS = 24  # in a longer sequence, there are too many pairs to try removing
_ROUNDINGS_PER_WEIGHT, _ROUNDINGS_PER_ITEM = 3, 9  # how many are tried


def shrink(scorer: Scorer, found: Scored, min_ratio: float) -> Scored:
    """Return the simplest variant found whose ratio is at least ``min_ratio``."""
    space = scorer.space
    simplifications: list[Callable[[Scored], Iterator[Items]]] = [
        lambda scored: _fewer_items(scored.items),
        lambda scored: _fewer_weights(space, scored.items),
        lambda scored: _integer_values(scorer, scored),
        lambda scored: _weights_on_a_grid(scorer, scored),
        lambda scored: _one_simpler_number(space, scored.items),
        lambda scored: _dims_in_order(space, scored.items),
    ]
    with suppress(OutOfBudget):
        before = None
        while before != found.items:
            before = found.items
            for variants in simplifications:
                while simpler := _first_hard_variant(scorer, variants(found), found, min_ratio):
                    found = simpler
    return found


def shrink_crash(target: Target, scorer: Scorer, crash: Crash) -> Crash:
    """Remove items for as long as the algorithm still crashes, and return the last crash."""
    with suppress(OutOfBudget):
        for items in _fewer_items(crash.items):
            try:
                target.run(partial(scorer.decisions, items))
            except Crash as smaller:
                return shrink_crash(target, scorer, smaller)
    return crash


def _first_hard_variant(
    scorer: Scorer, variants: Iterator[Items], found: Scored, min_ratio: float
) -> Scored | None:
    """The first variant that is simpler than ``found`` and has ``min_ratio``, or None."""
    limit = _complexity(scorer.space, found.items)
    for items in variants:
        if _complexity(scorer.space, items) < limit:
            scorer.budget.spend(1)
            # Estimating a randomized algorithm's ratio takes many games. So skip a variant of the
            # same length if it changes the algorithm's decisions.
            needs_same_decisions = found.is_sampled and len(items) == len(found.items)
            if needs_same_decisions and not scorer.has_same_decisions(items, found):
                continue
            if (scored := scorer.score(items, min_ratio, found)).ratio >= min_ratio:
                return scored
    return None


def _complexity(space: SearchSpace, items: Items) -> tuple[object, ...]:
    """A measure that every step of shrinking must lower, so that shrinking ends."""
    dims = [dim for item in items for dim in space.weights_of(item)]
    weights = [w for item in items for w in space.weights_of(item).values()]
    bits = sum(_fraction_complexity(w, space.weights.scale) for w in weights)
    if space.values:
        bits += sum(_fraction_complexity(item.value, space.values.scale) for item in items)
    return len(items), len(weights), bits, len(set(weights)), len(set(dims)), dims


def _fraction_complexity(amount: int, scale: int) -> int:
    """The bits of the integer part of ``amount / scale``, plus twice those of its denominator."""
    numerator, denominator = Fraction(amount, scale).as_integer_ratio()
    return 2 * denominator.bit_length() + (numerator // denominator).bit_length()


def _fewer_items(items: Items) -> Iterator[Items]:
    """Yield copies that lack the last half, the last quarter, one item, or two items."""
    if len(items) > 1:
        yield from (items[:end] for end in (len(items) // 2, len(items) * 3 // 4))
        yield from (spliced(items, index) for index in reversed(range(len(items))))
    if 2 < len(items) <= _MAX_ITEMS_FOR_PAIRS:
        for first, second in itertools.combinations(range(len(items)), 2):
            yield spliced(spliced(items, second), first)


def _fewer_weights(space: SearchSpace, items: Items) -> Iterator[Items]:
    """Yield copies that lack one dimension, or one weight of one item."""

    def without(item: EncodedItem, dim: int) -> EncodedItem:
        rest = {d: w for d, w in space.weights_of(item).items() if d != dim}
        return space.item(rest, item.value) if rest else item

    for dim in space.distinct_dims(items):
        yield tuple(without(item, dim) for item in items)
    for index, item in enumerate(items):
        yield from (spliced(items, index, without(item, dim)) for dim in space.weights_of(item))


def _integer_values(scorer: Scorer, scored: Scored) -> Iterator[Items]:
    """Yield copies with the values scaled and rounded to integers, and the same decisions."""
    values = scorer.space.values
    if values is None or values.choices:
        return
    for lowest in (1, 10, 100, 1000):
        factor, prefix = lowest / min(item.value for item in scored.items), list[EncodedItem]()
        for item in scored.items:
            near = (n * values.scale for n in _integers_near(item.value * factor))
            options = [EncodedItem(item.load, value) for value in near if values.allows(value)]
            if not _append_first_equivalent(scorer, scored, prefix, options):
                break
            # Scale the next value by the factor that this one got after rounding.
            factor = prefix[-1].value / values.scale / item.value
        else:
            yield tuple(prefix)


def _weights_on_a_grid(scorer: Scorer, scored: Scored) -> Iterator[Items]:
    """Yield copies with all weights rounded to one denominator, and the same decisions."""
    space = scorer.space
    for denominator in _DENOMINATORS[1:] if space.weights_vary else ():
        prefix = list[EncodedItem]()
        for item in scored.items:
            weights = space.weights_of(item)
            near = (
                _roundings(space.weights, w, denominator)[:_ROUNDINGS_PER_WEIGHT]
                for w in weights.values()
            )
            options = [
                space.item(dict(zip(weights, rounded, strict=True)), item.value)
                for rounded in itertools.islice(itertools.product(*near), _ROUNDINGS_PER_ITEM)
            ]
            if not _append_first_equivalent(scorer, scored, prefix, options):
                break
        else:
            yield tuple(prefix)


def _append_first_equivalent(
    scorer: Scorer, scored: Scored, prefix: list[EncodedItem], options: list[EncodedItem]
) -> bool:
    """Append to ``prefix`` the first equivalent option, and return whether there was one.

    Equivalent means that OPT's packing still fits, and the decisions are the same as in ``scored``.
    """
    for option in options:
        items = (*prefix, option)
        fits = fit_together(scorer.space, items, scored.opt_packing)
        if fits and scorer.decisions(items) == scored.decisions_by_game[0][: len(items)]:
            prefix.append(option)
            return True
    return False


def _one_simpler_number(space: SearchSpace, items: Items) -> Iterator[Items]:
    """Yield copies with one weight replaced (everywhere, or in one item) or one value rounded."""
    allowed, weights = space.weights, space.distinct_weights(items)
    for old in weights:
        rounded = [w for d in _DENOMINATORS for w in _roundings(allowed, old, d)[:2]]
        for new in dict.fromkeys([*rounded, *weights]):
            yield with_weights(space, items, {old: new})
            if allowed.allows(rest := allowed.scale - new):  # replace 1 - old by 1 - new as well
                yield with_weights(space, items, {old: new, allowed.scale - old: rest})
            for index, item in enumerate(items):
                yield spliced(items, index, *with_weights(space, (item,), {old: new}))
    if space.values:
        for (index, item), denominator in itertools.product(enumerate(items), _DENOMINATORS):
            for value in _roundings(space.values, item.value, denominator)[:2]:
                yield spliced(items, index, EncodedItem(item.load, value))


def _dims_in_order(space: SearchSpace, items: Items) -> Iterator[Items]:
    """Yield a copy with the dimensions renumbered in order of first appearance."""
    in_order = dict.fromkeys(dim for item in items for dim in space.weights_of(item))
    yield with_dims(space, items, {dim: index for index, dim in enumerate(in_order)})


def _roundings(allowed: AllowedNumbers, amount: int, denominator: int) -> list[int]:
    """The allowed numbers with this denominator that are near ``amount``, the nearest first."""
    numerators = _integers_near(amount * denominator / allowed.scale)
    scaled = (divmod(n * allowed.scale, denominator) for n in numerators)
    return [number for number, remainder in scaled if not remainder and allowed.allows(number)]


def _integers_near(number: float) -> list[int]:
    return sorted(range(int(number) - 1, int(number) + 3), key=lambda n: abs(n - number))
