"""What a pair of versions still needs measured."""

from collections.abc import Collection
from dataclasses import dataclass

from ...harness.metrics import FIGURES, STEPS, TIME, Metric
from ...harness.model.experiment import Cell
from ...harness.plan.cell_metrics import can_take, metrics_for
from ..stats.intervals import paired_log_ratios
from .comparisons import Change
from .pairs import Pair
from .speed import COUNTS, LOOKS, TIMINGS, is_huge, settles_at_next_look

_EMULATION = 100  # how many times slower a call is, and how many are made


@dataclass(frozen=True)
class ChangeRule:
    pair: Pair
    is_for_history: bool = False  # its figures will be held against those of other commits
    may_count: bool = True  # beyond the study's own metrics
    only: Collection[str] | None = None  # resources; bisect needs those that regressed alone

    def next_metrics(self, cell: Cell, round: int, is_last: bool) -> list[Metric]:
        asked = [metric for metric in metrics_for(cell) if metric.needs_calls]
        asked = asked or metrics_for(cell)
        asked = [m for m in asked if self.only is None or m.resource in self.only] or asked[:1]
        if round == 0:
            return sorted(asked, key=lambda metric: metric.is_exact)
        change, threshold = self.pair.change(cell), self.pair.run.manifest.threshold
        if not (change.is_measurable and change.old and change.new):
            return []
        wanted = []
        for metric in (m for m in asked if m.is_exact and m.resource == "space"):
            peaks = change.both(metric)  # they barely vary, so only a difference is measured again
            differ = peaks and max(peaks) > min(peaks) * (1 + threshold / 2)
            if differ and round <= 2 and not is_last:
                wanted.append(metric)
        timings = [metric for metric in asked if not metric.is_exact]
        if not timings:
            return wanted
        logs = paired_log_ratios(change.old.rounds(timings[0]), change.new.rounds(timings[0]))
        is_look = len(logs) in LOOKS or (is_huge(logs, threshold) and not self.is_for_history)
        is_look = (is_look and round >= cell.experiment.sampling.as_paired.least_rounds) or len(
            logs
        ) < round
        cells = len(self.pair.run.manifest.study.cells())
        # A few more rounds cost less than a count under an emulator.
        is_nearly_clear = (
            change.by_metric.get(TIME.name) == "inconclusive"
            and not (change.is_disputed or self.is_for_history)
            and settles_at_next_look(logs, threshold, cells)
        )
        is_due = is_last or (is_look and not is_nearly_clear)
        if is_due and self.may_count and (counts := self._counts(cell, change)):
            return wanted + counts
        if is_last or (is_look and self._is_clear(change)):
            return wanted
        return wanted + timings

    def _counts(self, cell: Cell, change: Change) -> list[Metric]:
        is_open = change.speed == "inconclusive" and change.verdict != "regressed"
        if change.speed_by and not change.speed_by.sees_native_code:
            is_open = True  # steps decide only where nothing better can
        # Steps also show a contradiction, and the line behind a slowdown.
        # The time of a cold call understates a change.
        is_cold = change.speed == "unchanged" and change.new and change.new.cold == "process"
        needs_all = is_open or is_cold or self.is_for_history or cell.subject.target.is_a_process
        counts = COUNTS if needs_all else [STEPS]
        seconds = max(change.both(TIME) or [0]) * _EMULATION
        tried = {sample.meter for sample in change.new.samples} if change.new else set()
        return [
            metric
            for metric in reversed(counts)
            if metric.name not in tried
            and can_take(metric, cell.subject)
            and not (metric.is_emulated and seconds > cell.experiment.time_limit)
        ]

    def _is_clear(self, change: Change) -> bool:
        if self.is_for_history and change.time:
            is_counted = any(change.both(metric) for metric in COUNTS if metric.sees_native_code)
            margin = self.pair.run.manifest.threshold * (1 if is_counted else 0.4)
            return change.time.high < change.time.value * (1 + margin)
        others = [*TIMINGS[1:], *(metric for metric in FIGURES if not metric.resource)]
        scatters = any(change.by_metric.get(metric.name) == "inconclusive" for metric in others)
        is_time_clear = change.speed_by and not change.speed_by.is_exact
        if change.verdict == "regressed" or (change.is_disputed and is_time_clear):
            return True
        # A count may pass a cell whose time looks worse by chance. More rounds would tell.
        looks_slower = change.ratio(TIME) > 1 + self.pair.run.manifest.threshold
        return not (change.speed == "inconclusive" or scatters or looks_slower)
