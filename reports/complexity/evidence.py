"""What one metric says about one claim."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from ...algorithms.jit.compiler import Array
from ...harness.failures import Cause
from ...harness.model.attempt import Attempt
from ..stats.intervals import Interval, slope
from . import growth, self_test
from .curve import ENOUGH_POINTS, Curve
from .numerals import Levelling, Numerals
from .rise import (
    FIRST,
    LEAST_RISE,
    MIDDLE,
    POWER,
    Ending,
    Growth,
    bends_upwards,
    ending,
    ends_in_a_power,
    is_unbounded,
)

Finding = Literal["outgrows", "within", "rising", "too few", "too small", "too noisy"]

# A rarely taken branch grows steeply until it is taken every time, so a routine's polynomial
# growth is a violation only from this share of the count on.
LEAST_SHARE_OF_A_POWER = 0.03
# Such a branch can also raise cost/claim somewhat, so until the input is large, cost/claim must
# have risen by this factor.
LEAST_FACTOR = 2
# When Python's integer routines get costlier, other routines do too, by up to this share of their
# rise.
SHARED_RISE = 0.5
ROUTINE_TOLERANCE = 0.05  # a program's routine may rise this much; a logarithm gives twice that
NEARLY_DOUBLING = 0.75  # the rise at which cost/claim almost doubles whenever the size does
CACHE_MARGIN = 2  # times the measured penalty, since a subject can miss in more than one cache
_REST = "all but Python's integers and allocator"


class _Part(NamedTuple):
    """A part of a count that is judged alone, or the whole count."""

    curve: Curve
    least_growth: Growth  # the slowest growth of cost/claim that counts as a violation
    share: float  # its share of the whole count, on the largest input
    least_rise: float = LEAST_RISE  # to count, it must make the whole count rise by this much
    # A program's curve is corrected for the digits of its numbers. This is the curve with the
    # largest plausible correction, and it must outgrow the claim too.
    flattest: Curve | None = None


@dataclass(frozen=True)
class Evidence:
    curve: Curve  # or the part of it that the finding rests on
    finding: Finding

    @property
    def outcome(self) -> str:
        return {"outgrows": "violated", "within": "holds"}.get(self.finding, "inconclusive")

    @property
    def exponent(self) -> Interval | None:
        return growth.exponent_against_claim(self.curve)

    @property
    def best_bound(self) -> str | None:
        return growth.best_bound(self.curve, self.finding == "outgrows")

    @property
    def is_of_a_routine(self) -> bool:
        return _is_routine(self.curve)

    @property
    def is_loose(self) -> bool:
        """Tell whether cost/claim is surely falling at the end, so that the claim is not tight."""
        longest = self.curve.rises[-1]
        return bool(longest.last_highest < -self.curve.metric.tolerance)

    @cached_property
    def detectable_share(self) -> float | None:
        if self.finding != "within" or not self.curve.metric.is_exact:
            return None
        return self_test.detectable_share(*_sum_judged_for_logarithms(self.curve).ratios)


def weigh(curve: Curve, end: Cause = "", cache_penalty: float | None = None) -> Evidence:
    """Find what a curve says about its claim. `end` says why no larger input was measured."""
    has_all_inputs = end == "input"  # the generator makes no larger one
    if not curve.rises:
        return Evidence(curve, "too few")
    if curve.is_early and not has_all_inputs:  # only a power in the whole count is clear this soon
        is_clear = curve.metric.is_exact and is_unbounded(curve.rises, "power", POWER)[0]
        return Evidence(curve, "outgrows" if is_clear else "too small")
    if curve.metric.is_exact:
        excess = _excess_in_count(curve)
    else:
        excess = _excess_in_time(curve, cache_penalty)
    if excess:
        return excess
    # A subject that can go no further may pass on somewhat smaller inputs.
    ended_nearly_large = end in ("budget", "limit") and curve.is_nearly_large
    if not (curve.is_large or has_all_inputs or ended_nearly_large):
        return Evidence(curve, "too small")
    return Evidence(curve, "within" if self_test.sees_next_power(curve.rises) else "too noisy")


def _excess_in_count(whole: Curve) -> Evidence | None:
    """Look for growth beyond the claim in each part of a count, where it shows sooner.

    A sum is within a bound only if each of its parts is.
    """
    parts = [part for part in _parts(whole) if part.curve.rises]
    outgrowing = [part.curve for part in parts if _outgrows(part)]
    _, ratios = whole.ratios
    if outgrowing and (whole.has_large_input or ratios[-1] >= LEAST_FACTOR * ratios.min()):
        # One routine says more about the excess than a sum does, and leads to its line.
        routines = [
            part.curve for part in parts if _is_routine(part.curve) and _has_lasting_rise(part)
        ]
        return Evidence(max(routines, key=_last_gain, default=outgrowing[0]), "outgrows")
    costly = [
        part.curve for part in parts if part.curve.part and part.share > LEAST_SHARE_OF_A_POWER
    ]
    # A sum also bends where one part takes over from another, so the parts are asked instead.
    for curve in costly or [whole]:
        if bends_upwards(curve.rises):
            return Evidence(curve, "rising")
    endings = [_ending(part, whole.metric.tolerance) for part in parts]
    for finding in ("rising", "too noisy"):
        if finding in endings:
            return Evidence(parts[endings.index(finding)].curve, finding)
    return None


def _outgrows(part: _Part) -> bool:
    is_steep = any(each.last > POWER for each in part.curve.rises)
    if is_steep and part.share < LEAST_SHARE_OF_A_POWER:  # it may be a rarely taken branch
        return False
    # The part must rise this much for the whole count to rise by `least_rise`.
    least = part.least_rise / part.share
    for curve in (part.curve, part.flattest or part.curve):
        if not (curve.rises and is_unbounded(curve.rises, part.least_growth, least)[0]):
            return False
    return True


def _ending(part: _Part, tolerance: float) -> Ending:
    """Classify how a part ends that does not surely outgrow the claim."""
    if part.least_growth == "power":
        return "rising" if ends_in_a_power(part.curve.rises) else "level"
    if _has_lasting_rise(part):
        return "rising"  # though too slightly for a violation
    # A program's routine may still rise after the largest correction for digits.
    if part.flattest and _is_routine(part.curve) and _keeps_rising(part.flattest, part.share):
        return "rising"
    # One routine may rise for a while as it takes work over from another, which a sum does not.
    widest = part.curve.rises[-1]
    if _is_routine(part.curve) and not widest.persists("logarithm", MIDDLE)[0]:
        return "level"
    return ending(part.curve.rises, max(tolerance, part.least_rise) / part.share)


def _has_lasting_rise(part: _Part) -> bool:
    return bool(is_unbounded(part.curve.rises, "logarithm", LEAST_RISE / part.share)[0])


def _keeps_rising(curve: Curve, share: float) -> bool:
    """Tell whether one routine of a program keeps rising.

    It is judged alone, since reading and printing would hide it in the whole count.
    """
    if not curve.rises:
        return False
    sizes, ratios = (np.log(each[-ENOUGH_POINTS:]) for each in curve.ratios)
    is_rising = slope(sizes, ratios).low > max(ROUTINE_TOLERANCE, LEAST_RISE / share)
    widest = curve.rises[-1]
    surely_fades = widest.over_border(FIRST)[0] <= -1  # by over one margin
    return bool(is_rising and not surely_fades)


def _is_routine(curve: Curve) -> bool:
    return curve.part not in ("", _REST)


def _last_gain(curve: Curve) -> float:
    """Weigh a part's last rise by its cost, which gives what it adds to the excess."""
    return float(curve.rises[0].last * curve.costs[-1])


