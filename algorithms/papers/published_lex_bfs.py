"""LexBFS with the data structures of Bonelli's slides and of Biedl's notes."""

from typing import Any

import numpy as np

from ..jit.compiler import Array, kernel
from ..structures.graph import Graph

# A label of LEX P is a run of words: these five fields, and then its set of vertices.
# `_LEAVING` counts the vertices that the current step raises to the label `_RAISED_TO`.
_HIGHER, _LOWER, _SIZE, _LEAVING, _RAISED_TO, _MEMBERS = range(6)
_NONE = -1
# Labels are cut from pages as they are needed, since an array for each would cost 200 bytes more.
_PAGE_WORDS = 1024


def lex_p_published(graph: Graph) -> Array:
    """Run LEX P as Bonelli gives it: a linked list of labels, each with a set of vertices.

    An emptied label stays in the list until the end, and its set keeps its room, as a hash set
    does. That makes the space O(n + m), where `lex_bfs` needs O(n). O(n + m) time.
    """
    return _search_with_label_sets(graph.indptr, graph.indices)


def lex_bfs_published(graph: Graph) -> Array:
    """Run LexBFS as Biedl gives it: a linked list of buckets, with the labels written out.

    A bucket is deleted as soon as it is empty. O(n + m) time, and O(n + m) space for the labels.
    """
    return _search_with_buckets(graph.indptr, graph.indices)


@kernel
def _label(pages: list[Array], address: Any) -> Array:
    """Find a label by its address, whose high half is a page and whose low half a place in it."""
    return pages[address >> 32][address & 0xFFFFFFFF :]


@kernel
def _new_label(pages: list[Array], room: int, higher: int, lower: int) -> int:
    """Make a label with room for `room` vertices, and return its address.

    The first word of a page says how much of the page is used.
    """
    words = _MEMBERS + room
    if pages[-1][0] + words > len(pages[-1]):
        pages.append(np.ones(max(_PAGE_WORDS // words, 1) * words + 1, np.int64))
    address = (len(pages) - 1) << 32 | pages[-1][0]
    pages[-1][0] += words
    label = _label(pages, address)
    label[_HIGHER] = higher
    label[_LOWER] = lower
    label[_SIZE] = 0
    label[_LEAVING] = 0
    return address


@kernel
def _add(label: Array, v: Any, slot: Array) -> None:
    slot[v] = _MEMBERS + label[_SIZE]
    label[slot[v]] = v
    label[_SIZE] += 1


@kernel
def _remove(label: Array, v: Any, slot: Array) -> None:
    label[_SIZE] -= 1
    last = label[_MEMBERS + label[_SIZE]]
    label[slot[v]] = last
    slot[last] = slot[v]


@kernel
def _search_with_label_sets(indptr: Array, indices: Array) -> Array:
    n = len(indptr) - 1
    order = np.empty(n, np.int32)
    # A full page to start with, so that the first label opens a real one.
    pages = [np.ones(1, np.int64)]
    top = _new_label(pages, n, _NONE, _NONE)  # every label above it is empty
    label_of = np.full(n, top, np.int64)  # _NONE once a vertex is numbered
    slot = np.empty(n, np.int32)  # of each vertex, in its label's set
    for v in range(n):
        _add(_label(pages, top), v, slot)
    for place in range(n - 1, -1, -1):
        while _label(pages, top)[_SIZE] == 0:
            top = _label(pages, top)[_LOWER]
        v = _label(pages, top)[_MEMBERS]
        _remove(_label(pages, top), v, slot)
        order[place] = v
        label_of[v] = _NONE
        for arc in range(indptr[v], indptr[v + 1]):
            if label_of[indices[arc]] != _NONE:
                _label(pages, label_of[indices[arc]])[_LEAVING] += 1
        for arc in range(indptr[v], indptr[v + 1]):
            w = np.int64(indices[arc])
            if label_of[w] == _NONE:
                continue
            old = _label(pages, label_of[w])
            if old[_LEAVING]:  # the first to leave: its new label goes right before the old one
                new = _new_label(pages, old[_LEAVING], old[_HIGHER], label_of[w])
                if old[_HIGHER] != _NONE:
                    _label(pages, old[_HIGHER])[_LOWER] = new
                old[_HIGHER] = new
                old[_RAISED_TO] = new
                old[_LEAVING] = 0
                if label_of[w] == top:
                    top = new
            label_of[w] = old[_RAISED_TO]
            _remove(old, w, slot)
            _add(_label(pages, label_of[w]), w, slot)
    return order


@kernel
def _unlink(after: Array, before: Array, node: Any) -> None:
    after[before[node]] = after[node]
    before[after[node]] = before[node]


@kernel
def _link_before(after: Array, before: Array, node: Any, successor: Any) -> None:
    after[node] = successor
    before[node] = before[successor]
    after[before[successor]] = node
    before[successor] = node


@kernel
def _search_with_buckets(indptr: Array, indices: Array) -> Array:
    # Circular lists. Nodes below n are vertices, and nodes from n on are the heads of buckets.
    # `after` and `before` link a bucket's vertices. `lower` and `higher` link the buckets into
    # the list Q, whose own head is node 0.
    n = len(indptr) - 1
    order = np.empty(n, np.int32)
    after = np.arange(2 * n + 1)
    before = np.arange(2 * n + 1)
    lower = np.arange(2 * n + 1)
    higher = np.arange(2 * n + 1)
    split_at = np.full(2 * n + 1, n)  # by bucket: the step that last put a bucket before it
    bucket_of = np.full(n, n)  # _NONE once a vertex is numbered
    unused = np.arange(n + 1, 2 * n + 2)
    unused_count = n
    labels = np.empty(len(indices), np.int32)  # a label has room for its vertex's degree
    label_end = indptr[:n].astype(np.int64)
    _link_before(lower, higher, n, 0)
    for v in range(n):
        _link_before(after, before, v, n)
    for place in range(n - 1, -1, -1):
        v = after[lower[0]]  # Q is circular, so lower[0] has the highest label
        order[place] = v
        bucket_of[v] = _NONE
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
            # The labels are never read. They are written to have the published cost.
            labels[label_end[w]] = place
            label_end[w] += 1
    return order
