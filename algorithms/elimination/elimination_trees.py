"""The elimination tree of an order."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..jit.compiler import Array, kernel
from ..structures.graph import GraphLike, as_graph
from ..structures.orders import checked_order


@dataclass(frozen=True, eq=False)
class EliminationTree:
    """A forest on the vertices, and an elimination order that yields it."""

    parent: Array  #: For each vertex its parent, or -1 at a root.
    height: int  #: In edges, and 0 for the empty graph.
    order: Array  #: The elimination order.


def elimination_tree(graph: GraphLike, order: ArrayLike) -> EliminationTree:
    """Build the forest where a vertex's parent is its first later neighbour in the filled graph.

    O((n + m) log n) time at worst and near-linear in practice, O(n) space. The fill is never
    built (Liu, 1986).

    >>> tree = elimination_tree(Graph.from_edges(3, [(0, 1), (1, 2)]), [0, 2, 1])
    >>> tree.parent.tolist(), tree.height
    ([1, -1, 1], 1)
    """
    graph = as_graph(graph)
    vertices, position = checked_order(graph, order)
    parent = parent_positions(graph.indptr, graph.indices, vertices, position)
    height = int(depths(parent).max(initial=0))
    vertices = vertices.view(np.int32)
    vertex_at = np.append(vertices, np.int32(-1))  # position n stands for no parent
    return EliminationTree(vertex_at[parent[position]], height, vertices)


@kernel
def parent_positions(indptr: Array, indices: Array, order: Array, position: Array) -> Array:
    """Build the elimination tree on positions in the order, with n as the parent of every root."""
    n = len(order)
    parent = np.full(n, n, np.uint32)
    ancestor = np.full(n, n, np.uint32)  # a shortcut towards the root of the tree so far
    earlier = np.empty(n, np.uint32)
    for place in range(n):
        v = order[place]
        count = 0
        for arc in range(indptr[v], indptr[v + 1]):
            other = position[indices[arc]]
            earlier[np.uint32(count)] = other  # it is kept only if the count rises
            count += other < place
        # Climb from each earlier neighbour to its root so far, and hang that below this node.
        for index in range(count):
            node = earlier[index]
            while node < place:
                above = ancestor[node]
                ancestor[node] = place
                if above == n:
                    parent[node] = place
                node = above
    return parent


@kernel
def depths(parent: Array) -> Array:
    """Find each node's distance from its root. A parent is larger than its child, or n for none."""
    n = len(parent)
    depth = np.zeros(n, np.int32)
    for node in range(n - 1, -1, -1):
        if parent[node] < n:
            depth[node] = depth[parent[node]] + 1
    return depth
