"""The clock of a measurement's budget."""

import contextlib
import math
import time
from collections.abc import Callable, Iterator

from ...algorithms.jit.compiler import Activity, interpreting, watch_compiler

MOST_STRETCH = 4  # times; a budget of CPU time ends by then on the wall, however busy the machine


class Budget:
    """A clock of wall time, or of the CPU time that we are given. Compiling is not counted."""

    def __init__(self, on_compile: Callable[[float], None] = lambda seconds: None) -> None:
        self._on_compile = on_compile
        self._excused = 0.0
        self._workers_cpu = 0.0
        self.deadline = math.inf  # on the clock of `now`; any request is abandoned there
        self._start: tuple[float, float] | None = None  # on both clocks, if CPU time is counted

    def count_cpu_time(self) -> None:
        self._start = self.wall(), self._cpu()

    @property
    def stretch(self) -> float:
        """How many seconds on the wall one of its seconds may take."""
        return MOST_STRETCH if self._start else 1

    def now(self) -> float:
        if not self._start:
            return self.wall()
        wall_start, cpu_start = self._start
        wall = self.wall() - wall_start
        cpu = self._cpu() - cpu_start
        return self.seconds_for(cpu, wall)

    def seconds_for(self, cpu: float, wall: float) -> float:
        """Say how many of the budget's seconds some work took."""
        if not self._start:
            return wall
        # CPU time is counted, but at least a share of the wall time and at most all of it.
        return min(max(cpu, wall / MOST_STRETCH), wall)

    def charge(self, cpu_seconds: float) -> None:
        """Add the CPU time that a worker used while we waited for it."""
        self._workers_cpu += cpu_seconds

    def excuse(self, seconds: float) -> None:
        """Leave out seconds that were spent on compiling."""
        self._excused += seconds
        self._on_compile(seconds)

    @contextlib.contextmanager
    def excusing_own_compiling(self) -> Iterator[None]:
        """Leave out what this process compiles too, as it may to make or to test a graph."""
        since = None

        def notice(activity: Activity) -> None:
            nonlocal since
            if since is not None:
                self._excused += time.monotonic() - since
            since = time.monotonic() if activity else None

        stop_watching = watch_compiler(notice)
        try:
            with interpreting("none"):
                yield
        finally:
            stop_watching()

    @contextlib.contextmanager
    def abandoning_requests(self) -> Iterator[None]:
        """Make every thread that waits for a worker give up, as it would at the deadline."""
        deadline = self.deadline
        self.deadline = -math.inf
        try:
            yield
        finally:
            self.deadline = deadline

    @property
    def left(self) -> float:
        return self.deadline - self.now()

    def wall(self) -> float:
        """Read the wall clock, less the time spent on compiling."""
        return time.monotonic() - self._excused

    def _cpu(self) -> float:
        return time.process_time() + self._workers_cpu
