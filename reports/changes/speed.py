"""Slower or faster: what time and the counts say of one cell, and whether they agree."""

import math

from ...harness.metrics import FIGURES, TIME, Metric
from ..results import Result
from ..stats.intervals import Interval, difference, foreseen_mean, mean, paired_log_ratios
from .comparisons import Change, Finding, reason_for

ALPHA = 0.05
LOOKS = (5, 8, 12, 18, 27, 40)  # rounds after which sampling may stop; the budget's end is one more
# The counts that may settle what noise leaves open, the one that sees most first.
COUNTS = sorted(
    (metric for metric in FIGURES if metric.is_exact and metric.resource == "time"),
    key=lambda metric: not metric.sees_native_code,
)
TIMINGS = [metric for metric in FIGURES if not metric.is_exact and metric.resource == "time"]
_DRIFT = 0.2  # between runs that were not interleaved
_MOST_DOUBT = 0.2  # how much slower time may still allow, for a count to say "not slower"
_LEAST_INSTRUCTIONS_A_LINE = 10

Anchored = tuple[list[float], list[float]]  # each side's log ratios to a third version


def judge_timing(
    change: Change,
    metric: Metric,
    threshold: float,
    cells: int,
    is_paired: bool,
    anchored: Anchored | None,
) -> None:
    assert change.old and change.new
    sides, bar, logs = (change.old, change.new), 1 + threshold, []
    if is_paired and not anchored:
        logs = paired_log_ratios(*(side.rounds(metric) for side in sides))
        ratio, plain = mean(logs, _alpha_of_a_look(cells)), mean(logs, 2 * ALPHA)
    else:
        before, after = anchored or (list(map(math.log, side.values(metric))) for side in sides)
        ratio, plain = (difference(before, after, alpha) for alpha in (ALPHA / cells, 2 * ALPHA))
        bar = bar if anchored else max(bar, 1 + _DRIFT)
    change.intervals[metric] = ratio = ratio.exp()
    change.uncorrected[metric] = plain.exp()
    if ratio.low > bar or ratio.high < 1 / bar or is_huge(logs, threshold):
        change.by_metric[metric.name] = "regressed" if ratio.value > 1 else "improved"
    elif 1 / (1 + threshold) <= ratio.low and ratio.high <= 1 + threshold:
        change.by_metric[metric.name] = "unchanged"


def settles_at_next_look(logs: list[float], threshold: float, cells: int) -> bool:
    """Whether time would be clear by then, if the rounds went on as they have."""
    rounds = next((look for look in LOOKS if look > len(logs)), None)
    if rounds is None or len(logs) < LOOKS[0]:
        return False
    expected, bar = foreseen_mean(logs, rounds, _alpha_of_a_look(cells)), math.log1p(threshold)
    return not any(expected.low < edge < expected.high for edge in (-bar, bar))


def _alpha_of_a_look(cells: int) -> float:
    """Bonferroni over the cells, and over every moment at which sampling could have stopped."""
    return ALPHA / cells / (len(LOOKS) + 1)


def is_huge(logs: list[float], threshold: float) -> bool:
    """Every round is beyond what noise does to interleaved slices: 5× in two, or 2× in more."""
    bar = math.log((5 if len(logs) == 2 else 2) * (1 + threshold))
    return len(logs) >= 2 and (min(logs) > bar or max(logs) < -bar)


def judge_speed(change: Change, threshold: float, counts: list[Metric], is_paired: bool) -> Finding:
    """Time decides where it is clear, and otherwise a count that time does not speak against."""
    by_time = change.by_metric[TIME.name]
    assert change.old and change.new
    if by_time == "unchanged" and counts and _is_understated(change, counts[0], threshold):
        by_time = change.by_metric[TIME.name] = "inconclusive"
    if by_time != "inconclusive":
        change.stand_ins[TIME] = TIME
        return Finding(by_time, reason_for(TIME, by_time), TIME)
    for metric in counts[:1]:
        before, after = change.old.all_values(metric), change.new.all_values(metric)
        verdict = metric.compare(before, after, threshold)
        repeats = all(
            max(e) <= min(e) * (1 + threshold / 2) + metric.noise for e in (before, after)
        )
        if repeats and _may_decide(change, metric, verdict, threshold):
            change.stand_ins[TIME], change.by_metric[metric.name] = metric, verdict
            what = reason_for(metric, verdict) or f"as many {metric.name}"
            gain = f"{change.ratio(metric) - 1:+.1%}"
            reason = f"{what} ({gain}); decided by {metric.name}, as the times vary too much"
            return Finding(verdict, reason, metric)
    if not change.time:  # a remark says why it is not compared
        return Finding("inconclusive")
    remedy = f"separate runs drift by up to {_DRIFT:.0%}; compare live versions"
    if is_paired:
        remedy = "; ".join(["a larger budget may settle it", *_missing_counts(change.new)])
    return Finding("inconclusive", f"the times vary too much: {remedy}")


