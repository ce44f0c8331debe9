"""Single graphs that settle a question."""

from itertools import accumulate, combinations

from ..algorithms.errors import InputError
from ..algorithms.structures.graph import Graph

ROOT_REVERSAL_GROUPS = (1, 2, 1, 2, 3, 2, 1, 1)


def root_reversal(n: int) -> Graph:
    """Build the interval graph on which `find_root_reversal` refutes monotone roots.

    It is a row of groups of vertices, in which each two neighbouring groups form a clique.
    """
    starts = [0, *accumulate(ROOT_REVERSAL_GROUPS)]
    if n != starts[-1]:
        raise InputError(f"this graph has {starts[-1]} vertices")
    pairs = (combinations(range(a, b), 2) for a, b in zip(starts, starts[2:], strict=False))
    return Graph.from_edges(n, [edge for clique in pairs for edge in clique])
