"""The tables of a junction tree: each maximal clique has one, of all its joint states."""

import math
import numbers
import operator
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..jit.compiler import Array, kernel
from ..structures.capacity import require_memory
from ..structures.graph import Graph


class States(NamedTuple):
    """How many states each vertex has. The counts may be too large for an array."""

    counts: list[int]  # the distinct ones, ascending
    kind: Array  # by vertex: an index into `counts`

    def of(self, vertices: Array) -> "States":
        return States(self.counts, self.kind[vertices])

    @property
    def logs(self) -> Array:
        return np.array([math.log(count) for count in self.counts])

    def product(self, exponents: Array) -> int:
        return math.prod(map(pow, self.counts, exponents.tolist()))


def checked_states(graph: Graph, states: Any) -> States:
    """Take one count for all vertices, one for each, or a mapping from their labels."""
    if states is None:
        states = graph.states
    if states is None:
        raise InputError("tables need the number of each vertex's states, as in states=2")
    if isinstance(states, Mapping):
        for label in graph.labels:
            if label not in states:
                raise InputError(f"states has no entry for the vertex {label!r}")
        states = [states[label] for label in graph.labels]
    elif isinstance(states, numbers.Number):
        states = [states] * graph.n
    listed = states.tolist() if isinstance(states, np.ndarray) else list(states)
    if len(listed) != graph.n:
        raise InputError(f"states has {len(listed)} entries, but the graph has {graph.n} vertices")
    try:
        listed = list(map(operator.index, listed))
    except TypeError:
        raise InputError("each number of states must be a whole number") from None
    counts = sorted(set(listed))
    if counts and counts[0] < 1:
        raise InputError(f"a vertex has at least one state, and not {counts[0]}")
    index = {count: kind for kind, count in enumerate(counts)}
    return States(counts, np.array([index[count] for count in listed], np.int32))


def clique_exponents(graph: Graph, parent: Array, states: States, size: int) -> Array:
    """Eliminate the first `size` vertices as they are numbered, whose tree is `parent`.

    Each gets a row, which counts the vertices of each kind in the clique that it makes. The row is
    all 0 if that clique is not maximal.
    """
    require_memory(4 * size * len(states.counts), "counting the states in each clique")
    exponents = np.zeros((size, len(states.counts)), np.int32)
    _count_kinds(graph.indptr, graph.indices, parent, states.kind, exponents)
    members = exponents.sum(axis=1)
    children = np.flatnonzero(parent[:size] < size)
    parents = parent[children]
    # A clique that is not maximal lies in that of a child, which has one vertex more.
    exponents[parents[members[children] > members[parents]]] = 0
    return exponents


def total_size(exponents: Array, states: States) -> int:
    """Add up the tables exactly. Only those that 64 bits could not add up are taken one by one."""
    exponents = exponents[exponents.any(axis=1)]
    is_small = exponents @ states.logs < math.log(2**62 / max(len(exponents), 1))
    counts = np.array([min(count, 2**62) for count in states.counts], np.int64)
    small = int(np.prod(counts ** exponents[is_small], axis=1).sum())
    return small + sum(map(states.product, exponents[~is_small]))


@kernel
def _count_kinds(
    indptr: Array, indices: Array, parent: Array, kind: Array, exponents: Array
) -> None:
    # A vertex is in the clique of every vertex on the way up to it from an earlier neighbour.
    size = len(exponents)
    latest = np.full(size, -1, np.int64)  # the last vertex that was counted in each clique
    for v in range(len(parent)):
        if v < size:
            exponents[v, kind[v]] += 1
        for arc in range(indptr[v], indptr[v + 1]):
            below = np.int64(indices[arc])
            while below < min(v, size) and latest[below] != v:
                latest[below] = v
                exponents[below, kind[v]] += 1
                below = np.int64(parent[below])
