"""Minors, which no goal makes harder than the graph itself."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...jit.compiler import Array
from ...structures.graph import Graph

DELETED = -1
_MOST_PARTNERS = 32  # neighbours that are compared before a contraction


class Minor(NamedTuple):
    graph: Graph
    # By vertex of the original graph: the one that it is contracted into, or DELETED.
    image: Array

    @classmethod
    def whole(cls, graph: Graph) -> "Minor":
        return cls(graph, np.arange(graph.n, dtype=np.int32))

    def merged(self, into: Array) -> "Minor":
        """Merge each vertex into another, or delete it. Those merged into one must be connected.

        The vertices that are left keep their order.
        """
        left = np.unique(into[into != DELETED])
        # The last entry is what DELETED finds, as an index.
        number = np.append(np.where(into == DELETED, DELETED, np.searchsorted(left, into)), DELETED)
        edges = number[self.graph.edges()]
        graph = Graph.from_edges(len(left), edges[(edges != DELETED).all(axis=1)])
        return Minor(graph, number[self.image].astype(np.int32))


class Contraction(NamedTuple):
    vertex: int
    partner: int  # DELETED for a vertex without neighbours
    degree: int  # the least that the graph had before


def contractions(graph: Graph) -> Iterator[Contraction]:
    """Contract a vertex of least degree into the neighbour that shares the fewest, and so on."""
    matrix = np.zeros((graph.n, graph.n), np.bool_)
    matrix[np.repeat(np.arange(graph.n), np.diff(graph.indptr)), graph.indices] = True
    degree = matrix.sum(axis=1)
    for _ in range(graph.n):
        v = int(degree.argmin())
        least = int(degree[v])
        degree[v] = 2 * graph.n  # above any degree
        row = matrix[v].copy()
        partners = np.flatnonzero(row)[:_MOST_PARTNERS]
        if not len(partners):
            yield Contraction(v, DELETED, least)
            continue
        partner = int(partners[np.count_nonzero(matrix[partners] & row, axis=1).argmin()])
        yield Contraction(v, partner, least)
        # Common neighbours lose an edge. The others get the partner in the place of v.
        degree -= matrix[partner] & row
        matrix[row, v] = False
        row[partner] = False
        matrix[partner, row] = True
        matrix[row, partner] = True
        degree[partner] = np.count_nonzero(matrix[partner])


def after(minor: Minor, steps: list[Contraction]) -> Minor:
    into = np.append(np.arange(minor.graph.n), DELETED)
    for step in reversed(steps):
        into[step.vertex] = into[step.partner]
    return minor.merged(into[:-1])
