"""When `analyze` compiles its kernels, and the helper process that does so on another core."""

import contextlib
import math
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...algorithms import Graph, low_tree, min_fill
from ...algorithms.elimination.minimal_fill import min_degree_minimal
from ...algorithms.elimination.optimization.bounds import prove
from ...algorithms.elimination.optimization.facts import GraphFacts
from ...algorithms.elimination.optimization.parts import Problem
from ...algorithms.jit.compiler import ALWAYS_COMPILE, Interpreted, kernel
from ...algorithms.jit.kernel_cache import cache_folder, is_cached
from ...datasets.files import Reading
from .analysis import Analysis

# These count vertices and edges together.
_TINY = 1000  # up to here, plain Python is quicker than loading Numba
_SMALL = 20_000  # and up to here it is quicker than compiling
_COMPILE_SECONDS = 15  # about, for all the kernels


def calls_to_interpret(graph: Graph) -> Interpreted:
    """Spare a small graph the compiler, until the slow runs have taken as long as that would.

    The helper fills the cache meanwhile, but a short run ends it before a large kernel is done.
    """
    size = graph.n + graph.m
    if size <= _TINY:
        return "any"
    if size > _SMALL or has_compiled_before() or _helped_seconds() >= _COMPILE_SECONDS:
        return "none"
    return "any"


@kernel
def _mark_as_done() -> None:
    """Do nothing. The helper compiles this last, so the cache has it only if it has all others."""


_MARK: Any = _mark_as_done


def has_compiled_before() -> bool:
    return is_cached(_MARK.py_func)


def _tally() -> Path | None:
    """Find the file that has a byte for each second that a helper has run. It needs a cache."""
    folder = cache_folder(_MARK.py_func)
    return Path(folder, "helped-seconds") if folder else None


def _helped_seconds() -> int:
    tally = _tally()
    return tally.stat().st_size if tally and tally.exists() else 0


def _add_helped(seconds: float) -> None:
    if tally := _tally():
        with contextlib.suppress(OSError), tally.open("ab") as stream:
            stream.write(b"." * math.ceil(seconds))


@contextlib.contextmanager
def compiling_helper() -> Iterator[None]:
    """Run a process that compiles kernels meanwhile.

    It ends with the block, or with this process.
    """
    start = time.monotonic()
    with subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import help_out; help_out()"],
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
            _add_helped(time.monotonic() - start)


def _end_with_parent() -> None:
    os.read(0, 1)  # returns once the parent's end of the pipe is closed, however it died
    os._exit(0)


def _compile() -> None:
    """Analyze two graphs. The slowest kernels come early, as the parent reaches them late."""
    os.nice(10)
    cycle = Graph.from_edges(20, [(v, (v + 1) % 20) for v in range(20)])
    for goal in ("fill", "width", "height"):
        prove(Problem(cycle, goal).part(np.arange(cycle.n)), GraphFacts(cycle))
    for ordering in (min_fill, min_degree_minimal, low_tree):
        ordering(cycle)
    path = Graph.from_edges(20, cycle.edges()[1:])
    for graph in (cycle, path):
        Analysis(Reading(graph, "", 0, 0, [])).as_json()
    _mark_as_done()


def help_out() -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    _compile()
