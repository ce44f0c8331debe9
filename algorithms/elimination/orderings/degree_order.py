"""Approximate minimum degree."""

import numpy as np

from ...jit.compiler import Array, Records, kernel
from ...structures.graph import GraphLike, as_graph
from .quotient_graph import FIRST_STAMP, allocate, eliminate, empty_lists, final_order, start


def min_degree(graph: GraphLike) -> Array:
    """Find an order that always eliminates a vertex of about the least degree. O(n + m) space.

    It takes O(nm) time at worst, and about the time of a few searches in practice (Amestoy,
    Davis and Duff, 1996). Vertices of degree above 10√n come last and are not updated, so that
    a hub cannot make it quadratic.

    >>> min_degree(Graph.from_edges(4, [(0, 1), (0, 2), (0, 3)])).tolist()[:2]
    [3, 2]
    """
    graph = as_graph(graph)
    return _by_degree(graph.indptr, graph.indices, *allocate(graph))


@kernel
def _by_degree(indptr: Array, indices: Array, nodes: Records, pool: Array, dense: int) -> Array:
    n = len(indptr) - 1
    by_degree, by_hash = empty_lists(n)
    place = np.full(n, -1, np.int32)  # by pivot: where its run of the order ends
    free, left = start(indptr, indices, nodes, pool, by_degree, place, dense)
    done = 0
    least = 0
    stamp = FIRST_STAMP
    mass_elimination = True
    while left:
        while by_degree[np.uint32(least)] == n:
            least += 1
        pivot = by_degree[np.uint32(least)]
        free, stamp, eliminated, least_changed = eliminate(
            nodes, pool, by_degree, by_hash, pivot, free, stamp, left, mass_elimination
        )
        done = done + eliminated
        left = left - eliminated
        least = min(least, least_changed)
        place[pivot] = done
    return final_order(nodes, place)