def _sum_judged_for_logarithms(whole: Curve) -> Curve:
    """Choose the sum in which an extra logarithm counts as a violation."""
    curves = (part.curve for part in _parts(whole))
    sums = [curve for curve in curves if curve.rises and not _is_routine(curve)]
    return sums[-1] if sums else whole  # that is `_REST`, where the count has such a part


def _parts(whole: Curve) -> list[_Part]:
    """List the whole count, and those parts of it that are judged separately.

    Python's integer routines get costlier in a few steps, which can look like a logarithm. So
    they violate a claim only by a power, or by more than `integers.penalty`: the factor by which
    a fixed loop gets costlier on large integers (see `meters/reference_loop.py`).
    """
    attempts = [result.taken(whole.metric)[0] for result in whole.results]
    # Only a program's attempts have numerals.
    if attempts[-1].numerals:
        return _parts_of_a_program(whole, attempts)
    integers = attempts[-1].integers
    # Steps and memory have no routines, and are judged as a whole.
    if not integers:
        return [_Part(whole, "logarithm", 1)]
    _, ratios = whole.ratios
    is_beyond_integers = ratios[-1] > integers.penalty * ratios.min()
    parts = [_Part(whole, "logarithm" if is_beyond_integers else "power", 1)]
    of_integers = np.array(
        [attempt.integers.cost if attempt.integers else 0 for attempt in attempts]
    )
    # A rise of the other routines counts only beyond what the integers' own rise could cause.
    integers_rise = max((each.last for each in whole.only("", of_integers).rises), default=0)
    least_rise = max(SHARED_RISE * integers_rise * of_integers[-1] / whole.costs[-1], LEAST_RISE)
    costs = {_REST: whole.costs - of_integers}
    for name in attempts[-1].routines:
        costs[name] = np.array([attempt.routines.get(name, 0) for attempt in attempts], float)
    for name, own in costs.items():
        curve = whole.only(name, own)
        share = own[-1] / whole.costs[-1]
        if name in integers.routines:
            parts.append(_Part(curve, "power", share))
        else:
            parts.append(_Part(curve, "logarithm", share, least_rise))
    return parts


