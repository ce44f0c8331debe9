"""Verifying answers. A check may take a hint from our algorithms, but verifies what it takes."""

import contextlib
from collections.abc import Callable
from typing import Any

import numpy as np

from ... import algorithms
from ...algorithms.jit.compiler import Array
from ...algorithms.structures.graph import Graph
from . import chordality, cliques, intervals, orders, searches, trees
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
    "order": orders.any_order,
    "minimal_order": trees.minimal_order,
    "minimal_subset": orders.minimal_subset,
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
    "height_figure": intervals.height_figure,
    "root_reversal": intervals.root_reversal,
    "order_in_rounds": chordality.order_in_rounds,
    "counted_test": chordality.counted_test,
    "same_graph": _same_graph,
    "degrees": _degrees,
}
_RIGHT_ANSWERS: dict[str, Callable[[Graph, Array], Any]] = {
    "chordal": lambda graph, _: algorithms.is_chordal(graph),
    "perfect_order": algorithms.is_perfect_order,
    "hole": lambda graph, _: algorithms.find_hole(graph),
    "order": lambda _, order: order,
    "mcs": lambda graph, _: algorithms.mcs(graph),
    "lex_bfs": lambda graph, _: algorithms.lex_bfs(graph),
    "minimal_order": lambda graph, _: algorithms.mcs_m(graph),
    "fill": algorithms.fill_in,
    "fill_size": algorithms.fill_size,
    "completion": algorithms.complete,
    "elimination_tree": algorithms.elimination_tree,
    "clique_tree": lambda graph, _: algorithms.clique_tree(graph),
    "interval_model": lambda graph, _: algorithms.interval_model(graph),
    "min_height": lambda graph, _: algorithms.min_height_tree(graph),
}


def check_answer(kind: str, graph: Graph, order: Array, answer: Any) -> Facts | None:
    """Verify an answer and return its facts, or None where verifying is too costly.

    Raises WrongAnswer; any other exception is a fault of the check.
    """
    try:
        return CHECKS[kind](graph, order, answer)
    except Undecided:
        return None
    except (AttributeError, TypeError, ValueError, LookupError) as error:
        if kind in _RIGHT_ANSWERS:  # if it fails on a right answer too, the fault is the check's
            with contextlib.suppress(Undecided, algorithms.GraphClassError):
                CHECKS[kind](graph, order, _RIGHT_ANSWERS[kind](graph, order))
        raise WrongAnswer(
            f"a {type(answer).__name__} is not the expected answer ({error})"
        ) from None
