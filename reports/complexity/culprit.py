"""The source line whose cost outgrows a claim."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ...harness.metrics import STEPS, Metric
from ...harness.model.readings import Line, Phase
from ..render.paths import short_path
from ..results import Result
from . import growth
from .blame import way_to, way_to_blame
from .curve import Curve
from .evidence import Evidence
from .program_culprit import inputs_of_one_decade, line_of_program

# What a profile can take in about a second.
_MOST_TRACED_LINES = 250_000
_MOST_EMULATED_LINES = 12_000
_MOST_INSTRUCTIONS = 4e7
_MOST_EMULATED_BYTES = 6e7  # of a program
_LONGEST_CALL = 0.5  # seconds
_SIZES_APART = 7  # times, between two profiles, so that even a logarithm shows
_LEAST_SHARE = 0.03  # of the excess, for a line to be its culprit
_LEAST_SHARE_OF_ROUTINE = 0.3  # the same, where the lines' counts are estimates


@dataclass(frozen=True)
class Culprit:
    line: Line
    metric: Metric
    finding: str
    exponent: float | None = None  # of the line's cost, in the size that grows
    phase: Phase | None = None  # in a comparison
    way: Sequence[Line] = ()  # the lines that lead to it, from the subject's own on

    def as_json(self) -> dict[str, Any]:
        found = {"meter": self.metric.name, "exponent": self.exponent, "why": self.finding}
        way = {"way": [_place_json(line) for line in self.way]}
        return _place_json(self.line) | found | way | ({"phase": self.phase} if self.phase else {})

    def __str__(self) -> str:
        return f"{self.place} ({self.finding}){self.origin}"

    @property
    def place(self) -> str:
        line = self.line
        source = f": {line.source}" if line.source else ""
        return f"{short_path(line.file)}, line {line.line}, in {line.function}{source}"

    @property
    def origin(self) -> str:
        """Say how it is reached, by the last line in each file on the way."""
        last_lines = {line.file: line.line for line in self.way}
        places = [f"{short_path(file)}:{line}" for file, line in last_lines.items()]
        return f", reached from {' > '.join(places)}" if places else ""


def _place_json(line: Line) -> dict[str, Any]:
    return {key: getattr(line, key) for key in ("file", "line", "function", "source")}


def profiles_needed(results: list[Result], evidence: Evidence) -> list[tuple[Result, Metric]]:
    """List the profiles that could show the culprit. The quickest come first, as time is short."""
    metric = evidence.curve.metric
    if not metric.has_profile:
        return []
    if _has_exact_lines(metric):
        return [(result, metric) for result in inputs_of_one_decade(evidence.curve)]
    needed = [(result, metric.profiler) for result in _rising_inputs(results, evidence)]
    if evidence.is_of_a_routine:
        affordable = [
            result
            for result in evidence.curve.results
            # An input whose steps were not counted is taken to be too costly.
            if (result.typical(STEPS) or math.inf) < _MOST_EMULATED_LINES
            and (result.typical(metric) or 0) < _MOST_INSTRUCTIONS
        ]
        size_of = evidence.curve.size_of
        for result in affordable[-1:]:
            smaller = [
                each for each in affordable if size_of(each) * _SIZES_APART <= size_of(result)
            ]
            needed += [(each, metric) for each in (*smaller[-1:], result)]
    return needed


def find_culprit(results: list[Result], evidence: Evidence) -> Culprit | None:
    curve = evidence.curve
    if not _has_exact_lines(curve.metric):
        return _caller_of_routine(evidence) or _line_beyond_claim(results, evidence)
    if not (found := line_of_program(results, curve)):
        return None
    line, exponent = found
    finding = f"{curve.name} growing {growth.manner(curve, exponent)}"
    return Culprit(line, curve.metric, finding, round(exponent, 2))


def _has_exact_lines(metric: Metric) -> bool:
    """Tell whether the emulator itself knows each line's cost, as in a compiled program."""
    return metric.is_emulated and metric.profiler == metric


def why_no_culprit(results: list[Result], evidence: Evidence) -> str:
    metric = evidence.curve.metric
    if not metric.has_profile:
        return "only a count of instructions can name a program's line"
    profiled = [result for result in results if result.profile(metric.profiler) is not None]
    failed = [
        attempt
        for result in profiled
        for attempt in result.attempts
        if attempt.is_profile and attempt.status != "ok"
    ]
    # It takes two profiles that succeeded to show growth.
    if len(profiled) - len({attempt.cell for attempt in failed}) < 2:
        of_meter = (attempt.detail for attempt in failed if attempt.cause == "meter")
        return next(of_meter, "it could not be profiled on two inputs in the time allowed")
    has_lines = any(result.profile(metric.profiler) for result in profiled)
    if results[0].cell.subject.target.is_traceable:
        if has_lines:
            return "no single line of Python grows faster than the claim"
        return "the work is in compiled code, which has no lines of Python"
    if has_lines:
        return "no single line grows faster than the claim"
    return "the program has no debug information on sources of yours; compile it with -g"


