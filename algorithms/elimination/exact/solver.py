"""What the exact solvers have in common."""

from collections.abc import Callable, Generator
from typing import Any, TypeVar

import numpy as np

from ...jit.compiler import Array
from .bit_sets import as_integer, components_of, members

MOST_BYTES = 1 << 29  # for one solver's tables
MOST_VERTICES = 1024  # no graph is solved that has more, after its reductions
WORK_PER_CALL = 200_000  # some milliseconds, after which the clock is read

# What a solver's kernel returns.
PAUSED, SOLVED, EXHAUSTED, FULL = range(4)

Answer = TypeVar("Answer")
# A computation that yields after each few milliseconds, so that its caller can share out the time.
Steps = Generator[None, None, Answer]


class OutOfRoom(Exception):
    """A solver has filled its tables. That proves nothing."""


def order_from_tops(graph: Array, vertices: int, top_of: Callable[[int], int]) -> Array:
    """Order a set, given for each connected set below it which of its vertices come last."""
    neighbours = [as_integer(row) for row in graph]
    downwards: list[Any] = []
    waiting = [vertices]
    while waiting:
        chosen = waiting.pop()
        top = top_of(chosen) & chosen
        downwards += members(top)
        waiting += components_of(neighbours, chosen ^ top)
    return np.array(downwards[::-1], np.int32)
