"""A study's own rounds: in each, one fresh worker measures every cell, in shuffled order."""

import math
import random

from ..metrics import Metric
from ..model.attempt import Restart
from ..model.experiment import Cell
from ..plan import passes
from ..storage.attempts import Attempts
from .contest import RUN_WORK, ContestSetting, measure_contests
from .interleaving import Slices
from .rising_sizes import StopRule, budget_of, measure_rising_sizes
from .scheduler import Scheduler


def measure_rounds(
    scheduler: Scheduler, cells: list[Cell], rule: StopRule, contests: ContestSetting | None = None
) -> None:
    """Measure whatever the scheduler's attempts lack."""
    if contests:
        measure_contests(scheduler, cells, contests)
    for series in passes.rising_series(cells):
        measure_rising_sizes(scheduler, [series], rule)
        scheduler.progress.advance(_seconds_of_series(series))
    # The last rising series has left its deadline, which must not cut the planned rounds.
    scheduler.budget.deadline = math.inf
    for metric, round in passes.passes(cells):
        scheduler.stop_workers()
        _measure_pass(scheduler, cells, metric, round)
    for cell, metric, phase in rule.wanted_profiles(cells, scheduler.attempts):
        scheduler.profile(cell, metric, phase, is_deep=True)


def _measure_pass(scheduler: Scheduler, cells: list[Cell], metric: Metric, round: int) -> None:
    batches = passes.batches(cells, metric, round)
    shuffler = random.Random(f"{scheduler.seed} {metric.name} {round}")
    shuffler.shuffle(batches)
    for batch in batches:
        shuffler.shuffle(batch)
        sampling = batch[0].experiment.sampling
        slices = None
        if passes.is_interleaved(batch[0], metric):
            slices = Slices(sampling.min_time, sampling.values)
        # Finished cells are dropped after shuffling, so a resumed run keeps the same order.
        due = [cell for cell in batch if passes.is_due(scheduler.attempts_of(cell), metric, round)]
        scheduler.measure(due, metric, round, slices)
        scheduler.progress.advance(_seconds_of_batch(batch, metric, round))


def take_over(group: list[Cell], attempts: Attempts, host: str) -> None:
    """Restart an unfinished group that another host began, so that no series mixes two hosts."""
    if group[0].experiment.sampling.has_single_runs:  # each run stands for itself
        return
    is_foreign = any(attempt.host != host for cell in group for attempt in attempts.of(cell))
    if is_foreign and not passes.is_complete(group, attempts.of):
        attempts.add(Restart(restart=[cell.id for cell in group]))


def workload(cells: list[Cell], attempts: Attempts) -> float:
    """Add up the rough seconds that `measure_rounds` will pass to `Progress.advance`."""
    total = sum(map(_seconds_of_series, passes.rising_series(cells)))
    total += RUN_WORK * len(passes.due_runs(cells, attempts.of))
    for metric, round in passes.passes(cells):
        for batch in passes.batches(cells, metric, round):
            total += _seconds_of_batch(batch, metric, round)
    return total


def _seconds_of_batch(batch: list[Cell], metric: Metric, round: int) -> float:
    if batch[0].experiment.sampling.is_rising:  # most of its cells were never reached
        return 0.01 * len(batch)
    if round == 0 and not metric.is_exact:  # it also makes the graphs and checks the answers
        return 0.12 * len(batch)
    return 0.05 * len(batch)


def _seconds_of_series(series: list[Cell]) -> float:
    return min(budget_of(series), 2)  # most verdicts are settled early
