"""What one meter says about one claim. docs/validation.md gives the reasons for each threshold.

The excess is the slope of log(cost / claim) against log(n + m): 0 for a tight bound, about 0.1
for a missing logarithm, and 1 for a missing factor of n + m.
"""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ...algorithms.compiler import Array
from ...harness.model.study import Meter
from ..results import Result
from ..stats.intervals import Interval, slope

Outcome = Literal["holds", "violated", "inconclusive"]

FEWEST_SIZES = 5
_NARROWEST_RANGE = 8
_WINDOW = 16  # the verdict rests on the last such factor of sizes, and the one before it
_TOLERANCE = {"steps": 0.03, "memory": 0.06}
_FLAT_MEMORY = 4096  # bytes
_MISSES_A_LINE = 400e-9  # seconds, for a line or an element of the graph
_MISSES_A_BYTE = 6e-9  # and for a byte that the call allocates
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

    def cost_at(self, size: float) -> float:
        """Read off the curve, or carried on beyond its end."""
        if len(self.sizes) < 2 or self.sizes[-1] == self.sizes[-2]:
            return float(self.costs.max(initial=0))
        x, y = np.log(self.sizes), np.log(self.costs)
        beyond = max(math.log(size) - x[-1], 0) * np.clip((y[-1] - y[-2]) / (x[-1] - x[-2]), 0, 2)
        return math.exp(np.interp(math.log(size), x, y) + beyond)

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


def weigh(curve: Curve, lines_a_unit: float | None = None, peak: float = 0) -> Evidence:
    """Time is told the `peak` bytes at its largest size, and `lines_a_unit` if the steps held."""
    if len(curve.sizes) < FEWEST_SIZES or curve.sizes[-1] < _NARROWEST_RANGE * curve.sizes[0]:
        need = f"{FEWEST_SIZES} sizes over a range of {_NARROWEST_RANGE}×"
        return Evidence(
            curve, "inconclusive", f"too few graphs were measured; {need} would settle it"
        )
    if curve.meter == "steps":
        return _weigh_trend(curve, _net_ratios(curve))
    return _weigh_time(curve, lines_a_unit, peak) if curve.meter == "time" else _weigh_memory(curve)


def _weigh_memory(curve: Curve) -> Evidence:
    """A peak is a maximum and not a sum, so a fixed buffer can hide a slope and then reveal it."""
    plain = _weigh_trend(curve, curve.costs / curve.bounds)
    if np.ptp(curve.costs) <= _FLAT_MEMORY:
        return replace(plain, outcome="holds", reason="the cost hardly grows")
    hidden = _weigh_trend(curve, _net_ratios(curve))
    is_large = np.ptp(curve.costs) > 16 * _FLAT_MEMORY
    if plain.outcome == "holds" and is_large and hidden.excess and hidden.excess.low > 0.3:
        return replace(
            plain, outcome="inconclusive", reason=f"a fixed cost may hide growth; {_MORE}"
        )
    return plain


def _net_ratios(curve: Curve) -> Array:
    """Cost over claim, both counted from the smallest graph on, so that a fixed cost drops out."""
    gain, allowed = curve.costs - curve.costs[0], curve.bounds - curve.bounds[0]
    usable = (gain > 0) & (allowed > 0)
    if usable[max(curve.tail.start, 1) :].all() and curve.bounds[-1] > 4 * curve.bounds[0]:
        return np.where(usable, gain / np.where(usable, allowed, 1), np.nan)
    return curve.costs / curve.bounds


def _weigh_trend(curve: Curve, ratios: Array) -> Evidence:
    first = int(np.flatnonzero(np.isnan(ratios)).max(initial=-1)) + 1
    tail = slice(max(curve.tail.start, first), None)
    before = slice(max(curve.window(tail.start + 1).start, first), tail.start + 1)
    late, early = curve.excess(ratios, tail), curve.excess(ratios, before)
    tolerance, has_past = _TOLERANCE[curve.meter], before.stop - before.start >= 3
    # A lower-order term gives a slope that halves with every window; a logarithm's does not.
    is_fading = has_past and late.value < 0.55 * early.value
    turns_up = (
        curve.excess(ratios, slice(-4, None)).value > 5 * tolerance
        and np.all(np.diff(ratios[-4:]) > 0)
        and ratios[-1] > 1.1 * ratios[before.start : -3].max()
    )
    if late.low > tolerance and (not is_fading or late.low > 0.25):
        outcome, reason = "violated", f"cost/claim keeps rising, as size^{late.value:.2f}"
    elif turns_up:
        outcome, reason = "inconclusive", f"cost/claim turns upwards at the end; {_MORE}"
    elif late.high < tolerance:
        outcome, reason = "holds", "cost/claim does not rise"
    elif has_past and late.low > 0 and late.high < 3 * tolerance and late.value < 0.4 * early.value:
        outcome, reason = "holds", "cost/claim levels off"
    elif (
        late.low < tolerance
        and ratios[-3:].max() <= (1 + 3 * tolerance) * ratios[before.start : -3].max()
    ):
        outcome, reason = "holds", "cost/claim wavers, under a ceiling that does not rise"
    else:
        outcome, reason = "inconclusive", f"cost/claim may still be rising; {_MORE}"
    return Evidence(curve, outcome, reason, late)


def _weigh_time(curve: Curve, lines_a_unit: float | None, peak: float) -> Evidence:
    ratios = curve.costs / curve.bounds
    late, end = curve.excess(ratios, curve.tail), curve.excess(ratios, slice(-4, None))
    smooth = np.sqrt(ratios[1:] * ratios[:-1])
    words = max(curve.sizes[-1], peak / 8)
    rise, allowance = smooth[-1] / smooth.min(), cache_allowance(words)
    # Misses need much data, and there is a limit to what they can add to each line or byte.
    misses = _MISSES_A_LINE * max(lines_a_unit or 0, curve.sizes[-1] / curve.bounds[-1], 0.01)
    added = (smooth[-1] - smooth.min()) / (misses + _MISSES_A_BYTE * peak / curve.bounds[-1])
    could_be_misses = words > 2**16 and added < 1
    if could_be_misses:
        convicts_at, acquits_at = 4 * allowance, allowance if lines_a_unit else 0.6 * allowance
    else:
        convicts_at, acquits_at = min(allowance, 6) if added > 2 else allowance, 0
    is_gentle = late.value < (0.5 if lines_a_unit else 0.35) and (end.value < 0.55 or rise < 2)
    rose = f"time/claim rose {rise:.1f}×"
    if rise > convicts_at and late.low > 0.3:
        return Evidence(curve, "violated", f"{rose}, beyond what caches explain", late)
    if rise <= acquits_at or (is_gentle and rise <= 2 * allowance):
        reason = f"{rose}, which caches explain" if rise > 1.5 else "time/claim does not rise"
        return Evidence(curve, "holds", reason, late)
    return Evidence(
        curve, "inconclusive", f"{rose}, from caches or from hidden work; {_MORE}", late
    )


def cache_allowance(size: float) -> float:
    """How much dearer an element may become: 3× up to 4096 words, and 19× from four million."""
    return 3 * math.pow(min(max(size / 4096, 1), 1000), 0.27)
