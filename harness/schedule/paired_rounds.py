"""Two versions in turn on one CPU, round after round, until the stop rule has seen enough."""

import itertools
import math
import random
from collections.abc import Callable
from typing import Protocol

from ..metrics import Metric
from ..model.experiment import Cell
from ..worker.client import BUDGET_SPENT
from .interleaving import Slices
from .scheduler import Scheduler
from .workers import usable_cpus

_FEWEST_ROUNDS = 2
_MOST_ROUNDS = 60
_MOST_STARTS = 4  # of each side, in one round
_ROUND_SECONDS = 0.4  # of slices; processes differ more than slices, so rounds are short
_LEAST_CELL_SECONDS = 0.15  # of slices for one cell, however many cells share the round


class PairRule(Protocol):
    def next_metrics(self, cell: Cell, round: int, is_last: bool) -> list[Metric]:
        """List what to take in this round, which is nothing once the cell is decided."""
        ...

    def seconds_to_count(self, cell: Cell) -> float:
        """Estimate what the cell's counts would take if the time were up, where that is long."""
        ...


def measure_pair(
    scheduler: Scheduler,
    cells: list[Cell],
    seconds: float,
    rule: PairRule,
    after_round: Callable[[int, int], None] = lambda rounds_done, open_cells: None,
) -> None:
    """Take rounds for about `seconds`. A study that sets `rounds` gets at least that many.

    Nothing is measured after the deadline of the scheduler's budget.
    """
    budget = scheduler.budget
    end = budget.now() + seconds
    may_extend = math.isinf(budget.deadline)  # a stated budget is never extended
    least = max((cell.experiment.sampling.as_paired.least_rounds for cell in cells), default=0)
    round_seconds = 0.0  # of the latest round without an emulator
    round = 0
    is_last = False
    while not is_last:
        start = budget.now()
        may_end = round >= max(least, _FEWEST_ROUNDS)
        if may_extend and may_end and start + round_seconds > end:
            # Timings may use what the counts of slow calls would take, and often spare them.
            end += sum(map(rule.seconds_to_count, cells))
            may_extend = False
        is_out_of_time = may_end and start + round_seconds > end
        # One last round follows when time is up, in which the rule may ask for counts.
        is_last = is_out_of_time or round >= max(least, _MOST_ROUNDS)
        wanted = [(cell, rule.next_metrics(cell, round, is_last)) for cell in cells]
        wanted = [(cell, metrics) for cell, metrics in wanted if metrics]
        if not wanted or (round and budget.left < 0):
            return
        _measure_round(scheduler, wanted, round)
        if not any(metric.is_emulated for _, metrics in wanted for metric in metrics):
            round_seconds = budget.now() - start
        round += 1
        after_round(round, len(wanted))


def _measure_round(
    scheduler: Scheduler, wanted: list[tuple[Cell, list[Metric]]], round: int
) -> None:
    random.Random(f"{scheduler.seed} {round}").shuffle(wanted)
    for index, (cell, metrics) in enumerate(wanted):
        for metric, following in itertools.zip_longest(metrics, metrics[1:]):
            # The next worker starts on a spare CPU, but not while a timing is taken.
            if following and metric.is_exact and round == index == 0 and usable_cpus() > 1:
                scheduler.start_early(cell, following)
            if scheduler.budget.left < 0:
                if round == 0:  # a metric that is missing must give no pass
                    scheduler.skip(cell, metric, BUDGET_SPENT, "budget")
            elif metric.is_exact:  # it skips most rounds, so it numbers its own
                scheduler.measure([cell], metric, _rounds_taken(scheduler, cell, metric))
            elif metric.phase:  # each slice is a process, so one may do at first
                scheduler.measure([cell], metric, round, Slices(1e-9, min(2**round, _MOST_STARTS)))
            else:
                scheduler.measure([cell], metric, round, _slices(cell, len(wanted)))
    scheduler.stop_workers()


def _rounds_taken(scheduler: Scheduler, cell: Cell, metric: Metric) -> int:
    attempts = scheduler.attempts_of(cell)
    return len({attempt.round for attempt in attempts if attempt.meter == metric.name})


def _slices(cell: Cell, open_cells: int) -> Slices:
    sampling = cell.experiment.sampling.as_paired
    # Unless the study states the slices, they are chosen to fill the round.
    if sampling.slices:
        return Slices(sampling.slice_seconds, sampling.slices)
    return Slices(
        sampling.slice_seconds, total=max(_ROUND_SECONDS / open_cells, _LEAST_CELL_SECONDS)
    )
