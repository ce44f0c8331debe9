"""Optimal orders for the small parts of a graph, by dynamic programming over vertex sets.

Components are independent for every goal. For fill and width, so are parts that share one vertex.
"""

from typing import NamedTuple

import numpy as np

from ...jit.compiler import Array, kernel
from ...structures.bit_rows import count_bits, lowest_bit
from .parts import FILL, HEIGHT, Part
from .pieces import cut_at, group_by

MOST_VERTICES = 16
# The search may visit `_SETS` vertex sets in all, and `_SETS_PER_VERTEX` more for each vertex.
_SETS = 1 << 18
_SETS_PER_VERTEX = 16


class Solved(NamedTuple):
    order: Array  # all the vertices, in an order that is no worse than before
    value: int  # the goal's value for the solved parts together
    unsolved: Array  # the positions, in the order before, of the other parts' vertices


def solve_small_parts(whole: Part) -> Solved:
    n = len(whole)
    goal = whole.problem.goal
    # The tree is cut above each vertex with no later neighbour or, for fill and width, only one.
    top = cut_at(whole, whole.later_degrees <= (0 if goal == HEIGHT else 1))
    parts = group_by(top, n)
    sizes = parts.sizes
    small = np.flatnonzero((sizes > 1) & (sizes <= MOST_VERTICES))
    # Take the smallest parts first, for as long as their sets are within the allowance.
    small = small[np.argsort(sizes[small], kind="stable")]
    small = small[np.cumsum(1 << sizes[small]) <= _SETS + _SETS_PER_VERTEX * n]
    table = np.empty((3, 1 << int(sizes[small].max(initial=0))), np.int32)
    rows = whole.graph.indptr, whole.graph.indices
    values = _solve_each(*rows, *parts, small, goal, table)
    value = values.sum() if goal == FILL else values.max(initial=0)
    is_unsolved = sizes > 1
    is_unsolved[small] = False
    return Solved(whole.order[parts.members], int(value), np.flatnonzero(is_unsolved[top]))


@kernel
def _solve_each(
    indptr: Array,
    indices: Array,
    begins: Array,
    members: Array,
    tops: Array,
    goal: int,
    table: Array,
) -> Array:
    """Put each part's run of `members` into an optimal order. Returns the parts' values.

    The three rows of `table` are the arrays of `_fill_table`.
    """
    values = np.empty(len(tops), np.int64)
    local = np.full(len(indptr) - 1, -1, np.int32)
    for index, top in enumerate(tops):
        vertices = members[begins[top] : begins[top + 1]].copy()
        size = len(vertices)
        edges = 0
        for place, v in enumerate(vertices):
            local[v] = place
        for place, v in enumerate(vertices):
            mask = 0
            for arc in range(indptr[v], indptr[v + 1]):
                w = np.int64(indices[arc])
                # Only the vertex that the part shares with the rest lies beyond its top. It gets
                # bit `size`.
                if w > top or local[w] >= 0:
                    mask |= 1 << (size if w > top else np.int64(local[w]))
            table[0, 1 << place] = mask
            edges += count_bits(mask >> place)  # the higher ones, so that each counts once
        for v in vertices:
            local[v] = -1
        values[index] = _fill_table(size, goal, table[0], table[1], table[2])
        if goal == FILL:
            values[index] -= edges
        left = (1 << size) - 1  # the set of the vertices that are not yet placed
        for place in range(begins[top + 1] - 1, begins[top] - 1, -1):
            last = table[2, left]
            members[place] = vertices[last]
            left = left ^ (1 << np.int64(last))
    return values


@kernel
def _fill_table(size: int, goal: int, neighbours: Array, cost: Array, last: Array) -> int:
    """Find for each set of vertices its neighbours, its least cost, and its last vertex.

    A set is a mask of bits, and its cost is that of eliminating it first. `neighbours` starts with
    those of single vertices. Returns the cost of the whole set.
    """
    neighbours[0] = 0
    cost[0] = -1 if goal == HEIGHT else 0  # a single vertex must come to a height of 0
    for chosen in range(1, 1 << size):
        lowest = chosen & -chosen  # the set of its lowest vertex alone
        neighbours[chosen] = neighbours[lowest] | neighbours[chosen ^ lowest]
        component = lowest
        while neighbours[component] & chosen & ~component:
            component |= np.int64(neighbours[component]) & chosen
        if component != chosen:  # the set falls into two independent parts
            one = np.int64(cost[component])
            other = np.int64(cost[chosen ^ component])
            last[chosen] = last[component]
        else:  # it is connected, so try each vertex as its last
            # `one` becomes the least cost of the others, and `other` is that of the last one.
            one = 1 << 30
            other = count_bits(neighbours[chosen] & ~chosen)
            waiting = chosen
            while waiting:
                v = lowest_bit(waiting)
                if cost[chosen ^ (1 << v)] < one:
                    one = np.int64(cost[chosen ^ (1 << v)])
                    last[chosen] = v
                waiting &= waiting - 1
            if goal == HEIGHT:
                other = one + 1
        cost[chosen] = one + other if goal == FILL else max(one, other)
    return cost[(1 << size) - 1]
