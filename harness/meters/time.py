"""Wall time, less any wait for the CPU. pyperf calibrates and samples it inside the worker."""

import functools
import itertools
from collections.abc import Callable
from typing import Any

from ..calls.call import Call
from ..calls.first_calls import time_first_call, time_first_two_calls
from ..calls.python_call import PythonCall
from ..calls.stopwatch import Stopwatch
from ..metrics import TIME
from ..metrics.floors import is_dearer_first_call
from ..model.readings import Line, Reading
from .line_tracer import seconds_by_line
from .meter import Meter, MeterSettings

_names = itertools.count()
_FIRST_CALLS_TO_BE_SURE = 3  # noise can slow any one
_MOST_LOOPS_ON_NEW_INPUTS = 4  # a new input may cost far more than a call


class Timer(Meter):
    """What the meters of time have in common."""

    metric = TIME
    is_intrusive = False
    takes_doublings = True

    def take_slice(self, call: Call, loops: int, settings: MeterSettings) -> float:
        return call.time(loops) / loops


class Time(Timer):
    takes_first_calls_apart = True

    def take(self, call: PythonCall, settings: MeterSettings) -> Reading:
        if settings.phase == "first":
            return _first_calls(call, settings)
        runner = _runner()
        options = runner.args
        options.values = settings.values
        options.min_time = settings.min_time
        options.warmups = 0
        if call.seconds >= settings.min_time:  # then the first call was the warm-up
            options.loops = 1
        elif call.is_fresh:
            loops = int(settings.min_time / max(call.seconds, 1e-9))
            options.loops = min(loops, _MOST_LOOPS_ON_NEW_INPUTS)
        else:
            options.loops = settings.loops  # with 0, pyperf chooses
            options.warmups = 1
        # pyperf wants a new name for each benchmark.
        run = runner.bench_time_func(f"cell-{next(_names)}", call.time).get_runs()[-1]
        return Reading(list(run.values), loops=run.get_loops(), waits=call.waits)

    def probe(self, call: PythonCall, settings: MeterSettings) -> float:
        def seconds(ready: Callable[[], Any]) -> float:
            with Stopwatch() as watch:
                ready()
            return watch.seconds

        return call.count(seconds).values[0]

    def take_slice(self, call: Any, loops: int, settings: MeterSettings) -> float:
        if settings.phase != "first":
            return super().take_slice(call, loops, settings)
        call.seconds, call.waits = time_first_call(call)
        return call.seconds

    def profile(self, call: PythonCall, settings: MeterSettings) -> list[Line]:
        return seconds_by_line(call)


def _first_calls(call: PythonCall, settings: MeterSettings) -> Reading:
    """Time first calls, each beside the next call, for as long as they seem to cost more."""
    reading = Reading([])
    # Without forks, a worker has only one first call.
    most = max(settings.values, _FIRST_CALLS_TO_BE_SURE) if call.forks else 1
    for _ in range(most):
        first, following = time_first_two_calls(call)
        reading.values.append(first.seconds)
        reading.following.append(following.seconds)
        reading.waits = first.waits
        if not is_dearer_first_call(TIME.name, reading.values, reading.following):
            break
    return reading


@functools.cache
def _runner() -> Any:
    import pyperf

    runner: Any = pyperf.Runner(processes=1)
    runner.parse_args(["--in-process", "--quiet"])
    runner._cpu_affinity = lambda: None  # under isolcpus it would pin us again, over our choice
    return runner
