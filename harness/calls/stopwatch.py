"""Wall time, less any wait for the CPU."""

import resource
import time


class Stopwatch:
    """A timer for a block. CPU time stands in if the block never waited but lost its CPU."""

    def __enter__(self) -> "Stopwatch":
        self._usage = resource.getrusage(resource.RUSAGE_SELF)
        self._cpu_start = time.process_time()
        self._wall_start = time.perf_counter()
        return self

    def __exit__(self, *_: object) -> None:
        self.wall = time.perf_counter() - self._wall_start
        self.cpu = time.process_time() - self._cpu_start
        usage = resource.getrusage(resource.RUSAGE_SELF)
        # A voluntary context switch means that the block slept, or waited for something.
        self.has_waited = usage.ru_nvcsw > self._usage.ru_nvcsw
        was_preempted = usage.ru_nivcsw > self._usage.ru_nivcsw
        self.seconds = self.wall
        if was_preempted and not self.has_waited:
            self.seconds = min(self.wall, self.cpu)
