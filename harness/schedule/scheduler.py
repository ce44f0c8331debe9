"""The one way from cells to samples. Strategies say which cells come next."""

import contextlib
from collections.abc import Sequence
from typing import Any, Literal, Protocol, Self

from ..failures import Cause, CellFailure
from ..meters import meter_for
from ..metrics import TIME, Metric
from ..model.experiment import Cell
from ..model.kinds import COMMAND, PYTHON
from ..model.sample import Sample
from ..storage.samples import Samples
from ..subjects.graph_files import GraphFiles
from ..subjects.registry import missing_requirement
from ..worker.budget import Budget
from ..worker.client import Runtime, Worker
from .interleaving import Slices, interleave
from .measurement import Measurement, subject_fields
from .probing import Probe, is_probed_by_series, probe

Use = Literal["unused", "warm", "cold", "probing", "programs"]  # of a worker


class Progress(Protocol):
    def advance(self, work: float) -> None: ...
    def compiling(self, seconds: float) -> None: ...


class Side:
    """One version of the code under test. This one is the code as it stands."""

    def __init__(self, runtime: Runtime, name: str = "") -> None:
        self.runtime, self.name = runtime, name

    def relocate(self, cell: Cell) -> Cell:
        return cell

    def lacks(self, cell: Cell) -> str | None:
        return missing_requirement(cell.subject)

    def verify(self, loaded: dict[str, str]) -> None:
        """Refuse to go on if a worker has loaded code that is not this side's."""

    def files_used(self, loaded: dict[str, str], found: Probe | None) -> dict[str, str]:
        """As a sample stores them."""
        return {}

    def binaries_used(self, loaded: dict[str, str]) -> dict[str, str]:
        """Those of a program, as a sample stores them."""
        return {}

    def short_path(self, file: str) -> str:
        return file


