"""The line of a program whose instructions outgrow a claim."""

import math
from collections import defaultdict

import numpy as np

from ...harness.grouping import grouped
from ...harness.model.readings import Line
from ..results import Result
from . import growth
from .curve import Curve

_MOST_INSTRUCTIONS = 1.5e8  # that a profile can take in about a second


def line_of_program(results: list[Result], curve: Curve) -> tuple[Line, float] | None:
    """The line whose marginal cost rises most against the claim, in the violating routine.

    With it comes the exponent of its cost.
    """
    profiled = [result for result in results if result.profile(curve.metric)][-3:]
    if len(profiled) < 2:
        return None
    bounds = [0, *(result.size(curve.claim) for result in profiled)][-3:]
    costs: dict[tuple[str, int], list[float]] = defaultdict(lambda: [0, 0, 0])
    for index, result in enumerate(profiled, 3 - len(profiled)):
        for line in result.profile(curve.metric) or []:
            cost = line.routines.get(curve.part, 0) if curve.part else line.cost
            costs[line.file, line.line][index] += cost

    def gain(line: Line) -> float:
        earlier, later = np.diff(costs[line.file, line.line]) / np.maximum(np.diff(bounds), 1)
        return float(later - earlier) if np.ptp(bounds[1:]) else float(later)

    line = max(profiled[-1].profile(curve.metric) or [], key=gain)
    if gain(line) <= 0:
        return None
    exponent = growth.exponent_in_size(curve)
    _, before, after = costs[line.file, line.line]
    if before and after and not curve.part:
        factor = curve.size_of(profiled[-1]) / curve.size_of(profiled[-2])
        exponent = math.log(after / before) / math.log(factor)
    return line, exponent


def inputs_of_one_decade(curve: Curve) -> list[Result]:
    """Three whose numbers have as many digits. Among them, one more costs as much to read."""
    affordable = [r for r in curve.results if (r.typical(curve.metric) or 0) < _MOST_INSTRUCTIONS]
    decades = grouped(affordable, lambda result: len(str(result.cell.graph.n)))
    for members in list(decades.values())[:-3:-1]:
        if len(members) >= 3:
            return [members[0], members[len(members) // 2], members[-1]]
    return (affordable or curve.results[:3])[-3:]
