"""Deciding the claims that a study states, from its own samples alone."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from ...harness.model.experiment import Experiment
from ...harness.model.machine import Machine
from ..results import Result
from . import answers, baselines, growth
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
    "mean_ratio": baselines.mean_ratio,
}


def decide_claims(
    experiment: Experiment, results: list[Result], machines: Mapping[str, Machine]
) -> list[Decision]:
    decisions = []
    for claim in experiment.claims:
        about = [
            result
            for result in results
            if result.cell.subject.name == claim.subject and claim.is_about(result.cell.graph)
        ]
        measured = [result for result in about if result.finished]
        absent = [result.cell.graph.name for result in about if result.status == "not available"]
        case = Case(claim, experiment, measured, machines, results, absent, len(about))
        if failed := next((result for result in about if result.has_failed), None):
            is_refuted = failed.status == "wrong" and claim.test in ("correct", "answer")
            detail = failed.fault.detail if failed.fault else ""
            where = f"on {failed.cell.graph.name} it is {failed.status}: {detail}"
            decisions.append(case.decide(False if is_refuted else None, where))
        elif measured:
            decisions.append(_TESTS[claim.test](case))
        elif about and len(absent) == len(about):
            decision = case.decide(None, "its network or library is not on this machine")
            decisions.append(replace(decision, outcome="not available"))
        else:
            decisions.append(case.decide(None, "nothing was measured for it"))
    return decisions