class Scheduler:
    """Keeps a worker for each meter and side, and replaces them all for each round.

    Cells that are measured cold have workers of their own, which no other cell has warmed.
    """

    def __init__(
        self,
        samples: Samples,
        graphs: GraphFiles,
        seed: int,
        sides: Sequence[Side],
        progress: Progress,
        pair: str = "",
    ) -> None:
        self.samples, self.seed, self.sides, self.pair = samples, seed, sides, pair
        self.progress, self.budget = progress, Budget(progress.compiling)
        self._graphs, self._round = graphs, 0
        self._workers: dict[tuple[str, str, Use], Worker] = {}
        self._rehearsed: set[tuple[str, str]] = set()
        self._cold: dict[tuple[str, str, str], str] = {}  # by series
        self._remembering: set[tuple[str, str, str]] = set()  # series
        self._probes: dict[tuple[str, object], Probe] = {}  # by side, and cell or series

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop_workers()

    def stop_workers(self) -> None:
        while self._workers:
            self._workers.popitem()[1].stop()

    def samples_of(self, cell: Cell) -> list[Sample]:
        return [s for side in self.sides for s in self.samples.of(cell, self.pair, side.name)]

    def measure(
        self, cells: list[Cell], metric: Metric, round: int = 0, slices: Slices | None = None
    ) -> None:
        """A sample of each cell on each side. With `slices`, they are timed in alternation."""
        while cells:
            opened = self._open(cells, metric, round)
            working = [each for each in opened if each.is_ok]
            # A solver that is stopped by the clock has nothing to gain from taking turns.
            in_turn = [each for each in working if not each.cell.subject.is_anytime]
            if slices and in_turn and len(working) == len(opened):
                interleave(in_turn[:: -1 if round % 2 else 1], slices)
            failed = {each.cell.id for each in opened if not each.is_ok}
            # A failure may take the worker with it, so the other cells start again.
            ended = [each for each in opened if each.cell.id in failed or not failed]
            for each in ended:
                if not each.fields.get("values"):
                    each.take()
            self._keep(ended)
            cells = [cell for cell in cells if failed and cell.id not in failed]

    def profile(self, cell: Cell, metric: Metric, is_deep: bool = False) -> None:
        """A sample on each side that says which lines the cost lies in.

        With `is_deep`, those may be lines of the standard library.
        """
        opened = self._open([cell], metric, 0)
        for side, each in zip(self.sides, opened, strict=True):
            each.profile(is_deep)
            for line in each.fields["lines"]:
                line["file"] = side.short_path(line["file"])
            if not each.is_ok:
                each.fields["status"] = "skipped"
        self._keep(opened)

    def skip(self, cell: Cell, metric: Metric, reason: str, cause: Cause) -> None:
        for side in self.sides:
            measurement = self._measurement(cell, metric, 0, side)
            measurement.fail("skipped", reason, cause)
            self.samples.add(measurement.sample())

    def start_early(self, cell: Cell, metric: Metric) -> None:
        """Let a slow worker start and import while other meters are taken."""
        for side in self.sides:
            if not _lacking(cell, metric, side):
                worker = self._worker(
                    metric, side, "programs" if cell.subject.program else "unused"
                )
                worker.send("load", subject=subject_fields(side.relocate(cell)))

    def _measurement(self, cell: Cell, metric: Metric, round: int, side: Side) -> Measurement:
        fields = {"side": side.name, "pair": self.pair}
        meter = meter_for(metric.name, cell.subject.kind)
        return Measurement(side.relocate(cell), meter, round, self.samples_of(cell), fields)

    def _open(self, cells: list[Cell], metric: Metric, round: int) -> list[Measurement]:
        if round != self._round and not metric.is_exact:
            self._round = round
            for key in [key for key in self._workers if key[0] == metric.name]:
                self._workers.pop(key).stop()
        opened: list[Measurement] = []
        for cell in cells:
            both = self._open_sides(cell, metric, round)
            if self._probe(cell, both):
                both = self._open_sides(cell, metric, round)
            # What one side or size must have anew, all get, or their figures would not compare.
            colds = [self._cold.get(cell.series, ""), *(e.fields.get("cold", "") for e in both)]
            self._cold[cell.series] = max(colds)
            for each in both:
                each.cool(max(colds))
            for side, each in zip(self.sides, both, strict=True):
                if self.samples.of(cell, self.pair, side.name):
                    continue
                if cell.subject.program:
                    each.fields["binaries"] = side.binaries_used(each.loaded)
                else:
                    found = self._probes.get(_probe_key(cell, side))
                    each.fields["files"] = side.files_used(each.loaded, found)
            opened += both
            if not all(each.is_ok for each in both):
                break
        return opened

    def _open_sides(self, cell: Cell, metric: Metric, round: int) -> list[Measurement]:
        for side in self.sides:  # so that they start side by side
            if not _lacking(cell, metric, side):
                self._worker(metric, side, self._use(cell))
                if self._needs_probe(cell, side):
                    self._worker(TIME, side, "probing")
        return [self._open_side(cell, metric, round, side) for side in self.sides]

    def _open_side(self, cell: Cell, metric: Metric, round: int, side: Side) -> Measurement:
        measurement = self._measurement(cell, metric, round, side)
        if hint := _lacking(cell, metric, side):
            measurement.fail("unavailable", hint, "library")
            return measurement
        warm_up = self._warm_up(measurement.cell, side)
        if metric.is_emulated and self._needs_rehearsal(cell, side):
            self._rehearsed.add((side.name, cell.subject.name))
            self._rehearse(metric, side, warm_up)
        worker = self._worker(metric, side, self._use(cell))
        seed = self.seed + round * cell.subject.has_scatter
        measurement.fields["remembers"] = cell.series in self._remembering
        measurement.open(worker, self._graphs, seed, self._cold.get(cell.series, ""), warm_up)
        if measurement.is_ok:
            side.verify(measurement.loaded)
        return measurement

    def _probe(self, cell: Cell, opened: list[Measurement]) -> bool:
        """Whether the cell must be opened again and measured cold. In doubt, it must."""
        is_cold = False
        for side, each in zip(self.sides, opened, strict=True):
            if each.is_ok and self._needs_probe(cell, side):
                worker = self._worker(TIME, side, "probing")
                found = probe(each.cell, worker, self._graphs, self.seed)
                self._probes[_probe_key(cell, side)] = found
                side.verify(found.loaded)
                is_cold = is_cold or found.remembers is not False
                if found.remembers:
                    self._remembering.add(cell.series)
        if is_cold:
            self._cold[cell.series] = "process"
        return is_cold

    def _needs_probe(self, cell: Cell, side: Side) -> bool:
        may_remember = not (cell.subject.builtin or cell.subject.program)
        return may_remember and _probe_key(cell, side) not in self._probes

    def _use(self, cell: Cell) -> Use:
        if cell.subject.program:
            return "programs"
        return "cold" if self._cold.get(cell.series) == "process" else "warm"

    def _warm_up(self, cell: Cell, side: Side) -> dict[str, Any]:
        request: dict[str, Any] = {"subject": subject_fields(cell), "seed": self.seed, "small": []}
        if (use := self._use(cell)) != "cold":
            return request | {"small": self._graphs.warm_up_sources(cell, use == "programs")}
        if found := self._probes.get(_probe_key(cell, side)):
            request["preload"] = found.preload
            if found.warms_up:
                request["small"] = self._graphs.warm_up_sources(cell, is_cold=True)
        return request

    def _needs_rehearsal(self, cell: Cell, side: Side) -> bool:
        if cell.subject.program:
            return False
        found = self._probes.get(_probe_key(cell, side))
        may_compile = not found or found.remembers is None or found.preload["kernels"]
        return bool(may_compile) and (side.name, cell.subject.name) not in self._rehearsed

    def _rehearse(self, metric: Metric, side: Side, warm_up: dict[str, Any]) -> None:
        """Kernels are compiled outside the emulator, where it would take minutes."""
        with (
            Worker(side.runtime, metric, self._graphs.folder, 0, self.budget, []) as worker,
            contextlib.suppress(CellFailure),
        ):
            worker.ask("warm", **warm_up)

    def _worker(self, metric: Metric, side: Side, use: Use) -> Worker:
        if (key := (metric.name, side.name, use)) not in self._workers:
            hash_seed = 1 if metric.is_exact else self._round + 1
            kind, folder = COMMAND if use == "programs" else PYTHON, self._graphs.folder
            unused = None
            if kind == PYTHON:
                unused = self._workers.pop((metric.name, side.name, "unused"), None)
            self._workers[key] = unused or Worker(
                side.runtime, metric, folder, hash_seed, self.budget, kind=kind
            )
        return self._workers[key]

    def _keep(self, measurements: list[Measurement]) -> None:
        for each in measurements:
            self.samples.add(each.sample())
        for worker in {each.worker for each in measurements if hasattr(each, "worker")}:
            if worker.is_running:
                worker.send("close")


def _lacking(cell: Cell, metric: Metric, side: Side) -> str | None:
    return side.lacks(cell) or meter_for(metric.name, cell.subject.kind).missing()


def _probe_key(cell: Cell, side: Side) -> tuple[str, object]:
    return side.name, cell.series if is_probed_by_series(cell) else cell.id
