"""The best randomized algorithm on a tree, by the program of ``yao.exact.linear_program``.

That one is built for large lists, and forgets what no later item of the list can tell. This one
is built thousands of times, and its algorithm must be able to play on beyond the tree.
"""

import time
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from yao.discovery.budget import Meter, Spent
from yao.discovery.packings import TICK, Holdings
from yao.discovery.trees import Finding, Tree

_MOST_ENTRIES = 400_000


class Mix(NamedTuple):
    """``finding`` has the sequences of the hardest distribution.

    ``flows`` has, for a node and its parent's held set, the probability of each reply. Where it
    has none, the best reply is the first.
    """

    finding: Finding
    flows: dict[tuple[int, int], list[float]]


def best_mix(tree: Tree, holdings: Holdings, meter: Meter) -> Mix:
    from scipy.optimize import linprog  # slow to load

    from hardpack.offline.highs import Entries, call_solver, sparse_matrix

    # Column 0 is the share of OPT that the algorithm gets at every node; column 1 is the root.
    inflows: dict[int, dict[int, list[int]]] = {0: {0: [1]}}
    choices: dict[tuple[int, int], range] = {}
    balance: Entries = [(0, 1, 1.0)]
    promises: Entries = []
    count = 2
    for parent, children in enumerate(tree.children):
        before = inflows.pop(parent)
        for offer, node in children.items():
            inflow = inflows[node] = defaultdict(list)
            for held, columns in before.items():
                replies = holdings.replies(held, offer)
                if len(replies) == 1 or not tree.children[node]:
                    inflow[replies[0]] += columns
                    continue
                choices[node, held] = own = range(count, count := count + len(replies))
                balance += [(len(choices), column, -1.0) for column in columns]
                for column, reply in zip(own, replies, strict=True):
                    balance.append((len(choices), column, 1.0))
                    inflow[reply].append(column)
            promises.append((node, 0, 1.0))
            for held, columns in inflow.items():
                share = -holdings.worth[held] / tree.optima[node]
                promises += [(node, column, share) for column in columns]
            meter.spend(TICK * 4 * len(before))
            if len(promises) > _MOST_ENTRIES:
                raise Spent
    meter.spend(2 + (count / 300) ** 2)
    result = call_solver(
        lambda: linprog(
            -np.eye(1, count).ravel(),
            A_ub=sparse_matrix(promises, (len(tree.children), count)),
            b_ub=np.zeros(len(tree.children)),
            A_eq=sparse_matrix(balance, (len(choices) + 1, count)),
            b_eq=np.eye(1, len(choices) + 1).ravel(),
            method="highs-ds",
            options={"time_limit": max(0.01, meter.deadline - time.time())},
        ),
        lambda seconds: None,
    )
    if result.status or result.x is None:
        raise Spent
    flow = result.x.tolist()
    hardest = [tree.prefixes[node] for node in np.flatnonzero(result.ineqlin.marginals < -1e-9)]
    flows = {key: flow[own.start : own.stop] for key, own in choices.items()}
    return Mix(Finding(1 / flow[0], hardest), flows)
