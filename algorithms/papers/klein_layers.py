"""How one round of Klein's algorithm splits a piece C, whose higher neighbours are its border.

A vertex is heavy for a set if over 3/5 of the set are its neighbours. `marks` holds three arrays
by vertex, which are zero between calls. Row 0 marks the set at hand, and 1 and 2 are scratch.
"""

import numpy as np

from ..jit.compiler import Array, kernel


@kernel
def split_piece(
    indptr: Array, indices: Array, piece: Array, rank: Array, layer: Array, marks: Array
) -> None:
    """Give each vertex of the piece a layer, from 0 to len(piece) + 6."""
    size = len(piece)
    top = len(piece) + 6  # safely above the layers that the other cases give, one to a vertex
    for v in piece:
        layer[v] = 0
    if size <= 5:
        _number_one_by_one(indptr, indices, piece, rank, layer)
        return
    border, begins, inside = _border(indptr, indices, piece, rank, layer, top, marks[1])
    # The three cases of the paper: no border, a border whose vertices each see at least 2/5 of
    # the piece, and any other border.
    if len(border) == 0:
        _split_without_border(indptr, indices, piece, layer, 0, marks)
    elif 5 * np.diff(begins).min() >= 2 * size:
        _split_by_intersecting(indptr, indices, piece, begins, inside, layer, marks)
    else:
        _raise_from_border(indptr, indices, piece, begins, inside, layer, top, marks)
        rest = _largest_component(indptr, indices, _those_with(piece, layer, 0), marks[0])
        if 5 * len(rest) > 4 * size:
            border, begins, inside = _border(indptr, indices, rest, rank, layer, top, marks[1])
            _split_by_intersecting(indptr, indices, rest, begins, inside, layer, marks)


@kernel
def _number_one_by_one(
    indptr: Array, indices: Array, piece: Array, rank: Array, layer: Array
) -> None:
    """Give each vertex of a small piece a layer of its own, by maximum cardinality search."""
    for level in range(len(piece), 0, -1):
        best = 0
        most = -1
        for v in piece:
            if layer[v] == 0:
                count = 0
                for w in indices[indptr[v] : indptr[v + 1]]:
                    count += rank[w] > rank[v] or (rank[w] == rank[v] and layer[w] > 0)
                if count > most:
                    best = v
                    most = count
        layer[best] = level


@kernel
def _border(
    indptr: Array, indices: Array, part: Array, rank: Array, layer: Array, top: int, slot: Array
) -> tuple[Array, Array, Array]:
    """Find the part's neighbours of a higher rank or in the top layer.

    Returns them and, as compressed rows `begins` and `inside`, the neighbours that each has in the
    part.

    Only the part's own rows are read, as a border vertex may have a far longer one.
    """
    arcs = 0
    for v in part:
        arcs += indptr[v + 1] - indptr[v]
    border = np.empty(arcs, np.int32)
    begins = np.zeros(arcs + 2, np.int64)
    count = 0
    for v in part:
        for w in indices[indptr[v] : indptr[v + 1]]:
            if rank[w] > rank[v] or (rank[w] == rank[v] and layer[w] == top):
                if not slot[w]:
                    border[count] = w
                    count += 1
                    slot[w] = count
                # Counted one place further on, so that filling the rows leaves each at its start.
                begins[slot[w] + 1] += 1
    for index in range(1, count + 2):
        begins[index] += begins[index - 1]
    inside = np.empty(begins[count + 1], np.int32)
    for v in part:
        for w in indices[indptr[v] : indptr[v + 1]]:
            if slot[w]:
                inside[begins[slot[w]]] = v
                begins[slot[w]] += 1
    _mark(border[:count], slot, 0)  # `slot` held each border vertex's place, from 1
    return border[:count], begins[: count + 1], inside


@kernel
def _split_without_border(
    indptr: Array, indices: Array, part: Array, layer: Array, base: int, marks: Array
) -> None:
    """Raise some of a part above its layer, `base`, where no border can guide the split."""
    is_member = marks[0]
    is_heavy = marks[1]
    is_near = marks[2]
    _mark_heavy(indptr, indices, part, is_member, is_heavy)
    heavy = _those_with(part, is_heavy, 1)
    light = _largest_component(indptr, indices, _those_with(part, is_heavy, 0), is_member)
    _mark(part, is_member, 1)
    if 5 * len(light) > 4 * len(part):
        grown = 0
        for v in light:  # in a connected order
            row = indices[indptr[v] : indptr[v + 1]]
            grown = _grow(row, v, is_member, layer, base + 1, grown, len(part))
            if grown < 0:
                break
    else:
        # Raise the common neighbours of two heavy vertices that are not adjacent. If there are
        # no such two, the heavy vertices are a clique, and are raised themselves.
        raised = heavy
        for u in heavy:
            row = indices[indptr[u] : indptr[u + 1]]
            _mark(row, is_near, 1)
            non_neighbours = heavy[(is_near[heavy] == 0) & (heavy != u)]
            if len(non_neighbours):
                other = indices[indptr[non_neighbours[0]] : indptr[non_neighbours[0] + 1]].astype(
                    np.int32
                )
                raised = other[(is_near[other] == 1) & (is_member[other] == 1)]
            _mark(row, is_near, 0)
            if len(non_neighbours):
                break
        for index in range(len(raised)):
            layer[raised[index]] = base + 1 + index
    _mark(part, is_member, 0)
    _mark(part, is_heavy, 0)


