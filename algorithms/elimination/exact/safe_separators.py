"""Cutting a graph into pieces that can be solved alone, at the separators of a good tree.

A separator is *safe* if making it a clique does not raise the goal. For width it is, if each side
can be contracted so that it becomes one (Bodlaender and Koster, 2006). For fill it is, if it is a
clique already; or if it is minimal, lacks one edge, and lies among some vertex's neighbours
(Bodlaender, Heggernes and Villanger, 2011).
"""

from typing import NamedTuple

import numpy as np

from ...jit.compiler import Array, kernel
from ...structures.bit_rows import pack_rows
from ...structures.graph import Graph
from ..elimination_trees import elimination_tree
from .bit_sets import (
    as_integer,
    as_row,
    assign,
    clear,
    components_of,
    flip,
    has,
    intersect,
    meet,
    members,
    next_member,
    size,
    subtract,
    unite,
)
from .minors import DELETED
from .solver import Steps

_NODES_PER_STEP = 64


class Piece(NamedTuple):
    vertices: Array  # of the graph that was cut, ascending
    graph: Graph  # on those, with its separators made cliques
    # For width: by vertex of the graph that was cut, the one that it is contracted into.
    into: Array


class Cutter:
    """What is left of a graph, as pieces are cut off from the leaves of a tree upwards."""

    def __init__(self, graph: Graph) -> None:
        self._rows = pack_rows(graph.indptr, graph.indices)
        self._neighbours = [as_integer(row) for row in self._rows]
        self._left = (1 << graph.n) - 1
        self._into = np.arange(graph.n)
        self._graph = graph
        self.pieces: list[Piece] = []
        self.added = 0  # edges

    def cut(self, order: Array, is_for_fill: bool) -> Steps[None]:
        parent = elimination_tree(self._graph, order).parent.tolist()
        subtrees = [1 << v for v in range(len(order))]
        borders = list(self._neighbours)
        for place, v in enumerate(order.tolist()):
            inside = subtrees[v]
            border = borders[v] & ~inside & self._left
            if is_for_fill:
                is_cut = self._cut_for_fill(inside, border)
            else:
                is_cut = self._cut_for_width(inside, border)
            if parent[v] >= 0:
                borders[parent[v]] |= border
                if not is_cut:
                    subtrees[parent[v]] |= inside
            if place % _NODES_PER_STEP == 0:
                yield

    def _cut_for_width(self, inside: int, border: int) -> bool:
        outside = self._left & ~inside & ~border
        through_inside = self._contraction(border, inside)
        if through_inside is None or (border and not outside):
            return False
        through_outside = self._contraction(border, outside)
        if through_outside is None:
            return False
        self._cut_off(inside, border, _composed(self._into, through_outside))
        self._into = _composed(self._into, through_inside)
        return True

    def _contraction(self, border: int, side: int) -> Array | None:
        """Contract one side into the border so that it becomes a clique, and delete the rest."""
        words = self._rows.shape[1]
        into = np.arange(len(self._rows))
        if _make_clique(self._rows, as_row(border, words), as_row(side, words), into):
            return into
        return None

    def _cut_for_fill(self, inside: int, border: int) -> bool:
        outside = self._left & ~inside & ~border
        missing = self._missing(border)
        if missing > 1 or (border and not outside):
            return False
        if missing:
            common = self._left
            for v in members(border):
                common &= self._neighbours[v]
            others = components_of(self._neighbours, outside)
            if not (common and any(self._is_full(each, border) for each in others)):
                return False
        self._cut_off(inside, border, self._into)
        return True

    def _missing(self, vertices: int) -> int:
        ends = sum((vertices & ~self._neighbours[v]).bit_count() - 1 for v in members(vertices))
        return ends // 2

    def _is_full(self, component: int, border: int) -> bool:
        return all(self._neighbours[v] & component for v in members(border))

    def _cut_off(self, inside: int, border: int, into: Array) -> None:
        self.added += self._missing(border)
        for v in members(border):
            self._neighbours[v] |= border ^ 1 << v
            self._rows[v] = as_row(self._neighbours[v], self._rows.shape[1])
        vertices = np.array(list(members(inside | border)))
        rows = self._rows[vertices] & as_row(inside | border, self._rows.shape[1])
        sources, targets = _ones(rows)
        edges = np.column_stack((sources, np.searchsorted(vertices, targets)))
        graph = Graph.from_edges(len(vertices), edges)
        self.pieces.append(Piece(vertices, graph, into))
        self._left ^= inside


