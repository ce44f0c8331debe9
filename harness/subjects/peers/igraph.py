"""igraph."""

from typing import Any

from ....algorithms.jit.compiler import Array
from ....algorithms.structures.graph import Graph
from .library import Library


def _convert(graph: Graph, order: Array | None) -> list[Any]:
    converted = graph.to_igraph()
    return [converted] if order is None else [converted, order.tolist()]


def _directed(n: int, arcs: Array) -> Any:
    import igraph

    return igraph.Graph(n, arcs.tolist(), directed=True)


def _content(graph: Any) -> Any:
    attributes = [{name: each[name] for name in each.attributes()} for each in (graph.vs, graph.es)]
    return graph.is_directed(), graph.vcount(), graph.get_edgelist(), attributes, graph.attributes()


def fill_in(graph: Any, order: list[int]) -> Any:
    # `alpham1` is igraph's name for the vertices in elimination order.
    return graph.chordal_completion(alpham1=order)


def to_graph(graph: Any, *_: Any) -> Graph:
    return Graph.from_edges(graph.vcount(), graph.get_edgelist())  # without its names


# fmt: off
LIBRARY = Library(
    "igraph",
    inputs={"igraph": _convert},
    size=lambda graph: (graph.vcount(), graph.ecount()) if hasattr(graph, "ecount") else None,
    content=_content,
    directed=_directed,
    subjects=[
        {"name": "igraph.is_chordal", "about": "igraph's chordality test", "check": "chordal",
         "input": "igraph", "address": "igraph:Graph.is_chordal"},
        {"name": "igraph.fill_in", "about": "igraph's chordal_completion", "check": "fill",
         "input": "igraph", "address": f"{__name__}:fill_in", "order": "random"},
        {"name": "igraph.read_pajek", "about": "igraph's Read_Pajek", "check": "same_graph",
         "input": "pajek_file", "address": "igraph:Graph.Read_Pajek",
         "decode": f"{__name__}:to_graph"},
    ],
)
# fmt: on