def _parts_of_a_program(whole: Curve, attempts: list[Attempt]) -> list[_Part]:
    """Split a program's cost by routine, as if all its numerals had their final length."""
    numerals = Numerals(whole)
    parts = []
    likely, margin = np.zeros((2, len(attempts)))

    def part(name: str, costs: Array, levelling: Levelling) -> _Part:
        levelled = costs + levelling.likely
        # A cost of 0 marks a size at which the routine was not recorded, and must stay 0.
        curve = whole.only(name, np.where(costs > 0, levelled, 0))
        flattest = whole.only(name, np.where(costs > 0, levelled + levelling.margin, 0))
        return _Part(curve, "logarithm", costs[-1] / whole.costs[-1], flattest=flattest)

    for name in attempts[-1].routines:
        own = np.array([attempt.routines.get(name, 0) for attempt in attempts], float)
        levelling = numerals.level(own)
        parts.append(part(name, own, levelling))
        likely += levelling.likely
        margin += levelling.margin
    return [part("", whole.costs, Levelling(likely, margin)), *parts]


def _excess_in_time(curve: Curve, cache_penalty: float | None) -> Evidence | None:
    """Return evidence if time/claim rises at the end, and None if it does not.

    Cache misses raise it too, up to a factor that is measured on the machine. Only a rise beyond
    that factor is a violation.
    """
    if _keeps_doubling(curve):
        return Evidence(curve, "outgrows")
    # For each width of stretch, whether each of its three stretches surely rises.
    steep = [rises.is_sure(curve.metric.tolerance)[0] for rises in curve.rises]
    if not any(stretches[-1] for stretches in steep):
        return None
    _, ratios = curve.ratios
    smooth = np.sqrt(ratios[1:] * ratios[:-1])  # so that one slow attempt cannot decide
    # Without a measured penalty, nothing is put down to caches.
    factor_of_caches = (
        CACHE_MARGIN * cache_penalty if cache_penalty else 0
    )  # no allowance without a figure
    is_beyond_caches = smooth[-1] > factor_of_caches * smooth.min()
    lasts = any(stretches[-2:].all() for stretches in steep)
    return Evidence(curve, "outgrows" if is_beyond_caches and lasts else "rising")


def _keeps_doubling(curve: Curve) -> bool:
    """Tell whether time/claim rose over the last three doublings, and nearly doubled at two.

    A runtime such as Java's warms up slowly, which hides the early part of a rise. The whole rise
    then never exceeds what cache misses could explain. But those add their cost in one step, so a
    rise over three doublings in a row is not theirs.
    """
    startup = curve.results[-1].startup
    # Only a program has a start-up. Three doublings need a factor of 8 in size.
    if not (startup and curve.has_large_cost and curve.sizes[-1] >= 8 * curve.sizes[0]):
        return False
    # A time that is hardly above the start-up is mostly noise, so it is raised to a floor.
    ratios = np.maximum(curve.costs - startup, startup) / curve.bounds
    doublings = np.log2(curve.sizes[-1]) - np.array([3, 2, 1, 0])
    at_doublings = np.interp(doublings, np.log2(curve.sizes), np.log2(ratios))
    first, second, third = np.diff(at_doublings)  # the rise over each of the last three
    return bool(first > POWER and min(second, third) > NEARLY_DOUBLING)
