"""A lower bound on fill: a hole of k vertices needs k - 3 chords.

Holes that share at most an edge share no chord, so their needs add up.
"""

import numpy as np

from ...jit.compiler import Array, kernel
from ...structures.graph import Graph

_STEPS_PER_ARC = 100  # the search gives up after so many, which keeps it linear
_MOST_STEPS = 20_000_000
_NEAR = 12  # vertices in each search of the first pass, which so finds the short holes cheaply
# The rows of `marks`.
_BESIDE = 0  # by vertex: the latest `first`, a hole's least vertex, that it is adjacent to
_SEEN = 1  # by vertex: the latest search that reached it
_CAME_FROM = 2  # by vertex: the one before it on its path
_QUEUE = 3
_ENDS = 4  # the ends of the paths that a search found


def pack_holes(graph: Graph, firsts: Array) -> int:
    """Count the chords that a greedy set of holes needs. Each has its least vertex in `firsts`."""
    steps = min(_STEPS_PER_ARC * len(graph.indices), _MOST_STEPS + 2 * len(graph.indices))
    return int(_pack(graph.indptr, graph.indices, firsts, steps))


@kernel
def _pack(indptr: Array, indices: Array, firsts: Array, steps: int) -> int:
    n = len(indptr) - 1
    # The most vertices that the kept holes may have. Leaving out further holes is always safe.
    room = min(4 * len(indices), steps)
    # Each vertex has a linked list of entries, one for each hole that it is on.
    latest = np.full(n, -1, np.int64)
    entries = np.empty((room, 2), np.int32)  # each has a hole's number and the entry before it
    met = np.full((room // 4, 3), -1, np.int32)  # scratch space for `_overlaps`
    marks = np.full((5, n), -1, np.int64)
    hole = np.empty(n, np.int64)
    chords = 0
    holes = 0
    used = 0
    tried = 0
    for turn in range(2 * len(firsts)):  # a pass of short searches, and a pass of full ones
        first = firsts[turn % len(firsts)]
        reach = _NEAR if turn < len(firsts) else n
        for arc in range(indptr[first], indptr[first + 1]):
            marks[_BESIDE, indices[arc]] = first
        for arc in range(indptr[first], indptr[first + 1]):
            if indices[arc] < first or steps <= 0:
                continue
            ends, cost = _search(indptr, indices, first, arc, reach, marks)
            steps -= cost
            for end in marks[_ENDS, :ends]:
                hole[0] = end
                size = 1
                tried = tried + 1
                while hole[size - 1] != first:
                    hole[size] = marks[_CAME_FROM, hole[size - 1]]
                    size += 1
                overlaps, cost = _overlaps(hole[:size], latest, entries, met, tried)
                steps -= cost
                if not overlaps and used + size <= room:
                    for v in hole[:size]:
                        entries[used, 0] = holes
                        entries[used, 1] = latest[v]
                        latest[v] = used
                        used = used + 1
                    chords = chords + size - 3
                    holes = holes + 1
    return chords


@kernel
def _search(
    indptr: Array, indices: Array, first: int, out: int, reach: int, marks: Array
) -> tuple[int, int]:
    """Find shortest paths from one neighbour of `first` to higher ones, avoiding the others.

    The start is the neighbour at arc `out`, and each path closes a hole through `first`. It
    searches from `reach` vertices at most. Returns how many ends it listed, and the steps taken.
    """
    source = np.int64(indices[out])
    sought = np.int64(indptr[first + 1]) - out - 1  # how many higher neighbours may end a path
    stamp = 2 * np.int64(out) + (reach == _NEAR)  # it differs from search to search
    marks[_QUEUE, 0] = source
    marks[_SEEN, source] = stamp
    marks[_CAME_FROM, source] = first
    head = 0
    tail = 1
    ends = 0
    steps = 0
    while head < min(tail, reach) and ends < sought:
        v = marks[_QUEUE, head]
        head += 1
        for arc in range(indptr[v], indptr[v + 1]):
            w = np.int64(indices[arc])
            steps = steps + 1
            if w <= first or marks[_SEEN, w] == stamp:
                continue
            marks[_SEEN, w] = stamp
            marks[_CAME_FROM, w] = v
            if marks[_BESIDE, w] != first:
                marks[_QUEUE, tail] = w
                tail += ends == 0  # after the first hole, only what is already queued is searched
            elif w > source and v == source:  # a triangle, which is no hole
                sought -= 1
            elif w > source:
                marks[_ENDS, ends] = w
                ends += 1
    return ends, steps


@kernel
def _overlaps(
    hole: Array, latest: Array, entries: Array, met: Array, stamp: int
) -> tuple[bool, int]:
    """Tell whether an earlier hole shares more than an edge with this one, and the steps taken.

    `stamp` is the new hole's number. For each earlier hole, a row of `met` has the stamp of the
    latest one that touched it, the place in that one of their first common vertex, and how many
    they have in common.
    """
    steps = len(hole)
    for place, v in enumerate(hole):
        entry = latest[v]
        while entry >= 0:
            other = entries[entry, 0]
            entry = np.int64(entries[entry, 1])
            steps = steps + 1
            if met[other, 0] != stamp:
                met[other, 0] = stamp
                met[other, 1] = place
                met[other, 2] = 1
                continue
            met[other, 2] += 1
            gap = place - met[other, 1]
            # Two common vertices are an edge only if they are next to each other on the cycle.
            if met[other, 2] > 2 or (gap != 1 and gap != len(hole) - 1):
                return True, steps
    return False, steps
