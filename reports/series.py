"""A run's results, gathered into series whose figures are of one phase."""

from collections.abc import Iterable
from dataclasses import replace

from ..harness.grouping import grouped
from ..harness.metrics import CALL_METRICS, Metric
from ..harness.model.attempt import Attempt
from ..harness.model.experiment import Cell
from ..harness.model.readings import Phase
from ..harness.plan.passes import rising_series
from ..harness.plan.phases import works_in_first_call
from .results import Result


def gather(cells: Iterable[Cell], attempts: Iterable[Attempt]) -> list[Result]:
    """Make a result for each cell, but for the rising sizes that were never reached."""
    by_cell = grouped(attempts, lambda attempt: attempt.cell)
    results = []
    for cell in cells:
        result = Result(cell, _planned(cell, by_cell.get(cell.id, [])))
        if not (cell.experiment.sampling.is_rising and result.status == "not measured"):
            results.append(result)
    return _alike_along_series(results)


def _planned(cell: Cell, attempts: list[Attempt]) -> list[Attempt]:
    """Leave out the rounds that a contest had before it was edited."""
    sampling = cell.experiment.sampling
    if not sampling.has_single_runs:
        return attempts
    return [attempt for attempt in attempts if attempt.round in sampling.planned_rounds]


def attempted(cells: list[Cell], attempts: Iterable[Attempt]) -> list[Result]:
    """List the results that a verdict is about, with the sizes where a series stopped."""
    by_cell = grouped(attempts, lambda attempt: attempt.cell)
    firsts = {series[0].id for series in rising_series(cells)}
    results = [
        Result(cell, by_cell.get(cell.id, []))
        for cell in cells
        # A series keeps its first cell even without attempts, so that it gets a verdict.
        if cell.id in by_cell or cell.id in firsts or not cell.experiment.sampling.is_rising
    ]
    return _alike_along_series(results)


def _alike_along_series(results: list[Result]) -> list[Result]:
    """Take each series' figures from one phase, since a change of phase would pass for growth."""
    chosen: dict[str, dict[Metric, Phase]] = {result.cell.id: {} for result in results}
    for series in grouped(results, lambda result: result.cell.series).values():
        for metric in CALL_METRICS:
            with_both = [
                result
                for result in series
                if result.has_phase(metric, "first") and result.has_phase(metric, "repeat")
            ]
            phase = _phase_of_series(with_both, metric)
            for result in with_both:
                chosen[result.cell.id][metric] = phase
    return [replace(result, chosen=chosen[result.cell.id]) for result in results]


def _phase_of_series(series: list[Result], metric: Metric) -> Phase:
    # A bounded cache saves the work on small inputs alone. A count shows that surely.
    counts = [each for each in CALL_METRICS if each.is_exact and each.resource == metric.resource]
    for result in series:
        if any(works_in_first_call(result.finished, result.finished, each) for each in counts):
            return "first"
    # Among many sizes, noise would make some first call look dearer.
    largest = max(series, key=lambda result: result.input_size, default=None)
    return largest.phase_of(metric) if largest else "repeat"


def by_series(results: Iterable[Result]) -> dict[tuple[str, str], list[Result]]:
    """Group results by subject and series of graphs, and sort each group by size."""
    series = grouped(results, lambda result: (result.cell.subject.name, result.cell.graph.series))
    for members in series.values():
        members.sort(key=lambda result: result.input_size)
    return series
