"""Choosing sizes: climb a geometric ladder for as long as the budget allows."""

from dataclasses import dataclass, field

from ..model.sample import Sample
from ..model.study import Cell, Experiment, Meter

RUNGS = [round(16 * 2 ** (step / 2)) for step in range(33)]  # vertices, from 16 to 2^20

_LARGEST_GRAPH = 1_500_000  # n + m
_LARGEST_PEAK = 600e6  # bytes
_LINES_A_SECOND = 4_000_000
_SHARES = {"time": 0.55, "memory": 0.15, "steps": 0.3}
_FEWEST_RUNGS = 8


def rungs_for(cells: list[Cell], meter: Meter) -> list[Cell]:
    """Memory is slow to trace and free of noise, so it takes every other rung of a long ladder."""
    return cells[::2] if meter == "memory" and len(cells) >= len(RUNGS) else cells


def meter_budget(experiment: Experiment, meter: Meter) -> float:
    total = sum(_SHARES[each] for each in set(experiment.meters))
    return (experiment.budget or 0) * _SHARES[meter] / total


@dataclass
class Climb:
    """Predicts the next rung's cost from the last two, and stops before it is too much."""

    experiment: Experiment
    meter: Meter
    _samples: list[Sample] = field(default_factory=list)
    _seconds: list[float] = field(default_factory=list)

    def add(self, sample: Sample, seconds: float) -> None:
        self._samples.append(sample)
        self._seconds.append(seconds)

    def reason_to_stop(self) -> str | None:
        if len(self._samples) < 2:
            return None
        budget = meter_budget(self.experiment, self.meter)
        sizes = [(sample.n or 0) + (sample.m or 0) for sample in self._samples]
        costs = [min(sample.values) for sample in self._samples]
        if _next(sizes) > _LARGEST_GRAPH:
            return "the graphs are as large as the ladder goes"
        if self.meter == "memory" and _next(costs) > _LARGEST_PEAK:
            return "the peak is as large as the ladder goes"
        if self.meter == "steps":
            # Counted in lines, so that every machine stops at the same rung, unless most of the
            # work is hidden from the count.
            if sum(costs) + _next(costs) > budget * _LINES_A_SECOND:
                return "the budget is spent"
            budget = 1.2 * budget + 4 * sum(costs) / _LINES_A_SECOND
        elif self.meter == "time":
            budget *= 1.2 / self.experiment.rounds  # later rounds neither build nor check
        if len(costs) < _FEWEST_RUNGS:  # stopping short of a verdict would waste all of it
            budget *= 3
        if sum(self._seconds) + _next(self._seconds) > budget:
            return "the budget is spent"
        return None


def _next(values: list[float] | list[int]) -> float:
    return values[-1] * min(max(values[-1] / max(values[-2], 1e-9), 1.0), 8.0)
