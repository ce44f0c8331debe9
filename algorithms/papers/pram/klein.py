"""Klein's test with every piece, component and search taken in parallel.

The cases are those of `klein_layers`, which takes one piece at a time. Here each case is a stage
of O(log n) rounds that handles all the pieces that it applies to, and O(log n) refinements of the
ranks give a perfect order if there is one.
"""

import functools
import math

import numpy as np

from ...jit.compiler import Array
from ...structures.graph import Graph
from .components import FindComponents, by_contraction, by_hooking
from .machine import CountedAnswer, Machine, arcs_of
from .pieces import NEVER, Pieces

_SMALL_PIECE = 5


def pram_klein(graph: Graph) -> CountedAnswer:
    """Meet the bound given for Klein: O(log² n) rounds, with a processor a vertex and edge."""
    return _test(graph, by_hooking)


def pram_klein_random(graph: Graph, seed: int = 0) -> CountedAnswer:
    """Run `pram_klein` with components found by random contraction, as Klein's randomised form.

    Its sorts still take O((n + m) log n) work in each refinement, so it keeps a logarithm that
    the printed bound does not have.
    """
    return _test(graph, functools.partial(by_contraction, np.random.default_rng(seed)))


def _test(graph: Graph, find: FindComponents) -> CountedAnswer:
    machine = Machine()
    tails, heads = arcs_of(graph)
    rank = np.zeros(graph.n, np.int64)
    # On a chordal graph no piece keeps over 4/5 of its vertices.
    for _ in range(math.floor(math.log(max(graph.n, 1), 5 / 4)) + 1):
        pieces = Pieces(machine, find, tails, heads, rank)
        if not pieces.is_inner.any():
            break
        layer = _layers(pieces)
        rank = _ranks(machine, rank * (graph.n + 8) + layer)  # every layer is below n + 8
    return machine.answer(_is_perfect(machine, tails, heads, rank))


def _ranks(machine: Machine, keys: Array) -> Array:
    """Number the distinct keys from 1 in rising order, and give each key its number."""
    order = machine.sort(keys)
    machine.sums(len(keys))
    rank = np.empty_like(keys)
    rank[order] = np.cumsum(np.diff(keys[order], prepend=-1) > 0)
    return rank


def _is_perfect(machine: Machine, tails: Array, heads: Array, rank: Array) -> np.bool_:
    """Tell whether each vertex's first later neighbour is adjacent to the others."""
    n = len(rank)
    key = rank * n + np.arange(n)
    is_later = key[heads] > key[tails]
    machine.sums(len(tails))
    first = np.full(n, NEVER)
    np.minimum.at(first, tails[is_later], key[heads[is_later]])
    # Each other later neighbour is paired with the first, and that pair must be an edge.
    is_asked = is_later & (key[heads] != first[tails])
    edges = tails * n + heads
    follower = first[tails[is_asked]] % max(n, 1)  # the vertex of that key
    asked = follower * n + heads[is_asked]
    padded = np.append(edges, -1)  # for a pair beyond the last edge
    return np.all(padded[machine.search(edges, asked)] == asked)


def _layers(pieces: Pieces) -> Array:
    """Give each vertex a layer within its piece, from 0 to n + 7."""
    size = pieces.count(np.ones(pieces.n, np.bool_))
    layer = _number_one_by_one(pieces, (size > 1) & (size <= _SMALL_PIECE))
    large = size > _SMALL_PIECE
    border = _Border(pieces, large, pieces.is_upward)
    has_border = pieces.count(pieces.degrees(border.is_arc) > 0) > 0
    # A large piece is *searched* if some vertex of its border sees under 2/5 of it.
    is_weak = border.is_arc & (5 * border.reach < 2 * size[pieces.tails])
    searched = large & (pieces.count(pieces.degrees(is_weak) > 0) > 0)

    raised = _raise_from_border(pieces, searched, size, border)
    layer[raised] = pieces.n + 7  # above any layer that the other cases give
    rest = pieces.largest_component(searched & ~raised)
    rest &= 5 * pieces.count(rest) > 4 * size

    # Any other piece with a border is split by intersecting the border's neighbourhoods. So is what
    # a search has left, if that is still too large.
    intersected = (large & has_border & ~searched) | rest
    leads_up = pieces.is_upward | (pieces.is_inner & raised[pieces.heads])
    shared, is_all_border_used = _intersect(
        pieces, intersected, _Border(pieces, intersected, leads_up)
    )
    layer[shared] = 1
    # The last case is a piece without a border, or a part that all of its border sees.
    unbordered = (large & ~has_border) | pieces.largest_component(shared & is_all_border_used)
    layer[unbordered] = 2 + _split_without_border(pieces, unbordered)[unbordered]
    return layer


