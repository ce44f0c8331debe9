"""Getting cells ready to be measured: in the right workers and phases, alike on every side."""

import contextlib
from collections.abc import Sequence

from ..failures import CellFailure
from ..meters import meter_for
from ..metrics import Metric
from ..model.attempt import Attempt
from ..model.experiment import Cell
from ..model.readings import Phase
from ..storage.attempts import Attempts
from ..subjects.graph_files import GraphFiles
from ..suites.slow_setups import SetupSpeed
from ..worker import messages
from .measurement import Measurement, subject_spec
from .side import Side
from .sides_at_once import on_each_side
from .workers import Workers


class Opener:
    def __init__(
        self,
        attempts: Attempts,
        graphs: GraphFiles,
        seed: int,
        sides: Sequence[Side],
        pair: str,
        workers: Workers,
    ) -> None:
        self._attempts = attempts
        self._graphs = graphs
        self._seed = seed
        self._sides = sides
        self._pair = pair
        self._workers = workers
        self._compiled: set[tuple[str, str]] = set()  # by side and subject, outside the emulator
        self._unforkable: set[str] = set()  # the subjects that do not work in a fork

    def attempts_of(self, cell: Cell) -> list[Attempt]:
        """List the cell's attempts on every side."""
        return [
            each for side in self._sides for each in self._attempts.of(cell, self._pair, side.name)
        ]

    def start_early(self, cell: Cell, metric: Metric) -> None:
        """Let a slow worker start and import while other metrics are taken."""
        for side in self._sides:
            if not _how_to_install(cell, metric, side):
                worker = self._workers.get(metric, cell.subject.target, side, "early")
                worker.send(messages.Load(subject_spec(side.relocate(cell))))

    def works_in_forks(self, cell: Cell) -> bool:
        """Tell whether no side has shown otherwise. All sides are measured alike."""
        return cell.subject.name not in self._unforkable

    def has_slow_setup(self, cell: Cell) -> bool:
        return SetupSpeed(cell.subject.name, self._graphs.folder).is_slow

    def _phases(self, cell: Cell, metric: Metric) -> list[Phase]:
        """Choose the phases that one measurement takes. First calls are timed in another."""
        target = cell.subject.target
        if metric.phase:
            return [metric.phase]
        if target.is_a_process:
            return ["first"]
        is_count = metric.is_exact and metric.resource
        if not (is_count and target.may_remember and self.works_in_forks(cell)):
            return ["repeat"]
        # Twice the calls under an emulator would halve the size that the budget reaches.
        if metric.is_emulated and cell.experiment.sampling.is_rising:
            return ["first"]
        return ["first", "repeat"]

    def measurement(
        self, cell: Cell, metric: Metric, round: int, side: Side, phase: Phase | None = None
    ) -> Measurement:
        place = {"round": round, "pair": self._pair, "side": side.name}
        phases: list[Phase] = [phase] if phase else self._phases(cell, metric)
        earlier = self.attempts_of(cell)
        moved = side.relocate(cell)
        stretch = self._workers.budget.stretch
        return Measurement(moved, metric, phases, self._graphs, earlier, stretch, **place)

    def open(
        self, cells: list[Cell], metric: Metric, round: int, phase: Phase | None
    ) -> list[Measurement]:
        """Open the cells on every side, up to the first cell that fails."""
        self._workers.begin_round(metric, round)
        opened: list[Measurement] = []
        for cell in cells:
            on_sides = self._open_sides(cell, metric, round, phase)
            if self.works_in_forks(cell) and any(map(_may_need_no_fork, on_sides)):
                on_sides = self._open_without_forks(on_sides, cell, metric, round, phase)
            # A new input for each call costs cache misses, so all sides get one if any needs it.
            is_fresh = any(each.draft.is_fresh for each in on_sides)
            for side, measurement in zip(self._sides, on_sides, strict=True):
                measurement.note(is_fresh=is_fresh)
                # Only a cell's first attempt stores which code it used.
                if not self._attempts.of(cell, self._pair, side.name):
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
        measurements = [self.measurement(cell, metric, round, side, phase) for side in self._sides]
        # Asking for a worker starts it. All are asked for first, so that they start in parallel.
        for side, each in zip(self._sides, measurements, strict=True):
            if hint := _how_to_install(cell, metric, side):
                each.fail("unavailable", hint, cause="library")
            else:
                use = "unused" if each.is_of_first_calls else "warm"
                each.worker = self._workers.get(metric, cell.subject.target, side, use)
        seed = cell.seed_in(round, self._seed)
        warm_ups = {}
        for side, each in zip(self._sides, measurements, strict=True):
            if each.is_ok:
                warm_ups[each] = self._warm_up(cell, side, each)
                if metric.is_emulated:
                    self._compile_outside_emulator(cell, metric, side)

        def open_one(each: Measurement) -> None:
            forks = each.is_of_first_calls and self.works_in_forks(cell) and not metric.phase
            each.open(seed, warm_ups[each], forks)

        on_each_side(list(warm_ups), open_one, self._workers.budget)
        for side, each in zip(self._sides, measurements, strict=True):
            if each.is_ok:
                side.verify(each.loaded)
            elif each.has_failed and side.predates(cell):
                each.fail("missing", "the benchmark is newer than this version", "")
        return measurements

    def _warm_up(self, cell: Cell, side: Side, measurement: Measurement) -> messages.WarmUp:
        moved = measurement.cell
        keeps_unused = measurement.is_of_first_calls or cell.subject.target.is_a_process
        is_first_attempt = not self._attempts.of(cell, self._pair, side.name)
        return messages.WarmUp(
            subject_spec(moved, self._seed),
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
        if not sources:
            return
        worker = self._workers.without_emulator(metric, target, side)
        with worker, contextlib.suppress(CellFailure):
            worker.ask(
                messages.WarmUp(subject_spec(moved, self._seed), sources, only_compiles=True)
            )


def _may_need_no_fork(measurement: Measurement) -> bool:
    """Tell whether its worker could not fork, or the subject crashed in a fork."""
    if not measurement.forks:
        return False
    return not measurement.can_fork or measurement.has_crashed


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
