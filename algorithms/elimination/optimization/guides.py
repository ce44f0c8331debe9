"""Guides: numbers on the vertices of a connected graph, which rise from one end to the other."""

import numpy as np

from ...jit.compiler import Array, kernel
from ...structures.graph import Graph
from .clock import Clock

_DAMPING = 3.0, 10.0  # over the diameter; with less, only the very smoothest waves are left
_SETTLING = 8  # a rough wave shrinks by e to this power
_ARCS_PER_CALL = 2_000_000  # some milliseconds, after which the clock is read


def by_distance(graph: Graph, random: np.random.Generator) -> Array:
    """Say how much nearer each vertex is to one pole than to another, which lies far from it."""
    n = graph.n
    near = distances(graph.indptr, graph.indices, int(random.integers(n)))
    far = distances(graph.indptr, graph.indices, farthest(near, random))
    if random.random() < 0.5:
        near = distances(graph.indptr, graph.indices, farthest(far, random))
    return near - far + random.random(n)  # the fractions only break ties


def by_smoothing(graph: Graph, random: np.random.Generator, clock: Clock) -> Array:
    """Smooth random numbers, until a random mix of the Laplacian's lowest eigenvectors is left.

    Its levels are straight even where distances bend, as on a torus. Each number moves towards
    the mean of its neighbours, with momentum, so the steps are about as many as the diameter.
    """
    diameter = int(distances(graph.indptr, graph.indices, int(random.integers(graph.n))).max())
    damping = min(random.uniform(*_DAMPING) / (1.5 * diameter + 1), 0.4)
    values = random.standard_normal(graph.n)
    before = values.copy()
    steps = int(_SETTLING / damping)
    steps_per_call = 2 * (_ARCS_PER_CALL // (2 * len(graph.indices) + 1) + 1)
    while steps > 0 and not clock.is_up():
        _smooth(graph.indptr, graph.indices, values, before, min(steps, steps_per_call), damping)
        steps -= steps_per_call
    return values


def farthest(distance: Array, random: np.random.Generator) -> int:
    return int(np.argmax(distance + random.random(len(distance))))


@kernel
def _smooth(
    indptr: Array, indices: Array, values: Array, before: Array, steps: int, damping: float
) -> None:
    """Take some steps. The two arrays take turns at holding the newer values."""
    momentum = 1 - 2 * damping
    for _ in range(steps):
        for v in range(len(values)):
            total = values[v]
            for arc in range(indptr[v], indptr[v + 1]):
                total += values[indices[arc]]
            mean = total / (indptr[v + 1] - indptr[v] + 1)
            before[v] = mean + momentum * (values[v] - before[v])
        values, before = before, values


@kernel
def distances(indptr: Array, indices: Array, source: int) -> Array:
    n = len(indptr) - 1
    distance = np.full(n, -1, np.int32)
    queue = np.empty(n, np.uint32)
    distance[source] = 0
    queue[0] = source
    head = 0
    tail = 1
    while head < tail:
        v = queue[head]
        head += 1
        for arc in range(indptr[v], indptr[v + 1]):
            w = indices[arc]
            if distance[w] < 0:
                distance[w] = distance[v] + 1
                queue[tail] = w
                tail += 1
    return distance