@kernel
def _split_by_intersecting(
    indptr: Array,
    indices: Array,
    part: Array,
    begins: Array,
    inside: Array,
    layer: Array,
    marks: Array,
) -> None:
    """Raise what the border's neighbourhoods share, for as long as that is a fifth of the part."""
    streak = marks[1]  # by vertex: how many of the first neighbourhoods hold it
    used = 0
    while used < len(begins) - 1:
        neighbours = inside[begins[used] : begins[used + 1]]
        left = 0
        for v in neighbours:
            left += streak[v] == used
        if 5 * left < len(part):
            break
        for v in neighbours:
            streak[v] += streak[v] == used
        used += 1
    shared = _those_with(part, streak, used)
    _mark(part, streak, 0)
    _mark(shared, layer, 1)
    # The whole border sees the shared vertices, so it cannot guide their split.
    if used == len(begins) - 1:
        largest = _largest_component(indptr, indices, shared, marks[0])
        _mark(largest, layer, 2)
        _split_without_border(indptr, indices, largest, layer, 2, marks)


@kernel
def _raise_from_border(
    indptr: Array,
    indices: Array,
    piece: Array,
    begins: Array,
    inside: Array,
    layer: Array,
    top: int,
    marks: Array,
) -> None:
    """Grow the top layer along a search from the light border, through light vertices."""
    is_member = marks[0]
    is_heavy = marks[1]
    is_queued = marks[2]
    size = len(piece)
    _mark_heavy(indptr, indices, piece, is_member, is_heavy)
    _mark(piece, is_member, 1)
    queue = np.empty(size, np.int32)
    head = 0
    tail = 0
    grown = 0
    source = 0
    while grown >= 0 and (source < len(begins) - 1 or head < tail):
        if source < len(begins) - 1:  # the border's vertices come first, and then the queue
            v = -1
            row = inside[begins[source] : begins[source + 1]].view(np.uint32)
            source += 1
            if 5 * len(row) > 3 * size:  # it is heavy
                continue
        else:
            v = queue[head]
            row = indices[indptr[v] : indptr[v + 1]].copy()
            head += 1
        grown = _grow(row, v, is_member, layer, top, grown, size)
        for w in row:
            if is_member[w] and not is_heavy[w] and not is_queued[w]:
                queue[tail] = w
                is_queued[w] = 1
                tail += 1
    for array in range(3):
        _mark(piece, marks[array], 0)


@kernel
def _grow(
    row: Array, v: int, is_member: Array, layer: Array, level: int, grown: int, size: int
) -> int:
    """Raise v and its row to `level`, and add them to the count `grown`, which is returned.

    If that would pass 4/5 of `size`, nothing is raised and -1 is returned. v may be -1, for none.
    """
    grown += v >= 0 and layer[v] != level
    for w in row:
        grown += is_member[w] != 0 and layer[w] != level
    if 5 * grown > 4 * size:
        return -1
    if v >= 0:
        layer[v] = level
    for w in row:
        if is_member[w]:
            layer[w] = level
    return grown


@kernel
def _mark_heavy(
    indptr: Array, indices: Array, part: Array, is_member: Array, is_heavy: Array
) -> None:
    _mark(part, is_member, 1)
    for v in part:
        count = 0
        for w in indices[indptr[v] : indptr[v + 1]]:
            count += is_member[w]
        is_heavy[v] = 5 * count > 3 * len(part)
    _mark(part, is_member, 0)


@kernel
def _largest_component(indptr: Array, indices: Array, part: Array, is_waiting: Array) -> Array:
    """List the largest component of the part, in the order of a breadth-first search."""
    _mark(part, is_waiting, 1)
    queue = np.empty(len(part), np.int32)
    tail = 0
    best_head = 0
    best_tail = 0
    for seed in part:
        if is_waiting[seed]:
            first = tail
            head = tail
            queue[tail] = seed
            is_waiting[seed] = 0
            tail += 1
            while head < tail:
                for w in indices[indptr[queue[head]] : indptr[queue[head] + 1]]:
                    if is_waiting[w]:
                        queue[tail] = w
                        is_waiting[w] = 0
                        tail += 1
                head += 1
            if tail - first > best_tail - best_head:
                best_head = first
                best_tail = tail
    return queue[best_head:best_tail]


@kernel
def _those_with(part: Array, values: Array, value: int) -> Array:
    found = np.empty(len(part), np.int32)
    count = 0
    for v in part:
        found[count] = v
        count += values[v] == value
    return found[:count]


@kernel
def _mark(vertices: Array, marks: Array, value: int) -> None:
    for v in vertices:
        marks[v] = value
