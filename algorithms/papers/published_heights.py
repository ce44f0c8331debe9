"""Two things that Aspvall, Heggernes and Telle print: their recurrence, and a question.

Both work on sets, and are meant for small graphs.
"""

import functools
from itertools import combinations
from typing import NamedTuple

from ..chordal.intervals import clique_path
from ..errors import InputError
from ..structures.graph import Graph

_MOST_VERTICES = 16


class RootReversal(NamedTuple):
    """Two runs of cliques whose best roots are in the wrong order, whichever are chosen."""

    earlier: tuple[int, int]
    later: tuple[int, int]
    depths: tuple[int, int]  # their tree-depths


def height_as_printed(graph: Graph) -> int:
    """Compute the least height by the printed top separator, S_k - (S_i ∪ S_{j-1}): a misprint."""
    cliques, separators = _cliques_and_separators(graph)

    @functools.cache
    def optimum(i: int, j: int) -> int:
        if i == j:
            return len(cliques[i] - separators[i - 1] - separators[i]) - 1
        return min(
            len(separators[k] - (separators[i] | separators[j - 1]))
            + max(optimum(i, k), optimum(k + 1, j))
            for k in range(i, j)
        )

    return optimum(1, len(cliques) - 1) if graph.n else 0


def find_root_reversal(graph: Graph) -> RootReversal | None:
    """Look for a proof that no choice of roots has Root[i,j-1] ≤ Root[i,j] ≤ Root[i+1,j].

    Each tree-depth is found by trying every vertex as the root, with no use of the recurrence.
    """
    if graph.n > _MOST_VERTICES:
        raise InputError(f"the search is exhaustive, and takes at most {_MOST_VERTICES} vertices")
    cliques, separators = _cliques_and_separators(graph)
    adjacent = [frozenset(graph.neighbors(v).tolist()) for v in range(graph.n)]

    @functools.cache
    def depth(vertices: frozenset[int]) -> int:
        if not vertices:
            return 0
        component = {min(vertices)}
        size = 0
        while len(component) > size:
            size = len(component)
            component |= {w for v in component for w in adjacent[v] & vertices}
        if size < len(vertices):
            return max(depth(frozenset(component)), depth(vertices - component))
        return 1 + min(depth(vertices - {v}) for v in vertices)

    def piece(i: int, j: int) -> frozenset[int]:
        return frozenset().union(*cliques[i : j + 1]) - separators[i - 1] - separators[j]

    def best_roots(i: int, j: int) -> list[int]:
        whole = piece(i, j)
        costs = {k: len(whole & separators[k]) + depth(whole - separators[k]) for k in range(i, j)}
        return [k for k, cost in costs.items() if cost == min(costs.values())]

    for i, j in combinations(range(1, len(cliques)), 2):
        if j == i + 1:
            continue
        whole = (i, j)
        without_last = (i, j - 1)
        without_first = (i + 1, j)
        for earlier, later in [(without_last, whole), (whole, without_first)]:
            if min(best_roots(*earlier)) > max(best_roots(*later)):
                return RootReversal(earlier, later, (depth(piece(*earlier)), depth(piece(*later))))
    return None


def _cliques_and_separators(graph: Graph) -> tuple[list[frozenset[int]], list[frozenset[int]]]:
    """List the paper's cliques C_1..C_m and separators S_0..S_m, with S_0 and S_m empty."""
    cliques = [frozenset(), *(frozenset(clique.tolist()) for clique in clique_path(graph))]
    return cliques, [a & b for a, b in zip(cliques, [*cliques[1:], frozenset()], strict=True)]
