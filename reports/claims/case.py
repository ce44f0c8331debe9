"""A stated claim with the samples that it is about, and the decision on it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from ...harness.model.machine import Machine
from ...harness.model.study import Experiment, StatedClaim
from ..complexity.verdicts import Verdict
from ..results import Result
from ..stats.fits import FittedSeries

Outcome = Literal["reproduced", "refuted", "undecided", "not available"]


@dataclass(frozen=True)
class Decision:
    claim: StatedClaim
    paper: str
    outcome: Outcome
    evidence: str
    verdicts: list[Verdict] = field(default_factory=list)  # behind a bound
    fitted: list[FittedSeries] = field(default_factory=list)  # behind a fit


@dataclass(frozen=True)
class Case:
    claim: StatedClaim
    experiment: Experiment
    results: list[Result]  # the measured cells that the claim is about
    machines: Mapping[str, Machine]
    others: list[Result]  # all of the experiment's
    absent: list[str]  # the graphs that the claim is about and that could not be had

    def decide(self, is_true: bool | None, evidence: str) -> Decision:
        outcome = "undecided" if is_true is None else "reproduced" if is_true else "refuted"
        paper = self.claim.paper or self.experiment.paper or self.experiment.title
        sentences = [f"Subject {self.claim.subject}: {evidence}."]
        if self.results and self.absent:
            sentences.append(f"Not available: {', '.join(self.absent)}.")
        return Decision(self.claim, paper, outcome, " ".join(sentences))


def counted(count: int, noun: str) -> str:
    plural = noun + "s" * (noun != "series")
    return {1: f"the one {noun}", 2: f"both {plural}"}.get(count, f"all {count} {plural}")
