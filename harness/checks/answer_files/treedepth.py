"""PACE 2020's treedepth trees: the depth in vertices, then each vertex's parent, 0 for a root."""

import numpy as np

from ....algorithms.jit.compiler import Array
from ....algorithms.structures.graph import Graph
from ..basics import Facts, WrongAnswer, forward_edges
from ..trees import preorder, quality
from .answer import Answer


def check(graph: Graph, answer: Answer) -> Facts:
    n = graph.n
    lines = answer.lines()
    header = answer.first_line(lines, "the depth")
    stated = header.whole_number(header.text, "depth")
    parents = []
    for line in lines:
        if len(parents) == n:
            raise line.fault(f"all {n} vertices already have a parent")
        parents.append(line.whole_number(line.text, "parent", 0, n))
    if len(parents) < n:
        raise WrongAnswer(f"vertex {len(parents) + 1} has no line for its parent")
    parent = np.array([0, *parents], np.int64)  # entry 0 stands above the roots
    depth = _depths(parent)[1:]
    order = np.argsort(-depth, kind="stable")  # children before their parents
    # Each vertex's place in that order. A root's parent is index -1, which finds the n at the end.
    place = np.append(np.argsort(order), n)
    parent_in_order = parent[1:][order] - 1
    entry, size, _ = preorder(place[parent_in_order])
    lower, upper = forward_edges(graph, order)
    # In preorder, a vertex's descendants follow right after it.
    offset = entry[lower] - entry[upper]
    outside_subtree = np.flatnonzero((offset <= 0) | (offset >= size[upper]))
    if len(outside_subtree):
        edge = outside_subtree[0]
        u, v = sorted(order[[lower[edge], upper[edge]]] + 1)
        raise WrongAnswer(f"neither end of the edge {u} {v} is an ancestor of the other")
    actual = int(depth.max(initial=0))
    if actual != stated:
        raise header.fault(f"it states a depth of {stated}, but the tree's is {actual}")
    return quality(graph, order) | {"height": max(actual - 1, 0)}


def _depths(parent: Array) -> Array:
    """Find each vertex's depth by pointer jumping. One that never reaches a root is on a cycle."""
    # `depth` is the distance to the current ancestor: 1 at first, and 0 for entry 0.
    depth = np.minimum(np.arange(len(parent)), 1)
    above = parent
    for _ in range(len(parent).bit_length()):
        depth = depth + depth[above]
        above = above[above]
    if above.any():
        raise WrongAnswer(f"vertex {above[above > 0].min()} is its own ancestor")
    return depth
