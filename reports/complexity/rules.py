"""From the metrics' evidence to one outcome. The first rule that applies decides."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...harness.metrics import STEPS, TIME, Metric
from ..results import Result
from ..stats.intervals import slope
from .curve import Curve
from .evidence import Evidence

Outcome = Literal["holds", "violated", "inconclusive"]

NATIVE_FACTOR = 6  # a call is mostly native if it takes this many times what its lines explain
QUICKEST_STEP = 2e-12  # seconds; no vector unit does better
NEARLY_LINEAR = 0.9  # an exponent that is short of 1 by about as much as a logarithm adds
_LAST_SIZES = 4  # over which a warm-up is looked for
COVERED_RANGE = 3  # a count speaks for inputs up to this many times its largest


@dataclass(frozen=True)
class Case:
    """All the evidence on one claim and one series."""

    results: list[Result]
    counts: list[Evidence]  # of the exact metrics, the one that sees most first
    complete: Evidence | None = None  # the count that sees all the work, if there is one
    timings: Sequence[Evidence] = ()  # of the inexact metrics
    memories: Sequence[Evidence] = ()  # of the metrics of space, where the claim is on time
    line_seconds: float | None = None  # of a typical line of Python on this machine

    @property
    def by_metric(self) -> dict[Metric, Evidence]:
        return {each.curve.metric: each for each in (*self.counts, *self.timings, *self.memories)}

    @property
    def time(self) -> Evidence | None:
        """The timing that a pass may rest on. Any of the others can stand in its way."""
        return self.timings[0] if self.timings else None

    @property
    def first(self) -> Evidence:
        """The evidence that a pass would rest on."""
        return self.complete or self.time or self.counts[0]

    @property
    def fault(self) -> Result | None:
        return next((result for result in self.results if result.fault), None)

    @property
    def unseen(self) -> str:
        """The work that a count has left out, if any has."""
        for count in self.counts:
            for result in count.curve.results:
                if unseen := result.unseen(count.curve.metric):
                    return unseen
        return ""


@dataclass(frozen=True)
class Rule:
    name: str
    outcome: Outcome
    applies: Callable[[Case], Evidence | None]  # gives the evidence that it rests on


def _finding(finding: str, *evidence: Evidence | None) -> Evidence | None:
    return next((each for each in evidence if each and each.finding == finding), None)


def _no_series(case: Case) -> Evidence | None:
    """Apply where the inputs are unrelated networks.

    A family, or the user's files, are a series.
    """
    graph = case.results[0].cell.graph
    return None if graph.family or graph.file else case.first


def _metrics_disagree(case: Case) -> Evidence | None:
    if (timing := _finding("outgrows", *case.timings)) and _finding("within", case.complete):
        return timing
    both = [result for result in case.results if result.values(TIME) and result.values(STEPS)]
    if case.time and both:
        seconds = both[-1].typical(TIME) or 0
        steps = both[-1].typical(STEPS) or 0
        # They also disagree if the call took less time than its steps possibly could.
        return case.time if seconds < steps * QUICKEST_STEP else None
    return None


def _time_rises_beyond_counts(case: Case) -> Evidence | None:
    time = _finding("rising", *case.timings)
    if time and case.complete and case.complete.curve.results:
        is_covered = case.complete.curve.sizes[-1] * COVERED_RANGE >= time.curve.sizes[-1]
        return None if is_covered else time
    return time


def _lines_within(case: Case) -> Evidence | None:
    """Accept a count of lines where nothing counts native work, if they are most of the work."""
    lines = _finding("within", *case.counts)
    # Lines that do not grow at all mean that the work is native.
    if case.complete or not lines or np.ptp(lines.curve.costs) <= lines.curve.metric.noise:
        return None
    if not case.time:
        return lines
    both = [result for result in lines.curve.results if result.values(TIME)]
    if both and case.line_seconds:
        steps = both[-1].typical(lines.curve.metric) or 0
        seconds = both[-1].typical(TIME) or 0
        if seconds > NATIVE_FACTOR * steps * case.line_seconds:
            return None
    return lines if case.time.finding == "within" else None


def _time_level(case: Case) -> Evidence | None:
    """Time alone passes a claim only if it leaves no room for a logarithm."""
    time = _finding("within", case.time)
    if case.complete or not time:
        return None
    if case.results[0].cell.subject.target.is_a_process and _is_warming_up(time.curve):
        return None
    # An extra logarithm would make a rise of 1 / log(size).
    is_level = any(rises.last_highest < 1 / rises.log_size[-1] for rises in time.curve.rises)
    return time if is_level else None


def _is_warming_up(curve: Curve) -> bool:
    """Tell whether start-up, or a compiler's work, is still much of a program's time.

    A program reads its whole input, so only a warm-up lets its time grow less than linearly. A
    warm-up can hide a logarithm, which matters unless the claim is well above linear.
    """
    sizes = np.log([result.input_size for result in curve.results[-_LAST_SIZES:]])
    costs = np.log(curve.costs[-_LAST_SIZES:])
    bounds = np.log(curve.bounds[-_LAST_SIZES:])
    is_claim_above_linear = slope(sizes, bounds).value > 1 + curve.metric.tolerance
    return not is_claim_above_linear and slope(sizes, costs).low < NEARLY_LINEAR


RULES = [
    Rule("no-series", "inconclusive", _no_series),
    Rule("count-outgrows", "violated", lambda case: _finding("outgrows", *case.counts)),
    Rule("memory-outgrows", "violated", lambda case: _finding("outgrows", *case.memories)),
    Rule("meters-disagree", "inconclusive", _metrics_disagree),
    Rule("time-outgrows", "violated", lambda case: _finding("outgrows", *case.timings)),
    Rule("subject-failed", "inconclusive", lambda case: case.first if case.fault else None),
    Rule("work-unseen", "inconclusive", lambda case: case.first if case.unseen else None),
    Rule("count-rising", "inconclusive", lambda case: _finding("rising", *case.counts)),
    Rule("time-rising", "inconclusive", _time_rises_beyond_counts),
    Rule("count-within", "holds", lambda case: _finding("within", case.complete)),
    Rule("lines-within", "holds", _lines_within),
    Rule("time-level", "holds", _time_level),
    Rule("too-little-evidence", "inconclusive", lambda case: case.first),
]


def decide(case: Case) -> tuple[Rule, Evidence]:
    return next((rule, evidence) for rule in RULES if (evidence := rule.applies(case)))
