"""Interval models, their absence, and trees of least height."""

from typing import Any

import numpy as np

from ...algorithms import NotIntervalError, clique_path, interval_model
from ...algorithms.jit.compiler import Array
from ...algorithms.structures.graph import Graph
from . import trees
from .basics import Facts, Undecided, WrongAnswer, integers, permutation, require
from .chordality import perfect_order
from .cliques import tree_of_cliques

_MOST_POINTS = 3000  # of an interval model, for its least height to be checked in cubic time


def model(graph: Graph, order: Array, answer: Any) -> Facts:
    if answer is None:
        # A hole is proof enough. A chordal graph needs an asteroidal triple.
        if perfect_order(graph) is not None:
            _require_asteroidal_triple(graph)
        return {"interval": False}
    spans = integers(answer, "the model", 2**62, -(2**62))
    require(spans.shape == (graph.n, 2), "the model has the wrong shape")
    left, right = spans.T
    us, vs = graph.edges().T
    require(np.all(left <= right), "an interval is empty")
    require(np.all((left[us] <= right[vs]) & (left[vs] <= right[us])), "two neighbours do not meet")
    apart = np.searchsorted(np.sort(right), left).sum()  # pairs where one ends before the other
    require(graph.n * (graph.n - 1) // 2 - apart == graph.m, "two non-neighbours meet")
    return {"interval": True}


def path(graph: Graph, order: Array, answer: Any) -> Facts:
    # A path is a tree in which each clique's parent is the one before it.
    return tree_of_cliques(graph, answer, np.arange(len(answer)) - 1)


def min_height(graph: Graph, order: Array, answer: Any) -> Facts:
    own = permutation(answer.order, graph.n)
    # This raises unless the tree and its height are those of the answer's own order.
    trees.tree(graph, own, answer)
    spans = interval_model(graph)
    require(spans is not None, "the graph is not an interval graph, and was not refused")
    model(graph, order, spans)
    least = max(_tree_depth(np.asarray(spans)) - 1, 0)
    require(answer.height == least, f"the least height is {least}, not {answer.height}")
    return trees.quality(graph, own)


def _tree_depth(spans: Array) -> int:
    """Compute an interval graph's tree-depth, by another recurrence than the paper's.

    Let within[i, j] count the intervals that lie inside the points i to j-1. Cutting that range
    in two removes the intervals that lie in neither half, and they go on top of the deeper half.
    """
    points = int(spans.max(initial=0)) + 1
    if points > _MOST_POINTS:
        raise Undecided
    within = np.zeros((points + 1, points + 1), np.int32)
    np.add.at(within, (spans[:, 0], spans[:, 1] + 1), 1)
    within = within[::-1].cumsum(0, np.int32)[::-1]  # now those that start at i or later
    within = within.cumsum(1, np.int32)  # and that end before j
    # Each table has a row for each length of range. The column is the range's start in the
    # tables "from", and its end in the tables "to", so that both halves of all cuts are slices.
    count_from, count_to, depth_from, depth_to = np.zeros((4, points + 1, points + 1), np.int32)
    for length in range(1, points + 1):
        ranges = points + 1 - length
        count = np.diagonal(within, length)
        depth = count
        if length > 1:
            left = np.s_[1:length, :ranges]
            right = np.s_[length - 1 : 0 : -1, length:]
            deeper = np.maximum(depth_from[left], depth_to[right])
            depth = count + (deeper - count_from[left] - count_to[right]).min(axis=0)
        count_from[length, :ranges] = count_to[length, length:] = count
        depth_from[length, :ranges] = depth_to[length, length:] = depth
    return int(depth_from[points, 0])


def _require_asteroidal_triple(graph: Graph) -> None:
    """Let our own algorithm propose an asteroidal triple, and check it by the definition."""
    try:
        clique_path(graph)
    except NotIntervalError as error:
        if not is_asteroidal_triple(graph, error.triple):
            # Our own triple was wrong, which says nothing about the subject.
            raise Undecided from None
    else:
        raise WrongAnswer("no model was given, but the graph is an interval graph")


def is_asteroidal_triple(graph: Graph, triple: Array) -> bool:
    from scipy.sparse.csgraph import connected_components

    matrix = graph.to_scipy()
    for avoided, one, other in (triple, triple[[1, 2, 0]], triple[[2, 0, 1]]):
        rest = np.setdiff1d(np.arange(graph.n), [avoided, *graph.neighbors(avoided)])
        component = np.full(graph.n, -1)
        component[rest] = connected_components(matrix[rest][:, rest], directed=False)[1]
        # The avoided vertex and its neighbours are in no component.
        if component[one] < 0 or component[one] != component[other]:
            return False
    return True


def height_figure(graph: Graph, order: Array, answer: Any) -> Facts:
    """Record whether a height is the least. A wrong one is a finding about a paper, no failure."""
    require(isinstance(answer, (int, np.integer)), "a height is a whole number")
    spans = interval_model(graph)
    model(graph, order, spans)
    return {"is_least": answer == max(_tree_depth(np.asarray(spans)) - 1, 0)}


def root_reversal(graph: Graph, order: Array, answer: Any) -> Facts:
    """Check a claimed reversal of roots, by finding the best roots again with the recurrence."""
    if answer is None:
        raise Undecided
    spans = np.asarray(interval_model(graph)) + 1  # the paper numbers the cliques from 1
    model(graph, order, spans)

    def depth(i: int, j: int) -> int:
        return _tree_depth(spans[(i <= spans[:, 0]) & (spans[:, 1] <= j)])

    def best_roots(i: int, j: int) -> list[int]:
        left, right = spans[(i <= spans[:, 0]) & (spans[:, 1] <= j)].T
        # Root k is the cut between cliques k and k + 1. Its top has the intervals that cross it.
        tops = {k: np.count_nonzero((left <= k) & (k < right)) for k in range(i, j)}
        return [k for k in tops if tops[k] + max(depth(i, k), depth(k + 1, j)) == depth(i, j)]

    require(answer.depths == (depth(*answer.earlier), depth(*answer.later)), "other tree-depths")
    earlier = best_roots(*answer.earlier)
    later = best_roots(*answer.later)
    require(min(earlier) > max(later), "the roots can be chosen in order")
    return {
        "roots_in_order": False,
        "root_before": min(earlier),
        "root_after": max(later),
        "end_before": answer.earlier[1],
        "end_after": answer.later[1],
        "depth_before": answer.depths[0],
        "depth_after": answer.depths[1],
    }
