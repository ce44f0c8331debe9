"""Sage's graphs."""

import functools
import importlib
from typing import Any

from ....algorithms.jit.compiler import Array
from ....algorithms.structures.graph import Graph
from .library import Library


def _convert(graph: Graph, order: Array | None, immutable: bool = False) -> list[Any]:
    parts = [range(graph.n), list(map(tuple, graph.edges().tolist()))]
    sage_graph = importlib.import_module("sage.graphs.graph").Graph
    return [sage_graph(parts, format="vertices_and_edges", immutable=immutable)]


def lex_bfs(graph: Any) -> Any:
    return graph.lex_BFS()


def lex_m(graph: Any) -> Any:
    return graph.lex_M()


def mcs_m(graph: Any) -> Any:
    return graph.maximum_cardinality_search_M()[0]


def reversed_order(visits: list[int], *_: Any) -> list[int]:
    return visits[::-1]


_SEARCH = {
    "check": "lex_bfs",
    "address": f"{__name__}:lex_bfs",
    "decode": f"{__name__}:reversed_order",
}
_MINIMAL = {"check": "minimal_order", "input": "sage"}

# fmt: off
LIBRARY = Library(
    "sage.graphs",
    extra="sage",
    inputs={"sage": _convert, "sage_immutable": functools.partial(_convert, immutable=True)},
    subjects=[
        {"name": "sage.lex_bfs", "about": "Sage's lex_BFS", "input": "sage", **_SEARCH},
        {"name": "sage.lex_bfs_immutable", "about": "the same on an immutable Sage graph",
         "input": "sage_immutable", **_SEARCH},
        {"name": "sage.lex_m", "about": "Sage's lex_M", "address": f"{__name__}:lex_m", **_MINIMAL},
        {"name": "sage.mcs_m", "about": "Sage's maximum_cardinality_search_M",
         "address": f"{__name__}:mcs_m", **_MINIMAL},
    ],
)
# fmt: on
