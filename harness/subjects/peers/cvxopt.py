"""cvxopt, with CHOLMOD inside it and chompack on top of it."""

import functools
import importlib
from types import SimpleNamespace
from typing import Any

import numpy as np

from ....algorithms.jit.compiler import Array
from ....algorithms.structures.graph import Graph
from .library import Library

_module = functools.cache(importlib.import_module)


def _lower_triangle(graph: Graph, order: Array | None) -> list[Any]:
    cvxopt = _module("cvxopt")
    smaller, larger = graph.edges().T.tolist()
    diagonal = list(range(graph.n))
    rows = larger + diagonal
    columns = smaller + diagonal
    values = [-1.0] * graph.m + [float(graph.n)] * graph.n  # positive definite
    matrix = cvxopt.spmatrix(values, rows, columns, (graph.n, graph.n))
    return [matrix] if order is None else [matrix, cvxopt.matrix(order.tolist())]


def _for_cholmod(graph: Graph, order: Array | None) -> list[Any]:
    # The least work that gives the count: our order alone, no supernodes and no reordering.
    _module("cvxopt.cholmod").options.update(supernodal=0, nmethods=1, postorder=False)
    return _lower_triangle(graph, order)


def fill_size(matrix: Any, order: Any) -> Any:
    return _module("cvxopt.cholmod").symbolic(matrix, p=order)


def factor_fill(factor: Any, matrix: Any, *_: Any) -> int:
    cholmod = _module("cvxopt.cholmod")
    cholmod.numeric(matrix, factor)  # cvxopt shows a factor's pattern only once it has values
    # The length of a sparse matrix is its number of entries.
    return len(cholmod.getfactor(factor)) - len(matrix)


def as_list(order: Any, *_: Any) -> list[int]:
    return list(order)


def clique_tree(matrix: Any) -> Any:
    chompack = _module("chompack")
    return chompack.symbolic(matrix, p=chompack.maxcardsearch(matrix))


def supernodes(symbolic: Any, *_: Any) -> Any:
    parent = np.array(symbolic.parent())
    # chompack makes a root its own parent.
    parent[parent == np.arange(len(parent))] = -1
    return SimpleNamespace(cliques=symbolic.cliques(reordered=False), parent=parent)


# fmt: off
LIBRARY = Library(
    "cvxopt",
    inputs={"cvxopt": _lower_triangle, "cholmod": _for_cholmod},
    subjects=[
        {"name": "cholmod.fill_size", "about": "CHOLMOD's symbolic analysis", "check": "fill_size",
         "input": "cholmod", "address": f"{__name__}:fill_size", "order": "random",
         "decode": f"{__name__}:factor_fill"},
        {"name": "cvxopt.amd", "about": "SuiteSparse's AMD", "check": "order", "input": "cvxopt",
         "address": "cvxopt.amd:order", "decode": f"{__name__}:as_list"},
    ],
)
CHOMPACK = Library(
    "chompack",
    subjects=[
        {"name": "chompack.clique_tree", "about": "chompack's search and symbolic",
         "check": "clique_tree", "input": "cvxopt", "address": f"{__name__}:clique_tree",
         "decode": f"{__name__}:supernodes"},
    ],
)
# fmt: on
