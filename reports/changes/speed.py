"""Slower or faster: what time and the counts say of one cell, and whether they agree."""

import math

from ...harness.metrics import FIGURES, TIME, Metric
from ..results import Result
from ..stats.intervals import Interval, difference, foreseen_mean, mean, paired_log_ratios
from .comparisons import Change, Finding, reason_for

ALPHA = 0.05
# A *look* is a moment at which sampling may stop: after these rounds, or at the budget's end.
LOOKS = (5, 8, 12, 18, 27, 40)
# The counts that may decide where time is too noisy. Instructions come before steps, as they see
# more of the work.
COUNTS = sorted(
    (metric for metric in FIGURES if metric.is_exact and metric.resource == "time"),
    key=lambda metric: not metric.sees_native_code,
)
TIMINGS = [metric for metric in FIGURES if not metric.is_exact and metric.resource == "time"]
OTHER_TIMINGS = TIMINGS[1:]  # all but TIME, which is registered first
_DRIFT = 0.2  # the share by which the times of runs that were not interleaved may differ
# A count may say "not slower" only if time rules out a slowdown this far beyond the threshold.
_MOST_DOUBT = 0.2
_LEAST_INSTRUCTIONS_PER_LINE = 10

Anchored = tuple[list[float], list[float]]  # each side's log ratios to a third version


def judge_timing(
    change: Change,
    metric: Metric,
    threshold: float,
    cells: int,
    is_paired: bool,
    anchored: Anchored | None,
) -> None:
    """Give the change an interval for this timing, and a verdict on it if that is clear."""
    assert change.old and change.new
    allowed = 1 + threshold
    # A change must surely pass the ratio `beyond`. That is the allowed one, except between separate
    # runs, which drift.
    beyond = allowed
    logs = []  # of each round's ratio, where the rounds are paired
    if is_paired and not anchored:
        logs = paired_log_ratios(change.old.rounds(metric), change.new.rounds(metric))
        corrected = mean(logs, _alpha_of_a_look(cells))
        # With twice the error rate, each end is a one-sided 95% bound.
        uncorrected = mean(logs, 2 * ALPHA)
    else:
        if anchored:
            before, after = anchored
        else:
            before = [math.log(value) for value in change.old.values(metric)]
            after = [math.log(value) for value in change.new.values(metric)]
            beyond = max(allowed, 1 + _DRIFT)
        # Stored figures are compared once, so there is only one look.
        corrected = difference(before, after, ALPHA / cells)
        uncorrected = difference(before, after, 2 * ALPHA)
    ratio = corrected.exp()
    change.intervals[metric] = ratio
    change.uncorrected[metric] = uncorrected.exp()
    if ratio.low > beyond or ratio.high < 1 / beyond or is_huge(logs, threshold):
        change.by_metric[metric.name] = "regressed" if ratio.value > 1 else "improved"
    elif 1 / allowed <= ratio.low and ratio.high <= allowed:
        change.by_metric[metric.name] = "unchanged"


def settles_in_time(logs: list[float], threshold: float, cells: int, may_wait: bool) -> bool:
    """Predict whether time would be clear at the next look, if the rounds went on as they have.

    With `may_wait`, the last look will do.
    """
    later = [look for look in LOOKS if look > len(logs)]
    if not later or len(logs) < LOOKS[0]:
        return False
    rounds = later[-1] if may_wait else later[0]
    expected = foreseen_mean(logs, rounds, _alpha_of_a_look(cells))
    bar = math.log1p(threshold)
    return not any(expected.low < edge < expected.high for edge in (-bar, bar))


def _alpha_of_a_look(cells: int) -> float:
    """Share the error rate among the cells, and all the moments at which sampling could stop."""
    return ALPHA / cells / (len(LOOKS) + 1)


def is_huge(logs: list[float], threshold: float) -> bool:
    """Tell whether every round differs by more than noise can.

    That is a ratio of 5 * (1 + threshold) if there are two rounds, and 2 * (1 + threshold) if more.
    """
    bar = math.log((5 if len(logs) == 2 else 2) * (1 + threshold))
    return len(logs) >= 2 and (min(logs) > bar or max(logs) < -bar)


def judge_speed(change: Change, threshold: float, counts: list[Metric], is_paired: bool) -> Finding:
    """Let time decide where it is clear, and otherwise a count that time does not speak against."""
    assert change.new
    looks_unchanged = change.by_metric[TIME.name] == "unchanged"
    if looks_unchanged and counts and _is_understated(change, counts[0], threshold):
        change.by_metric[TIME.name] = "inconclusive"
    by_time = change.by_metric[TIME.name]
    if by_time != "inconclusive":
        change.stand_ins[TIME] = TIME
        return Finding(by_time, reason_for(TIME, by_time), TIME)
    if counts and (finding := _decide_by_count(change, counts[0], threshold)):
        return finding
    if not change.time:  # a remark says why it is not compared
        return Finding("inconclusive")
    if is_paired:
        remedy = "; ".join(["a larger budget may settle it", *_missing_counts(change.new)])
    else:
        remedy = f"separate runs drift by up to {_DRIFT:.0%}; compare live versions"
    return Finding("inconclusive", f"the times vary too much: {remedy}")


