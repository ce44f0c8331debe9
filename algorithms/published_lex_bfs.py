"""LexBFS with the data structures of Bonelli's slides and of Biedl's notes."""

import numpy as np

from .compiler import Array, kernel
from .graph import Graph

# A label of LEX P is one array: these four fields, and then its set of vertices.
_HIGHER, _LOWER, _SIZE, _RAISED_TO, _MEMBERS = range(5)
_NONE = -1


def lex_p_published(graph: Graph) -> Array:
    """LEX P as Bonelli gives it: a linked list of labels, each with a set of vertices.

    An emptied label stays in the list until the end, and its set keeps its room, as a hash set
    does. That makes the space O(n + m), where `lex_bfs` needs O(n). O(n + m) time.
    """
    return _search_with_label_sets(graph.indptr, graph.indices)


def lex_bfs_published(graph: Graph) -> Array:
    """LexBFS as Biedl gives it: a linked list of linked buckets, with the labels written out.

    A bucket is deleted as soon as it is empty. O(n + m) time, and O(n + m) space for the labels.
    """
    return _search_with_buckets(graph.indptr, graph.indices)


@kernel
def _new_label(room: int, higher: int, lower: int) -> Array:
    label = np.empty(_MEMBERS + room, np.int32)
    label[_HIGHER], label[_LOWER], label[_SIZE], label[_RAISED_TO] = higher, lower, 0, _NONE
    return label


@kernel
def _add(label: Array, v: int, slot: Array) -> None:
    slot[v] = _MEMBERS + label[_SIZE]
    label[slot[v]] = v
    label[_SIZE] += 1


@kernel
def _remove(label: Array, v: int, slot: Array) -> None:
    label[_SIZE] -= 1
    last = label[_MEMBERS + label[_SIZE]]
    label[slot[v]], slot[last] = last, slot[v]


@kernel
def _search_with_label_sets(indptr: Array, indices: Array) -> Array:
    n = len(indptr) - 1
    order = np.empty(n, np.int32)
    labels = [_new_label(n, _NONE, _NONE)]
    label_of = np.zeros(n, np.int64)  # _NONE once a vertex is numbered
    slot = np.empty(n, np.int32)  # of each vertex, in its label's set
    leaving = [0]  # by label: how many of its vertices this step raises
    for v in range(n):
        _add(labels[0], v, slot)
    top = 0  # every label above it is empty
    for place in range(n - 1, -1, -1):
        while labels[top][_SIZE] == 0:
            top = np.int64(labels[top][_LOWER])
        v = np.int64(labels[top][_MEMBERS])
        _remove(labels[top], v, slot)
        order[place], label_of[v] = v, _NONE
        for arc in range(indptr[v], indptr[v + 1]):
            if label_of[indices[arc]] != _NONE:
                leaving[label_of[indices[arc]]] += 1
        for arc in range(indptr[v], indptr[v + 1]):
            w = np.int64(indices[arc])
            old = label_of[w]
            if old == _NONE:
                continue
            if leaving[old]:  # the first to leave: its new label goes right before the old one
                higher, new = np.int64(labels[old][_HIGHER]), len(labels)
                labels.append(_new_label(leaving[old], higher, old))
                leaving.append(0)
                if higher != _NONE:
                    labels[higher][_LOWER] = new
                labels[old][_HIGHER], labels[old][_RAISED_TO], leaving[old] = new, new, 0
                if old == top:
                    top = new
            label_of[w] = labels[old][_RAISED_TO]
            _remove(labels[old], w, slot)
            _add(labels[label_of[w]], w, slot)
    return order


@kernel
def _unlink(after: Array, before: Array, node: int) -> None:
    after[before[node]], before[after[node]] = after[node], before[node]


@kernel
def _link_before(after: Array, before: Array, node: int, successor: int) -> None:
    after[node], before[node] = successor, before[successor]
    after[before[successor]] = node
    before[successor] = node


@kernel
def _search_with_buckets(indptr: Array, indices: Array) -> Array:
    # Circular lists. Nodes below n are vertices, and nodes from n on are the heads of buckets.
    # `after` and `before` link a bucket's vertices. `lower` and `higher` link the buckets into
    # the list Q, whose own head is node 0.
    n = len(indptr) - 1
    order = np.empty(n, np.int32)
    after, before = np.arange(2 * n + 1), np.arange(2 * n + 1)
    lower, higher = np.arange(2 * n + 1), np.arange(2 * n + 1)
    split_at = np.full(2 * n + 1, n)  # by bucket: the step that last put a bucket before it
    bucket_of = np.full(n, n)  # _NONE once a vertex is numbered
    unused, unused_count = np.arange(n + 1, 2 * n + 2), n
    labels = np.empty(len(indices), np.int32)  # a label has room for its vertex's degree
    label_end = indptr[:n].astype(np.int64)
    _link_before(lower, higher, n, 0)
    for v in range(n):
        _link_before(after, before, v, n)
    for place in range(n - 1, -1, -1):
        v = after[lower[0]]
        order[place], bucket_of[v] = v, _NONE
        _unlink(after, before, v)
        if after[lower[0]] == lower[0]:
            unused[unused_count] = lower[0]
            unused_count += 1
            _unlink(lower, higher, lower[0])
        for arc in range(indptr[v], indptr[v + 1]):
            w = np.int64(indices[arc])
            old = bucket_of[w]
            if old == _NONE:
                continue
            if split_at[old] != place:
                split_at[old] = place
                unused_count -= 1
                _link_before(lower, higher, unused[unused_count], old)
            new = higher[old]
            _unlink(after, before, w)
            _link_before(after, before, w, new)
            bucket_of[w] = new
            if after[old] == old:
                unused[unused_count] = old
                unused_count += 1
                _unlink(lower, higher, old)
            labels[label_end[w]] = place
            label_end[w] += 1
    return order
