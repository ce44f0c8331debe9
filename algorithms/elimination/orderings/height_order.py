"""A greedy order for a low elimination tree."""

import numpy as np

from ...jit.compiler import Array, Records, kernel
from ...structures.graph import GraphLike, as_graph
from ...structures.heap import ENTRY, settle
from .quotient_graph import FIRST_STAMP, allocate, eliminate, empty_lists, final_order, start

_HEIGHT_COST = 9  # how many neighbours are as bad as one level of the tree


def low_tree(graph: GraphLike) -> Array:
    """Find an order with a low elimination tree, for any graph. O(n + m) space.

    It always eliminates a vertex with the least sum of its degree and a multiple of the height
    that it would have in the tree. That is the greedy step of Marcin Wrochna's Sallow, here on
    the approximate degrees of `min_degree`. It takes O(n(n + m) log n) time at worst.

    >>> low_tree(Graph.from_edges(3, [(0, 1), (1, 2)])).tolist()[-1]
    1
    """
    graph = as_graph(graph)
    heap = np.empty(graph.n, ENTRY)
    return _by_height(graph.indptr, graph.indices, *allocate(graph), heap)


@kernel
def _by_height(
    indptr: Array,
    indices: Array,
    nodes: Records,
    pool: Array,
    dense: int,
    heap: Records,
) -> Array:
    n = len(indptr) - 1
    by_degree, by_hash = empty_lists(n)
    place = np.full(n, -1, np.int32)  # by pivot: where its run of the order ends
    free, left = start(indptr, indices, nodes, pool, by_degree, place, dense)
    height = np.zeros(n, np.int32)
    slot = np.empty(n, np.int32)
    for v in range(n):
        settle(heap, slot, v + 1, v, nodes[v].degree, v, v)
    done = 0
    waiting = n
    stamp = FIRST_STAMP
    mass_elimination = False  # that could put a vertex with a high subtree below the pivot
    while left:
        pivot = heap[0].vertex
        waiting -= 1
        last = heap[waiting]
        settle(heap, slot, waiting, 0, last.key, last.tie, last.vertex)
        if nodes[pivot].weight == 0:  # it is dense, or went with another vertex
            continue
        free, stamp, eliminated, _ = eliminate(
            nodes, pool, by_degree, by_hash, pivot, free, stamp, left, mass_elimination
        )
        done = done + eliminated
        left = left - eliminated
        place[pivot] = done
        first = np.int64(nodes[pivot].start)
        for at in range(first, first + nodes[pivot].size):
            v = pool[at]
            # The vertices that went with the pivot form a chain, so each adds a level.
            height[v] = max(height[v], height[pivot] + eliminated)
            key = nodes[v].degree + _HEIGHT_COST * np.int64(height[v])
            settle(heap, slot, waiting, int(slot[v]), key, v, v)
    return final_order(nodes, place)
