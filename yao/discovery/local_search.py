"""Local search on a small tree of sequences, which is pruned to what its bound needs."""

import math
from contextlib import suppress
from random import Random
from typing import Literal, TypeAlias

from yao.discovery import mutations
from yao.discovery.budget import Meter, Spent
from yao.discovery.mutations import replaced, spread
from yao.discovery.packings import Holdings
from yao.discovery.space import Offer, Run, Space
from yao.discovery.tree_lp import best_mix
from yao.discovery.trees import Finding, Minimax, Tree

Against: TypeAlias = Literal["deterministic", "randomized"]

_NODE_COST = 3e-6  # in the ratio: a small tree is quicker to score, and to read


def scored(
    space: Space,
    against: Against,
    runs: list[Run],
    holdings: Holdings,
    meter: Meter,
    softness: float = 0,
) -> Finding:
    """The bound of a list, with the sequences that it rests on."""
    tree = Tree(space, runs, meter)
    if against == "randomized":
        return best_mix(tree, holdings, meter).finding
    game = Minimax(tree, holdings, meter, softness)
    return Finding(game.ratio(), game.plays())


def merit(finding: Finding) -> float:
    nodes = {run[: place + 1] for run in finding.runs for place in range(len(run))}
    return finding.ratio - _NODE_COST * len(nodes)


def climb(space: Space, against: Against, start: Finding, meter: Meter, seed: int) -> Finding:
    """The best tree of a walk from ``start``."""
    rng, holdings = Random(seed), Holdings(space, meter)
    heat, softness = spread(rng, 1e-6, 1e-3), spread(rng, 0.01, 0.3)
    best = start
    with suppress(Spent):
        here = scored(space, against, list(start.runs), holdings, meter, softness)
        while True:
            meter.spend(0.2)
            runs = _neighbour(space, rng, list(here.runs))
            candidate = scored(space, against, runs, holdings, meter, softness)
            if merit(candidate) >= merit(here) + heat * math.log(1 - rng.random()):
                here = candidate
                if against == "deterministic":
                    candidate = scored(space, against, runs, holdings, meter)
                best = max(best, candidate, key=merit)
    return best


def _neighbour(space: Space, rng: Random, runs: list[Run]) -> list[Run]:
    """Change what lies below one node, or add a changed copy of it; then try some new endings."""
    run = rng.choice(runs)
    place = rng.randrange(len(run)) if rng.random() < 0.85 else 0
    stem = run[:place]
    below = [other for other in runs if other[: place + 1] == run[: place + 1]]
    if rng.random() < 0.4:
        below = [other for other in runs if other[:place] == stem and len(other) > place]
    tails = _changed(space, rng, run, place, [other[place:] for other in below])
    new = [(*stem, *tail)[: space.length] for tail in tails if stem or tail]
    is_copy = place > 0 and rng.random() < 0.6
    runs = [*(other for other in runs if is_copy or other not in below), *new] or runs
    for _ in range(rng.choice((0, 2, 4, 8))):
        run = rng.choice(new or runs)
        run = run[: rng.choice((len(run), len(run) - 1, rng.randint(place, max(place, len(run)))))]
        for _ in range(rng.choice((1, 1, 2))):
            run = (*run, _new_offer(space, rng, run))
        runs.append(run[: space.length])
    return runs


def _changed(space: Space, rng: Random, run: Run, place: int, tails: list[Run]) -> list[Run]:
    has_values = bool(space.values and not space.values.is_fixed)
    kinds = [
        *("insert", "insert", "insert", "change", "change", "delete", "swap", "none"),
        *["shift"] * 5 * (not space.weights.is_fixed),
        *["scale", "price", "price"] * 2 * has_values,
    ]
    kind, offer = rng.choice(kinds), run[place]
    if kind == "insert":
        extra = _new_offer(space, rng, run if rng.random() < 0.5 else run[:place])
        return [(extra, *tail) for tail in tails]
    if kind == "delete":
        return [tail[1:] for tail in tails]
    if kind == "swap":
        return [(*tail[1::-1], *tail[2:]) for tail in tails]
    if kind == "shift":
        new = mutations.shift(space, rng, [offer for tail in tails for offer in tail])
        return [mutations.reweighted(space, tail, new) for tail in tails]
    factor = 1 + rng.choice((-1, 1)) * spread(rng, 0.001, 0.5)
    if kind == "scale":
        return [mutations.revalued(space, tail, factor) for tail in tails]
    if kind == "none":
        return tails
    [other] = mutations.revalued(space, (offer,), factor)
    other = mutations.changed(space, rng, run, offer) if kind == "change" else other
    return [replaced(tail, 0, other) if tail[0] == offer else tail for tail in tails]


def _new_offer(space: Space, rng: Random, run: Run) -> Offer:
    beside = rng.choice((run[-1], rng.choice(run))) if run else None
    return mutations.new_offer(space, rng, run, beside)
