"""The packing problem as a mixed-integer program. The solver uses floats, so its packings are
checked exactly afterwards."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from hardpack.errors import SolverError
from hardpack.model.items import Item
from hardpack.model.objectives import Coverage, Objective
from hardpack.offline.highs import Entries, call_solver, sparse_matrix
from hardpack.progress import Advance

# Values go to the solver as whole numbers if their total stays below this.
_MAX_INTEGER_TOTAL = 2**40
_TOLERANCE = Fraction(1, 10**9)  # the solver's upper bound is trusted to nine digits
_ROUNDING_MARGIN = Fraction(1, 4)  # so that a bound just below an integer is not rounded down
_LARGEST_SCALED_VALUE = 10**6  # values that cannot be made integers are scaled up to this
# A load within HiGHS's tolerance (1e-6) of a capacity, such as 3 * 0.3333334, can make it miss the
# optimum. That cannot happen if a dimension's weights have a small common denominator. Any other
# dimension gets _EXTRA_ROOM, and HiGHS's presolve, which errs most, is switched off.
_MAX_DENOMINATOR = 10**5
_EXTRA_ROOM = 6.3e-6  # above that tolerance, and below 1 / _MAX_DENOMINATOR
_OPTIMAL, _OUT_OF_TIME = 0, 1


@dataclass(frozen=True)
class SolverAnswer:
    """A packing that may not quite fit, and the solver's bound on the optimum, if it has one."""

    packing: list[Item]
    upper: Fraction | None
    finished: bool


class IntegerProgram:
    """One binary variable for each item, then one for each element of a coverage objective.

    The objective min(sum, cap) needs no extra variable: the highest sum maximizes it too.
    """

    def __init__(self, items: Sequence[Item], objective: Objective) -> None:
        self._items = items
        self._column = {item.id: column for column, item in enumerate(items)}
        self._entries: Entries = []
        self._limits: list[float] = []
        self._presolve = True
        by_dim: dict[int, list[tuple[int, Fraction]]] = defaultdict(list)
        for column, item in enumerate(items):
            for dim, weight in item.vector.entries():
                by_dim[dim].append((column, weight))
        for terms in by_dim.values():
            if len(terms) > 1:
                self._add_capacity(terms)
        values = self._add_objective(objective)
        self._unit, self._has_integer_values = _common_unit(values, sum(values, Fraction(0)))
        self._gains = [float(value / self._unit) for value in values]

    def forbid(self, items: Sequence[Item], dim: int) -> None:
        """Rule out a set that overfills ``dim``, and any made by swapping in heavier items."""
        overfull = sorted(items, key=lambda item: item.weight(dim), reverse=True)
        loads = itertools.accumulate(item.weight(dim) for item in overfull)
        overfull = overfull[: 1 + sum(load <= 1 for load in loads)]
        heaviest = overfull[0].weight(dim)
        ids = {item.id for item in overfull} | {
            i.id for i in self._items if i.weight(dim) >= heaviest
        }
        self._add_row([(self._column[i], 1) for i in sorted(ids)], len(overfull) - 1)

    def solve(self, time_limit: float, advance: Advance) -> SolverAnswer:
        count, width = len(self._items), len(self._gains)
        matrix = sparse_matrix(self._entries, (len(self._limits), width))
        result = call_solver(
            lambda: milp(
                -np.array(self._gains),
                integrality=(np.arange(width) < count).astype(int),
                bounds=Bounds(0, 1),
                constraints=LinearConstraint(matrix, -np.inf, self._limits),
                options={"mip_rel_gap": 0, "time_limit": time_limit, "presolve": self._presolve},
            ),
            advance,
        )
        if result.status not in (_OPTIMAL, _OUT_OF_TIME):
            raise SolverError(f"the solver failed: {result.message}")
        taken = [] if result.x is None else np.flatnonzero(result.x[:count] > 0.5).tolist()
        bound = result.mip_dual_bound
        upper = self._exact_bound(-bound) if bound is not None and math.isfinite(bound) else None
        return SolverAnswer(
            [self._items[column] for column in taken], upper, result.status == _OPTIMAL
        )

    def _add_capacity(self, terms: list[tuple[int, Fraction]]) -> None:
        lcms = itertools.accumulate((weight.denominator for _, weight in terms), math.lcm)
        is_safe = all(common <= _MAX_DENOMINATOR for common in lcms)
        self._presolve &= is_safe
        self._add_row([(c, float(w)) for c, w in terms], 1 if is_safe else 1 + _EXTRA_ROOM)

    def _add_objective(self, objective: Objective) -> list[Fraction]:
        """Add the rows that a coverage objective needs, and return each variable's value."""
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
        """The solver's bound, widened for its rounding, in the units of the objective."""
        widened = Fraction(bound) * (1 + _TOLERANCE)
        if self._has_integer_values:
            return math.floor(widened + _ROUNDING_MARGIN) * self._unit
        return widened * self._unit


def _common_unit(values: Sequence[Fraction], total: Fraction) -> tuple[Fraction, bool]:
    """A unit for the values, and whether all are whole multiples of it."""
    numerator, denominator = 0, 1
    for value in values:
        numerator = math.gcd(numerator, value.numerator)
        denominator = math.lcm(denominator, value.denominator)
        if total * denominator > _MAX_INTEGER_TOTAL * numerator > 0:
            return max(values) / _LARGEST_SCALED_VALUE, False
    return Fraction(numerator or 1, denominator), True
