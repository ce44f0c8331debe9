"""Progress and time left, on standard error."""

import math
import time
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

from ..algorithms.jit.compiler import Activity, watch_compiler
from ..harness.model.attempt import FAILURES, Attempt, Record, Restart
from ..reports.render.table import one_line

_LOG_INTERVAL = 15  # seconds between lines, where there is no terminal to redraw
_FIRST_ESTIMATE = 0.03  # of the work; before that, starting the workers is most of the time


class Display:
    def __init__(self, label: str, quiet: bool = False) -> None:
        self.console = Console(
            stderr=True, quiet=quiet, highlight=False, markup=False, emoji=False, soft_wrap=True
        )
        self._label = one_line(label)
        # No work is expected yet. It is not 0, since we divide by it.
        self._total = 1e-9
        self._done = 0.0
        self._start = time.monotonic()
        self._last_line = self._start
        self._compiling_since: float | None = None
        self._said: set[str] = set()
        columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
        self._bar = Progress(
            *columns,
            TextColumn("{task.fields[left]}"),
            console=self.console,
            transient=True,
            refresh_per_second=2,
            disable=not self.console.is_terminal,
        )
        self._task = self._bar.add_task(self._label, total=None, left="")

    def __enter__(self) -> Self:
        self._stop_watching = watch_compiler(self._watch_own_compiling)
        if self.console.is_terminal:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop_watching()
        if self.console.is_terminal:
            self._bar.stop()

    def say(self, message: str) -> None:
        """Print a message, unless it has been printed before."""
        if message not in self._said:
            self._said.add(message)
            self.console.print(one_line(message))

    def rename(self, label: str) -> None:
        self._label = one_line(label)
        self._bar.update(self._task, description=self._label)

    def say_status(self, status: str) -> None:
        self._bar.update(self._task, left=status)
        if not self.console.is_terminal and time.monotonic() - self._last_line > _LOG_INTERVAL:
            self._last_line = time.monotonic()
            self.console.print(f"{self._label}: {status}")

    def compiling(self, seconds: float) -> None:
        """Leave seconds of compiling out of the estimated time left, as they will not recur."""
        self.say("Compiling kernels; this happens once.")
        self._start += seconds

    def _watch_own_compiling(self, activity: Activity) -> None:
        if self._compiling_since:
            self.compiling(time.monotonic() - self._compiling_since)
        self._compiling_since = time.monotonic() if activity == "compiling" else None

    def expect(self, work: float) -> None:
        self._total = max(work, 1e-9)
        self._start = time.monotonic()
        self._bar.update(self._task, total=self._total)

    def advance(self, work: float) -> None:
        share = min((self._done + work) / self._total, 1)
        used = max(time.monotonic() - self._start, 0)  # several workers may have compiled at once
        seconds = used * (1 - share) / share if share > _FIRST_ESTIMATE else math.inf
        self.reach(self._done + work, seconds)

    def reach(self, done: float, seconds_left: float) -> None:
        self._done = done
        share = min(done / self._total, 1)
        left = ""
        if math.isfinite(seconds_left):
            minutes, seconds = divmod(round(seconds_left), 60)
            left = f"about {minutes}:{seconds:02} left"
        self._bar.update(self._task, completed=self._done)
        self.say_status(left if self.console.is_terminal else f"{share:.0%} {left}")

    def announce(self, record: Record) -> None:
        if isinstance(record, Restart):
            self.say(f"Measuring {len(record.restart)} cells again, from {record.restart[0]}")
        elif isinstance(record, Attempt) and record.status in FAILURES:
            # A cell's id starts with its experiment, which is left out.
            subject_and_graph = record.cell.partition("/")[2]
            self.say(f"{subject_and_graph}: {record.status} ({record.detail})")
