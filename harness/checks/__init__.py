"""Verifying answers. A check may take a hint from our algorithms, but verifies what it takes."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...algorithms.compiler import Array
from ...algorithms.graph import Graph
from . import chordality, cliques, intervals, searches, trees
from .basics import Facts, Undecided, WrongAnswer, require


def _same_graph(graph: Graph, order: Array, answer: Any) -> Facts:
    require(answer.n == graph.n and np.array_equal(answer.edges(), graph.edges()), "another graph")
    return {}


def _degrees(graph: Graph, order: Array, answer: Any) -> Facts:
    require(np.array_equal(answer, np.diff(graph.indptr)), "the counts are not the degrees")
    return {}


CHECKS: dict[str, Callable[[Graph, Array, Any], Facts]] = {
    "chordal": chordality.chordal,
    "perfect_order": chordality.order_test,
    "hole": chordality.hole,
    "mcs": searches.cardinality,
    "lex_bfs": searches.lexicographic,
    "minimal_order": trees.minimal_order,
    "fill": trees.fill,
    "fill_size": trees.fill_size,
    "completion": trees.completion,
    "elimination_tree": trees.tree,
    "clique_tree": cliques.tree,
    "treewidth": cliques.treewidth,
    "maximum_clique": cliques.maximum_clique,
    "coloring": cliques.coloring,
    "independent_set": cliques.independent_set,
    "interval_model": intervals.model,
    "clique_path": intervals.path,
    "min_height": intervals.min_height,
    "same_graph": _same_graph,
    "degrees": _degrees,
}


def check_answer(kind: str, graph: Graph, order: Array, answer: Any) -> Facts | None:
    """What the answer says, or None where that is too costly to verify. Raises WrongAnswer."""
    try:
        return CHECKS[kind](graph, order, answer)
    except Undecided:
        return None
    except (AttributeError, TypeError, ValueError) as error:
        raise WrongAnswer(
            f"a {type(answer).__name__} is not the expected answer ({error})"
        ) from None
