"""What the readers of formulas, hypergraphs and models share: each set becomes a clique."""

import itertools
from collections.abc import Sequence

import numpy as np

from ...algorithms.structures.primal import pairs_within
from .scanner import RawGraph


def primal_graph(
    n: int,
    sets: Sequence[Sequence[int]],
    noun: str,
    labels: Sequence[str | int] | None = None,
    states: Sequence[int] | None = None,
) -> RawGraph:
    """Join the vertices of each set. `noun` is what the format calls its sets."""
    distinct = [dict.fromkeys(each) for each in sets]  # a repeated member is no loop
    members = np.fromiter(itertools.chain.from_iterable(distinct), np.int32)
    sizes = np.fromiter(map(len, distinct), np.int64)
    edges = pairs_within(members, sizes)
    return RawGraph(n, edges, labels, primal_of=f"{len(sets)} {noun}", states=states)
