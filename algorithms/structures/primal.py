"""The primal graph of a family of sets, which joins any two members of one set."""

import numbers
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..jit.compiler import Array
from .capacity import require_edges, require_memory


def of_cliques(cliques: Iterable[Iterable[Hashable]]) -> tuple[int, Array, Sequence[Any]]:
    """Give the arguments of `Graph.from_edges`."""
    try:
        listed = [list(clique) for clique in cliques]
        labels: Sequence[Any] = list(dict.fromkeys(name for clique in listed for name in clique))
    except TypeError:
        raise InputError("each clique must be a collection of names or numbers") from None
    if all(isinstance(name, numbers.Integral) for name in labels):
        labels = sorted(map(int, labels))
    number = {name: v for v, name in enumerate(labels)}
    members = np.array([number[name] for clique in listed for name in clique], np.int32)
    if labels == list(range(len(labels))):
        labels = range(len(labels))
    return len(labels), pairs_within(members, np.array(list(map(len, listed)), np.int64)), labels


def pairs_within(members: Array, sizes: Array) -> Array:
    """List each two members of each set. The sets stand one after another, and have these sizes."""
    count = int((sizes * (sizes - 1) // 2).sum())
    require_edges(count, "the primal graph")
    require_memory(32 * count, f"the primal graph's {count:,} pairs")
    begins = np.cumsum(sizes) - sizes
    edges = [np.empty((0, 2), np.int32)]
    for size in np.unique(sizes[sizes > 1]):
        sets = members[begins[sizes == size, np.newaxis] + np.arange(size)]
        edges.append(sets[:, np.column_stack(np.triu_indices(size, 1))].reshape(-1, 2))
    return np.concatenate(edges)
