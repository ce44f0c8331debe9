"""Maximum cardinality search."""

import numpy as np

from ..jit.compiler import Array, kernel
from ..structures.graph import Graph, GraphLike, as_graph
from ..structures.orders import Search

# One word holds a vertex's whole state, so an arc costs one load and one store: the weight in
# the high half, and in the low half the position of the latest numbered vertex among itself and
# its neighbours.
UNIT = 1 << 32  # a weight of 1
LOW = UNIT - 1  # the mask of the position
NUMBERED = -(1 << 62)  # added to a numbered vertex's state, which is then negative
SIGN_AND_LOW = -(1 << 63) | LOW  # the mask of all but the weight


def mcs(graph: GraphLike) -> Array:
    """Find an elimination order by maximum cardinality search. O(n + m) time, O(n) space.

    The search always numbers a vertex with the most numbered neighbours, and the order is its
    reverse. It is perfect exactly when the graph is chordal (Tarjan and Yannakakis, 1984).

    >>> mcs(Graph.from_edges(3, [(0, 2), (2, 1)])).tolist()
    [1, 2, 0]
    """
    graph = as_graph(graph)
    return search_by_cardinality(graph).order.view(np.int32)


def search_by_cardinality(graph: Graph) -> Search:
    return Search(*_search(graph.indptr, graph.indices))


@kernel
def _search(indptr: Array, indices: Array) -> tuple[Array, Array, Array, Array, Array]:
    """Run the search, and return the fields of a `Search`.

    A vertex's weight is how many of its neighbours are numbered. Each weight has a bucket.
    """
    # A neighbour that outweighs the vertex just numbered is the heaviest of all, and needs no
    # queue to be found. So the buckets are brought up to date only when such a run ends.
    # Most of the chordality test rides along: if one vertex y is the latest for all of v's
    # numbered neighbours, they lie in y's clique, and v needs no test of its own.
    n = len(indptr) - 1
    order = np.empty(n, np.uint32)
    follower = np.empty(n, np.uint32)
    starts_clique = np.zeros(n, np.bool_)
    doubtful = np.empty(n, np.bool_)
    # A state of n means a weight of 0, and no numbered neighbour.
    state = np.full(n, n, np.int64)
    # The vertices whose bucket is out of date in this run.
    touched = np.empty(n + 1, np.uint32)
    links = _empty_buckets(indptr)
    heaviest = 0
    unseen = 0
    place = n
    while place > 0:
        while heaviest > 0 and links[2 * (n + heaviest)] == n + heaviest:
            heaviest -= 1
        # Weight 0 has no bucket. A new component starts at its lowest vertex, so the search at 0.
        while heaviest == 0 and state[unseen] != n:
            unseen += 1
        v = np.int64(links[2 * (n + heaviest)]) if heaviest > 0 else unseen
        starts_clique[place - 1] = True
        touched[0] = v
        count = 1
        run_start = place
        while v >= 0:
            place -= 1
            latest = state[v] & LOW
            order[place] = v
            follower[v] = order[latest] if latest < n else v
            heaviest = state[v] >> 32
            state[v] = NUMBERED + place
            # A numbered neighbour *agrees* if its latest numbered neighbour is the follower's too.
            # If all do, v needs no test.
            expected = state[follower[v]] & SIGN_AND_LOW
            agreeing = 0
            outweighs = (heaviest + 1) * UNIT + place  # the state of a neighbour heavier than v
            begin = indptr[v]
            end = indptr[v + 1]
            v = -1
            for arc in range(begin, end):
                w = indices[arc]
                old = state[w]
                new = (old | LOW) + 1 + place  # the weight rises by 1, and the position is v's
                state[w] = new
                # w is kept in `touched` if it is unnumbered and new to this run. Conditions are
                # added as 0 or 1, since a branch for each arc is slow.
                touched[np.uint32(count)] = w
                last_touched = old & SIGN_AND_LOW  # negative if numbered, and n if never touched
                count += last_touched >= run_start
                agreeing += last_touched == expected
                v = np.int64(w) if new == outweighs else v
            doubtful[order[place]] = agreeing < heaviest
        # Take each touched vertex out of its bucket, and put it into that of its new weight.
        for index in range(count):
            w = touched[index]
            after = links[2 * w]
            before = links[2 * w + 1]
            links[2 * before] = after
            links[2 * after + 1] = before
            if state[w] >= 0:
                head = np.uint32(n + (state[w] >> 32))
                first = links[2 * head]
                links[2 * w] = first
                links[2 * w + 1] = head
                links[2 * head] = w
                links[2 * first + 1] = w
    position = touched[:n]  # its memory is no longer needed
    for place in range(n):
        position[order[place]] = place
    return order, position, follower, starts_clique, doubtful


@kernel
def _empty_buckets(indptr: Array) -> Array:
    # Circular lists as (next, previous) pairs. Node n + k heads the vertices of weight k.
    n = len(indptr) - 1
    degree = 0
    for v in range(n):
        degree = max(degree, np.int64(indptr[v + 1]) - np.int64(indptr[v]))
    links = np.empty(2 * (n + degree + 1), np.uint32)
    for index in range(len(links)):
        # Each node starts linked to itself, so unlinking it does no harm.
        links[index] = index >> 1
    return links
