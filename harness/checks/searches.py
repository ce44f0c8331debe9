"""A search's order is checked by replaying its labels."""

from typing import Any

import numpy as np

from ...algorithms.jit.compiler import Array, kernel
from ...algorithms.structures.graph import Graph
from .basics import Facts, permutation, require
from .trees import quality


def cardinality(graph: Graph, order: Array, answer: Any) -> Facts:
    order = permutation(answer, graph.n)
    require(_replay_counts(graph.indptr, graph.indices, order), "a pick had no largest count")
    return quality(graph, order)


def lexicographic(graph: Graph, order: Array, answer: Any) -> Facts:
    order = permutation(answer, graph.n)
    require(_replay_labels(graph.indptr, graph.indices, order), "a pick had no largest label")
    return quality(graph, order)


@kernel
def _replay_counts(indptr: Array, indices: Array, order: Array) -> bool:
    count = np.zeros(len(order), np.int64)
    at_least = np.zeros(len(order) + 2, np.int64)  # unnumbered vertices with this count or more
    # The search visited the vertices in the reverse of the elimination order.
    for v in order[::-1]:
        if at_least[count[v] + 1]:
            return False
        at_least[1 : count[v] + 1] -= 1
        # This marks v as visited.
        count[v] = -1
        for w in indices[indptr[v] : indptr[v + 1]]:
            if count[w] >= 0:
                count[w] += 1
                at_least[count[w]] += 1
    return True


@kernel
def _replay_labels(indptr: Array, indices: Array, order: Array) -> bool:
    # In a true LexBFS order, vertices of equal label occupy a run of positions. Numbering a vertex
    # raises its neighbours' labels, so within each run they must hold the highest positions.
    # `is_top` marks each run's highest position, and `raised_by` who last raised a position.
    n = len(order)
    position = np.empty(n, np.int64)
    for place in range(n):
        position[order[place]] = place
    is_top = np.zeros(n + 1, np.bool_)
    raised_by = np.full(n + 1, -1, np.int64)
    for place in range(n - 1, 0, -1):
        is_top[place - 1] = True
        neighbours = indices[indptr[order[place]] : indptr[order[place] + 1]]
        for w in neighbours:
            raised_by[position[w]] = place
        for w in neighbours:
            if (
                position[w] < place
                and not is_top[position[w]]
                and raised_by[position[w] + 1] != place
            ):
                return False
        for w in neighbours:
            if 0 < position[w] < place and raised_by[position[w] - 1] != place:
                is_top[position[w] - 1] = True
    return True
