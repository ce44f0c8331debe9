"""Dropping the superfluous edges from an order's fill.

A fill edge is superfluous exactly when it lies in one maximal clique only. The *torso* of a
clique has the graph's own edges and those of the separators around it. Its other edges are
superfluous.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..chordal.clique_trees import clique_tree
from ..jit.compiler import Array, kernel
from ..structures.bit_rows import ONE, count_bits, lowest_bit
from ..structures.graph import GraphLike, as_graph
from ..structures.orders import checked_order
from .fill_edges import complete
from .orderings.degree_order import min_degree


def make_minimal(graph: GraphLike, order: ArrayLike) -> Array:
    """Find an order whose fill is minimal, and a subset of that of `order`. O(n + m + f) space.

    Each pass orders every torso by MCS-M, after Peyton (2001), until all are complete. A pass
    takes O(n(n + m + f)) time at worst, and a good order needs only a few.

    >>> make_minimal(Graph.from_edges(3, [(0, 1), (1, 2)]), [1, 0, 2]).tolist()[0] != 1
    True
    """
    graph = as_graph(graph)
    current = checked_order(graph, order)[0].view(np.int32)
    is_changed = True
    while is_changed:
        tree = clique_tree(complete(graph, current))
        better = np.empty(graph.n, np.int32)
        cliques = tree.cliques.members, tree.cliques.begins, tree.cliques.ends
        is_changed = _order_torsos(graph.indptr, graph.indices, *cliques, tree.parent, better)
        if is_changed:
            current = better
    return current


def min_degree_minimal(graph: GraphLike) -> Array:
    """Find a minimal order, as LEX M does, but from `min_degree` and so with far less fill."""
    graph = as_graph(graph)
    return make_minimal(graph, min_degree(graph))


@kernel
def _order_torsos(
    indptr: Array,
    indices: Array,
    members: Array,
    begins: Array,
    ends: Array,
    parent: Array,
    order: Array,
) -> bool:
    """Fill `order` from its end, parents first. Returns whether any torso lacked an edge."""
    n = len(order)
    cliques = len(parent)
    first_child = np.full(cliques, -1, np.int64)
    sibling = np.empty(cliques, np.int64)
    for clique in range(cliques):
        if parent[clique] >= 0:
            sibling[clique] = first_child[parent[clique]]
            first_child[parent[clique]] = clique
    is_placed = np.zeros(n, np.bool_)
    local = np.full(n, -1, np.int64)  # by vertex: its number within the clique at hand, or -1
    by_local = np.empty(n, np.int64)  # the inverse
    place = n
    is_changed = False
    for clique in range(cliques):
        # Its own vertices come first, and those that it shares with its parent after them.
        size = ends[clique] - begins[clique]
        own = 0
        shared = 0
        for v in members[begins[clique] : ends[clique]]:
            if is_placed[v]:
                local[v] = size - 1 - shared
                shared += 1
            else:
                local[v] = own
                own += 1
            by_local[local[v]] = v
        # Row a of the torso has a bit for each own vertex that is a, or is adjacent to it.
        torso = np.zeros((size, (own + 63) >> 6), np.uint64)
        for a in range(own):
            torso[a, a >> 6] |= ONE << np.uint64(a & 63)
            for w in indices[indptr[by_local[a]] : indptr[by_local[a] + 1]]:
                if local[w] >= 0:
                    torso[local[w], a >> 6] |= ONE << np.uint64(a & 63)
        child = first_child[clique]
        while child >= 0:
            _join(torso, local[members[begins[child] : ends[child]]], own)
            child = sibling[child]
        # The shared vertices are a clique already, so only the own ones' bits can be missing.
        is_complete = sum([count_bits(word) for word in torso.ravel()]) == size * own
        if is_complete:
            numbered = np.arange(own)
        else:
            numbered = _search(torso, own)
            is_changed = True
        for a in numbered:
            place -= 1
            order[place] = by_local[a]
            is_placed[by_local[a]] = True
        local[by_local[:size]] = -1
    return is_changed


@kernel
def _join(torso: Array, places: Array, own: int) -> None:
    """Make the vertices at `places` pairwise adjacent in the torso. A place of -1 is skipped."""
    mask = np.zeros(torso.shape[1], np.uint64)
    for a in places:
        if 0 <= a < own:
            mask[a >> 6] |= ONE << np.uint64(a & 63)
    for a in places:
        if a >= 0:
            for word in range(len(mask)):
                torso[a, word] |= mask[word]


@kernel
def _search(torso: Array, own: int) -> Array:
    """Run MCS-M with the shared vertices numbered first.

    Returns the own ones as it numbers them.
    """
    weight = np.zeros(own, np.int64)
    numbered = np.empty(own, np.int64)
    waiting = np.arange(own)  # by rising weight
    for a in range(own, len(torso)):
        _raise_reachable(torso, a, waiting, weight)
    for count in range(own):
        numbered[count] = waiting[-1]
        waiting = waiting[:-1]
        _raise_reachable(torso, numbered[count], waiting, weight)
    return numbered


@kernel
def _raise_reachable(torso: Array, source: int, waiting: Array, weight: Array) -> None:
    """Raise each vertex that a path of lighter ones joins to the source. `waiting` stays sorted."""
    reached = torso[source].copy()
    passable = np.zeros(torso.shape[1], np.uint64)  # light enough, and not yet passed through
    begin = 0
    while begin < len(waiting):
        level = weight[waiting[begin]]
        end = begin
        split = begin  # those that are not raised are moved before it, which keeps the order
        while end < len(waiting) and weight[waiting[end]] == level:
            a = waiting[end]
            passable[a >> 6] |= ONE << np.uint64(a & 63)
            if reached[a >> 6] >> np.uint64(a & 63) & ONE:
                weight[a] += 1
            else:
                waiting[end] = waiting[split]
                waiting[split] = a
                split += 1
            end += 1
        begin = end
        # Go on through each reached vertex that is light enough for the next level.
        word = 0
        while word < len(reached) and begin < len(waiting):
            step = reached[word] & passable[word]
            if step:
                passable[word] ^= step & (~step + ONE)  # its lowest bit
                reached |= torso[64 * word + lowest_bit(step)]
                word = 0  # earlier words may have gained bits
            else:
                word += 1
