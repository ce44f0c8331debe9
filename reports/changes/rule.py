"""The one rule for "slower", "hungrier" and "worse". docs/regressions.md gives the method."""

from collections.abc import Mapping
from dataclasses import replace

from ...harness.metrics import FIGURES, PHASE_METRICS, QUALITY, TIME, TRACKED, Metric, floors
from ...harness.model.presentation import figure_of
from ..render.table import cost_text
from ..results import Result
from .answers import compare_answers, remark_on_answers
from .calls import Terms, compare_calls
from .comparisons import Change, Finding, gravest
from .dependencies import doubt_on_pins
from .kept import compare_kept
from .phases import PHASE_NAMES, dearer_resources, main_phase
from .startup import compare_startups


def compare_cell(
    name: str,
    old: Result | None,
    new: Result | None,
    threshold: float,
    cells: int,
    is_paired: bool = True,
    excluded: Mapping[Metric, str] = {},
    anchors: tuple[Result, Result] | None = None,
) -> Change:
    """Judge one cell, which shares its error rate with so many `cells` in all.

    `excluded` names the metrics that cannot be compared, each with the reason. `anchors` are given
    where each side was interleaved with a third version, and not with the other.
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
    if figures := change.both(TRACKED):
        return _recorded(change, *figures)

    terms = Terms(threshold, cells, is_paired, anchors, excluded)
    main = compare_calls(name, old, new, main_phase(old, new), _judged_figures(new), terms)
    # A benchmark may ask for its start-up alone.
    phases = {main.phase: main} if any(map(new.tried, FIGURES)) or main.findings else {}
    if main.phase == "repeat" and (resources := dearer_resources(old, new)):
        dearer = [metric for metric in FIGURES if metric.resource in resources]
        phases["first"] = compare_calls(name, old, new, "first", dearer, terms)
    for metric in PHASE_METRICS.values():
        if old.tried(metric) and new.tried(metric):
            part = _compare_phase(Change(name, old, new), metric, terms)
            phases[part.phase] = part
    change = replace(main, phases=phases, findings=[], remarks=[])
    findings = [finding for each in phases.values() for finding in _named_findings(change, each)]
    findings += _on_the_whole(change)
    change.verdict = gravest(finding.verdict for finding in findings)
    change.findings = _supporting(change, findings)
    remarks = [remark for each in phases.values() for remark in each.remarks]
    remarks += [*change.remarks, *_other_phases(change), *_notes(change.shown)]
    change.remarks = list(dict.fromkeys(remarks))
    return change


def _judged_figures(result: Result) -> list[Metric]:
    """List every cost, and the qualities of an order. If there is a goal, that is the only one."""
    goal = result.cell.experiment.goal
    if goal is None:
        return FIGURES
    return [each for each in FIGURES if each not in QUALITY.figures or each.name == figure_of(goal)]


def _recorded(change: Change, old: float, new: float) -> Change:
    change.verdict = "unchanged" if old == new else "recorded"
    change.remarks.append(f"tracked: {old:.10g} -> {new:.10g}")
    return change


def _compare_phase(change: Change, metric: Metric, terms: Terms) -> Change:
    """Judge the start-up, or the memory that is kept."""
    assert change.old and change.new and metric.phase
    if absent := change.old.why_absent(metric) or change.new.why_absent(metric):
        finding = Finding("inconclusive", f"it is not compared: {absent.detail}", metric)
    elif metric.phase == "startup":
        finding = compare_startups(change, terms.threshold, terms.anchors)
    else:
        finding = compare_kept(change)
    change.phase = metric.phase
    change.verdict = finding.verdict
    change.by_metric[metric.name] = finding.verdict
    change.findings = [finding._replace(phase=metric.phase)]
    return change


def _named_findings(whole: Change, part: Change) -> list[Finding]:
    """Put the phase's name before each reason, unless that is of a call with no other phase."""
    others = [each for each in whole.phases.values() if each is not part]
    named = []
    for finding in part.findings:
        resource = finding.metric.resource if finding.metric else "time"
        is_shared = any(other.is_judged_on(resource) for other in others)
        if finding.reason and (is_shared or part.phase_metric):
            finding = finding._replace(reason=f"{PHASE_NAMES[part.phase]}: {finding.reason}")
        named.append(finding)
    return named


