"""Tarjan and Yannakakis's search and test as printed, for the reproduction."""

import numpy as np

from ..jit.compiler import Array, kernel
from ..structures.graph import Graph
from .published_tests import zero_fill_test


def mcs_published(graph: Graph) -> Array:
    """Run MCS with a vertex moved to its next set at every edge. O(n + m) time, O(n) space."""
    return _search(graph.indptr, graph.indices)


def is_chordal_published(graph: Graph) -> bool:
    """Run the search and then the zero-fill test, which is what Vanoni's table times. O(n + m)."""
    return zero_fill_test(graph, mcs_published(graph))


@kernel
def _search(indptr: Array, indices: Array) -> Array:
    # Circular lists, with node n + k at the head of set[k]. The printed loop looks at set[n]
    # on a complete graph, so there are n + 1 sets.
    n = len(indptr) - 1
    order = np.empty(n, np.int32)
    size = np.zeros(n, np.int32)  # by vertex: its numbered neighbours, or -1 once it is numbered
    after = np.empty(2 * n + 1, np.uint32)
    before = np.empty(2 * n + 1, np.uint32)
    # All vertices start in set[0], and the other sets are empty.
    for node in range(2 * n + 1):
        after[node] = (node + 1) % (n + 1) if node <= n else node
        before[after[node]] = node
    largest = 0
    for place in range(n - 1, -1, -1):
        v = after[n + largest]
        after[before[v]] = after[v]
        before[after[v]] = before[v]
        order[place] = v
        size[v] = -1
        for arc in range(indptr[v], indptr[v + 1]):
            w = indices[arc]
            if size[w] >= 0:
                after[before[w]] = after[w]
                before[after[w]] = before[w]
                size[w] += 1
                head = n + size[w]
                after[w] = after[head]
                before[w] = head
                before[after[head]] = w
                after[head] = w
        largest += 1
        while largest >= 0 and after[n + largest] == n + largest:
            largest -= 1
    return order
