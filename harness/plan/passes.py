"""Which samples a study asks for, and which of them are still due."""

from collections.abc import Sequence

from ..grouping import grouped
from ..meters import METERS, Meter, can_take, meters_for
from ..model.experiment import Cell
from ..model.sample import FAILURES, Sample
from .next_size import SamplesOf, next_size


def passes(cells: list[Cell]) -> list[tuple[Meter, int]]:
    """Every meter gets its first round early, so that a partial run is of use."""
    rounds = max((cell.experiment.rounds for cell in cells), default=0)
    meters = sorted(METERS.values(), key=lambda meter: (meter.is_exact, meter.is_emulated))
    return [
        (meter, round)
        for round in range(rounds)
        for meter in meters
        if not round or any(_takes_rounds(cell, meter) for cell in cells)
    ]


def _takes_rounds(cell: Cell, meter: Meter) -> bool:
    """A program's seeds need rounds too, if no timing brings its answers along."""
    if not meter.is_exact:
        return True
    is_seeded = cell.subject.program is not None and cell.subject.has_scatter
    return is_seeded and not meter.takes_calls and all(each.is_exact for each in meters_for(cell))


def batches(cells: list[Cell], meter: Meter, round: int) -> list[list[Cell]]:
    """The cells of a pass: alone, or with all the subjects that are interleaved on their graph."""

    def batch(cell: Cell) -> tuple[str, ...]:
        experiment = cell.experiment
        is_shared = experiment.interleave and not (experiment.budget or meter.is_exact)
        return (experiment.name, cell.graph.name) if is_shared else (cell.id,)

    due = (
        cell
        for cell in cells
        if meter.name in cell.experiment.meters
        and can_take(meter, cell.subject)
        and (round == 0 or _takes_rounds(cell, meter))
        and (round > 0 if cell.experiment.budget else round >= 0)
        and round < cell.experiment.rounds
    )
    return list(grouped(due, batch).values())


def rising_series(cells: list[Cell]) -> list[list[Cell]]:
    """The series whose first round goes on for as long as a budget allows."""
    return list(grouped((c for c in cells if c.experiment.budget), lambda c: c.series).values())


def found(samples: Sequence[Sample], meter: Meter, round: int) -> Sample | None:
    matches = (s for s in samples if (s.meter, s.round, s.lines) == (meter.name, round, None))
    return next(matches, None)


def is_due(samples: Sequence[Sample], meter: Meter, round: int) -> bool:
    if any(sample.status in FAILURES for sample in samples):
        return False
    first = found(samples, meter, 0)
    is_reached = round == 0 or (first is not None and first.status == "ok")
    return is_reached and not found(samples, meter, round)


def is_complete(cells: list[Cell], samples_of: SamplesOf) -> bool:
    return not any(
        next_size(series, meter, samples_of)
        for series in rising_series(cells)
        for meter in meters_for(series[0])
    ) and not any(
        is_due(samples_of(cell), meter, round)
        for meter, round in passes(cells)
        for batch in batches(cells, meter, round)
        for cell in batch
    )
