"""The search behind `is_chordal`: depth first, and always to the heaviest neighbour.

A vertex's weight is how many of its neighbours are numbered. For a perfect order it is enough to
take the heaviest vertex of any one component of the unnumbered vertices. In a chordal graph, if
such a component lies next to the vertex v just numbered, its heaviest vertex is a neighbour of v.
So no queue of all vertices is needed.
"""

from typing import Any

import numpy as np

from ..jit.compiler import Array, kernel
from .cardinality_search import LOW, NUMBERED, SIGN_AND_LOW, UNIT

_FEW = 24  # up to here, insertion sorts faster than counting
_index: Any = np.uint64  # an unsigned index spares Numba's test for a negative one


@kernel
def search_depth_first(
    indptr: Array, indices: Array, position: Array, follower: Array, doubtful: Array
) -> int:
    """Fill `position`, `follower` and `doubtful`, which mean what they do in a `Search`.

    Returns how many vertices are doubtful, or -1 if the graph is already known not to be chordal.

    A vertex's state is as in maximum cardinality search. Its weight goes on rising once it is
    numbered, and reaches its degree when it has no unnumbered neighbour left.
    """
    n = len(position)
    state = np.full(n, n, np.int64)
    waiting = np.empty(2 * n, np.uint32)  # a stack of the path's unnumbered neighbours
    top = 0
    is_resumed = np.empty(n, np.bool_)  # by vertex: its neighbours are on the stack
    v = -1  # the vertex to number next, or -1 while none is chosen
    last = -1  # the end of the depth-first path, or -1 while that is empty
    unseen = 0  # every vertex below it is numbered
    doubts = 0
    credit = 4096  # the work that early tests may take; each vertex adds 1
    for place in range(n - 1, -1, -1):
        while v < 0 and last >= 0:  # go back along the path
            u = _index(last)
            begin = indptr[u]
            end = indptr[u + _index(1)]
            if (state[u] - NUMBERED) >> 32 == np.int64(end - begin):  # no neighbour is left
                last = np.int64(follower[u]) if follower[u] != u else -1
                continue
            if not is_resumed[u]:
                is_resumed[u] = True
                top = _push_by_weight(indices, begin, end, state, waiting, top)
            while v < 0:
                top -= 1
                # Skip what was numbered since it was pushed. A neighbour of u is sure to remain.
                v = np.int64(waiting[_index(top)]) if state[waiting[_index(top)]] >= 0 else -1
        while v < 0:  # start a new component
            v = unseen if state[unseen] >= 0 else -1
            unseen = unseen + 1
        u = _index(v)
        above = _index(last if last >= 0 else v)
        weight = state[u] >> 32
        position[u] = place
        follower[u] = above
        is_resumed[u] = False
        state[u] = NUMBERED + weight * UNIT + place
        expected = state[above] & SIGN_AND_LOW
        agreeing = 0
        begin = indptr[u]
        end = indptr[u + _index(1)]
        last = v
        v = -1
        heaviest = -1  # a state; that of a numbered neighbour is negative, and never wins
        for arc in range(begin, end):
            w = indices[arc]
            old = state[w]
            state[w] = (old | LOW) + 1 + place
            agreeing += (old & SIGN_AND_LOW) == expected
            if old > heaviest:
                heaviest = old
                v = np.int64(w)
        doubtful[u] = agreeing < weight
        credit = credit + 1
        if agreeing < weight:
            # A test on the spot finds a hole early. It takes a binary search of up to 32 steps for
            # each arc, so it is made only for the first doubt and while the credit lasts.
            if 32 * np.int64(end - begin) <= credit or doubts == 0:
                if not _follower_sees_all(indptr, indices, state, u, above):
                    return -1
                credit -= 32 * np.int64(end - begin)
            doubts += 1
    return doubts


@kernel
def _follower_sees_all(indptr: Array, indices: Array, state: Array, v: int, follower: int) -> bool:
    """Tell whether the follower is adjacent to v's other numbered neighbours, by binary search."""
    row = indices[indptr[follower] : indptr[follower + _index(1)]]
    for w in indices[indptr[v] : indptr[v + _index(1)]]:
        if state[w] < 0 and w != follower:
            low = 0
            high = len(row)
            while high - low > 1:
                middle = (low + high) >> 1
                if row[middle] <= w:
                    low = middle
                else:
                    high = middle
            if row[low] != w:
                return False
    return True


@kernel
def _push_by_weight(
    indices: Array, begin: Any, end: Any, state: Array, waiting: Array, top: int
) -> int:
    """Push the row's unnumbered vertices onto `waiting`, the heaviest last. Returns the new top."""
    if top + np.int64(end - begin) >= len(waiting):
        # At most n entries remain, which leaves room for any row.
        top = _drop_stale(state, waiting, top)
    first = top
    for arc in range(begin, end):
        waiting[_index(top)] = indices[arc]
        top += int(state[indices[arc]] >= 0)
    if top - first <= _FEW:  # an insertion sort
        for at in range(first + 1, top):
            w = waiting[_index(at)]
            while at > first and state[waiting[_index(at - 1)]] > state[w]:
                waiting[_index(at)] = waiting[_index(at - 1)]
                at = at - 1
            waiting[_index(at)] = w
        return top
    # A counting sort by weight.
    pushed = waiting[first:top].copy()
    heaviest = 0
    for w in pushed:
        heaviest = max(heaviest, state[w] >> 32)
    starts = np.zeros(heaviest + 2, np.uint32)
    for w in pushed:
        starts[_index((state[w] >> 32) + 1)] += 1
    for weight in range(heaviest):
        starts[weight + 1] += starts[weight]
    for w in pushed:
        waiting[_index(first + starts[_index(state[w] >> 32)])] = w
        starts[_index(state[w] >> 32)] += 1
    return top


@kernel
def _drop_stale(state: Array, waiting: Array, top: int) -> int:
    """Keep only the topmost entry of each unnumbered vertex."""
    is_kept = np.zeros(len(state), np.bool_)
    bottom = top
    for at in range(top - 1, -1, -1):
        w = waiting[at]
        if state[w] >= 0 and not is_kept[w]:
            bottom -= 1
            waiting[bottom] = w
            is_kept[w] = True
    for at in range(top - bottom):
        waiting[at] = waiting[bottom + at]
    return top - bottom
