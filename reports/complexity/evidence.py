"""What one meter says about one claim. docs/validation.md gives the reason for each threshold."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ...algorithms.compiler import Array
from ...harness.meters import STEPS
from ..stats.intervals import Interval, slope
from .curve import FEWEST_SIZES, Curve

Outcome = Literal["holds", "violated", "inconclusive"]

MORE = "a larger budget, to reach larger inputs, would settle it"
_FLAT_MEMORY = 4096  # bytes
_GROSS = 0.25  # an excess that no lower-order term explains
_LEAST_RISE = 0.0007  # of the marginal excess; below it, counts are not that exact
_SMALL_INTEGERS = 256  # Python allocates larger ones, so a loop's cost rises once past it
_ALLOCATION = 100  # instructions that this adds to a line, at most
_NEXT_POWER = 0.5  # the excess of the next class that time can tell apart
_BOUNDS = ("1", "log n", "sqrt n", "n", "n+m", "n log n", "(n+m) log n", "n^1.5", "n^2", "n*m")
_STEEPER_BOUNDS = ("n^2 log n", "n^3", "n^4")


@dataclass(frozen=True)
class Evidence:
    curve: Curve
    outcome: Outcome
    reason: str
    excess: Interval | None = None

    @property
    def exponent(self) -> Interval | None:
        """Of the cost against the claim, on the largest inputs: 1 for a tight bound."""
        curve = self.curve
        if self.excess is None or np.ptp(curve.bounds[curve.tail]) == 0:
            return None
        return slope(np.log(curve.bounds[curve.tail]), np.log(curve.net_costs[curve.tail]))

    @property
    def is_loose(self) -> bool:
        return self.excess is not None and self.excess.high < -self.curve.meter.tolerance

    @property
    def best_bound(self) -> str | None:
        """The usual bound whose exponent is nearest the cost's; the claim, where it is as near."""
        if self.excess is None:
            return None
        curve, results = self.curve, self.curve.results[self.curve.tail]
        candidates = [curve.claim, *_BOUNDS, *_STEEPER_BOUNDS]
        candidates += ["n+m+f"] * all(result.f is not None for result in results)
        sizes, costs = np.log(curve.sizes[curve.tail]), np.log(curve.net_costs[curve.tail])

        def gap(bound: str) -> float:
            return slope(sizes, costs - np.log([result.size(bound) for result in results])).value

        gaps = {bound: gap(bound) for bound in candidates}
        if self.outcome == "violated":  # then it is above the claim, however slightly
            above = {bound: each for bound, each in gaps.items() if each < gaps[curve.claim] - 0.02}
            gaps = above or gaps
        least = min(map(abs, gaps.values())) + curve.meter.tolerance * 2 / 3
        return next(bound for bound, each in gaps.items() if abs(each) <= least)

    @property
    def sees_a_logarithm(self) -> bool:
        return self.excess is not None and self.excess.high < 0.8 / math.log(self.curve.sizes[-1])

    @property
    def is_steady(self) -> bool:
        """Whether the excess has lasted and stopped moving. A switch of method does neither."""
        curve = self.curve
        if curve.meter.is_exact and not _keeps_rising(curve.marginal_excess, 4):
            return False
        ratios = curve.net_costs / curve.bounds
        end = curve.excess(ratios, slice(curve.doublings[-2], None)).value
        return end < curve.excess(ratios, curve.tail).value + 0.1


def weigh(curve: Curve, cache_penalty: float | None = None) -> Evidence:
    if not curve.has_range:
        need = f"{FEWEST_SIZES} sizes over a range of 8×"
        return Evidence(
            curve, "inconclusive", f"too few inputs were measured; {need} would settle it"
        )
    if not curve.meter.is_exact:
        evidence = _weigh_time(curve, cache_penalty)
    elif curve.meter.resource == "space":
        evidence = _weigh_peak(curve)
    else:
        evidence = _weigh_count(curve)
    unseen = next(filter(None, (result.unseen(curve.meter) for result in curve.results)), "")
    if evidence.outcome != "violated" and unseen:
        return replace(evidence, outcome="inconclusive", reason=f"it cannot see {unseen}")
    if evidence.outcome == "holds" and not curve.is_large_enough:
        reason = f"inputs of n ≤ {curve.results[-1].n} are too small to show an excess; {MORE}"
        return replace(evidence, outcome="inconclusive", reason=reason)
    return evidence


