"""The proof that a graph is not chordal."""

import numpy as np

from ..jit.compiler import Array, kernel
from ..structures.graph import GraphLike, as_graph
from .chordality import find_violation
from .lexicographic_search import search_lexicographically


def find_hole(graph: GraphLike) -> Array | None:
    """Find a chordless cycle of four or more vertices, or return None.

    O(n + m) time, O(n) space.

    The vertices come in the cycle's order. In a LexBFS order, two non-adjacent later neighbours of
    a vertex are joined by a path that avoids its other neighbours (Rose, Tarjan and Lueker, 1976).
    A shortest one closes a hole.

    >>> sorted(find_hole(Graph.from_edges(5, [(0, 1), (1, 2), (2, 3), (3, 0), (3, 4)])).tolist())
    [0, 1, 2, 3]
    """
    graph = as_graph(graph)
    search = search_lexicographically(graph)
    v, w = find_violation(graph, search)
    if v < 0:
        return None
    return _close_cycle(graph.indptr, graph.indices, v, int(search.follower[v]), w)


@kernel
def _close_cycle(indptr: Array, indices: Array, apex: int, source: int, goal: int) -> Array:
    """Join two neighbours of `apex` by a shortest path around its others. Returns the cycle."""
    n = len(indptr) - 1
    came_from = np.full(n, -1, np.int32)
    came_from[apex] = apex
    # The apex's neighbours count as visited, which keeps the search off them. It also leads the way
    # back from the source to the apex.
    for arc in range(indptr[apex], indptr[apex + 1]):
        came_from[indices[arc]] = apex
    came_from[goal] = -1
    queue = np.empty(n, np.int32)
    queue[0] = source
    head = 0
    tail = 1
    while came_from[goal] < 0 and head < tail:
        v = queue[head]
        head += 1
        for arc in range(indptr[v], indptr[v + 1]):
            w = indices[arc]
            if came_from[w] < 0:
                came_from[w] = v
                queue[tail] = w
                tail += 1
    assert came_from[goal] >= 0
    # The queue's memory now holds the cycle, traced back from the goal.
    queue[0] = goal
    length = 1
    while queue[length - 1] != apex:
        queue[length] = came_from[queue[length - 1]]
        length += 1
    return queue[:length].copy()
