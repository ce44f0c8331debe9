"""When a search must stop."""

import math
import signal
import threading
import time
from collections.abc import Callable
from typing import Any, Self

from ...jit.compiler import Activity, watch_compiler

_REPORT_INTERVAL = 0.1  # seconds


class Clock:
    """A time limit that also ends at Ctrl-C. It stands still while kernels load or compile.

    `report` is told the share of the time that is used, several times a second.
    """

    def __init__(
        self, seconds: float = math.inf, report: Callable[[float], None] | None = None
    ) -> None:
        self._seconds = seconds
        self._report = report
        self._paused_at: float | None = None
        self._next_report = 0.0
        self._takes_ctrl_c = False
        self._was_interrupted = False

    def __enter__(self) -> Self:
        self._start = time.monotonic()
        self._thread = threading.current_thread()
        self._stop_watching = watch_compiler(self._pause)
        # A flag is safer than KeyboardInterrupt, which Numba can turn into a SystemError.
        has_default_handler = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if has_default_handler and self._thread is threading.main_thread():
            self._takes_ctrl_c = True
            signal.signal(signal.SIGINT, self._interrupt)
        return self

    def __exit__(self, *_: object) -> None:
        self._stop_watching()
        self._release_ctrl_c()

    @property
    def used(self) -> float:
        return time.monotonic() - self._start

    def is_up(self) -> bool:
        used = self.used
        if self._was_interrupted or used >= self._seconds:
            return True
        if self._report and used >= self._next_report:
            self._next_report = used + _REPORT_INTERVAL
            self._report(used / self._seconds)
        return False

    def _interrupt(self, *_: Any) -> None:
        self._was_interrupted = True
        self._release_ctrl_c()  # so that a second one ends the program

    def _release_ctrl_c(self) -> None:
        if self._takes_ctrl_c:
            self._takes_ctrl_c = False
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def _pause(self, activity: Activity) -> None:
        if threading.current_thread() is not self._thread:
            return
        if self._paused_at is not None:
            # Moving the start takes the pause off the clock.
            self._start += time.monotonic() - self._paused_at
        self._paused_at = time.monotonic() if activity else None
