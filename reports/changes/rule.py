"""The one rule for "slower", "hungrier" and "worse". docs/regressions.md gives the method."""

import math

from ...harness.meters import FIGURES, METERS, STEPS, TIME, Meter
from ..results import Result
from ..stats.intervals import Interval, difference, mean, paired_log_ratios
from .comparisons import Change, gravest

ALPHA = 0.05
LOOKS = (5, 8, 12, 18, 27, 40)  # rounds after which sampling may stop; the budget's end is one more
# The counts that may settle what noise leaves open, the one that sees most first.
COUNTS = sorted(
    (meter for meter in FIGURES if meter.is_exact and meter.resource == "time"),
    key=lambda meter: not meter.sees_native_code,
)
_DRIFT = 0.2  # between runs that were not interleaved
_MOST_DOUBT = 0.2  # how much slower time may still allow, for a count to say "not slower"
_QUICKEST_LINE = 1e-8  # seconds


def compare_cell(
    name: str,
    old: Result | None,
    new: Result | None,
    threshold: float,
    cells: int,
    is_paired: bool = True,
    barred: dict[Meter, str] | None = None,
    ratio: Interval | None = None,
) -> Change:
    """`barred` names the meters that cannot be compared, each with the reason.

    `ratio` is that of the times, where each was interleaved with a third version.
    """
    old, new = (None if side and side.status == "missing" else side for side in (old, new))
    change = Change(name, old, new)
    if _settled_by_status(change) or not (old and new):
        return change
    if old.graph_hash != new.graph_hash:
        change.reasons.append("the two inputs differ, so nothing is compared")
        return change
    barred = dict(barred or {})
    for meter in (m for m in FIGURES if change.both(m) and not same_method(change, m)):
        barred.setdefault(meter, "the two were counted in different ways")
    remarks = [f"{m.name} is not compared: {why}" for m, why in barred.items() if change.both(m)]
    findings: list[tuple[str, str]] = []  # a verdict, and the reason for it
    if change.both(TIME):
        change.by_meter[TIME.name] = "inconclusive"
        if TIME not in barred:
            _time(change, old, new, threshold, cells, is_paired, ratio)
    findings += _speed(change, old, new, threshold, barred, is_paired)
    for meter in (m for m in FIGURES if m.resource != "time" and m not in barred):
        findings += _exact(change, old, new, meter, threshold)
    change.answer = compare_answers(old, new)
    if change.answer == "changed":
        findings.append(("regressed", "the answer changed; if both can be right, name a check"))
    if new.check_fault:
        findings.append(("inconclusive", ""))
    change.verdict = gravest(verdict for verdict, _ in findings)
    findings.sort(key=lambda finding: finding[0] != change.verdict)
    notes = dict.fromkeys([*old.notes, *new.notes])
    change.reasons = [*(reason for _, reason in findings if reason), *remarks, *notes]
    return change


def same_method(change: Change, meter: Meter) -> bool:
    """A figure of the answer rides on other meters' samples, whose methods do not concern it."""
    samples = (s for side in filter(None, (change.old, change.new)) for s in side.taken(meter))
    return len({sample.method for sample in samples if sample.meter == meter.name}) <= 1


def compare_answers(old: Result, new: Result) -> str:
    if new.answer is not None:
        return "right"
    before, after = (
        {sample.digest for sample in side.finished if not METERS[sample.meter].is_emulated}
        for side in (old, new)
    )
    if None in before | after or new.check_fault:
        return "not comparable"
    if before == after:
        return "same"
    return "changed" if len(before) == len(after) == 1 else "varies"


def _settled_by_status(change: Change) -> bool:
    old, new = change.old, change.new
    if new and new.fault and new.has_failed:
        change.verdict = "regressed" if old and old.finished else "failed"
        change.answer = "wrong" if new.status == "wrong" else ""
        change.reasons.append(f"{new.status}: {new.fault.detail}")
    elif old is None or new is None:
        change.verdict = "new" if new else "removed" if old else "failed"
        change.reasons += [] if old or new else ["neither version has this subject"]
    elif old.fault and old.has_failed and new.finished:
        change.verdict = "improved"
        change.reasons.append(f"the old version failed ({old.status}: {old.fault.detail})")
    elif not (old.finished and new.finished):
        side = new if old.finished else old
        change.verdict = (
            "skipped" if old.status == new.status == "not available" else "inconclusive"
        )
        change.reasons.append(side.fault.detail if side.fault else "not measured on both sides")
    else:
        return False
    return True


def _time(
    change: Change,
    old: Result,
    new: Result,
    threshold: float,
    cells: int,
    is_paired: bool,
    ratio: Interval | None,
) -> None:
    bar, logs = 1 + threshold, []
    if ratio is None and is_paired:
        # Bonferroni over the cells, and over every moment at which sampling could have stopped.
        logs = paired_log_ratios(old.rounds(TIME), new.rounds(TIME))
        ratio = mean(logs, ALPHA / cells / (len(LOOKS) + 1)).exp()
    elif ratio is None:
        before, after = ([math.log(value) for value in side.values(TIME)] for side in (old, new))
        ratio, bar = difference(before, after, ALPHA / cells).exp(), 1 + max(threshold, _DRIFT)
    change.time = ratio
    if ratio.low > bar or ratio.high < 1 / bar or is_huge(logs, threshold):
        change.by_meter[TIME.name] = "regressed" if ratio.value > 1 else "improved"
    elif 1 / (1 + threshold) <= ratio.low and ratio.high <= 1 + threshold:
        change.by_meter[TIME.name] = "unchanged"