def _decide_by_count(change: Change, count: Metric, threshold: float) -> Finding | None:
    assert change.old and change.new
    before = change.old.all_values(count)
    after = change.new.all_values(count)
    for values in (before, after):
        if max(values) > min(values) * (1 + threshold / 2) + count.noise:  # it does not repeat
            return None
    verdict = count.compare(before, after, threshold)
    if not _may_decide(change, count, verdict, threshold):
        return None
    change.stand_ins[TIME] = count
    change.by_metric[count.name] = verdict
    what = reason_for(count, verdict) or f"as many {count.name}"
    gain = f"{change.ratio(count) - 1:+.1%}"
    reason = f"{what} ({gain}); decided by {count.name}, as the times vary too much"
    return Finding(verdict, reason, count)


def withdraw_if_disputed(change: Change, threshold: float, counts: list[Metric]) -> Finding | None:
    """Give "inconclusive" where a count contradicts a verdict of "improved" or "unchanged".

    A count contradicts either by regressing, and "unchanged" also by halving.
    """
    decider = change.speed_by
    if not (decider and change.new) or change.speed not in ("improved", "unchanged"):
        return None
    for count in counts:
        old, new = change.both(count) or (0, 0)
        is_worse = count.compare([old], [new], threshold) == "regressed"
        has_halved = count.compare([old], [new], threshold=1) == "improved"  # old > 2 * new
        disagrees = is_worse or (has_halved and change.speed == "unchanged")
        if disagrees and not _is_accounted_for(change, count, counts[0]):
            change.by_metric[decider.name] = "inconclusive"
            change.is_disputed = True
            figures = [f"{each.name} {change.ratio(each) - 1:+.1%}" for each in (decider, count)]
            sentence = f"the meters contradict each other: {', '.join(figures)}"
            return Finding("inconclusive", "; ".join([sentence, *_missing_counts(change.new)]))
    return None


def _is_accounted_for(change: Change, count: Metric, fullest: Metric) -> bool:
    """Tell whether a change in lines fits into the count of instructions, at 10 for each line.

    Lines differ in cost, so their number can change while the work does not. That is no
    contradiction.
    """
    if count.sees_native_code or not fullest.sees_native_code:
        return False
    old, new = change.both(count) or (0, 0)
    return abs(new - old) * _LEAST_INSTRUCTIONS_PER_LINE <= max(change.both(fullest) or [0])


def _missing_counts(result: Result) -> list[str]:
    """Say how to get each count of all the work whose tool is not installed."""
    absent = (result.why_absent(metric) for metric in COUNTS if metric.sees_native_code)
    return [attempt.detail for attempt in absent if attempt and attempt.status == "unavailable"]


def _may_decide(change: Change, count: Metric, verdict: str, threshold: float) -> bool:
    """Tell whether the times leave room for the count's verdict."""
    assert change.old and change.new
    ratio = change.time
    if ratio is None:
        # Without a time, a count may fail a cell, but never pass it.
        return verdict == "regressed"
    likely = change.uncorrected_time or ratio  # the narrower interval, of this cell alone
    if verdict == "regressed":
        if _is_understated(change, count, threshold):
            return True
        # The state of the heap alone can move a count by a few percent, so time must agree. For
        # instructions it need only allow the slowdown. For lines it must show it.
        slowdown = likely.high if count.sees_native_code else likely.value
        return slowdown > 1 + threshold
    # A pass needs more, as waiting, cache misses and unseen work cost time and no instructions.
    if verdict == "inconclusive" or change.old.unseen(count) or change.new.unseen(count):
        return False
    if verdict == "improved" and ratio.value < 0.5:  # time has halved, so it clearly agrees
        return True
    timed = [*change.old.taken(TIME), *change.new.taken(TIME)]
    waiting = [attempt for attempt in timed if attempt.waits]
    seldom_waits = len(waiting) < len(timed) / 2  # any call may wait now and then
    return count.sees_native_code and seldom_waits and _shows_no_slowdown(ratio, likely, threshold)


def _is_understated(change: Change, count: Metric, threshold: float) -> bool:
    """Tell whether the fixed cost of a new process hides a rise that the count shows."""
    new = change.new
    ratio = change.uncorrected_time
    if not (new and ratio and change.phase == "first"):
        return False
    if not count.sees_native_code or change.ratio(count) <= 1 + threshold:
        return False
    seconds = new.typical(TIME)
    if new.startup and seconds:  # it is known how large a part of the time the start is
        working_share = max(1 - new.startup / seconds, 0)
        return ratio.high > 1 + threshold * working_share
    # The start's share is not known, so any sure slowdown may be understated.
    return ratio.low > 1


def _shows_no_slowdown(ratio: Interval, uncorrected: Interval, threshold: float) -> bool:
    """Tell whether time shows no sign of a slowdown, and rules out a large one."""
    if uncorrected.high > 1 + threshold + _MOST_DOUBT:
        return False
    if uncorrected.low <= 1:  # it may be no slower at all
        return True
    # It is slower, but probably within the threshold, and perhaps within half of it.
    return ratio.value <= 1 + threshold and ratio.low <= 1 + threshold / 2
