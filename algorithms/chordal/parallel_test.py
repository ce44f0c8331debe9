"""A chordality test that splits by vertex."""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ..errors import InputError
from ..jit.compiler import Array, kernel
from ..structures.bit_rows import ONE, pack_rows
from ..structures.capacity import require_memory
from ..structures.graph import GraphLike, as_graph


def is_chordal_parallel(graph: GraphLike, threads: int | None = None) -> bool:
    """Test chordality, with the vertices shared out over `threads` (default: every CPU).

    A graph is chordal exactly when, for every vertex v and every component C of G - N[v], the
    neighbours of C form a clique (the basis of Edenbrandt, 1987). O(n²(n + m)) work at worst and
    about n(n + m) with small cliques, O(n²) bits. `is_chordal` is far faster on any desktop.

    >>> is_chordal_parallel(Graph.from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)]), threads=2)
    False
    """
    graph = as_graph(graph, names_vertices=False)
    threads = thread_count(threads)
    require_memory(graph.n**2 // 8, f"the adjacency matrix of {graph.n:,} vertices")
    rows = pack_rows(graph.indptr, graph.indices)
    refuted = np.zeros(1, np.bool_)

    def test_share(share: int) -> None:
        _test_vertices(graph.indptr, graph.indices, rows, share, threads, refuted)

    if threads == 1:
        test_share(0)
    else:
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(test_share, range(threads)))
    return not refuted[0]


def thread_count(threads: int | None) -> int:
    """Check a number of threads. None stands for one on each CPU that we may use."""
    if threads is None:
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1
    if threads < 1:
        raise InputError(f"threads must be at least 1, not {threads}")
    return threads


@kernel
def _test_vertices(
    indptr: Array, indices: Array, rows: Array, first: int, stride: int, refuted: Array
) -> None:
    """Test every `stride`-th vertex from `first` on. Sets `refuted[0]` at the first failure."""
    n = len(rows)
    near = np.full(n, -1, np.int32)  # near[w] == v: w is in N[v]
    met_in = np.full(n, -1, np.int64)  # the component that last met each vertex
    queue = np.empty(n, np.uint32)
    border = np.empty(n, np.uint32)
    component = 0
    for v in range(first, n, stride):
        if refuted[0]:
            return
        near[v] = v
        for arc in range(indptr[v], indptr[v + 1]):
            near[indices[arc]] = v
        first_component = component + 1
        for seed in range(n):
            # Components are numbered on from one v to the next, so an older number means not yet
            # met.
            if near[seed] == v or met_in[seed] >= first_component:
                continue
            component += 1
            met_in[seed] = component
            queue[0] = seed
            head = 0
            tail = 1
            size = 0
            while head < tail:
                u = queue[head]
                head += 1
                for arc in range(indptr[u], indptr[u + 1]):
                    w = indices[arc]
                    if met_in[w] != component:
                        met_in[w] = component
                        if near[w] == v:
                            border[size] = w
                            size += 1
                        else:
                            queue[tail] = w
                            tail += 1
            for index in range(size):  # the component's neighbours must be pairwise adjacent
                for w in border[:index]:
                    if not rows[border[index], w >> 6] >> np.uint64(w & 63) & ONE:
                        refuted[0] = True
                        return
