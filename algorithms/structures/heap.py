"""A heap of vertices, with the least (key, tie) on top. `slot` says where each vertex is.

One function serves to insert a vertex, to change its key, and to refill the top after a removal.
"""

import numpy as np

from ..jit.compiler import Array, Records, kernel

ENTRY = np.dtype([("key", np.int64), ("tie", np.uint32), ("vertex", np.uint32)])


@kernel
def settle(heap: Records, slot: Array, size: int, at: int, key: int, tie: int, vertex: int) -> None:
    """Put the vertex at `at`, and move it up or down. Each entry has four children."""
    while at:
        parent = (at - 1) >> 2
        above = heap[np.uint64(parent)]
        if above.key < key or (above.key == key and above.tie <= tie):
            break
        heap[np.uint64(at)] = above
        slot[above.vertex] = at
        at = parent
    while 4 * at + 1 < size:
        child = 4 * at + 1
        for other in range(child + 1, min(child + 4, size)):
            a = heap[np.uint64(other)]
            b = heap[np.uint64(child)]
            child = other if (a.key < b.key) | ((a.key == b.key) & (a.tie < b.tie)) else child
        below = heap[np.uint64(child)]
        if key < below.key or (key == below.key and tie <= below.tie):
            break
        heap[np.uint64(at)] = below
        slot[below.vertex] = at
        at = child
    entry = heap[np.uint64(at)]
    entry.key = key
    entry.tie = tie
    entry.vertex = vertex
    slot[vertex] = at
