"""Any elimination order, or a tree decomposition, and how good it is."""

from typing import Any, NamedTuple

import numpy as np

from ...algorithms import complete, fill_in
from ...algorithms.jit.compiler import Array
from ...algorithms.structures.graph import Graph
from .basics import Facts, are_edges, permutation, require
from .decompositions import decomposition
from .trees import minimal_order, quality


class Decomposition(NamedTuple):
    bags: list[set[int]]
    links: list[Any]  # pairs of indices into `bags`


def any_order(graph: Graph, order: Array, answer: Any) -> Facts:
    """Check an order, an object with an `order`, or a tree decomposition, and rate its quality."""
    plain = plain_answer(graph, answer)
    if isinstance(plain, Decomposition):
        facts = decomposition(graph, plain.bags, plain.links)
    else:
        facts = quality(graph, permutation(plain, graph.n))
    if _is_width_with_tree(answer):
        # Libraries disagree on the width of the empty graph.
        is_stated = answer[0] == facts["width"] or not graph.n
        require(is_stated, f"the width is {facts['width']}, not {answer[0]}")
    return facts


def plain_answer(graph: Graph, answer: Any) -> Any:
    """Turn any library's answer into a Decomposition or a sequence, of the vertices' numbers."""
    if _is_width_with_tree(answer):
        answer = answer[1]
    # networkx gives a decomposition as a graph whose nodes are the bags.
    if hasattr(answer, "nodes"):
        number = {bag: index for index, bag in enumerate(answer.nodes)}
        links = [(number[a], number[b]) for a, b in answer.edges]
        return _decomposition(graph, list(number), links)
    if hasattr(answer, "bags"):
        return _decomposition(graph, answer.bags, answer.edges)
    return _numbered(graph, getattr(answer, "order", answer))


def minimal_subset(graph: Graph, order: Array, answer: Any) -> Facts:
    facts = minimal_order(graph, order, answer)
    added = fill_in(graph, answer).astype(np.int64)
    require(are_edges(complete(graph, order), *added.T).all(), "it adds an edge that was not fill")
    return facts


def _is_width_with_tree(answer: Any) -> bool:
    return isinstance(answer, (tuple, list)) and len(answer) == 2 and hasattr(answer[1], "nodes")


def _numbered(graph: Graph, vertices: Any) -> Any:
    """Turn vertices into numbers, since a user's networkx graph may call them anything."""
    if isinstance(graph.labels, range):
        return vertices
    number = {label: v for v, label in enumerate(graph.labels)}
    # An unknown label becomes -1, which the check then refuses.
    return [number.get(vertex, -1) for vertex in vertices]


def _decomposition(graph: Graph, named_bags: list[Any], links: list[Any]) -> Decomposition:
    return Decomposition([set(_numbered(graph, bag)) for bag in named_bags], links)
