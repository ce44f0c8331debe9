"""A run's attempts, gathered by cell."""

import statistics
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from ..harness.grouping import grouped
from ..harness.metrics import METRICS, Metric
from ..harness.model.attempt import FAILURES, Attempt, UnmetPins, input_size
from ..harness.model.claim import parse_claim
from ..harness.model.experiment import Cell
from ..harness.model.readings import Cold, Line, coldest
from ..harness.plan.cell_metrics import metrics_for
from ..harness.plan.passes import rising_series


@dataclass(frozen=True)
class Result:
    cell: Cell
    attempts: list[Attempt]

    @cached_property
    def fault(self) -> Attempt | None:
        """The attempt that says why the cell has no figures, if it failed or is not available."""
        for attempt in self.attempts:
            if attempt.status in FAILURES:
                return attempt
        if any(attempt.status == "ok" for attempt in self.attempts):
            return None
        absent = [attempt for attempt in self.attempts if attempt.status == "unavailable"]
        for attempt in absent:
            if not METRICS[attempt.meter].is_emulated:
                return attempt
        # An emulator that is not installed is a fault only if nothing else was to be taken: each
        # of the cell's metrics then has one attempt, and that is unavailable.
        if absent and len(absent) == len(self.attempts) == len(metrics_for(self.cell)):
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
    def finished(self) -> list[Attempt]:
        """The attempts that have figures. A cell that has failed once has none."""
        if self.fault:
            return []
        return [attempt for attempt in self.attempts if attempt.status == "ok" and attempt.values]

    @cached_property
    def sizes(self) -> dict[str, int]:
        sizes = {}
        for attempt in reversed(self.attempts):  # so that the first attempt has the last word
            sizes |= attempt.sizes
        return sizes

    @property
    def n(self) -> int:
        return self.sizes.get("n", 0)

    @property
    def m(self) -> int:
        return self.sizes.get("m", 0)

    @property
    def sizes_text(self) -> str:
        """The sizes that the input has, as in "n = 4, m = 3"."""
        return ", ".join(f"{name} = {size}" for name, size in self.sizes.items())

    @property
    def input_size(self) -> int:
        return input_size(self.sizes)

    @property
    def self_loops(self) -> int:
        return max((attempt.self_loops for attempt in self.attempts), default=0)

    @property
    def answer(self) -> dict[str, bool | int] | None:
        return next(
            (attempt.answer for attempt in self.finished if attempt.answer is not None), None
        )

    @property
    def facts(self) -> dict[str, bool | int]:
        """What the check of its answer found, which is nothing if it was not checked."""
        return self.answer or {}

    @property
    def digest(self) -> str | None:
        """The digest of its answer, if that covers all of it."""
        whole = (attempt.digest for attempt in self.finished if not attempt.unread)
        return next(filter(None, whole), None)

    @property
    def graph_hash(self) -> str | None:
        return next((attempt.graph for attempt in self.attempts if attempt.graph), None)

    def size(self, expression: str) -> float:
        """Evaluate an expression such as "n+m" at the sizes of this cell's input."""
        return parse_claim(expression)(**self.sizes)

    def has_sizes_of(self, expression: str) -> bool:
        return parse_claim(expression).variables <= self.sizes.keys()

    def first_call(self, metric: Metric) -> float:
        """Return the seconds that the first call took under this metric, in a rising series."""
        return max((attempt.seconds for attempt in self.taken(metric)), default=0)

    def taken(self, metric: Metric) -> list[Attempt]:
        return [attempt for attempt in self.finished if metric.values(attempt)]

    def rounds(self, metric: Metric) -> dict[int, list[float]]:
        return {attempt.round: metric.values(attempt) for attempt in self.taken(metric)}

    def values(self, metric: Metric) -> list[float]:
        """List one figure for each process, since a process is the unit of replication."""
        return [metric.figure(values) for values in self.rounds(metric).values()]

    def all_values(self, metric: Metric) -> list[float]:
        return [value for values in self.rounds(metric).values() for value in values]

    def typical(self, metric: Metric) -> float | None:
        """Return the one figure that stands for the cell, wherever it is shown or judged."""
        values = self.values(metric)
        return metric.figure(values) if values else None

    def unseen(self, metric: Metric) -> str:
        return next((attempt.unseen for attempt in self.taken(metric) if attempt.unseen), "")

    def why_absent(self, metric: Metric) -> Attempt | None:
        """Find the attempt that says why a metric that was tried gave no figure."""
        if self.taken(metric):
            return None
        tried = (
            each for each in self.attempts if each.meter == metric.name and not each.is_profile
        )
        return next(tried, None)

    def profile(self, metric: Metric) -> list[Line] | None:
        """Give the cost of each line, or None if no profile of this metric was tried."""
        for attempt in self.attempts:
            if attempt.meter == metric.name and attempt.is_profile:
                return attempt.lines
        return None

    @property
    def check_fault(self) -> str:
        """The message of a check of ours that itself crashed, or "" if none did."""
        return next((attempt.detail for attempt in self.finished if attempt.detail), "")

    @property
    def cold(self) -> str:
        """What each call got anew: "" for nothing, "input" or "process"."""
        kinds: list[Cold] = [attempt.cold for attempt in self.finished]
        return coldest(*kinds)

    @property
    def startup(self) -> float | None:
        """The seconds that a program takes on a tiny input. Its time includes them."""
        seconds = [attempt.startup for attempt in self.finished if attempt.startup]
        return statistics.median(seconds) if seconds else None

    @property
    def binaries(self) -> dict[str, str]:
        return {name: digest for each in self.attempts for name, digest in each.binaries.items()}

    @property
    def dependencies(self) -> dict[str, str]:
        return next((each.dependencies for each in self.attempts if each.dependencies), {})

    @property
    def unmet_pins(self) -> UnmetPins | None:
        return next((each.unmet_pins for each in self.attempts if each.unmet_pins), None)

    @property
    def notes(self) -> list[str]:
        """What a reader must know of how the figures were taken."""
        notes = [self.check_fault] if self.check_fault else []
        how = f"so it was measured cold, with a new {self.cold} for each call"
        if any(attempt.remembers for attempt in self.finished):
            notes.append(f"it remembers work between calls, {how}")
        elif self.cold == "process" and not self.cell.subject.target.is_a_process:
            notes.append(f"we could not tell whether it remembers work, {how}")
        return notes


