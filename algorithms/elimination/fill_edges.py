"""The edges that an elimination order adds."""

import numpy as np
from numpy.typing import ArrayLike

from ..jit.compiler import Array, kernel
from ..structures.capacity import require_edges, require_memory
from ..structures.graph import Graph, GraphLike, as_graph
from ..structures.orders import checked_order
from .fill_count import count_fill


def fill_in(graph: GraphLike, order: ArrayLike) -> Array:
    """List the edges added when each vertex in turn makes a clique of its neighbours.

    Returns an (f, 2) array, with the end that is eliminated first on the left. It takes
    O(n + m + f) time by walking followers (Tarjan and Yannakakis, 1984), after `fill_size` has
    shown that they fit in memory.

    >>> fill_in(Graph.from_edges(3, [(0, 1), (1, 2)]), [1, 0, 2]).tolist()
    [[0, 2]]
    """
    graph = as_graph(graph)
    vertices, position = checked_order(graph, order)
    size = count_fill(graph, vertices, position)
    require_memory(8 * size, f"a fill of {size:,} edges")
    added = np.empty((size, 2), np.int32)
    _walk_followers(graph.indptr, graph.indices, vertices, position, added.reshape(-1))
    return added


def complete(graph: GraphLike, order: ArrayLike) -> Graph:
    """Add the fill, which makes the graph chordal and `order` perfect.

    Labels stay. O(n + m + f).

    >>> complete(Graph.from_edges(3, [(0, 1), (1, 2)]), [1, 0, 2])
    Graph(n=3, m=3)
    """
    graph = as_graph(graph)
    vertices, position = checked_order(graph, order)
    size = graph.m + count_fill(graph, vertices, position)
    require_edges(size, "the filled graph")
    edges = np.empty((size, 2), np.int32)
    edges[: graph.m] = graph.edges()
    _walk_followers(graph.indptr, graph.indices, vertices, position, edges[graph.m :].reshape(-1))
    return Graph.from_edges(graph.n, edges, graph.labels)


def fill_published(graph: Graph, order: ArrayLike) -> Array:
    """Run FILL of Rose, Tarjan and Lueker (1976): a vertex hands its successors to the first one.

    O(n + m + f) time and space.
    """
    vertices, position = checked_order(graph, order)
    size = count_fill(graph, vertices, position)
    require_memory(12 * size + 4 * graph.m, f"a fill of {size:,} edges")
    return _merge_successors(graph.indptr, graph.indices, vertices, position, size)


def fill_in_published(graph: Graph, order: ArrayLike) -> Array:
    """List the fill by followers as Vanoni prints it, with no count beforehand. O(n + m + f)."""
    return _fill_by_followers(graph.indptr, graph.indices, *checked_order(graph, order))


@kernel
def _fill_by_followers(indptr: Array, indices: Array, order: Array, position: Array) -> Array:
    """List the fill edges. A vertex's follower is its first later neighbour, or itself for none."""
    n = len(order)
    follower = np.empty(n, np.uint32)
    visited_at = np.empty(n, np.uint32)
    adjacent_at = np.full(n, n, np.uint32)  # the printed loop lists the graph's own edges too
    ends = []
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
                        ends.append(np.int32(x))
                        ends.append(np.int32(w))
                    x = follower[x]
                if follower[x] == x:
                    follower[x] = w
    return np.array(ends).reshape(-1, 2)


@kernel
def _walk_followers(
    indptr: Array, indices: Array, order: Array, position: Array, ends: Array
) -> None:
    """Write the two ends of each fill edge into `ends`.

    A vertex's follower is its first later neighbour in the filled graph, or itself while none is
    known.
    """
    # From each earlier neighbour of w, go from follower to follower. That meets all of w's earlier
    # neighbours in the filled graph. Its own are marked first, so each other one gives a fill edge.
    n = len(order)
    follower = np.empty(n, np.uint32)
    visited_at = np.empty(n, np.uint32)
    earlier = np.empty(n, np.uint32)
    written = 0
    for place in range(n):
        w = order[place]
        follower[w] = w
        visited_at[w] = place
        count = 0
        for arc in range(indptr[w], indptr[w + 1]):
            v = indices[arc]
            visited_at[v] = place
            earlier[np.uint32(count)] = v  # it is kept only if the count rises
            count += position[v] < place
        for index in range(count):
            last = earlier[index]
            x = follower[last]
            while visited_at[x] != place:
                visited_at[x] = place
                ends[np.uint64(written)] = x
                ends[np.uint64(written + 1)] = w
                written += 2
                last = x
                x = follower[x]
            if x == last:  # the walk ended at a vertex that has no follower yet
                follower[x] = w


@kernel
def _merge_successors(
    indptr: Array, indices: Array, order: Array, position: Array, size: int
) -> Array:
    """List the `size` fill edges.

    A vertex's *donors* are those that hand their successors to it.
    """
    n = len(order)
    added = np.empty((size, 2), np.int32)
    successors = np.empty(len(indices) // 2 + size, np.uint32)  # as positions, a run a vertex
    begin = np.zeros(n + 1, np.int64)
    first_donor = np.full(n + 1, -1, np.int32)
    next_donor = np.empty(n, np.int32)
    held_by = np.full(n, n, np.uint32)  # by position: the latest one that has it as a successor
    used = 0
    count = 0
    for place in range(n):
        v = order[place]
        held_by[place] = place  # so that it does not inherit itself
        nearest = n
        for arc in range(indptr[v], indptr[v + 1]):
            other = position[indices[arc]]
            if other > place:
                held_by[other] = place
                successors[used] = other
                used += 1
                nearest = min(nearest, other)
        donor = first_donor[place]
        while donor >= 0:
            for index in range(begin[donor], begin[donor + 1]):
                other = successors[index]
                if held_by[other] != place:
                    held_by[other] = place
                    successors[used] = other
                    used += 1
                    nearest = min(nearest, other)
                    added[count, 0] = v
                    added[count, 1] = order[other]
                    count += 1
            donor = next_donor[donor]
        begin[place + 1] = used
        next_donor[place] = first_donor[nearest]
        first_donor[nearest] = place
    return added
