"""A cost that now grows with a higher exponent."""

import math

import numpy as np

from ...harness.grouping import grouped
from ...harness.metrics import INSTRUCTIONS, MEMORY, STEPS, TIME, Metric
from ..stats.intervals import slope
from .comparisons import Change, Finding
from .rule import same_method

_GROWTH_MARGIN = {STEPS: 0.06, TIME: 0.3, INSTRUCTIONS: 0.3, MEMORY: 0.3}
_LEVEL = 0.2  # an exponent below this is a fixed cost's


def mark_growth(changes: list[Change], threshold: float) -> None:
    """Mark the largest cell of each series whose cost now grows with a higher exponent."""
    usable = [
        c
        for c in changes
        if c.old and c.new and c.old.graph_hash == c.new.graph_hash and c.new.cell.graph.family
    ]
    for series in grouped(usable, lambda change: change.new and change.new.cell.series).values():
        for metric, margin in _GROWTH_MARGIN.items():
            points = sorted(
                (
                    (c.new.n + c.new.m, *pair, c)
                    for c in series
                    if c.new
                    and (pair := c.both(metric))
                    and (same_method(c, metric) if metric.is_exact else c.time)
                ),
                key=lambda point: point[0],
            )[-5:]
            if len(points) < 3 or points[-1][0] < 4 * points[0][0]:
                continue
            sizes, old, new = np.log(np.maximum([point[:3] for point in points], 1e-12)).T
            before, after = slope(sizes, old).value, slope(sizes, new).value
            widens = np.all(np.diff(new - old) > 0) and new[-1] - old[-1] > math.log1p(threshold)
            # Below 1, a rise may only be a fixed cost fading; and native code has no steps to grow.
            is_real = after > 1 + margin / 2 or (
                metric.resource == "space" and before < _LEVEL and after > 0.8
            )
            (*_, bottom), (*_, top) = points[0], points[-1]
            if (
                widens
                and is_real
                and after > before + margin
                and (metric.sees_native_code or before > 0.5)
                and (metric.is_exact or _least_gain(bottom, top) > margin * (sizes[-1] - sizes[0]))
            ):
                _mark(top, metric, before, after)
                break


def _least_gain(bottom: Change, top: Change) -> float:
    """The log of how much more the largest size slowed down than the smallest, if every round is
    taken against that. A busy machine can fake a steeper curve out of typical times."""
    assert bottom.old and bottom.new and top.old and top.new
    if top.by_metric[TIME.name] != "regressed":
        return 0
    at_top = min(top.new.values(TIME)) / max(top.old.values(TIME))
    return math.log(at_top * min(bottom.old.values(TIME)) / max(bottom.new.values(TIME)))


def _mark(change: Change, metric: Metric, before: float, after: float) -> None:
    size = "(n+m)" if change.new and "m" in change.new.sizes else "n"
    past = "did not grow before" if before < _LEVEL else f"grew as {size}^{before:.2f}"
    change.growth = f"{metric.name} grows as {size}^{after:.2f}, and {past}"
    earlier = change.findings if change.verdict == "regressed" else []
    # Unqualified, "growth class" is read as that of the time.
    reason = change.growth if metric.resource == "space" else f"worse growth class: {change.growth}"
    change.verdict, change.findings = "regressed", [*earlier, Finding("regressed", reason, metric)]
