"""The sentences that open a report, each derived from the measurements."""

import statistics
from collections import Counter
from dataclasses import dataclass, field

from ...harness.grouping import grouped
from ...harness.meters import TIME
from ...harness.model.study import Experiment
from ..complexity.verdicts import Verdict
from ..render.table import figure_text, milliseconds, percent
from ..results import Result
from ..stats.fits import FittedSeries
from ..stats.polynomials import MODELS, supported
from ..stats.speedups import Speedup

_GOOD_FIT = 0.25  # relative RMS error
_MOST_LISTED = 6


@dataclass
class Findings:
    measured: list[str] = field(default_factory=list)
    differences: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)


def find(
    experiment: Experiment,
    results: list[Result],
    fitted: list[FittedSeries],
    speedups: list[Speedup],
    verdicts: list[Verdict],
) -> Findings:
    findings = Findings()
    _published(experiment, results, findings)
    if experiment.fits:
        _fits(fitted, findings)
    _speedups(speedups, findings)
    _verdicts(experiment, verdicts, findings)
    _faults(results, findings)
    notes = dict.fromkeys((r.cell.subject.label, note) for r in results for note in r.notes)
    findings.missing += [f"{subject}: {note}." for subject, note in notes]
    if not findings.measured and (count := sum(bool(result.finished) for result in results)):
        checked = sum(result.answer is not None for result in results)
        findings.measured.append(
            f"{count} cells were measured; the answers of {checked} were checked."
        )
    findings.differences += experiment.notes
    return findings


def _span(values: list[float]) -> str:
    low, high = figure_text(min(values), 2), figure_text(max(values), 2)
    return low if low == high else f"{low} to {high}"


def _published(experiment: Experiment, results: list[Result], findings: Findings) -> None:
    times = {(r.cell.subject.name, r.cell.graph.name): r for r in results if r.values(TIME)}
    pairs = [
        (e, times[e.subject, e.graph])
        for e in experiment.published
        if (e.subject, e.graph) in times
    ]
    if len(pairs) > _MOST_LISTED:
        ratios = [entry.mean_ms / 1e3 / (result.typical(TIME) or 1) for entry, result in pairs]
        findings.measured.append(
            f"{len(pairs)} published times of {pairs[0][0].subject} stand beside ours; they are "
            f"{_span(ratios)} times as long, in another program on another machine."
        )
        return
    for entry, result in pairs:
        average = milliseconds(statistics.mean(result.values(TIME)))
        findings.measured.append(
            f"{entry.graph} (n+m {result.n + result.m}): {entry.subject} averages {average} ms. "
            f"Published, on another machine: {figure_text(entry.mean_ms)} ms."
        )


def _fits(fitted: list[FittedSeries], findings: Findings) -> None:
    agreeing = []
    for fit, members in grouped(
        (each for each in fitted if each.fit.model in each.fits), lambda each: each.fit
    ).items():
        models = Counter(supported(each.fits).model for each in members)
        error = statistics.median(each.fits[fit.model].rms for each in members)
        name = f"{fit.subject} {fit.meter} {fit.model} in {fit.x}"
        if 2 * models[fit.model] > len(members) and error <= _GOOD_FIT:
            agreeing.append(f"{name} ({models[fit.model]} of {len(members)} series)")
        else:
            tally = ", ".join(f"{model} on {models[model]}" for model in MODELS if models[model])
            findings.differences.append(
                f"The fit of {name} is typically off by {percent(error)}. "
                f"Of {len(members)} series, held-out error picks {tally}."
            )
    if agreeing:
        findings.measured.append(f"The data supports {'; '.join(agreeing)}.")


def _speedups(speedups: list[Speedup], findings: Findings) -> None:
    pairs = grouped(
        speedups, lambda each: (each.subject.cell.subject.name, each.baseline.cell.subject.name)
    )
    for (subject, baseline), members in pairs.items():
        span = _span([each.ratio.value for each in members])
        sentence = f"{subject} runs at {span} times the speed of {baseline}"
        if target := members[0].target:
            met = sum(each.standing == "yes" for each in members)
            sentence += (
                f"; the target of {target:g}× is clearly met on {met} of {len(members)} graphs"
            )
        findings.measured.append(sentence + ".")


def _verdicts(experiment: Experiment, verdicts: list[Verdict], findings: Findings) -> None:
    for verdict in verdicts:
        claim = f"{verdict.subject.name}, {verdict.resource} {verdict.claim} on {verdict.series}"
        place = f"; the culprit is {verdict.culprit}" if verdict.culprit else ""
        if verdict.is_unexpected:
            surprise = (
                "holds, but was expected not to" if verdict.outcome == "holds" else "violated"
            )
            findings.problems.append(f"{claim}: {surprise} ({verdict.reason}){place}.")
        elif verdict.outcome == "violated":
            findings.measured.append(f"{claim}: violated, as expected.")
        elif verdict.outcome == "inconclusive" and experiment.budget:
            findings.missing.append(f"{claim}: inconclusive ({verdict.reason}).")
    if verdicts and experiment.budget:
        tally = Counter(verdict.outcome for verdict in verdicts)
        findings.measured.append(
            f"Verdicts: {', '.join(f'{count} {name}' for name, count in tally.items())}."
        )


def _faults(results: list[Result], findings: Findings) -> None:
    faults = [(result, result.fault.detail) for result in results if result.fault]
    for (status, detail), members in grouped(
        faults, lambda pair: (pair[0].status, pair[1])
    ).items():
        subjects = list(dict.fromkeys(result.cell.subject.name for result, _ in members))
        graphs = list(dict.fromkeys(result.cell.graph.name for result, _ in members))
        where = graphs[0] if len(graphs) == 1 else f"{len(graphs)} graphs"
        if members[0][0].has_failed:
            findings.problems.append(f"{', '.join(subjects)} on {where}: {status} ({detail}).")
        else:
            what = (
                ", ".join(subjects)
                if members[0][0].cell.subject.requires and "not installed" in detail
                else where
            )
            findings.missing.append(f"{what}: {status} ({detail}).")