def _caller_of_routine(evidence: Evidence) -> Culprit | None:
    """Find the line that runs the most of the rising routine's instructions beyond the claim."""
    curve = evidence.curve
    pairs = zip(curve.results, curve.costs, strict=True)
    profiled = [(result, cost) for result, cost in pairs if result.profile(curve.metric)]
    if not profiled:
        return None
    large, excess = profiled[-1]
    lines = large.profile(curve.metric) or []
    beyond = {(line.file, line.line): float(line.routines.get(curve.part, 0)) for line in lines}
    # Many lines may run a routine such as memcpy. A smaller input shows what each is allowed.
    for small, cost in profiled[-2:-1]:
        allowed = large.size(curve.claim) / small.size(curve.claim)
        excess -= allowed * cost
        for line in small.profile(curve.metric) or []:
            if (line.file, line.line) in beyond:
                beyond[line.file, line.line] -= allowed * line.routines.get(curve.part, 0)
    line = max(lines, key=lambda line: beyond[line.file, line.line])
    if beyond[line.file, line.line] <= max(_LEAST_SHARE_OF_ROUTINE * excess, 0):
        return None
    exponent = round(growth.exponent_in_size(curve), 2)
    finding = f"{curve.name} growing {growth.manner(curve, exponent)}"
    return Culprit(line, curve.metric, finding, exponent)


def _rising_inputs(results: list[Result], evidence: Evidence) -> list[Result]:
    """Choose up to three inputs to profile, far apart and none too slow for a tracer.

    Two are needed. The third is there in case the budget ends before the largest is done.
    """
    curve = evidence.curve
    metric = curve.metric.profiler
    usable = Curve.of(results, metric, curve.claim).results or curve.results
    # Only the costs are used, so any claim will do.
    steps = Curve.of(results, STEPS, "1")
    affordable = [result for result in usable if _is_affordable(result, metric, steps)]
    chosen = [affordable[-1] if affordable else usable[0]]
    for result in reversed(usable):
        if len(chosen) < 3 and curve.size_of(result) * _SIZES_APART <= curve.size_of(chosen[0]):
            chosen.insert(0, result)
    if len(chosen) == 1:
        chosen.insert(0, usable[0])
    return chosen


def _is_affordable(result: Result, metric: Metric, steps: Curve) -> bool:
    target = result.cell.subject.target
    figure = result.typical(metric) or 0
    if not target.is_traceable:  # a program, of which only memory is profiled here
        return figure < _MOST_EMULATED_BYTES
    if metric.resource == "space" or target.has_counting_build:  # no tracer is needed
        return True
    lines = result.typical(STEPS)
    if lines is None and steps.results:  # guess them from the largest input that was counted
        lines = steps.costs[-1] * max(result.input_size / steps.results[-1].input_size, 1)
    is_quick = metric.is_exact or figure < _LONGEST_CALL
    return is_quick and (lines or 0) < _MOST_TRACED_LINES


def _line_beyond_claim(results: list[Result], evidence: Evidence) -> Culprit | None:
    """Find the line with the most cost beyond what the claim allows, if it explains the excess."""
    curve = evidence.curve
    metric = evidence.curve.metric.profiler
    profiled = [result for result in results if result.profile(metric)]
    if len(profiled) < 2:
        return None
    small, large = profiled[-2:]
    allowed = large.size(curve.claim) / small.size(curve.claim)
    before = {(line.file, line.line): line for line in small.profile(metric) or []}

    def earlier(line: Line) -> Line | None:
        return before.get((line.file, line.line))

    def beyond(line: Line) -> float:
        same = earlier(line)
        return line.cost - (same.cost if same else 0) * allowed - line.noise

    lines = large.profile(metric) or []
    line = max(lines, key=beyond)
    if metric.is_exact:
        total_before = small.typical(metric) or 0
        total_excess = (large.typical(metric) or 0) - total_before * allowed
        explains_it = beyond(line) > max(_LEAST_SHARE * total_excess, 0)
    else:  # caches alone make a line's time outgrow the claim a little
        total = sum(each.cost for each in lines)
        is_mostly_excess = beyond(line) > line.cost / 2
        is_most_of_the_time = line.cost > total / 2
        is_clear = is_mostly_excess or is_most_of_the_time
        explains_it = is_clear and beyond(line) > _LEAST_SHARE * total
    if not explains_it:
        return None
    *way, blamed = way_to_blame(way_to(line, lines), earlier, allowed)
    same = earlier(line)
    if not (same and same.cost):
        return Culprit(blamed, metric, f"it has no {metric.name} on smaller inputs", way=way)
    larger = curve.size_of(large) / curve.size_of(small)
    exponent = math.log(line.cost / same.cost) / math.log(larger)
    finding = f"{metric.name} growing {growth.manner(curve, exponent)}"
    if blamed is not line:
        finding += " in what it calls"
    return Culprit(blamed, metric, finding, round(exponent, 2), way=way)
