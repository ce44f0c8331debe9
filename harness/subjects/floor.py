"""The least that any algorithm which looks at every edge can cost."""

import numpy as np

from ...algorithms.jit.compiler import Array, kernel
from ...algorithms.structures.graph import Graph


def touch_neighbours(graph: Graph) -> Array:
    return _count(graph.indptr, graph.indices)


@kernel
def _count(indptr: Array, indices: Array) -> Array:
    touches = np.zeros(len(indptr) - 1, np.int32)
    for v in range(len(touches)):
        for arc in range(indptr[v], indptr[v + 1]):
            touches[indices[arc]] += 1
    return touches
