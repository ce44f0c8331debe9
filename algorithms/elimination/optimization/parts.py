"""A set of vertices in an order, and what that order costs.

The vertices of a subtree of the elimination tree may be ordered anew among themselves, and no
other vertex gains a neighbour by it. Their *boundary*, their neighbours outside, comes after them.
"""

import functools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...jit.compiler import Array, kernel
from ...structures.graph import Graph, trusted_graph
from ...structures.rows import build_rows
from ..elimination_trees import depths, parent_positions
from ..fill_count import count_later_degrees
from ..table_sizes import States, clique_exponents, total_size

GOALS = ("fill", "width", "height", "tables")
FILL, WIDTH, HEIGHT, TABLES = range(4)
Cost = tuple[float, int]


class Effort(NamedTuple):
    """How hard one round works on a part."""

    tries: float  # separators, for one cut
    steps: int  # of annealing, for each vertex
    most_work: float  # for annealing a sweep, whose steps cost far more where there are hubs


class Problem:
    def __init__(
        self, graph: Graph, goal: str, states: States | None = None, is_last: Array | None = None
    ) -> None:
        """`states` are for the goal "tables". `is_last` marks the vertices that must come last."""
        self.graph = graph
        self.states = states
        self.is_last = is_last
        self.goal = GOALS.index(goal)
        self._local = np.full(graph.n, -1, np.int32)

    def part(self, order: Array) -> "Part":
        """Make a part of the vertices in `order`, with any that must be last moved to its end.

        For height, its boundary is left out.
        """
        if self.is_last is not None:
            order = np.append(order[~self.is_last[order]], order[self.is_last[order]])
        order = np.ascontiguousarray(order, np.int32)
        rows = self.graph.indptr, self.graph.indices
        boundary, edges = _local_edges(*rows, order, self._local, self.goal != HEIGHT)
        graph = trusted_graph(*build_rows(len(order) + len(boundary), edges))
        return Part(self, order, boundary, graph)


@dataclass(frozen=True, eq=False)
class Part:
    problem: Problem
    order: Array  # vertices of the problem's graph
    boundary: Array
    graph: Graph  # its vertex i is order[i], and the vertices of the boundary follow

    def __len__(self) -> int:
        return len(self.order)

    def reordered(self, positions: Array) -> "Part":
        return self.problem.part(self.order[positions])

    @property
    def first_of_last(self) -> int:
        """The position from which on its vertices must stay last."""
        is_last = self.problem.is_last
        return len(self) if is_last is None else int(np.count_nonzero(~is_last[self.order]))

    @functools.cached_property
    def states(self) -> States:
        """The states of the vertices of `graph`."""
        assert self.problem.states
        return self.problem.states.of(np.append(self.order, self.boundary))

    @functools.cached_property
    def _exponents(self) -> Array:
        return clique_exponents(self.graph, self.parent, self.states, len(self))

    @functools.cached_property
    def inside(self) -> Graph:
        """Its graph without the boundary."""
        if self.graph.n == len(self):
            return self.graph
        edges = self.graph.edges()
        return Graph.from_edges(len(self), edges[edges[:, 1] < len(self)])

    @functools.cached_property
    def parent(self) -> Array:
        """The elimination tree of `graph`, with its n as the parent of every root."""
        identity = np.arange(self.graph.n, dtype=np.uint32)
        return parent_positions(self.graph.indptr, self.graph.indices, identity, identity)

    @functools.cached_property
    def later_degrees(self) -> Array:
        graph = self.graph
        identity = np.arange(self.graph.n, dtype=np.uint32)
        degrees = count_later_degrees(graph.indptr, graph.indices, identity, identity, self.parent)
        return degrees[: len(self)]

    @property
    def width(self) -> int:
        return int(self.later_degrees.max(initial=0))

    @functools.cached_property
    def loads(self) -> Array:
        """What the goal sums, or takes the largest of, for each position in the order.

        For tables it is the logarithm of that.
        """
        if self.problem.goal == TABLES:
            is_maximal = self._exponents.any(axis=1)
            return np.where(is_maximal, self._exponents @ self.states.logs, -np.inf)
        return depths(self.parent) if self.problem.goal == HEIGHT else self.later_degrees

    @functools.cached_property
    def value(self) -> int:
        if self.problem.goal == TABLES:
            return total_size(self._exponents, self.states)
        if self.problem.goal == FILL:
            # Fill within the boundary is left out, since no order of the part changes it.
            return int(self.loads.sum()) - self.graph.m
        return int(self.loads.max(initial=0))

    @functools.cached_property
    def cost(self) -> Cost:
        """The value, and then how many vertices must improve before it does."""
        if self.problem.goal in (FILL, TABLES):
            return self.value, 0
        return self.value, int(np.count_nonzero(self.loads == self.value))


def cheapest(*parts: Part) -> Part:
    """Return the part that costs least, and the first of them in a tie."""
    return min(parts, key=lambda part: part.cost)


@kernel
def _local_edges(
    indptr: Array, indices: Array, order: Array, local: Array, with_boundary: bool
) -> tuple[Array, Array]:
    """List the boundary of the vertices of `order`, and the edges at them, renumbered.

    `local` is scratch space that holds -1 everywhere, before and after.
    """
    arcs = 0
    for place, v in enumerate(order):
        local[v] = place
        arcs += np.int64(indptr[v + 1] - indptr[v])
    edges = np.empty((min(arcs, len(indices) // 2), 2), np.uint32)
    boundary = np.empty(min(arcs, len(local) - len(order)), np.int32)
    m = 0
    outside = 0
    for place, v in enumerate(order):
        for arc in range(indptr[v], indptr[v + 1]):
            w = indices[arc]
            if local[w] < 0 and with_boundary:
                local[w] = len(order) + outside
                boundary[outside] = w
                outside += 1
            if local[w] > place:
                edges[m, 0] = place
                edges[m, 1] = local[w]
                m += 1
    for v in order:
        local[v] = -1
    for index in range(outside):
        local[boundary[index]] = -1
    return boundary[:outside], edges[:m]
