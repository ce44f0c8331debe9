"""Cutting an elimination tree into connected pieces. A piece is named by its top vertex.

Vertices are positions in a part's order, so a parent is larger than its children.
"""

from typing import NamedTuple

import numpy as np

from ...jit.compiler import Array, kernel
from .parts import Part


class Groups(NamedTuple):
    """Lists by vertex, in compressed rows."""

    begins: Array
    members: Array

    def of(self, key: int) -> Array:
        return self.members[self.begins[key] : self.begins[key + 1]]

    @property
    def sizes(self) -> Array:
        return np.diff(self.begins)


def group_by(keys: Array, n: int) -> Groups:
    """List, for each key below n, the ascending indices that have it.

    Indices with the key n are in no group, but stand at the end of `members`.
    """
    begins = np.zeros(n + 1, np.int64)
    np.cumsum(np.bincount(keys, minlength=n)[:n], out=begins[1:])
    return Groups(begins, np.argsort(keys, kind="stable"))


def cut_at(part: Part, is_top: Array) -> Array:
    """Start a piece at each root and each vertex that `is_top` marks. Returns each vertex's top."""
    return _tops(part.parent, is_top)


def cut_into_subtrees(part: Part, most: int) -> Array:
    """Cut off whole subtrees of at most `most` vertices. Each vertex above is a piece alone."""
    size = subtree_sizes(part.parent)
    return cut_at(part, size[part.parent[: len(part)]] > most)


def cut_by_size(part: Part, most: int) -> Array:
    """Grow pieces of at most `most` vertices downwards, into the larger subtrees first.

    No piece holds both a vertex that must be last and another.
    """
    largest_first = np.argsort(-subtree_sizes(part.parent)[: len(part)], kind="stable")
    return _grow_pieces(part.parent, largest_first, most, part.first_of_last)


def boundaries(part: Part, top: Array) -> Groups:
    """List, for each top, the later neighbours that it has in the filled graph."""
    begins = np.zeros(len(part) + 1, np.int64)
    is_top = top == np.arange(len(part))
    np.cumsum(np.where(is_top, part.later_degrees, 0), out=begins[1:])
    members = np.empty(begins[-1], np.int32)
    _list_boundaries(part.graph.indptr, part.graph.indices, part.parent, top, begins, members)
    return Groups(begins, members)


@kernel
def subtree_sizes(parent: Array) -> Array:
    size = np.ones(len(parent) + 1, np.int32)
    for v in range(len(parent)):
        size[parent[v]] += size[v]
    return size


@kernel
def _tops(parent: Array, is_top: Array) -> Array:
    top = np.empty(len(is_top), np.int32)
    for v in range(len(top) - 1, -1, -1):
        top[v] = v if is_top[v] or parent[v] >= len(top) else top[parent[v]]
    return top


@kernel
def _grow_pieces(parent: Array, parents_first: Array, most: int, first_of_last: int) -> Array:
    n = len(parents_first)
    top = np.empty(n, np.int32)
    size = np.zeros(n, np.int32)
    for v in parents_first:
        top[v] = v
        is_alike = (v < first_of_last) == (parent[v] < first_of_last)
        if parent[v] < n and is_alike and size[top[parent[v]]] < most:
            top[v] = top[parent[v]]
        size[top[v]] += 1
    return top


@kernel
def _list_boundaries(
    indptr: Array, indices: Array, parent: Array, top: Array, begins: Array, members: Array
) -> None:
    # A vertex borders every piece on the way up to it from one of its earlier neighbours.
    n = len(top)
    end = begins.copy()
    for v in range(len(parent)):
        for arc in range(indptr[v], indptr[v + 1]):
            below = np.int64(indices[arc])
            while below < n and top[below] < v:
                piece = top[below]
                # If v is listed for this piece already, it is for those above too.
                if end[piece] > begins[piece] and members[end[piece] - 1] == v:
                    break
                members[end[piece]] = v
                end[piece] += 1
                below = np.int64(parent[piece])
