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
    def labels(self) -> tuple[str, str]:
        """What the subject and the baseline are called."""
        return self.subject.cell.subject.label, self.baseline.cell.subject.label

    @property
    def standing(self) -> str:
        """A word for a table that says whether the target is met."""
        if self.target is None:
            return ""
        if self.ratio.low >= self.target:
            return "yes"
        return "no" if self.ratio.high < self.target else "unclear"


def find_speedups(experiment: Experiment, results: list[Result]) -> list[Speedup]:
    found = {(result.cell.subject.name, result.cell.graph.name): result for result in results}
    speedups = []
    for ratio in experiment.ratios:
        for graph in experiment.graphs:
            ours = found.get((ratio.subject, graph.name))
            theirs = found.get((ratio.baseline, graph.name))
            if not (ours and theirs):
                continue
            # The ratios are the baseline's time over ours.
            if logs := paired_log_ratios(ours.rounds(TIME), theirs.rounds(TIME)):
                speedups.append(Speedup(ours, theirs, mean(logs).exp(), ratio.target))
    return speedups
