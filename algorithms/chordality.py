"""Testing an order, and testing a graph."""

import numpy as np
from numpy.typing import ArrayLike

from .cardinality_search import search_by_cardinality
from .compiler import Array, kernel
from .graph import Graph
from .orders import Search, checked_order, find_followers


def is_chordal(graph: Graph) -> bool:
    """Whether every cycle of four or more vertices has a chord. O(n + m) time, O(n) space.

    Maximum cardinality search, then a test of its order (Tarjan and Yannakakis, 1984).

    >>> is_chordal(Graph.from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)]))
    False
    """
    return is_perfect_search(graph, search_by_cardinality(graph))


def is_perfect_order(graph: Graph, order: ArrayLike) -> bool:
    """Whether each vertex's later neighbours form a clique. O(n + m) time, O(n) space.

    It is enough that its first later neighbour is adjacent to the others (Rose, Tarjan and
    Lueker, 1976).

    >>> path = Graph.from_edges(3, [(0, 1), (1, 2)])
    >>> is_perfect_order(path, [0, 1, 2]), is_perfect_order(path, [1, 0, 2])
    (True, False)
    """
    vertices, position = checked_order(graph, order)
    follower = find_followers(graph.indptr, graph.indices, vertices, position)
    return find_violation(graph.indptr, graph.indices, position, follower)[0] < 0


def is_perfect_search(graph: Graph, search: Search) -> bool:
    return find_violation(graph.indptr, graph.indices, search.position, search.follower)[0] < 0


@kernel
def find_violation(
    indptr: Array, indices: Array, position: Array, follower: Array
) -> tuple[int, int]:
    """A vertex and a later neighbour that its follower misses, or (-1, -1). O(n + m)."""
    n = len(position)
    marked_by = np.full(n, n, np.uint32)
    for w in range(n):
        marked_by[w] = w
        for arc in range(indptr[w], indptr[w + 1]):
            marked_by[indices[arc]] = w
        own = position[w]
        for arc in range(indptr[w], indptr[w + 1]):
            v = indices[arc]
            if (position[v] < own) & (marked_by[follower[v]] != w):
                return int(np.int64(v)), w
    return -1, -1
