"""The one rule for "slower", "hungrier" and "worse". docs/regressions.md gives the method."""

from collections.abc import Mapping

from ...harness.metrics import FIGURES, TIME, Metric
from ...harness.plan.cell_metrics import as_taken
from ..results import Result
from .answers import compare_answers, remark_on_answers
from .comparisons import Change, Finding, gravest, reason_for
from .speed import COUNTS, TIMINGS, Anchored, disagreement, judge_speed, judge_timing


def compare_cell(
    name: str,
    old: Result | None,
    new: Result | None,
    threshold: float,
    cells: int,
    is_paired: bool = True,
    barred: dict[Metric, str] | None = None,
    anchored: Mapping[Metric, Anchored] = {},
) -> Change:
    """`barred` names the metrics that cannot be compared, each with the reason.

    `anchored` stands in for the times, where each was interleaved with a third version.
    """
    if not (old and new and old.is_declined and new.is_declined):
        old, new = (None if _is_absent(side) else side for side in (old, new))
    change = Change(name, old, new)
    if _settled_by_status(change) or not (old and new):
        return change
    if old.graph_hash != new.graph_hash:
        change.remarks.append("the two inputs differ, so nothing is compared")
        return change
    barred = dict(barred or {})
    for metric in (m for m in FIGURES if change.both(m) and not same_method(change, m)):
        barred.setdefault(metric, "the two were counted in different ways")
    remarks = [f"{m.name} is not compared: {why}" for m, why in barred.items() if change.both(m)]
    counts = [metric for metric in COUNTS if change.both(metric) and metric not in barred]
    for metric in filter(change.both, TIMINGS):
        change.by_metric[metric.name] = "inconclusive"
        if metric not in barred:
            judge_timing(change, metric, threshold, cells, is_paired, anchored.get(metric))
    if change.both(TIME):
        findings = [judge_speed(change, threshold, counts, is_paired)]
    else:  # the study asks for no time
        change.stand_ins = {TIME: counts[0]} if counts else {}
        findings = [each for metric in counts[:1] for each in _exact(change, metric, threshold)]
    if dispute := disagreement(change, threshold, counts):
        findings = [dispute]
    for metric in filter(change.both, TIMINGS[1:]):  # no count stands in for these
        verdict = change.by_metric[metric.name]
        findings.append(Finding(verdict, reason_for(metric, verdict), metric))
    for metric in (m for m in FIGURES if m.resource != "time" and m not in barred):
        findings += _exact(change, metric, threshold)
    if new.cell.subject.target.has_answer:
        change.answer = compare_answers(old, new)
        if remark := remark_on_answers(old, new):
            remarks.append(remark)
    if change.answer == "changed":
        reason = "the answer changed; if both can be right, name a check"
        findings.append(Finding("regressed", reason))
    if new.check_fault:
        findings.append(Finding("inconclusive"))
    change.verdict = gravest(finding.verdict for finding in findings)
    change.findings = _supporting(change, findings)
    change.remarks = [*remarks, *dict.fromkeys([*old.notes, *new.notes])]
    return change


def _is_absent(result: Result | None) -> bool:
    return not result or result.status == "missing" or result.is_declined


def _supporting(change: Change, findings: list[Finding]) -> list[Finding]:
    """Those that the verdict rests on. Of time and memory, the one that grew more comes first."""

    def growth(finding: Finding) -> float:
        return change.ratio(finding.metric) if finding.metric and finding.metric.resource else 0

    own = [finding for finding in findings if finding.verdict == change.verdict]
    if change.verdict == "improved":
        return own + [finding for finding in findings if finding.verdict == "unchanged"]
    return sorted(own, key=growth, reverse=True) if change.verdict == "regressed" else own


def same_method(change: Change, metric: Metric) -> bool:
    """A figure of the answer is stored in other metrics' samples, so their methods are ignored."""
    samples = (s for side in filter(None, (change.old, change.new)) for s in side.taken(metric))
    return len({sample.method for sample in samples if sample.meter == metric.name}) <= 1


def _settled_by_status(change: Change) -> bool:
    old, new = change.old, change.new
    if new and new.fault and new.has_failed:
        change.verdict = "regressed" if old and old.finished else "failed"
        change.answer = "wrong" if new.status == "wrong" else ""
        change.remarks.append(f"{new.status}: {new.fault.detail}")
    elif old is None or new is None:
        change.verdict = "new" if new else "removed" if old else "failed"
        change.remarks += [] if old or new else ["neither version has this subject"]
    elif old.fault and old.has_failed and new.finished:
        change.verdict = "improved"
        change.remarks.append(f"the old version failed ({old.status}: {old.fault.detail})")
    elif not (old.finished and new.finished):
        side = new if old.finished else old
        change.verdict = (
            "skipped" if old.status == new.status == "not available" else "inconclusive"
        )
        change.remarks.append(side.fault.detail if side.fault else "not measured on both sides")
    else:
        return False
    return True


def _exact(change: Change, metric: Metric, threshold: float) -> list[Finding]:
    assert change.old and change.new
    old, new = change.old, change.new
    if not change.both(metric):
        if absent := old.why_absent(metric) or new.why_absent(metric):
            return [Finding("inconclusive", f"{metric.name} is not compared: {absent.detail}")]
        return []
    metric = as_taken(metric, new.cell.subject)
    verdict = metric.compare(old.all_values(metric), new.all_values(metric), threshold)
    reason = reason_for(metric, verdict)
    if verdict != "regressed" and (unseen := old.unseen(metric) or new.unseen(metric)):
        verdict, reason = "inconclusive", f"{metric.name} cannot see {unseen}"
    change.by_metric[metric.name] = verdict
    return [Finding(verdict, reason, metric)]
