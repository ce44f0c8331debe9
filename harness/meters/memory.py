"""Peak extra memory of one call, by memray."""

import contextlib
import errno
import gc
import os
import shutil
import sys
import tracemalloc
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from ..calls.python_call import PythonCall
from ..metrics import MEMORY
from ..model.readings import Line, Reading
from .lines import BearsCost, Place, listed
from .meter import Meter, MeterSettings

CAPTURE = "memray.bin"  # the latest profile's, in the scratch folder
_LEAST_ROOM = 1 << 16


class Memory(Meter):
    metric = MEMORY
    budget_share = 0.5
    takes_doublings = True

    def before_import(self, scratch: Path) -> None:
        import memray  # noqa: F401 - outside the cell's limits

    def warm_up(self, call: PythonCall) -> None:
        # Python allocates a table for each function that it first profiles, as memray has it do.
        sys.setprofile(lambda frame, event, argument: None)
        try:
            call.first_call()
        finally:
            sys.setprofile(None)

    def take(self, call: PythonCall, settings: MeterSettings) -> Reading:
        """Measure all that the call holds at its peak: its result, but not its input."""

        def peak(ready: Callable[[], Any]) -> int:
            with tracked(ready, Path(settings.scratch)) as reader:
                return reader.metadata.peak_memory

        reading = call.count(peak, collects=True)
        if max(reading.values) > settings.memory_limit_mb * 1e6:
            raise MemoryError(f"over the limit of {settings.memory_limit_mb:g} MB")
        return reading

    def probe(self, call: PythonCall, settings: MeterSettings) -> float:
        """Take the peak by tracemalloc, which misses native libraries but writes no file."""

        def peak(ready: Callable[[], Any]) -> int:
            tracemalloc.start()
            try:
                ready()
                return tracemalloc.get_traced_memory()[1]
            finally:
                tracemalloc.stop()

        return call.count(peak).values[0]

    def profile(self, call: PythonCall, settings: MeterSettings) -> list[Line]:
        def holders() -> Counter[Place]:
            held: Counter[Place] = Counter()
            ready = call.ready()
            gc.collect()  # as before the peak was taken: a stocked free list hides allocations
            with tracked(ready, Path(settings.scratch)) as reader:
                for record in reader.get_high_watermark_allocation_records(merge_threads=True):
                    if place := place_in(record.stack_trace(), call.bears_cost):
                        held[place] += record.size
            return held

        return listed(call.isolated(holders))


def place_in(stack: list[tuple[str, str, int]], bears_cost: BearsCost) -> Place | None:
    """Find the innermost line that bears a cost. Each frame is a function, a file and a line."""
    frames = [frame for frame in stack if bears_cost(frame[1])]
    if not frames:
        return None
    function, file, line = frames[0]
    # A comprehension is part of the function that holds it.
    named = (name for name, _, _ in frames if not name.startswith("<"))
    return file, line, next(named, function)


def has_room(folder: Path) -> bool:
    return shutil.disk_usage(folder).free >= _LEAST_ROOM


@contextlib.contextmanager
def tracked(ready: Callable[[], Any], scratch: Path) -> Iterator[Any]:
    import memray

    capture = scratch / CAPTURE
    capture.unlink(missing_ok=True)
    aggregated = memray.FileFormat.AGGREGATED_ALLOCATIONS
    with memray.Tracker(capture, trace_python_allocators=True, file_format=aggregated):
        ready()
    if not has_room(scratch):  # memray gives up without raising
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(scratch))
    with contextlib.closing(memray.FileReader(capture)) as reader:
        yield reader