class _Border:
    """The arcs that lead up from a part of each piece, and their heads' places in its border."""

    def __init__(self, pieces: Pieces, part: Array, leads_up: Array) -> None:
        self.is_arc = leads_up & part[pieces.tails]
        arcs = np.flatnonzero(self.is_arc)
        piece = pieces.piece[pieces.tails[arcs]]
        number = _ranks(pieces.machine, piece * pieces.n + pieces.heads[arcs])
        pieces.machine.sums(len(arcs))
        self.place = np.zeros(len(leads_up), np.int64)  # from 0, by rising vertex number
        self.reach = np.zeros(len(leads_up), np.int64)  # the head's neighbours in the part
        self.place[arcs] = number - pieces.least_by(piece, number)[piece]
        self.reach[arcs] = np.bincount(number)[number]
        # A border's size is its largest place plus 1. A maximum is a minimum of the negatives.
        sizes = -pieces.least_by(piece, -1 - self.place[arcs])
        self.size = np.maximum(sizes, 0)[pieces.piece]


def _number_one_by_one(pieces: Pieces, small: Array) -> Array:
    layer = np.zeros(pieces.n, np.int64)
    for level in range(_SMALL_PIECE, 0, -1):
        is_counted = pieces.is_upward | (pieces.is_inner & (layer[pieces.heads] > 0))
        layer[pieces.best(small & (layer == 0), pieces.degrees(is_counted))] = level
    return layer


def _light(pieces: Pieces, part: Array, size: Array) -> Array:
    return part & (5 * pieces.neighbours_in(part) <= 3 * size)


def _grow(pieces: Pieces, part: Array, size: Array, time: Array, joins_at: Array) -> Array:
    """Let each vertex add itself and its neighbours at its time, up to 4/5 of the part."""
    arcs = pieces.is_inner & part[pieces.tails]
    by_neighbour = pieces.least_by(pieces.tails[arcs], time[pieces.heads[arcs]])
    joins_at = np.minimum.reduce([joins_at, time, by_neighbour])
    return part & (joins_at < pieces.select(part, joins_at, 4 * size // 5))


def _raise_from_border(pieces: Pieces, part: Array, size: Array, border: _Border) -> Array:
    """Grow from the light vertices of the border, and then on through light vertices."""
    is_light = border.is_arc & part[pieces.tails] & (5 * border.reach <= 3 * size[pieces.tails])
    by_border = pieces.least_by(pieces.tails[is_light], border.place[is_light])
    time = pieces.connected_order(_light(pieces, part, size), may_start=by_border < NEVER)
    return _grow(pieces, part, size, time, by_border)


def _intersect(pieces: Pieces, part: Array, border: _Border) -> tuple[Array, Array]:
    """Find what the border's first neighbourhoods share, and tell whether all of them were used."""
    pieces.machine.sums(len(border.is_arc))
    before = np.cumsum(border.is_arc) - border.is_arc
    place_in_row = before - pieces.least_by(pieces.tails, before)[pieces.tails]
    # Both are sorted, so a vertex's i-th border arc has place i exactly if it sees the first i + 1.
    streak = pieces.degrees(border.is_arc & (border.place == place_in_row))
    # The longest streak that at least a fifth of the part reaches.
    used = pieces.select(part, streak, 4 * pieces.count(part) // 5)
    return part & (streak >= used), used == border.size


def _split_without_border(pieces: Pieces, part: Array) -> Array:
    """Give each vertex of the part a layer from 0 to n, where no border can guide the split."""
    size = pieces.count(part)
    light = _light(pieces, part, size)
    heavy = part & ~light
    largest = pieces.largest_component(light)
    growing = part & (5 * pieces.count(largest) > 4 * size)
    time = pieces.connected_order(largest & growing, may_start=largest)
    layer = _grow(pieces, growing, size, time, time).astype(np.int64)

    # Look for two heavy vertices, `one` and `other`, that are not adjacent. Raise their common
    # neighbours or, if there are no such two, all the heavy vertices.
    no_score = np.zeros(pieces.n, np.int64)
    one = pieces.best(heavy & (pieces.neighbours_in(heavy) < pieces.count(heavy) - 1), no_score)
    is_near_one = pieces.neighbours_in(one) > 0
    has_non_adjacent = pieces.count(one) > 0
    other = pieces.best(heavy & has_non_adjacent & ~one & ~is_near_one, no_score)
    common = part & is_near_one & (pieces.neighbours_in(other) > 0)
    raised = ~growing & np.where(has_non_adjacent, common, heavy)
    layer[raised] = 1 + pieces.vertices[raised]
    return layer
