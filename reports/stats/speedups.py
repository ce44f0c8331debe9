"""How many times faster one subject is than another, on the same graphs."""

from dataclasses import dataclass

from ...harness.metrics import TIME
from ...harness.model.experiment import Experiment
from ..results import Result
from .intervals import Interval, mean, paired_log_ratios


@dataclass(frozen=True)
class Speedup:
    subject: Result
    baseline: Result
    ratio: Interval
    target: float | None

    @property
    def standing(self) -> str:
        if self.target is None:
            return ""
        return (
            "yes"
            if self.ratio.low >= self.target
            else "no"
            if self.ratio.high < self.target
            else "unclear"
        )


def find_speedups(experiment: Experiment, results: list[Result]) -> list[Speedup]:
    found = {(result.cell.subject.name, result.cell.graph.name): result for result in results}
    speedups = []
    for ratio in experiment.ratios:
        for graph in experiment.graphs:
            ours, theirs = (
                found.get((name, graph.name)) for name in (ratio.subject, ratio.baseline)
            )
            if (
                ours
                and theirs
                and (logs := paired_log_ratios(ours.rounds(TIME), theirs.rounds(TIME)))
            ):
                speedups.append(Speedup(ours, theirs, mean(logs).exp(), ratio.target))
    return speedups
