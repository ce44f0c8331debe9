"""networkx."""

from typing import Any

from ....algorithms.jit.compiler import Array
from .library import Library

_HEURISTICS = "networkx.algorithms.approximation"


def _size(graph: Any) -> tuple[int, int] | None:
    if not hasattr(graph, "adjacency") or not hasattr(graph, "is_multigraph"):
        return None
    # Its own count would build the views that a first call should pay for.
    is_multigraph = graph.is_multigraph()
    ends = 0
    for u, row in graph.adjacency():
        for v, data in row.items():
            edges = len(data) if is_multigraph else 1
            if u == v and not graph.is_directed():  # a loop is listed once, but has two ends
                edges *= 2
            ends += edges
    return len(graph), ends if graph.is_directed() else ends // 2


def _content(graph: Any) -> Any:
    # A call that leaves a result in networkx's cache has changed its input.
    cached = list(getattr(graph, "__networkx_cache__", ()))
    return graph.is_directed(), graph.graph, dict(graph._node), dict(graph.adjacency()), cached


def _directed(n: int, arcs: Array) -> Any:
    import networkx

    graph = networkx.DiGraph()
    graph.add_nodes_from(range(n))
    graph.add_edges_from(zip(*arcs.T.tolist(), strict=True))
    return graph


# fmt: off
LIBRARY = Library(
    "networkx",
    inputs={"networkx": lambda graph, order: [graph.to_networkx()]},
    size=_size,
    content=_content,
    directed=_directed,
    subjects=[
        {"name": "networkx.is_chordal", "about": "networkx's chordality test", "check": "chordal",
         "input": "networkx", "address": "networkx:is_chordal"},
        {"name": "networkx.min_degree", "about": "networkx's minimum degree", "check": "order",
         "input": "networkx", "address": f"{_HEURISTICS}:treewidth_min_degree"},
        {"name": "networkx.min_fill", "about": "networkx's minimum fill", "check": "order",
         "input": "networkx", "address": f"{_HEURISTICS}:treewidth_min_fill_in"},
    ],
)
# fmt: on
