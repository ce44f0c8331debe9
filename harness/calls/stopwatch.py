"""Wall time, less any wait for the CPU."""

import resource
import time

from ..programs.run_queue import queued_seconds
from .children import has_children


def own_time() -> float:
    """Read a clock that stands still while this thread waits for a CPU."""
    while True:
        queued = queued_seconds()
        now = time.perf_counter()
        # A wait between the two readings would be in one of them only.
        if queued_seconds() == queued:
            return now - queued


class Stopwatch:
    """A timer for a block. A sleep counts, and so does a wait for input, a thread or a process."""

    wall = 0.0
    cpu = 0.0

    def __enter__(self) -> "Stopwatch":
        self._usage = resource.getrusage(resource.RUSAGE_SELF)
        self._children = resource.getrusage(resource.RUSAGE_CHILDREN)
        self._queued = queued_seconds()
        self._cpu_start = time.process_time()
        self._wall_start = time.perf_counter()
        return self

    def __exit__(self, *_: object) -> None:
        self.wall = time.perf_counter() - self._wall_start
        self.cpu = time.process_time() - self._cpu_start
        queued = queued_seconds() - self._queued
        usage = resource.getrusage(resource.RUSAGE_SELF)
        # A voluntary context switch means that the block slept, or waited for something.
        self.has_waited = usage.ru_nvcsw > self._usage.ru_nvcsw
        was_preempted = usage.ru_nivcsw > self._usage.ru_nivcsw
        # Our own threads may be what held the CPU, so the time is never below their work.
        least = min(self.wall, self.cpu)
        self.seconds = self.wall
        if self.has_waited:
            # So may a child process, whose work is not known until it ends.
            self.seconds = self.wall if self._has_child() else max(self.wall - queued, least)
        elif was_preempted:  # all else was a wait for the CPU, on any system
            self.seconds = least

    def _has_child(self) -> bool:
        return has_children() or self._children != resource.getrusage(resource.RUSAGE_CHILDREN)
