"""A lower bound on height: a path of k vertices needs a tree of height ⌊log₂ k⌋."""

import numpy as np

from ...jit.compiler import Array, kernel
from ...structures.graph import Graph


def long_path_height(graph: Graph) -> int:
    """Bound the height by a long path, found by a depth-first search from the end of another."""
    if not graph.n:
        return 0
    _, deepest = _deepest(graph.indptr, graph.indices, 0)
    length, _ = _deepest(graph.indptr, graph.indices, int(deepest))
    return int(length).bit_length() - 1


@kernel
def _deepest(indptr: Array, indices: Array, first: int) -> tuple[int, int]:
    """Find the longest path down the depth-first forest. Returns its vertex count and its end."""
    n = len(indptr) - 1
    length = 0
    deepest = first
    path = np.empty(n, np.int64)
    next_arc = indptr.copy()
    is_seen = np.zeros(n, np.bool_)
    for offset in range(n):
        root = (first + offset) % n
        if is_seen[root]:
            continue
        path[0] = root
        is_seen[root] = True
        size = 1
        while size:
            v = path[size - 1]
            if size > length:
                length = size
                deepest = v
            if next_arc[v] == indptr[v + 1]:
                size -= 1
                continue
            w = indices[next_arc[v]]
            next_arc[v] += 1
            if not is_seen[w]:
                path[size] = w
                is_seen[w] = True
                size += 1
    return length, deepest
