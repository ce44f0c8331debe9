"""A cost that now grows with a higher exponent."""

import math
from typing import NamedTuple

import numpy as np

from ...harness.grouping import grouped
from ...harness.metrics import INSTRUCTIONS, MEMORY, STEPS, TIME, Metric
from ...harness.model.readings import Phase
from ..results import Result
from ..stats.intervals import slope
from .calls import same_method
from .comparisons import Change, Finding

# By how much the exponent must have risen.
_GROWTH_MARGIN = {STEPS: 0.06, TIME: 0.3, INSTRUCTIONS: 0.3, MEMORY: 0.3}
_LEVEL = 0.2  # an exponent below this is a fixed cost's
_NEARLY_LINEAR = 0.8  # an exponent
_HARDLY_GROWING = 0.5  # an exponent
_FEWEST_SIZES = 3
_MOST_SIZES = 5
_LEAST_RANGE = 4  # times, from the smallest size to the largest


class _Point(NamedTuple):
    """One size of a series."""

    whole: Change
    change: Change  # in the phase at hand
    old: Result
    new: Result

    @property
    def size(self) -> int:
        return self.new.n + self.new.m


def mark_growth(changes: list[Change], threshold: float) -> None:
    """Mark the largest cell of each series whose cost now grows with a higher exponent."""
    for phase in ("first", "repeat"):
        _mark_growth_in(phase, changes, threshold)


def _mark_growth_in(phase: Phase, changes: list[Change], threshold: float) -> None:
    points = []
    for whole in changes:
        change = whole.in_phase(phase)
        old = change.old
        new = change.new
        if old and new and old.graph_hash == new.graph_hash and new.cell.graph.family:
            points.append(_Point(whole, change, old, new))
    points.sort(key=lambda point: point.size)
    for series in grouped(points, lambda point: point.new.cell.series).values():
        if phase not in series[-1].whole.phases or any(point.whole.growth for point in series):
            continue
        for metric in _GROWTH_MARGIN:
            compared = [point for point in series if _is_compared(point.change, metric)]
            if exponents := _worse_exponents(compared[-_MOST_SIZES:], metric, threshold):
                _mark(compared[-1], metric, *exponents)
                break


def _is_compared(change: Change, metric: Metric) -> bool:
    if not (change.both(metric) and metric in change.thresholds):
        return False
    return same_method(change, metric) if metric.is_exact else change.time is not None


def _worse_exponents(
    points: list[_Point], metric: Metric, threshold: float
) -> tuple[float, float] | None:
    """Return the old and the new exponent, if the new one is surely worse."""
    if len(points) < _FEWEST_SIZES or points[-1].size < _LEAST_RANGE * points[0].size:
        return None
    rows = [(point.size, point.old.typical(metric), point.new.typical(metric)) for point in points]
    sizes, old, new = np.log(np.maximum(np.array(rows), 1e-12)).T
    before = slope(sizes, old).value
    after = slope(sizes, new).value
    margin = _GROWTH_MARGIN[metric]
    gap = new - old
    # New over old must rise at every size, so that one outlier cannot decide.
    widens = np.all(np.diff(gap) > 0) and gap[-1] > math.log1p(threshold)
    if not (widens and after > before + margin):
        return None
    # Up to an exponent of 1, a rise may only be a fixed cost fading. But memory that was level
    # can really begin to grow.
    was_level_memory = metric.resource == "space" and before < _LEVEL and after > _NEARLY_LINEAR
    if not (after > 1 + margin / 2 or was_level_memory):
        return None
    # Steps that hardly grew before mean that the old work was native, and so went uncounted.
    if not metric.sees_native_code and before <= _HARDLY_GROWING:
        return None
    log_range = sizes[-1] - sizes[0]
    if not metric.is_exact and _extra_slowdown(points[0], points[-1]) <= margin * log_range:
        return None
    return before, after


def _extra_slowdown(smallest: _Point, largest: _Point) -> float:
    """Give the log of how much more the largest size has slowed down than the smallest.

    It takes the least favourable rounds, since a busy machine can make typical times look steep.
    """
    if largest.change.by_metric[TIME.name] != "regressed":
        return 0  # it has not slowed down at all
    least_at_largest = min(largest.new.values(TIME)) / max(largest.old.values(TIME))
    most_at_smallest = max(smallest.new.values(TIME)) / min(smallest.old.values(TIME))
    return math.log(least_at_largest / most_at_smallest)


def _mark(point: _Point, metric: Metric, before: float, after: float) -> None:
    change = point.whole
    size = "(n+m)" if "m" in point.new.sizes else "n"
    past = "did not grow before" if before < _LEVEL else f"grew as {size}^{before:.2f}"
    change.growth = f"{metric.name} grows as {size}^{after:.2f}, and {past}"
    reason = change.growth
    if metric.resource != "space":  # a reader takes "growth class" for that of the time
        reason = f"worse growth class: {reason}"
    if change.verdict != "regressed":
        change.verdict = "regressed"
        # They were the reasons for the verdict that is replaced here.
        change.findings = []
    change.findings.append(Finding("regressed", reason, metric, point.change.phase))
