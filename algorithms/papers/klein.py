"""Klein's perfect order in O(log n) rounds, each shared out over threads.

Every vertex has a rank, and higher ranks are eliminated later. A piece is a connected component
of one rank. It owns a run of `order`, whose start is its rank. A round splits every piece into
layers, reading the old ranks only, so the pieces are independent of each other.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from ..chordal.chordality import is_perfect_order
from ..chordal.parallel_test import thread_count
from ..jit.compiler import Array, kernel
from ..structures.graph import Graph
from .klein_layers import split_piece

_WORTH_THREADS = 1 << 14  # vertices and edges; below it, waking a thread costs more than a round


class KleinOrder(NamedTuple):
    order: Array
    rounds: int


def is_chordal_klein(graph: Graph, threads: int | None = None) -> bool:
    """Test chordality by Klein's order and a test of it. O((n + m) log n) work, O(n + m) space.

    >>> is_chordal_klein(Graph.from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)]))
    False
    """
    return is_perfect_order(graph, klein_order(graph, threads).order)


def klein_order(graph: Graph, threads: int | None = None) -> KleinOrder:
    """Find an order that is perfect if the graph is chordal (Klein, 1996), and count the rounds.

    On a chordal graph no piece keeps over 4/5 of its vertices, which bounds the rounds. On any
    other graph the work stops at that bound.
    """
    n = graph.n
    shares = thread_count(threads) if graph.n + graph.m >= _WORTH_THREADS else 1
    order = np.arange(n, dtype=np.int32)
    rank = np.zeros(n, np.int32)
    layer = np.zeros(n, np.int32)
    end = np.zeros(n, np.int32)  # by the start of a piece in `order`: where it ends
    marks = np.zeros((shares, 3, n), np.int32)  # a border vertex may lie by several threads' pieces
    rows = (graph.indptr, graph.indices)
    next_rank = np.zeros(n, np.int32)  # written while other threads still read `rank`
    _form_pieces(*rows, order, 0, n, layer, next_rank, end, marks[0, 0])
    rounds = 0
    most_rounds = math.log(max(n, 1), 5 / 4)
    with ThreadPoolExecutor(shares) as pool:
        while rounds <= most_rounds:
            starts = _open_pieces(end)
            if not len(starts):
                break
            rank[:] = next_rank

            def split_share(share: int, starts: Array = starts) -> None:
                own = starts[share::shares].copy()
                _split_pieces(*rows, order, own, rank, layer, next_rank, end, marks[share])

            if shares > 1:
                list(pool.map(split_share, range(shares)))
            else:
                split_share(0)
            rounds += 1
    return KleinOrder(order, rounds)


@kernel
def _open_pieces(end: Array) -> Array:
    """List the start of each piece that has two vertices or more."""
    starts = np.empty(len(end) // 2, np.int32)
    count = 0
    start = 0
    while start < len(end):
        if end[start] - start > 1:
            starts[count] = start
            count += 1
        start = end[start]
    return starts[:count]


@kernel
def _split_pieces(
    indptr: Array,
    indices: Array,
    order: Array,
    starts: Array,
    rank: Array,
    layer: Array,
    next_rank: Array,
    end: Array,
    marks: Array,
) -> None:
    for start in starts:
        stop = int(end[start])
        split_piece(indptr, indices, order[start:stop], rank, layer, marks)
        _form_pieces(indptr, indices, order, start, stop, layer, next_rank, end, marks[0])


@kernel
def _form_pieces(
    indptr: Array,
    indices: Array,
    order: Array,
    start: int,
    stop: int,
    layer: Array,
    next_rank: Array,
    end: Array,
    is_waiting: Array,
) -> None:
    """Lay out the components of each layer of order[start:stop], the lowest layer first."""
    size = stop - start
    # Sort the vertices by layer, by counting. The layers run from 0 to size + 6.
    below = np.zeros(size + 8, np.int32)
    for v in order[start:stop]:
        below[layer[v] + 1] += 1
        is_waiting[v] = 1
    for level in range(1, len(below)):
        below[level] += below[level - 1]
    by_layer = np.empty(size, np.int32)
    for v in order[start:stop]:
        by_layer[below[layer[v]]] = v
        below[layer[v]] += 1
    # Each breadth-first search within a layer lays out one new piece.
    tail = start
    for seed in by_layer:
        if is_waiting[seed]:
            first = tail
            head = tail
            order[tail] = seed
            is_waiting[seed] = 0
            tail += 1
            while head < tail:
                v = order[head]
                next_rank[v] = first
                head += 1
                for w in indices[indptr[v] : indptr[v + 1]]:
                    if is_waiting[w] and layer[w] == layer[v]:
                        order[tail] = w
                        is_waiting[w] = 0
                        tail += 1
            end[first] = tail
