"""Clearing most benchmarks of a suite by one count and a few short timings."""

from collections.abc import Callable
from typing import Protocol

from ..grouping import grouped
from ..meters import meter_for
from ..metrics import INSTRUCTIONS, TIME
from ..model.attempt import Restart
from ..model.experiment import Cell
from ..plan.cell_metrics import metrics_for
from .interleaving import Slices
from .kept_counts import read_counts, write_counts
from .scheduler import Scheduler

_SLICES = Slices(0.001, turns=4)
_MOST_ROUNDS = 6
_BUDGET_SHARE = 0.6  # of a stated one; the rest is for the benchmarks that have moved


class ScreeningRule(Protocol):
    def is_worth_counting(self, cell: Cell) -> bool: ...
    def needs_timing(self, cell: Cell) -> bool: ...
    def is_settled(self, cell: Cell) -> bool: ...


def screen(
    scheduler: Scheduler, cells: list[Cell], rule: ScreeningRule, say: Callable[[str], None]
) -> list[Cell]:
    """List the cells that are settled. Any other starts afresh, to be compared in full."""
    timed = [cell for cell in cells if _is_timed_benchmark(cell)]
    if not timed or meter_for(INSTRUCTIONS.name, "python").missing():
        return []
    budget = scheduler.budget
    deadline = budget.deadline
    budget.deadline = budget.now() + _BUDGET_SHARE * budget.left
    _count_and_time(scheduler, timed, rule, say)
    budget.deadline = deadline
    settled = list(filter(rule.is_settled, timed))
    settled_ids = {cell.id for cell in settled}
    if others := [cell.id for cell in timed if cell.id not in settled_ids]:
        scheduler.attempts.add(Restart(restart=others, pair=scheduler.pair))
    return settled


def _is_timed_benchmark(cell: Cell) -> bool:
    is_timed = any(metric.resource == "time" for metric in metrics_for(cell))
    # A study that states its rounds gets them.
    has_rounds = cell.experiment.sampling.as_paired.least_rounds > 0
    return bool(cell.subject.target.suite_module) and is_timed and not has_rounds


def _count_and_time(
    scheduler: Scheduler, cells: list[Cell], rule: ScreeningRule, say: Callable[[str], None]
) -> None:
    def time(cell: Cell, round: int) -> None:
        if scheduler.budget.left > 0:
            scheduler.time_repeats(cell, TIME, round, _SLICES)

    old, new = scheduler.sides
    kept = grouped(read_counts(old, cells), lambda attempt: attempt.cell)
    counted = []
    with scheduler.counting_lanes(INSTRUCTIONS, len(cells)) as lanes:
        for index, cell in enumerate(cells):
            say(f"{index} of {len(cells)} benchmarks run")
            time(cell, 0)
            if not rule.is_worth_counting(cell):
                continue
            counted.append(cell)
            scheduler.count_in(lanes, cell, INSTRUCTIONS, new)
            for attempt in kept.get(cell.id, []):
                scheduler.attempts.add(attempt)
            if cell.id not in kept:
                scheduler.count_in(lanes, cell, INSTRUCTIONS, old)
        for cell in counted:
            time(cell, 1)  # a single round would give no interval
        for index, measurement in enumerate(lanes.results()):
            say(f"{index} counts taken")
            for attempt in measurement.finish():
                scheduler.attempts.add(attempt)
    for side in (old, new):
        attempts = [each for cell in counted for each in scheduler.attempts.of(cell, "", side.name)]
        write_counts(side, cells, [each for each in attempts if INSTRUCTIONS.values(each)])

    for round in range(2, _MOST_ROUNDS):
        counted = list(filter(rule.needs_timing, counted))
        say(f"{len(counted)} benchmarks open")
        for cell in counted:
            time(cell, round)
    scheduler.stop_workers()
