"""What one meter says about one claim. docs/validation.md gives the reasons for each threshold.

The excess is the slope of log(cost / claim) against log(n + m): 0 for a tight bound, about 0.1
for a missing logarithm, and 1 for a missing factor of n + m.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..algorithms.compiler import Array
from ..harness.plan import Meter
from .intervals import Interval, slope
from .results import Result

Outcome = Literal["holds", "violated", "inconclusive"]

FEWEST_SIZES = 5
_NARROWEST_RANGE = 8
_WINDOW = 16  # the verdict rests on the last such factor of sizes, and the one before it
_TOLERANCE = {"steps": 0.03, "memory": 0.06}
_BOUNDS = ("1", "log n", "n", "n+m", "n log n", "(n+m) log n", "n^1.5", "n^2", "n*m", "n^3", "n^4")
_MORE = "a larger budget, to reach larger graphs, would settle it"


@dataclass(frozen=True)
class Curve:
    """A meter's cost along a series of graphs."""

    meter: Meter
    claim: str
    results: list[Result]
    sizes: Array
    bounds: Array
    costs: Array

    @classmethod
    def of(cls, results: list[Result], meter: Meter, claim: str) -> "Curve":
        results = [result for result in results if result.values(meter)]
        sizes = np.array([max(result.n + result.m, 1) for result in results], float)
        bounds = np.array([result.size(claim) for result in results])
        # Noise only ever adds time, so the fastest process is the best witness of growth.
        costs = np.array([max(min(result.values(meter)), 1e-12) for result in results])
        return cls(meter, claim, results, sizes, bounds, costs)

    def window(self, end: int) -> slice:
        """The points before `end` that span a factor of _WINDOW in size or in the claim."""
        near = (self.sizes[:end] * _WINDOW >= self.sizes[end - 1] * 0.99) & (
            self.bounds[:end] * _WINDOW >= self.bounds[end - 1] * 0.99
        )
        return slice(max(min(int(near.argmax()), end - FEWEST_SIZES), 0), end)

    @property
    def tail(self) -> slice:
        return self.window(len(self.sizes))

    def excess(self, ratios: Array, window: slice) -> Interval:
        return slope(np.log(self.sizes[window]), np.log(ratios[window]))


@dataclass(frozen=True)
class Evidence:
    curve: Curve
    outcome: Outcome
    reason: str
    excess: Interval | None = None

    @property
    def exponent(self) -> Interval | None:
        """Of the cost against the claim, on the largest graphs: 1 for a tight bound."""
        curve = self.curve
        if self.excess is None or np.ptp(curve.bounds[curve.tail]) == 0:
            return None
        return slope(np.log(curve.bounds[curve.tail]), np.log(curve.costs[curve.tail]))

    @property
    def is_loose(self) -> bool:
        return self.excess is not None and self.excess.high < -(
            0.15 if self.curve.meter == "time" else 0.04
        )

    @property
    def best_bound(self) -> str | None:
        """The usual bound that the cost follows most closely; the claim, where it is as good."""
        if self.excess is None:
            return None
        curve, tail = self.curve, self.curve.tail
        results = curve.results[tail]
        candidates = [curve.claim, *_BOUNDS]
        if all(result.f is not None for result in results):
            candidates.append("n+m+f")
        spread = [
            float(np.std(np.log(curve.costs[tail] / [r.size(each) for r in results])))
            for each in candidates
        ]
        slack = 0.3 if curve.meter == "time" else 0.015
        return next(
            each for each, off in zip(candidates, spread, strict=True) if off <= min(spread) + slack
        )


def weigh(curve: Curve, lines_a_unit: float | None = None) -> Evidence:
    """`lines_a_unit` is given where the steps meter has already found the claim to hold."""
    if len(curve.sizes) < FEWEST_SIZES or curve.sizes[-1] < _NARROWEST_RANGE * curve.sizes[0]:
        need = f"{FEWEST_SIZES} sizes over a range of {_NARROWEST_RANGE}×"
        return Evidence(
            curve, "inconclusive", f"too few graphs were measured; {need} would settle it"
        )
    return _weigh_time(curve, lines_a_unit) if curve.meter == "time" else _weigh_count(curve)


