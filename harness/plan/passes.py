"""Which samples a study asks for, and which of them are still due."""

from collections.abc import Sequence

from ..grouping import grouped
from ..metrics import METRICS, Metric
from ..model.experiment import Cell
from ..model.sample import FAILURES, Sample
from .cell_metrics import can_take, metrics_for
from .next_size import SamplesOf, next_size


def passes(cells: list[Cell]) -> list[tuple[Metric, int]]:
    """Every metric gets its first round early, so that a partial run is of use."""
    rounds = max((cell.experiment.rounds for cell in cells), default=0)
    metrics = sorted(METRICS.values(), key=lambda metric: (metric.is_exact, metric.is_emulated))
    return [
        (metric, round)
        for round in range(rounds)
        for metric in metrics
        if not round or any(_takes_rounds(cell, metric) for cell in cells)
    ]


def _takes_rounds(cell: Cell, metric: Metric) -> bool:
    """A program's seeds need rounds too, if no timing brings its answers along."""
    if not metric.is_exact:
        return True
    is_seeded = cell.subject.program is not None and cell.subject.has_scatter
    return is_seeded and not metric.needs_calls and all(each.is_exact for each in metrics_for(cell))


def batches(cells: list[Cell], metric: Metric, round: int) -> list[list[Cell]]:
    """The cells of a pass: alone, or with all the subjects that are interleaved on their graph."""

    def batch(cell: Cell) -> tuple[str, ...]:
        experiment = cell.experiment
        is_shared = experiment.interleave and not (experiment.budget or metric.is_exact)
        return (experiment.name, cell.graph.name) if is_shared else (cell.id,)

    due = (
        cell
        for cell in cells
        if metric.name in cell.experiment.meters
        and can_take(metric, cell.subject)
        and (round == 0 or _takes_rounds(cell, metric))
        and (round > 0 if cell.experiment.budget else round >= 0)
        and round < cell.experiment.rounds
    )
    return list(grouped(due, batch).values())


def rising_series(cells: list[Cell]) -> list[list[Cell]]:
    """The series whose first round goes on for as long as a budget allows."""
    return list(grouped((c for c in cells if c.experiment.budget), lambda c: c.series).values())


def found(samples: Sequence[Sample], metric: Metric, round: int) -> Sample | None:
    matches = (s for s in samples if (s.meter, s.round, s.lines) == (metric.name, round, None))
    return next(matches, None)


def is_due(samples: Sequence[Sample], metric: Metric, round: int) -> bool:
    if any(sample.status in FAILURES for sample in samples):
        return False
    first = found(samples, metric, 0)
    is_reached = round == 0 or (first is not None and first.status == "ok")
    return is_reached and not found(samples, metric, round)


def is_complete(cells: list[Cell], samples_of: SamplesOf) -> bool:
    return not any(
        next_size(series, metric, samples_of)
        for series in rising_series(cells)
        for metric in metrics_for(series[0])
    ) and not any(
        is_due(samples_of(cell), metric, round)
        for metric, round in passes(cells)
        for batch in batches(cells, metric, round)
        for cell in batch
    )
