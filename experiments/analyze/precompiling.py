"""When `analyze` compiles its kernels, and the helper process that does so on another core."""

import contextlib
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...algorithms import Graph, low_tree, min_fill
from ...algorithms.elimination import elimination_trees
from ...algorithms.elimination.minimal_fill import min_degree_minimal
from ...algorithms.elimination.optimization.bounds import prove
from ...algorithms.elimination.optimization.parts import GOALS, Problem
from ...algorithms.jit.compiler import ALWAYS_COMPILE, Interpreted
from ...algorithms.jit.kernel_cache import is_cached
from ...datasets.files import Reading
from .analysis import Analysis

# These count vertices and edges together.
_TINY = 1000  # up to here, plain Python is quicker than loading Numba
_SMALL = 20_000  # and up to here it is quicker than compiling


def calls_to_interpret(graph: Graph) -> Interpreted:
    """Choose plain Python for a user's first small graph. Whoever comes back gains by compiling."""
    # With a filled cache, plain Python has only the loading of Numba to save.
    most = _TINY if has_compiled_before() else _SMALL
    return "any" if graph.n + graph.m <= most else "none"


def has_compiled_before() -> bool:
    """Tell whether the cache has the kernel that the helper compiles first."""
    kernel: Any = elimination_trees.depths
    return is_cached(kernel.py_func)


@contextlib.contextmanager
def compiling_helper() -> Iterator[None]:
    """Run a process that compiles kernels meanwhile.

    It ends with the block, or with this process.
    """
    with subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | {ALWAYS_COMPILE: "1"},
        process_group=0,  # Ctrl-C is for the search
    ) as helper:
        try:
            yield
        finally:
            helper.kill()


def _end_with_parent() -> None:
    os.read(0, 1)  # returns once the parent's end of the pipe is closed, however it died
    os._exit(0)


def _compile() -> None:
    """Analyze a cycle. The slowest kernels come early, as the parent reaches them late."""
    os.nice(10)
    # This is the kernel that `has_compiled_before` looks for.
    elimination_trees.depths(np.ones(1, np.uint32))
    cycle = Graph.from_edges(20, [(v, (v + 1) % 20) for v in range(20)])
    for goal in GOALS:
        prove(Problem(cycle, goal).part(np.arange(cycle.n)))
    for ordering in (min_fill, min_degree_minimal, low_tree):
        ordering(cycle)
    Analysis(Reading(cycle, "", 0, 0, [])).as_json()


if __name__ == "__main__":
    threading.Thread(target=_end_with_parent, daemon=True).start()
    _compile()
