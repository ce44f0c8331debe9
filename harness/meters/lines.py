"""Charging a cost to source lines."""

import functools
import sys
import sysconfig
import threading
import time
from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import Path
from types import CodeType, FrameType
from typing import Any

from ..calls.python_call import PythonCall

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


BearsCost = Callable[[str], bool]  # by file; if not, its cost goes to the line that called it


def cost_bearers(subject_file: str, is_deep: bool) -> BearsCost:
    """The files whose lines a profile names. A deep one goes into the standard library too."""
    return functools.cache(lambda file: _bears_cost(file, subject_file, is_deep))


def _bears_cost(file: str, subject_file: str, is_deep: bool) -> bool:
    if file == subject_file:
        return True
    if file.startswith((HARNESS, "<")) or file.endswith(_GRAPH_FILES):
        return False
    library, subject_library = (
        name.partition("-packages/")[2].partition("/")[0] for name in (file, subject_file)
    )
    if library:
        return library == subject_library or library not in _WRAPPERS
    if file.startswith(_STANDARD_LIBRARY):
        return is_deep and not file.startswith(f"{_STANDARD_LIBRARY}/re/")
    return True


def place_of(code: CodeType, line: int) -> Place:
    # A comprehension is part of the function that holds it.
    names = [name for name in code.co_qualname.split(".") if not name.startswith("<")]
    return code.co_filename, line, names[-1] if names else code.co_name


def listed(
    costs: Mapping[Place, float], noise: Mapping[Place, float] | None = None
) -> list[dict[str, Any]]:
    """The costliest lines, as a sample stores them."""
    return [
        dict(zip(("file", "line", "function"), place, strict=True))
        | {"cost": costs[place], "noise": noise[place] if noise else 0}
        for place in sorted(costs, key=lambda place: -costs[place])[:_MOST_LINES]
    ]


class LineTracer:
    """Counts the lines run, and the time until the next, by the line that bears their cost."""

    def __init__(self, bears_cost: BearsCost, clock: Callable[[], float] = int) -> None:
        self._bears_cost, self._clock = bears_cost, clock
        self._counts: Counter[Any] = Counter()
        self._seconds: dict[Any, float] = Counter()  # type: ignore[assignment]
        self._stacks: dict[int, list[Any]] = {}  # by thread
        self._since = clock()

    def __call__(self, frame: FrameType, event: str, argument: Any) -> Any:
        now, code = self._clock(), frame.f_code
        stack = self._stacks.setdefault(threading.get_ident(), [None])
        self._seconds[stack[-1]] += now - self._since
        if self._bears_cost(code.co_filename):
            if event == "call":
                stack.append(stack[-1])
            elif event == "line":
                stack[-1] = code, frame.f_lineno
            elif event == "return" and len(stack) > 1:
                stack.pop()
        self._counts[stack[-1]] += event == "line"
        self._since = self._clock()
        return self

    def run(self, action: Callable[[], Any]) -> None:
        self._since = self._clock()
        sys.settrace(self)
        try:
            action()
        finally:
            sys.settrace(None)

    def totals(self) -> tuple[dict[Place, float], dict[Place, float]]:
        """The counts, and the seconds."""
        totals: tuple[Any, Any] = Counter(), Counter()
        for total, costs in zip(totals, (self._counts, self._seconds), strict=True):
            for key, cost in list(costs.items()):
                if key:
                    total[place_of(*key)] += cost
        return totals


def seconds_by_line(call: PythonCall, bears_cost: BearsCost) -> list[dict[str, Any]]:
    """The least of a few traced calls, less what tracing itself costs."""
    clock = time.perf_counter if call.waits else time.process_time

    def trace(action: Callable[[], Any], files: BearsCost) -> tuple[dict[Place, float], ...]:
        (tracer := LineTracer(files, clock)).run(action)
        return tracer.totals()

    counts, seconds = trace(_idle, cost_bearers(__file__, is_deep=False))
    overhead = sum(seconds.values()) / sum(counts.values())
    traces, start = [], time.process_time()
    while not traces or (len(traces) < 7 and time.process_time() - start < 0.4):
        traces.append(call.isolated(lambda: trace(call.ready(), bears_cost)))
    noise = {place: 0.4 * overhead * count for place, count in traces[0][0].items()}
    return listed(
        {
            place: max(min(each[1][place] for each in traces) - overhead * count, noise[place] / 9)
            for place, count in traces[0][0].items()
        },
        noise,
    )


def _idle() -> None:
    for _ in range(2000):
        pass
