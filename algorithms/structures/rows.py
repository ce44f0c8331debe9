"""Between edge lists and compressed sparse rows."""

import numpy as np

from ..jit.compiler import Array, kernel


def build_rows(n: int, pairs: Array) -> tuple[Array, Array]:
    """Build symmetric, sorted rows without loops or repeats. O(n + m), with no comparison sort."""
    indptr = np.zeros(n + 1, np.uint32)
    cursor = np.empty(n, np.uint32)
    unsorted = np.empty(_count_arcs(pairs, indptr), np.uint32)
    _scatter(pairs, indptr, cursor, unsorted)
    indices = np.empty_like(unsorted)
    kept = _transpose(indptr, unsorted, cursor, indices)
    del unsorted
    if kept < len(indices):
        indices = indices[:kept].copy()
    return indptr, indices


@kernel
def _count_arcs(pairs: Array, indptr: Array) -> int:
    for edge in range(len(pairs)):
        u = pairs[edge, 0]
        v = pairs[edge, 1]
        if u != v:
            indptr[u + 1] += 1
            indptr[v + 1] += 1
    for v in range(1, len(indptr)):
        indptr[v] += indptr[v - 1]
    return indptr[-1]


@kernel
def _scatter(pairs: Array, indptr: Array, cursor: Array, unsorted: Array) -> None:
    for v in range(len(cursor)):
        cursor[v] = indptr[v]
    for edge in range(len(pairs)):
        u = pairs[edge, 0]
        v = pairs[edge, 1]
        if u != v:
            unsorted[cursor[u]] = v
            cursor[u] += 1
            unsorted[cursor[v]] = u
            cursor[v] += 1


@kernel
def _transpose(indptr: Array, unsorted: Array, cursor: Array, indices: Array) -> int:
    # The transpose of a symmetric matrix is itself with sorted rows, so repeats end up adjacent.
    n = len(cursor)
    for v in range(n):
        cursor[v] = indptr[v]
    for v in range(n):
        for arc in range(indptr[v], indptr[v + 1]):
            w = unsorted[arc]
            indices[cursor[w]] = v
            cursor[w] += 1
    kept = 0
    for v in range(n):
        begin = indptr[v]
        previous = -1
        indptr[v] = kept
        for arc in range(begin, cursor[v]):
            w = indices[arc]
            if w != previous:
                indices[kept] = w
                kept += 1
                previous = w
    indptr[n] = kept
    return kept


def list_edges(indptr: Array, indices: Array) -> Array:
    # In NumPy, so that a subject which only reads a graph need not load Numba under Valgrind.
    tails = np.repeat(np.arange(len(indptr) - 1, dtype=np.uint32), np.diff(indptr))
    edges = np.empty((len(indices) // 2, 2), np.int32)
    is_forward = tails < indices
    edges[:, 0] = tails[is_forward]
    edges[:, 1] = indices[is_forward]
    return edges
