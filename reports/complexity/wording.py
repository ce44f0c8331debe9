"""The sentence that says why a rule decided, and what could settle an open verdict."""

from ...harness.metrics import Metric
from ...harness.model.attempt import Attempt
from ...harness.plan.cell_metrics import metrics_for
from ..results import Result
from . import growth
from .curve import Curve
from .evidence import Evidence
from .rules import Case, Rule

_FINDINGS = {
    "within": "grows no faster than the claimed {claim}",
    "rising": "may grow faster than the claimed {claim}, as their ratio was still rising",
    "too few": "was measured on too few inputs",
    "too small": "was measured only on inputs that are too small to show faster growth",
    "too noisy": "varies too much to rule out faster growth",
}
_SHORT_FINDINGS = {
    "outgrows": "beyond the claim",
    "within": "within the claim",
    "rising": "still rising",
    "too few": "too few inputs",
    "too small": "inputs too small",
    "too noisy": "too noisy",
}
_REMEDIES = {
    "budget": "a larger budget, to reach larger inputs, would settle it",
    "enough": "measuring stopped, because another family mattered more to the verdict",
}


def reason(rule: Rule, case: Case, evidence: Evidence) -> str:
    curve = evidence.curve
    is_program = case.results[0].cell.subject.target.is_a_process
    if rule.name == "no-series":
        return "unrelated networks show no growth rate; a generated family would settle it"
    if rule.name == "subject-failed" and case.fault and case.fault.fault:
        return f"{failure(case)}; fix that first" if failure(case) else case.fault.fault.detail
    if rule.name == "work-unseen":
        return f"we cannot count {case.unseen}"
    if rule.name == "meters-disagree":
        if evidence.finding == "outgrows":
            return (
                "the time grows faster than the claim, but the count of its work does not; "
                "the operating system's work may be the cause"
            )
        return "the time is too short for the steps that were counted, so the two runs differed"
    found = finding(evidence)
    if rule.outcome != "inconclusive":
        return found
    # The verdict is inconclusive, so this was not enough for a pass.
    if evidence.finding == "within":
        found = f"{_quantity(curve)} is not precise enough to rule out an extra logarithm"
    if not curve.metric.is_exact and not case.complete and curve.rises:
        if is_program and evidence.finding == "rising":
            found += f"; {_remedy(case.results, curve.metric)}"
        return f"{found}; {uncounted(case.results)}"
    return f"{found}; {_remedy(case.results, curve.metric)}"


def finding(evidence: Evidence) -> str:
    curve = evidence.curve
    if evidence.finding != "outgrows":
        return f"{_quantity(curve)} {_FINDINGS[evidence.finding].format(claim=curve.claim)}"
    manner = growth.manner(curve, growth.exponent_in_size(curve))
    return f"{_quantity(curve)} grows {manner}, faster than the claimed {curve.claim}"


def short_finding(evidence: Evidence) -> str:
    """Word a metric's finding briefly, for a table's cell."""
    return _SHORT_FINDINGS[evidence.finding]


def _quantity(curve: Curve) -> str:
    if curve.metric.is_exact and curve.metric.resource == "time":
        return f"the count of {curve.name}"
    return f"the {curve.name}"


def failure(case: Case) -> str | None:
    result = case.fault
    if result and result.fault and result.has_failed:
        return f"{result.status} on {result.cell.graph.name}: {result.fault.detail}"
    return None


def uncounted(results: list[Result]) -> str:
    """Say why nothing counted the work that is not in lines of Python."""
    for metric in metrics_for(results[0].cell):
        if metric.is_emulated and (end := ending(results, metric)):
            if end.cause == "meter" and results[0].cell.subject.target.is_a_process:
                return f"its instructions are not counted: {end.detail}"
            if end.cause == "meter":
                return f"Valgrind cannot run it on {end.cell.rpartition('/')[2]} ({end.detail})"
            return end.detail
    return "the instructions meter would count the work inside built-ins and libraries"


def ending(results: list[Result], metric: Metric) -> Attempt | None:
    """Find the attempt that says why a metric took no larger input."""
    absent = filter(None, (_why_absent(result, metric) for result in results))
    # An input that the subject refused as too small does not end a series.
    return next((attempt for attempt in absent if attempt.cause != "small"), None)


def _why_absent(result: Result, metric: Metric) -> Attempt | None:
    untimed = result.untimed_first_call
    if untimed and untimed.meter == metric.name:
        return untimed
    return result.why_absent(metric)


def _remedy(results: list[Result], metric: Metric) -> str:
    if not (end := ending(results, metric)):
        return "larger inputs would settle it"
    return _REMEDIES.get(end.cause) or f"no larger input can be measured ({end.detail})"
