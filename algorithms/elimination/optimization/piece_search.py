"""One pass of annealing over the pieces of a tree, each with the rest held still."""

import numpy as np

from ...jit.compiler import Array, Records, kernel
from ...structures.bit_rows import ONE
from .annealing import Schedule, anneal
from .clock import Clock
from .parts import FILL, HEIGHT, TABLES, Part
from .pieces import boundaries, cut_by_size, group_by
from .rotations import NODE

_MOST_WORDS = 1 << 22  # in a piece's table of bits: 32 MB
_MOST_BOUNDARY = 1 << 26  # entries in all the boundaries: 256 MB
_MOST_LEVELS = 100  # a fixed leaf weighs at most as a tree this high, so that weights fit a float
_LARGEST_LOG = 600  # of a table, likewise
_NEGLIGIBLE = 12  # a table that is smaller than the largest by e to this power


def anneal_pieces(
    part: Part, most: int, schedule: Schedule, random: np.random.Generator, clock: Clock
) -> Part:
    """Anneal each piece of at most `most` vertices in turn. The part's value never rises."""
    n = len(part)
    goal = part.problem.goal
    top = cut_by_size(part, most)
    is_top = top == np.arange(n)
    if part.later_degrees[is_top].sum() > _MOST_BOUNDARY:
        return part
    pieces = group_by(top, n)
    boundary = boundaries(part, top)
    parent = np.minimum(part.parent[:n], n)  # a parent in the boundary counts as none
    piece_above = np.append(top, n)[parent]
    hanging = group_by(np.where(is_top, piece_above, n), n)  # by piece: the tops right below it
    height, smooth_height = _heights(part.parent, schedule.base)
    local = np.full(part.graph.n, -1, np.int32)
    order = part.order.copy()
    for piece in critical_pieces(part, top, pieces.sizes > 2):
        if clock.is_up():
            break
        members = pieces.of(piece)
        leaves = hanging.of(piece)
        # The tables of bits have a row for each member and leaf, and a column for each vertex
        # that may be a later neighbour.
        columns = members if goal == HEIGHT else np.append(members, boundary.of(piece))
        shape = len(members) + len(leaves), (len(columns) + 63) // 64
        if shape[0] * shape[1] > _MOST_WORDS:
            continue
        nodes = np.zeros(shape[0] + 2, NODE)  # the last two are the root and "none"
        edges = np.zeros((len(members), shape[1]), np.uint64)
        later = np.zeros(shape, np.uint64)
        local[columns] = np.arange(len(columns))
        _tabulate(part.graph.indptr, part.graph.indices, members, local, edges, later)
        _add_leaves(*boundary, leaves, local, later[len(members) :])
        local[columns] = -1
        if goal == HEIGHT:
            _weigh(nodes[len(members) : -2], leaves, height, smooth_height, schedule.base)
        states = _states_of(part, members, columns) if goal == TABLES else np.empty(0)
        better = anneal(nodes, edges, later, states, schedule, random, clock)
        order[members] = part.order[members[better]]
    # Reordering a piece may have moved its vertices before the pieces below it. So list the pieces
    # one after another, by their tops, which puts the lower ones first.
    return part.problem.part(order[pieces.members])


def critical_pieces(part: Part, top: Array, is_wanted: Array) -> list[int]:
    """List the wanted pieces that decide the part's value, or nearly do, the last first."""
    goal = part.problem.goal
    worst = np.zeros(len(part), np.int64)
    if goal == FILL:
        return np.flatnonzero(is_wanted)[::-1].tolist()
    if goal == TABLES:
        np.maximum.at(worst, top, np.maximum(part.loads, 0).astype(np.int64))
        return np.flatnonzero(is_wanted & (worst >= worst.max() - _NEGLIGIBLE))[::-1].tolist()
    # For height, a vertex's load is the longest path through it: its depth plus its subtree's
    # height.
    loads = part.loads + _heights(part.parent, 2.0)[0] if goal == HEIGHT else part.loads
    np.maximum.at(worst, top, loads.astype(np.int64))
    margin = 1 + part.value // 50  # pieces within 2% of the value count too
    return np.flatnonzero(is_wanted & (worst >= part.value - margin))[::-1].tolist()


def _states_of(part: Part, members: Array, columns: Array) -> Array:
    """Give the states of a piece's columns as floats, all with a lower power if need be."""
    logs = part.states.logs[part.states.kind[columns]]
    largest = max(part.loads[members].max(), logs.max() + part.width, 1)
    return np.exp(logs * min(_LARGEST_LOG / largest, 1))


@kernel
def _heights(parent: Array, base: float) -> tuple[Array, Array]:
    """Find each subtree's height, and the logarithm of its weight as `rotations` defines it."""
    n = len(parent)
    height = np.zeros(n + 1, np.int32)
    smooth = np.zeros(n + 1)
    for v in range(n):
        height[parent[v]] = max(height[parent[v]], height[v] + 1)
        smooth[parent[v]] = np.logaddexp(smooth[parent[v]], smooth[v] + np.log(base))
    return height[:n], smooth[:n]


def _weigh(nodes: Records, leaves: Array, height: Array, smooth: Array, base: float) -> None:
    """Give the fixed leaves their heights and weights, all scaled down if any is too large."""
    excess = max(smooth[leaves].max(initial=0) - _MOST_LEVELS * np.log(base), 0)
    nodes["height"] = height[leaves]
    nodes["weight"] = np.exp(smooth[leaves] - excess)


@kernel
def _tabulate(
    indptr: Array, indices: Array, members: Array, local: Array, edges: Array, later: Array
) -> None:
    """Set the bits of the members' neighbours in `edges`, and of the later ones in `later`."""
    for row, v in enumerate(members):
        for arc in range(indptr[v], indptr[v + 1]):
            column = local[indices[arc]]
            if column >= 0:
                edges[row, column >> 6] |= ONE << np.uint64(column & 63)
            if column > row:
                later[row, column >> 6] |= ONE << np.uint64(column & 63)


@kernel
def _add_leaves(begins: Array, boundary: Array, leaves: Array, local: Array, later: Array) -> None:
    """Set in `later` the bits of each fixed leaf's boundary."""
    for row, leaf in enumerate(leaves):
        for at in range(begins[leaf], begins[leaf + 1]):
            column = local[boundary[at]]
            if column >= 0:
                later[row, column >> 6] |= ONE << np.uint64(column & 63)
