"""An order that is built from its end, by keeping the front small (after King, 1970).

The *front* has the placed vertices with a neighbour that is not yet placed.
"""

from typing import Any

import numpy as np

from ...jit.compiler import Array, Records, kernel
from ...structures.graph import Graph
from ...structures.heap import ENTRY, settle


def grow_from(graph: Graph, seeds: Array, patience: int) -> Array:
    """Order a graph so that it ends with `seeds`, and so that each part of it sweeps towards them.

    Each step takes a vertex of the front with few open neighbours, and places those. A vertex that
    has been in the front `patience` steps longer than another may have one open neighbour more.
    """
    heap = np.empty(graph.n, ENTRY)
    return _grow(graph.indptr, graph.indices, seeds.astype(np.int32), patience, heap)[::-1]


@kernel
def _grow(indptr: Array, indices: Array, seeds: Array, patience: int, heap: Records) -> Array:
    n = len(heap)
    placed = np.empty(n, np.int32)
    place_of = np.full(n, -1, np.int64)
    open_neighbours: Any = np.empty(n, np.int64)
    slot: Any = np.full(n, -1, np.int64)  # in the heap, which has the front
    for v in range(n):
        open_neighbours[v] = indptr[v + 1] - indptr[v]
    count = 0  # of the vertices in `placed`
    for v in seeds:
        placed[count] = v
        place_of[v] = count
        count += 1
    done = 0  # of those whose neighbours know of it
    size = 0
    unreached = 0
    while done < n:
        if done < count:
            v = placed[done]
            for arc in range(indptr[v], indptr[v + 1]):
                w = indices[arc]
                open_neighbours[w] -= 1
                if slot[w] >= 0:
                    key = patience * open_neighbours[w] + place_of[w]
                    settle(heap, slot, size, slot[w], key, w, w)
            size += 1
            settle(heap, slot, size, size - 1, patience * open_neighbours[v] + done, v, v)
            done += 1
        elif size:
            v = heap[0].vertex
            size -= 1
            last = heap[size]
            settle(heap, slot, size, 0, last.key, last.tie, last.vertex)
            slot[v] = -1
            for arc in range(indptr[v], indptr[v + 1]):
                w = indices[arc]
                if place_of[w] < 0:
                    placed[count] = w
                    place_of[w] = count
                    count += 1
        else:  # another component begins
            while place_of[unreached] >= 0:
                unreached += 1
            placed[count] = unreached
            place_of[unreached] = count
            count += 1
    return placed
