"""A meter's cost along a series of inputs, beside a claimed bound.

The excess is the slope of log(cost / claim) against log(n + m): 0 for a tight bound, about 0.1
for a missing logarithm, and 1 for a missing factor of n + m.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ...algorithms.compiler import Array
from ...harness.meters import Meter
from ...harness.model.claim import parse_claim
from ..results import Result
from ..stats.intervals import Interval, slope

FEWEST_SIZES = 5
_NARROWEST_RANGE = 8
_WINDOW = 16  # a verdict rests on the last such factor of sizes, and the one before it
_FEWEST_VERTICES = 128
OVERHEAD = "(allocating and linking)"
_LEAST_SHARE = 0.003  # of a count, for a routine to be weighed


@dataclass(frozen=True)
class Curve:
    meter: Meter
    claim: str
    results: list[Result]
    sizes: Array
    bounds: Array
    costs: Array
    routine: str = ""  # the one native routine that the costs are those of

    @classmethod
    def of(cls, results: list[Result], meter: Meter, claim: str) -> "Curve":
        results = [result for result in results if result.values(meter)]
        if not meter.is_exact:  # a cache may have gone unnoticed on the smallest inputs
            noticed = [any(sample.remembers for sample in r.taken(meter)) for r in results]
            results = results[noticed.index(True) if True in noticed else 0 :]
        sizes = np.array([max(result.n + result.m, 1) for result in results], float)
        bounds = np.array([result.size(claim) for result in results])
        # A call of the allocator costs a constant, and its caller is counted. Left in, it would
        # make every line dearer once Python's integers pass 256.
        costs = [(r.typical(meter) or 0) - r.routines(meter).get(OVERHEAD, 0) for r in results]
        return cls(meter, claim, results, sizes, bounds, np.maximum(costs, 1e-12))

    @property
    def name(self) -> str:
        return f"{self.meter.name} in {self.routine}" if self.routine else self.meter.name

    @cached_property
    def routines(self) -> list["Curve"]:
        """A curve for each routine that has a share of the largest count, the dearest first."""
        if self.routine or not self.results:
            return []
        counts = [result.routines(self.meter) for result in self.results]
        curves = []
        for name in counts[-1]:
            costs = np.array([each.get(name, 0) for each in counts], float)
            if name != OVERHEAD and costs[-1] >= _LEAST_SHARE * self.costs[-1]:
                kept = slice(int(np.flatnonzero(costs == 0).max(initial=-1)) + 1, None)
                fields = self.results[kept], self.sizes[kept], self.bounds[kept], costs[kept]
                curves.append(Curve(self.meter, self.claim, *fields, name))
        return curves

    @property
    def has_range(self) -> bool:
        sizes = self.sizes
        return len(sizes) >= FEWEST_SIZES and sizes[-1] >= _NARROWEST_RANGE * sizes[0]

    @property
    def is_large_enough(self) -> bool:
        """In size; or in the claim, where that is far above linear."""
        enough = self.meter.large_enough
        steep = enough * (4 if self.meter.resource == "space" else 32)
        is_large = self.has_range and (self.sizes[-1] >= enough or self.bounds[-1] >= steep)
        return bool(is_large) and self.results[-1].n >= _FEWEST_VERTICES

    def window(self, end: int, factor: float = _WINDOW) -> slice:
        """The points before `end` that span `factor` in size or in the claim."""
        near = (self.sizes[:end] * factor >= self.sizes[end - 1] * 0.97) & (
            self.bounds[:end] * factor >= self.bounds[end - 1] * 0.97
        )
        return slice(max(min(int(near.argmax()), end - FEWEST_SIZES), 0), end)

    @property
    def tail(self) -> slice:
        return self.window(len(self.sizes))

    @cached_property
    def doublings(self) -> list[int]:
        """Points from the last one down, each about twice the size of the one before."""
        points = [len(self.sizes) - 1]
        for index in range(len(self.sizes) - 2, -1, -1):
            if self.sizes[index] * 1.7 <= self.sizes[points[0]]:
                points.insert(0, index)
        return points

    def excess(self, ratios: Array, window: slice) -> Interval:
        return slope(np.log(self.sizes[window]), np.log(ratios[window]))

    @property
    def end_excess(self) -> Interval:
        """Over the last four inputs alone."""
        return self.excess(self.costs / self.bounds, slice(-4, None))

    @cached_property
    def net_ratios(self) -> Array:
        """Cost over claim, both counted from the smallest input, so that a fixed cost drops out."""
        base = int(self.costs[:3].argmin())  # the first calls may still be warming up
        gain, allowed = self.costs - self.costs[base], self.bounds - self.bounds[base]
        usable = (gain > 0) & (allowed > 0)
        is_long = len(usable) - base > 3
        if (
            is_long
            and usable[max(self.tail.start, base + 1) :].all()
            and self.bounds[-1] > 4 * self.bounds[0]
        ):
            return np.where(usable, gain / np.where(usable, allowed, 1), np.nan)
        return self.costs / self.bounds

    @cached_property
    def net_costs(self) -> Array:
        """A count less its fixed cost, which would make an exponent look smaller than it is."""
        net = self.net_ratios * self.bounds
        is_count = self.meter.is_exact and self.meter.resource == "time"
        return net if is_count and not np.isnan(net[self.tail]).any() else self.costs

    @cached_property
    def marginal_excess(self) -> Array:
        """For each doubling, the excess of what one more unit of the claim costs.

        A fixed cost is not in it, and a one-time rise, such as that of Python's integers past
        256, shows in one or two doublings only. NaN where the cost did not grow.
        """
        points, inputs = self.doublings, tuple((result.n, result.m) for result in self.results)
        choices = []
        for bounds in (self.bounds, *_smooth_bounds(self.claim, inputs, self.tail.start)):
            allowed, gain = np.diff(bounds[points]), np.diff(self.costs[points])
            if not (allowed > 0).all():  # a constant claim: the cost itself must level off
                allowed, gain = bounds[points][1:], self.costs[points][1:]
            marginal = np.log(np.where(gain > 0, gain / allowed, np.nan))
            choices.append(np.diff(marginal) / np.diff(np.log(self.sizes[points][1:])))
        return min(choices, key=lambda each: float(np.nansum(np.abs(np.diff(each[-5:])))))

    def fading(self, doublings: int) -> Interval | None:
        """The power of log n by which the last doublings' rises in marginal cost die away.

        A missing logarithm adds as much at every doubling, which gives 0. The rises have a finite
        sum where it is above 1: n log n - n gives 2 against n log n, and n - n / log n against n.
        """
        rises, points = self.marginal_excess[-doublings:], self.doublings[-doublings - 1 :]
        if len(rises) < doublings or not (rises > 0).all():
            return None
        marginal = np.exp(np.cumsum([0, *(rises * np.diff(np.log(self.sizes[points])))]))
        logs = np.log([self.results[point].n + 1 for point in points])
        if not (np.diff(logs) > 0).all():
            return None
        return slope(np.log(logs[:-1]), -np.log(np.diff(marginal) / np.diff(logs)))


@lru_cache  # all the routines of a count ask for the same
def _smooth_bounds(claim: str, inputs: tuple[tuple[int, int], ...], tail: int) -> list[Array]:
    """The claim without a random graph's scatter in m, if any, for a cost in n alone."""
    n, m = np.array(inputs, float).T
    if m.min() < 1 or n.min() < 1 or "f" in parse_claim(claim).variables:
        return []
    power = slope(np.log(n[tail:]), np.log(m[tail:])).value
    if abs(power - round(power)) > 0.03:
        return []
    smooth = m[-1] * (n / n[-1]) ** round(power)
    return [np.array([parse_claim(claim)(*each) for each in zip(n, smooth, strict=True)])]
