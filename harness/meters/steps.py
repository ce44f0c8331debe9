"""A repeatable count of the lines that a call executes, in Python and in our compiled kernels."""

import sys
import threading
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from types import FrameType, ModuleType
from typing import Any, TypeVar

from ...algorithms.jit.counting import SWITCH
from ..calls.python_call import PythonCall
from ..failures import CellFailure
from ..metrics import STEPS
from ..model.readings import Line, Reading
from .line_tracer import LineTracer, steps_by_line
from .lines import HARNESS, Place, listed, place_of
from .meter import Meter, MeterSettings

Result = TypeVar("Result")

# The files that make a call. Their lines are not the subject's.
_CALLERS = {f"{HARNESS}/calls/python_call.py", f"{HARNESS}/calls/lazy_parts.py"}
_thread_tracer: Callable[..., Any] | None = None


class TooManySteps(BaseException):
    """The step limit is passed. It is no Exception, so a subject's handlers let it through."""

    def __str__(self) -> str:
        return "over the step limit"


class Steps(Meter):
    metric = STEPS
    budget_share = 2.0
    environment = {SWITCH: "1"}

    def before_import(self, scratch: Path) -> None:
        threading.settrace(_trace_thread)  # a running thread cannot be given a tracer later

    def take(self, call: PythonCall, settings: MeterSettings) -> Reading:
        def count(ready: Callable[[], Any]) -> int:
            before = _kernel_lines()
            try:
                lines = count_lines(ready, settings.step_limit)[1]
            except TooManySteps as error:
                raise CellFailure("crashed", str(error), "limit") from None
            return lines + (_kernel_lines() - before).total()

        # A chordalbench under test may be too old to have a counting build.
        has_kernels = "chordalbench.algorithms" in sys.modules
        is_counted = _counting_module() is not None or not has_kernels
        reading = call.count(count)
        reading.method = "lines, compiled" if is_counted else "lines, kernels left out"
        return reading

    def profile(self, call: PythonCall, settings: MeterSettings) -> list[Line]:
        def trace() -> list[Line]:
            ready = call.ready()
            tracer = LineTracer(call.bears_cost)
            before = _kernel_lines()
            _with_thread_tracer(tracer, lambda: tracer.run(ready))
            compiled = (_kernel_lines() - before).items()
            own = {place: count for place, count in compiled if call.bears_cost(place[0])}
            lines = [*steps_by_line(tracer, call.file), *listed(own)]
            return sorted(lines, key=lambda line: -line.cost)

        return call.isolated(trace)


def count_lines(call: Callable[[], Result], limit: int) -> tuple[Result, int]:
    count = 0

    def on_event(frame: FrameType, event: str, argument: Any) -> Any:
        nonlocal count
        if event == "line":
            count += 1
            if count > limit:
                raise TooManySteps
        return on_event

    def on_call(frame: FrameType, event: str, argument: Any) -> Any:
        return None if frame.f_code.co_filename in _CALLERS else on_event

    def traced() -> Result:
        sys.settrace(on_call)
        try:
            return call()
        finally:
            sys.settrace(None)

    result = _with_thread_tracer(on_event, traced)
    if count > limit:
        raise TooManySteps
    return result, count


def _trace_thread(frame: FrameType, event: str, argument: Any) -> Any:
    if tracer := _thread_tracer:
        tracer(frame, event, argument)
    return _trace_thread


def _with_thread_tracer(tracer: Callable[..., Any], action: Callable[[], Result]) -> Result:
    global _thread_tracer
    _thread_tracer = tracer
    try:
        return action()
    finally:
        _thread_tracer = None


def _counting_module() -> ModuleType | None:
    """Find the counting build of the chordalbench under test, which may be an older one."""
    current = sys.modules.get("chordalbench.algorithms.jit.counting")
    return current or sys.modules.get("chordalbench.algorithms.counting")


def _kernel_lines() -> Counter[Place]:
    """Return the running totals of the kernels' lines in this process."""
    counters = getattr(_counting_module(), "COUNTERS", {})
    lines: Counter[Place] = Counter()
    for code, counts in counters.items():
        if counts.any():
            for offset, count in enumerate(counts.tolist()):
                lines[place_of(code, code.co_firstlineno + offset)] = count
    return lines
