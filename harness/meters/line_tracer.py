"""Tracing a call, to find each line's steps and time, and the lines that lead to it."""

import sys
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from types import FrameType
from typing import Any

from ..calls.python_call import PythonCall
from ..model.readings import Line
from .lines import MOST_LINES, BearsCost, cost_bearers, package_of, place_of

_MOST_TRACES = 7
_TRACING_SECONDS = 0.4  # no further trace is begun after this long
_OVERHEAD_ERROR = 0.4  # the share by which our estimate of the tracer's own time may be off

Key = tuple[str, int]  # file and line


@dataclass
class Tally:
    """What one line has cost. Its own cost includes that of code whose lines are not named."""

    key: Key = ("", 0)
    function: str = ""
    runs: int = 0
    steps: int = 0
    seconds: float = 0.0
    inclusive_steps: int = 0
    inclusive_seconds: float = 0.0
    callers: Counter[Key] = field(default_factory=Counter)  # with the steps that each led to
    depth: int = 0  # how many frames are on this line at the moment


@dataclass
class _Frame:
    """The line that a frame is on, and the tracer's totals when it got there."""

    tally: Tally
    steps: int = 0
    seconds: float = 0.0
    has_begun: bool = False  # until then, `tally` is its caller's


def _no_clock() -> float:
    return 0


class LineTracer:
    """A tracer that counts lines and their time, and charges both to the responsible line."""

    def __init__(self, bears_cost: BearsCost, clock: Callable[[], float] = _no_clock) -> None:
        self.tallies: dict[Key, Tally] = {}
        self._bears_cost = bears_cost
        self._clock = clock
        self._steps = 0
        self._seconds = 0.0
        # For each thread. Its first frame takes what no line bears.
        self._stacks: dict[int, list[_Frame]] = defaultdict(lambda: [_Frame(Tally())])
        self._since = clock()

    def __call__(self, frame: FrameType, event: str, argument: Any) -> Any:
        seconds = self._clock() - self._since
        stack = self._stacks[threading.get_ident()]
        stack[-1].tally.seconds += seconds
        self._seconds += seconds
        if self._bears_cost(frame.f_code.co_filename):
            if event == "call":
                stack.append(_Frame(stack[-1].tally))
            elif event == "line" and len(stack) > 1:
                self._leave_line(stack)
                self._enter_line(stack[-1], frame)
            elif event == "return" and len(stack) > 1:
                self._leave_line(stack)
                stack.pop()
        if event == "line":
            stack[-1].tally.steps += 1
            self._steps += 1
        self._since = self._clock()
        return self

    def run(self, action: Callable[[], Any]) -> None:
        self._since = self._clock()
        sys.settrace(self)
        try:
            action()
        finally:
            sys.settrace(None)

    def _enter_line(self, top: _Frame, frame: FrameType) -> None:
        key = (frame.f_code.co_filename, frame.f_lineno)
        if key not in self.tallies:
            _, _, function = place_of(frame.f_code, frame.f_lineno)
            self.tallies[key] = Tally(key, function)
        top.tally = self.tallies[key]
        top.tally.runs += 1
        top.tally.depth += 1
        top.steps = self._steps
        top.seconds = self._seconds
        top.has_begun = True

    def _leave_line(self, stack: list[_Frame]) -> None:
        top = stack[-1]
        if not top.has_begun:
            return
        tally = top.tally
        tally.depth -= 1
        if tally.depth:  # in a recursion or a comprehension, the outermost frame counts it all
            return
        steps = self._steps - top.steps
        tally.inclusive_steps += steps
        tally.inclusive_seconds += self._seconds - top.seconds
        tally.callers[stack[-2].tally.key] += steps


def steps_by_line(tracer: LineTracer, subject_file: str) -> list[Line]:
    lines = [_line(tally, subject_file) for tally in tracer.tallies.values()]
    return _costliest_with_callers(lines)


def seconds_by_line(call: PythonCall) -> list[Line]:
    """Time each line: the least of a few traced calls, less what tracing itself costs."""
    clock = time.perf_counter if call.waits else time.process_time

    def trace(action: Callable[[], Any], files: BearsCost) -> dict[Key, Tally]:
        tracer = LineTracer(files, clock)
        tracer.run(action)
        return tracer.tallies

    def trace_call() -> dict[Key, Tally]:
        return call.isolated(lambda: trace(call.ready(), call.bears_cost))

    # Trace a loop that does nothing, with this file in the place of the subject's.
    idle = trace(_idle, cost_bearers(__file__, is_deep=False)).values()
    overhead = sum(each.seconds for each in idle) / sum(each.steps for each in idle)  # a line

    end = time.process_time() + _TRACING_SECONDS
    traces = [trace_call()]
    while len(traces) < _MOST_TRACES and time.process_time() < end:
        traces.append(trace_call())

    lines = []
    for key, tally in traces[0].items():
        timings = [each.get(key, Tally()) for each in traces]
        noise = _OVERHEAD_ERROR * overhead * tally.steps
        own = min(each.seconds for each in timings) - overhead * tally.steps
        own = max(own, noise / 9)  # a floor well within the noise
        inclusive = min(each.inclusive_seconds for each in timings)
        inclusive = max(inclusive - overhead * tally.inclusive_steps, own)
        lines.append(replace(_line(tally, call.file), cost=own, noise=noise, inclusive=inclusive))
    return _costliest_with_callers(lines)


def _line(tally: Tally, subject_file: str) -> Line:
    """Make a line whose cost is in steps."""
    file, number = tally.key
    caller = max(tally.callers, key=tally.callers.__getitem__, default=None)
    return Line(
        file=file,
        line=number,
        function=tally.function,
        cost=tally.steps,
        runs=tally.runs,
        inclusive=tally.inclusive_steps,
        caller=caller if caller != Tally().key else None,
        package=package_of(file, subject_file),
    )


def _costliest_with_callers(lines: list[Line]) -> list[Line]:
    by_key = {(line.file, line.line): line for line in lines}
    lines = sorted(lines, key=lambda line: -line.cost)
    kept = set()
    for line in lines[:MOST_LINES]:
        key = (line.file, line.line)
        while key and key not in kept:
            kept.add(key)
            key = by_key[key].caller
    return [line for line in lines if (line.file, line.line) in kept]


def _idle() -> None:
    for _ in range(2000):
        pass
