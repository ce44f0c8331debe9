"""Wall time, calibrated and sampled by pyperf inside the worker."""

import functools
import itertools
import time
from typing import Any

import pyperf

from ..worker.call import Trial

_names = itertools.count()
_MOST_LOOPS_ON_COPIES = 8


def time_calls(loops: int, trial: Trial) -> float:
    """Seconds for `loops` calls. Copies for a subject that changes its input are not timed."""
    call, batches = trial.call, loops if trial.changes_input else 1
    total = 0.0
    for _ in range(batches):
        arguments, repeats = trial.arguments(), range(loops // batches)
        start = time.perf_counter()
        for _ in repeats:
            call(*arguments)
        total += time.perf_counter() - start
    return max(total, 1e-9)


def sample_time(
    trial: Trial, values: int, min_time: float, loops: int, estimate: float
) -> tuple[list[float], int]:
    """Seconds a call, and the calls behind each value. With `loops` 0, pyperf calibrates."""
    if estimate >= min_time:
        loops = 1
    elif trial.changes_input:  # a copy may cost far more than a call
        loops = min(int(min_time / max(estimate, 1e-9)), _MOST_LOOPS_ON_COPIES)
    runner = _runner()
    options = runner.args
    options.values, options.min_time, options.loops = values, min_time, loops
    options.warmups = 0 if estimate >= min_time else 1  # a slow first call was the warm-up
    run = runner.bench_time_func(f"cell-{next(_names)}", time_calls, trial).get_runs()[-1]
    return list(run.values), run.get_loops()


@functools.cache
def _runner() -> Any:
    runner = pyperf.Runner(processes=1)
    runner.parse_args(["--in-process", "--quiet"])
    return runner
