"""The one way from cells to attempts. Strategies say which cells come next."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol, Self

from ..failures import Cause, CellFailure
from ..meters import meter_for
from ..metrics import Metric
from ..model.attempt import Attempt
from ..model.experiment import Cell
from ..model.readings import Line, Phase
from ..plan.phases import is_first_dearer
from ..storage.attempts import Attempts
from ..subjects.graph_files import GraphFiles
from ..worker import messages
from ..worker.budget import Budget
from .interleaving import Slices, interleave
from .measurement import Measurement, subject_spec
from .side import Side
from .workers import Workers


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
        self._unforkable: set[str] = set()  # the subjects that do not work in a fork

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
        self._measure(cells, metric, round, slices)
        # One first call is timed in any case, since no count may show what native code remembers.
        dearer = []
        for cell in cells:
            attempts = [each for each in self.attempts_of(cell) if each.meter == metric.name]
            if not self._may_time_first_calls(cell, metric, attempts, round):
                continue
            if not any(each.following for each in attempts):
                self._measure([cell], metric, round, None, "first")
            elif self._is_first_dearer(cell, metric):
                dearer.append(cell)
        self._measure(dearer, metric, round, slices, "first")

    def _measure(
        self,
        cells: list[Cell],
        metric: Metric,
        round: int,
        slices: Slices | None,
        phase: Phase | None = None,
    ) -> None:
        # Without forks, each first call needs a new worker, so none can take turns.
        if phase == "first" and not all(map(self._works_in_forks, cells)):
            slices = None
            for cell in cells[1:]:
                self._measure([cell], metric, round, None, phase)
            cells = cells[:1]
        while cells:
            opened = self._open(cells, metric, round, phase)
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

    def profile(self, cell: Cell, metric: Metric, phase: Phase, is_deep: bool = False) -> None:
        """Take an attempt on each side that says which lines the cost of a phase lies in.

        With `is_deep`, those may be lines of the standard library.
        """
        opened = self._open([cell], metric, 0, phase)
        for side, each in zip(self.sides, opened, strict=True):
            lines = each.profile(is_deep)
            each.note(lines=[_with_short_paths(line, side) for line in lines])
            if not each.is_ok:  # the cell's figures stand without a profile
                each.note(status="skipped")
        self._keep(opened)

    def skip(self, cell: Cell, metric: Metric, reason: str, cause: Cause) -> None:
        """Record why the cell has no figure for this metric."""
        for side in self.sides:
            measurement = self._measurement(cell, metric, 0, side)
            measurement.fail("skipped", reason, cause)
            self._keep([measurement])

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

    def _may_time_first_calls(
        self, cell: Cell, metric: Metric, attempts: list[Attempt], round: int
    ) -> bool:
        """Tell whether its first calls may differ, and every side has timed its repeats."""
        target = cell.subject.target
        meter = meter_for(metric.name, target.call_kind)
        if not (target.may_remember and meter.takes_first_calls_apart):
            return False
        in_round = [each for each in attempts if each.round == round and each.values]
        return len(in_round) == len(self.sides) and all(each.status == "ok" for each in attempts)

    def _is_first_dearer(self, cell: Cell, metric: Metric) -> bool:
        sides = (self.attempts.of(cell, self.pair, side.name) for side in self.sides)
        return any(is_first_dearer(attempts, metric) for attempts in sides)

    def _works_in_forks(self, cell: Cell) -> bool:
        """Tell whether no side has shown otherwise. All sides are measured alike."""
        return cell.subject.name not in self._unforkable

    def _phases(self, cell: Cell, metric: Metric) -> list[Phase]:
        """Choose the phases that one measurement takes. First calls are timed in another."""
        target = cell.subject.target
        if metric.phase:
            return [metric.phase]
        if target.is_a_process:
            return ["first"]
        is_count = metric.is_exact and metric.resource
        if not (is_count and target.may_remember and self._works_in_forks(cell)):
            return ["repeat"]
        # Twice the calls under an emulator would halve the size that the budget reaches.
        if metric.is_emulated and cell.experiment.sampling.is_rising:
            return ["first"]
        return ["first", "repeat"]

    def _measurement(
        self, cell: Cell, metric: Metric, round: int, side: Side, phase: Phase | None = None
    ) -> Measurement:
        place = {"round": round, "pair": self.pair, "side": side.name}
        phases: list[Phase] = [phase] if phase else self._phases(cell, metric)
        earlier = self.attempts_of(cell)
        return Measurement(side.relocate(cell), metric, phases, self._graphs, earlier, **place)

    def _open(
        self, cells: list[Cell], metric: Metric, round: int, phase: Phase | None
    ) -> list[Measurement]:
        """Open the cells on every side, up to the first cell that fails."""
        self._workers.begin_round(metric, round)
        opened: list[Measurement] = []
        for cell in cells:
            on_sides = self._open_sides(cell, metric, round, phase)
            if self._works_in_forks(cell) and any(map(_may_need_no_fork, on_sides)):
                on_sides = self._open_without_forks(on_sides, cell, metric, round, phase)
            # A new input for each call costs cache misses, so all sides get one if any needs it.
            is_fresh = any(each.draft.is_fresh for each in on_sides)
            for side, measurement in zip(self.sides, on_sides, strict=True):
                measurement.note(is_fresh=is_fresh)
                # Only a cell's first attempt stores which code it used.
                if not self.attempts.of(cell, self.pair, side.name):
                    _note_code_used(side, measurement)
            opened += on_sides
            if not all(each.is_ok for each in on_sides):
                break
        return opened

    def _open_without_forks(
        self, tried: list[Measurement], cell: Cell, metric: Metric, round: int, phase: Phase | None
    ) -> list[Measurement]:
        for each in tried:
            if each.worker:
                each.worker.stop()  # its threads would keep other subjects from forking too
        self._unforkable.add(cell.subject.name)
        on_sides = self._open_sides(cell, metric, round, phase)
        pairs = zip(tried, on_sides, strict=True)
        if not any(_may_need_no_fork(before) and after.is_ok for before, after in pairs):
            self._unforkable.remove(cell.subject.name)  # it fails anyway
        return on_sides

    def _open_sides(
        self, cell: Cell, metric: Metric, round: int, phase: Phase | None
    ) -> list[Measurement]:
        measurements = [self._measurement(cell, metric, round, side, phase) for side in self.sides]
        # Asking for a worker starts it. All are asked for first, so that they start in parallel.
        for side, each in zip(self.sides, measurements, strict=True):
            if hint := _how_to_install(cell, metric, side):
                each.fail("unavailable", hint, cause="library")
            else:
                use = "unused" if each.is_of_first_calls else "warm"
                each.worker = self._workers.get(metric, cell.subject.target, side, use)
        seed = self.seed + round if cell.subject.target.is_randomised else self.seed
        for side, each in zip(self.sides, measurements, strict=True):
            if each.is_ok:
                warm_up = self._warm_up(cell, side, each)
                if metric.is_emulated:
                    self._compile_outside_emulator(cell, metric, side)
                forks = each.is_of_first_calls and self._works_in_forks(cell) and not metric.phase
                each.open(seed, warm_up, forks)
            if each.is_ok:
                side.verify(each.loaded)
        return measurements

    def _warm_up(self, cell: Cell, side: Side, measurement: Measurement) -> messages.WarmUp:
        moved = measurement.cell
        keeps_unused = measurement.is_of_first_calls or cell.subject.target.is_a_process
        is_first_attempt = not self.attempts.of(cell, self.pair, side.name)
        return messages.WarmUp(
            subject_spec(moved, self.seed),
            self._graphs.warm_up_sources(moved, keeps_unused),
            keeps_unused,
            traces_files=side.traces_files
            and is_first_attempt
            and cell.subject.target.may_remember,
        )

    def _compile_outside_emulator(self, cell: Cell, metric: Metric, side: Side) -> None:
        """Fill the cache of kernels, once. Under the emulator, compiling would take minutes."""
        target = cell.subject.target
        key = (side.name, cell.subject.name)
        if target.is_a_process or key in self._compiled:
            return
        self._compiled.add(key)
        # This worker is not measured, so it may make the real call of a function without input.
        moved = side.relocate(cell)
        sources = self._graphs.warm_up_sources(moved, keeps_unused=False)
        worker = self._workers.without_emulator(metric, target, side)
        with worker, contextlib.suppress(CellFailure):
            worker.ask(messages.WarmUp(subject_spec(moved, self.seed), sources, only_compiles=True))

    def _keep(self, measurements: list[Measurement]) -> None:
        for each in measurements:
            for attempt in each.finish():
                self.attempts.add(attempt)
            if each.has_used_up_worker and each.worker:
                each.worker.stop()
        for worker in {each.worker for each in measurements}:
            if worker and worker.is_running:
                worker.send(messages.Close())


def _may_need_no_fork(measurement: Measurement) -> bool:
    """Tell whether its worker could not fork, or the subject crashed in a fork."""
    if not measurement.forks:
        return False
    return not measurement.can_fork or measurement.has_crashed


def _with_short_paths(line: Line, side: Side) -> Line:
    caller = line.caller and (side.short_path(line.caller[0]), line.caller[1])
    return replace(line, file=side.short_path(line.file), caller=caller)


def _note_code_used(side: Side, measurement: Measurement) -> None:
    measurement.note(dependencies=side.dependencies, unmet_pins=side.unmet_pins)
    if measurement.cell.subject.target.is_traceable:
        measurement.note(files=side.files_used(measurement.loaded, measurement.files_run))
    else:
        measurement.note(binaries=side.binaries_used(measurement.loaded))


def _how_to_install(cell: Cell, metric: Metric, side: Side) -> str | None:
    """Say how to get a library or tool that the cell needs, or return None if all is there."""
    return (
        side.missing_library(cell)
        or meter_for(metric.name, cell.subject.target.call_kind).missing()
    )
