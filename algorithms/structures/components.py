"""Connected components."""

import numpy as np

from ..jit.compiler import Array, kernel


@kernel
def component_roots(n: int, edges: Array) -> Array:
    """Find for each vertex the smallest vertex of its component, in near-linear time."""
    root = np.empty(n, np.int32)
    for v in range(n):
        root[v] = v
    for edge in range(len(edges)):
        u = find_root(root, edges[edge, 0])
        v = find_root(root, edges[edge, 1])
        root[max(u, v)] = min(u, v)
    for v in range(n):
        # A parent is never larger than its child, so one pass is enough.
        root[v] = root[root[v]]
    return root


@kernel
def find_root(root: Array, node: int) -> int:
    while root[node] != node:
        root[node] = root[root[node]]
        node = root[node]
    return node
