"""A lower bound on treewidth: no minor of a graph has a least degree above it."""

import numpy as np

from ...jit.compiler import Array, kernel
from ...structures.graph import Graph

_MOST_VERTICES = 2000  # a larger graph is first contracted onto its vertices of highest degree
_MOST_PARTNERS = 32  # neighbours that are compared before a contraction


def minor_min_width(graph: Graph) -> int:
    """Bound the treewidth by the highest least degree that a series of minors has.

    Each step contracts a vertex of least degree into the neighbour with which it shares the fewest.
    """
    matrix = _small_minor(graph)
    bound = 0
    degree = matrix.sum(axis=1)
    gone = 2 * len(matrix)  # above any degree
    for left in range(len(matrix), 0, -1):
        if left <= bound + 1:  # no degree can exceed the bound any more
            break
        v = degree.argmin()
        bound = max(bound, int(degree[v]))
        degree[v] = gone
        row = matrix[v].copy()
        partners = np.flatnonzero(row)[:_MOST_PARTNERS]
        if not len(partners):
            continue
        partner = partners[np.count_nonzero(matrix[partners] & row, axis=1).argmin()]
        # Common neighbours lose an edge. The others get the partner in the place of v.
        degree -= matrix[partner] & row
        matrix[row, v] = False
        row[partner] = False
        matrix[partner, row] = True
        matrix[row, partner] = True
        degree[partner] = np.count_nonzero(matrix[partner])
    return bound


def _small_minor(graph: Graph) -> Array:
    """Build the adjacency matrix of a minor with at most `_MOST_VERTICES` vertices."""
    degree = np.diff(graph.indptr).astype(np.int64)
    centres = np.argsort(-degree, kind="stable")[:_MOST_VERTICES]
    tails, heads = _nearest_centres(graph.indptr, graph.indices, centres)[graph.edges().T]
    is_kept = tails != heads
    matrix = np.zeros((len(centres), len(centres)), np.bool_)
    matrix[tails[is_kept], heads[is_kept]] = True
    matrix[heads[is_kept], tails[is_kept]] = True
    return matrix


@kernel
def _nearest_centres(indptr: Array, indices: Array, centres: Array) -> Array:
    """Find each vertex's nearest centre, as an index into `centres`, or -1 if it has none."""
    n = len(indptr) - 1
    nearest = np.full(n, -1, np.int32)
    queue = np.empty(n, np.uint32)
    for index, centre in enumerate(centres):
        nearest[centre] = index
        queue[index] = centre
    head = 0
    tail = len(centres)
    while head < tail:
        v = queue[head]
        head += 1
        for arc in range(indptr[v], indptr[v + 1]):
            if nearest[indices[arc]] < 0:
                nearest[indices[arc]] = nearest[v]
                queue[tail] = indices[arc]
                tail += 1
    return nearest
