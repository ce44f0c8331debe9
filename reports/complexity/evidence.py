"""What one meter says about one claim. docs/validation.md gives the reason for each threshold."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ...algorithms.compiler import Array
from ...harness.meters import STEPS
from ..stats.intervals import Interval, slope
from . import growth
from .curve import FEWEST_SIZES, Curve
from .growth import GROSS, RARE_BRANCH

Outcome = Literal["holds", "violated", "inconclusive"]

MORE = "a larger budget, to reach larger inputs, would settle it"
_FLAT_MEMORY = 4096  # bytes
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
        candidates += ["n+m+f"] * all("f" in result.sizes for result in results)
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
    def hints_at_a_power(self) -> bool:
        """Short of a verdict: whether time's best estimate is nearer the next power up."""
        if self.excess is None or self.outcome == "holds":
            return False
        return self.excess.value > _NEXT_POWER or self.curve.end_excess.low > _NEXT_POWER

    @property
    def is_steady(self) -> bool:
        """Whether the excess has lasted and stopped moving. A switch of method does neither."""
        curve = self.curve
        if curve.meter.is_exact and not growth.keeps_rising(curve, 4):
            return False
        ratios = curve.net_costs / curve.bounds
        end = curve.excess(ratios, slice(curve.doublings[-2], None)).value
        return end < curve.excess(ratios, curve.tail).value + 0.1


def weigh(curve: Curve, cache_penalty: float | None = None) -> Evidence:
    if not curve.has_range:
        need = f"it takes {FEWEST_SIZES} sizes over a range of 8×"
        return Evidence(curve, "inconclusive", f"too few inputs were measured, as {need}; {MORE}")
    if not curve.meter.is_exact:
        evidence = _weigh_time(curve, cache_penalty)
    elif curve.meter.resource == "space":
        evidence = _weigh_peak(curve)
    else:
        evidence = _weigh_routines(_weigh_count(curve))
    unseen = next(filter(None, (result.unseen(curve.meter) for result in curve.results)), "")
    if evidence.outcome != "violated" and unseen:
        return replace(evidence, outcome="inconclusive", reason=f"it cannot see {unseen}")
    if evidence.outcome == "holds" and not curve.is_large_enough:
        reason = f"inputs of n ≤ {curve.results[-1].n} are too small to show an excess; {MORE}"
        return replace(evidence, outcome="inconclusive", reason=reason)
    return evidence


def weigh_by_steps(count: Evidence, steps: Evidence) -> Evidence:
    """Where inputs scatter both counts, it is enough that steps hold and none grows dearer."""
    lines = [result.typical(STEPS) for result in count.curve.results]
    is_open = count.outcome == "inconclusive" and count.curve.is_large_enough
    if is_open and steps.outcome == "holds" and all(lines):
        by_step = weigh(replace(count.curve, bounds=np.array(lines, float)))
        if by_step.outcome == "holds":
            return replace(count, outcome="holds", reason="steps hold, and none grows dearer")
    return count


def _weigh_routines(whole: Evidence) -> Evidence:
    """A sum is within a bound only if each part is, and a small part shows its growth sooner."""
    assert whole.excess
    suspect = ""
    for curve in filter(growth.has_risen, whole.curve.routines):
        share = curve.costs[-1] / whole.curve.costs[-1]
        own = _weigh_trend(curve, curve.net_ratios)
        assert own.excess
        excess = own.excess.value
        is_power = growth.is_surely_steep(curve) and own.excess.low > GROSS and share > RARE_BRANCH
        if whole.outcome == "violated" and whole.excess.value > curve.meter.tolerance:
            convicts = is_power and excess > whole.excess.value + 0.1  # or it tells nothing new
        else:
            convicts = whole.curve.is_large_enough and (
                is_power or growth.is_plain_logarithm(curve)
            )
        if convicts:
            reason = f"they are {share:.1%} of all, and outgrow the claim by size^{excess:.2f}"
            return replace(own, outcome="violated", reason=reason)
        if not suspect and growth.is_suspect(curve, share):
            suspect = curve.routine
    if suspect and whole.outcome == "holds":
        reason = f"those in {suspect} may outgrow the claim; {MORE}"
        return replace(whole, outcome="inconclusive", reason=reason)
    return whole


