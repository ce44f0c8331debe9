"""A stated claim with the attempts that it is about, and the decision on it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from ...harness.model.experiment import Experiment
from ...harness.model.machine import Machine
from ...harness.model.presentation import StatedClaim
from ..complexity.verdicts import Verdict
from ..results import Result
from ..stats.fits import FittedSeries

Outcome = Literal["reproduced", "refuted", "undecided", "not available", "erratum", "answered"]

_IF_FALSE: dict[str, Outcome] = {"result": "refuted", "erratum": "erratum", "question": "answered"}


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
    planned: int  # the number of cells that it is about

    def decide(self, is_true: bool | None, evidence: str) -> Decision:
        """Make the decision from the outcome of the claim's test, which is None if it is open."""
        claim = self.claim
        outcome = self._outcome(is_true)
        paper = claim.paper or self.experiment.paper or self.experiment.title
        subject = f"{claim.subject}, our own variant" if claim.variant else claim.subject
        sentences = [f"Subject {subject}: {evidence}."]
        # Here that means that our own variant failed.
        if outcome == "not available":
            sentences.append(
                "This is our own variant, so it says nothing about the authors' method."
            )
        if self.results and self.absent:
            sentences.append(f"Not available: {', '.join(self.absent)}.")
        return Decision(claim, paper, outcome, " ".join(sentences))

    def _outcome(self, is_true: bool | None) -> Outcome:
        if is_true is None:
            return "undecided"
        if is_true:
            # An erratum or an open question is settled only by a counterexample.
            return "reproduced" if self.claim.kind == "result" else "undecided"
        if self.claim.variant:  # our variant failed, and the paper's own algorithm is not at hand
            return "not available"
        return _IF_FALSE[self.claim.kind]


def counted(count: int, noun: str) -> str:
    """Say "the one graph", "both graphs" or "all 3 graphs"."""
    plural = noun if noun == "series" else f"{noun}s"
    if count == 1:
        return f"the one {noun}"
    return f"both {plural}" if count == 2 else f"all {count} {plural}"
