"""Chordality is settled by a certificate that is verified here: a perfect order, or a hole."""

from typing import Any

import numpy as np

from ...algorithms import find_hole, mcs
from ...algorithms.jit.compiler import Array
from ...algorithms.structures.graph import Graph
from .basics import Facts, arcs, contained, forward_edges, integers, permutation, require


def is_perfect(graph: Graph, order: Array) -> bool:
    """Test that each vertex's first later neighbour is adjacent to all its other later ones."""
    early, late = forward_edges(graph, order)
    # By position: that of the follower, or n for none.
    first = np.full(graph.n, graph.n)
    np.minimum.at(first, early, late)
    others = late != first[early]
    needed = np.sort(first[early[others]] * graph.n + late[others])
    return bool(contained(needed, np.sort(early * graph.n + late)).all())


def perfect_order(graph: Graph) -> Array | None:
    """Return a verified perfect order, or None once a hole has been verified."""
    order = permutation(mcs(graph), graph.n)
    if is_perfect(graph, order):
        return order
    _verify_hole(graph, find_hole(graph))
    return None


def chordal(graph: Graph, order: Array, answer: Any) -> Facts:
    return _same_truth(answer, perfect_order(graph) is not None, "chordal")


def order_test(graph: Graph, order: Array, answer: Any) -> Facts:
    return _same_truth(answer, is_perfect(graph, order), "perfect")


def hole(graph: Graph, order: Array, answer: Any) -> Facts:
    if answer is None:
        require(perfect_order(graph) is not None, "no hole was found, but there is one")
    else:
        _verify_hole(graph, answer)
    return {"chordal": answer is None}


def _same_truth(answer: Any, truth: bool, fact: str) -> Facts:
    require(isinstance(answer, (bool, np.bool_)), f"expected a bool, got {type(answer).__name__}")
    require(answer == truth, f"it answered {answer}, and the truth is {truth}")
    return {fact: truth}


def _verify_hole(graph: Graph, answer: Any) -> None:
    cycle = integers(answer, "the hole", graph.n)
    require(cycle.ndim == 1 and len(np.unique(cycle)) == len(cycle) >= 4, "the hole is no cycle")
    place = np.full(graph.n, -1)
    place[cycle] = np.arange(len(cycle))
    tails, heads = (place[ends] for ends in arcs(graph))
    # For each arc between two vertices of the cycle, how far apart they are along it.
    gaps = np.abs(tails - heads)[(tails >= 0) & (heads >= 0)]
    require(np.isin(gaps, (1, len(cycle) - 1)).all(), "the hole has a chord")
    require(len(gaps) == 2 * len(cycle), "the hole lacks an edge")


def order_in_rounds(graph: Graph, order: Array, answer: Any) -> Facts:
    is_chordal = perfect_order(graph) is not None
    is_right = is_perfect(graph, permutation(answer.order, graph.n)) == is_chordal
    require(is_right, "the graph is chordal, and the order is not perfect")
    return {"chordal": is_chordal, "rounds": answer.rounds}


def counted_test(graph: Graph, order: Array, answer: Any) -> Facts:
    """Check a PRAM test's answer. Its counts of rounds and work are passed on unchecked."""
    return chordal(graph, order, answer.is_chordal) | {"rounds": answer.rounds, "work": answer.work}
