"""Deciding the claims that a study states, from its own samples alone."""

import math
import statistics
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from ..harness.meters import FIGURES, TIME
from ..harness.model.machine import Machine
from ..harness.model.study import Experiment, Fit, StatedClaim
from .complexity.verdicts import Verdict, judge, worst
from .render.table import figure_text, milliseconds, span_text
from .results import Result, by_series
from .stats.fits import FittedSeries, fit_series
from .stats.intervals import mean, paired_log_ratios

Outcome = Literal["reproduced", "refuted", "undecided", "not available"]

_OTHER_SEED = 4  # standard deviations by which a random graph's size may differ from another's


@dataclass(frozen=True)
class Decision:
    claim: StatedClaim
    paper: str
    outcome: Outcome
    evidence: str
    verdicts: list[Verdict] = field(default_factory=list)  # behind a bound
    fitted: list[FittedSeries] = field(default_factory=list)  # behind a fit


@dataclass(frozen=True)
class _Case:
    claim: StatedClaim
    experiment: Experiment
    results: list[Result]  # the measured cells that the claim is about
    machines: Mapping[str, Machine]
    others: list[Result]  # all of the experiment's

    def decide(self, is_true: bool | None, evidence: str) -> Decision:
        outcome = "undecided" if is_true is None else "reproduced" if is_true else "refuted"
        paper = self.claim.paper or self.experiment.paper or self.experiment.title
        return Decision(self.claim, paper, outcome, evidence[:1].upper() + evidence[1:] + ".")


def decide_claims(
    experiment: Experiment, results: list[Result], machines: Mapping[str, Machine]
) -> list[Decision]:
    decisions = []
    for claim in experiment.claims:
        about = [
            result
            for result in results
            if result.cell.subject.name == claim.subject
            and (
                not claim.graphs
                or {result.cell.graph.name, result.cell.graph.series} & {*claim.graphs}
            )
        ]
        measured = [result for result in about if result.finished]
        case = _Case(claim, experiment, measured, machines, results)
        if failed := next((result for result in about if result.has_failed), None):
            is_refuted = failed.status == "wrong" and claim.test in ("correct", "answer")
            detail = failed.fault.detail if failed.fault else ""
            where = f"on {failed.cell.graph.name} it is {failed.status}: {detail}"
            decisions.append(case.decide(False if is_refuted else None, where))
        elif measured:
            decisions.append(_TESTS[claim.test](case))
        elif about and all(result.status == "not available" for result in about):
            absent = case.decide(None, "its network or library is not on this machine")
            decisions.append(replace(absent, outcome="not available"))
        else:
            decisions.append(case.decide(None, "nothing was measured for it"))
    return decisions


def _counted(count: int, noun: str) -> str:
    plural = noun + "s" * (noun != "series")
    return {1: f"the one {noun}", 2: f"both {plural}"}.get(count, f"all {count} {plural}")


def _bound(case: _Case) -> Decision:
    resource, bound = ("time", case.claim.time) if case.claim.time else ("space", case.claim.space)
    verdicts = [
        judge(members, resource, bound or "", case.machines.get(members[0].samples[0].host))
        for members in by_series(case.results).values()
    ]
    deciding = worst(verdicts)
    if deciding.outcome == "inconclusive" or not deciding.largest:
        return replace(
            case.decide(None, f"on {deciding.series}, {deciding.reason}"), verdicts=verdicts
        )
    shown = verdicts if deciding.outcome == "holds" else [deciding]
    exponents = [each.value for verdict in shown if (each := verdict.evidence[0].exponent)]
    span = " to ".join(
        dict.fromkeys(f"{e:.2f}" for e in sorted(exponents)[:: max(len(exponents) - 1, 1)])
    )
    meter = deciding.evidence[0].curve.meter.name
    growth = f"against {bound}, the exponent of its {meter} is {span}"
    where = _counted(len(shown), "series") if len(shown) > 1 else deciding.series
    largest = max(verdict.largest.n for verdict in shown if verdict.largest)
    evidence = f"{growth if exponents else deciding.reason} on {where}, up to n = {largest}"
    return replace(case.decide(deciding.outcome == "holds", evidence), verdicts=verdicts)


def _fit(case: _Case) -> Decision:
    assert case.claim.fit
    fit = Fit(subject=case.claim.subject, **case.claim.fit.model_dump())
    fitted = fit_series(fit, case.results)
    models = [each.supported for each in fitted]
    if not fitted or any(fit.model not in each.fits for each in fitted):
        return case.decide(None, f"too few sizes were measured for a {fit.model} fit")
    tally = " and ".join(f"{m} on {models.count(m)} series" for m in dict.fromkeys(models))
    if len(set(models)) == 1:
        tally = f"{models[0]} on {_counted(len(models), 'series')}"
    evidence = f"against {fit.x}, the model that fits its {fitted[0].witness.name} is {tally}"
    return replace(case.decide(set(models) == {fit.model}, evidence), fitted=fitted)


def _correct(case: _Case) -> Decision:
    if unchecked := [result for result in case.results if result.answer is None]:
        return case.decide(None, f"its answer on {unchecked[0].cell.graph.name} was not checked")
    largest = max(result.n for result in case.results)
    graphs = _counted(len(case.results), "graph")
    return case.decide(True, f"its answer passed the check on {graphs}, up to n = {largest}")


