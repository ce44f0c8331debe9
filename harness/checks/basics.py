"""What every check shares: the complaint, and edge look-ups that use no kernel."""

from typing import Any

import numpy as np

from ...algorithms.jit.compiler import Array
from ...algorithms.structures.graph import Graph

Facts = dict[str, int | bool]  # what a table may show of an answer


class WrongAnswer(Exception):
    pass


class Undecided(Exception):
    """The answer is plausible, but too large to be verified."""


def require(condition: Any, complaint: str) -> None:
    if not condition:
        raise WrongAnswer(complaint)


def integers(answer: Any, what: str, below: int, lowest: int = 0) -> Array:
    """Make an array of an answer, which must be integers from `lowest` and under `below`."""
    try:
        values = np.asarray(list(answer) if isinstance(answer, (set, frozenset)) else answer)
    except ValueError:
        raise WrongAnswer(f"{what} is ragged") from None
    # NumPy takes an empty list for floats.
    is_integers = values.dtype.kind in "iu" or values.size == 0
    require(values.ndim > 0 and is_integers, f"{what} is not integers")
    require(np.all((lowest <= values) & (values < below)), f"{what} has an entry out of range")
    return values.astype(np.int64)


def permutation(answer: Any, n: int) -> Array:
    order = integers(answer, "the order", n)
    require(np.array_equal(np.sort(order), np.arange(n)), "the order is not a permutation")
    return order


def arcs(graph: Graph) -> tuple[Array, Array]:
    tails = np.repeat(np.arange(graph.n), np.diff(graph.indptr))
    return tails, graph.indices.astype(np.int64)


def contained(keys: Array, sorted_keys: Array) -> Array:
    """Tell for each key whether it is among `sorted_keys`. No key may be negative."""
    padded = np.append(sorted_keys, -1)  # for a key beyond the last
    return padded[np.searchsorted(sorted_keys, keys)] == keys


def are_edges(graph: Graph, us: Array, vs: Array) -> Array:
    """Test whether the pairs are edges. The flags come in another order, so use `any` or `all`."""
    tails, heads = arcs(graph)
    # Each pair is packed into one key. Those of the arcs are sorted, as the graph's rows are.
    return contained(np.sort(us * graph.n + vs), tails * graph.n + heads)


def forward_edges(graph: Graph, order: Array) -> tuple[Array, Array]:
    """List each edge as the positions of its earlier and its later end in the order."""
    position = np.argsort(order)
    tails, heads = (position[ends] for ends in arcs(graph))
    return tails[tails < heads], heads[tails < heads]