def disagreement(change: Change, threshold: float, counts: list[Metric]) -> Finding | None:
    """Withdraw a pass if a count has regressed, and "unchanged" if a count has halved."""
    decider, verdict = change.speed_by, change.speed
    if not (decider and change.new) or verdict not in ("improved", "unchanged"):
        return None
    complete = change.both(counts[0]) if counts and counts[0].sees_native_code else None
    for metric in counts:
        old, new = change.both(metric) or (0, 0)
        is_worse = metric.compare([old], [new], threshold) == "regressed"
        has_halved = verdict == "unchanged" and metric.compare([old], [new], 1) == "improved"
        # Lines differ in cost, so a count of all the work can account for their change.
        is_accounted_for = (
            complete
            and not metric.sees_native_code
            and abs(new - old) * _LEAST_INSTRUCTIONS_A_LINE <= max(complete)
        )
        if (is_worse or has_halved) and not is_accounted_for:
            change.by_metric[decider.name], change.is_disputed = "inconclusive", True
            figures = ", ".join(f"{e.name} {change.ratio(e) - 1:+.1%}" for e in (decider, metric))
            parts = [f"the meters contradict each other: {figures}", *_missing_counts(change.new)]
            return Finding("inconclusive", "; ".join(parts))
    return None


def _missing_counts(result: Result) -> list[str]:
    absent = (result.why_absent(metric) for metric in COUNTS if metric.sees_native_code)
    return [sample.detail for sample in absent if sample and sample.status == "unavailable"]


def _may_decide(change: Change, metric: Metric, verdict: str, threshold: float) -> bool:
    ratio, sides = change.time, list(filter(None, (change.old, change.new)))
    if verdict == "regressed":
        if ratio is None or _is_understated(change, metric, threshold):
            return True
        # The state of the heap alone can move a count by a few percent.
        likely = change.uncorrected_time or ratio
        return (likely.high if metric.sees_native_code else likely.value) > 1 + threshold
    # Waiting, cache misses and unseen work all cost time and no instructions.
    if ratio is None or verdict == "inconclusive" or any(side.unseen(metric) for side in sides):
        return False
    if verdict == "improved" and ratio.value < 0.5:
        return True
    waits = [sample.waits for side in sides for sample in side.taken(TIME)]
    is_level = _is_level(ratio, change.uncorrected_time or ratio, threshold)
    return metric.sees_native_code and is_level and 2 * sum(waits) < len(waits)


def _is_understated(change: Change, count: Metric, threshold: float) -> bool:
    """A new process for each call adds its start to both times, which hides part of a change."""
    new, ratio = change.new, change.uncorrected_time
    if not (new and ratio and new.cold == "process"):
        return False
    has_grown = count.sees_native_code and change.ratio(count) > 1 + threshold
    if new.startup and (seconds := new.typical(TIME)):  # it is known how large a part
        return has_grown and ratio.high > 1 + threshold * max(1 - new.startup / seconds, 0)
    return has_grown and ratio.low > 1


def _is_level(ratio: Interval, uncorrected: Interval, threshold: float) -> bool:
    """Whether time shows no sign of a slowdown, and rules out a large one."""
    if uncorrected.high > 1 + threshold + _MOST_DOUBT:
        return False
    is_within = ratio.value <= 1 + threshold and ratio.low <= 1 + threshold / 2
    return is_within or uncorrected.low <= 1
