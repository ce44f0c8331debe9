"""When rising sizes may stop, and which profiles a violated claim needs."""

from dataclasses import dataclass, field

from ...harness.grouping import grouped
from ...harness.meters import STEPS, TIME, Meter
from ...harness.model.machine import this_machine
from ...harness.model.sample import Sample
from ...harness.model.study import Cell
from ...harness.storage.samples import Samples
from ..results import Result, gather
from .culprit import profiles_needed
from .curve import Curve
from .evidence import Evidence, weigh
from .verdicts import Verdict, absent_witness, judge, judge_all

_LONG_CALL = 0.05  # seconds
_QUICK_COUNT = 0.03  # seconds
_TIME_GOES_ON = 2  # times beyond what is large enough, as it is cheap and sees all work
# What a count may cost, in seconds, merely to pin down the exponent of a violated claim.
_WORTH_AN_EXPONENT = 0.5


@dataclass(frozen=True)
class ClaimRule:
    """Runs on the host that measures."""

    _verdicts: dict[tuple[str, str], tuple[list[Sample], Verdict]] = field(default_factory=dict)

    def wants_more(
        self, meter: Meter, series: list[Cell], rivals: list[list[Cell]], samples: Samples
    ) -> bool:
        subject = series[0].subject
        if not (subject.claim or subject.space):
            return True
        for resource, claim in (("time", subject.claim), ("space", subject.space)):
            if not claim or meter.resource not in (resource, "space"):
                continue
            others = (self._judge(e, resource, claim, samples) for e in rivals if e is not series)
            if any(each and (each.outcome == "violated" or each.failure) for each in others):
                continue  # the worst decides
            own = self._judge(series, resource, claim, samples)
            if not own or (not own.failure and _could_change(own, meter)):
                return True
        return False

    def _judge(
        self, series: list[Cell], resource: str, claim: str, samples: Samples
    ) -> Verdict | None:
        """It is asked for after every sample, so it is kept until its own series has a new one."""
        taken, key = [s for cell in series for s in samples.of(cell)], (series[0].id, resource)
        if key not in self._verdicts or self._verdicts[key][0] != taken:
            if not (results := gather(series, taken)):
                return None
            machine = this_machine(calibrated=True)
            self._verdicts[key] = taken, judge(results, resource, claim, machine)
        return self._verdicts[key][1]

    def profiles(self, cells: list[Cell], samples: Samples) -> list[tuple[Cell, Meter]]:
        wanted = []
        for members in grouped(cells, lambda cell: cell.experiment.name).values():
            results = _results(members, samples)
            machines = {
                s.host: this_machine(calibrated=True) for r in results for s in r.samples[:1]
            }
            for verdict in judge_all(results, machines):
                if verdict.outcome == "violated":
                    chosen = profiles_needed(verdict.results, verdict.evidence[0])
                    wanted += [(r.cell, meter) for r, meter in chosen if r.profile(meter) is None]
        return list({(cell.id, meter): (cell, meter) for cell, meter in wanted}.values())


def _results(cells: list[Cell], samples: Samples) -> list[Result]:
    return gather(cells, (sample for cell in cells for sample in samples.of(cell)))


def _could_change(verdict: Verdict, meter: Meter) -> bool:
    penalty = this_machine(calibrated=True).cache_penalty
    curve, deciding = Curve.of(verdict.results, meter, verdict.claim), verdict.evidence[0]
    weighed = (each for each in verdict.evidence[1:] if each.curve.meter is meter)
    own = next(weighed, None) or weigh(curve, penalty)
    if meter.is_emulated and verdict.outcome != "holds" and own.outcome != "violated":
        timed = Curve.of(verdict.results, TIME, verdict.claim)
        if verdict.outcome == "violated":  # caches can mislead time, so a count must confirm it
            return not deciding.curve.meter.is_exact
        if own.outcome == "holds" and curve.sizes[-1] >= timed.sizes.max(initial=0):
            return False
    if verdict.outcome == "violated":
        is_settled = curve.has_range and curve.is_large_enough and own.is_steady
        return deciding.curve.meter is meter and not is_settled and _is_cheap(own)
    if not curve.has_range:
        return True
    if meter.resource != verdict.resource:  # memory, as a witness on time
        is_growing = own.excess is not None and own.excess.high > 0.3
        return curve.sizes[-1] < curve.meter.large_enough / 8 or (is_growing and _is_cheap(own))
    if any(result.unseen(meter) for result in curve.results):
        return own.excess is not None and own.excess.value > meter.tolerance
    if not meter.is_exact:
        return _needs_more_timing(verdict, own)
    if meter.is_emulated:
        # A small term within one routine needs size to show, so a very quick count goes further.
        is_quick = curve.costs[-1] < meter.rate * _QUICK_COUNT and not own.is_loose
        goes_on = is_quick and curve.sizes[-1] < 4 * meter.large_enough
        return goes_on or (verdict.outcome != "holds" and deciding.curve.meter is meter)
    # Steps keep up with instructions that are still open, as those are also weighed by the step.
    is_awaited = deciding.curve.meter.is_emulated and deciding.outcome != "holds"
    if is_awaited and curve.sizes[-1] < deciding.curve.sizes.max(initial=0) and _is_cheap(own):
        return True
    return own.outcome != "holds" and (_is_cheap(own) or deciding.curve.meter is meter)


def _needs_more_timing(verdict: Verdict, own: Evidence) -> bool:
    curve, meters = own.curve, verdict.results[0].cell.experiment.used_meters
    if verdict.subject.has_counting_build and verdict.outcome == "holds":
        return not curve.is_large_enough and curve.costs[-1] < _LONG_CALL
    has_emulator = any(meter.is_emulated and not meter.missing() for meter in meters)
    if has_emulator and not absent_witness(verdict.results):
        is_settled = curve.is_large_enough and not own.hints_at_a_power
    else:  # nothing else sees native work
        is_far = curve.sizes[-1] >= _TIME_GOES_ON * curve.meter.large_enough
        is_far |= curve.is_large_enough and curve.costs[-1] > _LONG_CALL
        is_settled = is_far and own.outcome == "holds"
    return not is_settled and (curve.costs[-1] < 20 * _LONG_CALL or not curve.is_large_enough)


def _is_cheap(evidence: Evidence) -> bool:
    curve = evidence.curve
    is_compiled = curve.meter is STEPS and curve.results[0].cell.subject.has_counting_build
    whole = curve.results[-1].typical(curve.meter) or 0
    return whole < _WORTH_AN_EXPONENT * (1e9 if is_compiled else curve.meter.rate)
