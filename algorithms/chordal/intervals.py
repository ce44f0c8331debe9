"""Recognising interval graphs."""

import numpy as np

from ..errors import NotChordalError, NotIntervalError
from ..jit.compiler import Array, kernel
from ..structures.graph import Graph, GraphLike, as_graph
from ..structures.vertex_sets import VertexSets
from .asteroidal_triples import asteroidal_triple
from .clique_trees import CliqueTree, clique_tree

# The two ends of a block.
_LEFT = 0
_RIGHT = 1


def interval_model(graph: GraphLike) -> Array | None:
    """Find closed intervals that meet exactly along the edges, as an (n, 2) array. O(n + m).

    The points are the maximal cliques, in the order of `clique_path`. Returns None for a graph
    that is not an interval graph.

    >>> interval_model(Graph.from_edges(3, [(0, 1), (1, 2)])).tolist()
    [[0, 0], [0, 1], [1, 1]]
    """
    graph = as_graph(graph)
    try:
        arranged = _arrange(clique_tree(graph, "lex_bfs"))
    except NotChordalError:
        return None
    return None if arranged is None else arranged[1]


def clique_path(graph: GraphLike) -> VertexSets:
    """Order the maximal cliques so that those that hold a vertex are consecutive. O(n + m).

    The cliques of a LexBFS are refined by their shared vertices (Habib, McConnell, Paul and
    Viennot, 2000). Raises NotChordalError or NotIntervalError for any other graph.

    >>> clique_path(Graph.from_edges(3, [(0, 1), (1, 2)]))
    [[0, 1], [1, 2]]
    """
    graph = as_graph(graph)
    tree = clique_tree(graph, "lex_bfs")
    path, _ = _arrange_or_refuse(graph, tree)
    return VertexSets(tree.cliques.members, tree.cliques.begins[path], tree.cliques.ends[path])


def checked_model(graph: Graph) -> Array:
    """Do as `interval_model`, but raise an error with a proof where that returns None."""
    return _arrange_or_refuse(graph, clique_tree(graph, "lex_bfs"))[1]


def _arrange_or_refuse(graph: Graph, tree: CliqueTree) -> tuple[Array, Array]:
    arranged = _arrange(tree)
    if arranged is not None:
        return arranged
    triple = asteroidal_triple(graph, lambda part: interval_model(part) is not None)
    raise NotIntervalError(
        "the graph is chordal, but its cliques cannot be put on a path: "
        f"the vertices {triple[0]}, {triple[1]} and {triple[2]} are an asteroidal triple",
        triple=triple,
    )


def _arrange(tree: CliqueTree) -> tuple[Array, Array] | None:
    """Return the cliques in path order and the intervals, or None if there is no such order."""
    cliques = tree.cliques
    # A clique's members start with its separator, which it shares with its parent. The rest are its
    # moplex, and the moplexes are listed in reverse.
    separator_ends = tree.moplexes[::-1].begins.copy()
    holder_ptr, holders = _invert(len(tree.order), cliques.members, cliques.begins, cliques.ends)
    path, place = _refine(
        cliques.members, cliques.begins, separator_ends, tree.parent, holder_ptr, holders
    )
    model = _spans(holder_ptr, holders, place)
    # The cliques of each vertex are consecutive if their span is as long as their number.
    if not np.array_equal(model[:, 1] - model[:, 0] + 1, np.diff(holder_ptr)):
        return None
    return path, model


@kernel
def _invert(n: int, members: Array, begins: Array, ends: Array) -> tuple[Array, Array]:
    """List for each vertex v the cliques that hold it, from `holders[holder_ptr[v]]` on."""
    holder_ptr = np.zeros(n + 1, np.int64)
    for v in members:
        holder_ptr[v] += 1
    for v in range(n):
        holder_ptr[v + 1] += holder_ptr[v]
    holders = np.empty(len(members), np.int32)
    for clique in range(len(begins)):
        for index in range(begins[clique], ends[clique]):
            # Each row is filled from its end, so its pointer finishes at its start.
            holder_ptr[members[index]] -= 1
            holders[holder_ptr[members[index]]] = clique
    return holder_ptr, holders


@kernel
def _spans(holder_ptr: Array, holders: Array, place: Array) -> Array:
    """Find for each vertex the first and the last place of a clique that holds it."""
    model = np.empty((len(holder_ptr) - 1, 2), np.int32)
    for v in range(len(model)):
        left = len(place)
        right = -1
        for index in range(holder_ptr[v], holder_ptr[v + 1]):
            left = min(left, place[holders[index]])
            right = max(right, place[holders[index]])
        model[v, 0] = left
        model[v, 1] = right
    return model


