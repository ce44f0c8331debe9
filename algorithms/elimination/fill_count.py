"""Counting fill without building it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..jit.compiler import Array, kernel
from ..structures.graph import Graph, GraphLike, as_graph
from ..structures.orders import checked_order
from .elimination_trees import depths, parent_positions


def fill_size(graph: GraphLike, order: ArrayLike) -> int:
    """Count the edges that eliminating in `order` adds, however many they are.

    O((n + m) log n) time at worst and near-linear in practice, O(n) space. A vertex's earlier
    neighbours in the filled graph form a subtree of the elimination tree, whose size follows
    from the common ancestors of its leaves (Gilbert, Ng and Peyton, 1994).

    >>> fill_size(Graph.from_edges(4, [(0, 1), (0, 2), (0, 3)]), [0, 1, 2, 3])
    3
    """
    graph = as_graph(graph)
    return count_fill(graph, *checked_order(graph, order))


def count_fill(graph: Graph, order: Array, position: Array) -> int:
    parent = parent_positions(graph.indptr, graph.indices, order, position)
    degrees = count_later_degrees(graph.indptr, graph.indices, order, position, parent)
    return int(degrees.sum()) - graph.m


class Shape(NamedTuple):
    fill: int
    width: int  # the most later neighbours that a vertex has in the filled graph
    height: int


def later_degrees(graph: Graph, order: ArrayLike) -> Array:
    """Count, for each position in the order, its vertex's later neighbours in the filled graph."""
    vertices, position = checked_order(graph, order)
    parent = parent_positions(graph.indptr, graph.indices, vertices, position)
    return count_later_degrees(graph.indptr, graph.indices, vertices, position, parent)


def filled_shape(graph: Graph, order: ArrayLike) -> Shape:
    vertices, position = checked_order(graph, order)
    parent = parent_positions(graph.indptr, graph.indices, vertices, position)
    degrees = count_later_degrees(graph.indptr, graph.indices, vertices, position, parent)
    width = int(degrees.max(initial=0))
    height = int(depths(parent).max(initial=0))
    return Shape(int(degrees.sum()) - graph.m, width, height)


@kernel
def _postorder(parent: Array) -> tuple[Array, Array]:
    """List a forest in postorder, and find where each node's subtree starts in that list.

    A parent is larger than its children, and n is the parent of every root. So a loop upwards meets
    children first, and a loop downwards parents first.
    """
    # Each node owns a run of the postorder, from first[node] on, and comes last in it.
    n = len(parent)
    size = np.ones(n + 1, np.int32)
    for node in range(n):
        size[parent[node]] += size[node]
    first = np.zeros(n + 1, np.int32)
    free = np.zeros(n + 1, np.int32)  # by node: where the run of its next child starts
    sequence = np.empty(n, np.uint32)
    for node in range(n - 1, -1, -1):
        first[node] = free[parent[node]]
        free[node] = first[node]
        free[parent[node]] += size[node]
        sequence[first[node] + size[node] - 1] = node
    return sequence, first


@kernel
def count_later_degrees(
    indptr: Array, indices: Array, order: Array, position: Array, parent: Array
) -> Array:
    """Count each position's later neighbours in the filled graph, without building it.

    A node's *row* holds its earlier neighbours in the filled graph, which form a subtree.
    """
    # Each branch of a row's subtree is +1 at its leaf and -1 where it joins the rest, so the
    # sum over a node's descendants counts the rows that hold it.
    n = len(order)
    sequence, first = _postorder(parent)
    seen_at = np.full(n, -1, np.int32)  # by row: when its latest entry was visited
    merged = np.empty(n + 1, np.uint32)  # visited nodes point towards their unvisited ancestor
    for node in range(n + 1):
        merged[node] = node
    later = np.empty(n, np.uint32)
    degree = np.zeros(n + 1, np.int64)
    for time in range(n):
        node = sequence[time]
        v = order[node]
        count = 0
        for arc in range(indptr[v], indptr[v + 1]):
            other = position[indices[arc]]
            later[np.uint32(count)] = other  # it is kept only if the count rises
            count += other > node
        for index in range(count):
            row = later[index]
            previous = seen_at[row]
            seen_at[row] = time
            if previous < first[node]:  # a leaf of the row's subtree: add its new branch
                joint = row  # where the branch meets the others: at the previous leaf's ancestor
                if previous >= 0:
                    joint = sequence[previous]
                    while merged[joint] != joint:
                        merged[joint] = merged[merged[joint]]
                        joint = merged[joint]
                degree[node] += 1
                degree[joint] -= 1
        merged[node] = parent[node]
        degree[parent[node]] += degree[node]
    return degree[:n]
