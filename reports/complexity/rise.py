"""The one statistic: how fast cost/claim rises over three stretches of sizes in a row.

A rise is a slope of log(cost/claim) against log(size): 0 for a tight bound, about 0.1 for a
missing logarithm, and 1 for a missing factor of the size. Its error comes from the scatter of
the figures about a parabola. Every function takes many curves at once, one a row, so that the
self-test can judge planted ones by the same code; `[0]` picks the answer where there is one curve.
`by_width` has a `Rises` for each width of stretch, the shortest first.
docs/validation.md walks through it.
"""

import functools
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import stdtrit

from ...algorithms.jit.compiler import Array

# The widths of a stretch that are tried, in doublings of the size. One more width is always tried:
# that of three stretches which cover all sizes. Exact counts show their end on short stretches,
# and scattered ones need long stretches. The shortest is for a cost that explodes.
WIDTHS = (1 / 3, 1, 2)
# The scatter is measured about a parabola, which takes three points. So five sizes are the fewest
# that show any scatter, and a sixth is used if there is one.
FEWEST_POINTS = 5
USUAL_POINTS = 6
CONFIDENCE = 0.975  # of each rise; three in a row must pass, so a false violation is far rarer
LEAST_RISE = 0.0007  # of the whole cost; even exact counts drift by this much
POWER = 0.25  # a rise that keeps multiplying by size to this power is no logarithm
LEAST_BEND = 0.025  # by which the rise must climb, to count as a steeper term taking over
# A term that is three powers steeper than the claim multiplies the rise's climb by 2³ from one
# stretch to the next. A climb that grows faster still is taken for a single jump.
MOST_ACCELERATION = 8
# The first two of the three stretches, as indices.
FIRST = 0
MIDDLE = 1

Growth = Literal["logarithm", "power"]
Ending = Literal["level", "rising", "too noisy"]


@dataclass(frozen=True)
class Rises:
    """The rises of several curves. Each array has a row for a curve and a column for a stretch."""

    value: Array
    margin: Array  # half the width of its interval
    level: Array  # cost/claim there, over its last value
    log_size: Array  # log(size) at each stretch's middle

    @property
    def last(self) -> float:
        """The rise over the last stretch, where there is only one curve."""
        return self.value[0, -1]

    @property
    def last_margin(self) -> float:
        """Half the width of the interval of the last rise, where there is only one curve."""
        return self.margin[0, -1]

    @property
    def last_highest(self) -> float:
        """The upper end of the interval of the last rise."""
        return self.last + self.last_margin

    @property
    def gain(self) -> Array:
        """What each stretch adds to cost/claim, for each step in log(size)."""
        return self.value * self.level

    def is_sure(self, least: float) -> Array:
        """Mark the rises that are above both their margin and `least`."""
        return (self.value > self.margin) & (self.value > least)

    def persists(self, growth: Growth, first: int) -> Array:
        """Tell for each curve whether its gains keep up as those of `growth` would.

        The gains are followed from stretch `first` to the last.
        """
        if growth == "power":
            factors = np.exp(POWER * np.diff(self.log_size))
            has_grown = self.gain[:, 1:] > self.gain[:, :-1] * factors
            return np.asarray(has_grown[:, first:].all(axis=1))
        return self.over_border(first) > 0

    def over_border(self, first: int) -> Array:
        """Measure for each curve, in margins, how far its last gain lies above the border.

        The border divides a bounded cost/claim from an unbounded one. It starts at the gain of
        stretch `first`, and falls as 1/log(size). Gains that fall faster have a finite sum, as
        those of n log n - n against n log n do.
        """
        decay = self.log_size[first] / self.log_size[-1]
        margins = self.margin * self.level
        doubt = np.hypot(margins[:, -1], margins[:, first] * decay)
        return (self.gain[:, -1] - self.gain[:, first] * decay) / np.maximum(doubt, 1e-300)


def measure_rises(sizes: Array, ratios: Array) -> list[Rises]:
    """Measure the rises at each width of stretch that the sizes allow, the shortest first."""
    logs = np.log(np.atleast_2d(ratios))
    found = []
    for slopes, means, residuals, log_size in _stretches(tuple(sizes)):
        # The trace of a projection is its number of degrees of freedom.
        freedom = round(np.trace(residuals))
        scatter = np.linalg.norm(logs @ residuals, axis=1, keepdims=True) / np.sqrt(freedom)
        margin = stdtrit(freedom, CONFIDENCE) * scatter * np.linalg.norm(slopes, axis=0)
        found.append(Rises(logs @ slopes, margin, np.exp(logs @ means - logs[:, -1:]), log_size))
    return found