def size_names(results: Iterable[Result]) -> list[str]:
    """Name the sizes that any of their inputs has."""
    return list(dict.fromkeys(name for result in results for name in result.sizes))


def gather(cells: Iterable[Cell], attempts: Iterable[Attempt]) -> list[Result]:
    """Make a result for each cell, but for the rising sizes that were never reached."""
    by_cell = grouped(attempts, lambda attempt: attempt.cell)
    results = []
    for cell in cells:
        result = Result(cell, by_cell.get(cell.id, []))
        if not (cell.experiment.sampling.is_rising and result.status == "not measured"):
            results.append(result)
    return results


def attempted(cells: list[Cell], attempts: Iterable[Attempt]) -> list[Result]:
    """List the results that a verdict is about, with the sizes where a series stopped."""
    by_cell = grouped(attempts, lambda attempt: attempt.cell)
    firsts = {series[0].id for series in rising_series(cells)}
    return [
        Result(cell, by_cell.get(cell.id, []))
        for cell in cells
        # A series keeps its first cell even without attempts, so that it gets a verdict.
        if cell.id in by_cell or cell.id in firsts or not cell.experiment.sampling.is_rising
    ]


def by_series(results: Iterable[Result]) -> dict[tuple[str, str], list[Result]]:
    """Group results by subject and series of graphs, and sort each group by size."""
    series = grouped(results, lambda result: (result.cell.subject.name, result.cell.graph.series))
    for members in series.values():
        members.sort(key=lambda result: result.input_size)
    return series
