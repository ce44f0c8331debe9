"""Elimination trees and fill, checked from their definitions."""

from typing import Any

import numpy as np

from ...algorithms import clique_tree, complete, elimination_tree
from ...algorithms.elimination.fill_count import later_degrees
from ...algorithms.jit.compiler import Array, kernel
from ...algorithms.structures.bit_rows import ONE
from ...algorithms.structures.graph import Graph
from .basics import Facts, are_edges, forward_edges, integers, permutation, require
from .chordality import is_perfect


def tree_facts(graph: Graph, order: Array, parent: Any = None) -> Facts:
    """Find the height and the fill of an order, from a tree that is verified to be its own."""
    n = graph.n
    if parent is None:
        parent = elimination_tree(graph, order).parent
    parent = integers(parent, "the parent array", n, -1)
    require(parent.shape == (n,), "the parent array has the wrong length")
    # From here on a vertex is known by its place in the order, and n stands above the roots.
    above = np.append(np.argsort(order), n)[parent[order]]
    require(np.all(above > np.arange(n)), "a parent is eliminated before its child")
    entry, size, depth = preorder(above)
    early, late = forward_edges(graph, order)
    offset = entry[early] - entry[late]
    require(np.all((offset > 0) & (offset < size[late])), "an edge joins two branches of the tree")

    # Sorted like this, the edges from one subtree to one later vertex stand together.
    keys = np.sort(late * (n + 1) + entry[early])
    children = np.flatnonzero(above < n)
    first_key = above[children] * (n + 1) + entry[children]
    to_parent = np.searchsorted(keys, first_key + size[children]) - np.searchsorted(keys, first_key)
    require(np.all(to_parent > 0), "a subtree has no edge to its parent")

    # A vertex's earlier neighbours in the filled graph lie on the tree paths that lead up to it
    # from its earlier neighbours in the graph. In preorder, each path adds the vertices below its
    # lowest common ancestor with the path before.
    # The least depth between the two in preorder is that ancestor's depth plus 1.
    rows, entries = np.divmod(keys, n + 1)
    is_first_of_row = np.diff(rows, prepend=-1) > 0
    # A vertex's first path runs all the way up, so the vertex stands in for the path before.
    previous = np.where(is_first_of_row, entry[rows], np.roll(entries, 1))
    depth_at = np.zeros(n + 1, np.int64)
    depth_at[entry] = depth
    below_meeting = _range_minima(depth_at, previous + 1, entries + 1)
    filled = (depth_at[entries] - below_meeting + 1).sum()
    return {"height": max(int(depth.max()) - 1, 0), "fill": int(filled) - graph.m}


def quality(graph: Graph, order: Array) -> Facts:
    facts = tree_facts(graph, order)
    degrees = later_degrees(graph, order)
    assert degrees.sum() == graph.m + facts["fill"], "two counts of the fill differ"
    operations = int(((degrees + 1.0) ** 2).sum())  # of a Cholesky factorisation, as CHOLMOD counts
    return facts | {"width": int(degrees.max(initial=0)), "operations": operations}


def tree(graph: Graph, order: Array, answer: Any) -> Facts:
    require(np.array_equal(permutation(answer.order, graph.n), order), "the order was changed")
    facts = tree_facts(graph, order, answer.parent)
    require(
        answer.height == facts["height"], f"the height is {facts['height']}, not {answer.height}"
    )
    return facts


def fill_size(graph: Graph, order: Array, answer: Any) -> Facts:
    facts = tree_facts(graph, order)
    require(answer == facts["fill"], f"the fill has {facts['fill']} edges, not {answer}")
    return facts


def fill(graph: Graph, order: Array, answer: Any) -> Facts:
    added = integers(answer, "the fill", graph.n)
    require(added.shape[1:] == (2,) or not added.size, "the fill is not a list of pairs")
    filled = Graph.from_edges(graph.n, np.concatenate((graph.edges(), added.reshape(-1, 2))))
    require(filled.m == graph.m + len(added), "the fill repeats an edge")
    return completion(graph, order, filled)


