"""The cost of a CRCW PRAM. NumPy does the steps, and `Machine` counts what they would cost."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...jit.compiler import Array
from ...structures.graph import Graph


class CountedAnswer(NamedTuple):
    is_chordal: bool
    rounds: int
    work: int


@dataclass
class Machine:
    """In a round, each active processor does a constant number of reads and writes.

    Work is the sum over the rounds of the active processors. Where several write to one place,
    any one may win.
    """

    rounds: int = 0
    work: int = 0

    def step(self, processors: int, times: int = 1) -> None:
        self.rounds += times
        self.work += times * processors

    def sums(self, items: int) -> None:
        """Count the cost of sums, minima or prefix sums over the items, by a binary tree."""
        self.rounds += _depth(items)
        self.work += items

    def sort(self, keys: Array) -> Array:
        """Return the stable order of the keys, and count the cost of Cole's merge sort."""
        self.step(len(keys), _depth(len(keys)))
        return np.argsort(keys, kind="stable")

    def search(self, ascending: Array, keys: Array) -> Array:
        """Find each key by a binary search, and count the cost."""
        self.step(len(keys), _depth(len(ascending)))
        return np.searchsorted(ascending, keys)

    def answer(self, is_chordal: bool | np.bool_) -> CountedAnswer:
        return CountedAnswer(bool(is_chordal), self.rounds, self.work)


def arcs_of(graph: Graph) -> tuple[Array, Array]:
    """List the tails and the heads of all edges in both directions, sorted by tail and head."""
    return np.repeat(np.arange(graph.n), np.diff(graph.indptr)), graph.indices.astype(np.int64)


def _depth(items: int) -> int:
    return math.ceil(math.log2(max(items, 2)))
