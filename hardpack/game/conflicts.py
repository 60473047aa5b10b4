"""Conflict graphs. Two items conflict if their weights together overflow a dimension."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from hardpack.errors import InputError, check_limit, quoted
from hardpack.game.record import Game
from hardpack.model.items import Item
from hardpack.progress import working
from hardpack.rationals import HALF, to_float

if TYPE_CHECKING:
    import networkx as nx

MAX_EDGES = 10_000_000
_ROWS_AT_ONCE = 128
# `compatible_pairs` sizes its window so that two random items share about this many dimensions.
_EXPECTED_SHARED = 9
_MAX_BIT_SET_WORDS = 2**24  # 128 MiB


def conflict_graph(game: Game) -> "nx.Graph[int]":
    """A node for each item, and an edge where two items together overflow a dimension.

    Nodes carry ``name``, ``value``, ``phase``, ``accepted``, ``held`` and ``witness``.
    With small weights a set can be free of edges and still not fit.
    """
    import networkx as nx

    if not isinstance(game, Game):
        raise InputError(f"a conflict graph is that of a Game, as play returns, not {quoted(game)}")
    items = game.weighted_items()
    held, witness = set(game.held), set(game.optimum.witness)
    phases = np.searchsorted(game.phase_starts, range(len(items)), side="right").tolist()
    graph: nx.Graph[int] = nx.Graph()
    for item, decision, phase in zip(items, game.decisions, phases, strict=True):
        graph.add_node(
            item.id,
            name=item.name,
            value=to_float(game.objective.alone(item)),
            phase=phase,
            accepted=decision.accept,
            held=item.id in held,
            witness=item.id in witness,
        )
    for edges in list(_edges(items)):  # check the limit before networkx stores any edge
        graph.add_edges_from(edges.tolist())
    return graph


def _edges(items: Sequence[Item]) -> Iterator[NDArray[np.int32]]:
    """The conflicting pairs of ids, in batches.

    Only pairs that share a dimension on which one weighs more than 1/2 need to be compared.
    """
    from scipy.sparse import csr_array

    if not items:
        return
    dims, columns = np.unique(np.concatenate([item.dims for item in items]), return_inverse=True)
    starts = np.cumsum([0, *(item.vector.sparsity for item in items)])
    above_half = np.concatenate(
        [
            np.full(vector.sparsity, [weight > HALF for weight in vector.weights], bool)
            for vector in (item.vector for item in items)
        ]
    )
    shape = (len(items), len(dims))
    used = csr_array((np.ones(len(columns), bool), columns, starts), shape=shape)
    heavy = csr_array((above_half, columns, starts), shape=shape, copy=True)
    heavy.eliminate_zeros()
    used_by, heavy_by = used.T.tocsr(), heavy.T.tocsr()
    exclusive = np.array([item.vector.exclusive for item in items])
    count = 0
    with working("finding conflicts", len(items)) as advance:
        for start in range(0, len(items), _ROWS_AT_ONCE):
            rows = slice(start, start + _ROWS_AT_ONCE)
            candidates = heavy[rows] @ used_by
            if not exclusive.all():
                candidates = candidates + used[rows] @ heavy_by
            first, second = candidates.nonzero()
            pairs = np.column_stack((first + start, second))[first + start < second]
            count += len(pairs)
            check_limit(count, MAX_EDGES, "or more pairs to examine for a conflict graph")
            certain = exclusive[pairs].all(axis=1)
            certain[~certain] = [items[a].conflicts(items[b]) for a, b in pairs[~certain].tolist()]
            yield pairs[certain].astype(np.int32)
            advance(_ROWS_AT_ONCE)


def earlier_conflicts(game: Game, item_id: int) -> list[int]:
    """The ids of the earlier items that conflict with this one."""
    items = game.weighted_items()
    return [other.id for other in items[:item_id] if items[item_id].conflicts(other)]


def compatible_pairs(items: Sequence[Item]) -> int:
    """How many pairs of the items do not conflict; quick when nearly all of them do.

    Bit sets find, for all pairs at once, the conflicts in a window of the lowest dimensions.
    That is most of them. Only the remaining pairs are compared in full.
    """
    vectors = [item.vector for item in items]
    exclusive = [(index, v) for index, v in enumerate(vectors) if v.exclusive and v.packed]
    span = max((v.indices[-1] + 1 for _, v in exclusive), default=1)
    sparsity = min((v.sparsity for _, v in exclusive), default=1)
    words = math.ceil(len(items) / 64)
    window = min(
        span, _EXPECTED_SHARED * span**2 // sparsity**2, _MAX_BIT_SET_WORDS // max(words, 1)
    )
    items_by_dim = np.zeros((window, words), np.uint64)
    conflict_bits = np.zeros((len(items), words), np.uint64)
    for index, vector in exclusive:
        inside = bisect_left(vector.indices, window)
        dims = np.frombuffer(vector.packed, np.int32, inside).astype(np.intp)
        earlier_items = items_by_dim.take(dims, axis=0)
        conflict_bits[index] = np.bitwise_or.reduce(earlier_items, axis=0)
        items_by_dim[dims, index // 64] = earlier_items[:, index // 64] | np.uint64(1 << index % 64)
    bits = conflict_bits.astype("<u8").view(np.uint8)
    seen = np.unpackbits(bits, axis=1, count=len(items), bitorder="little")
    undecided_pairs = np.argwhere(np.tril(seen == 0, -1))
    if window == span and len(exclusive) == len(items):
        return len(undecided_pairs)
    return sum(not vectors[a].conflicts(vectors[b]) for a, b in undecided_pairs.tolist())
