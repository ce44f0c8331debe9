"""Larger and larger inputs, until the stop rule has seen enough or the budget is spent."""

import os
from dataclasses import dataclass, field
from typing import Protocol

from ..meters import meter_for
from ..metrics import Metric
from ..model.experiment import Cell
from ..model.sample import Sample, input_size
from ..plan import passes
from ..plan.cell_metrics import metrics_for
from ..plan.next_size import next_size
from ..storage.samples import Samples
from ..worker.client import BUDGET_SPENT
from .scheduler import Scheduler

_LARGEST_GRAPH = 1_500_000  # n + m
_FIRST_LOOK = 1.0  # seconds for each metric and series, before any gets more
_LARGEST_PEAK = 600e6  # bytes


class StopRule(Protocol):
    def wants_more(
        self, metric: Metric, series: list[Cell], rivals: list[list[Cell]], samples: Samples
    ) -> bool:
        """Whether a larger input could change the answer on `series` and its `rivals`."""
        ...

    def profiles(self, cells: list[Cell], samples: Samples) -> list[tuple[Cell, Metric]]:
        """The profiles that would say where a claim is violated, and are not yet taken."""
        ...


@dataclass
class _Ascent:
    """One metric on one series."""

    metric: Metric
    series: list[Cell]
    seconds: list[float] = field(default_factory=list)  # that each size took


def rise(scheduler: Scheduler, series: list[list[Cell]], seconds: float, rule: StopRule) -> None:
    """Each metric and series gets a share of the time, and what it leaves goes to the others."""
    budget, metrics = scheduler.budget, metrics_for(series[0][0])
    ascents = [_Ascent(metric, each) for metric in metrics for each in series]

    def wanted(ascent: _Ascent) -> Cell | None:
        cell = next_size(ascent.series, ascent.metric, scheduler.samples_of)
        is_wanted = cell and rule.wants_more(
            ascent.metric, ascent.series, series, scheduler.samples
        )
        return cell if is_wanted and not _ceiling(scheduler, ascent) else None

    budget.deadline = budget.now() + seconds  # it stays in force afterwards
    if hasattr(os, "sched_getaffinity") and len(os.sched_getaffinity(0)) > 1:
        for metric in (metric for metric in metrics if metric.is_emulated):
            scheduler.start_early(series[0][0], metric)
    # The quick metrics go first, as a violation that they find spares all the rest.
    quick = [ascent for ascent in ascents if not ascent.metric.is_emulated]
    for turn, is_last in ((quick, False), (ascents, False), (ascents, False), (ascents, True)):
        waiting = [ascent for ascent in turn if wanted(ascent)]
        kept = seconds * 0.4 * (len(turn) < len(ascents))
        for index, ascent in enumerate(waiting):
            shares = [
                meter_for(each.metric.name, series[0][0].subject.kind).budget_share
                for each in waiting[index:]
            ]
            allowance = (budget.left - kept) * (1 if is_last else shares[0] / sum(shares))
            end = budget.now() + (min(allowance, _FIRST_LOOK) if turn is quick else allowance)
            while (cell := wanted(ascent)) and budget.now() + _seconds(scheduler, ascent) < end:
                start = budget.now()
                scheduler.measure([cell], ascent.metric)
                ascent.seconds.append(budget.now() - start)
                if len(ascent.seconds) == 1:  # starting a worker is charged to all
                    budget.deadline += ascent.seconds[0] * (ascent is ascents[0])  # or is start-up
                    end = min(end + ascent.seconds[0], budget.deadline)
                _forgive_limits(scheduler, ascent, cell)
    for ascent in ascents:
        if cell := next_size(ascent.series, ascent.metric, scheduler.samples_of):
            if ceiling := _ceiling(scheduler, ascent):
                scheduler.skip(cell, ascent.metric, ceiling, "limit")
            elif wanted(ascent):
                scheduler.skip(cell, ascent.metric, BUDGET_SPENT, "budget")
            else:
                scheduler.skip(cell, ascent.metric, "enough was measured", "enough")


def _taken(scheduler: Scheduler, ascent: _Ascent) -> list[Sample]:
    found = (passes.found(scheduler.samples_of(cell), ascent.metric, 0) for cell in ascent.series)
    return [sample for sample in found if sample and sample.values]


def _seconds(scheduler: Scheduler, ascent: _Ascent) -> float:
    """What the next size will take. Loading code may have held up either of the last two."""
    samples = _taken(scheduler, ascent)[-2:]
    if len(ascent.seconds) < 3 or len(samples) < 2:
        return 0.0
    sizes, costs = [input_size(s.sizes) for s in samples], [min(s.values) for s in samples]
    growth = max(_next(each) / max(each[-1], 1e-12) for each in (sizes, costs))
    before, last = ascent.seconds[-2:]
    return growth * min(last, 2 * growth * before)


def _ceiling(scheduler: Scheduler, ascent: _Ascent) -> str | None:
    samples = _taken(scheduler, ascent)
    if _next([input_size(sample.sizes) for sample in samples]) > _LARGEST_GRAPH:
        return "the inputs are as large as they go"
    peaks = [min(sample.values) for sample in samples if ascent.metric.resource == "space"]
    return "the peak is as large as it goes" if _next(peaks) > _LARGEST_PEAK else None


def _forgive_limits(scheduler: Scheduler, ascent: _Ascent, cell: Cell) -> None:
    """We chose the size, so gradually passing a limit is no failure. A sudden hang is one."""
    sample = passes.found(scheduler.samples_of(cell), ascent.metric, 0)
    was_slow = len(ascent.seconds) > 2 and ascent.seconds[-2] > cell.experiment.time_limit / 30
    forgiven = ("memory", "timeout") if was_slow else ("memory",)
    if sample and sample.status in forgiven and cell is not ascent.series[0]:
        scheduler.skip(cell, ascent.metric, sample.detail, "limit")


def _next(values: list[float] | list[int]) -> float:
    if len(values) < 2:
        return 0.0
    return values[-1] * min(max(values[-1] / max(values[-2], 1e-9), 1.0), 8.0)
