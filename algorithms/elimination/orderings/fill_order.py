"""Minimum fill. Each vertex's deficiency, the edges that its neighbours lack, is kept up to date.

The graph is held with its fill. A row lists eliminated vertices until its next scan.
"""

from typing import Any

import numpy as np

from ...jit.compiler import Array, Records, kernel
from ...structures.bit_rows import ONE, count_bits, lowest_bit
from ...structures.graph import Graph, GraphLike, as_graph
from ...structures.heap import ENTRY, settle

_ROW = np.dtype(
    [
        ("deficiency", np.int64),
        ("delay", np.int64),  # it is added to the deficiency, in the heap
        ("start", np.int64),  # in the pool
        ("size", np.int32),  # its entries, with any eliminated ones
        ("room", np.int32),  # how many entries fit
        ("degree", np.int32),  # its entries that are not eliminated
        ("local", np.int32),  # its row in the bit table of the step at hand
    ]
)
_ELIMINATED = -2
_UNSEEN = -1


def min_fill(graph: GraphLike) -> Array:
    """Find an order that always eliminates a vertex which adds the fewest edges.

    O(n + m + f) space.

    Ties go to the lower degree. A step that adds edges scans its neighbours' rows once, and
    counts in bits; any other step is linear in the degree. That is O(n²(m + f)) time at worst.

    >>> min_fill(Graph.from_edges(4, [(0, 1), (0, 2), (0, 3)])).tolist()[0]  # a leaf
    1
    """
    graph = as_graph(graph)
    return min_fill_before(graph, None)


def min_fill_before(graph: Graph, is_last: Array | None) -> Array:
    """Do as `min_fill` does, but take the marked vertices only when no other is left."""
    rows = np.zeros(graph.n, _ROW)
    if is_last is not None:
        rows["delay"][is_last] = 2**62
    return _eliminate(graph.indptr, graph.indices, rows, np.empty(graph.n, ENTRY))


@kernel
def _eliminate(indptr: Array, indices: Array, rows: Records, heap: Records) -> Array:
    n = len(rows)
    order = np.empty(n, np.int32)
    slot = np.empty(n, np.int64)
    near = np.empty(n, np.uint32)
    pool = np.empty(3 * len(indices) + 16, np.uint32)
    free = len(indices)
    for arc in range(free):  # assigning a slice would take seconds to compile
        pool[arc] = indices[arc]
    bits = np.zeros(1024, np.uint64)
    _start(indptr, indices, rows)
    for v in range(n):
        _requeue(rows, heap, slot, v + 1, v, np.uint32(v))
    for left in range(n - 1, -1, -1):
        v = heap[0].vertex
        last = heap[left]
        settle(heap, slot, left, 0, last.key, last.tie, last.vertex)
        order[n - 1 - left] = v
        rows[v].local = _ELIMINATED
        # near[:degree] are the neighbours of v, and near[degree:count] are theirs.
        degree = 0
        for at in range(rows[v].start, rows[v].start + rows[v].size):
            near[degree] = pool[np.uint64(at)]
            degree += rows[near[degree]].local != _ELIMINATED
        count = degree
        if rows[v].deficiency:
            count, bits = _tabulate(rows, pool, near, degree, bits)
            table = bits[: (count + 1) * ((degree + 63) >> 6)].reshape(count + 1, -1)
            count = _recount(rows, near, degree, count, table)
            pool, free = _add_edges(rows, pool, free, near, degree, table)
            table[:] = 0  # `_tabulate` expects all bits to be clear
        else:  # its neighbours lose only the pairs that it formed with vertices farther away
            for w in near[:degree]:
                rows[w].deficiency -= rows[w].degree - degree
                rows[w].degree -= 1
        for w in near[:count]:
            _requeue(rows, heap, slot, left, slot[w], w)
    return order


@kernel
def _requeue(rows: Records, heap: Records, slot: Array, size: int, at: Any, v: Any) -> None:
    settle(heap, slot, size, at, rows[v].deficiency + rows[v].delay, rows[v].degree, v)


