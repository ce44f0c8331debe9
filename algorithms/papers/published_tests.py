"""The papers' tests of whether an order is perfect."""

import numpy as np
from numpy.typing import ArrayLike

from ..jit.compiler import Array, kernel
from ..structures.graph import Graph
from ..structures.orders import checked_order


def zero_fill_test(graph: Graph, order: ArrayLike) -> bool:
    """Walk the followers, and stop at the first fill edge (Tarjan and Yannakakis). O(n + m)."""
    return _zero_fill(graph.indptr, graph.indices, *checked_order(graph, order))


def list_order_test(graph: Graph, order: ArrayLike) -> bool:
    """Defer each vertex's question to its follower's `Test(u)` list (Biedl). O(n + m)."""
    return _test_lists(graph.indptr, graph.indices, *checked_order(graph, order))


def pair_order_test(graph: Graph, order: ArrayLike) -> bool:
    """Ask of every pair of a vertex's later neighbours whether it is an edge, as Biedl prints it.

    A hash set answers in constant time, so it takes O(n + Σ deg²), which is O(n + nm).
    """
    return _ask_all_pairs(graph.indptr, graph.indices, checked_order(graph, order)[1])


def naive_order_test(graph: Graph, order: ArrayLike) -> bool:
    """Test each pair of later neighbours by reading whole rows, with no set of edges. O(n + nm)."""
    return _all_pairs(graph.indptr, graph.indices, checked_order(graph, order)[1])


@kernel
def _zero_fill(indptr: Array, indices: Array, order: Array, position: Array) -> bool:
    n = len(order)
    follower = np.empty(n, np.uint32)
    visited_at = np.empty(n, np.uint32)
    adjacent_at = np.full(n, n, np.uint32)  # marks make "is (x, w) an edge?" cost O(1)
    for place in range(n):
        w = order[place]
        follower[w] = w
        visited_at[w] = place
        for arc in range(indptr[w], indptr[w + 1]):
            adjacent_at[indices[arc]] = place
        for arc in range(indptr[w], indptr[w + 1]):
            x = indices[arc]
            if position[x] < place:
                while visited_at[x] < place:
                    visited_at[x] = place
                    if adjacent_at[x] != place:
                        return False
                    x = follower[x]
                if follower[x] == x:
                    follower[x] = w
    return True


@kernel
def _test_lists(indptr: Array, indices: Array, order: Array, position: Array) -> bool:
    n = len(order)
    first = np.full(n, -1, np.int32)  # Test(u), as a linked list through `member` and `rest`
    member = np.empty(len(indices) // 2, np.uint32)
    rest = np.empty(len(indices) // 2, np.int32)
    touched_at = np.full(n, n, np.uint32)
    used = 0
    for place in range(n):
        v = order[place]
        nearest = n
        for arc in range(indptr[v], indptr[v + 1]):
            w = indices[arc]
            if position[w] > place:
                touched_at[w] = place
                nearest = min(nearest, position[w])
        for arc in range(indptr[v], indptr[v + 1]):
            w = indices[arc]
            if position[w] > nearest:
                u = order[nearest]
                member[used] = w
                rest[used] = first[u]
                first[u] = used
                used += 1
        entry = first[v]
        while entry >= 0:
            if touched_at[member[entry]] != place:
                return False
            entry = rest[entry]
    return True


@kernel
def _ask_all_pairs(indptr: Array, indices: Array, position: Array) -> bool:
    n = len(position)
    edges = np.full(2 * len(indices) + 1, -1, np.int64)  # a quarter full
    for u in range(n):
        for arc in range(indptr[u], indptr[u + 1]):
            if u < indices[arc]:
                edges[_slot(edges, u * n + indices[arc])] = u * n + indices[arc]
    later = np.empty(n, np.int64)  # ascending, as the rows are
    for v in range(n):
        count = 0
        for arc in range(indptr[v], indptr[v + 1]):
            if position[indices[arc]] > position[v]:
                later[count] = indices[arc]
                count += 1
        for second in range(count):
            for first in range(second):
                if edges[_slot(edges, later[first] * n + later[second])] < 0:
                    return False
    return True


@kernel
def _slot(table: Array, key: int) -> int:
    """Find where a hash table with linear probing has the key, or would put it."""
    mixed = np.uint64(key) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(32)
    slot = np.int64(mixed * np.uint64(len(table)) >> np.uint64(32))
    while table[slot] >= 0 and table[slot] != key:
        slot = (slot + 1) % len(table)
    return int(slot)


@kernel
def _all_pairs(indptr: Array, indices: Array, position: Array) -> bool:
    n = len(position)
    later_than = np.full(n, n, np.uint32)
    for v in range(n):
        later = 0
        for arc in range(indptr[v], indptr[v + 1]):
            if position[indices[arc]] > position[v]:
                later_than[indices[arc]] = v
                later += 1
        for arc in range(indptr[v], indptr[v + 1]):
            u = indices[arc]
            if later_than[u] == v:
                shared = 0
                for other in range(indptr[u], indptr[u + 1]):
                    shared += later_than[indices[other]] == v
                if shared != later - 1:
                    return False
    return True
