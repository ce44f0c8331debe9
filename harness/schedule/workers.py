"""The workers of a scheduler, each started when it is first needed."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Literal, NamedTuple

from ..metrics import Metric
from ..targets.target import Target
from ..worker.budget import Budget
from ..worker.client import Runtime, Worker, WorkerSpec
from .side import Side

# What a worker is kept for. An "unused" one has made no call but on tiny inputs, so its forks can
# make first calls. An "early" one goes to the first cell that needs either.
Use = Literal["early", "warm", "unused"]


class _Key(NamedTuple):
    spec: WorkerSpec
    side: str
    use: Use


class Workers:
    def __init__(
        self, scratch: Path, budget: Budget, start: Callable[..., Worker] = Worker
    ) -> None:
        """Make an empty set of workers. `start` makes one, and a test can pass its own."""
        self.budget = budget
        self._scratch = scratch
        self._start = start
        self._round = 0
        self._running: dict[_Key, Worker] = {}

    def another(self) -> "Workers":
        """Make a second set, which shares no worker with this one."""
        return Workers(self._scratch, self.budget, self._start)

    def get(self, metric: Metric, target: Target, side: Side, use: Use) -> Worker:
        key = _Key(WorkerSpec.of(metric, target, side.runtime), side.name, use)
        if key in self._running:
            return self._running[key]
        worker = self._running.pop(key._replace(use="early"), None)
        if worker is None:
            # A count must repeat, while a timing should average over the order of sets and dicts.
            hash_seed = 1 if metric.is_exact else self._round + 1
            worker = self._start(key.spec, side.runtime, self._scratch, hash_seed, self.budget)
        self._running[key] = worker
        return worker

    def without_emulator(self, metric: Metric, target: Target, side: Side) -> Worker:
        """Start a worker in the meter's environment but at full speed. The caller must stop it."""
        spec = WorkerSpec.of(metric, target, side.runtime)
        # It only compiles, so any hash seed will do.
        return self._start(spec, side.runtime, self._scratch, 0, self.budget, skips_emulator=True)

    def unshared(self, metric: Metric, target: Target, runtime: Runtime) -> Worker:
        """Start a worker for an exact metric. The caller must stop it."""
        spec = WorkerSpec.of(metric, target, runtime)
        return self._start(spec, runtime, self._scratch, 1, self.budget)

    def begin_round(self, metric: Metric, round: int) -> None:
        """Give an inexact metric new processes for each round."""
        if metric.is_exact or round == self._round:
            return
        self._round = round
        for key in list(self._running):
            if key.spec.metric == metric:
                self._running.pop(key).stop()

    def stop(self) -> None:
        while self._running:
            _, worker = self._running.popitem()
            worker.stop()


def usable_cpus() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
