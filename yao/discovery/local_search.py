"""Simulated annealing on a small tree of sequences, for a bound on all algorithms."""

import math
from contextlib import suppress
from random import Random

from hardpack.declarations import Against
from yao.discovery import mutations
from yao.discovery.budget import JobBudget, OutOfBudget
from yao.discovery.mutations import log_uniform, spliced
from yao.discovery.packings import HeldSets
from yao.discovery.space import EncodedItem, Items, SearchSpace
from yao.discovery.trees import Candidate, Minimax, SequenceTree, solve_randomized

_NODE_PENALTY = 3e-6  # a small tree is quicker to evaluate, and to read


def evaluate(
    space: SearchSpace,
    against: Against,
    sequences: list[Items],
    held_sets: HeldSets,
    budget: JobBudget,
    softness: float = 0,
) -> Candidate:
    """The lower bound that the sequences give, and the subset of them that it needs."""
    tree = SequenceTree(space, sequences, budget)
    if against == "randomized":
        return solve_randomized(tree, held_sets, budget)[0]
    return Minimax(tree, held_sets, budget, softness).candidate()


def fitness(candidate: Candidate) -> float:
    """What the search maximises: the ratio, less a little for each node of the tree."""
    nodes = {items[: index + 1] for items in candidate.sequences for index in range(len(items))}
    return candidate.ratio - _NODE_PENALTY * len(nodes)


def anneal_tree(
    space: SearchSpace, against: Against, start: Candidate, budget: JobBudget, seed: int
) -> Candidate:
    """One job: anneal from ``start`` until the budget runs out, and return the best tree seen."""
    rng, held_sets = Random(seed), HeldSets(space, budget)
    temperature, softness = log_uniform(rng, 1e-6, 1e-3), log_uniform(rng, 0.01, 0.3)
    best = start
    with suppress(OutOfBudget):
        current = evaluate(space, against, list(start.sequences), held_sets, budget, softness)
        while True:
            budget.spend(0.2)
            sequences = _neighbour(space, rng, list(current.sequences))
            candidate = evaluate(space, against, sequences, held_sets, budget, softness)
            if fitness(candidate) >= fitness(current) + temperature * math.log(1 - rng.random()):
                current = candidate
                if against == "deterministic":  # get its true ratio, without softness
                    candidate = evaluate(space, against, sequences, held_sets, budget)
                best = max(best, candidate, key=fitness)
    return best


def _neighbour(space: SearchSpace, rng: Random, sequences: list[Items]) -> list[Items]:
    """Change a random subtree, or add a changed copy of it. Then add a few random branches."""
    path = rng.choice(sequences)
    depth = rng.randrange(len(path)) if rng.random() < 0.85 else 0
    prefix = path[:depth]
    subtree = [other for other in sequences if other[: depth + 1] == path[: depth + 1]]
    if rng.random() < 0.4:  # take its siblings too
        subtree = [other for other in sequences if other[:depth] == prefix and len(other) > depth]
    tails = _changed_tails(space, rng, path, depth, [other[depth:] for other in subtree])
    changed = [(*prefix, *tail)[: space.max_items] for tail in tails if prefix or tail]
    keeps_original = depth > 0 and rng.random() < 0.6
    kept = [other for other in sequences if keeps_original or other not in subtree]
    result = [*kept, *changed] or sequences
    for _ in range(rng.choice((0, 2, 4, 8))):
        items = rng.choice(changed or result)
        lengths = len(items), len(items) - 1, rng.randint(depth, max(depth, len(items)))
        items = items[: rng.choice(lengths)]
        for _ in range(rng.choice((1, 1, 2))):
            items = (*items, _item_after(space, rng, items))
        result.append(items[: space.max_items])
    return result


def _changed_tails(
    space: SearchSpace, rng: Random, path: Items, depth: int, tails: list[Items]
) -> list[Items]:
    """Apply one random change to all ``tails``: a subtree's sequences from index ``depth`` on."""
    changes = [  # a repeated entry is more likely
        *("insert", "insert", "insert", "change", "change", "delete", "swap", "none"),
        *["shift weights"] * 5 * space.weights_vary,
        *["scale all values", "scale one value", "scale one value"] * 2 * space.values_vary,
    ]
    change, item = rng.choice(changes), path[depth]
    if change == "insert":
        extra = _item_after(space, rng, path if rng.random() < 0.5 else path[:depth])
        return [(extra, *tail) for tail in tails]
    if change == "delete":
        return [tail[1:] for tail in tails]
    if change == "swap":
        return [(*reversed(tail[:2]), *tail[2:]) for tail in tails]
    if change == "shift weights":
        new = mutations.shifted_weights(space, rng, [item for tail in tails for item in tail])
        return [mutations.with_weights(space, tail, new) for tail in tails]
    factor = 1 + rng.choice((-1, 1)) * log_uniform(rng, 0.001, 0.5)
    if change == "scale all values":
        return [mutations.with_scaled_values(space, tail, factor) for tail in tails]
    if change == "none":
        return tails
    if change == "change":
        other = mutations.changed_item(space, rng, path, item)
    else:
        [other] = mutations.with_scaled_values(space, (item,), factor)
    return [spliced(tail, 0, other) if tail[0] == item else tail for tail in tails]


def _item_after(space: SearchSpace, rng: Random, items: Items) -> EncodedItem:
    """A random item that shares a dimension with one of ``items``, most often the last."""
    rival = rng.choice((items[-1], rng.choice(items))) if items else None
    return mutations.new_item(space, rng, items, rival)
