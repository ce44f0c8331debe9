"""Two versions in turn on one CPU, round after round, until the stop rule has seen enough."""

import random
from collections.abc import Callable
from typing import Protocol

from ..metrics import Metric
from ..model.experiment import Cell
from .interleaving import Slices
from .scheduler import Scheduler

_MOST_ROUNDS = 60
_SLICE = 0.001  # seconds
_ROUND = 0.4  # seconds of slices in a round; processes differ more than slices, so rounds are short
_LEAST_A_CELL = 0.15


class PairRule(Protocol):
    def next_metrics(self, cell: Cell, round: int, is_last: bool) -> list[Metric]:
        """What to take in this round; nothing once the cell is decided."""
        ...


def measure_pair(
    scheduler: Scheduler,
    cells: list[Cell],
    seconds: float,
    rule: PairRule,
    after_round: Callable[[int, int], None] = lambda round, open_cells: None,
) -> None:
    """A study that sets `rounds` gets at least that many, whatever the budget."""
    budget = scheduler.budget
    end, took, round, is_last = budget.now() + seconds, 0.0, 0, False
    least = max((cell.experiment.least_rounds for cell in cells), default=0)
    while not is_last:
        start = budget.now()
        is_last = round >= max(_MOST_ROUNDS, least) or (
            round >= max(least, 2) and start + took > end
        )
        wanted = [(cell, rule.next_metrics(cell, round, is_last)) for cell in cells]
        wanted = [(cell, metrics) for cell, metrics in wanted if metrics]
        random.Random(f"{scheduler.seed} {round}").shuffle(wanted)
        for cell, metrics in wanted:
            for metric in metrics:
                number = round if not metric.is_exact else _taken(scheduler, cell, metric)
                slices = None if metric.is_exact else _slices(cell, len(wanted))
                scheduler.measure([cell], metric, number, slices)
        scheduler.stop_workers()
        if not wanted:
            break
        if not any(metric.is_emulated for _, metrics in wanted for metric in metrics):
            took = budget.now() - start
        round += 1
        after_round(round, len(wanted))


def _taken(scheduler: Scheduler, cell: Cell, metric: Metric) -> int:
    return len({s.round for s in scheduler.samples_of(cell) if s.meter == metric.name})


def _slices(cell: Cell, cells: int) -> Slices:
    experiment = cell.experiment
    seconds = experiment.min_time if "min_time" in experiment.stated else _SLICE
    if "values" in experiment.stated:
        return Slices(seconds, experiment.values)
    return Slices(seconds, total=max(_ROUND / cells, _LEAST_A_CELL))
