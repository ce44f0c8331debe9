"""From the meters' evidence to one verdict on a claim."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ...harness.meters import MEMORY, METERS, STEPS, TIME
from ...harness.meters.quality import answer_count
from ...harness.model.machine import Machine
from ...harness.model.study import Subject
from ...harness.storage.run_folder import Run
from ..results import Result, by_series, gather, unreached
from .culprit import Culprit, find_culprit
from .curve import Curve
from .evidence import MORE, Evidence, Outcome, weigh, weigh_by_steps

_SEVERITY = {"holds": 0, "inconclusive": 1, "violated": 2}
_NATIVE_SHARE = 6  # a call is mostly native if it takes this many times what its lines explain
_QUICKEST_STEP = 2e-12  # seconds; no vector unit does better


@dataclass(frozen=True)
class Verdict:
    results: list[Result]
    resource: str
    claim: str
    outcome: Outcome
    basis: str
    reason: str
    evidence: list[Evidence]  # the deciding meter first
    failure: str | None = None

    @property
    def subject(self) -> Subject:
        return self.results[0].cell.subject

    @property
    def series(self) -> str:
        return self.results[0].cell.graph.series

    @property
    def is_unexpected(self) -> bool:
        expected = self.subject.expect if self.resource == "time" else "holds"
        return self.outcome not in (expected, "inconclusive")

    @property
    def is_tight(self) -> bool | None:
        if self.outcome != "holds":
            return None
        return not all(each.is_loose for each in self.evidence if each.excess)

    @property
    def wording(self) -> str:
        return "holds, not tight" if self.is_tight is False else self.outcome

    @property
    def growth(self) -> Evidence | None:
        """What gives the exponent and the best bound.

        A count may convict while a higher power is still emerging, which time has seen further.
        """
        deciding = next(iter(self.evidence), None)
        if (
            deciding
            and deciding.excess
            and deciding.excess.low > 0.25
            and self.outcome == "violated"
        ):
            for each in (each for each in self.evidence if each.excess and not deciding.is_steady):
                is_further = each.curve.sizes[-1] > deciding.curve.sizes[-1]
                if is_further and each.excess and each.excess.low > deciding.excess.value:
                    return each
        return deciding

    @cached_property
    def culprit(self) -> Culprit | None:
        return find_culprit(self.results, self.evidence[0]) if self.outcome == "violated" else None

    @property
    def notes(self) -> list[str]:
        return list(dict.fromkeys(note for result in self.results for note in result.notes))

    @property
    def largest(self) -> Result | None:
        """The largest input that the deciding meter saw."""
        return next((each.curve.results[-1] for each in self.evidence if each.curve.results), None)

    @property
    def smallest_excess(self) -> str | None:
        """What a claim that holds could have been convicted of."""
        if self.outcome != "holds":
            return None
        deciding, meter = self.evidence[0], self.evidence[0].curve.meter
        if not (meter.is_exact and deciding.sees_a_logarithm):
            power = max(deciding.excess.high if deciding.excess else 0, meter.tolerance)
            seen = f"a logarithm would not show, and a factor of (n+m)^{power + 0.05:.1f} would"
        elif meter.sees_native_code or self.subject.has_counting_build:
            seen = "a logarithm on a third of the cost would show"
        else:
            seen = "a logarithm would show in Python's lines, but would not show in native code"
        absent = absent_witness(self.results) if self.resource == "time" else None
        return f"{seen} ({absent})" if absent else seen

    @property
    def explanation(self) -> str:
        if not (self.smallest_excess and self.largest):
            return self.reason
        largest = f"n = {self.largest.n}, m = {self.largest.m}"
        return f"{self.reason} up to {largest}; {self.smallest_excess}"

    def as_json(self) -> dict[str, Any]:
        return {
            "family": self.series,
            "resource": self.resource,
            "claim": self.claim,
            "verdict": self.outcome,
            "tight": self.is_tight,
            "basis": self.basis,
            "reason": self.explanation,
            "best_bound": self.growth and self.growth.best_bound,
            "failure": self.failure,
            "culprit": self.culprit and self.culprit.as_json(),
            "largest": self.largest and {"n": self.largest.n, "m": self.largest.m},
            "smallest_excess": self.smallest_excess,
            "notes": self.notes,
            "meters": {
                each.curve.meter.name: {
                    "verdict": each.outcome,
                    "reason": each.reason,
                    "routine": each.curve.routine or None,
                    "exponent": each.exponent and each.exponent.as_json(),
                    "best_bound": each.best_bound,
                    "n": [result.n for result in each.curve.results],
                    "m": [result.m for result in each.curve.results],
                    "cost": each.curve.costs.tolist(),
                }
                for each in self.evidence
            },
        }


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return max(
        verdicts, key=lambda each: (_SEVERITY[each.outcome], bool(each.failure or each.is_tight))
    )


def verdicts_of(run: Run) -> list[Verdict]:
    """Of `validate`, which leaves the other families once one has violated a claim."""
    cells = run.manifest.study.cells()
    results = gather(cells, run.samples) + unreached(cells, run.samples)
    verdicts = judge_all(results, run.manifest.machines)
    decided = {each.resource for each in verdicts if each.outcome == "violated"}
    left = "it was left, as another family violates the claim; judging it alone would settle it"
    return [
        replace(each, reason=each.reason.replace(MORE, left)) if each.resource in decided else each
        for each in verdicts
    ]


def judge_all(results: list[Result], machines: Mapping[str, Machine] = {}) -> list[Verdict]:
    """A verdict on each claim of each subject of one experiment, on each series."""
    verdicts = []
    for members in by_series(results).values():
        subject = members[0].cell.subject
        resources = {meter.resource for meter in members[0].cell.experiment.used_meters}
        hosts = (sample.host for result in members for sample in result.samples)
        machine = machines.get(next(hosts, ""))
        if subject.claim and "time" in resources:
            verdicts.append(judge(members, "time", subject.claim, machine))
        if subject.space and "space" in resources:
            verdicts.append(judge(members, "space", subject.space, machine))
    return verdicts


def judge(results: list[Result], resource: str, claim: str, machine: Machine | None) -> Verdict:
    if resource == "space":
        basis, evidence = MEMORY.name, [weigh(Curve.of(results, MEMORY, claim))]
    else:
        basis, evidence = _time_evidence(results, claim, machine)
    outcome, reason = evidence[0].outcome, f"{evidence[0].curve.name}: {evidence[0].reason}"
    fault = next((result for result in results if result.fault), None)
    failure = None
    if fault and fault.fault and fault.has_failed:
        failure = f"{fault.status} on {fault.cell.graph.name}: {fault.fault.detail}"
    graph = results[0].cell.graph
    if not graph.family and not graph.file:
        outcome, evidence = "inconclusive", []
        reason = "unrelated networks show no growth rate; a generated family would settle it"
    elif fault and fault.fault and outcome != "violated":
        outcome = "inconclusive"
        reason = f"{failure}; mend that first" if failure else fault.fault.detail
    return Verdict(results, resource, claim, outcome, basis, reason, evidence, failure)


def judge_count(results: list[Result], name: str, claim: str) -> Verdict:
    """On a count that the checks of the answers recorded."""
    evidence = weigh(Curve.of(results, answer_count(name), claim))
    return Verdict(results, name, claim, evidence.outcome, name, evidence.reason, [evidence])


def _time_evidence(
    results: list[Result], claim: str, machine: Machine | None
) -> tuple[str, list[Evidence]]:
    """The basis of the verdict, and the evidence with the deciding meter first."""
    used = [meter for meter in results[0].cell.experiment.used_meters if meter.resource == "time"]
    penalty = machine and machine.cache_penalty
    found = {meter: weigh(Curve.of(results, meter, claim), penalty) for meter in used}
    time, steps = found.get(TIME), found.get(STEPS)
    native = next((each for m, each in found.items() if m.is_exact and m.sees_native_code), None)
    if native and absent_witness(results):
        native = None
    if native and steps:
        native = weigh_by_steps(native, steps)
    is_native = bool(steps and _is_mostly_native(steps.curve, time and time.curve, machine))
    if is_native and steps and steps.outcome != "violated" and (time or native):
        steps = None  # a few lines around native work say nothing either way
    evidence = [each for each in (steps, native, time) if each and each.curve.results]
    *others, last = [each.curve.meter.name for each in evidence] or [used[0].name]
    basis = " and ".join(filter(None, [", ".join(others), last]))
    basis += " alone" * (len(evidence) < 2) + ", as the work is in native code" * (
        is_native and not steps
    )
    # Filling memory takes time, so memory that clearly outgrows the claim convicts it too.
    peak = weigh(Curve.of(results, MEMORY, claim))
    deciding = _conviction(steps, native, time)
    if not deciding and peak.outcome == "violated" and peak.excess and peak.excess.low > 0.3:
        basis, deciding = MEMORY.name, peak
    deciding = deciding or _acquittal(results, steps, native, time, is_native)
    return basis, [deciding, *(e for e in evidence if e.curve.meter is not deciding.curve.meter)]


def _conviction(*witnesses: Evidence | None) -> Evidence | None:
    convicting = [each for each in witnesses if each and each.outcome == "violated"]
    _, native, time = witnesses
    if convicting == [time] and time and native and native.outcome == "holds":
        reason = f"it holds, but {time.reason}; the system's own work may outgrow the claim"
        return replace(native, outcome="inconclusive", reason=reason)

    if native and native.outcome == "violated" and native.is_steady:
        convicting = [each for each in convicting if each is not time]  # caches add to its exponent

    def steepness(each: Evidence) -> float:
        excess = each.excess.value if each.excess else 0
        return round(excess, 1) - 0.35 * (not each.curve.meter.is_exact)

    return max(convicting, key=steepness, default=None)


def _acquittal(
    results: list[Result],
    steps: Evidence | None,
    native: Evidence | None,
    time: Evidence | None,
    is_native: bool,
) -> Evidence:
    """The evidence that the claim holds, or else the one that leaves it open."""

    def left_open(evidence: Evidence, reason: str) -> Evidence:
        return replace(evidence, outcome="inconclusive", reason=reason)

    steps = steps if steps and (steps.excess or not (native or time)) else None
    absent = absent_witness(results) or "the instructions meter would settle it"
    if steps and time and _is_impossibly_quick(results):
        return left_open(time, "it is far less than the steps need, so the meters saw other work")
    if native and native.outcome != "holds":
        return native
    if steps and steps.outcome != "holds" and not (native and _covers(native, steps, 1)):
        return steps
    if native:
        if time and time.hints_at_a_power and time.curve.is_large_enough:
            # Time goes on to larger inputs, where work may show that the count has not reached.
            return native if _covers(native, time) else left_open(native, f"{time.reason}")
        return native
    if steps and results[0].cell.subject.has_counting_build:
        return steps
    if not time:
        assert steps
        return (
            left_open(steps, "the work is in native code; time would settle it")
            if is_native
            else steps
        )
    if time.outcome != "holds":
        return left_open(time, f"{time.reason}, or else {absent}" if time.excess else time.reason)
    if not steps and not time.sees_a_logarithm:
        return left_open(time, f"its interval leaves room for a logarithm; {absent}")
    unseen = next(filter(None, (result.unseen(STEPS) for result in results)), "")
    if unseen:
        return left_open(time, f"no count can see {unseen}; {MORE}")
    return time if not steps or (steps.is_loose and not time.is_loose) else steps


def _covers(count: Evidence, other: Evidence, slack: float = 3) -> bool:
    """Whether a count holds on inputs about as large as those that `other` saw."""
    return count.outcome == "holds" and count.curve.sizes[-1] * slack >= other.curve.sizes[-1]


def absent_witness(results: list[Result]) -> str | None:
    """Why native work was not counted, where that was tried and is not for lack of time."""
    for meter in (m for m in METERS.values() if m.is_emulated):
        first = results[0].why_absent(meter)
        if first and first.cause in ("library", "meter"):
            return first.detail
    return None


def _is_mostly_native(steps: Curve, time: Curve | None, machine: Machine | None) -> bool:
    if not steps.results or steps.results[0].cell.subject.has_counting_build:
        return False
    if 20 * steps.costs[-1] < min(steps.results[-1].n, steps.bounds[-1]):
        return True
    both = [result for result in steps.results if time and result.values(TIME)]
    if not (both and machine and machine.line_seconds):
        return False
    explained = (both[-1].typical(STEPS) or 0) * machine.line_seconds
    return (both[-1].typical(TIME) or 0) > _NATIVE_SHARE * explained


def _is_impossibly_quick(results: list[Result]) -> bool:
    both = [result for result in results if result.values(TIME) and result.values(STEPS)]
    return any((r.typical(TIME) or 0) < (r.typical(STEPS) or 0) * _QUICKEST_STEP for r in both[-1:])
