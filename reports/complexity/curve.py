"""A metric's cost along a series of inputs, beside a claimed bound."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...algorithms.jit.compiler import Array
from ...harness.metrics import Metric
from ...harness.model.claim import parse_claim
from ..results import Result
from .rise import FEWEST_POINTS, Rises, measure_rises

# An input is small until one of its sizes is this large, however slow the call: libraries
# switch methods below it.
LEAST_SIZE = 128
# A metric says which input is large (`large_size`), and which cost (`large_cost`). A slow subject
# may stop at a large cost on a smaller input. This factor is the margin for that; see `is_large`.
LARGE_MARGIN = 8
# Taking the smallest input's count away bends the curve near it. So sizes under this many times
# that input's are left out, as long as enough points remain.
CLEAR_OF_BASE = 8
ENOUGH_POINTS = 8


@dataclass(frozen=True)
class Curve:
    metric: Metric
    claim: str
    results: list[Result]
    variable: str  # what grows along it, in the claim's own terms, such as "n+m" or "k"
    sizes: Array  # the value of that variable for each result
    bounds: Array  # the value of the claim
    costs: Array
    part: str = ""  # if the costs are only a part of the count, such as one native routine's
    starts_late: bool = False  # the smallest inputs had none of it, so it has no fixed cost

    @classmethod
    def of(cls, results: list[Result], metric: Metric, claim: str) -> "Curve":
        results = [result for result in results if result.values(metric)]
        # Where only some sizes have first calls, the repeats of the others are another quantity.
        first_calls = [result for result in results if result.phase_of(metric) == "first"]
        results = first_calls or results
        names = _growing_sizes(results, claim)
        sizes = np.array([_sum_of(result, names) for result in results], float)
        largest_before = np.maximum.accumulate(np.append(0, sizes))[:-1]
        rising = np.flatnonzero(sizes > largest_before)  # a random graph may be no larger
        results = [results[index] for index in rising]
        bounds = np.array([result.size(claim) for result in results])
        costs = np.array([result.typical(metric) or 0 for result in results], float)
        return cls(metric, claim, results, "+".join(names), sizes[rising], bounds, costs)

    @property
    def name(self) -> str:
        return f"{self.metric.name} in {self.part}" if self.part else self.metric.name

    def size_of(self, result: Result) -> int:
        return _sum_of(result, self.variable.split("+"))

    def only(self, part: str, costs: Array) -> "Curve":
        """Make the curve of a part of the count. It starts after the last size where that is 0."""
        start = int(np.flatnonzero(costs <= 0).max(initial=-1)) + 1
        return replace(
            self,
            part=part,
            results=self.results[start:],
            sizes=self.sizes[start:],
            bounds=self.bounds[start:],
            costs=costs[start:],
            starts_late=start > 0,
        )

    @cached_property
    def ratios(self) -> tuple[Array, Array]:
        """The sizes, and the cost over the claim at each.

        A count and the claim both have their value on the smallest input subtracted, so that a
        fixed cost hides nothing. That costs the smallest inputs their ratio, so it is done only
        where enough others remain.
        """
        plain = self.sizes, np.maximum(self.costs, 1e-12) / self.bounds
        if self.starts_late or not (self.metric.is_exact and len(self.sizes)):
            return plain
        base = int(self.costs[:3].argmin())  # the first calls may still be warming up
        # Keep the sizes that are clear of the base. If those are too few, keep smaller ones too,
        # down to twice the base.
        # From the size `start_of_enough` on, there are ENOUGH_POINTS.
        start_of_enough = self.sizes[-ENOUGH_POINTS:][0]
        smallest_kept = min(CLEAR_OF_BASE * self.sizes[base], start_of_enough)
        kept = self.sizes >= max(smallest_kept, 2 * self.sizes[base])
        if np.count_nonzero(kept) < FEWEST_POINTS:
            return plain
        allowed = (self.bounds - self.bounds[base])[kept]
        if not (allowed > 0).all():  # a constant claim
            allowed = self.bounds[kept]
        # A gain within the noise is raised to a floor, so that it has a steady logarithm.
        gained = np.maximum(self.costs - self.costs[base], max(self.metric.noise, 1))
        return self.sizes[kept], gained[kept] / allowed

    @cached_property
    def rises(self) -> list[Rises]:
        """The rises at each width of stretch.

        The list is empty where too few sizes were measured.
        """
        return measure_rises(*self.ratios)

    @property
    def has_large_cost(self) -> bool:
        # The range of the costs is taken, so that a fixed cost does not count.
        return bool(len(self.costs) and np.ptp(self.costs) >= self.metric.large_cost)

    @property
    def has_large_input(self) -> bool:
        return bool(self.results) and self.results[-1].input_size >= self.metric.large_size

    @property
    def is_early(self) -> bool:
        """Tell whether inputs and costs are so small that we may have seen only a shortcut."""
        return not (self.has_large_input or self.has_large_cost)

    @property
    def is_nearly_large(self) -> bool:
        """Tell whether the cost is large, and the input is within `LARGE_MARGIN` of large."""
        return (
            self.has_large_cost
            and self.results[-1].input_size * LARGE_MARGIN >= self.metric.large_size
        )

    @property
    def is_large(self) -> bool:
        """Tell whether the curve goes far enough for a bound to be said to hold."""
        if self.has_large_input:
            return True
        if not self.has_large_cost or (self.results[-1].cell.graph.n or 0) < LEAST_SIZE:
            return False
        # A large cost is enough if the claim's value is far beyond large, or the cost itself is.
        is_claim_far_beyond = self.bounds[-1] >= LARGE_MARGIN * self.metric.large_size
        return bool(
            is_claim_far_beyond or np.ptp(self.costs) >= LARGE_MARGIN * self.metric.large_cost
        )


def _sum_of(result: Result, names: list[str]) -> int:
    return max(sum(result.sizes.get(name, 0) for name in names), 1)


def _growing_sizes(results: list[Result], claim: str) -> list[str]:
    """Name the claim's sizes that grow along the series or, if none does, those that we raised."""
    if not results:
        return ["n"]
    first = results[0].sizes
    last = results[-1].sizes
    named = parse_claim(claim).variables - {"f"}
    growing = [name for name in last if name in named and last[name] > first.get(name, 0)]
    return growing or [name for name in results[0].cell.graph.growing if name in last]
