"""Which attempts a study asks for, and which of them are still due."""

import math
from collections.abc import Sequence

from ..grouping import grouped
from ..metrics import METRICS, QUALITY, TIME, Metric
from ..model.attempt import FAILURES, Attempt
from ..model.experiment import Cell
from .cell_metrics import can_take, metrics_for
from .next_size import AttemptsOf, next_size


def passes(cells: list[Cell]) -> list[tuple[Metric, int]]:
    """List each metric with each of its rounds, in the order in which they are taken.

    Every metric gets its first round early, so that a partial run is of use.
    """
    rounds = max((cell.experiment.sampling.planned_rounds.stop for cell in cells), default=0)
    # Timings come first, then quick counts, and emulated ones last.
    metrics = sorted(METRICS.values(), key=lambda metric: (metric.is_exact, metric.is_emulated))
    return [
        (metric, round)
        for round in range(rounds)
        for metric in metrics
        if round == 0 or any(_takes_rounds(cell, metric) for cell in cells)
    ]


def _takes_rounds(cell: Cell, metric: Metric) -> bool:
    """Tell whether the metric is taken in later rounds too."""
    if not metric.is_exact:
        return True
    # A process gets a new seed in each round. Where it is timed, those rounds give the answers.
    target = cell.subject.target
    is_seeded = target.is_a_process and target.is_randomised
    is_timed = not all(each.is_exact for each in metrics_for(cell))
    # So only quality is repeated, and only for a random program that is not timed.
    return is_seeded and not metric.needs_calls and not is_timed


def is_interleaved(cell: Cell, metric: Metric) -> bool:
    return cell.experiment.sampling.interleaves and not metric.is_exact


def batches(cells: list[Cell], metric: Metric, round: int) -> list[list[Cell]]:
    """Group the cells of a pass. A batch is one cell, or all that take turns on one graph."""

    def batch(cell: Cell) -> tuple[str, ...]:
        if is_interleaved(cell, metric):
            return cell.experiment.name, cell.graph.name
        return (cell.id,)

    planned = (
        cell
        for cell in cells
        if metric.name in cell.experiment.meters
        and round in cell.experiment.sampling.planned_rounds
        and can_take(metric, cell.subject)
        and not (cell.experiment.sampling.has_single_runs and metric in (TIME, QUALITY))
        and (round == 0 or _takes_rounds(cell, metric))
    )
    return list(grouped(planned, batch).values())


def rising_series(cells: list[Cell]) -> list[list[Cell]]:
    """List the series whose first round goes on for as long as a budget allows."""
    rising = (cell for cell in cells if cell.experiment.sampling.is_rising)
    return list(grouped(rising, lambda cell: cell.series).values())


def found(attempts: Sequence[Attempt], metric: Metric, round: int) -> Attempt | None:
    """Find a cell's attempt of this metric and round: one without figures, or else the dearest.

    A profile does not count.
    """
    own = [each for each in attempts if each.meter == metric.name and each.round == round]
    phases = (attempt for attempt in own if not attempt.is_profile)
    return max(phases, key=lambda attempt: min(attempt.values, default=math.inf), default=None)


def is_due(attempts: Sequence[Attempt], metric: Metric, round: int) -> bool:
    """Tell whether a cell with these attempts is still to be measured in this round."""
    # A failure under one meter ends the cell for all.
    if any(attempt.status in FAILURES for attempt in attempts) or found(attempts, metric, round):
        return False
    if round == 0:
        return True
    first = found(attempts, metric, 0)
    return first is not None and first.status == "ok"


def due_runs(cells: list[Cell], attempts_of: AttemptsOf) -> list[tuple[Cell, int]]:
    """List the runs that contests still lack, each with its round. No failure ends a cell."""
    due = []
    for cell in cells:
        sampling = cell.experiment.sampling
        if sampling.has_single_runs:
            attempts = attempts_of(cell)
            due += [(cell, n) for n in sampling.planned_rounds if not found(attempts, TIME, n)]
    return due


def is_complete(cells: list[Cell], attempts_of: AttemptsOf) -> bool:
    if due_runs(cells, attempts_of):
        return False
    for series in rising_series(cells):
        if any(next_size(series, metric, attempts_of) for metric in metrics_for(series[0])):
            return False
    for metric, round in passes(cells):
        for batch in batches(cells, metric, round):
            if any(is_due(attempts_of(cell), metric, round) for cell in batch):
                return False
    return True
