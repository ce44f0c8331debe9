"""The proof that a chordal graph is not an interval graph."""

import bisect
from collections.abc import Callable

import numpy as np

from ..jit.compiler import Array
from ..structures.graph import Graph
from .cardinality_search import mcs


def asteroidal_triple(graph: Graph, is_interval: Callable[[Graph], bool]) -> Array:
    """Find three vertices, each two joined by a path that avoids the third's neighbours.

    The graph must be chordal and not interval. It takes O(log n) calls of `is_interval`.

    Add the vertices in the reverse of a perfect order, until the graph stops being interval.
    The last one is simplicial, so no chordless path runs through it, and it must belong to every
    triple. Do that three times, each time starting with the members that are already known.
    """
    edges = graph.edges()

    def induced(vertices: Array) -> Graph:
        """Build the subgraph on these vertices. Its vertex i is `vertices[i]`."""
        number = np.full(graph.n, -1, np.int32)
        number[vertices] = np.arange(len(vertices))
        ends = number[edges]
        return Graph.from_edges(len(vertices), ends[(ends[:, 0] >= 0) & (ends[:, 1] >= 0)])

    def until_not_interval(vertices: Array) -> Array:
        """Find the shortest prefix of the vertices whose subgraph is not interval."""

        def holds_triple(count: int) -> bool:
            return not is_interval(induced(vertices[:count]))

        # Double the prefix and then bisect, so that a short one costs only small tests.
        enough = 8
        while enough < len(vertices) and not holds_triple(enough):
            enough *= 2
        counts = range(min(enough, len(vertices)) + 1)
        return vertices[: bisect.bisect_left(counts, True, enough // 2, key=holds_triple)]

    kept = until_not_interval(mcs(graph)[::-1])
    first = kept[-1]

    kept = np.roll(kept, 1)  # `first` moves to the front, where the next search starts
    kept = until_not_interval(kept[mcs(induced(kept))[::-1]])
    second = kept[-1]

    # The path from the second member up the elimination tree ends at the first. It induces an
    # interval graph, so the third member lies elsewhere.
    # The order is perfect, so a vertex's parent is its highest neighbour below it.
    lower, higher = np.sort(induced(kept).edges(), axis=1).T
    parent = np.full(len(kept), -1, np.int32)
    np.maximum.at(parent, higher, lower)
    is_on_path = np.zeros(len(kept), np.bool_)
    v = len(kept) - 1
    while v >= 0:
        is_on_path[v] = True
        v = parent[v]
    third = until_not_interval(np.concatenate((kept[is_on_path], kept[~is_on_path])))[-1]
    return np.sort(np.array([first, second, third], np.int32))
