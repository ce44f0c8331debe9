"""The line of a program whose instructions outgrow a claim."""

import math
from collections import Counter

import numpy as np

from ...harness.grouping import grouped
from ...harness.model.readings import Line
from ..results import Result
from . import growth
from .curve import Curve

_MOST_INSTRUCTIONS = 1.5e8  # that a profile can take in about a second


def line_of_program(results: list[Result], curve: Curve) -> tuple[Line, float] | None:
    """Find the line whose cost rises most against the claim, and the exponent of that cost.

    Where one routine violates the claim, only that routine's part of each line counts.
    """
    profiled = [result for result in results if result.profile(curve.metric)][-3:]
    if len(profiled) < 2:
        return None
    bounds = [result.size(curve.claim) for result in profiled]
    profiles = [_costs_by_line(result, curve) for result in profiled]
    if len(profiled) == 2:  # an empty input, which costs nothing, stands in for the first
        bounds.insert(0, 0)
        profiles.insert(0, Counter())

    def costs_of(line: Line) -> list[float]:
        return [profile[line.file, line.line] for profile in profiles]

    def gain(line: Line) -> float:
        """Find how much more one unit of the claim costs the line in the later step than before."""
        earlier, later = np.diff(costs_of(line)) / np.maximum(np.diff(bounds), 1)
        is_claim_constant = bounds[-2] == bounds[-1]
        return float(later if is_claim_constant else later - earlier)

    line = max(profiled[-1].profile(curve.metric) or [], key=gain)
    if gain(line) <= 0:
        return None
    _, before, after = costs_of(line)
    # Where the line has no exponent of its own, that of the curve is given.
    if before and after and not curve.part:
        factor = curve.size_of(profiled[-1]) / curve.size_of(profiled[-2])
        return line, math.log(after / before) / math.log(factor)
    return line, growth.exponent_in_size(curve)


def _costs_by_line(result: Result, curve: Curve) -> Counter[tuple[str, int]]:
    costs: Counter[tuple[str, int]] = Counter()
    for line in result.profile(curve.metric) or []:
        cost = line.routines.get(curve.part, 0) if curve.part else line.cost
        costs[line.file, line.line] += round(cost)
    return costs


def inputs_of_one_decade(curve: Curve) -> list[Result]:
    """Choose three inputs whose numbers have equally many digits, and so cost alike to read."""
    affordable = [
        result
        for result in curve.results
        if (result.typical(curve.metric) or 0) < _MOST_INSTRUCTIONS
    ]
    decades = list(grouped(affordable, lambda result: len(str(result.cell.graph.n))).values())
    for members in reversed(decades[-2:]):
        if len(members) >= 3:
            return [members[0], members[len(members) // 2], members[-1]]
    return affordable[-3:] or curve.results[:3]
