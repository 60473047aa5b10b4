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
from yao.discovery.space import AllowedNumbers, Items, PackedItem, SearchSpace

_DENOMINATORS = (1, 2, 4, 3, 5, 10, 8, 6, 20, 100, 1000, 10_000)  # the simplest first
_MAX_ITEMS_FOR_PAIRS = 24


def shrink(scorer: Scorer, found: Scored, min_ratio: float) -> Scored:
    """The simplest variant that it finds with at least that ratio."""
    space = scorer.space
    simplifications: list[Callable[[Scored], Iterator[Items]]] = [
        lambda scored: _fewer_items(scored.items),
        lambda scored: _fewer_weights(space, scored.items),
        lambda scored: _whole_values(scorer, scored),
        lambda scored: _weights_on_a_grid(scorer, scored),
        lambda scored: _one_simpler_number(space, scored.items),
        lambda scored: _dims_in_order(space, scored.items),
    ]
    with suppress(OutOfBudget):
        before = None
        while before != found.items:
            before = found.items
            for variants in simplifications:
                while simpler := _first_good(scorer, variants(found), found, min_ratio):
                    found = simpler
    return found


def shrink_crash(target: Target, scorer: Scorer, crash: Crash) -> Crash:
    """A crash on as few of the items as it finds."""
    with suppress(OutOfBudget):
        for items in _fewer_items(crash.items):
            try:
                target.run(partial(scorer.decisions, items))
            except Crash as smaller:
                return shrink_crash(target, scorer, smaller)
    return crash


def _first_good(
    scorer: Scorer, variants: Iterator[Items], found: Scored, min_ratio: float
) -> Scored | None:
    limit = _complexity(scorer.space, found.items)
    for items in variants:
        if _complexity(scorer.space, items) < limit:
            scorer.budget.spend(1)
            # Sampling again is slow, so do it only for a variant that has fewer items.
            must_match = found.is_sampled and len(items) == len(found.items)
            if must_match and not scorer.is_played_like(items, found):
                continue
            if (scored := scorer.score(items, min_ratio, found)).ratio >= min_ratio:
                return scored
    return None


def _complexity(space: SearchSpace, items: Items) -> tuple[object, ...]:
    """A measure that every step of shrinking must lower, so that shrinking ends."""
    dims = [dim for item in items for dim in space.weights_of(item)]
    weights = [w for item in items for w in space.weights_of(item).values()]
    bits = sum(_bits_to_write(w, space.weights.scale) for w in weights)
    if space.values:
        bits += sum(_bits_to_write(item.value, space.values.scale) for item in items)
    return len(items), len(weights), bits, len(set(weights)), len(set(dims)), dims


def _bits_to_write(amount: int, scale: int) -> int:
    numerator, denominator = Fraction(amount, scale).as_integer_ratio()
    return 2 * denominator.bit_length() + (numerator // denominator).bit_length()


def _fewer_items(items: Items) -> Iterator[Items]:
    """Without the last half or quarter, without one item, and without two."""
    if len(items) > 1:
        yield from (items[:end] for end in (len(items) // 2, len(items) * 3 // 4))
        yield from (spliced(items, index) for index in reversed(range(len(items))))
    if 2 < len(items) <= _MAX_ITEMS_FOR_PAIRS:
        for first, second in itertools.combinations(range(len(items)), 2):
            yield spliced(spliced(items, second), first)


def _fewer_weights(space: SearchSpace, items: Items) -> Iterator[Items]:
    """Without one dimension, and without one weight of one item."""

    def without(item: PackedItem, dim: int) -> PackedItem:
        rest = {d: w for d, w in space.weights_of(item).items() if d != dim}
        return space.item(rest, item.value) if rest else item

    for dim in space.distinct_dims(items):
        yield tuple(without(item, dim) for item in items)
    for index, item in enumerate(items):
        yield from (spliced(items, index, without(item, dim)) for dim in space.weights_of(item))


def _whole_values(scorer: Scorer, scored: Scored) -> Iterator[Items]:
    """With all values rescaled, and rounded one by one to whole numbers that keep the decisions."""
    values = scorer.space.values
    if values is None or values.choices:
        return
    for lowest in (1, 10, 100, 1000):
        factor, prefix = lowest / min(item.value for item in scored.items), list[PackedItem]()
        for item in scored.items:
            near = (n * values.scale for n in _whole_numbers_near(item.value * factor))
            options = [PackedItem(item.load, value) for value in near if values.allows(value)]
            if not _append_first_equivalent(scorer, scored, prefix, options):
                break
            factor = prefix[-1].value / values.scale / item.value  # keep neighbours in proportion
        else:
            yield tuple(prefix)


def _weights_on_a_grid(scorer: Scorer, scored: Scored) -> Iterator[Items]:
    """With all weights rounded, item by item, to one denominator, keeping the decisions."""
    space = scorer.space
    for denominator in _DENOMINATORS[1:] if space.weights_vary else ():
        prefix = list[PackedItem]()
        for item in scored.items:
            weights = space.weights_of(item)
            near = (_roundings(space.weights, w, denominator)[:3] for w in weights.values())
            options = [
                space.item(dict(zip(weights, rounded, strict=True)), item.value)
                for rounded in itertools.islice(itertools.product(*near), 9)
            ]
            if not _append_first_equivalent(scorer, scored, prefix, options):
                break
        else:
            yield tuple(prefix)


def _append_first_equivalent(
    scorer: Scorer, scored: Scored, prefix: list[PackedItem], options: list[PackedItem]
) -> bool:
    """Append an option with which OPT's set fits and the decisions are as in ``scored``, if any."""
    for option in options:
        items = (*prefix, option)
        fits = fit_together(scorer.space, items, scored.witness)
        if fits and scorer.decisions(items) == scored.decisions[0][: len(items)]:
            prefix.append(option)
            return True
    return False


def _one_simpler_number(space: SearchSpace, items: Items) -> Iterator[Items]:
    """With one weight replaced, everywhere or in one item; or with one value rounded."""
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
                yield spliced(items, index, PackedItem(item.load, value))


def _dims_in_order(space: SearchSpace, items: Items) -> Iterator[Items]:
    """With the dimensions numbered in the order in which they first appear."""
    in_order = dict.fromkeys(dim for item in items for dim in space.weights_of(item))
    yield with_dims(space, items, {dim: index for index, dim in enumerate(in_order)})


def _roundings(allowed: AllowedNumbers, amount: int, denominator: int) -> list[int]:
    """The allowed numbers with this denominator that are near ``amount``, the nearest first."""
    numerators = _whole_numbers_near(amount * denominator / allowed.scale)
    scaled = (divmod(n * allowed.scale, denominator) for n in numerators)
    return [number for number, remainder in scaled if not remainder and allowed.allows(number)]


def _whole_numbers_near(number: float) -> list[int]:
    return sorted(range(int(number) - 1, int(number) + 3), key=lambda n: abs(n - number))
