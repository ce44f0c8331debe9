"""The seeded graph families."""

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from ..algorithms.errors import InputError, unknown
from ..algorithms.jit.compiler import Array
from ..algorithms.structures.capacity import require_memory
from ..algorithms.structures.graph import Graph
from . import lattices
from .chordal_generators import clique_tree_edges, interval_edges, k_tree_edges
from .erdos_renyi import connected_edges
from .formats.scanner import MAX_FILE_VERTICES
from .patterns import find_pattern

Rng = np.random.Generator


@dataclass(frozen=True)
class Family:
    about: str
    edges: Callable[..., Array]
    parameters: tuple[str, ...] = ()  # at most one may be given


def _erdos_renyi(n: int, rng: Rng, density: float = 0.1) -> Array:
    return connected_edges(n, density, rng)


def _sparse(n: int, rng: Rng, degree: float = 6) -> Array:
    return connected_edges(n, min(1.0, degree / max(n - 1, 1)), rng)


def _clique_tree(
    n: int, rng: Rng, degree: float = 8, density: float | None = None, edges: int | None = None
) -> Array:
    if edges is None:
        wanted = degree * n / 2 if density is None else density * n * (n - 1) / 2
        edges = max(round(min(wanted, n * n)), n - 1)
    return clique_tree_edges(n, edges, rng)


def _k_tree(n: int, rng: Rng, k: int = 4) -> Array:
    return k_tree_edges(n, k, rng)


def _interval(n: int, rng: Rng, degree: float = 8, density: float | None = None) -> Array:
    return interval_edges(n, degree if density is None else max(density * n, 1), rng)


def _joined_to(earlier: Array) -> Array:
    """List the edges that join each vertex v from 1 on to `earlier[v - 1]`."""
    return np.column_stack((np.arange(1, len(earlier) + 1), earlier))


FAMILIES = {
    "erdos-renyi": Family("G(n, p), made connected; density 0.1", _erdos_renyi, ("density",)),
    "sparse": Family("the same at a fixed mean degree, 6", _sparse, ("degree",)),
    "clique-tree": Family(
        "chordal, by growing and merging cliques; degree 8",
        _clique_tree,
        ("degree", "density", "edges"),
    ),
    "k-tree": Family("a random k-tree; k 4", _k_tree, ("k",)),
    "interval": Family("a connected interval graph; degree 8", _interval, ("degree", "density")),
    "tree": Family(
        "a random recursive tree", lambda n, rng: _joined_to(rng.integers(0, np.arange(1, n)))
    ),
    "path": Family("a path", lambda n, rng: _joined_to(np.arange(n - 1))),
    "star": Family("a star", lambda n, rng: _joined_to(np.zeros(max(n - 1, 0), np.int64))),
    "grid": Family("a square grid, with a short last row", lattices.grid),
    "grid-3d": Family("a cubic grid, with a short last layer", lattices.grid_3d),
    "torus": Family("a square grid that wraps around both ways", lattices.torus),
    "triangular": Family("a square grid with a diagonal in each square", lattices.triangular),
    "grid-lines": Family("the line graph of a square grid", lattices.grid_lines),
    "grid-circuit": Family("the wires of a circuit on a square of qubits", lattices.grid_circuit),
    "random-circuit": Family("the wires of one with random pairs", lattices.random_circuit),
    "complete": Family("every edge", lambda n, rng: k_tree_edges(n, n, rng)),
}


def generate(family: str, n: int, *, seed: int = 1, **parameters: float) -> Graph:
    """Generate a graph of `family` on n vertices, with its vertex numbers shuffled.

    The same arguments give the same graph. `chordalbench list families` shows the parameters.
    A pattern that `validate` has found gives as many whole copies as fit into n vertices, in its
    own numbering. A Graph has no directions, so those of a directed pattern are dropped.

    >>> generate("k-tree", 10, k=2)
    Graph(n=10, m=17)
    """
    family, in_text = parse_family(family)
    parameters |= in_text
    check_parameters(family, parameters)
    if not 0 <= operator.index(n) <= MAX_FILE_VERTICES:
        raise InputError(f"n must be between 0 and {MAX_FILE_VERTICES:,}, not {n:,}")
    if seed < 0:
        raise InputError(f"the seed must not be negative, and is {seed}")
    if pattern := find_pattern(family):
        numbers, arcs = pattern.instance(n, seed)
        return Graph.from_edges(len(numbers), arcs)
    require_memory(64 * n, f"generating {n:,} vertices")
    rng = np.random.default_rng([seed, n])
    given = {
        key: int(value) if key in ("k", "edges") else value for key, value in parameters.items()
    }
    edges = FAMILIES[family].edges(n, rng, **given)
    new_number = rng.permutation(n).astype(np.int32)
    for start in range(0, len(edges), 1 << 20):  # in place, to keep the peak low
        edges[start : start + (1 << 20)] = new_number[edges[start : start + (1 << 20)]]
    return Graph.from_edges(n, edges)


def directed_arcs(family: str, n: int, seed: int) -> Array | None:
    """List the arcs of the graph that `generate` makes, if its family is directed."""
    pattern = find_pattern(family)
    if pattern and pattern.is_directed:
        return pattern.instance(n, seed)[1]
    return None


def is_dense(family: str, parameters: Mapping[str, float]) -> bool:
    """Tell whether a family's edges grow as the square of its vertices."""
    if pattern := find_pattern(family):
        return pattern.is_dense
    return "density" in parameters or family in ("erdos-renyi", "complete")


def check_parameters(family: str, parameters: Mapping[str, float]) -> None:
    if family in FAMILIES:
        accepted = FAMILIES[family].parameters
    elif find_pattern(family):
        accepted = ()
    else:
        raise unknown("family", family, FAMILIES)
    for key, value in parameters.items():
        if key not in accepted:
            raise InputError(f"{family} takes {' or '.join(accepted) or 'no parameter'}, not {key}")
        if key == "density" and not 0 <= value <= 1:
            raise InputError(f"density must be between 0 and 1, not {value}")
        if key == "degree" and not 0 < value < 1e12:
            raise InputError(f"degree must be above 0, not {value}")
        if key in ("k", "edges") and not (0 <= value < 1e18 and value == int(value)):
            raise InputError(f"{key} must be a whole number, not {value}")
    if len(parameters) > 1:
        raise InputError(f"give {family} only one of {', '.join(parameters)}")


def parse_family(text: str) -> tuple[str, dict[str, float]]:
    """Split a family as a user writes it, "k-tree:k=8", or as `series_name` does."""
    family, _, setting = text.partition(":" if ":" in text else " ")
    key, _, value = setting.partition("=")
    try:
        parameters = {key.strip(): float(value)} if setting else {}
    except ValueError:
        raise InputError(f"{text!r}: write a parameter as in erdos-renyi:density=0.5") from None
    check_parameters(family, parameters)
    return family, parameters


def series_name(family: str, parameters: Mapping[str, float]) -> str:
    words = [family]
    for name, value in parameters.items():
        # A density is shortened, and a count is written in full.
        digits = 3 if value < 1 else 12
        words.append(f"{name}={value:.{digits}g}")
    return " ".join(words)
