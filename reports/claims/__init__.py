"""Deciding the claims that a study states, from its own attempts alone."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from ...harness.model.experiment import Experiment
from ...harness.model.machine import Machine
from ...harness.model.presentation import StatedClaim
from ..results import Result
from . import answers, baselines, contests, growth
from .case import Case, Decision

_TESTS: dict[str, Callable[[Case], Decision]] = {
    "time": growth.bound,
    "space": growth.bound,
    "fit": growth.fit,
    "correct": answers.correct,
    "answer": answers.answer,
    "at_most": answers.at_most,
    "grows": growth.grows,
    "published": baselines.published,
    "versus": baselines.versus,
    "mean_ratio": contests.mean_ratio,
    "solved": contests.solved,
    "bound_ratio": contests.bound_ratio,
}


def decide_claims(
    experiment: Experiment, results: list[Result], machines: Mapping[str, Machine]
) -> list[Decision]:
    return [_decide(claim, experiment, results, machines) for claim in experiment.claims]


def _decide(
    claim: StatedClaim,
    experiment: Experiment,
    results: list[Result],
    machines: Mapping[str, Machine],
) -> Decision:
    about = [
        result
        for result in results
        if result.cell.subject.name == claim.subject and claim.is_about(result.cell.graph)
    ]
    measured = [result for result in about if result.finished]
    absent = [result.cell.graph.name for result in about if result.status == "not available"]
    case = Case(claim, experiment, measured, machines, results, absent, len(about))
    for result in about:
        if result.failures and claim.test != "solved":  # there, a failed run just solves nothing
            failure = result.fault or result.failures[0]
            evidence = f"on {result.cell.graph.name} it is {failure.status}: {failure.detail}"
            # A wrong answer refutes a claim about answers. Any other failure decides nothing.
            is_refuted = failure.status == "wrong" and claim.test in ("correct", "answer")
            return case.decide(False if is_refuted else None, evidence)
    if measured or any(result.failures for result in about):
        return _TESTS[claim.test](case)
    if about and len(absent) == len(about):
        decision = case.decide(None, "its network or library is not on this machine")
        return replace(decision, outcome="not available")
    return case.decide(None, "nothing was measured for it")
