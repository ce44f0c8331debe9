"""Simulated annealing on a sweep, by shifting single vertices along its order.

The *front* at a position has the later vertices with a neighbour there or earlier, and the largest
front bounds the width. A shift changes only the fronts on its way, so long ones are cheap.
"""

from typing import Any, NamedTuple

import numpy as np

from ...jit.compiler import Array, inlined_kernel, kernel
from ...structures.graph import Graph
from .annealing import next_random
from .clock import Clock
from .parts import Effort

_HOT = 0.3
_COLD = 0.04
_BASE = 1.2  # of the energy, for each vertex by which a front is below the best width
_LEAST_STAGES = 32  # in which the temperature falls
_WORK_PER_STAGE = 4_000_000  # arcs and positions: some milliseconds, after which the clock is read
_index: Any = np.uint32  # an unsigned index spares Numba's test for a negative one


class _Line(NamedTuple):
    order: Array
    position: Array
    front: Array  # front[i] is the size before position i, so front[0] is 0


def anneal_sweep(
    graph: Graph,
    order: Array,
    movable: int,
    effort: Effort,
    random: np.random.Generator,
    clock: Clock,
) -> Array:
    """Return the order with the least fronts that annealing meets.

    Only the first `movable` vertices move.
    """
    rows = graph.indptr, graph.indices
    position = np.argsort(order).astype(np.int32)
    line = _Line(order.astype(np.int32), position, _front_sizes(*rows, position))
    best = order
    least = _cost(line.front[: movable + 1])
    reach = least[0] * 2 // 3 + 4  # positions, which is most of the way across a front
    work_per_shift = np.square(np.diff(graph.indptr), dtype=float).mean() + reach
    shifts = int(min(effort.steps * movable, effort.most_work / work_per_shift))
    stages = max(int(shifts * work_per_shift / _WORK_PER_STAGE), _LEAST_STAGES)
    # What a shift may cost at a temperature of 1, at evenly spaced probabilities.
    slack = -np.log((np.arange(64) + 0.5) / 64)
    energy = _energies(least[0], graph.n)
    for temperature in np.geomspace(_HOT, _COLD, stages):
        if clock.is_up():
            break
        state = int(random.integers(1, 1 << 32))
        count = shifts // stages + 1
        _shift_some(*rows, *line, movable, energy, temperature * slack, reach, count, state)
        cost = _cost(line.front[: movable + 1])
        if cost[0] < least[0]:
            energy = _energies(cost[0], graph.n)
        if cost <= least:
            least = cost
            best = line.order.copy()
    return best


def _cost(front: Array) -> tuple[int, int]:
    largest = int(front.max())
    return largest, int(np.count_nonzero(front == largest))


def _energies(width: int, n: int) -> Array:
    """Give each size of a front its energy: exponential up to `width`, and linear above it."""
    excess = np.arange(n + 1.0) - width
    return _BASE ** np.minimum(excess, 0) + (_BASE - 1) * np.maximum(excess, 0)


@kernel
def _front_sizes(indptr: Array, indices: Array, position: Array) -> Array:
    n = len(position)
    sizes = np.zeros(n + 1, np.int32)
    for v in range(n):
        first = position[v]
        for arc in range(indptr[v], indptr[v + 1]):
            first = min(first, position[indices[arc]])
        sizes[first + 1] += 1
        sizes[position[v] + 1] -= 1
    for place in range(n):
        sizes[place + 1] += sizes[place]
    return sizes


@kernel
def _shift_some(
    indptr: Array,
    indices: Array,
    order: Array,
    position: Array,
    front: Array,
    movable: int,
    energy: Array,
    slack: Array,
    reach: int,
    count: int,
    state: int,
) -> None:
    """Shift random vertices up or down, each to the farthest place within reach that it may take.

    A vertex's *gain* is by how much it enlarges the front of the others before some position.
    """
    drops = np.zeros(len(order) + 1, np.int32)  # by position: how far the gain falls there
    places = np.empty(len(order), np.int64)  # at which it falls
    for _ in range(count):
        state = next_random(state)
        start = state * movable >> 32  # a random position, as the state is below 2³²
        v = order[_index(start)]
        falls = _list_falls(indptr, indices, position, v, places)
        gain = -1
        for index in range(falls):
            drops[_index(places[index])] += 1
            gain += places[index] > start
        state = next_random(state)
        step = 1 if state & 64 else -1
        limit = min(start + reach, movable - 1) if step > 0 else max(start - reach, 0)
        end = _farthest(front, drops, energy, start, limit, step, gain, slack[_index(state & 63)])
        for place in range(start + step, end + step, step):
            gain -= step * drops[_index(place)]
            # The other vertex takes the place that v leaves, and the front between them changes.
            between = place + (step < 0)
            front[_index(between)] = front[_index(between + step)] - step * gain
            order[_index(place - step)] = order[_index(place)]
            position[_index(order[_index(place)])] = place - step
        order[_index(end)] = v
        position[_index(v)] = end
        for index in range(falls):
            drops[_index(places[index])] = 0


@inlined_kernel
def _list_falls(indptr: Array, indices: Array, position: Array, v: Any, places: Array) -> int:
    """List the positions at which the gain of v falls by one, and return their count.

    It does where another vertex first reaches a neighbour of v, and where one first reaches v.
    """
    count = 0
    reached_itself = len(position)
    for arc in range(indptr[_index(v)], indptr[_index(v + 1)]):
        neighbour = indices[arc]
        reached = position[neighbour]
        reached_itself = min(reached_itself, reached)
        for further in range(indptr[neighbour], indptr[neighbour + 1]):
            other = indices[further]
            if other != v:
                reached = min(reached, position[other])
        places[_index(count)] = reached
        count += 1
    places[_index(count)] = reached_itself
    return count + 1


@inlined_kernel
def _farthest(
    front: Array,
    drops: Array,
    energy: Array,
    start: int,
    limit: int,
    step: int,
    gain: Any,
    allowed: Any,
) -> int:
    """Find the farthest position up to `limit` that raises the energy by `allowed` at most."""
    end = start
    rise = 0.0
    for place in range(start + step, limit + step, step):
        gain -= step * drops[_index(place)]
        between = place + (step < 0)
        size = front[_index(between + step)] - step * gain
        rise += energy[_index(size)] - energy[_index(front[_index(between)])]
        if rise <= allowed:
            end = place
    return end
