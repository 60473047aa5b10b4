"""The linear program for the best randomized algorithm. Its float answers need checking.

A variable is the probability of being in a state and making a move: a flow through the tree of
sequences. Each child of a node gets the node's whole flow, as the algorithm does not know which
item will come. The program maximises z, with E[ALG] >= z * OPT on every sequence. The duals of
those constraints give the hardest distribution.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import linprog

from hardpack.errors import SolverError, check_limit
from hardpack.offline.highs import Entries, call_solver, sparse_matrix
from hardpack.progress import Advance, working
from yao.exact.state_graph import Amount, StateGraph

MAX_ENTRIES = 5_000_000
_TOLERANCES = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}


class FlowProgram:
    """Builds and solves the program. Column 0 is z, and column 1 is the root's flow, which is 1."""

    def __init__(self) -> None:
        self.column_count, self._balance_rows = 2, 1
        self.balance: Entries = [(0, 1, 1.0)]
        self.guarantees: Entries = []

    def split(self, inflow: Iterable[int], move_count: int) -> range:
        """Add a column for each move from a state, constrained to sum to the ``inflow`` columns."""
        moves = range(self.column_count, self.column_count + move_count)
        self.balance += [(self._balance_rows, column, -1.0) for column in inflow]
        self.balance += [(self._balance_rows, column, 1.0) for column in moves]
        self.column_count, self._balance_rows = moves.stop, self._balance_rows + 1
        return moves

    def guarantee(self, row: int, gains: Iterable[tuple[int, float]]) -> None:
        """Require E[ALG] >= z * OPT. ``gains`` has (column, share of OPT that it earns) pairs."""
        self.guarantees += [(row, 0, 1.0), *((row, column, -share) for column, share in gains)]

    def solve(self, rows: int, advance: Advance, **settings: Any) -> Any:
        """The result of ``linprog`` with these settings. The guarantees are in ``rows`` rows."""
        columns = self.column_count
        return call_solver(
            lambda: linprog(
                -np.eye(1, columns).ravel(),
                A_ub=sparse_matrix(self.guarantees, (rows, columns)),
                b_ub=np.zeros(rows),
                A_eq=sparse_matrix(self.balance, (self._balance_rows, columns)),
                b_eq=np.eye(1, self._balance_rows).ravel(),
                **settings,
            ),
            advance,
        )


class Flow(NamedTuple):
    """The solver's answer for a StateGraph."""

    amounts: list[dict[int, list[float]]]  # by node and its parent's state, the flow of each move
    duals: list[float]  # by sequence


def best_flow(graph: StateGraph, optima: Sequence[Fraction], time_limit: float) -> Flow:
    """Solve the program for the graph's sequences, whose values of OPT are ``optima``."""
    program, too_many = FlowProgram(), "or more entries in the linear program"
    # Each of these has an entry for each node.
    move_columns: list[dict[int, range]] = [{} for _ in graph.nodes]
    inflows: list[dict[int, list[int]]] = [defaultdict(list) for _ in graph.nodes]
    securing: list[list[tuple[int, Amount]]] = [[] for _ in graph.nodes]
    inflows[0][0] = [1]
    for index, node in enumerate(graph.nodes[1:], 1):
        for state in graph.states[node.parent]:
            moves = graph.moves[index][state]
            move_columns[index][state] = program.split(inflows[node.parent][state], len(moves))
            for column, move in zip(move_columns[index][state], moves, strict=True):
                inflows[index][move.target].append(column)
                if move.secured:
                    securing[index].append((column, move.secured))
        check_limit(len(program.balance), MAX_ENTRIES, too_many)

    for index, node in enumerate(graph.nodes):
        for sequence in (s for s in node.ends if optima[s]):
            # ALG is the value held at the end, plus all that was secured on the way.
            gains = [(c, graph.value_of(state)) for state, cs in inflows[index].items() for c in cs]
            ancestor = index
            while ancestor > 0:
                gains, ancestor = gains + securing[ancestor], graph.nodes[ancestor].parent
            share = graph.unit / optima[sequence]
            program.guarantee(sequence, ((column, float(gain * share)) for column, gain in gains))
            check_limit(len(program.guarantees), MAX_ENTRIES, too_many)

    with working("solving the linear program", None) as advance:
        options = {"time_limit": time_limit, **_TOLERANCES}
        # The upper bound of 2 matters only if every OPT is 0: it then keeps z finite.
        result = program.solve(len(optima), advance, bounds=(0, 2), method="highs", options=options)
    if result.status != 0 or result.x is None:
        advice = "; raise --time-limit" if result.status == 1 else ""
        raise SolverError(f"the solver failed on the linear program: {result.message}{advice}")
    flow = np.maximum(result.x, 0).tolist()
    amounts = [{s: flow[c.start : c.stop] for s, c in table.items()} for table in move_columns]
    return Flow(amounts, np.maximum(-result.ineqlin.marginals, 0).tolist())