def is_huge(logs: list[float], threshold: float) -> bool:
    """Every round is beyond what noise does to interleaved slices: 5× in two, or 2× in more."""
    bar = math.log((5 if len(logs) == 2 else 2) * (1 + threshold))
    return len(logs) >= 2 and (min(logs) > bar or max(logs) < -bar)


def _speed(
    change: Change,
    old: Result,
    new: Result,
    threshold: float,
    barred: dict[Meter, str],
    is_paired: bool,
) -> list[tuple[str, str]]:
    """Time decides where it is clear, and otherwise a count that time does not speak against."""
    by_time = change.by_meter.get(TIME.name)
    counts = [meter for meter in COUNTS if change.both(meter) and meter not in barred]
    if by_time in ("regressed", "improved", "unchanged"):
        change.speed_by = TIME
        if clash := by_time != "regressed" and STEPS in counts and _clash(change, threshold):
            change.by_meter[TIME.name] = "inconclusive"
            return [("inconclusive", clash)]
        return [(by_time, _reason(TIME, by_time))]
    if by_time is None:  # the study asks for no time
        change.speed_by = next(iter(counts), None)
        return [each for meter in counts[:1] for each in _exact(change, old, new, meter, threshold)]
    for meter in counts[:1]:
        before, after = (_all_values(side, meter) for side in (old, new))
        verdict = meter.compare(before, after, threshold)
        repeats = all(max(e) <= min(e) * (1 + threshold / 2) + meter.noise for e in (before, after))
        if repeats and _may_decide(change, meter, verdict, threshold):
            change.speed_by, change.by_meter[meter.name] = meter, verdict
            gain = f"{meter.figure(after) / max(meter.figure(before), 1) - 1:+.1%}"
            what = _reason(meter, verdict) or f"as many {meter.name}"
            return [(verdict, f"{what} ({gain}); decided by {meter.name}, as time is unclear")]
    if TIME in barred:
        return [("inconclusive", "")]
    remedy = f"separate runs drift by up to {_DRIFT:.0%}; compare live versions"
    if is_paired:
        absent = (new.why_absent(meter) for meter in COUNTS if meter.sees_native_code)
        hints = (sample.detail for sample in absent if sample and sample.status == "unavailable")
        remedy = "; ".join(["a larger budget may settle it", *hints])
    return [("inconclusive", f"noise hides the answer: {remedy}")]


def _may_decide(change: Change, meter: Meter, verdict: str, threshold: float) -> bool:
    ratio, sides = change.time, list(filter(None, (change.old, change.new)))
    if verdict == "regressed":
        return (
            ratio is None or (ratio.high if meter.sees_native_code else ratio.value) > 1 + threshold
        )
    # Waiting, cache misses and unseen work all cost time and no instructions.
    if ratio is None or verdict == "inconclusive" or any(side.unseen(meter) for side in sides):
        return False
    if verdict == "improved" and ratio.value < 0.5:
        return True
    waits = [sample.waits for side in sides for sample in side.taken(TIME)]
    is_level = ratio.value <= 1 + threshold and ratio.low <= 1 + threshold / 2
    is_level = is_level and ratio.high <= 1 + threshold + _MOST_DOUBT
    return meter.sees_native_code and is_level and 2 * sum(waits) < len(waits)


def _clash(change: Change, threshold: float) -> str | None:
    """Steps that no such time could hold, or that changed beyond measure while time did not."""
    (old, new), seconds = change.both(STEPS) or (0, 0), (change.both(TIME) or (0, 0))[1]
    factor = (new + STEPS.noise) / (old + STEPS.noise)
    if change.by_meter[TIME.name] == "improved":
        is_clash = factor > 4 and seconds < new * _QUICKEST_LINE / 1000
    else:
        is_felt = (new - old) * _QUICKEST_LINE > threshold * seconds
        is_clash = not 0.01 < factor < 100 or (factor > 4 and is_felt)
    if not is_clash:
        return None
    times = f"{new / max(old, 1):.3g} times the steps"
    return f"the meters contradict each other: {times}, in no more time"


def _exact(
    change: Change, old: Result, new: Result, meter: Meter, threshold: float
) -> list[tuple[str, str]]:
    if not change.both(meter):
        absent = old.why_absent(meter) or new.why_absent(meter)
        return (
            [("inconclusive", f"{meter.name} is not compared: {absent.detail}")] if absent else []
        )
    verdict = meter.compare(_all_values(old, meter), _all_values(new, meter), threshold)
    reason = _reason(meter, verdict)
    if verdict != "regressed" and (unseen := old.unseen(meter) or new.unseen(meter)):
        verdict, reason = "inconclusive", f"{meter.name} cannot see {unseen}"
    change.by_meter[meter.name] = verdict
    return [(verdict, reason)]


def _all_values(result: Result, meter: Meter) -> list[float]:
    return [value for values in result.rounds(meter).values() for value in values]


def _reason(meter: Meter, verdict: str) -> str:
    varies = f"{meter.name} varies between processes, across the threshold"
    reasons = {"regressed": meter.changes[0], "improved": meter.changes[1], "inconclusive": varies}
    return reasons.get(verdict, "")
