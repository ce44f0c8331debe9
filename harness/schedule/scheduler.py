"""The one way from cells to attempts. Strategies say which cells come next."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol, Self

from ..failures import Cause
from ..grouping import grouped
from ..meters import meter_for
from ..metrics import Metric
from ..model.attempt import Attempt, input_size
from ..model.experiment import Cell
from ..model.readings import Line, Phase
from ..plan.cell_metrics import metrics_for
from ..plan.phases import is_first_dearer, works_in_first_call
from ..storage.attempts import Attempts
from ..subjects.graph_files import GraphFiles
from ..worker import messages
from ..worker.budget import Budget
from .counting_lanes import CountingLanes
from .interleaving import Slices, interleave
from .measurement import Measurement
from .opening import Opener
from .side import Side
from .sides_at_once import on_each_side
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
        self.graphs = graphs
        self.seed = seed
        self.sides = sides
        self.pair = pair
        self.progress = progress
        self._workers = workers or Workers(graphs.folder, Budget(progress.compiling))
        self.budget = self._workers.budget
        self._opener = Opener(attempts, graphs, seed, sides, pair, self._workers)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop_workers()

    def stop_workers(self) -> None:
        self._workers.stop()

    def own_workers(self) -> Workers:
        """Make a set of workers for a thread, which must stop them."""
        return self._workers.another()

    def attempts_of(self, cell: Cell) -> list[Attempt]:
        return self._opener.attempts_of(cell)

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
        if phase == "first" and not all(map(self._opener.works_in_forks, cells)):
            slices = None
            for cell in cells[1:]:
                self._measure([cell], metric, round, None, phase)
            cells = cells[:1]
        while cells:
            opened = self._opener.open(cells, metric, round, phase)
            if slices and all(each.is_ok for each in opened):
                self._interleave(opened, slices, round)
            failed = {each.cell.id for each in opened if not each.is_ok}
            if failed:  # a failure may take the worker with it, so the other cells start again
                opened = [each for each in opened if each.cell.id in failed]
                cells = [cell for cell in cells if cell.id not in failed]
            else:
                cells = []
            not_interleaved = [each for each in opened if not each.draft.values]
            for on_sides in grouped(not_interleaved, lambda each: each.cell.id).values():
                on_each_side(on_sides, Measurement.take, self.budget)
            self._keep(opened)

    def time_repeats(self, cell: Cell, metric: Metric, round: int, slices: Slices) -> None:
        """Do as `measure` does, but time no first call."""
        self._measure([cell], metric, round, slices)

    def counting_lanes(self, metric: Metric, cells: int) -> CountingLanes:
        return CountingLanes(self._workers, metric, self.sides, self.seed, cells)

    def count_in(self, lanes: CountingLanes, cell: Cell, metric: Metric, side: Side) -> None:
        """Have the lanes count the cell once, while other work goes on."""
        if not self._opener.has_slow_setup(cell):
            lanes.add(side, self._opener.measurement(cell, metric, 0, side))

    def profile(self, cell: Cell, metric: Metric, phase: Phase, is_deep: bool = False) -> None:
        """Take an attempt on each side that says which lines the cost of a phase lies in.

        With `is_deep`, those may be lines of the standard library.
        """
        opened = self._opener.open([cell], metric, 0, phase)
        for side, each in zip(self.sides, opened, strict=True):
            lines = each.profile(is_deep)
            each.note(lines=[_as_stored(line, side) for line in lines])
            if not each.is_ok:  # the cell's figures stand without a profile
                each.note(status="skipped")
        self._keep(opened)

    def skip(self, cell: Cell, metric: Metric, reason: str, cause: Cause) -> None:
        """Record why the cell has no figure for this metric."""
        for side in self.sides:
            measurement = self._opener.measurement(cell, metric, 0, side)
            measurement.fail("skipped", reason, cause)
            self._keep([measurement])

    def start_early(self, cell: Cell, metric: Metric) -> None:
        self._opener.start_early(cell, metric)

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
        if _leaves_first_calls_to_emulator(cell, metric, self.attempts_of(cell)):
            return False
        in_round = [each for each in attempts if each.round == round and each.values]
        return len(in_round) == len(self.sides) and all(each.status == "ok" for each in attempts)

    def _is_first_dearer(self, cell: Cell, metric: Metric) -> bool:
        sides = (self.attempts.of(cell, self.pair, side.name) for side in self.sides)
        return any(is_first_dearer(attempts, metric) for attempts in sides)

    def _keep(self, measurements: list[Measurement]) -> None:
        for each in measurements:
            for attempt in each.finish():
                self.attempts.add(attempt)
            if each.has_used_up_worker and each.worker:
                each.worker.stop()
        for worker in {each.worker for each in measurements}:
            if worker and worker.is_running:
                worker.send(messages.Close())


def _leaves_first_calls_to_emulator(cell: Cell, metric: Metric, attempts: list[Attempt]) -> bool:
    """Tell whether timing a first call would only spend the budget of a rising series.

    The emulator counts first calls anyway. Should it fail, a pass by time needs a large input,
    and there they are timed.
    """
    if not cell.experiment.sampling.is_rising:
        return False
    kind = cell.subject.target.call_kind
    emulated = [each for each in metrics_for(cell) if each.is_emulated]
    if all(meter_for(each.name, kind).missing() for each in emulated):
        return False
    counts = [each for each in metrics_for(cell) if each.is_exact and each.resource == "time"]
    if any(works_in_first_call(attempts, attempts, each) for each in counts):
        return False
    return all(input_size(each.sizes) < metric.large_size / 2 for each in attempts)


def _as_stored(line: Line, side: Side) -> Line:
    """Name a line's files as the user knows them, and note whether it was edited."""
    caller = line.caller and (side.short_path(line.caller[0]), line.caller[1])
    file = side.short_path(line.file)
    return replace(line, file=file, caller=caller, is_edited=side.is_edited(line))
