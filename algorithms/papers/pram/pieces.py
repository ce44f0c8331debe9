"""What a round of Klein's algorithm asks of its pieces, answered for all of them at once.

A set of vertices is an array of flags, which stands for a subset of every piece. A number that
belongs to a piece is given by vertex: each vertex has that of its own piece.
"""

import numpy as np

from ...jit.compiler import Array
from .components import FindComponents, Forest
from .machine import Machine

NEVER = np.iinfo(np.int64).max // 4  # infinity, with room for arithmetic on it


class Pieces:
    """The connected components of each rank."""

    def __init__(
        self, machine: Machine, find: FindComponents, tails: Array, heads: Array, rank: Array
    ) -> None:
        self.machine = machine
        self._find = find
        self.tails = tails
        self.heads = heads
        self.n = len(rank)
        self.vertices = np.arange(len(rank))
        self.is_inner = rank[tails] == rank[heads]  # by arc: it stays within a piece
        self.is_upward = rank[tails] < rank[heads]  # by arc: it leads to a piece's border
        self.piece = self.components(np.ones(self.n, np.bool_)).root

    def components(self, members: Array) -> Forest:
        self.machine.step(len(self.tails))
        kept = np.flatnonzero(self.is_inner & members[self.tails] & members[self.heads])
        root, arcs = self._find(self.machine, self.n, self.tails[kept], self.heads[kept])
        return Forest(root, kept[arcs])

    def count(self, members: Array) -> Array:
        """Count the members in each piece."""
        self.machine.sums(self.n)
        return np.bincount(self.piece[members], minlength=self.n)[self.piece]

    def least(self, members: Array, values: Array) -> Array:
        """Find the least value of each piece's members, or NEVER for a piece without members."""
        return self.least_by(self.piece[members], values[members])[self.piece]

    def least_by(self, vertices: Array, values: Array) -> Array:
        """Find for each vertex the least of the values that are listed with it."""
        self.machine.sums(self.n + len(values))
        least = np.full(self.n, NEVER)
        np.minimum.at(least, vertices, values)
        return least

    def best(self, members: Array, score: Array) -> Array:
        """Mark in each piece the first member of highest score."""
        # The least key has the highest score, and in a tie the lowest vertex.
        key = self.vertices - score * self.n
        return members & (key == self.least(members, key))

    def degrees(self, is_counted: Array) -> Array:
        """Count for each vertex how many of its arcs are marked."""
        self.machine.sums(self.n + len(self.tails))
        return np.bincount(self.tails[is_counted], minlength=self.n)

    def neighbours_in(self, members: Array) -> Array:
        return self.degrees(self.is_inner & members[self.heads])

    def select(self, members: Array, values: Array, place: Array) -> Array:
        """Find the value at `place`, from 0, among each piece's members sorted by value."""
        inside = np.flatnonzero(members)
        inside = inside[self.machine.sort(values[inside])]
        inside = inside[self.machine.sort(self.piece[inside])]
        first = self.least_by(self.piece[inside], np.arange(len(inside)))[self.piece]
        found = np.zeros(self.n, np.int64)
        found[members] = values[inside[first[members] + place[members]]]
        return found

    def largest_component(self, members: Array) -> Array:
        root = self.components(members).root
        self.machine.sums(self.n)
        size = np.bincount(root[members], minlength=self.n)
        return members & self.best(members, size)[root]

    def connected_order(self, members: Array, may_start: Array) -> Array:
        """Give each member a time, later than that of a neighbour unless it starts its component.

        It is the first visit of an Euler tour of a spanning tree, and NEVER in a component
        where no member may start.
        """
        root, arcs = self.components(members)
        starts = members & may_start
        start = self.least_by(root[starts], self.vertices[starts])[root]
        arcs = arcs[start[self.tails[arcs]] < NEVER]
        tails = np.concatenate((self.tails[arcs], self.heads[arcs]))
        heads = np.concatenate((self.heads[arcs], self.tails[arcs]))
        time = self.least_by(heads, -self._arcs_left_in_tour(tails, heads, start))
        time[start == self.vertices] = -2 * self.n
        # Times lie between -2n and 0. Each component is shifted by a multiple of 4n, so that its
        # tour ends before the next one's begins.
        return np.where(members & (start < NEVER), (root + 1) * 4 * self.n + time, NEVER)

    def _arcs_left_in_tour(self, tails: Array, heads: Array, start: Array) -> Array:
        """Count the arcs after each arc in the Euler tour, by pointer jumping.

        The second half of the arcs are the first half reversed.
        """
        count = len(tails)
        arcs = np.arange(count)
        around = self.machine.sort(tails)
        first = self.least_by(tails[around], arcs)
        self.machine.step(count, 3)
        following = np.empty(count, np.int64)  # the next arc that leaves the same vertex
        is_last = tails[around] != np.append(tails[around][1:], -1)
        following[around] = around[np.where(is_last, first[tails[around]], arcs + 1)]
        # After an arc, the tour takes the one that follows its reverse.
        successor = following[(arcs + count // 2) % max(count, 1)]
        is_end = (heads == start[heads]) & (successor == around[first[heads]])
        successor[is_end] = arcs[is_end]
        left = (~is_end).astype(np.int64)
        while not is_end[successor].all():
            self.machine.step(count)
            left = left + left[successor]
            successor = successor[successor]
        return left
