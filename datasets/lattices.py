"""Lattices, a line graph of one, and the graphs of quantum circuits, for any number of vertices."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from ..algorithms.jit.compiler import Array
from ..algorithms.structures.components import component_roots

Rng = np.random.Generator


def grid(n: int, rng: Rng) -> Array:
    width = max(math.isqrt(n), 1)
    cells = np.arange(n)
    across = cells[cells % width > 0]
    down = cells[width:]
    return np.concatenate(
        (np.column_stack((across - 1, across)), np.column_stack((down - width, down)))
    )


def grid_3d(n: int, rng: Rng) -> Array:
    side = max(round(n ** (1 / 3)), 1)
    cells = np.arange(n)
    # For each axis: the step between neighbouring cells, and the cells that have one before.
    has_earlier = {
        1: cells % side > 0,
        side: cells // side % side > 0,
        side * side: cells >= side * side,
    }
    return np.concatenate(
        [np.column_stack((cells[has] - step, cells[has])) for step, has in has_earlier.items()]
    )


def torus(n: int, rng: Rng) -> Array:
    """Join each vertex to the next, and to the one a row further on, all around one helix."""
    cells = np.arange(n)
    steps = (1, math.isqrt(n))
    return np.concatenate([np.column_stack((cells, (cells + step) % max(n, 1))) for step in steps])


def triangular(n: int, rng: Rng) -> Array:
    width = max(math.isqrt(n), 1)
    cells = np.arange(width, n)
    cells = cells[cells % width > 0]
    return np.concatenate((grid(n, rng), np.column_stack((cells - width - 1, cells))))


def grid_lines(n: int, rng: Rng) -> Array:
    """List the edges of a grid's line graph. Each cell has a line to its right, and one down."""
    row = 2 * max(math.isqrt(n // 2), 1)
    right = np.arange(0, n + row, 2)
    left = np.where(right % row > 0, right - 2, -1)
    return _cliques(np.column_stack((right, right + 1, left, right + 1 - row)), n)


def grid_circuit(n: int, rng: Rng) -> Array:
    """Make a circuit on a square of qubits, whose layers of gates go in four directions in turn."""
    side = max(round((n / 2) ** (1 / 3)), 2)  # so that cuts in space and in time are about alike
    qubits = np.arange(side * side).reshape(side, side)
    layers = []
    for first, square in itertools.product((0, 1), (qubits, qubits.T)):
        pairs = (square[first:-1:2].ravel(), square[first + 1 :: 2].ravel())
        layers.append(np.column_stack(pairs))
    return _circuit(n, side * side, itertools.cycle(layers))


def random_circuit(n: int, rng: Rng) -> Array:
    """Make a circuit of about ten layers, each of which pairs the qubits at random."""
    qubits = 2 * max(n // 20, 1)
    layers = (rng.permutation(qubits).reshape(-1, 2) for _ in itertools.count())
    return _circuit(n, qubits, layers)


def _circuit(n: int, qubits: int, layers: Iterator[Array]) -> Array:
    """List the edges between a circuit's first n wires. A gate joins the four that it touches."""
    wire_of = np.arange(qubits)
    wires = qubits
    gates = [np.empty((0, 4), np.int64)]
    while wires < n:
        pairs = next(layers)
        new = wires + np.arange(pairs.size).reshape(-1, 2)
        gates.append(np.column_stack((wire_of[pairs], new)))
        wire_of[pairs] = new
        wires += pairs.size
    edges = _cliques(np.concatenate(gates), n)
    # A tiny circuit may have too few gates to be connected.
    roots = np.unique(component_roots(n, edges))
    return np.concatenate((edges, np.column_stack((roots[:-1], roots[1:]))))


def _cliques(members: Array, n: int) -> Array:
    """Join the members of each row, as far as they are vertices."""
    columns = itertools.combinations(range(members.shape[1]), 2)
    edges = np.concatenate([members[:, pair] for pair in columns])
    return edges[((edges >= 0) & (edges < n)).all(axis=1)]
