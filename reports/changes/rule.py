"""The one rule for "slower", "hungrier" and "worse". docs/regressions.md gives the method."""

from collections.abc import Mapping

from ...harness.metrics import FIGURES, TIME, Metric
from ...harness.plan.cell_metrics import as_taken
from ..results import Result
from .answers import compare_answers, remark_on_answers
from .comparisons import Change, Finding, gravest, reason_for
from .dependencies import doubt_on_pins
from .speed import (
    COUNTS,
    OTHER_TIMINGS,
    TIMINGS,
    Anchored,
    judge_speed,
    judge_timing,
    withdraw_if_disputed,
)


def compare_cell(
    name: str,
    old: Result | None,
    new: Result | None,
    threshold: float,
    cells: int,
    is_paired: bool = True,
    excluded: Mapping[Metric, str] = {},
    anchored: Mapping[Metric, Anchored] = {},
) -> Change:
    """Judge one cell, which shares its error rate with so many `cells` in all.

    `excluded` names the metrics that cannot be compared, each with the reason. `anchored` stands
    in for the times, where each side was interleaved with a third version and not with the other.
    """
    is_skipped_by_both = old and new and old.is_declined and new.is_declined
    if not is_skipped_by_both:
        old = _if_present(old)
        new = _if_present(new)
    change = Change(name, old, new)
    if _settle_by_status(change) or not (old and new):
        return change
    if old.graph_hash != new.graph_hash:
        change.remarks.append("the two inputs differ, so nothing is compared")
        return change

    excluded = dict(excluded)
    for metric in FIGURES:
        if change.both(metric) and not same_method(change, metric):
            excluded.setdefault(metric, "the two were counted in different ways")
    remarks = [
        f"{metric.name} is not compared: {why}"
        for metric, why in excluded.items()
        if change.both(metric)
    ]
    for metric in filter(change.both, TIMINGS):
        change.by_metric[metric.name] = "inconclusive"
        if metric not in excluded:
            judge_timing(change, metric, threshold, cells, is_paired, anchored.get(metric))

    counts = [metric for metric in COUNTS if change.both(metric) and metric not in excluded]
    findings = _on_speed(change, threshold, counts, is_paired)
    for metric in FIGURES:
        if metric.resource != "time" and metric not in excluded:
            findings += _on_exact(change, metric, threshold)
    if new.cell.subject.target.has_answer:
        change.answer = compare_answers(old, new)
        if remark := remark_on_answers(old, new):
            remarks.append(remark)
    if change.answer == "changed":
        reason = "the answer changed; if both can be right, name a check"
        findings.append(Finding("regressed", reason))
    if new.check_fault:
        findings.append(Finding("inconclusive"))
    if doubt := doubt_on_pins(old, new):
        findings.append(Finding("inconclusive", doubt))
    elif new.unmet_pins:
        remarks.append(f"both versions ran without the same pins: {new.unmet_pins.cause}")

    change.verdict = gravest(finding.verdict for finding in findings)
    change.findings = _supporting(change, findings)
    change.remarks = [*remarks, *dict.fromkeys([*old.notes, *new.notes])]
    return change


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


def _if_present(result: Result | None) -> Result | None:
    """Return None for a side that lacks the subject, or whose suite skips it."""
    if result is None or result.status == "missing" or result.is_declined:
        return None
    return result


def _supporting(change: Change, findings: list[Finding]) -> list[Finding]:
    """Keep the findings that the verdict rests on. The cost that grew most comes first."""

    def growth(finding: Finding) -> float:
        return change.ratio(finding.metric) if finding.metric and finding.metric.resource else 0

    own = [finding for finding in findings if finding.verdict == change.verdict]
    if change.verdict == "improved":
        own += [finding for finding in findings if finding.verdict == "unchanged"]
    if change.verdict == "regressed":
        own.sort(key=growth, reverse=True)
    return own


def same_method(change: Change, metric: Metric) -> bool:
    """Tell whether both sides took the metric in one way."""
    methods = set()
    for side in filter(None, (change.old, change.new)):
        # A figure of the answer is stored in other meters' attempts, whose methods do not matter.
        methods |= {
            attempt.method for attempt in side.taken(metric) if attempt.meter == metric.name
        }
    return len(methods) <= 1


def _settle_by_status(change: Change) -> bool:
    """Give the verdict if a side has no figures, and tell whether that was so."""
    old = change.old
    new = change.new
    if new and new.fault and new.has_failed:
        change.verdict = "regressed" if old and old.finished else "failed"
        change.answer = "wrong" if new.status == "wrong" else ""
        change.remarks.append(f"{new.status}: {new.fault.detail}")
    elif old is None and new is None:
        change.verdict = "failed"
        change.remarks.append("neither version has this subject")
    elif old is None:
        change.verdict = "new"
    elif new is None:
        change.verdict = "removed"
    elif old.fault and old.has_failed and new.finished:
        change.verdict = "improved"
        change.remarks.append(f"the old version failed ({old.status}: {old.fault.detail})")
    elif not (old.finished and new.finished):
        is_unavailable = old.status == new.status == "not available"
        change.verdict = "skipped" if is_unavailable else "inconclusive"
        fault = new.fault if old.finished else old.fault
        change.remarks.append(fault.detail if fault else "not measured on both sides")
    else:
        return False
    return True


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
