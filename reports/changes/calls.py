"""The verdict on a first call, or on a repeat, metric by metric."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from ...harness.metrics import FIGURES, TIME, Metric
from ...harness.model.readings import Phase
from ...harness.plan.cell_metrics import as_taken
from ..results import Result
from ..stats.intervals import paired_log_ratios
from .comparisons import Change, Finding, gravest, reason_for
from .phases import dearer_resources, main_phase, threshold_in
from .speed import (
    COUNTS,
    OTHER_TIMINGS,
    TIMINGS,
    Anchored,
    judge_speed,
    judge_timing,
    withdraw_if_disputed,
)


@dataclass(frozen=True)
class Terms:
    """What `compare_cell` was given, beside the two results."""

    threshold: float
    cells: int
    is_paired: bool
    anchors: tuple[Result, Result] | None
    excluded: Mapping[Metric, str] = field(default_factory=dict)


def compare_calls(
    name: str, old: Result, new: Result, phase: Phase, metrics: Collection[Metric], terms: Terms
) -> Change:
    """Judge some metrics of the first call, or of the repeat."""
    change = Change(name, old.in_phase(phase), new.in_phase(phase), phase=phase)
    for metric in metrics:
        change.thresholds[metric] = threshold_in(phase, metric, old, new, terms.threshold)
    excluded = _excluded(change, terms)
    for metric in filter(change.both, metrics):
        if metric in excluded:
            change.remarks.append(f"{metric.name} is not compared: {excluded[metric]}")
    compared = [metric for metric in metrics if metric not in excluded]

    for metric in TIMINGS:
        if metric in metrics and change.both(metric):
            change.by_metric[metric.name] = "inconclusive"
            if metric in compared:
                anchored = _anchored(change, metric, terms)
                threshold = change.thresholds[metric]
                judge_timing(change, metric, threshold, terms.cells, terms.is_paired, anchored)
    findings = []
    if change.is_judged_on("time"):
        threshold = change.thresholds[TIME]
        counts = [metric for metric in COUNTS if change.both(metric) and metric in compared]
        # A floor is in seconds, of which a count knows nothing. So a count can then only agree.
        if threshold > terms.threshold:
            counts = [count for count in counts if _is_within(change, count, threshold)]
        findings = _on_speed(change, threshold, counts, terms.is_paired)
    for metric in compared:
        if metric.resource != "time":
            findings += _on_exact(change, metric, change.thresholds[metric])
    change.findings = [finding._replace(phase=phase) for finding in findings]
    change.verdict = gravest(finding.verdict for finding in findings)
    return change


def _is_within(change: Change, count: Metric, threshold: float) -> bool:
    old, new = change.both(count) or (0, 0)
    return count.compare([old], [new], threshold) == "unchanged"


def _excluded(change: Change, terms: Terms) -> dict[Metric, str]:
    excluded = dict(terms.excluded)
    for metric in filter(change.both, FIGURES):
        if not same_method(change, metric):
            excluded.setdefault(metric, "the two were counted in different ways")
        if not metric.is_exact and not all(_anchored(change, metric, terms) or ()):
            excluded.setdefault(metric, "the first stored commit lacks this cell")
    return excluded


def _anchored(change: Change, metric: Metric, terms: Terms) -> Anchored | None:
    if not (terms.anchors and change.old and change.new):
        return None
    of_old, of_new = terms.anchors
    before = log_ratios_to_anchor(of_old, change.old, metric, change.phase)
    after = log_ratios_to_anchor(of_new, change.new, metric, change.phase)
    return before, after


def log_ratios_to_anchor(
    anchor: Result, result: Result, metric: Metric, phase: Phase
) -> list[float]:
    """Give log(figure / the anchor's figure) for each round. The machine's drift cancels."""
    # First calls are timed in every round only where they cost more than the repeats.
    if phase == "first" and "time" not in dearer_resources(anchor, result):
        phase = main_phase(anchor, result)
    of_anchor = anchor.in_phase(phase).rounds(metric)
    return paired_log_ratios(of_anchor, result.in_phase(phase).rounds(metric))


def _on_speed(
    change: Change, threshold: float, counts: list[Metric], is_paired: bool
) -> list[Finding]:
    findings = []
    if change.both(TIME):
        findings = [judge_speed(change, threshold, counts, is_paired)]
    elif counts:  # the study asks for no time
        change.stand_ins[TIME] = counts[0]
        findings = _on_exact(change, counts[0], threshold)
    if dispute := withdraw_if_disputed(change, threshold, counts):
        findings = [dispute]
    for metric in filter(change.both, OTHER_TIMINGS):  # no count stands in for another timing
        verdict = change.by_metric[metric.name]
        findings.append(Finding(verdict, reason_for(metric, verdict), metric))
    return findings


def same_method(change: Change, metric: Metric) -> bool:
    """Tell whether both sides took the metric in one way."""
    methods = set()
    for side in filter(None, (change.old, change.new)):
        # A figure of the answer is stored in other meters' attempts, whose methods do not matter.
        methods |= {
            attempt.method for attempt in side.taken(metric) if attempt.meter == metric.name
        }
    return len(methods) <= 1


def _on_exact(change: Change, metric: Metric, threshold: float) -> list[Finding]:
    """Judge an exact metric. There is no finding on one that was never tried."""
    assert change.old and change.new
    old = change.old
    new = change.new
    if not change.both(metric):
        if absent := old.why_absent(metric) or new.why_absent(metric):
            return [Finding("inconclusive", f"{metric.name} is not compared: {absent.detail}")]
        return []
    metric = as_taken(metric, new.cell.subject)
    verdict = metric.compare(old.all_values(metric), new.all_values(metric), threshold)
    reason = reason_for(metric, verdict)
    # A rise in the work that was seen is real, but a pass could hide a rise in the rest.
    if verdict != "regressed" and (unseen := old.unseen(metric) or new.unseen(metric)):
        verdict = "inconclusive"
        reason = f"{metric.name} cannot see {unseen}"
    change.by_metric[metric.name] = verdict
    return [Finding(verdict, reason, metric)]
