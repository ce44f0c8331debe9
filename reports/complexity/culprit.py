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
_LONGEST_CALL = 0.5  # seconds
_SIZES_APART = 7  # times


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


def results_to_profile(results: list[Result], evidence: Evidence) -> list[Result]:
    """A small input and a large one, which a tracer can take in a few seconds."""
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

    large = next(filter(is_affordable, reversed(usable)), usable[0])
    smaller = [r for r in usable if (r.n + r.m) * _SIZES_APART <= large.n + large.m]
    return [(smaller or usable[:1])[-1], large]


def find_culprit(results: list[Result], evidence: Evidence) -> Culprit | None:
    """The line with the most cost beyond what the claim allows it, from the small input on."""
    meter, claim = evidence.curve.meter.profiler, evidence.curve.claim
    profiled = [result for result in results if result.profile(meter)]
    if len(profiled) < 2:
        return None
    small, large = profiled[0], profiled[-1]
    before = {(line.file, line.line): line.cost for line in small.profile(meter) or []}
    allowed = large.size(claim) / small.size(claim)

    def excess(line: Line) -> float:
        # A fixed cost leaves a line far under the claim; it can be the only line all the same.
        earlier = before.get((line.file, line.line), 0)
        beyond = line.cost - earlier * allowed - line.noise
        return beyond if beyond > 0 else -1 / max(line.cost - earlier - line.noise, 1e-30)

    line = max(large.profile(meter) or [], key=excess)
    earlier, growth = before.get((line.file, line.line)), (large.n + large.m) / (small.n + small.m)
    if not earlier or line.cost <= 0:
        return Culprit(line, meter, f"it has no {meter.name} on smaller inputs")
    exponent = round(math.log(line.cost / earlier) / math.log(growth), 2)
    return Culprit(line, meter, f"{meter.name} growing as (n+m)^{exponent:.2f}", exponent)
