"""Charging a cost to source lines."""

import functools
import sys
import sysconfig
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from types import CodeType, FrameType
from typing import Any

from ..calls.python_call import PythonCall
from ..model.readings import Line
from . import callgrind

Place = tuple[str, int, str]  # file, line and function

HARNESS = str(Path(__file__).parents[1])
# Our own support for every algorithm, also where an older chordalbench under test has it.
_GRAPH_FILES = (
    "/algorithms/structures/graph.py",
    "/algorithms/structures/rows.py",
    "/algorithms/jit/compiler.py",
    "/algorithms/graph.py",
    "/algorithms/rows.py",
    "/algorithms/compiler.py",
)
_STANDARD_LIBRARY = sysconfig.get_path("stdlib")
# Like `re`, these hand the work to native code, so the line that called them is the one to change.
_WRAPPERS = ("numpy", "scipy", "pandas", "igraph", "numba", "llvmlite")
_MOST_LINES = 200
_LEAST_SHARE = 0.002  # of a line, for a routine to be stored
_MOST_TRACES = 7
_TRACING_SECONDS = 0.4  # no further trace is begun after this long
_OVERHEAD_ERROR = 0.4  # the share by which our estimate of the tracer's own time may be off


# Whether a profile names the lines of a file. If not, their cost goes to the line that called them.
BearsCost = Callable[[str], bool]


def cost_bearers(subject_file: str, is_deep: bool) -> BearsCost:
    """Choose the files whose lines a profile names. A deep one names the standard library too."""
    return functools.cache(lambda file: _bears_cost(file, subject_file, is_deep))


def _bears_cost(file: str, subject_file: str, is_deep: bool) -> bool:
    if file == subject_file:
        return True
    if file.startswith((HARNESS, "<")) or file.endswith(_GRAPH_FILES):
        return False
    if library := _library_of(file):
        return library == _library_of(subject_file) or library not in _WRAPPERS
    if file.startswith(_STANDARD_LIBRARY):
        return is_deep and not file.startswith(f"{_STANDARD_LIBRARY}/re/")
    return True


def _library_of(file: str) -> str:
    """Name the installed package that holds a file, or return "" if there is none."""
    return file.partition("-packages/")[2].partition("/")[0]


def place_of(code: CodeType, line: int) -> Place:
    # A comprehension is part of the function that holds it.
    names = [name for name in code.co_qualname.split(".") if not name.startswith("<")]
    return code.co_filename, line, names[-1] if names else code.co_name


def listed(costs: Mapping[Place, float], noise: Mapping[Place, float] | None = None) -> list[Line]:
    """List the costliest lines, as an attempt stores them."""
    lines = []
    for place in sorted(costs, key=lambda place: -costs[place])[:_MOST_LINES]:
        file, number, function = place
        shift = noise[place] if noise else 0
        lines.append(
            Line(file=file, line=number, function=function, cost=costs[place], noise=shift)
        )
    return lines


def listed_with_routines(routines: Mapping[Place, Counter[str]]) -> list[Line]:
    """List the costliest lines, given the instructions of each by native routine."""
    costs = {place: each.total() for place, each in routines.items() if each.total()}
    lines = []
    for line in listed(costs):
        own = routines[line.file, line.line, line.function]
        lines.append(replace(line, routines=callgrind.largest(own, _LEAST_SHARE)))
    return lines


def _no_clock() -> float:
    return 0


class LineTracer:
    """A tracer that counts lines and their time, and charges both to the responsible line."""

    def __init__(self, bears_cost: BearsCost, clock: Callable[[], float] = _no_clock) -> None:
        self._bears_cost = bears_cost
        self._clock = clock
        self._counts: Counter[Any] = Counter()
        self._seconds: dict[Any, float] = defaultdict(float)
        self._stacks: dict[int, list[Any]] = {}  # by thread
        self._since = clock()

    def __call__(self, frame: FrameType, event: str, argument: Any) -> Any:
        now = self._clock()
        code = frame.f_code
        stack = self._stacks.setdefault(threading.get_ident(), [None])
        self._seconds[stack[-1]] += now - self._since
        if self._bears_cost(code.co_filename):
            if event == "call":
                # A new frame is charged to its caller until its own first line runs.
                stack.append(stack[-1])
            elif event == "line":
                stack[-1] = code, frame.f_lineno
            elif event == "return" and len(stack) > 1:
                stack.pop()
        if event == "line":
            self._counts[stack[-1]] += 1
        self._since = self._clock()
        return self

    def run(self, action: Callable[[], Any]) -> None:
        self._since = self._clock()
        sys.settrace(self)
        try:
            action()
        finally:
            sys.settrace(None)

    def counts(self) -> dict[Place, float]:
        return _by_place(self._counts)

    def seconds(self) -> dict[Place, float]:
        return _by_place(self._seconds)


def _by_place(costs: Mapping[Any, float]) -> dict[Place, float]:
    """Add up costs that are keyed by code and line. None is the key of what no line bears."""
    totals: dict[Place, float] = defaultdict(float)
    for key, cost in list(costs.items()):
        if key:
            totals[place_of(*key)] += cost
    return totals


def seconds_by_line(call: PythonCall) -> list[Line]:
    """Time each line: the least of a few traced calls, less what tracing itself costs."""
    clock = time.perf_counter if call.waits else time.process_time

    def trace(action: Callable[[], Any], files: BearsCost) -> tuple[dict[Place, float], ...]:
        tracer = LineTracer(files, clock)
        tracer.run(action)
        return tracer.counts(), tracer.seconds()

    def trace_call() -> tuple[dict[Place, float], ...]:
        return call.isolated(lambda: trace(call.ready(), call.bears_cost))

    # Trace a loop that does nothing, with this file in the place of the subject's.
    idle_counts, idle_seconds = trace(_idle, cost_bearers(__file__, is_deep=False))
    overhead = sum(idle_seconds.values()) / sum(idle_counts.values())  # for each line

    end = time.process_time() + _TRACING_SECONDS
    counts, seconds = trace_call()
    timings = [seconds]
    while len(timings) < _MOST_TRACES and time.process_time() < end:
        timings.append(trace_call()[1])

    costs = {}
    noise = {}
    for place, count in counts.items():
        noise[place] = _OVERHEAD_ERROR * overhead * count
        least = min(timing[place] for timing in timings)
        costs[place] = max(
            least - overhead * count, noise[place] / 9
        )  # a floor well within the noise
    return listed(costs, noise)


def _idle() -> None:
    for _ in range(2000):
        pass
