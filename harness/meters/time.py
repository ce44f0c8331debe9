"""Wall time, less any wait for the CPU. pyperf calibrates and samples it inside the worker."""

import functools
import itertools
from typing import Any

from ..calls.call import Call
from ..calls.python_call import PythonCall
from ..metrics import TIME
from .lines import seconds_by_line
from .meter import Meter

_names = itertools.count()
_MOST_LOOPS_ON_COPIES = 4  # a new input may cost far more than a call


class Timer(Meter):
    """What the meters of time have in common."""

    metric = TIME
    is_intrusive = False
    takes_doublings = True

    def take_slice(self, call: Call, loops: int, settings: Any) -> float:
        return call.time(loops) / loops


class Time(Timer):
    def take(self, call: PythonCall, settings: Any) -> dict[str, Any]:
        is_slow = call.seconds >= settings.min_time  # then the first call was the warm-up
        runner = _runner()
        options = runner.args
        options.values, options.min_time = settings.values, settings.min_time
        options.loops, options.warmups = 1 if is_slow else settings.loops, 0 if is_slow else 1
        if call.cold and not is_slow:
            loops = int(settings.min_time / max(call.seconds, 1e-9))
            options.loops, options.warmups = min(loops, _MOST_LOOPS_ON_COPIES), 0
        run = runner.bench_time_func(f"cell-{next(_names)}", call.time).get_runs()[-1]
        return {"values": list(run.values), "loops": run.get_loops(), "waits": call.waits}

    def profile(self, call: PythonCall, settings: Any) -> list[dict[str, Any]]:
        return seconds_by_line(call, settings.bears_cost)


@functools.cache
def _runner() -> Any:
    import pyperf

    runner: Any = pyperf.Runner(processes=1)
    runner.parse_args(["--in-process", "--quiet"])
    runner._cpu_affinity = lambda: None  # under isolcpus it would pin us again, over our choice
    return runner
