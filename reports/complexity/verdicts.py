"""One verdict on one claim and one series, with all that a reader is told of it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...harness.metrics import Metric
from ...harness.metrics.quality import answer_count
from ...harness.model.machine import Machine
from ...harness.model.subject import Subject
from ...harness.plan.cell_metrics import metrics_for
from ...harness.storage.run_folder import Run
from ..results import Result
from ..series import attempted, by_series
from ..stats.intervals import Interval
from . import wording
from .culprit import Culprit, find_culprit, why_no_culprit
from .curve import Curve
from .evidence import Evidence, weigh
from .rules import Case, Outcome, Rule, decide

_SEVERITY = {"holds": 0, "inconclusive": 1, "violated": 2}


@dataclass(frozen=True)
class Verdict:
    resource: str
    claim: str
    case: Case
    rule: Rule
    deciding: Evidence

    @property
    def outcome(self) -> Outcome:
        return self.rule.outcome

    @property
    def results(self) -> list[Result]:
        return self.case.results

    @property
    def subject(self) -> Subject:
        return self.results[0].cell.subject

    @property
    def series(self) -> str:
        return self.results[0].cell.graph.series

    @property
    def failure(self) -> str | None:
        return wording.failure(self.case)

    @property
    def evidence(self) -> list[Evidence]:
        """The deciding evidence, and then that of each other count and timing that has figures."""
        others = [*self.case.counts, *self.case.timings]
        return [
            self.deciding,
            *(each for each in others if each is not self.deciding and each.curve.results),
        ]

    @property
    def basis(self) -> str:
        *others, last = [each.curve.metric.name for each in self.evidence]
        return f"{', '.join(others)} and {last}" if others else f"{last} alone"

    @property
    def is_unexpected(self) -> bool:
        # Only a claim on time can be expected to be violated.
        expected = self.subject.expect if self.resource == "time" else "holds"
        return self.outcome not in (expected, "inconclusive")

    @property
    def is_tight(self) -> bool | None:
        if self.outcome != "holds":
            return None
        return not all(each.is_loose for each in self.evidence if each.curve.rises)

    @property
    def wording(self) -> str:
        return "holds, not tight" if self.is_tight is False else self.outcome

    @property
    def exponent(self) -> Interval | None:
        return self.deciding.exponent

    @cached_property
    def culprit(self) -> Culprit | None:
        return find_culprit(self.results, self.deciding) if self.outcome == "violated" else None

    @property
    def no_culprit(self) -> str | None:
        """The reason why a violated claim has no culprit."""
        if self.outcome != "violated" or self.culprit:
            return None
        return why_no_culprit(self.results, self.deciding)

    @property
    def notes(self) -> list[str]:
        notes = list(dict.fromkeys(note for result in self.results for note in result.notes))
        part = self.subject.target.counted_part
        if part and self.resource == "time":
            notes.append(f"only the instructions inside {part} were counted")
        if startup := next(filter(None, (result.startup for result in self.results)), None):
            notes.append(f"its start-up takes {startup * 1e3:.3g} ms, which its times include")
        return notes

    @property
    def largest(self) -> Result | None:
        """The largest input that the deciding metric saw."""
        return next((each.curve.results[-1] for each in self.evidence if each.curve.results), None)

    @cached_property
    def detectable_share(self) -> float | None:
        """The least share of the cost on which an extra logarithm would have been detected."""
        return self.deciding.detectable_share if self.outcome == "holds" else None

    @property
    def smallest_excess(self) -> str | None:
        """A sentence on how small an excess would have been detected, for a claim that holds."""
        if self.outcome != "holds":
            return None
        seen = "one more power would have been detected, but an extra logarithm might not"
        if self.detectable_share:
            share = self.detectable_share
            seen = f"an extra logarithm on {share:.0%} of the cost would have been detected"
        if self.case.complete:
            return seen
        if self.detectable_share:
            seen += " in lines of Python"
        return f"{seen} ({wording.uncounted(self.results)})"

    @property
    def reason(self) -> str:
        return wording.reason(self.rule, self.case, self.deciding)

    @property
    def explanation(self) -> str:
        if not (self.smallest_excess and self.largest):
            return self.reason
        return f"{self.reason}, up to {self.largest.sizes_text}; {self.smallest_excess}"

    def as_json(self) -> dict[str, Any]:
        largest = self.largest
        return {
            "family": self.series,
            "direction": self.results[0].cell.graph.growing,
            "resource": self.resource,
            "claim": self.claim,
            "verdict": self.outcome,
            "rule": self.rule.name,
            "tight": self.is_tight,
            "basis": self.basis,
            "reason": self.explanation,
            "best_bound": self.deciding.best_bound,
            "failure": self.failure,
            "culprit": self.culprit and self.culprit.as_json(),
            "no_culprit": self.no_culprit,
            # The JSON always has n and m, even for an input that has neither.
            "largest": largest and {"n": None, "m": None} | largest.sizes,
            "smallest_excess": self.smallest_excess,
            "detectable_share": self.detectable_share,
            "notes": self.notes,
            "meters": {each.curve.metric.name: _evidence_json(each) for each in self.evidence},
        }


def _evidence_json(evidence: Evidence) -> dict[str, Any]:
    curve = evidence.curve
    return {
        "verdict": evidence.outcome,
        "reason": wording.finding(evidence),
        "routine": curve.part or None,
        "exponent": evidence.exponent and evidence.exponent.as_json(),
        "best_bound": evidence.best_bound,
        "n": [result.sizes.get("n") for result in curve.results],
        "m": [result.sizes.get("m") for result in curve.results],
        "sizes": [result.sizes for result in curve.results],
        "cost": curve.costs.tolist(),
    }


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    """Pick the most severe verdict. Among passes, pick the one that could have missed most."""

    def severity(verdict: Verdict) -> tuple[int, bool, float]:
        missable = 0.0  # the share of the cost on which a logarithm could hide
        if verdict.outcome == "holds":
            # Without a share, no logarithm would have been detected at all.
            missable = verdict.detectable_share or math.inf
        # A failure says more than another inconclusive verdict, and a tight pass than a loose one.
        says_more = bool(verdict.failure or verdict.is_tight)
        return _SEVERITY[verdict.outcome], says_more, missable

    return max(verdicts, key=severity)


def verdicts_of(run: Run) -> list[Verdict]:
    return judge_all(attempted(run.manifest.study.cells(), run.attempts), run.manifest.machines)


def judge_all(results: list[Result], machines: Mapping[str, Machine] = {}) -> list[Verdict]:
    """Judge each claim of each subject of one experiment, on each series."""
    verdicts = []
    for members in by_series(results).values():
        subject = members[0].cell.subject
        resources = {metric.resource for metric in metrics_for(members[0].cell)}
        hosts = (attempt.host for result in members for attempt in result.attempts)
        machine = machines.get(next(hosts, ""))
        if subject.claim and "time" in resources:
            verdicts.append(judge(members, "time", subject.claim, machine))
        if subject.space and "space" in resources:
            verdicts.append(judge(members, "space", subject.space, machine))
    return verdicts


def judge(
    results: list[Result],
    resource: str,
    claim: str,
    machine: Machine | None,
    known: Mapping[Metric, Evidence] = {},
) -> Verdict:
    """Judge one claim on one series. `known` has the evidence that need not be weighed again."""
    cell = results[0].cell
    counts = []
    timings = []
    memories = []
    for metric in metrics_for(cell):
        if metric.resource == resource or (metric.resource == "space" and resource == "time"):
            evidence = known.get(metric) or _weigh(results, metric, claim, machine)
            if metric.resource != resource:
                memories.append(evidence)  # filling memory takes time
            elif metric.is_exact:
                counts.append(evidence)
            else:
                timings.append(evidence)
    counts.sort(key=lambda count: not count.curve.metric.sees_native_code)
    complete = next((count for count in counts if _sees_all(results, count)), None)
    case = Case(results, counts, complete, timings, memories, machine and machine.line_seconds)
    return Verdict(resource, claim, case, *decide(case))


def judge_count(results: list[Result], name: str, claim: str) -> Verdict:
    """Judge a claim about a count that the checks of the answers recorded."""
    evidence = _weigh(results, answer_count(name), claim, None)
    case = Case(results, [evidence], complete=evidence)
    return Verdict(name, claim, case, *decide(case))


def _weigh(results: list[Result], metric: Metric, claim: str, machine: Machine | None) -> Evidence:
    end = wording.ending(results, metric)
    penalty = machine and machine.cache_penalty
    return weigh(Curve.of(results, metric, claim), end.cause if end else "", penalty)


def _sees_all(results: list[Result], count: Evidence) -> bool:
    """Tell whether a count covers all of the subject's work."""
    metric = count.curve.metric
    if not metric.sees_native_code:
        return results[0].cell.subject.target.has_counting_build
    end = wording.ending(results, metric)
    # If the emulator is missing or has failed, lines or time may decide in its place.
    could_not_run = end is not None and end.cause in ("library", "meter")
    return not (metric.is_emulated and could_not_run)
