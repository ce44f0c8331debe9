"""A cost that now grows with a higher exponent."""

import math

import numpy as np

from ...harness.grouping import grouped
from ...harness.meters import MEMORY, STEPS, TIME
from ..stats.intervals import slope
from .comparisons import Change
from .rule import same_method

_GROWTH_MARGIN = {STEPS: 0.06, TIME: 0.3, MEMORY: 0.3}


def mark_growth(changes: list[Change], threshold: float) -> None:
    """Mark the largest cell of each series whose cost now grows with a higher exponent."""
    usable = [
        c
        for c in changes
        if c.old and c.new and c.old.graph_hash == c.new.graph_hash and c.new.cell.graph.family
    ]
    for series in grouped(usable, lambda change: change.new and change.new.cell.series).values():
        for meter, margin in _GROWTH_MARGIN.items():
            points = sorted(
                (
                    (c.new.n + c.new.m, *pair, c)
                    for c in series
                    if c.new
                    and (pair := c.both(meter))
                    and (same_method(c, meter) if meter.is_exact else c.time)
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
                meter.resource == "space" and before < 0.2 and after > 0.8
            )
            if (
                widens
                and is_real
                and after > before + margin
                and (meter.sees_native_code or before > 0.5)
            ):
                top = points[-1][3]
                place = len(top.reasons) if top.verdict == "regressed" else 0
                top.verdict = "regressed"
                top.growth = (
                    f"{meter.name} grows as (n+m)^{after:.2f}, and grew as (n+m)^{before:.2f}"
                )
                top.reasons.insert(place, f"worse growth class: {top.growth}")
                break
