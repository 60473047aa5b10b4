"""The ways in which an algorithm can reply to an item, given what it holds."""

import itertools
from collections import Counter
from collections.abc import Callable, Iterator
from typing import TypeAlias, TypeVar

from hardpack.model.bit_fields import Packer

# An item as a pair: its weights as encoded by a Packer, and a number such as its value or its id.
PackedPair: TypeAlias = tuple[int, int]
P = TypeVar("P", bound=PackedPair)
# Whether the item is accepted, the held items that are dropped, and all that is held afterwards.
Reply: TypeAlias = tuple[bool, tuple[P, ...], list[P]]


def maximal_replies(
    packer: Packer, held: tuple[P, ...], item: P, spend: Callable[[int], None]
) -> Iterator[Reply[P]]:
    """The replies that drop nothing needlessly. As disposal is free, no other reply is better.

    ``spend(1)`` is called for each step of the search, and may raise to end it.
    """
    guards, touched = packer.guards, packer.touched
    total = packer.empty + item[0] + sum(weights for weights, _ in held)
    if total & guards:
        yield False, (), list(held)
    # Only an item on an overfull dimension is worth dropping. Equal items form one group.
    groups = list(Counter(other for other in held if touched(other[0]) & total).items())
    # droppable[i] is the weight of all the groups from the i-th on.
    droppable = [0, *itertools.accumulate(other[0] * n for other, n in reversed(groups))][::-1]
    stack: list[tuple[int, int, tuple[P, ...]]] = [(0, total, ())]
    while stack:
        spend(1)
        index, load, dropped = stack.pop()
        if not load & guards:
            if all(load + weights & guards for weights, _ in dropped):  # none could be put back
                yield _reply(True, held, item, dropped)
        elif not load - droppable[index] & guards:
            other, copies = groups[index]
            stack.append((index + 1, load, dropped))
            while copies and touched(other[0]) & load:
                load, dropped, copies = load - other[0], (*dropped, other), copies - 1
                stack.append((index + 1, load, dropped))


def all_replies(packer: Packer, held: tuple[P, ...], item: P) -> Iterator[Reply[P]]:
    """Every legal reply, maximal or not."""
    total = packer.empty + item[0] + sum(weights for weights, _ in held)
    for size in range(len(held) + 1):
        for dropped in itertools.combinations(held, size):
            yield _reply(False, held, item, dropped)
            if not total - sum(weights for weights, _ in dropped) & packer.guards:
                yield _reply(True, held, item, dropped)


def _reply(accept: bool, held: tuple[P, ...], item: P, dropped: tuple[P, ...]) -> Reply[P]:
    kept = [*held, item] if accept else list(held)
    for other in dropped:
        kept.remove(other)
    return accept, dropped, kept
