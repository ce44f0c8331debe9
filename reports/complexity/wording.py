"""The sentence that says why a rule decided, and what could settle an open verdict."""

from ...harness.meters import Meter, meters_for
from ...harness.model.sample import Sample
from ..results import Result
from . import growth
from .curve import Curve
from .evidence import Evidence
from .rules import Case, Rule

_FINDINGS = {
    "within": "cost/claim has no lasting rise",
    "rising": "cost/claim is still rising",
    "too few": "too few inputs were measured",
    "too small": "the inputs are too small to show an excess",
    "too noisy": "the figures scatter too much to rule out an excess",
}
_REMEDIES = {
    "budget": "a larger budget, to reach larger inputs, would settle it",
    "enough": "it was left, as another family violates the claim, fails, or is more suspect",
}


def reason(rule: Rule, case: Case, evidence: Evidence) -> str:
    curve = evidence.curve
    if rule.name == "no-series":
        return "unrelated networks show no growth rate; a generated family would settle it"
    if rule.name == "subject-failed" and case.fault and case.fault.fault:
        return f"{failure(case)}; mend that first" if failure(case) else case.fault.fault.detail
    if rule.name == "work-unseen":
        return f"no count can see {case.unseen}"
    if rule.name == "meters-disagree":
        if evidence.finding == "outgrows":
            return "time outgrows the claim and the count does not; the system's own work may do so"
        return "time is far less than the steps need, so the meters saw other work"
    found = finding(evidence)
    if rule.outcome != "inconclusive":
        return f"{curve.name}: {found}"
    if evidence.finding == "within":
        found = "it leaves room for a logarithm"
        found += "" if case.results[0].cell.subject.program else " in native code"
    if not curve.meter.is_exact and not case.complete and curve.rises:
        if case.results[0].cell.subject.program and evidence.finding == "rising":
            found += f"; {_remedy(case.results, curve.meter)}"
        return f"{curve.name}: {found}; {uncounted(case.results)}"
    return f"{curve.name}: {found}; {_remedy(case.results, curve.meter)}"


def finding(evidence: Evidence) -> str:
    return _FINDINGS.get(evidence.finding) or _growth(evidence.curve)


def failure(case: Case) -> str | None:
    result = case.fault
    if result and result.fault and result.has_failed:
        return f"{result.status} on {result.cell.graph.name}: {result.fault.detail}"
    return None


def uncounted(results: list[Result]) -> str:
    """Why nothing counted the work in native code."""
    for meter in meters_for(results[0].cell):
        if meter.is_emulated and (end := ending(results, meter)):
            if end.cause == "meter" and results[0].cell.subject.program:
                return f"its instructions are not counted: {end.detail}"
            if end.cause == "meter":
                return f"Valgrind cannot run it on {end.cell.rpartition('/')[2]} ({end.detail})"
            return end.detail
    return "the instructions meter would count the work inside native code"


def ending(results: list[Result], meter: Meter) -> Sample | None:
    """The sample that says why a meter took no larger input."""
    absent = filter(None, (result.why_absent(meter) for result in results))
    return next((sample for sample in absent if sample.cause != "small"), None)


def _remedy(results: list[Result], meter: Meter) -> str:
    if not (end := ending(results, meter)):
        return "larger inputs would settle it"
    return _REMEDIES.get(end.cause) or f"no larger input can be measured ({end.detail})"


def _growth(curve: Curve) -> str:
    manner = growth.manner(curve, growth.exponent_in_size(curve))
    return f"the cost grows {manner}, and keeps gaining on the claimed {curve.claim}"
