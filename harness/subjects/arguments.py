"""A subject's arguments, built from a graph outside the measurement."""

import hashlib
import importlib
import pickle
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...algorithms.compiler import Array
from ...algorithms.graph import Graph, trusted_graph


@dataclass(frozen=True)
class Material:
    graph: Graph
    order: Array | None
    file: Path  # the Pajek file that the graph came from, or where one may be written

    def own_graph(self) -> Any:
        """A copy, in the Graph class of the chordalbench that is under test."""
        under_test = importlib.import_module("chordalbench.algorithms").Graph
        if under_test is Graph:
            return trusted_graph(self.graph.indptr.copy(), self.graph.indices.copy())
        return under_test.from_edges(self.graph.n, self.graph.edges())

    def orders(self, convert: Callable[[Array], Any] = np.copy) -> list[Any]:
        return [] if self.order is None else [convert(self.order)]


def _igraph(material: Material) -> list[Any]:
    graph = importlib.import_module("igraph").Graph(
        material.graph.n, material.graph.edges().tolist()
    )
    return [graph, *material.orders(np.ndarray.tolist)]


def _lower_triangle(material: Material) -> list[Any]:
    cvxopt, graph = importlib.import_module("cvxopt"), material.graph
    columns, rows = (ends + list(range(graph.n)) for ends in graph.edges().T.tolist())
    values = [-1.0] * graph.m + [float(graph.n)] * graph.n  # positive definite
    matrix = cvxopt.spmatrix(values, rows, columns, (graph.n, graph.n))
    return [matrix, *material.orders(lambda order: cvxopt.matrix(order.tolist()))]


def _cholmod(material: Material) -> list[Any]:
    # The least work that gives the count: our order alone, no supernodes and no reordering.
    options = importlib.import_module("cvxopt.cholmod").options
    options.update(supernodal=0, nmethods=1, postorder=False)
    return _lower_triangle(material)


def _sage(material: Material, immutable: bool = False) -> list[Any]:
    parts = [range(material.graph.n), list(map(tuple, material.graph.edges().tolist()))]
    sage_graph = importlib.import_module("sage.graphs.graph").Graph
    return [sage_graph(parts, format="vertices_and_edges", immutable=immutable)]


def _pajek_file(material: Material) -> list[Any]:
    if not material.file.exists():
        from ...datasets.files import write_graph

        write_graph(material.graph, material.file)
    return [str(material.file)]


def _clique_tree(material: Material) -> list[Any]:
    return [importlib.import_module("chordalbench.algorithms").clique_tree(material.own_graph())]


CONVERTERS: dict[str, Callable[[Material], list[Any]]] = {
    "graph": lambda material: [material.own_graph(), *material.orders()],
    "networkx": lambda material: [material.graph.to_networkx()],
    "scipy": lambda material: [material.graph.to_scipy()],
    "igraph": _igraph,
    "cvxopt": _lower_triangle,
    "cholmod": _cholmod,
    "sage": _sage,
    "sage_immutable": lambda material: _sage(material, immutable=True),
    "pajek_file": _pajek_file,
    "clique_tree": _clique_tree,
    "by_lex_bfs": lambda material: [material.own_graph(), "lex_bfs"],
    "one_thread": lambda material: [material.own_graph(), 1],
}


def content_hash(kind: str, argument: Any) -> bytes | None:
    """Changes when a user's function changes its input; None if it is beyond recognition."""
    try:
        if kind == "networkx":
            cached = list(getattr(argument, "__networkx_cache__", ()))
            content = (
                argument.graph,
                list(argument.nodes(data=True)),
                list(argument.adjacency()),
                cached,
            )
        elif kind == "igraph":
            content = argument
        else:
            content = (argument.indptr, argument.indices, getattr(argument, "data", None))
        return hashlib.sha256(pickle.dumps(content)).digest()
    except (pickle.PicklingError, AttributeError, TypeError):
        return None
