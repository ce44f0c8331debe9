"""Testing an order, and testing a graph.

A vertex's *follower* is its first later neighbour. An order is perfect exactly when each follower
is adjacent to its vertex's other later neighbours. A search can see that at once for most vertices.
The others are *doubtful*, and are tested afterwards.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..jit.compiler import Array, kernel
from ..structures.graph import Graph, GraphLike, as_graph
from ..structures.orders import Search, checked_order, find_followers
from .component_search import search_depth_first


def is_chordal(graph: GraphLike) -> bool:
    """Tell whether every cycle of four or more vertices has a chord. O(n + m) time, O(n) space.

    A search by cardinality and a test of its order, after Tarjan and Yannakakis (1984). It stops
    at the first violation that it meets.

    >>> is_chordal(Graph.from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)]))
    False
    """
    graph = as_graph(graph, names_vertices=False)
    return _is_chordal(graph.indptr, graph.indices)


def is_perfect_order(graph: GraphLike, order: ArrayLike) -> bool:
    """Tell whether each vertex's later neighbours form a clique. O(n + m) time, O(n) space.

    It is enough that its first later neighbour is adjacent to the others (Rose, Tarjan and
    Lueker, 1976).

    >>> path = Graph.from_edges(3, [(0, 1), (1, 2)])
    >>> is_perfect_order(path, [0, 1, 2]), is_perfect_order(path, [1, 0, 2])
    (True, False)
    """
    graph = as_graph(graph)
    vertices, position = checked_order(graph, order)
    follower = find_followers(graph.indptr, graph.indices, vertices, position)
    everyone = np.ones(graph.n, np.bool_)
    return _violation(graph.indptr, graph.indices, position, follower, everyone)[0] < 0


def is_perfect_search(graph: Graph, search: Search) -> bool:
    return find_violation(graph, search)[0] < 0


def find_violation(graph: Graph, search: Search) -> tuple[int, int]:
    """Find a vertex and a later neighbour that is not adjacent to its follower. O(n + m).

    Returns (-1, -1) if there is none, which means that the order is perfect.
    """
    return _violation(
        graph.indptr, graph.indices, search.position, search.follower, search.doubtful
    )


@kernel
def _is_chordal(indptr: Array, indices: Array) -> bool:
    n = len(indptr) - 1
    position = np.empty(n, np.uint32)
    follower = np.empty(n, np.uint32)
    doubtful = np.empty(n, np.bool_)
    doubts = search_depth_first(indptr, indices, position, follower, doubtful)
    if doubts < 0:  # the search itself has met a violation
        return False
    return doubts == 0 or _violation(indptr, indices, position, follower, doubtful)[0] < 0


@kernel
def _violation(
    indptr: Array, indices: Array, position: Array, follower: Array, doubtful: Array
) -> tuple[int, int]:
    """Find a doubtful vertex and a later neighbour that is not adjacent to its follower."""
    # Vertices are grouped by follower, so that each follower's neighbours are marked once.
    # A group is a linked list that starts at first[follower], goes on by `sibling`, and ends at n.
    n = len(position)
    first = np.full(n, n, np.uint32)
    sibling = np.empty(n, np.uint32)
    for v in range(n):
        if doubtful[v] and follower[v] != v:
            sibling[v] = first[follower[v]]
            first[follower[v]] = v
    marked_by = np.full(n, n, np.uint32)
    for parent in range(n):  # each follower in turn
        v = first[parent]
        if v == n:
            continue
        for arc in range(indptr[parent], indptr[parent + 1]):
            marked_by[indices[arc]] = parent
        threshold = position[parent]
        while v != n:
            missed = 0
            for arc in range(indptr[v], indptr[v + 1]):  # a count is faster than a branch per arc
                missed += (position[indices[arc]] > threshold) & (marked_by[indices[arc]] != parent)
            if missed:
                for arc in range(indptr[v], indptr[v + 1]):
                    if position[indices[arc]] > threshold and marked_by[indices[arc]] != parent:
                        return int(np.int64(v)), int(np.int64(indices[arc]))
            v = sibling[v]
    return -1, -1