def _weigh_count(curve: Curve) -> Evidence:
    trend, rises = _weigh_trend(curve, curve.net_ratios()), curve.marginal_excess
    assert trend.excess
    has_stopped = len(rises) >= 2 and not (rises[-2:] > curve.meter.tolerance / 2).any()
    is_logarithm = _lasts(curve, 5) or (_lasts(curve, 4) and rises[-4:].min() > 0.04)
    is_power = _keeps_rising(rises, 3) and rises[-1] > 0.08
    is_power = is_power and np.all(np.abs(rises[-2:] / rises[-3:-1] - 2) < 0.6)
    if curve.is_large_enough and (is_logarithm or is_power):
        reason = f"each doubling makes a unit of the claim dearer, now as size^{rises[-1]:.2g}"
        return replace(trend, outcome="violated", reason=reason)
    if trend.outcome != "holds" and _integers_explain(curve):
        return replace(
            trend, outcome="holds", reason="cost/claim rises only as Python's integers grow"
        )
    if _nears_a_ceiling(curve):
        return replace(trend, outcome="holds", reason="cost/claim rises ever less, to a ceiling")
    if _keeps_rising(rises, 3) and trend.outcome != "violated":
        return replace(trend, outcome="inconclusive", reason=f"cost/claim is rising; {MORE}")
    if trend.outcome == "holds" and _is_power_emerging(rises):
        return replace(trend, outcome="inconclusive", reason=f"a higher power is emerging; {MORE}")
    if has_stopped and trend.outcome != "holds":
        if trend.sees_a_logarithm and len(rises) >= 3 and not (rises[-3:] > 0.03).any():
            return replace(trend, outcome="holds", reason="cost/claim has levelled off")
        return replace(trend, outcome="inconclusive", reason=f"cost/claim has risen; {MORE}")
    return trend


def _lasts(curve: Curve, doublings: int) -> bool:
    """Whether the rise would go on without bound."""
    fading = curve.fading(doublings)
    return _keeps_rising(curve.marginal_excess, doublings) and bool(fading and fading.value < 1)


def _nears_a_ceiling(curve: Curve) -> bool:
    """As it does where a lower-order term is subtracted. The last rises must be fading still."""
    fading, lately = curve.fading(5), curve.fading(3)
    is_slight = bool(fading) and curve.marginal_excess[-1] < 3 * curve.meter.tolerance
    return bool(is_slight and fading and lately and min(fading.low, lately.value) > 1.5)


def _integers_explain(curve: Curve) -> bool:
    """Under a steep claim the inputs end about where Python begins to allocate its integers."""
    steps = Curve.of(curve.results, STEPS, curve.claim)
    if not (
        curve.meter.is_emulated and steps.results and curve.results[-1].n <= 4 * _SMALL_INTEGERS
    ):
        return False
    ratios, lines = curve.net_costs / curve.bounds, steps.costs[-1] / steps.bounds[-1]
    is_steep = curve.bounds[-1] >= 32 * curve.sizes[-1]
    return is_steep and ratios[-1] - ratios[curve.tail].min() < _ALLOCATION * lines


def _is_power_emerging(rises: Array) -> bool:
    """Under a claim that is loose for the rest, it shows only as an excess that climbs faster."""
    gains = np.diff(rises[-3:])
    return len(gains) == 2 and rises[-1] > -0.6 and gains[0] > 0 and gains[1] > max(gains[0], 0.015)


def _keeps_rising(rises: Array, doublings: int) -> bool:
    """A logarithm's marginal excess is steady, a power's grows, and a lower-order term's fades."""
    last = rises[-doublings:]
    return bool(
        len(last) == doublings
        and (last > _LEAST_RISE).all()
        and (last[1:] > 0.55 * last[:-1]).all()
        and last[-1] > 0.55 * last[0]
    )


