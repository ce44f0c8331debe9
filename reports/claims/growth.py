"""Claims on how a cost grows: a bound, or a fit."""

from dataclasses import replace

from ...harness.model.presentation import Fit
from ..complexity.verdicts import Verdict, judge, judge_count, worst
from ..results import by_series
from ..stats.fits import fit_series
from .case import Case, Decision, counted


def bound(case: Case) -> Decision:
    resource, bound = ("time", case.claim.time) if case.claim.time else ("space", case.claim.space)
    verdicts = [
        judge(members, resource, bound or "", case.machines.get(members[0].samples[0].host))
        for members in by_series(case.results).values()
    ]
    return _from_verdicts(case, verdicts)


def grows(case: Case) -> Decision:
    ((name, bound),) = (case.claim.grows or {}).items()
    if any(name not in (result.answer or {}) for result in case.results):
        return case.decide(None, f"no check recorded {name}")
    series = by_series(case.results).values()
    return _from_verdicts(case, [judge_count(members, name, bound) for members in series])


def _from_verdicts(case: Case, verdicts: list[Verdict]) -> Decision:
    deciding = worst(verdicts)
    if deciding.outcome == "inconclusive" or not deciding.largest:
        # A variant has only to show the bound, so on a full series it has missed it.
        is_missed = case.claim.variant and len(case.results) >= case.planned
        reason = deciding.reason.partition(";")[0] if is_missed else deciding.reason
        decision = case.decide(False if is_missed else None, f"on {deciding.series}, {reason}")
        return replace(decision, verdicts=verdicts)
    shown = verdicts if deciding.outcome == "holds" else [deciding]
    exponents = [each.value for verdict in shown if (each := verdict.exponent)]
    span = " to ".join(
        dict.fromkeys(f"{e:.2f}" for e in sorted(exponents)[:: max(len(exponents) - 1, 1)])
    )
    metric = deciding.evidence[0].curve.metric.name
    growth = f"against {deciding.claim}, the exponent of its {metric} is {span}"
    where = counted(len(shown), "series") if len(shown) > 1 else deciding.series
    largest = max(verdict.largest.n for verdict in shown if verdict.largest)
    evidence = f"{growth if exponents else deciding.reason} on {where}, up to n = {largest}"
    if case.claim.time:
        evidence += _stood_for("time", metric)
    return replace(case.decide(deciding.outcome == "holds", evidence), verdicts=verdicts)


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
    tally = " and ".join(f"{m} on {models.count(m)} series" for m in dict.fromkeys(models))
    if len(set(models)) == 1:
        tally = f"{models[0]} on {counted(len(models), 'series')}"
    evidence = f"against {fit.x}, the model that fits its {fitted[0].chosen_by.name} is {tally}"
    evidence += _stood_for(fit.meter, fitted[0].chosen_by.name)
    return replace(case.decide(set(models) == {fit.model}, evidence), fitted=fitted)
