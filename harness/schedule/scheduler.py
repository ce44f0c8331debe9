"""The one way from cells to attempts. Strategies say which cells come next."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol, Self

from ..failures import Cause, CellFailure
from ..meters import meter_for
from ..metrics import TIME, Metric
from ..model.attempt import Attempt
from ..model.experiment import Cell
from ..model.readings import WARM, Cold, coldest
from ..storage.attempts import Attempts
from ..subjects.graph_files import GraphFiles
from ..worker import messages
from ..worker.budget import Budget
from ..worker.client import Worker
from .interleaving import Slices, interleave
from .measurement import Measurement, subject_spec
from .probing import Probe, probe
from .side import Side
from .workers import Workers

Series = tuple[str, str, str]  # as `Cell.series` gives it


class Progress(Protocol):
    def advance(self, work: float) -> None: ...
    def compiling(self, seconds: float) -> None: ...


class Scheduler:
    """The one place that measures cells, on every side. It adds each attempt to `attempts`."""

    def __init__(
        self,
        attempts: Attempts,
        graphs: GraphFiles,
        seed: int,
        sides: Sequence[Side],
        progress: Progress,
        pair: str = "",
        workers: Workers | None = None,
    ) -> None:
        self.attempts = attempts
        self.seed = seed
        self.sides = sides
        self.pair = pair
        self.progress = progress
        self._graphs = graphs
        self._workers = workers or Workers(graphs.folder, Budget(progress.compiling))
        self.budget = self._workers.budget
        self._compiled: set[tuple[str, str]] = set()  # by side and subject, outside the emulator
        self._cold: dict[Series, Cold] = {}
        self._remembering: set[Series] = set()
        self._probes: dict[tuple[str, object], Probe] = {}  # by side, and cell or series

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop_workers()

    def stop_workers(self) -> None:
        self._workers.stop()

    def attempts_of(self, cell: Cell) -> list[Attempt]:
        """List the cell's attempts on every side."""
        return [
            each for side in self.sides for each in self.attempts.of(cell, self.pair, side.name)
        ]

    def measure(
        self, cells: list[Cell], metric: Metric, round: int = 0, slices: Slices | None = None
    ) -> None:
        """Take an attempt of each cell on each side. With `slices`, they are timed in turns."""
        while cells:
            opened = self._open(cells, metric, round)
            if slices and all(each.is_ok for each in opened):
                self._interleave(opened, slices, round)
            failed = {each.cell.id for each in opened if not each.is_ok}
            if failed:  # a failure may take the worker with it, so the other cells start again
                opened = [each for each in opened if each.cell.id in failed]
                cells = [cell for cell in cells if cell.id not in failed]
            else:
                cells = []
            for each in opened:
                # Whatever was not interleaved is measured alone.
                if not each.draft.values:
                    each.take()
            self._keep(opened)

    def profile(self, cell: Cell, metric: Metric, is_deep: bool = False) -> None:
        """Take an attempt on each side that says which lines the cost lies in.

        With `is_deep`, those may be lines of the standard library.
        """
        opened = self._open([cell], metric, 0)
        for side, each in zip(self.sides, opened, strict=True):
            lines = each.profile(is_deep)
            each.note(lines=[replace(line, file=side.short_path(line.file)) for line in lines])
            if not each.is_ok:  # the cell's figures stand without a profile
                each.note(status="skipped")
        self._keep(opened)

    def skip(self, cell: Cell, metric: Metric, reason: str, cause: Cause) -> None:
        """Record why the cell has no figure for this metric."""
        for side in self.sides:
            measurement = self._measurement(cell, metric, 0, side)
            measurement.fail("skipped", reason, cause)
            self.attempts.add(measurement.finish())

    def start_early(self, cell: Cell, metric: Metric) -> None:
        """Let a slow worker start and import while other metrics are taken."""
        for side in self.sides:
            if not _how_to_install(cell, metric, side):
                worker = self._workers.get(metric, cell.subject.target, side, "early")
                worker.send(messages.Load(subject_spec(side.relocate(cell))))

    def _interleave(self, opened: list[Measurement], slices: Slices, round: int) -> None:
        # A solver that is stopped by the clock has nothing to gain from taking turns.
        in_turn = [each for each in opened if not each.cell.subject.target.is_anytime]
        # No side always goes first.
        if round % 2:
            in_turn.reverse()
        if in_turn:
            interleave(in_turn, slices, self.budget.wall)

    def _measurement(self, cell: Cell, metric: Metric, round: int, side: Side) -> Measurement:
        place = {"round": round, "pair": self.pair, "side": side.name}
        return Measurement(
            side.relocate(cell), metric, self._graphs, self.attempts_of(cell), **place
        )

    def _open(self, cells: list[Cell], metric: Metric, round: int) -> list[Measurement]:
        """Open the cells on every side, up to the first cell that fails."""
        self._workers.begin_round(metric, round)
        opened: list[Measurement] = []
        for cell in cells:
            on_sides = self._open_sides(cell, metric, round)
            # If it must be cold after all, it is opened again in a worker that never ran it.
            if self._probe(cell, on_sides):
                on_sides = self._open_sides(cell, metric, round)
            self._make_equally_cold(cell, on_sides)
            for side, measurement in zip(self.sides, on_sides, strict=True):
                # Only a cell's first attempt stores which code it used.
                if not self.attempts.of(cell, self.pair, side.name):
                    self._note_code_used(cell, side, measurement)
            opened += on_sides
            if not all(each.is_ok for each in on_sides):
                break
        return opened

    def _open_sides(self, cell: Cell, metric: Metric, round: int) -> list[Measurement]:
        # Asking for a worker starts it. All are asked for first, so that they start in parallel.
        for side in self.sides:
            if not _how_to_install(cell, metric, side):
                self._worker(cell, metric, side)
                if self._needs_probe(cell, side):
                    self._probing_worker(cell, side)
        return [self._open_side(cell, metric, round, side) for side in self.sides]

    def _open_side(self, cell: Cell, metric: Metric, round: int, side: Side) -> Measurement:
        measurement = self._measurement(cell, metric, round, side)
        if hint := _how_to_install(cell, metric, side):
            measurement.fail("unavailable", hint, cause="library")
            return measurement
        warm_up = self._warm_up(measurement.cell, side)
        if metric.is_emulated:
            self._compile_outside_emulator(cell, metric, side, warm_up)
        seed = self.seed + round if cell.subject.target.is_randomised else self.seed
        measurement.note(remembers=cell.series in self._remembering)
        cold = self._cold.get(cell.series, WARM)
        measurement.open(self._worker(cell, metric, side), seed, cold, warm_up)
        if measurement.is_ok:
            side.verify(measurement.loaded)
        return measurement

    def _make_equally_cold(self, cell: Cell, on_sides: list[Measurement]) -> None:
        """Give all sides and sizes a fresh input or process if one needs it, to be fair."""
        cold = self._cold.get(cell.series, WARM)
        for each in on_sides:
            cold = coldest(cold, each.draft.cold)
        self._cold[cell.series] = cold
        for each in on_sides:
            each.make_cold(cold)

    def _note_code_used(self, cell: Cell, side: Side, measurement: Measurement) -> None:
        measurement.note(dependencies=side.dependencies, unmet_pins=side.unmet_pins)
        if cell.subject.target.is_traceable:
            probed = self._probes.get(_probe_key(cell, side))
            measurement.note(files=side.files_used(measurement.loaded, probed))
        else:
            measurement.note(binaries=side.binaries_used(measurement.loaded))

    def _probe(self, cell: Cell, on_sides: list[Measurement]) -> bool:
        """Find out whether the cell must be opened again and measured cold. In doubt, it must."""
        is_cold = False
        for side, each in zip(self.sides, on_sides, strict=True):
            if not (each.is_ok and self._needs_probe(cell, side)):
                continue
            found = probe(each.cell, self._probing_worker(cell, side), self._graphs, self.seed)
            self._probes[_probe_key(cell, side)] = found
            side.verify(found.loaded)
            # None means that the probe could not tell, and then it is measured cold too.
            if found.remembers is not False:
                is_cold = True
                self._cold[cell.series] = "process"
            if found.remembers:
                self._remembering.add(cell.series)
        return is_cold

    def _needs_probe(self, cell: Cell, side: Side) -> bool:
        return cell.subject.target.may_remember and _probe_key(cell, side) not in self._probes

    def _is_forked(self, cell: Cell) -> bool:
        """Tell whether each call of the cell is made in a fork, as it may remember work."""
        return cell.subject.target.may_remember and self._cold.get(cell.series) == "process"

    def _worker(self, cell: Cell, metric: Metric, side: Side) -> Worker:
        use = "cold" if self._is_forked(cell) else "warm"
        return self._workers.get(metric, cell.subject.target, side, use)

    def _probing_worker(self, cell: Cell, side: Side) -> Worker:
        return self._workers.get(TIME, cell.subject.target, side, "probing")

    def _warm_up(self, cell: Cell, side: Side) -> messages.WarmUp:
        request = messages.WarmUp(subject_spec(cell, self.seed), [])
        if not self._is_forked(cell):
            is_cold = cell.subject.target.is_a_process
            request.sources = self._graphs.warm_up_sources(cell, is_cold)
        elif found := self._probes.get(_probe_key(cell, side)):
            request.preload = found.preload
            if found.warms_up:
                request.sources = self._graphs.warm_up_sources(cell, is_cold=True)
        return request

    def _compile_outside_emulator(
        self, cell: Cell, metric: Metric, side: Side, warm_up: messages.WarmUp
    ) -> None:
        """Fill the cache of kernels, once. Under the emulator, compiling would take minutes."""
        target = cell.subject.target
        found = self._probes.get(_probe_key(cell, side))
        is_probed = found and found.remembers is not None  # the probe ran to its end
        has_no_kernels = found and is_probed and not found.preload.kernels
        key = (side.name, cell.subject.name)
        if target.is_a_process or has_no_kernels or key in self._compiled:
            return
        self._compiled.add(key)
        worker = self._workers.without_emulator(metric, target, side)
        with worker, contextlib.suppress(CellFailure):
            worker.ask(warm_up)

    def _keep(self, measurements: list[Measurement]) -> None:
        for each in measurements:
            self.attempts.add(each.finish())
        for worker in {each.worker for each in measurements}:
            if worker and worker.is_running:
                worker.send(messages.Close())


def _how_to_install(cell: Cell, metric: Metric, side: Side) -> str | None:
    """Say how to get a library or tool that the cell needs, or return None if all is there."""
    return (
        side.missing_library(cell)
        or meter_for(metric.name, cell.subject.target.call_kind).missing()
    )


def _probe_key(cell: Cell, side: Side) -> tuple[str, object]:
    """Say which cells share a probe.

    All rising sizes of a series do, so as to be measured alike.
    """
    return side.name, cell.series if cell.experiment.has_automatic_sizes else cell.id