def _ones(rows: Array) -> tuple[Array, Array]:
    """Give the row and the column of each bit that is set. Empty words are never unpacked."""
    row, word = np.nonzero(rows)
    octets = rows[row, word].astype("<u8").view(np.uint8)
    index, bit = np.divmod(np.flatnonzero(np.unpackbits(octets, bitorder="little")), 64)
    return row[index], 64 * word[index] + bit


def _composed(first: Array, second: Array) -> Array:
    return np.append(second, DELETED)[first]


@kernel
def _make_clique(graph: Array, border: Array, free: Array, into: Array) -> bool:
    """Join each two vertices of the border by contracting a path of `free` ones, if greed can.

    `into` is told which vertex of the border each free one is contracted into, or DELETED.
    """
    n, words = graph.shape
    v = next_member(free, -1)
    while v >= 0:
        into[v] = DELETED
        v = next_member(free, v)
    ends = np.empty(size(border), np.int64)
    reach = np.empty((len(ends), words), np.uint64)  # the neighbours of all that each end has got
    v = -1
    for end in range(len(ends)):
        v = next_member(border, v)
        ends[end] = v
        assign(reach[end], graph[v])
        flip(reach[end], v)
    layers = np.empty((n + 1, words), np.uint64)
    lacking = np.empty(words, np.uint64)
    while True:
        # The end that lacks the most takes the next path, which may then serve it again.
        taker = -1
        most = 0
        for end in range(len(ends)):
            assign(lacking, border)
            subtract(lacking, reach[end])
            if size(lacking) > most:
                taker = end
                most = size(lacking)
        if taker < 0:
            return True
        other = 0
        while has(reach[taker], ends[other]):
            other += 1
        if not _take_path(graph, free, reach[taker], reach[other], layers, into, ends[taker]):
            return False
        for end in range(len(ends)):
            if _touches(reach[end], into, ends[taker]):
                _set(reach[end], ends[taker])
                _set(reach[taker], ends[end])


@kernel
def _take_path(
    graph: Array, free: Array, start: Array, goal: Array, layers: Array, into: Array, taker: int
) -> bool:
    """Give `taker` a shortest path of free vertices from `start` to `goal`, if there is one."""
    unseen = free.copy()
    assign(layers[0], start)
    intersect(layers[0], unseen)
    depth = 0
    while not meet(layers[depth], goal):
        subtract(unseen, layers[depth])
        v = next_member(layers[depth], -1)
        if v < 0:
            return False
        clear(layers[depth + 1])
        while v >= 0:
            unite(layers[depth + 1], graph[v])
            v = next_member(layers[depth], v)
        depth += 1
        intersect(layers[depth], unseen)
    intersect(layers[depth], goal)
    for layer in range(depth, -1, -1):
        v = next_member(layers[layer], -1)
        into[v] = taker
        flip(free, v)
        unite(start, graph[v])
        if layer:
            intersect(layers[layer - 1], graph[v])
    return True


@kernel
def _touches(reach: Array, into: Array, taker: int) -> bool:
    v = next_member(reach, -1)
    while v >= 0 and into[v] != taker:
        v = next_member(reach, v)
    return v >= 0


@kernel
def _set(row: Array, v: int) -> None:
    if not has(row, v):
        flip(row, v)
