"""Counting a benchmark on both sides at the same time."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

from ..worker.budget import Budget
from .measurement import Measurement
from .workers import usable_cpus


def on_each_side(
    measurements: Sequence[Measurement], step: Callable[[Measurement], None], budget: Budget
) -> None:
    """Take a step of one cell's measurement on each side: at once if they allow it, or in turn."""
    has_cpus = 1 < len(measurements) <= usable_cpus()
    if not (has_cpus and all(each.may_run_beside_others for each in measurements)):
        for each in measurements:
            step(each)
        return
    threads = ThreadPoolExecutor(len(measurements))
    try:
        for finished in as_completed([threads.submit(step, each) for each in measurements]):
            finished.result()
    finally:
        with budget.abandoning_requests():  # after Ctrl-C, some are still running
            threads.shutdown()
