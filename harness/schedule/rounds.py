"""Measuring cells on this host. A round is one fresh worker that visits every cell, shuffled."""

import random
import time
from collections import defaultdict
from collections.abc import Iterable
from typing import Protocol

from ..grouping import grouped
from ..model.sample import FAILURES, Record, Sample
from ..model.study import Cell, Meter
from ..subjects.graph_files import Shelf
from ..worker.client import Runtime, Worker
from .measurement import Visit, interleave, missing_requirement
from .rising_sizes import Climb, meter_budget, rungs_for

_TYPICAL_VISIT = 0.05  # seconds; weighs a ladder against single cells in the progress bar


class Observer(Protocol):
    def record(self, record: Record) -> None: ...
    def advance(self, work: float) -> None: ...
    def compiling(self) -> None: ...


def workload(cells: list[Cell]) -> float:
    """The sum of all that a Runner will pass to `advance`."""
    return sum(
        _weight(unit, meter)
        for meter, round in _passes(cells)
        for unit in _units(cells, meter, round)
    )


def is_complete(cells: list[Cell], samples: Iterable[Sample]) -> bool:
    """Whether a Runner would have nothing left to measure."""
    ledger = _Ledger(samples)
    return not any(
        ledger.has_work(unit, meter, round)
        for meter, round in _passes(cells)
        for unit in _units(cells, meter, round)
    )


class _Ledger:
    """The samples so far, and what is still due."""

    def __init__(self, samples: Iterable[Sample]) -> None:
        self.of: dict[str, list[Sample]] = defaultdict(list, grouped(samples, lambda s: s.cell))

    def found(self, cell: Cell, meter: Meter, round: int) -> Sample | None:
        return next((s for s in self.of[cell.id] if (s.meter, s.round) == (meter, round)), None)

    def is_due(self, cell: Cell, meter: Meter, round: int) -> bool:
        if any(sample.status in (*FAILURES, "unavailable") for sample in self.of[cell.id]):
            return False
        first = self.found(cell, meter, 0)
        is_reached = round == 0 or (first is not None and first.status == "ok")
        return is_reached and not self.found(cell, meter, round)

    def has_work(self, unit: list[Cell], meter: Meter, round: int) -> bool:
        if unit[0].experiment.budget and round == 0:  # a ladder can go on only from its top
            unit = [c for c in unit if not (s := self.found(c, meter, 0)) or s.status != "ok"][:1]
        return any(self.is_due(cell, meter, round) for cell in unit)


