"""Other libraries' calls, and their answers put in our terms outside the measurement."""

import functools
import importlib
from types import SimpleNamespace
from typing import Any

import numpy as np

from ...algorithms.graph import Graph

_library = functools.cache(importlib.import_module)


def igraph_fill_in(graph: Any, order: list[int]) -> Any:
    return graph.chordal_completion(alpham1=order)


def cholmod_fill_size(matrix: Any, order: Any) -> Any:
    return _library("cvxopt.cholmod").symbolic(matrix, p=order)


def chompack_clique_tree(matrix: Any) -> Any:
    chompack = _library("chompack")
    return chompack.symbolic(matrix, p=chompack.maxcardsearch(matrix))


def sage_lex_bfs(graph: Any) -> Any:
    return graph.lex_BFS()


def sage_lex_m(graph: Any) -> Any:
    return graph.lex_M()


def sage_mcs_m(graph: Any) -> Any:
    return graph.maximum_cardinality_search_M()[0]


def reversed_order(visits: list[int], *_: Any) -> list[int]:
    return visits[::-1]


def from_igraph(graph: Any, *_: Any) -> Graph:
    return Graph.from_edges(graph.vcount(), graph.get_edgelist())


def factor_fill(factor: Any, matrix: Any, *_: Any) -> int:
    cholmod = _library("cvxopt.cholmod")
    cholmod.numeric(matrix, factor)  # cvxopt shows a factor's pattern only once it has values
    return len(cholmod.getfactor(factor)) - len(matrix)


def supernodes(symbolic: Any, *_: Any) -> Any:
    parent = np.array(symbolic.parent())
    parent[parent == np.arange(len(parent))] = -1
    return SimpleNamespace(cliques=symbolic.cliques(reordered=False), parent=parent)