@kernel
def _refine(
    members: Array,
    begins: Array,
    separator_ends: Array,
    parent: Array,
    holder_ptr: Array,
    holders: Array,
) -> tuple[Array, Array]:
    """Order the cliques by partition refinement. Returns the order and each clique's place."""
    # `path` is cut into blocks whose order is settled. A vertex whose cliques lie in several
    # blocks is a pivot, and pulls them together. With no pivot left, the clique that LexBFS found
    # last is split off at the right end of its block.
    count = len(parent)
    n = len(holder_ptr) - 1
    path = np.empty(count, np.int32)
    place = np.empty(count, np.int32)  # by clique: where it is in `path`
    block_of = np.zeros(count, np.int32)
    extent = np.zeros((count + 1, 2), np.int32)  # by block: where it begins and ends in `path`
    extent[0, 1] = count
    block_count = 1
    # Tree edge c joins clique c to its parent, and is listed at both ends as 2c and 2c + 1.
    first_link = np.full(count, -1, np.int32)
    next_link = np.empty(2 * count, np.int32)
    for clique in range(count):
        path[clique] = clique
        place[clique] = clique
        if parent[clique] >= 0:
            for link, end in ((2 * clique, clique), (2 * clique + 1, np.int64(parent[clique]))):
                next_link[link] = first_link[end]
                first_link[end] = link
    is_cut = np.zeros(count, np.bool_)  # by tree edge: its separator has been made pivots
    pivots = np.empty(n, np.int32)  # a stack of those that have not yet been used
    was_pivot = np.zeros(n, np.bool_)
    pivot_count = 0
    alone = np.empty(1, np.int32)  # a group of one clique
    last = count - 1
    while last >= 0:
        if pivot_count:
            pivot_count -= 1
            group = holders[holder_ptr[pivots[pivot_count]] : holder_ptr[pivots[pivot_count] + 1]]
            # Move the pivot's cliques in its leftmost block to the right end of that, and those in
            # its rightmost block to the left end.
            left = group[0]
            right = group[0]
            for clique in group:
                left = clique if place[clique] < place[left] else left
                right = clique if place[clique] > place[right] else right
            low = int(block_of[left])
            high = int(block_of[right])
            block_count = _split(group, low, _RIGHT, path, place, block_of, extent, block_count)
            block_count = _split(group, high, _LEFT, path, place, block_of, extent, block_count)
        else:
            alone[0] = last
            group = alone
            block_count = _split(
                group, block_of[last], _RIGHT, path, place, block_of, extent, block_count
            )
            last -= 1
        # Where a tree edge now joins two blocks, the vertices of its separator become pivots.
        # Each clique's list of edges is emptied, and only those within a block are put back. Such
        # an edge has the pivot in its separator, so it is seen once for each vertex of that, which
        # keeps the whole linear.
        for clique in group:
            link = first_link[clique]
            first_link[clique] = -1
            while link >= 0:
                edge = link >> 1
                following = next_link[link]
                if block_of[edge] == block_of[parent[edge]]:
                    next_link[link] = first_link[clique]
                    first_link[clique] = link
                elif not is_cut[edge]:
                    is_cut[edge] = True
                    for v in members[begins[edge] : separator_ends[edge]]:
                        if not was_pivot[v]:
                            was_pivot[v] = True
                            pivots[pivot_count] = v
                            pivot_count += 1
                link = following
    return path, place


@kernel
def _split(
    group: Array,
    block: int,
    side: int,
    path: Array,
    place: Array,
    block_of: Array,
    extent: Array,
    block_count: int,
) -> int:
    """Move the group's cliques in `block` to one end of it, as a new block.

    `extent` has where each block begins and ends in `path`. Returns the new number of blocks.
    """
    inside = 0
    for clique in group:
        inside += block_of[clique] == block
    begin = extent[block, 0]
    end = extent[block, 1]
    if inside == 0 or inside == end - begin:
        return block_count
    if side == _RIGHT:
        target = end - inside
        extent[block, 1] = end - inside
    else:
        target = begin
        extent[block, 0] = begin + inside
    extent[block_count, 0] = target
    extent[block_count, 1] = target + inside
    for clique in group:
        if block_of[clique] == block:
            displaced = path[target]
            path[place[clique]] = displaced
            place[displaced] = place[clique]
            path[target] = clique
            place[clique] = target
            block_of[clique] = block_count
            target += 1
    return block_count + 1
