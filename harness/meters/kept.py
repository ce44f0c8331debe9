"""The memory that stays after each call. A bounded cache levels off, and a leak does not."""

import ctypes
import functools
import gc
import time
import tracemalloc
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..calls.python_call import PythonCall
from ..calls.stopwatch import own_time
from ..metrics import KEPT, floors
from ..model.readings import Line, Reading
from .lines import Place, listed
from .memory import place_in, tracked
from .meter import Meter, MeterSettings

if TYPE_CHECKING:
    from ..model.subject import Subject

# A first round only shows whether anything stays.
_GLANCE_SECONDS = 0.1
_GLANCE_CALLS = 1000
_FEWEST_CALLS = 2
# A later round follows the growth, until it levels off or one of these is reached.
_FOLLOWING_SECONDS = 8
_CACHE_ENTRIES = 1500  # it takes longer if that is needed to fill a cache of 1024 entries
_LONGEST_SECONDS = 20
_CACHE_BYTES = 32e6  # no cache is expected to hold more
_PROFILED_CALLS = 200
_MOST_MARKS = 200  # each is a quarter further than the last


class Kept(Meter):
    metric = KEPT
    # Python's pools and glibc's cache for each thread would hold blocks that are free.
    environment = {"PYTHONMALLOC": "malloc", "GLIBC_TUNABLES": "glibc.malloc.tcache_count=0"}

    def suits(self, subject: "Subject") -> bool:
        return subject.target.may_remember

    def take(self, call: PythonCall, settings: MeterSettings) -> Reading:
        with call.limits():
            growth = _Growth(call)
            if not settings.loops:
                growth.go_on(until=_has_glanced)
                return Reading([growth.rate_since(0.5)], loops=growth.calls)
            # The cell's time limit holds for all these calls together.
            half_of_limit = call.subject.time_limit / 2
            longest = min(_LONGEST_SECONDS, half_of_limit)
            end = time.monotonic() + settings.stretch * half_of_limit  # however busy the CPU

            def is_enough(growth: _Growth) -> bool:
                return time.monotonic() > end or _has_followed(growth, settings.loops, longest)

            growth.go_on(until=is_enough)
        rate = growth.rate_since(0.5)
        if growth.rate_since(0.8) <= floors.KEPT.least:  # it has only just levelled off
            rate = growth.rate_since(0.8)
        return Reading([rate], loops=growth.calls)

    def profile(self, call: PythonCall, settings: MeterSettings) -> list[Line]:
        """Find the lines that allocate what stays, in bytes a call."""
        calls = min(settings.loops, _PROFILED_CALLS, int(1 / max(call.seconds, 1e-6))) or 1

        def repeat() -> None:
            call.time(calls)
            gc.collect()

        kept: Counter[Place] = Counter()
        with tracked(repeat, Path(settings.scratch)) as reader:
            for record in reader.get_leaked_allocation_records(merge_threads=True):
                if place := place_in(record.stack_trace(), call.bears_cost):
                    kept[place] += record.size
        return listed({place: size / calls for place, size in kept.items()})


class _Growth:
    """The memory in use, as a call is repeated and its answers are dropped."""

    def __init__(self, call: PythonCall) -> None:
        self._call = call
        self._start = own_time()
        # Each row is a number of calls and the bytes then in use. A list would itself grow.
        self._marks = np.zeros((_MOST_MARKS, 2))
        self._last = 0
        self._marks[0, 1] = _bytes_in_use()

    @property
    def calls(self) -> int:
        return int(self._marks[self._last, 0])

    @property
    def seconds(self) -> float:
        return own_time() - self._start

    @property
    def gained(self) -> float:
        return self._marks[self._last, 1] - self._marks[0, 1]

    def go_on(self, until: Callable[["_Growth"], bool]) -> None:
        while self.calls < _FEWEST_CALLS or not until(self):
            more = max(self.calls // 4, 1)
            self._call.time(more)
            self._marks[self._last + 1, 0] = self.calls + more
            self._last += 1
            self._marks[self._last, 1] = _bytes_in_use()

    def rate_since(self, share: float) -> float:
        """Give the bytes that each call has added, since this share of the calls was made."""
        marks = self._marks[: self._last]
        earlier = marks[marks[:, 0] <= np.ceil(share * self.calls)][-1]
        calls, gained = self._marks[self._last] - earlier
        return round(max(float(gained / calls), 0.0), 1)


def _has_glanced(growth: _Growth) -> bool:
    is_large = growth.gained >= _CACHE_BYTES
    return is_large or growth.calls >= _GLANCE_CALLS or growth.seconds >= _GLANCE_SECONDS


def _has_followed(growth: _Growth, glanced_calls: int, longest: float) -> bool:
    if growth.seconds >= longest or growth.gained >= floors.LEAK_BYTES:
        return True
    if growth.gained >= _CACHE_BYTES and growth.calls >= floors.LEAK_CALLS:
        return True
    if growth.calls >= 2 * glanced_calls and growth.rate_since(0.5) <= floors.KEPT.least:
        return True
    return growth.seconds >= _FOLLOWING_SECONDS and growth.calls >= _CACHE_ENTRIES


class _MallocFigures(ctypes.Structure):
    """glibc's `struct mallinfo2`."""

    _fields_ = [
        (name, ctypes.c_size_t)
        for name in (
            *("arena", "ordblks", "smblks", "hblks", "hblkhd"),
            *("usmblks", "fsmblks", "uordblks", "fordblks", "keepcost"),
        )
    ]


def _bytes_in_use() -> int:
    gc.collect()
    if mallinfo := _mallinfo():
        figures = mallinfo()
        return figures.uordblks + figures.hblkhd  # in the heap, and in mappings of their own
    if not tracemalloc.is_tracing():  # it is slower, and does not see a native library's memory
        tracemalloc.start()
    return tracemalloc.get_traced_memory()[0]


@functools.cache
def _mallinfo() -> Callable[[], _MallocFigures] | None:
    function = getattr(ctypes.CDLL(None), "mallinfo2", None)
    if function:
        function.restype = _MallocFigures
    return function