def _answer(case: _Case) -> Decision:
    wanted = case.claim.answer or {}
    if any(name not in (result.answer or {}) for result in case.results for name in wanted):
        return case.decide(None, f"no check recorded {' and '.join(wanted)}")
    other = [r for r in case.results if any((r.answer or {})[k] != v for k, v in wanted.items())]
    facts = (other or case.results)[0].answer or {}
    found = " and ".join(f"{name.replace('_', ' ')}: {_word(facts[name])}" for name in wanted)
    where = _counted(len(case.results), "graph")
    if other and len(case.results) > 1:
        where = f"{len(other)} of {len(case.results)} graphs, such as {other[0].cell.graph.name}"
    return case.decide(not other, f"the check found “{found}” on {where}")


def _word(fact: bool | int) -> str:
    return ("yes" if fact else "no") if isinstance(fact, bool) else str(fact)


def _at_most(case: _Case) -> Decision:
    ((name, bound),) = (case.claim.at_most or {}).items()
    if any(name not in (result.answer or {}) for result in case.results):
        return case.decide(None, f"no check recorded {name}")
    nearest = max(case.results, key=lambda r: (r.answer or {})[name] / r.size(bound))
    figure, allowed = (nearest.answer or {})[name], nearest.size(bound)
    sizes = span_text([result.n for result in case.results], 1)
    evidence = (
        f"for n from {sizes}, the worst case is {nearest.cell.graph.name}: "
        f"{figure} {name}, where the bound allows {allowed:.0f}"
    )
    return case.decide(figure <= allowed, evidence)


def _published(case: _Case) -> Decision:
    """The sizes must agree. The times are of another program and machine, and are only shown."""
    rows = {
        row.graph: row for row in case.experiment.published if row.subject == case.claim.subject
    }
    pairs = [(rows[r.cell.graph.name], r) for r in case.results if r.cell.graph.name in rows]
    if not pairs:
        return case.decide(None, "no published row was measured")
    gaps = [abs((result.n + result.m) / max(row.size, 1) - 1) for row, result in pairs]
    agrees = all(
        gap <= _OTHER_SEED * (2 / max(row.size, 1)) ** 0.5 * bool(result.cell.graph.family)
        for gap, (row, result) in zip(gaps, pairs, strict=True)
    )
    times = [(row.mean_ms, seconds) for row, r in pairs if (seconds := r.typical(TIME))]
    if len(pairs) == 1:
        ((row, result),) = pairs
        evidence = f"{row.graph} (n+m {result.n + result.m}) is printed with {row.size}"
        for printed, seconds in times:
            ours, theirs = milliseconds(seconds), figure_text(printed)
            evidence += f"; we take {ours} ms, beside the printed {theirs} ms"
    else:
        evidence = f"our {len(pairs)} graphs are within {max(gaps):.1%} of the printed sizes"
        if ratios := [printed / 1e3 / seconds for printed, seconds in times]:
            evidence += f"; the printed times are {span_text(ratios)} times ours"
    return case.decide(agrees, evidence)


def _versus(case: _Case) -> Decision:
    versus = case.claim.versus
    assert versus
    meter = next(each for each in FIGURES if each.name == versus.figure)
    theirs = {r.cell.graph.name: r for r in case.others if r.cell.subject.name == versus.baseline}
    pairs = [(theirs[r.cell.graph.name], r) for r in case.results if r.values(meter)]
    if not (measured := [(base, own) for base, own in pairs if base.values(meter)]):
        is_absent = bool(pairs) and all(base.status == "not available" for base, _ in pairs)
        decision = case.decide(None, f"{versus.baseline} has no {meter.name} to compare with")
        return replace(decision, outcome="not available") if is_absent else decision
    label, is_true = measured[0][0].cell.subject.label, None
    if meter.is_exact:  # 0 has no ratio: ours is left out, and the baseline's counts as 1
        figures = [(base.typical(meter) or 0, own.typical(meter) or 0) for base, own in measured]
        logs = [math.log(own / max(base, 1)) for base, own in figures if own]
        ratio, count = math.exp(statistics.mean(logs or [0])), len(logs)
        shown, is_true = f"{ratio:.3f}", ratio <= versus.at_most if logs else None
    else:
        by_graph = [
            paired_log_ratios(base.rounds(meter), own.rounds(meter)) for base, own in measured
        ]
        interval = mean([statistics.mean(each) for each in zip(*by_graph, strict=False)]).exp()
        shown, count = interval.if_telling().text(3), len(measured)
        is_true = (
            None
            if interval.low <= versus.at_most < interval.high
            else interval.high <= versus.at_most
        )
    where = f"as a geometric mean over {count} graphs"
    return case.decide(is_true, f"its {meter.name} is {shown} times that of {label}, {where}")


_TESTS: dict[str, Callable[[_Case], Decision]] = {
    "time": _bound,
    "space": _bound,
    "fit": _fit,
    "correct": _correct,
    "answer": _answer,
    "at_most": _at_most,
    "published": _published,
    "versus": _versus,
}
