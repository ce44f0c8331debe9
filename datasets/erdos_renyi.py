"""Connected Erdős–Rényi graphs."""

import numpy as np

from ..algorithms.jit.compiler import Array
from ..algorithms.structures.capacity import require_edges
from ..algorithms.structures.components import component_roots


def connected_edges(n: int, density: float, rng: np.random.Generator) -> Array:
    """Draw G(n, p), then join its components with one edge each. O(n + m) draws."""
    edges = _draw(n, density, rng)
    root = component_roots(n, edges)
    chosen = np.empty(n, np.int32)
    shuffled = rng.permutation(n)
    chosen[root[shuffled]] = shuffled  # a random vertex of each component
    # In a random order, each component's chosen vertex is joined to that of an earlier one.
    joints = rng.permutation(chosen[root == np.arange(n)])
    earlier = rng.integers(0, np.arange(1, len(joints)))
    return np.concatenate((edges, np.column_stack((joints[1:], joints[earlier]))))


def _draw(n: int, density: float, rng: np.random.Generator) -> Array:
    # The gaps between present pairs are geometric, so absent pairs cost nothing.
    pairs = n * (n - 1) // 2
    require_edges(round(density * pairs) + n, "the random graph")
    batches = [np.empty((0, 2), np.int32)]
    last = -1
    while density > 0 and last < pairs:
        gaps = rng.geometric(density, min(int(density * pairs) + 16, 1 << 18))
        # A tiny density gives huge gaps, whose sum must not overflow.
        numbers = last + np.cumsum(gaps.clip(max=pairs + 1))
        beyond = numbers >= pairs
        if beyond.any():
            last = pairs
            numbers = numbers[: beyond.argmax()]
        else:
            last = int(numbers[-1])
        # The pair (smaller, larger) has the number larger * (larger - 1) / 2 + smaller.
        larger = ((1 + np.sqrt(1 + 8.0 * numbers)) / 2).astype(np.int64)
        larger -= larger * (larger - 1) // 2 > numbers  # the root may round either way
        larger += larger * (larger + 1) // 2 <= numbers
        smaller = numbers - larger * (larger - 1) // 2
        batches.append(np.column_stack((smaller, larger)).astype(np.int32))
    return np.concatenate(batches)
