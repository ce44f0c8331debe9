"""Elimination orders: `order[0]` is eliminated first, and `position` is the inverse."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..jit.compiler import Array, kernel
from .graph import Graph, check_range


class Search(NamedTuple):
    """What one pass of MCS or LexBFS learns. The vertex that it visits first is last in `order`."""

    order: Array
    position: Array
    follower: Array  # each vertex's first later neighbour, or itself if it has none
    starts_clique: Array  # by position: the label was not larger than the one chosen before
    doubtful: Array  # by vertex: its later neighbours are a clique only if a test says so


def checked_order(graph: Graph, order: ArrayLike) -> tuple[Array, Array]:
    """Check an order, and return it with its inverse. Kernels test no bounds, and rely on this."""
    given = np.asarray(order)
    n = graph.n
    if given.shape == (n, 1):  # a column, as cvxopt has it
        given = given[:, 0]
    if given.shape != (n,):
        raise InputError(f"an order lists all {n} vertices once; this one has shape {given.shape}")
    if n and given.dtype.kind not in "iu":
        raise InputError(f"an order holds integers, not {given.dtype}")
    if n:
        check_range(given, n)
    position = np.full(n, n, np.uint32)
    vertices = given.astype(np.uint32)
    position[vertices] = np.arange(n, dtype=np.uint32)
    # A position that is still n belongs to a missing vertex, which any repeat implies.
    if n and position.max() == n:
        raise InputError(f"the order is not a permutation: vertex {position.argmax()} is missing")
    return vertices, position


@kernel
def find_followers(indptr: Array, indices: Array, order: Array, position: Array) -> Array:
    """Find each vertex's first later neighbour, or the vertex itself if it has none. O(n + m)."""
    n = len(order)
    follower = np.empty(n, np.uint32)
    for v in range(n):
        own = position[v]
        first = n
        for arc in range(indptr[v], indptr[v + 1]):
            other = position[indices[arc]]
            first = min(first, other if other > own else n)
        follower[v] = order[first] if first < n else v
    return follower