def is_unbounded(by_width: list[Rises], growth: Growth, least: float = LEAST_RISE) -> Array:
    """Tell whether at some width three stretches rise without fading, the last by over `least`."""
    is_found = np.zeros(len(by_width[0].value), np.bool_)
    for rises in by_width:
        rises_throughout = rises.is_sure(0).all(axis=1) & (rises.value[:, -1] > least)
        # The gain must end over one margin above the border. It must also keep up both over all
        # three stretches and over the last two.
        is_lasting = (rises.over_border(FIRST) > 1) & rises.persists(growth, FIRST)
        is_lasting &= rises.persists(growth, MIDDLE)
        is_found |= rises_throughout & is_lasting
    if growth == "power":  # a power must show on the shortest stretches too
        is_found &= by_width[0].persists(growth, MIDDLE)
    return is_found


def ending(by_width: list[Rises], tolerance: float) -> Ending:
    """Classify how one curve ends, by the shortest stretches that are precise enough to tell."""
    for index, rises in enumerate(by_width):
        if rises.is_sure(tolerance)[0, -1]:
            return "level" if _fades(by_width[index:]) else "rising"
        if rises.last_highest < tolerance:
            return "level"
    # Scatter hides the answer. A pass needs evidence, so at least the best estimate must be level.
    return "too noisy" if by_width[-1].last > tolerance else "level"


def ends_in_a_power(by_width: list[Rises]) -> bool:
    """Tell whether one curve's last three gains grow as a power's do, surely or not."""
    rises = by_width[0]
    is_rising = rises.value[0, FIRST] > 0 and rises.last > POWER
    return bool(is_rising and rises.persists("power", FIRST)[0])


def _fades(by_width: list[Rises]) -> bool:
    """Tell whether the gains fade at every width of stretch, and beyond chance at one."""
    if any(rises.persists("logarithm", MIDDLE)[0] for rises in by_width):
        return False
    return any(rises.over_border(MIDDLE)[0] < -1 for rises in by_width)


def bends_upwards(by_width: list[Rises]) -> bool:
    """Tell whether a steeper term is taking over, which a loose claim would long hide."""
    rises = by_width[0]
    earlier, latest = np.diff(rises.value[0])  # how much the rise climbs from stretch to stretch
    is_accelerating = latest / MOST_ACCELERATION < earlier < latest
    return bool(is_accelerating and latest > max(LEAST_BEND, rises.last_margin / 2))


@functools.lru_cache(maxsize=1024)
def _stretches(sizes: tuple[float, ...]) -> list[tuple[Array, Array, Array, Array]]:
    """Build for each width the matrices that give slopes, means and residuals, and log(size)."""
    if len(sizes) < FEWEST_POINTS:
        return []
    x = np.log(sizes)
    found = []
    for ends in _ends_of_stretches(x):
        slopes, means = np.zeros((2, len(x), 3))
        for stretch in range(3):
            part = slice(ends[stretch], ends[stretch + 1] + 1)
            centred = x[part] - x[part].mean()
            slopes[part, stretch] = centred / (centred @ centred)
            means[part, stretch] = 1 / len(centred)
        span = slice(max(min(ends[0], len(x) - USUAL_POINTS), 0), None)
        parabola = np.vander(x[span] - x[-1], 3)
        residuals = np.zeros((len(x), len(x)))
        residuals[span, span] = np.eye(len(parabola)) - parabola @ np.linalg.pinv(parabola)
        found.append((slopes, means, residuals, x @ means))
    return found


def _ends_of_stretches(x: Array) -> list[tuple[int, ...]]:
    """List for each width the four points that bound its three stretches. `x` is log(size)."""
    doubling = np.log(2)
    widest = (x[-1] - x[0]) / 3
    widths = [each * doubling for each in WIDTHS if each * doubling < widest]
    found = []
    for width in [*widths, widest]:
        wanted = [x[-1] - width * stretches_back for stretches_back in (3, 2, 1, 0)]
        ends = tuple(int(np.abs(x - place).argmin()) for place in wanted)
        # Stretches of under one doubling are used only where the sizes lie close together.
        is_too_fine = width < min(doubling, widest) and len(x) - ends[0] < USUAL_POINTS
        if len(set(ends)) == len(ends) and not is_too_fine and ends not in found:
            found.append(ends)
    evenly_spaced = tuple(round(each) for each in np.linspace(0, len(x) - 1, 4))
    return found or [evenly_spaced]
