"""Slow and plain versions of what the product computes, and random inputs for comparing them."""

import itertools
from collections import Counter
from fractions import Fraction
from pathlib import Path

from hypothesis import strategies as st

from hardpack import Budget, Cardinality, Coverage, Item, Linear

ROOT = Path(__file__).parents[1]


def subsets(things):
    things = list(things)
    sizes = range(len(things) + 1)
    return itertools.chain.from_iterable(itertools.combinations(things, n) for n in sizes)


def loads(items):
    total = Counter()
    for item in items:
        for dim in item.dims.tolist():
            total[dim] += item.weight(dim)
    return total


def feasible(items):
    return all(load <= 1 for load in loads(items).values())


def clash(first, second):
    shared = set(first.dims.tolist()) & set(second.dims.tolist())
    return any(first.weight(dim) + second.weight(dim) > 1 for dim in shared)


def worth(objective, items):
    if isinstance(objective, Coverage):
        return sum(objective.weights.get(e, 1) for e in {e for i in items for e in i.covers})
    total = sum(1 if isinstance(objective, Cardinality) else item.value for item in items)
    return min(total, objective.cap) if isinstance(objective, Budget) else total


def optimum(items, objective):
    return max(worth(objective, chosen) for chosen in subsets(items) if feasible(chosen))


def backward_induction(sequences, objective, at_end, combine, best):
    """Try every held set after every prefix."""

    def value(alive, depth, held):
        parts, branches = [], {}
        for index in alive:
            if len(sequences[index]) == depth:
                parts.append(at_end(index, worth(objective, held)))
            else:
                branches.setdefault(sequences[index][depth], []).append(index)
        for item, followers in branches.items():
            options = (kept for kept in subsets((*held, item)) if feasible(kept))
            parts.append(best(value(followers, depth + 1, kept) for kept in options))
        return combine(parts)

    return value(range(len(sequences)), 0, ())


def items(most_twelfths=13, dims=3):
    weights = st.integers(0, most_twelfths).map(lambda n: Fraction(n, 12))
    return st.builds(
        Item,
        st.dictionaries(st.integers(0, dims - 1), weights, max_size=dims),
        st.integers(0, 9),
        covers=st.sets(st.sampled_from("wxyz"), max_size=3),
    )


def wide_items():
    """Items with enough dimensions to be compared in pairs, not through the ledger."""
    dims = st.sets(st.integers(0, 400), min_size=30, max_size=40)
    weights = st.sampled_from(["1/3", "1/2", "3/4", "1"])
    uniform = st.builds(Item.uniform, dims, weights)
    mixed = st.builds(
        lambda places, light, heavy: Item({**dict.fromkeys(places, light), min(places): heavy}),
        dims,
        weights,
        weights,
    )
    return uniform | mixed


objectives = st.sampled_from([Linear(), Cardinality(), Budget(11), Coverage({"x": 4, "y": "1/2"})])
