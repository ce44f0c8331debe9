"""A study's own rounds: in each, one fresh worker measures every cell, in shuffled order."""

import math
import random

from ..metrics import Metric
from ..model.experiment import Cell
from ..model.sample import Restart
from ..plan import passes
from ..storage.samples import Samples
from .interleaving import Slices
from .rising_sizes import StopRule, rise
from .scheduler import Scheduler


def workload(cells: list[Cell]) -> float:
    """The sum of all that `measure_rounds` will pass to `Progress.advance`."""
    fixed = sum(
        _weight(batch, metric, round)
        for metric, round in passes.passes(cells)
        for batch in passes.batches(cells, metric, round)
    )
    return fixed + sum(map(_weight_rising, passes.rising_series(cells)))


def measure_rounds(scheduler: Scheduler, cells: list[Cell], rule: StopRule) -> None:
    """Measure whatever the scheduler's samples lack."""
    for series in passes.rising_series(cells):
        rise(scheduler, [series], series[0].experiment.budget or 0, rule)
        scheduler.progress.advance(_weight_rising(series))
    scheduler.budget.deadline = math.inf
    for metric, round in passes.passes(cells):
        scheduler.stop_workers()
        batches = passes.batches(cells, metric, round)
        shuffler = random.Random(f"{scheduler.seed} {metric.name} {round}")
        shuffler.shuffle(batches)
        for batch in batches:
            shuffler.shuffle(batch)
            experiment = batch[0].experiment
            is_interleaved = experiment.interleave and not (experiment.budget or metric.is_exact)
            slices = Slices(experiment.min_time, experiment.values) if is_interleaved else None
            due = [
                cell for cell in batch if passes.is_due(scheduler.samples_of(cell), metric, round)
            ]
            scheduler.measure(due, metric, round, slices)
            scheduler.progress.advance(_weight(batch, metric, round))
    for cell, metric in rule.profiles(cells, scheduler.samples):
        scheduler.profile(cell, metric, is_deep=True)


def take_over(group: list[Cell], samples: Samples, host: str) -> None:
    """An unfinished group that another host began starts again, so that no series is spliced."""
    is_foreign = any(sample.host != host for cell in group for sample in samples.of(cell))
    if is_foreign and not passes.is_complete(group, samples.of):
        samples.add(Restart(restart=[cell.id for cell in group]))


def _weight(batch: list[Cell], metric: Metric, round: int) -> float:
    """Roughly seconds."""
    if batch[0].experiment.budget:
        return 0.01 * len(batch)
    if round == 0 and not metric.is_exact:  # it also makes the graphs and checks the answers
        return 0.12 * len(batch)
    return 0.05 * len(batch)


def _weight_rising(series: list[Cell]) -> float:
    return min(series[0].experiment.budget or 0, 2)  # most verdicts are settled early
