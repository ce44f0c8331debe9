"""A lower bound on treewidth: no minor of a graph has a least degree above it."""

from typing import NamedTuple

import numpy as np

from ...jit.compiler import Array, kernel
from ...structures.graph import Graph
from ..exact.minors import Minor, after, contractions

_MOST_VERTICES = 2000  # a larger graph is first contracted onto its vertices of highest degree


class Bound(NamedTuple):
    value: int
    minor: Minor | None = None  # one whose optimum is at least as high, if that is the reason


def highest(*bounds: Bound) -> Bound:
    return max(bounds, key=lambda bound: (bound.value, bound.minor is not None))


def minor_min_width(graph: Graph) -> Bound:
    """Bound the treewidth by the highest least degree that a series of minors has."""
    minor = small_minor(Minor.whole(graph))
    steps = []
    bound = 0
    steps_to_bound = 0
    for step in contractions(minor.graph):
        if minor.graph.n - len(steps) <= bound + 1:  # no degree can exceed the bound any more
            break
        if step.degree > bound:
            bound = step.degree
            steps_to_bound = len(steps)
        steps.append(step)
    return Bound(bound, after(minor, steps[:steps_to_bound]))


def small_minor(minor: Minor) -> Minor:
    """Contract a minor until it has at most `_MOST_VERTICES` vertices."""
    graph = minor.graph
    if graph.n <= _MOST_VERTICES:
        return minor
    degree = np.diff(graph.indptr).astype(np.int64)
    centres = np.argsort(-degree, kind="stable")[:_MOST_VERTICES]
    return minor.merged(_nearest_centres(graph.indptr, graph.indices, centres))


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