@kernel
def _start(indptr: Array, indices: Array, rows: Records) -> None:
    """Set up the rows, where a deficiency is the pairs of neighbours less the triangles.

    Each triangle is found once, along edges that lead to a higher degree.
    """
    n = len(rows)
    begins = np.zeros(n + 1, np.int64)
    higher = np.empty(len(indices) // 2 + 1, np.uint32)
    count = 0
    for v in range(n):
        row = rows[v]
        degree = np.int64(indptr[v + 1] - indptr[v])
        row.start = indptr[v]
        row.deficiency = degree * (degree - 1) // 2
        row.local = _UNSEEN
        row.size = degree
        row.room = degree
        row.degree = degree
    for v in range(n):
        for w in indices[indptr[v] : indptr[v + 1]]:
            higher[count] = w  # it is kept only if the count rises
            count += (rows[w].degree > rows[v].degree) | (
                (rows[w].degree == rows[v].degree) & (w > v)
            )
        begins[v + 1] = count
    marked_by = np.full(n, n, np.uint32)
    for u in range(n):
        for v in higher[begins[u] : begins[u + 1]]:
            marked_by[v] = u
        for v in higher[begins[u] : begins[u + 1]]:
            triangles = 0
            for at in range(begins[v], begins[v + 1]):
                w = higher[np.uint64(at)]
                rows[w].deficiency -= marked_by[w] == u
                triangles += marked_by[w] == u
            rows[u].deficiency -= triangles
            rows[v].deficiency -= triangles


@kernel
def _tabulate(
    rows: Records, pool: Array, near: Array, degree: int, bits: Array
) -> tuple[int, Array]:
    """Note, for each vertex within two steps, which of the pivot's neighbours it is adjacent to.

    Each such vertex gets a place in `near` and a row of `bits`. Returns their count, and `bits`.
    """
    words = (degree + 63) >> 6
    count = degree
    most = degree + 1
    for index in range(degree):
        rows[near[index]].local = index
        most += rows[near[index]].degree
    needed = min(most, len(rows) + 1) * words
    if needed > len(bits):
        bits = np.zeros(2 * needed, np.uint64)
    for index in range(degree):
        row = rows[near[index]]
        word = index >> 6
        bit = ONE << np.uint64(index & 63)
        end = row.start
        for at in range(row.start, row.start + row.size):
            w = pool[np.uint64(at)]
            local = np.int64(rows[w].local)
            if local == _ELIMINATED:
                continue
            if local == _UNSEEN:
                local = count
                rows[w].local = local
                near[np.uint64(count)] = w
                count += 1
            bits[np.uint64(local * words + word)] |= bit
            pool[np.uint64(end)] = w
            end += 1
        row.size = end - row.start
    return count, bits


@kernel
def _recount(rows: Records, near: Array, degree: int, count: int, table: Array) -> int:
    """Bring the deficiencies up to date, and turn the neighbours' bits into the edges they lack.

    Of the farther vertices, `near` keeps those that changed. Returns its new length.
    """
    words = table.shape[1]
    lacking = table[count]  # the spare last row marks the neighbours that lack any edge
    for a in range(degree):
        inside = 0
        for word in range(words):
            inside += count_bits(table[a, word])
            table[a, word] = ~table[a, word]
        # Clear the bits beyond the last neighbour, and a's own.
        table[a, words - 1] &= ~np.uint64(0) >> np.uint64(64 * words - degree)
        table[a, a >> 6] ^= ONE << np.uint64(a & 63)
        lacking[a >> 6] |= np.uint64(inside < degree - 1) << np.uint64(a & 63)
        # a gains degree - 1 - inside neighbours, and loses the pivot. Each farther neighbour of a
        # forms a missing edge with each of those. Any that do exist are subtracted below.
        row = rows[near[a]]
        farther = row.size - inside
        row.deficiency += farther * (degree - 2 - inside)
        row.degree = farther + degree - 1
        row.local = _UNSEEN
    # Each new edge between two neighbours of c lowers the deficiency of c.
    kept = degree
    for c in range(count):
        # The rows of the pivot's neighbours were inverted above, and `flip` undoes that.
        flip = ~np.uint64(0) if c < degree else np.uint64(0)
        joined = 0
        if c < degree:
            table[c, c >> 6] ^= ONE << np.uint64(c & 63)
        for word in range(words):
            waiting = (table[c, word] ^ flip) & lacking[word]
            while waiting:
                a = 64 * word + lowest_bit(waiting)
                shared = 0
                for other in range(words):
                    shared += count_bits(table[np.uint64(a), other] & (table[c, other] ^ flip))
                if c >= degree:  # c is adjacent to these new neighbours of a after all
                    rows[near[np.uint64(a)]].deficiency -= shared
                joined = joined + shared
                waiting = waiting & (waiting - ONE)
        rows[near[c]].deficiency -= joined >> 1  # each was counted from both ends
        if c < degree:
            table[c, c >> 6] ^= ONE << np.uint64(c & 63)
        else:
            rows[near[c]].local = _UNSEEN
            near[kept] = near[c]
            kept += joined > 0
    return kept


@kernel
def _add_edges(
    rows: Records, pool: Array, free: int, near: Array, degree: int, lacks: Array
) -> tuple[Array, int]:
    """Add the edges that the pivot's neighbours lack. Returns the pool and its first free place."""
    for a in range(degree):
        row = rows[near[a]]
        if row.degree > row.room:  # the row moves to the end of the pool
            row.room = row.degree + (row.degree >> 1) + 4
            if free + row.room > len(pool):
                pool = np.concatenate((pool[:free], np.empty(free + row.room, np.uint32)))
            for offset in range(row.size):
                pool[np.uint64(free + offset)] = pool[np.uint64(row.start + offset)]
            row.start = free
            free = free + row.room
        for word in range(lacks.shape[1]):
            waiting = lacks[a, word]
            while waiting:
                b = np.uint64(64 * word + lowest_bit(waiting))
                pool[np.uint64(row.start + row.size)] = near[b]
                row.size += 1
                waiting &= waiting - ONE
    return pool, free
