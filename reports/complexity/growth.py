"""Shapes of an exact count's growth beside a claim. docs/validation.md gives the reasons."""

import re

import numpy as np

from ..stats.intervals import slope
from .curve import Curve

GROSS = 0.25  # an excess that no lower-order term explains
RARE_BRANCH = 0.03  # of a count; a branch that is taken ever more often cannot go on so
_PLAIN_RISE = 0.04  # half of what a logarithm on the whole cost gives
_LEAST_RISE = 0.0007  # below it, counts are not that exact
# Python's arithmetic grows a little dearer with its numbers. Only a power in it is growth.
_INTEGERS = re.compile(r"_?PyLong_|long_|l_(div)?mod|x_(add|sub|mul)")
# Bounds on `Curve.fading`, which is 0 for a logarithm and 2 for a subtracted term.
_SURELY_FADES, _SURELY_LASTS = 1.2, 1.5


def keeps_rising(curve: Curve, doublings: int) -> bool:
    """A logarithm's marginal excess is steady, a power's grows, and a lower-order term's fades."""
    last = curve.marginal_excess[-doublings:]
    return bool(
        len(last) == doublings
        and (last > _LEAST_RISE).all()
        and (last[1:] > 0.55 * last[:-1]).all()
        and last[-1] > 0.55 * last[0]
    )


def has_risen(curve: Curve) -> bool:
    """Plainly, at the last doubling. A routine is one of hundreds, so less may be chance."""
    return len(curve.marginal_excess) >= 2 and curve.marginal_excess[-1] > _PLAIN_RISE


def is_rising(curve: Curve) -> bool:
    """Too much for a claim to hold, whether or not it will last."""
    last = curve.marginal_excess[-2:]
    return keeps_rising(curve, 3) or bool(len(last) == 2 and (last > 2 * _PLAIN_RISE).all())


def is_logarithm(curve: Curve) -> bool:
    """Whether the cost of a unit rises without bound, if only by as much at every doubling."""
    is_plain = bool((curve.marginal_excess[-4:] > _PLAIN_RISE).all())
    return _lasts(curve, 5) or (is_plain and _lasts(curve, 4)) or _is_straight(curve)


def is_plain_logarithm(routine: Curve) -> bool:
    is_slow = routine.marginal_excess[-1] < GROSS and not _INTEGERS.match(routine.routine)
    return is_slow and (_lasts(routine, 5) or _is_straight(routine))


def is_suspect(routine: Curve, share: float) -> bool:
    """Whether a routine that has risen keeps the claim from holding, for now."""
    rises = routine.marginal_excess
    is_marked = share > RARE_BRANCH and keeps_rising(routine, 2) and rises[-1] > 2 * _PLAIN_RISE
    is_slow = (is_marked or _may_last(routine, 4)) and not _INTEGERS.match(routine.routine)
    return bool(is_slow or _is_steep(routine, 2))


def nears_a_ceiling(curve: Curve) -> bool:
    """As it does where a lower-order term is subtracted. The last rises must be fading still."""
    fading, lately = curve.fading(5), curve.fading(3)
    if not (fading and lately):
        return False
    is_slight = curve.marginal_excess[-1] < 2 * _PLAIN_RISE
    return bool(is_slight and min(fading.low, lately.value) > _SURELY_FADES)


def is_doubling(curve: Curve) -> bool:
    """A term of the next power takes twice the share at every doubling, while it is small."""
    rises = curve.marginal_excess
    is_large = keeps_rising(curve, 3) and rises[-1] > 2 * _PLAIN_RISE
    return bool(is_large and np.all(np.abs(rises[-2:] / rises[-3:-1] - 2) < 0.6))


def _is_steep(curve: Curve, doublings: int, least: float = GROSS) -> bool:
    """A branch that is first taken at some size starts as steeply, but falls off at once."""
    last = curve.marginal_excess[-doublings:]
    is_above = len(last) == doublings and (last > least).all()
    return bool(is_above and (last > 0.9 * np.maximum.accumulate(last)).all())


def is_surely_steep(curve: Curve) -> bool:
    return _is_steep(curve, 3) or _is_steep(curve, 2, 3 * GROSS)


def is_power_emerging(curve: Curve) -> bool:
    """Under a claim that is loose for the rest, it shows only as an excess that climbs faster.

    Where the count has parts, it is no sign unless one of them does so too: the sum also climbs
    as a part that is within the claim takes over.
    """
    rises = curve.marginal_excess
    if len(rises) < 3:
        return False
    *earlier, gain, last_gain = np.diff(rises[-5:])
    scatter = -np.nanmin([-0.015, *earlier])  # what has fallen by chance may rise by chance
    if not (rises[-1] > -0.6 and gain > 0 and last_gain > max(gain, scatter)):
        return False
    dear = [each for each in curve.routines if each.costs[-1] > 0.1 * curve.costs[-1]]
    return not dear or any(
        is_power_emerging(each) or each.marginal_excess[-1:].sum() > _PLAIN_RISE for each in dear
    )


def _may_last(curve: Curve, doublings: int) -> bool:
    fading = curve.fading(doublings)
    return bool(keeps_rising(curve, doublings) and fading and fading.value < 1)


def _lasts(curve: Curve, doublings: int) -> bool:
    fading = curve.fading(doublings)
    return bool(fading and fading.high < _SURELY_LASTS and _may_last(curve, doublings))


def _is_straight(curve: Curve) -> bool:
    """Cost/claim as a straight line in log size, over six doublings. It bears scatter better.

    Python's integers grow dearer in several steps, which can line up in a sum of instructions.
    """
    if len(curve.doublings) < 8 or (curve.meter.is_emulated and not curve.routine):
        return False
    ratios, logs = curve.net_ratios, np.log(curve.sizes)
    first, middle, last = (curve.doublings[at] for at in (-7, -4, -3))
    early, late, end = (
        slope(logs[part], ratios[part])
        for part in (slice(first, middle + 1), slice(middle, None), slice(last, None))
    )
    is_plain = late.value > _PLAIN_RISE * ratios[-1] and min(early.low, late.low) > 0
    return bool(is_plain and 0.8 < late.value / early.value < 1.6 and end.value > 0.7 * late.value)