def completion(graph: Graph, order: Array, answer: Any) -> Facts:
    # Any supergraph in which the order is perfect holds the fill, so equal size means equality.
    require(answer.n == graph.n, "the vertices were changed")
    facts = fill_size(graph, order, answer.m - graph.m)
    require(are_edges(answer, *graph.edges().astype(np.int64).T).all(), "an edge was lost")
    require(is_perfect(answer, order), "the order is not perfect in the filled graph")
    return facts


def minimal_order(graph: Graph, order: Array, answer: Any) -> Facts:
    order = permutation(answer, graph.n)
    tree = clique_tree(complete(graph, order))
    # The children of clique c are by_parent[starts[c] : starts[c + 1]].
    by_parent = np.argsort(tree.parent, kind="stable")
    starts = np.searchsorted(tree.parent[by_parent], np.arange(len(tree.cliques) + 1))
    sets = tree.cliques.members, tree.cliques.begins, tree.cliques.ends
    is_minimal = _fill_is_needed(graph.indptr, graph.indices, *sets, starts, by_parent)
    require(is_minimal, "a fill edge could be dropped")
    return quality(graph, order)


def _range_minima(values: Array, begins: Array, ends: Array) -> Array:
    """Find the least value in each range, from two windows of a power of two that cover it."""
    minima = np.empty(len(begins), np.int64)
    lengths = ends - begins
    width = 1  # values[i] is now the least of the window of this width that starts at i
    while width <= lengths.max(initial=0):
        now = np.flatnonzero((width <= lengths) & (lengths < 2 * width))
        minima[now] = np.minimum(values[begins[now]], values[ends[now] - width])
        values = np.minimum(values[:-width], values[width:])
        width *= 2
    return minima


@kernel
def preorder(above: Array) -> tuple[Array, Array, Array]:
    """Give each node's number in preorder, its subtree's size and its depth. Node n is the root."""
    n = len(above)
    size = np.ones(n + 1, np.int64)
    for node in range(n):
        size[above[node]] += size[node]
    entry = np.zeros(n + 1, np.int64)
    depth = np.zeros(n + 1, np.int64)
    used = np.ones(n + 1, np.int64)  # numbers of its subtree that are given out so far
    for node in range(n - 1, -1, -1):
        parent = above[node]
        entry[node] = entry[parent] + used[parent]
        depth[node] = depth[parent] + 1
        used[parent] += size[node]
    return entry, size, depth


@kernel
def _fill_is_needed(
    indptr: Array,
    indices: Array,
    members: Array,
    begins: Array,
    ends: Array,
    starts: Array,
    by_parent: Array,
) -> bool:
    # An edge can leave a chordal graph exactly when it lies in one maximal clique only. The
    # highest clique that holds an edge is the highest of one of its ends, which is *new* there.
    # If another clique holds the edge too, then a child of that one does.
    n = len(indptr) - 1
    holder = np.full(n, -1, np.int64)  # the latest clique that holds the vertex
    place = np.zeros(n, np.int64)  # its index there
    row = np.full(n, -1, np.int64)  # its row of `covered`, if it is new there
    for clique in range(len(begins)):  # a parent comes before its children
        own = members[begins[clique] : ends[clique]]
        new = 0
        for index in range(len(own)):
            v = own[index]
            row[v] = -1
            if holder[v] < 0:
                row[v] = new
                new += 1
            holder[v] = clique
            place[v] = index
        # For each new vertex, as bits: the members that a child or the graph itself joins it to.
        covered = np.zeros((new, len(own) // 64 + 1), np.uint64)
        shared = np.zeros(covered.shape[1], np.uint64)
        for child in by_parent[starts[clique] : starts[clique + 1]]:
            shared[:] = 0
            for w in members[begins[child] : ends[child]]:
                if holder[w] == clique:
                    shared[place[w] >> 6] |= ONE << np.uint64(place[w] & 63)
            for v in members[begins[child] : ends[child]]:
                if holder[v] == clique and row[v] >= 0:
                    covered[row[v]] |= shared
        for v in own:
            if row[v] < 0:
                continue
            bits = covered[row[v]]
            for w in indices[indptr[v] : indptr[v + 1]]:
                if holder[w] == clique:
                    bits[place[w] >> 6] |= ONE << np.uint64(place[w] & 63)
            for index in range(len(own)):
                if index != place[v] and not bits[index >> 6] & ONE << np.uint64(index & 63):
                    return False
    return True