def _weigh_peak(curve: Curve) -> Evidence:
    """A peak is a maximum and not a sum, so a fixed buffer can hide a slope and then reveal it."""
    plain = _weigh_trend(curve, curve.costs / curve.bounds)
    if np.ptp(curve.costs) <= _FLAT_MEMORY:
        flat = Interval(0.0, 0.0, 0.0) if plain.excess and plain.excess.high > 0 else plain.excess
        return replace(plain, outcome="holds", reason="the cost hardly grows", excess=flat)
    hidden = _weigh_trend(curve, curve.net_ratios())
    is_large = np.ptp(curve.costs) > 16 * _FLAT_MEMORY
    if plain.outcome == "holds" and is_large and hidden.excess and hidden.excess.low > 0.3:
        reason = f"a fixed cost may hide growth; {MORE}"
        return replace(plain, outcome="inconclusive", reason=reason)
    return plain


def _weigh_trend(curve: Curve, ratios: Array) -> Evidence:
    first = int(np.flatnonzero(np.isnan(ratios)).max(initial=-1)) + 1
    tail = slice(max(curve.tail.start, first), None)
    before = slice(max(curve.window(tail.start + 1).start, first), tail.start + 1)
    late, early = curve.excess(ratios, tail), curve.excess(ratios, before)
    end = curve.excess(ratios, slice(max(curve.doublings[-3:][0], first), None)).value
    tolerance, has_past = curve.meter.tolerance, before.stop - before.start >= 3
    # A lower-order term gives a slope that halves with every window; a logarithm's does not.
    lasts = (
        has_past
        and curve.is_large_enough
        and early.value > tolerance
        and late.value > 0.55 * early.value
    )
    if curve.meter.is_emulated:
        lasts = lasts and curve.results[before.start].n > _SMALL_INTEGERS
    is_gross = late.low > _GROSS and end > _GROSS
    earlier_peak = ratios[before.start : -3].max(initial=float(ratios[before.start]))
    turns_up = end > 4 * tolerance and ratios[-1] > max(1.1 * earlier_peak, ratios[-2])
    if late.low < tolerance < late.high and has_past:  # jumps, as of a hash table, average out
        late = min(late, curve.excess(ratios, slice(before.start, None)), key=lambda e: e.high)
    if is_gross or (lasts and late.low > 1.5 * tolerance and end > 0.7 * late.value):
        outcome, reason = "violated", f"cost/claim keeps rising, as size^{late.value:.2f}"
    elif turns_up:
        outcome, reason = "inconclusive", f"cost/claim turns upwards at the end; {MORE}"
    elif late.high < tolerance:
        outcome, reason = "holds", "cost/claim does not rise"
    elif (
        has_past and late.low > 0 and late.high < 2.5 * tolerance and late.value < 0.4 * early.value
    ):
        outcome, reason = "holds", "cost/claim levels off"
    elif (
        late.low < tolerance
        and late.high < _GROSS
        and ratios[-3:].max() <= (1 + 2 * tolerance) * earlier_peak
    ):
        outcome, reason = "holds", "cost/claim wavers, under a ceiling that does not rise"
    else:
        outcome, reason = "inconclusive", f"cost/claim may still be rising; {MORE}"
    return Evidence(curve, outcome, reason, late)


def _weigh_time(curve: Curve, cache_penalty: float | None) -> Evidence:
    """Caches make a unit dearer too, but only up to a factor that is measured on the machine."""
    ratios = curve.costs / curve.bounds
    late, end = curve.excess(ratios, curve.tail), curve.excess(ratios, slice(-4, None))
    smooth = np.sqrt(ratios[1:] * ratios[:-1])
    rise = smooth[-1] / smooth.min()
    rose = f"time/claim rose {rise:.1f}×"
    if min(late.low, end.value) > _NEXT_POWER and rise > 2 * (cache_penalty or 0):
        return Evidence(curve, "violated", f"{rose}, more than caches can cost here", late)
    if late.high < _NEXT_POWER and (end.value < _NEXT_POWER or rise < 2):
        reason = f"{rose}, less than a higher power would" if rise > 1.5 else "time/claim is level"
        return Evidence(curve, "holds", reason, late)
    return Evidence(curve, "inconclusive", f"{rose}, from caches or hidden work; {MORE}", late)