def _weigh_count(curve: Curve) -> Evidence:
    raw = curve.costs / curve.bounds
    if np.ptp(curve.costs) <= (2048 if curve.meter == "memory" else 0):
        return Evidence(curve, "holds", "the cost does not grow", curve.excess(raw, curve.tail))
    # A fixed cost would hide growth, so both sides are counted from the smallest graph on.
    ratios = raw.copy()
    gain, allowed = curve.costs - curve.costs[0], curve.bounds - curve.bounds[0]
    usable = (gain > 0) & (allowed > 0)
    tail = slice(max(curve.tail.start, 1), None)
    if usable[tail].all() and curve.bounds[-1] > 4 * curve.bounds[0]:
        ratios = np.where(usable, gain / np.where(usable, allowed, 1), np.nan)
    first = int(np.flatnonzero(np.isnan(ratios)).max(initial=-1)) + 1
    before = curve.window(tail.start + 1)
    before = slice(max(before.start, first), before.stop)
    late, early = curve.excess(ratios, tail), curve.excess(ratios, before)
    tolerance, has_past = _TOLERANCE[curve.meter], before.stop - before.start >= 3
    is_fading = has_past and late.value < 0.55 * early.value
    if late.low > tolerance and (not is_fading or late.low > 0.25):
        return Evidence(
            curve, "violated", f"cost/claim keeps rising, as size^{late.value:.2f}", late
        )
    last = ratios[-4:]
    if (
        np.all(np.diff(last) > 0)
        and curve.excess(ratios, slice(-4, None)).low > 5 * tolerance
        and last[-1] > 1.1 * np.nanmax(ratios[before.start : -3])
    ):
        return Evidence(
            curve, "inconclusive", f"cost/claim turns upwards at the end; {_MORE}", late
        )
    if late.high < tolerance:
        return Evidence(curve, "holds", "cost/claim does not rise", late)
    if is_fading and late.low > 0 and late.high < 3 * tolerance and late.value < 0.4 * early.value:
        return Evidence(curve, "holds", "cost/claim levels off", late)
    if (
        has_past
        and late.low < tolerance
        and ratios[tail].max() <= (1 + 3 * tolerance) * ratios[before].max()
    ):
        return Evidence(
            curve, "holds", "cost/claim wavers, under a ceiling that does not rise", late
        )
    return Evidence(curve, "inconclusive", f"cost/claim may still be rising; {_MORE}", late)


def _weigh_time(curve: Curve, lines_a_unit: float | None) -> Evidence:
    ratios = curve.costs / curve.bounds
    late = curve.excess(ratios, curve.tail)
    smooth = np.sqrt(ratios[1:] * ratios[:-1])
    rise, allowance = smooth[-1] / smooth.min(), cache_allowance(curve.sizes[-1])
    rose = f"time/claim rose {rise:.1f}×"
    if rise > allowance and late.low > 0.3:
        # A miss costs some 100 ns, which bounds what caches can add to each unit of the claim.
        could_be_misses = curve.sizes[-1] > 2**16 and smooth[-1] < 1e-7 * max(lines_a_unit or 0, 3)
        if rise > 8 * allowance or not could_be_misses:
            return Evidence(curve, "violated", f"{rose}, beyond what caches explain", late)
    steepest = 0.35 if lines_a_unit is None else 0.6
    if late.value < steepest and late.high < steepest + 0.2 and rise <= 2 * allowance:
        reason = f"{rose}, which caches explain" if rise > 1.5 else "time/claim does not rise"
        return Evidence(curve, "holds", reason, late)
    return Evidence(
        curve, "inconclusive", f"{rose}, from caches or from hidden work; {_MORE}", late
    )


def cache_allowance(size: float) -> float:
    """How much dearer an element may become: 3× in the fastest caches, and 16× at two million."""
    return 3 * math.pow(max(size / 4096, 1), 0.27)
