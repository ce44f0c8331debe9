"""Elimination trees of minimum height, for interval graphs.

Cliques are numbered along the path, and boundary b lies between cliques b - 1 and b. The piece
(i, j) holds the vertices whose intervals lie between boundaries i and j, and `depth[i, j]` is
its least height in vertices. `shared[a, b]` counts the vertices that cross both a and b.
"""

from collections.abc import Callable, Generator

import numpy as np

from ..chordal.intervals import checked_model
from ..jit.compiler import Array, kernel
from ..structures.capacity import require_memory
from ..structures.graph import Graph, GraphLike, as_graph
from .elimination_trees import EliminationTree, elimination_tree

_WORK_PER_STEP = 50_000_000  # entries of the tables that are read


def min_height_tree(graph: GraphLike) -> EliminationTree:
    """Find an elimination tree of least height, for an interval graph. O(n³) time, O(n²) space.

    The dynamic program of Aspvall, Heggernes and Telle, with its indices corrected; n is
    really the number of maximal cliques in a component. Raises NotChordalError or
    NotIntervalError for any other graph.

    >>> min_height_tree(Graph.from_edges(7, [(v, v + 1) for v in range(6)])).height
    2
    """
    graph = as_graph(graph)
    return _at_once(min_height_steps(graph))


def min_height_steps(graph: Graph) -> Generator[None, None, EliminationTree]:
    """Do as `min_height_tree` does, and yield every few milliseconds."""
    return _solve(graph, _cubic)


def min_height_tree_quartic(graph: Graph) -> EliminationTree:
    """Run the paper's earlier form, which looks up each component that a separator leaves.

    O(n⁴).
    """
    return _at_once(_solve(graph, _quartic))


def _at_once(steps: Generator[None, None, EliminationTree]) -> EliminationTree:
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


def _solve(
    graph: Graph, fill_rows: Callable[[Array, Array, int, int], None]
) -> Generator[None, None, EliminationTree]:
    model = checked_model(graph)
    by_left = np.argsort(model[:, 0], kind="stable")
    left = model[by_left, 0]
    right = model[by_left, 1]
    level = np.zeros(graph.n, np.int32)
    # A new component starts where an interval begins after all earlier ones have ended.
    starts = np.flatnonzero(left[1:] > np.maximum.accumulate(right)[:-1]) + 1
    for begin, end in zip([0, *starts], [*starts, graph.n], strict=True):
        if end - begin < 3:  # any order of one or two vertices is best
            continue
        first = left[begin:end] - left[begin]
        last = right[begin:end] - left[begin]
        cliques = int(last.max()) + 1
        require_memory(8 * (cliques + 1) ** 2, f"the table for {cliques:,} maximal cliques")
        shared, depth = _preprocess(first, last, cliques)
        rows_per_step = _WORK_PER_STEP // cliques**2 + 1
        for highest in range(cliques - 2, -1, -rows_per_step):
            fill_rows(shared, depth, highest, max(highest - rows_per_step + 1, 0))
            yield
        level[by_left[begin:end]] = _levels(first, last, shared, depth)
    # The deepest vertices go first, and the top separator last.
    return elimination_tree(graph, np.argsort(-level, kind="stable"))


@kernel
def _preprocess(left: Array, right: Array, cliques: int) -> tuple[Array, Array]:
    """Build `shared`, and `depth` with the entries of single cliques."""
    # `left` ascends, so each boundary adds the vertices that start before it.
    shared = np.zeros((cliques + 1, cliques + 1), np.int32)
    depth = np.zeros((cliques + 1, cliques + 1), np.int32)
    ending_at = np.zeros(cliques + 1, np.int32)
    v = 0
    for a in range(1, cliques + 1):
        while v < len(left) and left[v] < a:
            ending_at[right[v]] += 1
            # A single clique's height is the number of vertices that lie in it alone.
            depth[a - 1, a] += right[v] == a - 1
            v += 1
        depth[a, a - 1] = depth[a - 1, a]
        crossing = 0
        for b in range(cliques, a - 1, -1):
            crossing += ending_at[b]
            shared[a, b] = shared[b, a] = crossing
    return shared, depth


@kernel
def _top_size(shared: Array, i: int, k: int, j: int) -> int:
    """Count the vertices of piece (i, j) that cross boundary k, by the paper's Lemma 4.1."""
    return shared[k, k] - shared[i, k] - shared[k, j] + shared[i, j]


@kernel
def _cubic(shared: Array, depth: Array, highest: int, lowest: int) -> None:
    """Fill some rows of `depth`, whose higher rows are done.

    A piece's height is the least, over its boundaries, of top plus taller side.
    """
    # Both tables are symmetric, so the inner loop reads rows only, and vectorises.
    size = len(depth)
    outside_left = np.empty(size, np.int32)  # by k: how many vertices cross k, but not i
    for i in range(highest, lowest - 1, -1):
        for k in range(i, size):
            outside_left[k] = shared[k, k] - shared[i, k]
        for j in range(i + 2, size):
            best = np.int32(2**31 - 1)
            for k in range(np.uint64(i + 1), np.uint64(j)):
                top = outside_left[k] - shared[j, k]
                best = min(best, np.int32(top + max(depth[i, k], depth[j, k])))
            depth[i, j] = depth[j, i] = best + shared[i, j]


@kernel
def _quartic(shared: Array, depth: Array, highest: int, lowest: int) -> None:
    """Fill `depth` as `_cubic` does, but look at every component that a boundary leaves."""
    size = len(depth)
    for i in range(highest, lowest - 1, -1):
        for j in range(i + 2, size):
            best = 2**31 - 1
            for k in range(i + 1, j):
                tallest = 0
                start = i
                for cut in range(
                    i + 1, j + 1
                ):  # a component ends where no remaining vertex crosses
                    if cut <= k:
                        low = i
                        high = k
                    else:
                        low = k
                        high = j
                    if _top_size(shared, low, cut, high) == 0:
                        tallest = max(tallest, depth[start, cut])
                        start = cut
                best = min(best, _top_size(shared, i, k, j) + tallest)
            depth[i, j] = best


@kernel
def _levels(left: Array, right: Array, shared: Array, depth: Array) -> Array:
    """Find each vertex's level in the best tree, where 0 is the topmost separator."""
    # A piece's best boundary is found again for the few that the tree uses, and not kept for all.
    cliques = len(depth) - 1
    boundary_level = np.empty(cliques + 1, np.int32)
    pieces = np.zeros((cliques + 1, 3), np.int64)  # a stack of (i, j, level)
    pieces[0, 1] = cliques
    waiting = 1
    while waiting:
        waiting -= 1
        i = pieces[waiting, 0]
        j = pieces[waiting, 1]
        level = pieces[waiting, 2]
        for k in range(i + 1, j):
            if _top_size(shared, i, k, j) + max(depth[i, k], depth[k, j]) == depth[i, j]:
                boundary_level[k] = level
                for low, high in ((i, k), (k, j)):
                    pieces[waiting, 0] = low
                    pieces[waiting, 1] = high
                    pieces[waiting, 2] = level + 1
                    waiting += 1
                break
    levels = np.full(len(left), cliques, np.int32)  # a vertex joins the topmost boundary it crosses
    for v in range(len(left)):
        for k in range(left[v] + 1, right[v] + 1):
            levels[v] = min(levels[v], boundary_level[k])
    return levels
