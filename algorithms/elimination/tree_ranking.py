"""An elimination tree of least height for a forest, by ranking its vertices (Schäffer, 1989).

In a *ranking*, any path between two vertices of equal rank has one of a higher rank. A rank is
*visible* from a vertex if no higher one lies on the way down to it.
"""

import numpy as np

from ..chordal.cardinality_search import mcs
from ..jit.compiler import Array, kernel
from ..structures.graph import Graph


def lowest_forest_order(forest: Graph) -> Array:
    """Find an order of least height. O(n) time."""
    ranks = _ranks(forest.indptr, forest.indices, mcs(forest))
    return np.argsort(ranks, kind="stable").astype(np.int32)


@kernel
def _ranks(indptr: Array, indices: Array, leaves_first: Array) -> Array:
    """Give each vertex the least rank that its subtrees allow. A set of ranks is a mask of bits."""
    ranks = np.empty(len(leaves_first), np.uint8)
    visible = np.zeros(len(leaves_first), np.int64)  # it stays empty until the vertex is ranked
    for v in leaves_first:
        once = 0
        twice = 0
        for arc in range(indptr[v], indptr[v + 1]):
            twice |= once & visible[indices[arc]]
            once |= visible[indices[arc]]
        rank = 0
        while twice >> rank or once >> rank & 1:
            rank += 1
        ranks[v] = rank
        visible[v] = (once >> rank | 1) << rank
    return ranks
