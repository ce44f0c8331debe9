"""The source line whose cost outgrows a claim."""

import math
from dataclasses import dataclass
from typing import Any

from ...harness.meters import STEPS, Meter
from ...harness.model.sample import Line
from ..results import Result
from .curve import Curve
from .evidence import Evidence

_MOST_TRACED_LINES = 1_500_000
_MOST_EMULATED_LINES = 12_000
_LONGEST_CALL = 0.5  # seconds
_SIZES_APART = 7  # times
_LEAST_SHARE = 0.03


@dataclass(frozen=True)
class Culprit:
    line: Line
    meter: Meter
    finding: str
    exponent: float | None = None  # of the line's cost, in n + m

    def as_json(self) -> dict[str, Any]:
        place = self.line.model_dump(include={"file", "line", "function", "source"})
        return place | {"meter": self.meter.name, "exponent": self.exponent, "why": self.finding}

    def __str__(self) -> str:
        line = self.line
        source = f": {line.source}" if line.source else ""
        return f"{line.file}, line {line.line}, in {line.function}{source} ({self.finding})"


def profiles_needed(results: list[Result], evidence: Evidence) -> list[tuple[Result, Meter]]:
    """The quickest first, as the budget may not allow them all."""
    meter = evidence.curve.meter
    needed = [(result, meter.profiler) for result in _rising_inputs(results, evidence)]
    if routine := _guilty_routine(evidence):
        affordable = [
            result
            for result in routine.results
            if (result.typical(STEPS) or math.inf) < _MOST_EMULATED_LINES
            and (result.typical(meter) or 0) < meter.rate / 4
        ]
        needed += [(result, meter) for result in affordable[-1:]]
    return needed


def find_culprit(results: list[Result], evidence: Evidence) -> Culprit | None:
    return _caller_of_routine(evidence) or _line_beyond_claim(results, evidence)


def _guilty_routine(evidence: Evidence) -> Curve | None:
    """The native routine with the most cost beyond the claim, over the last two doublings."""
    whole = evidence.curve
    if whole.routine:
        return whole

    def beyond(curve: Curve) -> float:
        return curve.costs[-1] - curve.costs[-3] * curve.bounds[-1] / curve.bounds[-3]

    return max((each for each in whole.routines if len(each.costs) >= 3), key=beyond, default=None)


def _caller_of_routine(evidence: Evidence) -> Culprit | None:
    """The line that runs most of that routine's instructions, if one does."""
    if not (curve := _guilty_routine(evidence)):
        return None
    for result, cost in zip(curve.results, curve.costs, strict=True):
        for line in result.profile(curve.meter) or []:
            if line.routines.get(curve.routine, 0) > cost / 2:
                exponent = round(curve.excess(curve.costs, slice(-3, None)).value, 2)
                finding = f"{curve.name} growing as (n+m)^{exponent:.2f}"
                return Culprit(line, curve.meter, finding, exponent)
    return None


def _rising_inputs(results: list[Result], evidence: Evidence) -> list[Result]:
    """Up to what a tracer can take in seconds. Of three, two are left if the budget ends first."""
    meter = evidence.curve.meter.profiler
    usable = Curve.of(results, meter, evidence.curve.claim).results or evidence.curve.results
    steps = Curve.of(results, STEPS, "1")

    def is_affordable(result: Result) -> bool:
        if meter.resource == "space" or result.cell.subject.has_counting_build:
            return True
        size, lines = result.n + result.m, result.typical(STEPS)
        if lines is None and len(steps.sizes):
            lines = steps.costs[-1] * max(size / steps.sizes[-1], 1)
        is_quick = meter.is_exact or (result.typical(meter) or 0) < _LONGEST_CALL
        return is_quick and (lines or 0) < _MOST_TRACED_LINES

    chosen = [next(filter(is_affordable, reversed(usable)), usable[0])]
    for result in reversed(usable):
        if len(chosen) < 3 and (result.n + result.m) * _SIZES_APART <= chosen[0].n + chosen[0].m:
            chosen.insert(0, result)
    return chosen if len(chosen) > 1 else [usable[0], *chosen]


def _line_beyond_claim(results: list[Result], evidence: Evidence) -> Culprit | None:
    """The line with the most cost beyond what the claim allows it, from the small input on."""
    meter, claim = evidence.curve.meter.profiler, evidence.curve.claim
    profiled = [result for result in results if result.profile(meter)]
    if len(profiled) < 2:
        return None
    small, large = profiled[-2:]
    before = {(line.file, line.line): line.cost for line in small.profile(meter) or []}
    allowed = large.size(claim) / small.size(claim)

    def excess(line: Line) -> float:
        # A fixed cost leaves a line far under the claim; it can be the only line all the same.
        earlier = before.get((line.file, line.line), 0)
        beyond = line.cost - earlier * allowed - line.noise
        return beyond if beyond > 0 else -1 / max(line.cost - earlier - line.noise, 1e-30)

    lines = large.profile(meter) or []
    # The time of a line that takes next to none is all noise.
    least = 0 if meter.is_exact else _LEAST_SHARE * sum(line.cost for line in lines)
    line = max((line for line in lines if line.cost >= least), key=excess, default=lines[0])
    earlier, growth = before.get((line.file, line.line)), (large.n + large.m) / (small.n + small.m)
    if not earlier or line.cost <= 0:
        return Culprit(line, meter, f"it has no {meter.name} on smaller inputs")
    exponent = round(math.log(line.cost / earlier) / math.log(growth), 2)
    return Culprit(line, meter, f"{meter.name} growing as (n+m)^{exponent:.2f}", exponent)
