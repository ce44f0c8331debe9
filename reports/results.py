"""A run's samples, gathered by cell."""

import statistics
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from ..harness.grouping import grouped
from ..harness.metrics import METRICS, Metric
from ..harness.model.claim import parse_claim
from ..harness.model.experiment import Cell
from ..harness.model.readings import Line
from ..harness.model.sample import FAILURES, Sample, input_size
from ..harness.plan.cell_metrics import metrics_for
from ..harness.plan.passes import rising_series


@dataclass(frozen=True)
class Result:
    cell: Cell
    samples: list[Sample]

    @cached_property
    def fault(self) -> Sample | None:
        """The sample that says why the cell has no figures, if it failed or is not available."""
        for sample in self.samples:
            if sample.status in FAILURES:
                return sample
        if any(sample.status == "ok" for sample in self.samples):
            return None
        absent = [sample for sample in self.samples if sample.status == "unavailable"]
        for sample in absent:
            if not METRICS[sample.meter].is_emulated:
                return sample
        # An emulator that is not installed is a fault only if nothing else was to be taken.
        if absent and len(absent) == len(self.samples) == len(metrics_for(self.cell)):
            return absent[0]
        return None

    @property
    def status(self) -> str:
        if self.fault:
            return self.fault.status.replace("unavailable", "not available")
        return "ok" if self.finished else "not measured"

    @property
    def has_failed(self) -> bool:
        return self.status in FAILURES

    @property
    def is_declined(self) -> bool:
        return bool(self.fault and self.fault.cause == "declined")

    @cached_property
    def finished(self) -> list[Sample]:
        """The samples that have figures. A cell that has failed once has none."""
        if self.fault:
            return []
        return [sample for sample in self.samples if sample.status == "ok" and sample.values]

    @cached_property
    def sizes(self) -> dict[str, int]:
        sizes = {}
        for sample in reversed(self.samples):  # so that the first sample has the last word
            sizes |= sample.sizes
        return sizes

    @property
    def n(self) -> int:
        return self.sizes.get("n", 0)

    @property
    def m(self) -> int:
        return self.sizes.get("m", 0)

    @property
    def sizes_text(self) -> str:
        """Only those that its input has, as in "n = 4, m = 3"."""
        return ", ".join(f"{name} = {size}" for name, size in self.sizes.items())

    @property
    def input_size(self) -> int:
        return input_size(self.sizes)

    @property
    def self_loops(self) -> int:
        return max((sample.self_loops for sample in self.samples), default=0)

    @property
    def answer(self) -> dict[str, bool | int] | None:
        return next((sample.answer for sample in self.finished if sample.answer is not None), None)

    @property
    def facts(self) -> dict[str, bool | int]:
        """What the check of its answer found, which is nothing if it was not checked."""
        return self.answer or {}

    @property
    def digest(self) -> str | None:
        """The digest of its answer, if that covers all of it."""
        whole = (sample.digest for sample in self.finished if not sample.unread)
        return next(filter(None, whole), None)

    @property
    def graph_hash(self) -> str | None:
        return next((sample.graph for sample in self.samples if sample.graph), None)

    def size(self, expression: str) -> float:
        return parse_claim(expression)(**self.sizes)

    def has_sizes_of(self, expression: str) -> bool:
        return parse_claim(expression).variables <= self.sizes.keys()

    def first_call(self, metric: Metric) -> float:
        """Its seconds under that metric's worker, in a rising series."""
        return max((sample.seconds for sample in self.taken(metric)), default=0)

    def taken(self, metric: Metric) -> list[Sample]:
        return [sample for sample in self.finished if metric.values(sample)]

    def rounds(self, metric: Metric) -> dict[int, list[float]]:
        return {sample.round: metric.values(sample) for sample in self.taken(metric)}

    def values(self, metric: Metric) -> list[float]:
        """One figure a process, which is the unit of replication."""
        return [metric.figure(values) for values in self.rounds(metric).values()]

    def all_values(self, metric: Metric) -> list[float]:
        return [value for values in self.rounds(metric).values() for value in values]

    def typical(self, metric: Metric) -> float | None:
        """The cell's figure, wherever one is shown, fitted or judged."""
        values = self.values(metric)
        return metric.figure(values) if values else None

    def unseen(self, metric: Metric) -> str:
        return next((sample.unseen for sample in self.taken(metric) if sample.unseen), "")

    def why_absent(self, metric: Metric) -> Sample | None:
        """Find the sample that says why a metric that was tried gave no figure."""
        if self.taken(metric):
            return None
        tried = (each for each in self.samples if each.meter == metric.name and each.lines is None)
        return next(tried, None)

    def profile(self, metric: Metric) -> list[Line] | None:
        """Give the cost of each line, or None if no profile of this metric was tried."""
        for sample in self.samples:
            if sample.meter == metric.name and sample.lines is not None:
                return sample.lines
        return None

    @property
    def check_fault(self) -> str:
        """Where our own check failed."""
        return next((sample.detail for sample in self.finished if sample.detail), "")

    @property
    def cold(self) -> str:
        """What each call got anew."""
        return max((sample.cold for sample in self.finished), default="")

    @property
    def startup(self) -> float | None:
        """The seconds that a program takes on a tiny input. Its time includes them."""
        seconds = [sample.startup for sample in self.finished if sample.startup]
        return statistics.median(seconds) if seconds else None

    @property
    def binaries(self) -> dict[str, str]:
        return {name: digest for each in self.samples for name, digest in each.binaries.items()}

    @property
    def notes(self) -> list[str]:
        """What a reader must know of how the figures were taken."""
        notes = [self.check_fault] if self.check_fault else []
        how = f"so it was measured cold, with a new {self.cold} for each call"
        if any(sample.remembers for sample in self.finished):
            notes.append(f"it remembers work between calls, {how}")
        elif self.cold == "process" and not self.cell.subject.target.is_a_process:
            notes.append(f"we could not tell whether it remembers work, {how}")
        return notes


def size_names(results: Iterable[Result]) -> list[str]:
    """Name the sizes that any of their inputs has."""
    return list(dict.fromkeys(name for result in results for name in result.sizes))


def gather(cells: Iterable[Cell], samples: Iterable[Sample]) -> list[Result]:
    """Make a result for each cell, but for the rising sizes that were never reached."""
    by_cell = grouped(samples, lambda sample: sample.cell)
    results = []
    for cell in cells:
        result = Result(cell, by_cell.get(cell.id, []))
        if not (cell.experiment.sampling.is_rising and result.status == "not measured"):
            results.append(result)
    return results


def attempted(cells: list[Cell], samples: Iterable[Sample]) -> list[Result]:
    """What a verdict is about: also the sizes at which a rising series ended, or never began."""
    by_cell = grouped(samples, lambda sample: sample.cell)
    firsts = {series[0].id for series in rising_series(cells)}
    return [
        Result(cell, by_cell.get(cell.id, []))
        for cell in cells
        if cell.id in by_cell or cell.id in firsts or not cell.experiment.sampling.is_rising
    ]


def by_series(results: Iterable[Result]) -> dict[tuple[str, str], list[Result]]:
    """Group results by subject and series of graphs, and sort each group by size."""
    series = grouped(results, lambda result: (result.cell.subject.name, result.cell.graph.series))
    for members in series.values():
        members.sort(key=lambda result: result.input_size)
    return series
