"""Clique trees, and the problems solved on them."""

from typing import Any

import numpy as np

from ...algorithms.jit.compiler import Array
from ...algorithms.structures.components import component_roots
from ...algorithms.structures.graph import Graph
from .basics import Facts, WrongAnswer, arcs, contained, forward_edges, integers, require
from .chordality import perfect_order


def flatten(sets: Any, n: int) -> tuple[Array, Array]:
    """List every membership, as one array with the number of the set and one with the vertex."""
    if hasattr(sets, "begins"):  # VertexSets, which may be too many to walk in Python
        sizes = sets.ends - sets.begins
        flat_begins = np.cumsum(sizes) - sizes
        members = sets.members[np.arange(sizes.sum()) + np.repeat(sets.begins - flat_begins, sizes)]
    else:
        sizes = [len(each) for each in sets]
        members = [v for each in sets for v in each]
    return np.repeat(np.arange(len(sets)), sizes), integers(members, "a clique", n)


def tree_of_cliques(graph: Graph, cliques: Any, parent: Any, separators: Any = None) -> Facts:
    """Check that these are the graph's maximal cliques, and that `parent` is a clique tree."""
    n = graph.n
    count = len(cliques)
    owner, member = flatten(cliques, n)
    parent = integers(parent, "the parent array", count, -1)
    require(parent.shape == (count,), "the parent array has the wrong length")
    children = np.flatnonzero(parent >= 0)
    links = np.column_stack((children, parent[children])).astype(np.int32)
    trees = np.count_nonzero(component_roots(count, links) == np.arange(count))
    # The links form a forest exactly if each one joins two components.
    require(trees == count - len(children), "the parents form a cycle")

    # The cliques that hold a vertex are a subtree if just one of them, its top, has a parent
    # that lacks it.
    memberships = np.sort(owner * n + member)
    require(np.all(np.diff(memberships) > 0), "a clique repeats a vertex")
    inherited = (parent[owner] >= 0) & contained(parent[owner] * n + member, memberships)
    tops = np.bincount(member[~inherited], minlength=n)
    require(np.all(tops == 1), "the cliques that hold a vertex are not one subtree")
    top = np.empty(n, np.int64)
    top[member[~inherited]] = owner[~inherited]

    # Two subtrees meet exactly if the top of one is in the other. If all edges lie in cliques,
    # and the cliques have no more pairs than there are edges, then every pair is an edge.
    us, vs = graph.edges().T
    covered = contained(top[us] * n + vs, memberships) | contained(top[vs] * n + us, memberships)
    require(covered.all(), "an edge lies in no clique")
    size = np.bincount(owner, minlength=count)
    shared = np.bincount(owner[inherited], minlength=count)  # with its parent
    # Each pair is counted once, in the highest clique that holds it.
    pairs = (size * (size - 1) - shared * (shared - 1)).sum() // 2
    require(pairs == graph.m, "a clique holds two vertices that are not adjacent")
    # If a clique lies inside any other, it lies inside its parent or one of its children.
    is_maximal = np.all(shared < size) and np.all(shared[children] < size[parent[children]])
    require(is_maximal, "a clique is not maximal")

    if separators is not None:
        of_tree = _set_hashes(owner[inherited], member[inherited], count, n)[shared > 0]
        given = _set_hashes(*flatten(separators, n), len(separators), n)
        are_same = np.array_equal(np.sort(given), np.unique(of_tree))
        require(are_same, "the separators are not those of the tree")
    return {"cliques": count, "largest": int(size.max(initial=0))}


def tree(graph: Graph, order: Array, answer: Any) -> Facts:
    return tree_of_cliques(
        graph, answer.cliques, answer.parent, getattr(answer, "separators", None)
    )


def treewidth(graph: Graph, order: Array, answer: Any) -> Facts:
    largest = clique_number(graph)
    require(answer == largest - 1, f"the treewidth is {largest - 1}, not {answer}")
    return {"largest": largest}


def maximum_clique(graph: Graph, order: Array, answer: Any) -> Facts:
    size, inner_arcs = _induced(graph, answer)
    require(inner_arcs == size * (size - 1), "the vertices are not a clique")
    require(size == clique_number(graph), "there is a larger clique")
    return {"largest": size}


def coloring(graph: Graph, order: Array, answer: Any) -> Facts:
    # Colours may be counted from 0 or from 1.
    colour = integers(answer, "the colouring", graph.n + 1)
    tails, heads = arcs(graph)
    require(colour.shape == (graph.n,), "the colouring has the wrong length")
    require(np.all(colour[tails] != colour[heads]), "two neighbours share a colour")
    largest = clique_number(graph)
    require(len(np.unique(colour)) == largest, "fewer colours would do")
    return {"largest": largest}


def independent_set(graph: Graph, order: Array, answer: Any) -> Facts:
    size, inner_arcs = _induced(graph, answer)
    require(inner_arcs == 0, "two of the vertices are adjacent")
    # An independent set has at most one vertex in each clique of a cover, so build one greedily.
    covered = np.zeros(graph.n, bool)
    cover = 0
    for v in _certified_order(graph).tolist():
        if not covered[v]:
            covered[graph.neighbors(v)] = True
            cover += 1
    require(size == cover, "there is a larger independent set")
    return {"independent": size}


def clique_number(graph: Graph) -> int:
    early, _ = forward_edges(graph, _certified_order(graph))
    # A largest clique is some vertex with its later neighbours.
    return int(np.bincount(early, minlength=graph.n).max(initial=-1)) + 1


def _certified_order(graph: Graph) -> Array:
    order = perfect_order(graph)
    if order is None:
        raise WrongAnswer("the graph is not chordal, and was not refused")
    return order


def _induced(graph: Graph, answer: Any) -> tuple[int, int]:
    """Count the vertices of a set, and the arcs between them."""
    chosen = np.zeros(graph.n, bool)
    chosen[integers(answer, "the set", graph.n)] = True
    require(chosen.sum() == len(answer), "the set repeats a vertex")
    tails, heads = arcs(graph)
    return len(answer), int(np.count_nonzero(chosen[tails] & chosen[heads]))


def _set_hashes(owner: Array, member: Array, count: int, n: int) -> Array:
    """Hash each set, as the sum of a random number for each of its vertices."""
    of_vertex = np.random.default_rng(0).integers(0, 2**64, n, np.uint64)
    hashes = np.zeros(count, np.uint64)
    np.add.at(hashes, owner, of_vertex[member])
    return hashes
