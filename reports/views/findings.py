"""The sentences that open a report, each derived from the measurements."""

import statistics
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from ...harness.grouping import grouped
from ...harness.metrics import TIME
from ...harness.model.experiment import Experiment
from ..complexity.verdicts import Verdict
from ..render.table import figure_text, milliseconds, percent, span_text
from ..results import Result
from ..stats.fits import FittedSeries
from ..stats.solver_runs import run_attempts
from ..stats.speedups import Speedup
from .shapes import search_lines

_MOST_LISTED = 6


@dataclass
class Findings:
    measured: list[str] = field(default_factory=list)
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
    if not experiment.claims:  # a claim's evidence already gives the published figures
        _published(experiment, results, findings)
    if experiment.fits and not experiment.claims:
        _fits(fitted, findings)
    _speedups(speedups, findings)
    _verdicts(experiment, verdicts, findings)
    _faults(results, findings)
    timed = [result.cell.subject.target for result in results if result.values(TIME)]
    if len({target.is_a_process for target in timed}) > 1:
        findings.missing.append(
            "A program's figures include starting, reading and printing. A function's do not."
        )
    notes = [f"{each.cell.subject.label}: {note}." for each in results for note in each.notes]
    findings.missing += dict.fromkeys(notes)
    count = sum(bool(result.finished) for result in results)
    if count and not (findings.measured or experiment.claims or experiment.goal):
        checked = sum(result.answer is not None for result in results)
        findings.measured.append(
            f"{count} cells were measured; the answers of {checked} were checked."
        )
    return findings


def _published(experiment: Experiment, results: list[Result], findings: Findings) -> None:
    timed = {
        (result.cell.subject.name, result.cell.graph.name): result
        for result in results
        if result.values(TIME)
    }
    pairs = [
        (entry, timed[entry.subject, entry.graph])
        for entry in experiment.published
        if (entry.subject, entry.graph) in timed
    ]
    if len(pairs) > _MOST_LISTED:
        ratios = [entry.mean_ms / 1e3 / (result.typical(TIME) or 1) for entry, result in pairs]
        findings.measured.append(
            f"{len(pairs)} published times of {pairs[0][0].subject} stand beside ours; they are "
            f"{span_text(ratios)} times as long, in another program on another machine."
        )
        return
    for entry, result in pairs:
        average = milliseconds(statistics.mean(result.values(TIME)))
        findings.measured.append(
            f"{entry.graph} (n+m {result.n + result.m}): {entry.subject} averages {average} ms. "
            f"Published, on another machine: {figure_text(entry.mean_ms)} ms."
        )


def _fits(fitted: list[FittedSeries], findings: Findings) -> None:
    usable = (each for each in fitted if each.fit.model in each.fits)
    for fit, members in grouped(usable, lambda each: each.fit).items():
        models = Counter(each.supported for each in members)
        error = statistics.median(each.fits[fit.model].rms for each in members)
        tally = ", ".join(f"{model} on {count}" for model, count in models.items())
        findings.measured.append(
            f"The {fit.model} fit of {fit.subject}'s {fit.meter} in {fit.x} has a typical error of "
            f"{percent(error)}. Of {len(members)} series, the supported model is {tally}."
        )


def _speedups(speedups: list[Speedup], findings: Findings) -> None:
    for (subject, baseline), members in grouped(speedups, lambda each: each.labels).items():
        span = span_text([each.ratio.value for each in members])
        sentence = f"{subject} runs at {span} times the speed of {baseline}"
        if target := members[0].target:
            met = sum(each.standing == "yes" for each in members)
            sentence += (
                f"; the target of {target:g}× is clearly met on {met} of {len(members)} graphs"
            )
        findings.measured.append(sentence + ".")


def _verdicts(experiment: Experiment, verdicts: list[Verdict], findings: Findings) -> None:
    violated = {verdict.subject.name for verdict in verdicts if verdict.outcome == "violated"}
    for verdict in verdicts:
        # After a search, a claim that is expected to fail need do so on one family only.
        if (
            verdict.subject.search
            and verdict.subject.name in violated
            and verdict.outcome == "holds"
        ):
            continue
        claim = f"{verdict.subject.name}, {verdict.resource} {verdict.claim} on {verdict.series}"
        place = f"; the culprit is {verdict.culprit}" if verdict.culprit else ""
        if verdict.is_unexpected:
            surprise = (
                "holds, but was expected not to" if verdict.outcome == "holds" else "violated"
            )
            findings.problems.append(f"{claim}: {surprise} ({verdict.reason}){place}.")
        elif verdict.outcome == "violated":
            findings.measured.append(f"{claim}: violated, as expected.")
        elif verdict.outcome == "inconclusive" and experiment.sampling.is_rising:
            findings.missing.append(f"{claim}: inconclusive ({verdict.reason}).")
    for own in grouped(verdicts, lambda verdict: verdict.subject.name).values():
        if own[0].subject.search:
            findings.measured.append(" ".join([f"{own[0].subject.label}:", *search_lines(own)]))
    if verdicts and experiment.sampling.is_rising:
        tally = Counter(verdict.outcome for verdict in verdicts)
        findings.measured.append(
            f"Verdicts: {', '.join(f'{count} {name}' for name, count in tally.items())}."
        )


def _faults(results: list[Result], findings: Findings) -> None:
    by_failure: dict[str, list[Result]] = defaultdict(list)
    for result in results:
        # A contest reports on its runs itself.
        is_of_a_run = result.cell.experiment.is_contest and result.fault in run_attempts(result)
        if result.fault and result.has_failed and not is_of_a_run:
            by_failure[f"{result.status} ({result.fault.detail})"].append(result)
    for failure, members in by_failure.items():
        subjects = dict.fromkeys(result.cell.subject.label for result in members)
        graphs = list(dict.fromkeys(result.cell.graph.name for result in members))
        where = graphs[0] if len(graphs) == 1 else f"{len(graphs)} graphs"
        findings.problems.append(f"{', '.join(subjects)} on {where}: {failure}.")


def find_absent(results: list[Result]) -> list[str]:
    """Say what is not on this machine and how to get it, once for the whole study."""
    networks = []
    by_reason: dict[str, list[str]] = defaultdict(list)
    for result in results:
        fault = result.fault
        if not fault or result.has_failed:
            continue
        if fault.cause == "network":
            networks.append(result.cell.graph.network or "")
        elif fault.cause == "library":
            by_reason[fault.detail].append(result.cell.subject.label)
        else:
            by_reason[fault.detail].append(result.cell.graph.name)
    sentences = []
    for reason, names in by_reason.items():
        sentences.append(f"{', '.join(dict.fromkeys(names))}: not available ({reason}).")
    if networks:
        names = list(dict.fromkeys(networks))
        sentences.append(
            f"These networks are not available: {', '.join(names)}. Put their files in the "
            f"--data folder, or run this online: chordalbench fetch {' '.join(names)}"
        )
    return sentences
