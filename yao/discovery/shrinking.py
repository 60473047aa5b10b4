"""Making an instance smaller and its numbers simpler, while it stays nearly as hard."""

import itertools
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction

from yao.discovery.black_box import Crash, Judge, Scored
from yao.discovery.budget import Spent
from yao.discovery.mutations import dims_of, replaced, reweighted
from yao.discovery.packings import fit
from yao.discovery.space import Numbers, Offer, Run, Space

_DENOMINATORS = (1, 2, 4, 3, 5, 10, 8, 6, 20, 100, 1000, 10_000)
_MOST_ITEMS_FOR_PAIRS = 24


def shrink(judge: Judge, found: Scored, floor: float) -> Scored:
    """The simplest variant that it finds with a ratio of at least ``floor``."""
    space = judge.space
    passes: list[Callable[[Scored], Iterator[Run]]] = [
        lambda scored: _shorter(scored.run),
        lambda scored: _sparser(space, scored.run),
        lambda scored: _whole_values(judge, scored),
        lambda scored: _coarse_weights(judge, scored),
        lambda scored: _rounder(space, scored.run),
        lambda scored: iter([space.renamed(scored.run)]),
    ]
    with suppress(Spent):
        before = None
        while before != found.run:
            before = found.run
            for variants in passes:
                while simpler := _first(judge, variants(found), found, floor):
                    found = simpler
    return found


def shrink_crash(judge: Judge, crash: Crash) -> Crash:
    """The same failure on as few items as it finds."""
    with suppress(Spent):
        for run in _shorter(crash.run):
            try:
                judge.moves(run)
            except Crash as smaller:
                return shrink_crash(judge, smaller)
    return crash


def _first(judge: Judge, variants: Iterator[Run], found: Scored, floor: float) -> Scored | None:
    limit = _complexity(judge.space, found.run)
    for run in variants:
        if _complexity(judge.space, run) < limit:
            judge.meter.spend(1)
            # Sampling anew is dear, and only fewer items are worth it.
            must_match = found.is_random and len(run) == len(found.run)
            if must_match and not judge.is_played_like(run, found):
                continue
            if (scored := judge.score(run, floor, found)).ratio >= floor:
                return scored
    return None


def _complexity(space: Space, run: Run) -> tuple[object, ...]:
    """What shrinking lowers at every step, so that it ends."""
    weights = [w for offer in run for w in space.weights_of(offer).values()]
    digits = sum(_digits(w, space.weights.scale) for w in weights)
    if space.values:
        digits += sum(_digits(offer.value, space.values.scale) for offer in run)
    dims = [dim for offer in run for dim in space.weights_of(offer)]
    return len(run), len(weights), digits, len(set(weights)), len(dims_of(space, run)), dims


def _digits(amount: int, scale: int) -> int:
    """About how long the number is to write down, in bits."""
    top, bottom = Fraction(amount, scale).as_integer_ratio()
    return 2 * bottom.bit_length() + (top // bottom).bit_length()


def _shorter(run: Run) -> Iterator[Run]:
    if len(run) > 1:
        yield from (run[:end] for end in (len(run) // 2, len(run) * 3 // 4))
        yield from (replaced(run, place) for place in reversed(range(len(run))))
    if 2 < len(run) <= _MOST_ITEMS_FOR_PAIRS:
        for first, second in itertools.combinations(range(len(run)), 2):
            yield replaced(replaced(run, second), first)


def _sparser(space: Space, run: Run) -> Iterator[Run]:
    def without(offer: Offer, dim: int) -> Offer:
        rest = {d: w for d, w in space.weights_of(offer).items() if d != dim}
        return space.offer(rest, offer.value) if rest else offer

    for dim in dims_of(space, run):
        yield tuple(without(offer, dim) for offer in run)
    for place, offer in enumerate(run):
        yield from (replaced(run, place, without(offer, dim)) for dim in space.weights_of(offer))


def _whole_values(judge: Judge, scored: Scored) -> Iterator[Run]:
    """Rescaled to whole numbers, in order, each as near as keeps the moves so far the same."""
    values, run = judge.space.values, scored.run
    if values is None or values.choices:
        return
    for least in (1, 10, 100, 1000):
        drift, made = least / min(offer.value for offer in run), list[Offer]()
        for offer in run:
            wholes = (n * values.scale for n in _around(offer.value * drift))
            options = [Offer(offer.load, n) for n in wholes if values.below(n) == n]
            if not _continue_alike(judge, scored, made, options):
                break
            drift = made[-1].value / values.scale / offer.value
        else:
            yield tuple(made)


def _coarse_weights(judge: Judge, scored: Scored) -> Iterator[Run]:
    """All weights on one coarse grid, chosen in order likewise."""
    space = judge.space
    for parts in () if space.weights.is_fixed else _DENOMINATORS[1:]:
        made = list[Offer]()
        for offer in scored.run:
            weights = space.weights_of(offer)
            near = (_multiples(space.weights, w, parts)[:3] for w in weights.values())
            options = [
                space.offer(dict(zip(weights, amounts, strict=True)), offer.value)
                for amounts in itertools.islice(itertools.product(*near), 9)
            ]
            if not _continue_alike(judge, scored, made, options):
                break
        else:
            yield tuple(made)


def _continue_alike(judge: Judge, scored: Scored, made: list[Offer], options: list[Offer]) -> bool:
    for option in options:
        run = (*made, option)
        packing = tuple(offer for place, offer in enumerate(run) if place in scored.witness)
        if fit(judge.space, packing) and judge.moves(run) == scored.moves[0][: len(run)]:
            made.append(option)
            return True
    return False


def _rounder(space: Space, run: Run) -> Iterator[Run]:
    """One number replaced by a simpler one: wherever it stands, or in one item."""
    numbers = space.weights
    weights = sorted({w for offer in run for w in space.weights_of(offer).values()})
    for weight in weights:
        simpler = [w for parts in _DENOMINATORS for w in _multiples(numbers, weight, parts)[:2]]
        for other in dict.fromkeys([*simpler, *weights]):
            yield reweighted(space, run, {weight: other})
            if (rest := numbers.scale - other) == numbers.below(rest):
                yield reweighted(space, run, {weight: other, numbers.scale - weight: rest})
            for place, offer in enumerate(run):
                yield replaced(run, place, *reweighted(space, (offer,), {weight: other}))
    if values := space.values:
        for place, offer in enumerate(run):
            for parts in _DENOMINATORS:
                for value in _multiples(values, offer.value, parts)[:2]:
                    yield replaced(run, place, Offer(offer.load, value))


def _multiples(numbers: Numbers, amount: int, parts: int) -> list[int]:
    """The allowed multiples of ``1 / parts`` that are near ``amount``, the nearest first."""
    wanted = (divmod(n * numbers.scale, parts) for n in _around(amount * parts / numbers.scale))
    return [n for n, rest in wanted if not rest and numbers.below(n) == n]


def _around(number: float) -> list[int]:
    return sorted(range(int(number) - 1, int(number) + 3), key=lambda n: abs(n - number))
