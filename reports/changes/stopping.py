"""What a pair of versions still needs measured."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

from ...harness.grouping import grouped
from ...harness.metrics import BESIDE, FIGURES, KEPT, STARTUP, STEPS, TIME, Metric
from ...harness.model.experiment import Cell
from ...harness.plan.cell_metrics import can_take, metrics_for
from ..stats.intervals import paired_log_ratios
from .comparisons import Change
from .kept import needs_following
from .pairs import Pair
from .speed import COUNTS, LOOKS, OTHER_TIMINGS, is_huge, settles_in_time
from .startup import is_precise

SLOW_CALL = 0.01  # seconds; a slower call is sooner decided by time than by an emulator
_EMULATION = 100  # a call under an emulator takes about as long as this many without
_EMULATED_CALLS = 10  # to count a cell on both sides
_LAST_ROUND_OF_MEMORY = 2
_LAST_ROUND_OF_STARTUP = 15
# In a history without counts, a time is measured until its interval reaches no further above it
# than this share of the threshold.
_UNCOUNTED_MARGIN = 0.4


@dataclass(frozen=True)
class ChangeRule:
    pair: Pair
    is_for_history: bool = False  # its figures will be held against those of other commits
    may_count: bool = True  # it may take counts that the study does not ask for
    # The resources to measure, and "startup" or "kept". `bisect` names those that regressed.
    only: Collection[str] | None = None
    screened: Collection[str] = ()  # the ids of cells whose calls are judged already

    def next_metrics(self, cell: Cell, round: int, is_last: bool) -> list[Metric]:
        """List what to take in this round, which is nothing once the cell is decided."""
        if cell.id in self.screened:
            return self._for_screened(cell, round)
        asked = self._asked(cell)
        timings = [metric for metric in asked if not (metric.is_exact or metric.phase)]
        if round == 0:
            # Steps show a first call that costs more, a contradiction, and the line of a slowdown.
            if timings and self.may_count and can_take(STEPS, cell.subject):
                asked.append(STEPS)
            asked = sorted(dict.fromkeys(asked), key=lambda metric: metric.is_exact)
            return [*asked, *self._phase_metrics(cell)]
        change = self.pair.change(cell)
        if not change.is_measurable:
            return []
        wanted = self._open_phase_metrics(cell, change, round)
        if round <= _LAST_ROUND_OF_MEMORY and not is_last:
            for part in change.phases.values():
                wanted += [metric for metric in asked if _needs_confirming(part, metric)]
        if timings:
            timed = [part for part in change.phases.values() if part.is_judged_on("time")]
            is_look = any(self._is_look(cell, part, timings[0], round) for part in timed)
            for part in timed:
                # If the cell has regressed in another way, a phase's speed no longer matters.
                part = replace(part, verdict=change.verdict)
                wanted += self._for_speed(cell, part, timings, is_look, is_last)
        return list(dict.fromkeys(wanted))

    def seconds_to_count(self, cell: Cell) -> float:
        """Estimate what an emulator would take for a slow call that time has not yet decided."""
        change = self.pair.change(cell)
        if self.is_for_history or not (self.may_count and change.is_measurable):
            return 0.0
        undecided = filter(_is_slow_and_open, change.phases.values())
        calls = [_call_seconds(part) for part in undecided if self._emulated_counts(cell, part)]
        return max(calls, default=0.0) * _EMULATION * _EMULATED_CALLS

    def _for_screened(self, cell: Cell, round: int) -> list[Metric]:
        """List only the start-up, if the cell stands for its module's."""
        if not self._phase_metrics(cell):
            return []
        change = self.pair.change(cell)
        return self._open_phase_metrics(cell, change, round) if change.is_measurable else []

    def _asked(self, cell: Cell) -> list[Metric]:
        metrics = metrics_for(cell)
        # The figures of the answer come with any other metric.
        metrics = [metric for metric in metrics if metric.needs_calls] or metrics
        if self.only is None:
            return metrics
        chosen = [metric for metric in metrics if metric.resource in self.only]
        # One is needed to see the answer, or a failure. An exact one takes a single round.
        return chosen or [
            max(metrics, key=lambda metric: metric.is_exact and not metric.is_emulated)
        ]

    def _phase_metrics(self, cell: Cell) -> list[Metric]:
        """Choose whether to take the cell's start-up, and the memory that it keeps."""
        metrics = [metric for resource, metric in BESIDE.items() if resource in _resources(cell)]
        # An exact one goes first, as the workers of the other can start meanwhile.
        metrics.sort(key=lambda metric: not metric.is_exact)
        return [
            metric
            for metric in metrics
            if self.may_count
            and can_take(metric, cell.subject)
            and (self.only is None or metric.name in self.only)
            and (metric.phase != "startup" or self._stands_for_startup(cell))
        ]

    def _stands_for_startup(self, cell: Cell) -> bool:
        """Tell whether it is the first that runs, of its series or of its module of a suite."""
        for member in self._sharing_a_startup.get(_startup_key(cell), []):
            if not any(self.pair.result(member, side).fault for side in ("old", "new")):
                return member.id == cell.id
        return False

    @cached_property
    def _sharing_a_startup(self) -> dict[object, list[Cell]]:
        cells = self.pair.run.manifest.study.cells()
        return grouped([cell for cell in cells if "time" in _resources(cell)], _startup_key)

    def _open_phase_metrics(self, cell: Cell, change: Change, round: int) -> list[Metric]:
        assert change.new
        # A cell takes over the start-up of one that has failed or is skipped.
        wanted = [metric for metric in self._phase_metrics(cell) if not change.new.tried(metric)]
        if (kept := change.phases.get("kept")) and needs_following(kept, self.is_for_history):
            wanted.append(KEPT)
        startup = change.phases.get("startup")
        if startup and startup.both(STARTUP) and round <= _LAST_ROUND_OF_STARTUP:
            is_open = startup.verdict == "inconclusive"
            if self.is_for_history:
                is_open = not is_precise(startup, self.pair.run.manifest.threshold)
            if is_open:
                wanted.append(STARTUP)
        return wanted

    def _for_speed(
        self, cell: Cell, change: Change, timings: list[Metric], is_look: bool, is_last: bool
    ) -> list[Metric]:
        """Choose between more timings, counts, and nothing."""
        is_time_to_count = is_last or (is_look and not self._is_nearly_clear(change, timings[0]))
        if is_time_to_count and self.may_count and (counts := self._counts(cell, change)):
            return counts
        if is_last or (is_look and self._is_clear(change)):
            return []
        return timings

    def _is_look(self, cell: Cell, change: Change, timing: Metric, round: int) -> bool:
        """Tell whether this is one of the moments at which sampling may stop."""
        logs = _log_ratios(change, timing)
        # An earlier round took counts and no timings, which happens only at a look. The number of
        # timings is then off the schedule, so every later round is a look too.
        if len(logs) < round:
            return True
        if round < cell.experiment.sampling.as_paired.least_rounds:
            return False
        # A history needs a precise figure, so a huge change is no reason for it to stop.
        may_stop_early = is_huge(logs, change.thresholds[TIME]) and not self.is_for_history
        return len(logs) in LOOKS or may_stop_early

    def _is_nearly_clear(self, change: Change, timing: Metric) -> bool:
        """Tell whether time would decide in rounds that cost less than an emulator's count."""
        if change.by_metric.get(TIME.name) != "inconclusive":
            return False
        if change.is_disputed or self.is_for_history:
            return False
        cells = len(self.pair.run.manifest.study.cells())
        logs = _log_ratios(change, timing)
        return settles_in_time(logs, change.thresholds[TIME], cells, _is_slow_and_open(change))

    def _counts(self, cell: Cell, change: Change) -> list[Metric]:
        """List the counts that are worth taking and not yet tried, the cheapest first."""
        assert change.new
        if not self._needs_full_count(cell, change):
            return []
        tried = {attempt.meter for attempt in change.new.attempts}
        is_too_slow = _call_seconds(change) * _EMULATION > cell.experiment.time_limit
        return [
            metric
            for metric in reversed(COUNTS)
            if metric.name not in tried
            and can_take(metric, cell.subject)
            and not (metric.is_emulated and is_too_slow)
        ]

    def _emulated_counts(self, cell: Cell, change: Change) -> list[Metric]:
        return [metric for metric in self._counts(cell, change) if metric.is_emulated]

    def _needs_full_count(self, cell: Cell, change: Change) -> bool:
        """Tell whether instructions must be counted, and not only steps."""
        assert change.new
        if self.is_for_history or not cell.subject.target.is_traceable:
            return True
        has_floor = change.thresholds[TIME] > self.pair.run.manifest.threshold
        if has_floor and change.speed != "inconclusive":
            return False
        if change.speed_by and not change.speed_by.sees_native_code:
            return True  # steps have decided so far, and instructions would decide better
        if change.speed == "unchanged":
            # The time of a call in a new process understates a change.
            return change.phase == "first" and change.verdict != "regressed"
        return change.speed == "inconclusive" and change.verdict != "regressed"

    def _is_clear(self, change: Change) -> bool:
        if self.is_for_history and change.time:
            is_counted = any(change.both(metric) for metric in COUNTS if metric.sees_native_code)
            margin = change.thresholds[TIME] * (1 if is_counted else _UNCOUNTED_MARGIN)
            # A history needs a narrow interval, whatever the verdict against the anchor.
            return change.time.high < change.time.value * (1 + margin)
        is_decided_by_a_timing = change.speed_by is not None and not change.speed_by.is_exact
        if change.verdict == "regressed":
            return True
        if (
            change.is_disputed and is_decided_by_a_timing
        ):  # more timings would not settle the dispute
            return True
        # Other timings, and the figures of a random answer, also get clearer with more rounds.
        others = [*OTHER_TIMINGS, *(metric for metric in FIGURES if not metric.resource)]
        if any(change.by_metric.get(metric.name) == "inconclusive" for metric in others):
            return False
        # A count may pass a cell whose time looks worse by chance. More rounds would tell.
        looks_slower = change.ratio(TIME) > 1 + change.thresholds[TIME]
        return change.speed != "inconclusive" and not looks_slower


def _startup_key(cell: Cell) -> object:
    return cell.subject.target.suite_module or cell.series


def _resources(cell: Cell) -> set[str | None]:
    return {metric.resource for metric in metrics_for(cell)}


def _call_seconds(change: Change) -> float:
    return max(change.both(TIME) or [0])


def _is_slow_and_open(change: Change) -> bool:
    return change.speed == "inconclusive" and _call_seconds(change) >= SLOW_CALL


def _log_ratios(change: Change, timing: Metric) -> list[float]:
    assert change.old and change.new
    return paired_log_ratios(change.old.rounds(timing), change.new.rounds(timing))


def _needs_confirming(change: Change, metric: Metric) -> bool:
    """Tell whether memory must be measured again. Peaks barely vary, so equal ones need not be."""
    peaks = change.both(metric)
    if not (peaks and metric in change.thresholds and metric.resource == "space"):
        return False
    return max(peaks) > min(peaks) * (1 + change.thresholds[metric] / 2)
