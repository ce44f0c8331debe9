"""Counting many cells at once, with an emulator on every CPU."""

from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Self

from ..metrics import Metric
from ..worker import messages
from ..worker.client import Worker
from .measurement import Measurement
from .side import Side
from .workers import Workers, usable_cpus

_FEWEST_CELLS_PER_LANE = 10  # since an emulator takes seconds to start
_MOST_LANES = 8  # for one side; each holds some hundred megabytes

_Lane = tuple[str, int]  # the name of its side, and its number


class CountingLanes:
    """A *lane* is a thread that keeps one worker of one side busy."""

    def __init__(
        self, workers: Workers, metric: Metric, sides: Sequence[Side], seed: int, cells: int
    ) -> None:
        """Share the CPUs among the `sides`, which have about so many `cells` each."""
        self._workers = workers
        self._metric = metric
        self._seed = seed
        lanes = min(usable_cpus() // len(sides), cells // _FEWEST_CELLS_PER_LANE, _MOST_LANES)
        self._lanes_per_side = max(lanes, 1)
        self._threads: dict[_Lane, ThreadPoolExecutor] = {}
        self._running: dict[_Lane, Worker] = {}
        self._added: Counter[str] = Counter()  # by side
        self._due: list[Future[Measurement]] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for future in self._due:
            future.cancel()
        with self._workers.budget.abandoning_requests():
            for threads in self._threads.values():
                threads.shutdown()
        for worker in self._running.values():
            worker.stop()

    def add(self, side: Side, measurement: Measurement) -> None:
        # Lanes take turns, so that on both sides a cell follows the same others in its process.
        lane = (side.name, self._added[side.name] % self._lanes_per_side)
        self._added[side.name] += 1
        thread = self._threads.setdefault(lane, ThreadPoolExecutor(1))
        self._due.append(thread.submit(self._count, lane, side, measurement))

    def results(self) -> Iterator[Measurement]:
        """Wait for each measurement that was added, in their order."""
        while self._due:
            yield self._due.pop(0).result()

    def _count(self, lane: _Lane, side: Side, measurement: Measurement) -> Measurement:
        if lane not in self._running:
            target = measurement.cell.subject.target
            self._running[lane] = self._workers.unshared(self._metric, target, side.runtime)
        worker = self._running[lane]
        measurement.worker = worker
        measurement.count_once(self._seed)
        if worker.is_running:
            worker.send(messages.Close())
        return measurement
