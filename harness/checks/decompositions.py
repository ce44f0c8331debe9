"""Tree decompositions, checked from their definition."""

from collections.abc import Sequence

import numpy as np

from ...algorithms.structures.graph import Graph
from .basics import Facts, WrongAnswer
from .trees import quality


def decomposition(
    graph: Graph, bags: Sequence[set[int]], links: Sequence[tuple[int, int]], first: int = 0
) -> Facts:
    """Peel the tree's leaves, eliminating what each bag does not share with the next.

    A complaint counts vertices and bags from `first`.
    """
    neighbours: list[set[int]] = [set() for _ in bags]
    for a, b in links:
        neighbours[a].add(b)
        neighbours[b].add(a)
    order = []
    top_bag = {}
    leaves = [index for index, others in enumerate(neighbours) if len(others) <= 1]
    for leaf in leaves:  # the list grows as bags become leaves
        # The bag of the leaf's one remaining neighbour, if it has one.
        rest: set[int] = set()
        if neighbours[leaf]:
            (above,) = neighbours[leaf]
            neighbours[above].discard(leaf)
            if len(neighbours[above]) == 1:
                leaves.append(above)
            rest = bags[above]
        for v in sorted(bags[leaf] - rest):
            if v in top_bag:
                raise WrongAnswer(
                    f"the bags that hold vertex {v + first} are not connected: one between "
                    f"bags {top_bag[v] + first} and {leaf + first} lacks it"
                )
            order.append(v)
            top_bag[v] = leaf
    if len(leaves) != len(bags):
        raise WrongAnswer("the bags do not form a tree")
    if missing := set(range(graph.n)) - top_bag.keys():
        raise WrongAnswer(f"vertex {min(missing) + first} is in no bag")
    if len(order) != graph.n:
        raise WrongAnswer("a bag holds a vertex that the graph lacks")
    for u, v in graph.edges().tolist():
        # Two vertices share a bag exactly if the top bag of one holds the other.
        if v not in bags[top_bag[u]] and u not in bags[top_bag[v]]:
            raise WrongAnswer(f"no bag holds both ends of the edge {u + first} {v + first}")
    width = max(max(map(len, bags), default=0) - 1, 0)
    return quality(graph, np.array(order, np.int64)) | {"width": width}
