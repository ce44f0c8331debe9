"""Small vertex separators, by maximum flow between two ends of a graph."""

from typing import Any, NamedTuple

import numpy as np

from ...jit.compiler import Array, kernel
from ...structures.graph import Graph
from .clock import Clock

_FREE = -1  # no path runs through the vertex


class Cut(NamedTuple):
    is_in_separator: Array
    is_before: Array  # on the side with the lower guide


def cut_across(graph: Graph, guide: Array, random: np.random.Generator, clock: Clock) -> Cut | None:
    """Find the fewest vertices that separate the two ends of a connected graph.

    The ends are a random share of the vertices with the lowest guide, and with the highest.
    Returns None if the time is up.
    """
    n = graph.n
    rows = (graph.indptr, graph.indices)
    ranked = np.argsort(guide)
    rank = np.empty(n, np.int32)
    rank[ranked] = np.arange(n)
    share = 0.5 - 0.45 * random.random() ** 3  # mostly near a half
    sources = ranked[: max(1, int(share * n))]
    first_sink = n - max(1, int(share * n))
    came_from = np.full(n, _FREE, np.int32)
    while not clock.is_up():
        is_entered = rank < len(sources)
        is_exited = np.zeros(n, np.bool_)
        if not _augment(*rows, rank, sources, first_sink, came_from, is_entered, is_exited):
            return Cut(is_entered & ~is_exited, is_entered & is_exited)
    return None


@kernel
def _augment(
    indptr: Array,
    indices: Array,
    rank: Array,
    sources: Array,
    first_sink: int,
    came_from: Array,
    is_entered: Array,
    is_exited: Array,
) -> bool:
    """Add disjoint paths from sources to sinks in one depth-first pass, and tell if there were any.

    As usual for vertex cuts, each vertex has an entry and an exit, and carries one path at most.
    `came_from` has the vertex before each on its path. To enter a vertex that has a path is to
    take that path over, and to go on from the vertex before. If no path is found, the vertices
    that were entered and never exited are a least cut.
    """
    n = len(rank)
    has_grown = False
    # The path at hand, by depth.
    entered = np.empty(n, np.int32)  # the vertex that it enters
    exited = np.empty(n, np.int32)  # the vertex that it goes on from
    tried = np.empty(n, np.int64)  # how many next steps were tried from there
    for source in sources[::-1]:
        if came_from[source] != _FREE or is_exited[source]:
            continue
        depth = 0
        exited[0] = source
        tried[0] = 0
        is_exited[source] = True
        while depth >= 0 and rank[exited[depth]] < first_sink:
            v = exited[depth]
            w, tried[depth] = _next_step(indptr, indices, rank, is_entered, v, tried[depth])
            if w < 0:
                depth -= 1
                continue
            is_entered[w] = True
            depth = depth + 1
            entered[depth] = w
            tried[depth] = 0
            exited[depth] = w if came_from[w] == _FREE else came_from[w]
            is_exited[exited[depth]] = True
        if depth >= 0:
            came_from[source] = source  # this marks it as used
            has_grown = True
        # Record the new path. A step from a vertex back into itself frees that vertex.
        for step in range(1, depth + 1):
            came_from[entered[step]] = (
                _FREE if entered[step] == exited[step - 1] else exited[step - 1]
            )
    return has_grown


@kernel
def _next_step(
    indptr: Array, indices: Array, rank: Array, is_entered: Array, v: int, tried: int
) -> tuple[Any, int]:
    """Pick where a path goes from v, and return that with the new count of tries.

    It prefers a neighbour nearer the sinks, then any other, then v itself. -1 means nowhere.
    """
    begin = np.int64(indptr[v])
    degree = np.int64(indptr[v + 1] - indptr[v])
    while tried < 2 * degree:
        is_first_pass = tried < degree
        w = indices[np.uint64(begin + (tried if is_first_pass else tried - degree))]
        tried += 1
        if not is_entered[w] and (rank[w] > rank[v] or not is_first_pass):
            return np.int64(w), tried
    last_resort = -1 if is_entered[v] else np.int64(v)  # a third return would slow the kernel
    return last_resort, tried
