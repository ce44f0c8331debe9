"""Instructions by source line. Callgrind knows C's lines and not Python's, so they are sampled.

A stretch is what runs from one event of the tracer to the next. The call is traced twice: to see
how often each stretch runs, and then to have callgrind count three of those runs.
"""

import sys
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from types import FrameType
from typing import Any

from ..calls.python_call import PythonCall
from ..model.readings import Line
from . import callgrind
from .lines import BearsCost, Place, listed_with_routines, place_of

Stretch = tuple[str, int, int, str]  # the file, line, bytecode and event that it starts from


@dataclass
class CountedStretch:
    place: Place | None  # None: no line bears its cost
    runs: float  # that this one count stands for
    dump: str


class _Sampler:
    """A tracer that has callgrind count a few of the `runs` of each stretch."""

    def __init__(self, bears_cost: BearsCost, runs: Counter[Stretch]) -> None:
        self.runs: Counter[Stretch] = Counter()
        self.samples: list[tuple[Place | None, float]] = []  # with the runs that each stands for
        self._bears_cost = bears_cost
        self._is_counting = False
        self._weights: dict[tuple[Stretch, int], float] = defaultdict(float)
        for stretch, count in runs.items():
            # The last run is unlike the rest: `sorted` does its work after the last key returns.
            self._weights[stretch, count] += 1
            # Two more, a quarter from each end, stand for all the others.
            # Take the runs at the first and the third quartile, counted from 1.
            for run in (count // 4 + 1, 3 * count // 4 or 1):
                self._weights[stretch, run] += (count - 1) / 2

    def __call__(self, frame: FrameType, event: str, argument: Any) -> Any:
        file = frame.f_code.co_filename
        if event == "call" and not self._bears_cost(file):
            return None
        if self._is_counting:
            callgrind.end()
        stretch = file, frame.f_lineno, frame.f_lasti, event
        self.runs[stretch] += 1
        run = self.runs[stretch]
        self._is_counting = (stretch, run) in self._weights
        if self._is_counting:
            # The work after a return belongs to the caller's line.
            place = self._place(frame.f_back if event == "return" else frame)
            self.samples.append((place, self._weights[stretch, run]))
            callgrind.begin(0)
        return self

    def run(self, action: Callable[[], Any]) -> "_Sampler":
        sys.settrace(self)
        try:
            action()
        finally:
            sys.settrace(None)
            if self._is_counting:
                callgrind.end()
        return self

    def _place(self, frame: FrameType | None) -> Place | None:
        while frame and not self._bears_cost(frame.f_code.co_filename):
            frame = frame.f_back
        return place_of(frame.f_code, frame.f_lineno) if frame else None


def sample_stretches(call: PythonCall, scratch: Path) -> list[CountedStretch]:
    """Count some runs of each stretch. This runs in the worker."""
    # The first pass samples nothing, and only tallies how often each line runs.
    runs = call.isolated(lambda: _Sampler(call.bears_cost, Counter()).run(call.ready()).runs)

    def count() -> list[CountedStretch]:
        counted = _Sampler(call.bears_cost, runs).run(call.ready()).samples
        pairs = zip(counted, callgrind.new_dumps(scratch), strict=True)
        return [CountedStretch(place, weight, dump) for (place, weight), dump in pairs]

    return call.isolated(count)


def lines_from(stretches: list[CountedStretch]) -> list[Line]:
    """Estimate each line's instructions from the dumps. This runs in the parent."""
    counts = [callgrind.read_dump(stretch.dump) for stretch in stretches]
    # The cheapest sample is taken to be the tracer's own cost, and is subtracted from all.
    tracing = min(counts, key=Counter.total, default=Counter[str]())
    routines: dict[Place, Counter[str]] = defaultdict(Counter)
    for stretch, count in zip(stretches, counts, strict=True):
        if stretch.place:
            file, line, function = stretch.place
            for name, cost in (count - tracing).items():
                routines[file, line, function][name] += round(cost * stretch.runs)
    return listed_with_routines(routines)