def _weigh_count(curve: Curve) -> Evidence:
    trend, rises = _weigh_trend(curve, curve.net_ratios), curve.marginal_excess
    has_stopped = len(rises) >= 2 and not (rises[-2:] > curve.meter.tolerance / 2).any()
    if curve.is_large_enough and (growth.is_logarithm(curve) or growth.is_doubling(curve)):
        reason = f"each doubling makes a unit of the claim dearer, now as size^{rises[-1]:.2g}"
        return replace(trend, outcome="violated", reason=reason)
    ratios = curve.net_costs / curve.bounds
    if (trend.outcome != "holds" or ratios[-1] > ratios[-2]) and _integers_explain(curve):
        return replace(
            trend, outcome="holds", reason="cost/claim rises only as Python's integers grow"
        )
    if growth.nears_a_ceiling(curve):
        return replace(trend, outcome="holds", reason="cost/claim rises ever less, to a ceiling")
    if trend.outcome != "violated" and growth.is_rising(curve):
        return replace(trend, outcome="inconclusive", reason=f"cost/claim is rising; {MORE}")
    if trend.outcome == "holds" and growth.is_power_emerging(curve):
        return replace(trend, outcome="inconclusive", reason=f"a higher power is emerging; {MORE}")
    if has_stopped and trend.outcome != "holds":
        if trend.sees_a_logarithm and len(rises) >= 3 and not (rises[-3:] > 0.03).any():
            return replace(trend, outcome="holds", reason="cost/claim has levelled off")
        return replace(trend, outcome="inconclusive", reason=f"cost/claim has risen; {MORE}")
    return trend


def _integers_explain(curve: Curve) -> bool:
    """Dense inputs, and those of a steep claim, end where Python begins to allocate integers."""
    last = curve.results[-1]
    if not (curve.meter.is_emulated and last.values(STEPS) and last.n <= 4 * _SMALL_INTEGERS):
        return False
    ratios, lines = curve.net_costs / curve.bounds, (last.typical(STEPS) or 0) / curve.bounds[-1]
    ends_early = max(curve.bounds[-1] / curve.sizes[-1], curve.sizes[-1] / last.n) >= 32
    return ends_early and ratios[-1] - ratios[curve.tail].min() < _ALLOCATION * lines


def _weigh_peak(curve: Curve) -> Evidence:
    """A peak is a maximum and not a sum, so a fixed buffer can hide a slope and then reveal it."""
    plain = _weigh_trend(curve, curve.costs / curve.bounds)
    if np.ptp(curve.costs) <= _FLAT_MEMORY:
        flat = Interval(0.0, 0.0, 0.0) if plain.excess and plain.excess.high > 0 else plain.excess
        return replace(plain, outcome="holds", reason="the cost hardly grows", excess=flat)
    hidden = _weigh_trend(curve, curve.net_ratios)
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
    # A randomised subject's counts scatter, and a few small ones can line up by chance.
    is_clean = curve.is_large_enough or late.low > 0.7 * late.value
    is_gross = late.low > GROSS and end > GROSS and is_clean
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
        and late.high < GROSS
        and ratios[-3:].max() <= (1 + 2 * tolerance) * earlier_peak
    ):
        outcome, reason = "holds", "cost/claim wavers, under a ceiling that does not rise"
    else:
        outcome, reason = "inconclusive", f"cost/claim may still be rising; {MORE}"
    return Evidence(curve, outcome, reason, late)


def _weigh_time(curve: Curve, cache_penalty: float | None) -> Evidence:
    """Caches make a unit dearer too, but only up to a factor that is measured on the machine."""
    ratios = curve.costs / curve.bounds
    late, end = curve.excess(ratios, curve.tail), curve.end_excess
    smooth = np.sqrt(ratios[1:] * ratios[:-1])
    rise = smooth[-1] / smooth.min()
    rose = f"time/claim rose {rise:.1f}×"
    if min(late.low, end.value) > _NEXT_POWER and rise > 2 * (cache_penalty or 0):
        return Evidence(curve, "violated", f"{rose}, more than caches can cost here", late)
    if late.high < _NEXT_POWER and (end.value < _NEXT_POWER or rise < 2):
        reason = f"{rose}, less than a higher power would" if rise > 1.5 else "time/claim is level"
        return Evidence(curve, "holds", reason, late)
    return Evidence(curve, "inconclusive", f"{rose}, from caches or hidden work; {MORE}", late)
