"""From the meters' evidence to one verdict on a claim."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

from ...harness.model.study import Subject
from ..results import Result, by_series
from .evidence import Curve, Evidence, Outcome, weigh

_SEVERITY = {"holds": 0, "inconclusive": 1, "violated": 2}


@dataclass(frozen=True)
class Verdict:
    subject: Subject
    series: str
    resource: Literal["time", "space"]
    claim: str
    outcome: Outcome
    basis: str
    reason: str
    evidence: list[Evidence]  # the deciding meter first
    is_tight: bool | None = None
    failure: str | None = None

    @property
    def is_unexpected(self) -> bool:
        expected = self.subject.expect if self.resource == "time" else "holds"
        return self.outcome not in (expected, "inconclusive")

    @property
    def wording(self) -> str:
        return "holds, not tight" if self.is_tight is False else self.outcome

    def as_json(self) -> dict[str, Any]:
        return {
            "family": self.series,
            "resource": self.resource,
            "claim": self.claim,
            "verdict": self.outcome,
            "tight": self.is_tight,
            "basis": self.basis,
            "reason": self.reason,
            "best_bound": self.evidence[0].best_bound if self.evidence else None,
            "failure": self.failure,
            "meters": {
                each.curve.meter: {
                    "verdict": each.outcome,
                    "reason": each.reason,
                    "exponent": each.exponent and each.exponent.as_json(),
                    "best_bound": each.best_bound,
                    "n": [result.n for result in each.curve.results],
                    "m": [result.m for result in each.curve.results],
                    "cost": each.curve.costs.tolist(),
                }
                for each in self.evidence
            },
        }


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return max(verdicts, key=lambda verdict: (_SEVERITY[verdict.outcome], bool(verdict.is_tight)))


def judge_all(results: list[Result]) -> list[Verdict]:
    """A verdict on each claim of each subject of one experiment, on each series."""
    verdicts = []
    for members in by_series(results).values():
        subject, meters = members[0].cell.subject, members[0].cell.experiment.meters
        if subject.claim and ("time" in meters or "steps" in meters):
            verdicts.append(_judge(members, "time", subject.claim))
        if subject.space and "memory" in meters:
            verdicts.append(_judge(members, "space", subject.space))
    return verdicts


def _judge(results: list[Result], resource: Literal["time", "space"], claim: str) -> Verdict:
    cell = results[0].cell
    if resource == "space":
        basis, evidence = "memory", [weigh(Curve.of(results, "memory", claim))]
    else:
        basis, evidence = _time_evidence(results, claim)
    outcome, reason = evidence[0].outcome, f"{evidence[0].curve.meter}: {evidence[0].reason}"
    fault = next((result for result in results if result.fault), None)
    failure = None
    if fault and fault.fault and fault.has_failed:
        failure = f"{fault.status} on {fault.cell.graph.name}: {fault.fault.detail}"
    if not cell.graph.family and not cell.graph.file:
        outcome, evidence = "inconclusive", []
        reason = "unrelated networks show no growth rate; a generated family would settle it"
    elif fault and fault.fault and outcome != "violated":
        outcome = "inconclusive"
        reason = f"{failure}; mend that first" if failure else fault.fault.detail
    is_tight = None
    if outcome == "holds":
        is_tight = not all(
            each.is_loose
            for each in evidence
            if resource == "space" or each.curve.meter != "memory"
        )
    return Verdict(
        cell.subject,
        cell.graph.series,
        resource,
        claim,
        outcome,
        basis,
        reason,
        evidence,
        is_tight,
        failure,
    )


def _time_evidence(results: list[Result], claim: str) -> tuple[str, list[Evidence]]:
    meters = results[0].cell.experiment.meters
    steps, time, memory = (Curve.of(results, meter, claim) for meter in ("steps", "time", "memory"))
    counted, peak = weigh(steps), memory.cost_at(time.sizes.max(initial=1))
    is_native = len(steps.costs) > 0 and 20 * steps.costs[-1] < min(
        steps.results[-1].n, steps.bounds[-1]
    )
    if "time" not in meters:
        if is_native and counted.outcome == "holds":
            reason = "the work is in native code; the time meter would settle it"
            counted = Evidence(steps, "inconclusive", reason, counted.excess)
        return "steps alone", [counted]
    if counted.excess is None or is_native:
        why = "the work is in native code" if is_native else "no steps were counted"
        basis, evidence = f"time alone, as {why}", [weigh(time, None, peak)]
    else:
        lines_a_unit = steps.costs[-1] / steps.bounds[-1] if counted.outcome == "holds" else None
        basis, evidence = "steps and time", [counted, weigh(time, lines_a_unit, peak)]
        if counted.outcome == "holds" and counted.is_loose and not evidence[1].is_loose:
            evidence.reverse()  # time sees work that the count does not
    # Filling memory takes time, so memory that clearly outgrows the claim convicts it too.
    held = weigh(memory)
    if held.outcome == "violated" and held.excess and held.excess.low > 0.3:
        evidence.append(held)
    evidence.sort(key=lambda each: -_SEVERITY[each.outcome])
    return "memory" if evidence[0] is held else basis, evidence
