"""The offline optimum of any instance."""

import time
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Protocol

from hardpack.errors import InputError, SolverError, quoted, require_iterable
from hardpack.model.custom_objectives import Custom
from hardpack.model.items import Item, whole_id
from hardpack.model.knapsack import Knapsack, fit_together
from hardpack.model.objectives import Objective
from hardpack.offline.brute_force import best_packing
from hardpack.offline.certificates import Optimum
from hardpack.progress import working
from hardpack.rationals import Number, to_fraction

TIME_LIMIT = 30
# Up to this many items, an exhaustive search is quicker than loading the solver, and is exact.
ALWAYS_SEARCH = 12
MAX_SEARCH = 18  # the same limit for a custom objective, which the solver cannot handle


class ItemsWithObjective(Protocol):
    """What ``find_optimum`` needs of an ``Instance``. Each item's id is its index."""

    sequence: tuple[Item, ...]
    objective: Objective


def seconds(time_limit: Number) -> float:
    return float(to_fraction(time_limit, "the time limit"))


def find_optimum(
    instance: ItemsWithObjective,
    *,
    time_limit: Number = TIME_LIMIT,
    known_packings: Iterable[Sequence[int]] = (),
) -> Optimum:
    """The best packing found, checked exactly, and an upper bound on OPT.

    The bound trusts the solver unless ``upper_certified``. It is above the packing's
    value when the solver's time ran out, or for a large instance with a custom objective.

    >>> from hardpack import Instance
    >>> tenths = [Item({0: "0.1"})] * 10
    >>> find_optimum(Instance([*tenths, Item({0: "1e-30"})])).value
    Fraction(10, 1)
    """
    if not hasattr(instance, "sequence"):
        raise InputError(f"find_optimum takes an Instance(items), not {quoted(instance)}")
    objective, limit = instance.objective, seconds(time_limit)
    items = [item for item in instance.sequence if not item.vector.oversized]
    custom = isinstance(objective, Custom)
    if len(items) <= (MAX_SEARCH if custom else ALWAYS_SEARCH):
        value, witness = best_packing(items, objective)
        return Optimum(value, witness, value, "search")

    # The total bounds OPT only for a monotone objective, which a custom one may not be.
    total = None if custom else objective(items)
    best = Optimum(objective(()), (), total, "none" if custom else "total")
    for ids in require_iterable(known_packings, "known_packings"):
        indices = sorted(set(map(whole_id, require_iterable(ids, "a known packing"))))
        if indices and not 0 <= indices[0] <= indices[-1] < len(instance.sequence):
            raise InputError("a packing given as known names an item that is not there")
        packing = [instance.sequence[index] for index in indices]
        if not fit_together(packing):
            raise InputError("a packing given as known does not fit")
        best = _improved(best, packing, objective)
    by_value = sorted(items, key=lambda item: float(objective.alone(item)), reverse=True)
    best = _improved(best, _first_fit(by_value)[0], objective)
    if custom or best.tight or not limit:
        return best
    return _solve(items, objective, best, limit)


def _solve(items: list[Item], objective: Objective, best: Optimum, limit: float) -> Optimum:
    """Improve ``best`` with the solver. A packing that fits only after rounding is ruled out."""
    # Imported here, as scipy takes longer to load than most games take to play.
    from hardpack.offline.integer_program import IntegerProgram

    program = IntegerProgram(items, objective)
    deadline = time.monotonic() + limit
    with working("solving for OPT", limit) as advance:
        while not best.tight and (left := deadline - time.monotonic()) > 0:
            answer = program.solve(left, advance)
            packing, overfull = _first_fit(
                sorted(answer.packing, key=objective.alone, reverse=True)
            )
            best = _bounded(_improved(best, packing, objective), answer.upper)
            if not (overfull and answer.finished):
                break
            program.forbid(*overfull)
    return best


def _first_fit(items: Sequence[Item]) -> tuple[list[Item], tuple[list[Item], int] | None]:
    """The items that fit in this order; and the first set that does not, with its dimension."""
    knapsack, overfull = Knapsack(), None
    for item in items:
        if knapsack.fits(item):
            knapsack.add(item)
        elif not overfull:
            overfull = [item, *knapsack.held.values()], knapsack.first_overflow(item)[0]
    return list(knapsack.held.values()), overfull


def _improved(best: Optimum, packing: Sequence[Item], objective: Objective) -> Optimum:
    return best.at_least(objective(packing), tuple(sorted(item.id for item in packing)))


def _bounded(best: Optimum, upper: Fraction | None) -> Optimum:
    """``best`` with the solver's upper bound, if that is lower."""
    if upper is not None and (best.upper is None or upper < best.upper):
        best = Optimum(best.value, best.witness, upper, "solver")
    if best.upper is not None and best.upper < best.value:
        raise SolverError("the solver failed: its bound is below a packing that fits exactly")
    return best
