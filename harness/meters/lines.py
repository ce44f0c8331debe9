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
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..worker.call import Call

Place = tuple[str, int, str]  # file, line and function

HARNESS = str(Path(__file__).parents[1])
_GRAPH_FILES = tuple(f"/algorithms/{name}.py" for name in ("graph", "rows", "compiler"))
_STANDARD_LIBRARY = sysconfig.get_path("stdlib")
_WRAPPERS = ("numpy", "scipy", "pandas", "igraph", "numba", "llvmlite")  # around native code
_MOST_LINES = 200


@functools.cache
def bears_cost(file: str, subject_file: str) -> bool:
    """False where the line that made the call is the one to change, as with `np.sort`."""
    if file == subject_file:
        return True
    if file.startswith((HARNESS, "<frozen", "<class")) or file.endswith(_GRAPH_FILES):
        return False
    library, subject_library = (
        name.partition("-packages/")[2].partition("/")[0] for name in (file, subject_file)
    )
    if library:
        return library == subject_library or library not in _WRAPPERS
    return not file.startswith(_STANDARD_LIBRARY)


def place_of(code: CodeType, line: int) -> Place:
    # A comprehension is part of the function that holds it.
    names = [name for name in code.co_qualname.split(".") if not name.startswith("<")]
    return code.co_filename, line, names[-1] if names else code.co_name


def listed(
    costs: Mapping[Place, float], noise: Mapping[Place, float] | None = None
) -> list[dict[str, Any]]:
    """The dearest lines, as a sample stores them."""
    return [
        dict(zip(("file", "line", "function"), place, strict=True))
        | {"cost": costs[place], "noise": noise[place] if noise else 0}
        for place in sorted(costs, key=lambda place: -costs[place])[:_MOST_LINES]
    ]


class LineTracer:
    """Counts the lines run, and the time until the next, by the line that bears their cost."""

    def __init__(self, subject_file: str, clock: Callable[[], float] = int) -> None:
        self._subject_file, self._clock = subject_file, clock
        self._counts: Counter[Any] = Counter()
        self._seconds: dict[Any, float] = Counter()  # type: ignore[assignment]
        self._stacks: dict[int, list[Any]] = {}  # by thread
        self._since = clock()

    def __call__(self, frame: FrameType, event: str, argument: Any) -> Any:
        now, code = self._clock(), frame.f_code
        stack = self._stacks.setdefault(threading.get_ident(), [None])
        self._seconds[stack[-1]] += now - self._since
        if bears_cost(code.co_filename, self._subject_file):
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


def seconds_by_line(call: "Call") -> list[dict[str, Any]]:
    """The least of a few traced calls, less what tracing itself costs."""
    clock = time.perf_counter if call.waits else time.process_time

    def trace(action: Callable[[], Any], file: str) -> tuple[dict[Place, float], ...]:
        (tracer := LineTracer(file, clock)).run(action)
        return tracer.totals()

    counts, seconds = trace(_idle, __file__)
    overhead = sum(seconds.values()) / sum(counts.values())
    traces, start = [], time.process_time()
    while not traces or (len(traces) < 7 and time.process_time() - start < 0.4):
        traces.append(call.isolated(lambda: trace(call.ready(), call.file)))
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