class Runner:
    """Measures whatever `finished` lacks."""

    def __init__(
        self,
        cells: list[Cell],
        seed: int,
        shelf: Shelf,
        runtime: Runtime,
        observer: Observer,
        finished: Iterable[Sample] = (),
    ) -> None:
        self._cells, self._seed, self._shelf = cells, seed, shelf
        self._runtime, self._observer = runtime, observer
        # What was not available before may be by now.
        self._ledger = _Ledger(sample for sample in finished if sample.status != "unavailable")

    def run(self) -> None:
        for meter, round in _passes(self._cells):
            units = _units(self._cells, meter, round)
            shuffler = random.Random(f"{self._seed} {meter} {round}")
            shuffler.shuffle(units)
            if not any(self._ledger.has_work(unit, meter, round) for unit in units):
                self._observer.advance(sum(_weight(unit, meter) for unit in units))
                continue
            with Worker(
                self._runtime, round + 1, meter != "steps", self._observer.compiling
            ) as worker:
                for unit in units:
                    if unit[0].experiment.budget and round == 0:
                        self._climb(unit, meter, worker)
                    else:
                        shuffler.shuffle(unit)
                        self._measure(unit, meter, round, worker)
                    self._observer.advance(_weight(unit, meter))

    def _measure(self, unit: list[Cell], meter: Meter, round: int, worker: Worker) -> None:
        due = [cell for cell in unit if self._ledger.is_due(cell, meter, round)]
        experiment = unit[0].experiment
        if meter == "time" and experiment.interleave and not experiment.budget:
            self._measure_together(due, round, worker)
        else:
            for cell in due:
                self._keep(self._visit(cell, meter, round, worker))

    def _open(self, cell: Cell, meter: Meter, round: int, worker: Worker) -> Visit:
        visit = Visit(cell, meter, round, worker, self._ledger.of[cell.id])
        if hint := missing_requirement(cell.subject):
            visit.fail("unavailable", hint)
        else:
            visit.open(self._shelf, self._seed)
        return visit

    def _visit(self, cell: Cell, meter: Meter, round: int, worker: Worker) -> Sample:
        visit = self._open(cell, meter, round, worker)
        visit.measure(self._shelf)
        if worker.is_running:
            worker.ask("close")
        return visit.sample()

    def _measure_together(self, cells: list[Cell], round: int, worker: Worker) -> None:
        while cells:  # a failure may take the worker with it, so the others start again
            visits = []
            for cell in cells:
                visits.append(self._open(cell, "time", round, worker))
                if not visits[-1].is_ok:
                    break
            else:
                interleave(visits, cells[0].experiment.min_time, cells[0].experiment.values)
            ended = [visit for visit in visits if not visit.is_ok] or visits
            for visit in ended:
                self._keep(visit.sample())
            cells = [cell for cell in cells if all(cell is not visit.cell for visit in ended)]
            if worker.is_running:
                worker.ask("close")

    def _climb(self, rungs: list[Cell], meter: Meter, worker: Worker) -> None:
        climb = Climb(rungs[0].experiment, meter)
        for index, cell in enumerate(rungs):
            sample, start = self._ledger.found(cell, meter, 0), time.monotonic()
            if sample is None:
                if not self._ledger.is_due(cell, meter, 0):
                    return
                if reason := climb.reason_to_stop():
                    stop = Visit(cell, meter, 0, worker, [])
                    stop.fail("skipped", reason)
                    return self._keep(stop.sample())
                compiled_for = worker.seconds_compiling
                sample = self._visit(cell, meter, 0, worker)
                start += worker.seconds_compiling - compiled_for
                ceilings = ("memory", "timeout") if meter == "steps" else ("memory",)
                if sample.status in ceilings and index:  # the ladder's end, not a fault
                    sample = sample.model_copy(update={"status": "skipped"})
                self._keep(sample)
            elif sample.status == "ok" and meter == "time":
                start -= sum(sample.values) * sample.loops
            if sample.status != "ok":
                return
            # The first rung also pays for imports and for loading kernels.
            climb.add(sample, time.monotonic() - start if index else 0.0)

    def _keep(self, sample: Sample) -> None:
        self._observer.record(sample)
        self._ledger.of[sample.cell].append(sample)


def _passes(cells: list[Cell]) -> list[tuple[Meter, int]]:
    """Every meter gets its first pass early, so that a partial run is of use."""
    rounds = max((cell.experiment.rounds for cell in cells), default=0)
    return [
        ("time", 0),
        ("memory", 0),
        ("steps", 0),
        *(("time", round) for round in range(1, rounds)),
    ]


def _units(cells: list[Cell], meter: Meter, round: int) -> list[list[Cell]]:
    """The cells that are visited back to back: a ladder, or all subjects on one graph."""
    due = (
        cell for cell in cells if meter in cell.experiment.meters and round < cell.experiment.rounds
    )

    def unit(cell: Cell) -> tuple[str, ...]:
        if cell.experiment.budget:
            return cell.series
        return (cell.experiment.name, cell.graph.name) if cell.experiment.interleave else (cell.id,)

    units = grouped(due, unit).values()
    return [rungs_for(each, meter) if each[0].experiment.budget else each for each in units]


def _weight(unit: list[Cell], meter: Meter) -> float:
    experiment = unit[0].experiment
    if experiment.budget:
        return meter_budget(experiment, meter) / (experiment.rounds if meter == "time" else 1)
    return _TYPICAL_VISIT * len(unit)
