"""Lexicographic breadth-first search (LEX P), by partition refinement."""

import numpy as np

from ..jit.compiler import Array, kernel
from ..structures.graph import Graph, GraphLike, as_graph
from ..structures.orders import Search


def lex_bfs(graph: GraphLike) -> Array:
    """Find an elimination order by lexicographic breadth-first search.

    O(n + m) time, O(n) space.

    A vertex's label lists its numbered neighbours, earliest first. The search always numbers a
    vertex of largest label, and the order is its reverse. It is perfect exactly when the graph
    is chordal (LEX P of Rose, Tarjan and Lueker, 1976).

    >>> lex_bfs(Graph.from_edges(3, [(0, 2), (2, 1)])).tolist()
    [1, 2, 0]
    """
    graph = as_graph(graph)
    return _search(graph.indptr, graph.indices)[0].view(np.int32)


def search_lexicographically(graph: Graph) -> Search:
    order, position, follower, starts_clique = _search(graph.indptr, graph.indices)
    # A vertex that continues a clique has exactly the clique so far as its later neighbours.
    doubtful = starts_clique[position]
    return Search(order, position, follower, starts_clique, doubtful)


@kernel
def _search(indptr: Array, indices: Array) -> tuple[Array, Array, Array, Array]:
    # order[:place] holds the unnumbered vertices by rising label. Each label is a block of it,
    # order[begin[block]:end[block]], and a numbered vertex splits its neighbours off the top.
    n = len(indptr) - 1
    order = np.empty(n, np.uint32)
    position = np.empty(n, np.uint32)
    follower = np.empty(n, np.uint32)
    starts_clique = np.ones(n, np.bool_)
    block_of = np.zeros(n, np.uint32)
    begin = np.zeros(n + 1, np.uint32)
    end = np.zeros(n + 1, np.uint32)
    hits = np.zeros(n + 1, np.uint32)  # by block: how many neighbours of v it holds
    upper = np.zeros(n + 1, np.uint32)  # by block: the block that those neighbours move to
    spare = np.empty(n + 1, np.uint32)  # a stack of unused block numbers
    raised = np.empty(n + 1, np.uint32)  # the unnumbered neighbours of v
    for v in range(n):
        order[n - 1 - v] = v
        position[v] = n - 1 - v
        follower[v] = v
        spare[v] = n - v
    end[0] = n
    spares = n
    for place in range(n - 1, -1, -1):
        v = order[place]
        top = block_of[v]
        end[top] = place
        had_equals = begin[top] < place  # other unnumbered vertices have v's label
        if not had_equals:
            spare[spares] = top
            spares += 1
        count = 0
        for arc in range(indptr[v], indptr[v + 1]):  # gathered first, to avoid a branch per arc
            raised[np.uint32(count)] = indices[arc]
            count += position[indices[arc]] < place
        for index in range(count):
            hits[block_of[raised[index]]] += 1
            follower[raised[index]] = v
        if had_equals and hits[top]:  # only v's equals can now exceed its label
            starts_clique[place - 1] = False
        for index in range(count):
            w = raised[index]
            block = block_of[w]
            if hits[block]:  # the first of its block
                upper[block] = block
                if hits[block] < end[block] - begin[block]:
                    spares -= 1
                    fresh = spare[spares]
                    upper[block] = fresh
                    begin[fresh] = end[block] - hits[block]
                    end[fresh] = end[block]
                hits[block] = 0
            if upper[block] != block:  # a block that is raised whole keeps its place
                last = np.uint32(end[block] - 1)
                displaced = order[last]
                vacated = position[w]
                order[vacated] = displaced
                position[displaced] = vacated
                order[last] = w
                position[w] = last
                end[block] = last
                block_of[w] = upper[block]
    return order, position, follower, starts_clique
