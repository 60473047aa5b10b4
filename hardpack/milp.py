"""The packing problem as a mixed-integer program. Its answers are floats, and only hints."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from hardpack.errors import SolverError
from hardpack.highs import Entries, call_solver, sparse_matrix
from hardpack.items import Item
from hardpack.objectives import Budget, Coverage, Objective
from hardpack.progress import Advance

# Values go to the solver as whole numbers if their total stays below this.
_WHOLE_TOTAL = 2**40
_TOLERANCE = Fraction(1, 10**6)
_OPTIMAL, _OUT_OF_TIME = 0, 1


@dataclass(frozen=True)
class Hint:
    """A packing that may not quite fit, and the solver's bound on the optimum, if it has one."""

    packing: list[Item]
    upper: Fraction | None
    finished: bool


class Program:
    """One binary variable for each item, then one for each element of a coverage objective.

    A budget needs no more: the packing with the highest sum is also best under the cap.
    """

    def __init__(self, items: Sequence[Item], objective: Objective) -> None:
        self._items = items
        self._column = {item.id: column for column, item in enumerate(items)}
        self._entries: Entries = []
        self._limits: list[float] = []
        by_dim: dict[int, list[tuple[int, float]]] = defaultdict(list)
        for column, item in enumerate(items):
            for dim, weight in item.vector.entries():
                by_dim[dim].append((column, float(weight)))
        for terms in by_dim.values():
            if len(terms) > 1:
                self._add_row(terms, 1)
        values = self._values(objective)
        total = sum(values, Fraction(0))
        self._unit, self._whole = _common_unit(values, total)
        self._gains = [float(value / self._unit) for value in values]
        if isinstance(objective, Budget) and objective.cap < total:
            # One more variable, at most the sum and the cap, lets the solver stop at the cap.
            terms = [(column, -gain) for column, gain in enumerate(self._gains)]
            cap = math.ceil(objective.cap / self._unit)
            self._add_row([*terms, (len(items), cap)], 0)
            self._gains = [0.0] * len(items) + [cap]

    def forbid(self, items: Sequence[Item]) -> None:
        """Rule out a set that the solver took to fit."""
        self._add_row([(self._column[item.id], 1) for item in items], len(items) - 1)

    def solve(self, time_limit: float, advance: Advance) -> Hint:
        count, width = len(self._items), len(self._gains)
        matrix = sparse_matrix(self._entries, (len(self._limits), width))
        result = call_solver(
            lambda: milp(
                -np.array(self._gains),
                integrality=(np.arange(width) < count).astype(int),
                bounds=Bounds(0, 1),
                constraints=LinearConstraint(matrix, -np.inf, self._limits),
                options={"mip_rel_gap": 0, "time_limit": time_limit},
            ),
            advance,
        )
        if result.status not in (_OPTIMAL, _OUT_OF_TIME):
            raise SolverError(f"the solver failed: {result.message}")
        taken = [] if result.x is None else np.flatnonzero(result.x[:count] > 0.5).tolist()
        bound = result.mip_dual_bound
        upper = self._exact_bound(-bound) if bound is not None and math.isfinite(bound) else None
        return Hint([self._items[column] for column in taken], upper, result.status == _OPTIMAL)

    def _values(self, objective: Objective) -> list[Fraction]:
        if not isinstance(objective, Coverage):
            return [objective.alone(item) for item in self._items]
        coverers: dict[str, list[int]] = defaultdict(list)
        for column, item in enumerate(self._items):
            for element in sorted(item.covers):
                coverers[element].append(column)
        for column, columns in enumerate(coverers.values(), len(self._items)):
            self._add_row([(column, 1), *((coverer, -1) for coverer in columns)], 0)
        return [Fraction(0)] * len(self._items) + [objective.worth([e]) for e in coverers]

    def _add_row(self, terms: Iterable[tuple[int, float]], limit: float) -> None:
        self._entries += [(len(self._limits), column, factor) for column, factor in terms]
        self._limits.append(limit)

    def _exact_bound(self, bound: float) -> Fraction:
        if self._whole:
            return math.floor(bound + 0.25) * self._unit
        return (Fraction(bound) * (1 + _TOLERANCE) + _TOLERANCE) * self._unit


def _common_unit(values: Sequence[Fraction], total: Fraction) -> tuple[Fraction, bool]:
    """A unit for the values, and whether all are whole multiples of it."""
    numerator, denominator = 0, 1
    for value in values:
        numerator = math.gcd(numerator, value.numerator)
        denominator = math.lcm(denominator, value.denominator)
        if total * denominator > _WHOLE_TOTAL * numerator > 0:
            return max(values) / 10**6, False
    return Fraction(numerator or 1, denominator), True
