"""What a search can start from: an instance, a game, a list of sequences, a proof, or a file."""

import os
from collections.abc import Iterator
from typing import TypeAlias

from hardpack import Cardinality, Distribution, Game, InputError, Instance, Item, Linear
from hardpack.errors import check_limit, quoted
from hardpack.files.formats import distribution_in, instance_in
from hardpack.files.kinds import kind_of
from hardpack.files.text import PathLike, Source
from hardpack.game.strategies import Strategy
from yao.exact.proofs import Proof

LoadedStart: TypeAlias = Instance | Game | Distribution | Proof
Start: TypeAlias = LoadedStart | PathLike

MAX_PLAYS = 10_000  # sequences that a strategy can offer; more take too long to write and check


def load_start(start: Start | None) -> LoadedStart | None:
    """The content of the file, if ``start`` is a path; otherwise ``start`` itself."""
    if not isinstance(start, str | os.PathLike):
        return start
    source = Source.read(start)
    if (kind := kind_of(source)) == "proof":
        return Proof(source.text, source.name)
    if kind == "list of sequences":
        return distribution_in(source, with_probabilities=False)
    return instance_in(source)


def sequences_of(start: LoadedStart | None) -> list[tuple[Item, ...]]:
    """The start's sequences, in which each item has the value that the objective gives it."""
    if start is None:
        return []
    origin = start.adversary if isinstance(start, Proof) else start
    if isinstance(origin, Strategy):
        sequences = list(_plays(origin))
    elif isinstance(origin, Distribution):
        sequences = list(origin.sequences)
    elif isinstance(origin, Instance | Game):
        sequences = [origin.weighted_items() if isinstance(origin, Game) else origin.sequence]
    else:
        raise InputError(
            f"a search starts from an Instance, Game, Distribution, Proof or file, not "
            f"{quoted(start)}; to continue a search, give its result's instance or proof"
        )
    check_limit(len(sequences), 2 * MAX_PLAYS, "sequences to start from")
    if isinstance(origin.objective, Cardinality):
        return [tuple(Item(item.vector) for item in sequence) for sequence in sequences]
    if not isinstance(origin.objective, Linear):
        raise InputError("the start is not in the family: its objective is not a sum of values")
    return sequences


def _plays(strategy: Strategy) -> Iterator[tuple[Item, ...]]:
    """Every sequence that the strategy can offer."""
    waiting: list[tuple[int, tuple[Item, ...]]] = [(0, ())]
    count = 0
    while waiting:
        index, items = waiting.pop()
        node = strategy.nodes[index]
        if node.offer is not None:
            waiting += [(child, (*items, strategy.offers[node.offer])) for child in node.next]
        else:
            check_limit(count := count + 1, 2 * MAX_PLAYS, "or more plays to start from")
            yield items
