"""When rising sizes may stop, and which profiles a violated claim needs."""

from collections import Counter
from dataclasses import dataclass, field

from ...harness.grouping import grouped
from ...harness.metrics import Metric
from ...harness.model.experiment import Cell
from ...harness.model.machine import this_machine
from ...harness.model.readings import Phase
from ...harness.storage.attempts import Attempts
from ..series import attempted
from .culprit import profiles_needed
from .curve import Curve
from .verdicts import Verdict, judge, judge_all
from .wording import ending

LONG_CALL = 0.05  # seconds; a metric that cannot decide the claim stops at calls this long
# A small term within one routine shows only on large inputs. So while a count is under its
# metric's `large_cost` / FURTHER, it goes on to inputs of up to FURTHER * `large_size`.
FURTHER = 4


@dataclass(frozen=True)
class ClaimRule:
    """The stop rule of rising sizes. It runs on the host that measures."""

    # For each series and resource: how many attempts each meter had, and the verdict on those.
    _verdicts: dict[tuple[str, str], tuple[Counter[str], Verdict]] = field(default_factory=dict)

    def wants_more(
        self, metric: Metric, series: list[Cell], rivals: list[list[Cell]], attempts: Attempts
    ) -> bool:
        """Tell whether a larger input of `series` could change the subject's verdict.

        `rivals` are all the series that share its budget, with this one among them.
        """
        subject = series[0].subject
        if not (subject.claim or subject.space):  # with no claim to settle, only the budget ends it
            return True
        for resource, claim in (("time", subject.claim), ("space", subject.space)):
            # Memory is evidence on a time claim too, since a call needs time to fill it.
            if not claim or metric.resource not in (resource, "space"):
                continue
            others = [
                self._judge(rival, resource, claim, attempts)
                for rival in rivals
                if rival is not series
            ]
            if any(_is_surely_violated(other) or other.failure for other in others):
                continue  # the worst series decides, so this one no longer matters
            own = self._judge(series, resource, claim, attempts)
            if any(_risen_factor(other) > _risen_factor(own) for other in others):
                continue  # another series is the likelier violation
            if could_change(own, metric):
                return True
        return False

    def _judge(self, series: list[Cell], resource: str, claim: str, attempts: Attempts) -> Verdict:
        """Judge a series. That is done after every attempt, so unchanged evidence is reused."""
        taken = [attempt for cell in series for attempt in attempts.of(cell)]
        counts = Counter(attempt.meter for attempt in taken)
        key = (series[0].id, resource)
        known = {}
        if key in self._verdicts:
            earlier_counts, verdict = self._verdicts[key]
            if earlier_counts == counts:
                return verdict
            for metric, evidence in verdict.case.by_metric.items():
                if earlier_counts[metric.name] == counts[metric.name]:
                    known[metric] = evidence
        machine = this_machine(calibrated=True)
        verdict = judge(attempted(series, taken), resource, claim, machine, known)
        self._verdicts[key] = (counts, verdict)
        return verdict

    def wanted_profiles(
        self, cells: list[Cell], attempts: Attempts
    ) -> list[tuple[Cell, Metric, Phase]]:
        wanted = {}  # two claims may need the same profile
        for members in grouped(cells, lambda cell: cell.experiment.name).values():
            taken = [attempt for cell in members for attempt in attempts.of(cell)]
            machines = {attempt.host: this_machine(calibrated=True) for attempt in taken}
            for verdict in judge_all(attempted(members, taken), machines):
                if verdict.outcome != "violated":
                    continue
                for result, metric in profiles_needed(verdict.results, verdict.deciding):
                    if result.profile(metric) is None:
                        wanted[result.cell.id, metric] = (
                            result.cell,
                            metric,
                            result.phase_of(metric),
                        )
        return list(wanted.values())


def could_change(verdict: Verdict, metric: Metric) -> bool:
    """Tell whether a larger input under this metric could change the verdict."""
    case = verdict.case
    own = case.by_metric[metric]  # `case.complete` is the evidence of a count of all the work
    is_memory = metric.resource != verdict.resource  # memory, where the claim is on time
    if verdict.failure:
        return False
    if verdict.outcome == "violated":
        if not verdict.deciding.curve.metric.is_exact:
            # Caches can make time mislead, so a count must confirm it.
            return own is case.complete
        return own is verdict.deciding and not _is_surely_violated(verdict)
    if own is case.complete:
        if own.finding != "within":  # it has no answer yet
            return True
        if verdict.rule.name == "time-rising":  # it must follow time to the larger inputs
            return True
        return _is_cheap(own.curve)
    if is_memory and case.complete:  # the count sees all that memory could show
        return False
    if own.finding == "within":  # it goes on only if the verdict waits for more of it
        return own is verdict.deciding and verdict.rule.name == "too-little-evidence"
    if not is_memory and not case.complete:  # nothing better is there to decide
        return True
    # This metric cannot give a pass, so it goes on only while it is quick, or while more than
    # the size of its inputs is in question.
    is_quick = not own.curve.results or own.curve.results[-1].call_seconds(metric) < LONG_CALL
    return is_quick or own.finding != "too small"


def _is_surely_violated(verdict: Verdict) -> bool:
    """Tell whether a violation is past doubt: it is in one part of a count, or on large inputs."""
    curve = verdict.deciding.curve
    return verdict.outcome == "violated" and (bool(curve.part) or not curve.is_early)


def _risen_factor(verdict: Verdict) -> float:
    """Find by what factor time/claim has risen, for an undecided program that is only timed.

    That takes runs of seconds, so the budget goes to the family that has risen most. Any other
    verdict gives 0.
    """
    curve = verdict.deciding.curve
    is_timed_alone = verdict.subject.target.is_a_process and not verdict.case.complete
    if not is_timed_alone or verdict.rule.name != "time-rising":
        return 0
    # A series that has ended can use no more budget, and must not hold back its rivals.
    if ending(verdict.results, curve.metric):
        return 0
    _, ratios = curve.ratios
    return float(ratios[-1] / ratios.min())


def _is_cheap(curve: Curve) -> bool:
    """Tell whether an emulator's count is still so small that it is worth going further."""
    metric = curve.metric
    has_small_cost = curve.costs[-1] * FURTHER < metric.large_cost
    has_small_input = curve.results[-1].input_size < FURTHER * metric.large_size
    return metric.is_emulated and has_small_cost and has_small_input
