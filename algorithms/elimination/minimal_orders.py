"""LEX M and MCS-M: orders whose fill has no superfluous edge."""

import numpy as np

from ..jit.compiler import Array, kernel
from ..structures.bit_rows import ONE, lowest_bit, pack_rows
from ..structures.graph import Graph, GraphLike, as_graph

_NO_ROWS = np.empty((0, 0), np.uint64)


def lex_m(graph: GraphLike) -> Array:
    """Find a minimal elimination order by LEX M. O(n(n + m)) time, O(n + m) space.

    No edge can be dropped from its fill and leave the graph chordal. Numbering v raises every
    vertex that a path of lower labels joins to v (Rose, Tarjan and Lueker, 1976).

    >>> lex_m(Graph.from_edges(3, [(0, 2), (2, 1)])).tolist()
    [1, 2, 0]
    """
    graph = as_graph(graph)
    return _minimal_order(graph, _rows_if_dense(graph), lexicographic=True, stop_early=True)


def mcs_m(graph: GraphLike) -> Array:
    """Find a minimal elimination order by MCS-M. O(n(n + m)) time, O(n + m) space.

    LEX M with counts for labels (Berry, Blair, Heggernes and Peyton, 2004).

    >>> mcs_m(Graph.from_edges(3, [(0, 2), (2, 1)])).tolist()
    [1, 2, 0]
    """
    graph = as_graph(graph)
    return _minimal_order(graph, _rows_if_dense(graph), lexicographic=False, stop_early=True)


def lex_m_published(graph: Graph) -> Array:
    """Run LEX M as printed, with every search taken to its end. Θ(n(n + m)) time, O(n) space."""
    return _minimal_order(graph, _NO_ROWS, lexicographic=True, stop_early=False)


def _minimal_order(graph: Graph, rows: Array, *, lexicographic: bool, stop_early: bool) -> Array:
    return _search(graph.indptr, graph.indices, rows, lexicographic, stop_early)


def _rows_if_dense(graph: Graph) -> Array:
    # Bit rows pay once they are no larger than the adjacency lists.
    dense = graph.n * graph.n <= 64 * graph.m
    return pack_rows(graph.indptr, graph.indices) if dense else _NO_ROWS


@kernel
def _search(
    indptr: Array, indices: Array, rows: Array, lexicographic: bool, stop_early: bool
) -> Array:
    """Run LEX M, or MCS-M if not `lexicographic`. `rows` is the bit matrix, or empty if unused."""
    n = len(indptr) - 1
    order = np.empty(n, np.int32)  # order[:place] holds the unnumbered vertices
    for v in range(n):
        order[v] = n - 1 - v
    label = np.zeros(n, np.uint32)
    raised = np.zeros(n, np.uint8)
    scratch = np.empty((3, 2 * n + 2), np.int32)
    for place in range(n - 1, 0, -1):
        best = place
        for index in range(place):
            if label[order[index]] > label[order[best]]:
                best = index
        v = order[best]
        order[best] = order[place]
        order[place] = v
        _raise_reachable(
            indptr, indices, rows, v, order[:place], label, raised, scratch, stop_early
        )
        if lexicographic:
            _rank_labels(order[:place], label, raised, scratch[0], int(label[v]))
        else:
            for w in order[:place]:
                label[w] += raised[w]
    return order


@kernel
def _raise_reachable(
    indptr: Array,
    indices: Array,
    rows: Array,
    source: int,
    unnumbered: Array,
    label: Array,
    raised: Array,
    scratch: Array,
    stop_early: bool,
) -> None:
    """Mark in `raised` each unnumbered vertex that a path of lower labels joins to `source`."""
    # reach(j) is a stack of the vertices that a path of labels up to j gets to. Levels rise, so
    # a vertex first met at level j is raised exactly when its own label is above j.
    reach = scratch[0]  # by level: the top of its stack, or -1
    below = scratch[1]  # by vertex: the next one in its stack
    waiting = scratch[2]  # by label: how many of its vertices are not yet reached
    top = np.int64(label[source])
    for level in range(top + 1):
        reach[level] = -1
        waiting[level] = 0
    unreached = np.zeros(len(label), np.bool_)
    unreached_bits = np.zeros(rows.shape[1], np.uint64)
    met = np.empty(len(label), np.uint32)
    for w in unnumbered:
        unreached[w] = True
        raised[w] = 0
        waiting[label[w]] += 1
        if len(rows):
            unreached_bits[w >> 6] |= ONE << np.uint64(w & 63)
    v = np.int64(source)
    level = -1  # so that all of the source's own neighbours are raised
    highest = top  # the highest label that has an unreached vertex
    while True:
        count = 0  # met[:count] are the neighbours of v that are reached only now
        if len(rows):
            for word in range(len(unreached_bits)):
                fresh = rows[v, word] & unreached_bits[word]
                unreached_bits[word] ^= fresh
                while fresh:
                    met[count] = 64 * word + lowest_bit(fresh)
                    count += 1
                    fresh &= fresh - ONE
        else:
            for arc in range(indptr[v], indptr[v + 1]):
                if unreached[indices[arc]]:
                    unreached[indices[arc]] = False
                    met[count] = indices[arc]
                    count += 1
        for index in range(count):
            z = met[index]
            own = np.int64(label[z])
            waiting[own] -= 1
            raised[z] = own > level
            below[z] = reach[max(own, level)]
            reach[max(own, level)] = z
        while level <= top and (level < 0 or reach[level] < 0):
            level += 1
        while highest >= 0 and waiting[highest] == 0:
            highest -= 1
        if level > top or (stop_early and highest <= level):  # nothing left could be raised
            return
        v = np.int64(reach[level])
        reach[level] = below[v]


@kernel
def _rank_labels(unnumbered: Array, label: Array, raised: Array, rank: Array, top: int) -> None:
    # A raise is worth half a label. A counting sort makes the labels consecutive integers again.
    keys = 2 * top + 2
    for key in range(keys):
        rank[key] = 0
    for w in unnumbered:
        label[w] = 2 * label[w] + raised[w]
        rank[label[w]] = 1
    distinct = 0
    for key in range(keys):
        is_used = rank[key]
        rank[key] = distinct
        distinct += is_used
    for w in unnumbered:
        label[w] = rank[label[w]]
