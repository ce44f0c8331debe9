"""Wall time, less any wait for the CPU."""

import resource
import time


class Stopwatch:
    """Where the block never waited but another process took its CPU, CPU time stands in."""

    def __enter__(self) -> "Stopwatch":
        self._usage = resource.getrusage(resource.RUSAGE_SELF)
        self._cpu, self._wall = time.process_time(), time.perf_counter()
        return self

    def __exit__(self, *_: object) -> None:
        wall, cpu = time.perf_counter() - self._wall, time.process_time() - self._cpu
        usage = resource.getrusage(resource.RUSAGE_SELF)
        self.has_waited = usage.ru_nvcsw > self._usage.ru_nvcsw
        was_preempted = usage.ru_nivcsw > self._usage.ru_nivcsw
        self.seconds = min(wall, cpu) if was_preempted and not self.has_waited else wall
