"""Claims on how a cost grows: a bound, or a fit."""

from collections import Counter
from dataclasses import replace

from ...harness.model.presentation import Fit
from ..complexity.verdicts import Verdict, judge, judge_count, worst
from ..series import by_series
from ..stats.fits import fit_series
from .case import Case, Decision, counted


def bound(case: Case) -> Decision:
    resource = case.claim.test  # "time" or "space"
    verdicts = []
    for members in by_series(case.results).values():
        machine = case.machines.get(members[0].attempts[0].host)
        verdicts.append(judge(members, resource, case.claim.expression, machine))
    return _from_verdicts(case, verdicts)


def grows(case: Case) -> Decision:
    ((name, bound),) = (case.claim.grows or {}).items()
    if any(name not in result.facts for result in case.results):
        return case.decide(None, f"no check recorded {name}")
    series = by_series(case.results).values()
    return _from_verdicts(case, [judge_count(members, name, bound) for members in series])


def _from_verdicts(case: Case, verdicts: list[Verdict]) -> Decision:
    deciding = worst(verdicts)
    if deciding.outcome != "inconclusive" and deciding.largest:
        holds = deciding.outcome == "holds"
        evidence = _evidence(deciding, verdicts if holds else [deciding])
        # A count may have decided in the place of time, and the reader must be told.
        if case.claim.time:
            evidence += _stood_for("time", deciding.evidence[0].curve.metric.name)
        decision = case.decide(holds, evidence)
    elif case.claim.variant and len(case.results) >= case.planned:
        # Our own variant is there to show that the bound can be met. If all its sizes were
        # measured and it is still inconclusive, it has failed to. More would not help, so the
        # part of the reason that says what would settle it is left out.
        reason, _, _ = deciding.reason.partition(";")
        decision = case.decide(False, f"on {deciding.series}, {reason}")
    else:
        decision = case.decide(None, f"on {deciding.series}, {deciding.reason}")
    return replace(decision, verdicts=verdicts)


def _evidence(deciding: Verdict, shown: list[Verdict]) -> str:
    growth = deciding.reason
    if exponents := [verdict.exponent.value for verdict in shown if verdict.exponent]:
        low = f"{min(exponents):.2f}"
        high = f"{max(exponents):.2f}"
        span = low if low == high else f"{low} to {high}"
        metric = deciding.evidence[0].curve.metric.name
        growth = f"against {deciding.claim}, the exponent of its {metric} is {span}"
    where = counted(len(shown), "series") if len(shown) > 1 else deciding.series
    largest = max(verdict.largest.n for verdict in shown if verdict.largest)
    return f"{growth} on {where}, up to n = {largest}"


def _stood_for(claimed: str, measured: str) -> str:
    if measured == claimed:
        return ""
    return f"; this claim on {claimed} was decided on {measured}, not on the clock"


def fit(case: Case) -> Decision:
    assert case.claim.fit
    fit = Fit(subject=case.claim.subject, **case.claim.fit.model_dump())
    fitted = fit_series(fit, case.results)
    models = [each.supported for each in fitted]
    if not fitted or any(fit.model not in each.fits for each in fitted):
        return case.decide(None, f"too few sizes were measured for a {fit.model} fit")
    tally = " and ".join(f"{model} on {count} series" for model, count in Counter(models).items())
    if len(set(models)) == 1:
        tally = f"{models[0]} on {counted(len(models), 'series')}"
    evidence = f"against {fit.x}, the model that fits its {fitted[0].chosen_by.name} is {tally}"
    evidence += _stood_for(fit.meter, fitted[0].chosen_by.name)
    return replace(case.decide(set(models) == {fit.model}, evidence), fitted=fitted)
