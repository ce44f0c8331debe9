"""The time under each line, with all that it calls, found by looking at the stack now and then.

A tracer would slow an import's many short lines far more than its native work.
"""

import contextlib
import signal
from collections import defaultdict
from collections.abc import Callable, Iterator
from types import FrameType

from ..model.readings import Line
from .stopwatch import own_time

_INTERVAL = 0.0005  # seconds

Place = tuple[str, int, str]  # file, line and function


class StackSamples:
    def __init__(self, is_named: Callable[[FrameType], bool]) -> None:
        self._is_named = is_named
        self._seconds: dict[Place, float] = defaultdict(float)
        self._is_sampling = False

    @contextlib.contextmanager
    def sampling(self, outermost: Place | None = None) -> Iterator[None]:
        """Sample the block. `outermost` is a line that the block stands in for."""
        self._outermost = outermost
        self._since = own_time()
        earlier = signal.signal(signal.SIGALRM, self._sample)
        signal.setitimer(signal.ITIMER_REAL, _INTERVAL, _INTERVAL)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, earlier)

    def lines(self) -> list[Line]:
        """List the lines. Of those with equal costs, a line comes before the one that called it."""
        return [
            Line(file=file, line=line, function=function, cost=seconds)
            for (file, line, function), seconds in self._seconds.items()
        ]

    def _sample(self, number: int, frame: FrameType | None) -> None:
        if self._is_sampling:  # the next signal has come already
            return
        self._is_sampling = True
        # Native code delays the signal, so a sample stands for all the time since the last.
        seconds = own_time() - self._since
        functions = {}  # a comprehension gives way to the function that holds it
        while frame:
            if self._is_named(frame):
                functions[frame.f_code.co_filename, _line_of(frame)] = frame.f_code.co_name
            frame = frame.f_back
        for (file, line), function in functions.items():
            self._seconds[file, line, function] += seconds
        if self._outermost:
            self._seconds[self._outermost] += seconds
        self._since = own_time()
        self._is_sampling = False


def _line_of(frame: FrameType) -> int:
    """Find a frame's line. A loop's jump back may have none, and then counts as the one before."""
    if frame.f_lineno:
        return frame.f_lineno
    code = frame.f_code
    earlier = [line for start, _, line in code.co_lines() if line and start <= frame.f_lasti]
    return earlier[-1] if earlier else code.co_firstlineno