def _on_the_whole(change: Change) -> list[Finding]:
    """Judge what belongs to no phase: the answer, and whether all could be measured."""
    old = change.old
    new = change.new
    assert old and new
    findings = []
    if new.cell.subject.target.has_answer:
        change.answer = compare_answers(old, new)
        if remark := remark_on_answers(old, new):
            change.remarks.append(remark)
    if change.answer == "changed":
        reason = "the answer changed; if both can be right, name a check"
        findings.append(Finding("regressed", reason))
    # A note of the result gives the reason for each of these.
    if new.check_fault or new.untimed_first_call:
        findings.append(Finding("inconclusive"))
    if doubt := doubt_on_pins(old, new):
        findings.append(Finding("inconclusive", doubt))
    elif new.unmet_pins:
        change.remarks.append(f"both versions ran without the same pins: {new.unmet_pins.cause}")
    return findings


def _other_phases(change: Change) -> list[str]:
    """Give the times of the first call, or of the repeat, where the row has those of the other."""
    remarks = []
    for part in change.phases.values():
        times = part.both(TIME)
        if times and part.phase != change.shown.phase and part.is_judged_on("time"):
            figures = " -> ".join(cost_text(seconds, TIME) for seconds in times)
            verdict = "" if part.speed == "inconclusive" else f" ({part.speed})"
            remarks.append(f"a {PHASE_NAMES[part.phase]} takes {figures} ms{verdict}")
    return remarks


def _notes(change: Change) -> list[str]:
    return [note for side in (change.old, change.new) if side for note in side.notes]


def _if_present(result: Result | None) -> Result | None:
    """Return None for a side that lacks the subject, or whose suite skips it."""
    if result is None or result.status == "missing" or result.is_declined:
        return None
    return result


def _supporting(change: Change, findings: list[Finding]) -> list[Finding]:
    """Keep the findings that the verdict rests on. The cost that grew most comes first."""

    def growth(finding: Finding) -> float:
        if not (finding.metric and finding.metric.is_a_cost):
            return 0
        return change.in_phase(finding.phase).ratio(finding.metric)

    own = [finding for finding in findings if finding.verdict == change.verdict]
    if change.verdict == "improved":
        own += [finding for finding in findings if finding.verdict == "unchanged"]
    own = [finding for finding in own if not _follows_from_repeat(finding, change)]
    if change.verdict == "regressed":
        own.sort(key=growth, reverse=True)
    return own


def _follows_from_repeat(finding: Finding, change: Change) -> bool:
    """Tell whether a first call has only changed by about as much as every call has."""
    metric = finding.metric
    if finding.phase != "first" or change.phase != "repeat" or not metric:
        return False
    verdict = change.speed if metric.resource == "time" else change.by_metric.get(metric.name)
    if verdict != finding.verdict:
        return False
    old_first, new_first = change.in_phase("first").both(metric) or (0, 0)
    old_repeat, new_repeat = change.both(metric) or (0, 0)
    return abs(new_first - old_first) <= floors.REAL_WORK * abs(new_repeat - old_repeat)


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
        # A benchmark that crashes in the old version leaves nothing to compare.
        is_unjudged = old.status == "crashed" and not new.cell.subject.target.is_named_by_study
        change.verdict = "inconclusive" if is_unjudged else "improved"
        change.remarks.append(f"the old version failed ({old.status}: {old.fault.detail})")
    elif not (old.finished and new.finished):
        is_unavailable = old.status == new.status == "not available"
        change.verdict = "skipped" if is_unavailable else "inconclusive"
        fault = new.fault if old.finished else old.fault
        skipped = [each for each in (*old.attempts, *new.attempts) if each.status == "skipped"]
        cause = fault or next(iter(skipped), None)
        change.remarks.append(cause.detail if cause else "not measured on both sides")
    else:
        return False
    return True
