"""Exhaustive search for the best packing of a few items, under any objective."""

from collections.abc import Sequence
from fractions import Fraction

from hardpack.model.bit_fields import Packer
from hardpack.model.items import Item
from hardpack.model.objectives import Objective


def best_packing(items: Sequence[Item], objective: Objective) -> tuple[Fraction, tuple[int, ...]]:
    """The highest value of a set that fits, with its ids. Assumes nothing of the objective."""
    packer = Packer(item.vector for item in items)
    weights = [packer.pack(item.vector) for item in items]
    tally = objective.tally()
    chosen: list[int] = []
    best: tuple[Fraction, tuple[int, ...]] = (tally.value, ())

    def extend(start: int, load: int) -> None:
        nonlocal best
        for index in range(start, len(items)):
            if not (new_load := load + weights[index]) & packer.guards:
                tally.add(items[index])
                chosen.append(items[index].id)
                if tally.value > best[0]:
                    best = (tally.value, tuple(chosen))
                extend(index + 1, new_load)
                chosen.pop()
                tally.remove(items[index])

    extend(0, packer.empty)
    return best
