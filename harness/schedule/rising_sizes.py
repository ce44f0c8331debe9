"""Larger and larger inputs, until the stop rule has seen enough or the budget is spent."""

import math
from dataclasses import dataclass, field
from typing import Protocol

from ..meters import meter_for
from ..metrics import Metric
from ..model.attempt import Attempt, input_size
from ..model.experiment import Cell
from ..model.readings import Phase
from ..model.sampling import RisingSizes
from ..plan import passes
from ..plan.cell_metrics import metrics_for
from ..plan.next_size import next_size
from ..storage.attempts import Attempts
from ..worker.client import BUDGET_SPENT
from .scheduler import Scheduler
from .workers import usable_cpus

_LARGEST_GRAPH = 1_500_000  # n + m
_LARGEST_PEAK = 600e6  # bytes
_FIRST_SLICE = 1.0  # seconds for each quick metric and series, before any gets more
_EMULATORS_SHARE = 0.4  # of the budget, which those first slices must leave
_SUSPECTS_SHARE = 0.4  # of what is left, for each count of the shape that a search found
_SLOW_SHARE = 1 / 30  # of the time limit; after a size this slow, a timeout is no surprise
_MOST_GROWTH = 8.0  # times, that we expect from one size to the next


class StopRule(Protocol):
    def wants_more(
        self, metric: Metric, series: list[Cell], rivals: list[list[Cell]], attempts: Attempts
    ) -> bool:
        """Tell whether a larger input could change the answer on `series` and its `rivals`."""
        ...

    def wanted_profiles(
        self, cells: list[Cell], attempts: Attempts
    ) -> list[tuple[Cell, Metric, Phase]]:
        """List the profiles that would say where a claim is violated, and are not yet taken."""
        ...


@dataclass
class _Curve:
    """One metric along one series, as far as it has been measured."""

    metric: Metric
    series: list[Cell]
    seconds: list[float] = field(default_factory=list)  # that each size took

    @property
    def budget_share(self) -> float:
        return meter_for(self.metric.name, self.series[0].subject.target.call_kind).budget_share


def budget_of(series: list[Cell]) -> float:
    sampling = series[0].experiment.sampling
    assert isinstance(sampling, RisingSizes)
    return sampling.budget


def measure_rising_sizes(
    scheduler: Scheduler, rivals: list[list[Cell]], rule: StopRule, end: float = math.inf
) -> None:
    """Measure some series of one subject within one budget, whose deadline then stays in force.

    The series are *rivals*, since the worst of them decides the verdict.
    Each metric and series gets a share of the time, and what it leaves goes to the others.
    The deadline is never later than `end`.
    """
    _RisingSizes(scheduler, rivals, rule, end).run()


def start_emulators(scheduler: Scheduler, cell: Cell) -> None:
    """Start the emulators early, so that a second CPU spends the seconds which that takes."""
    if usable_cpus() == 1:
        return
    for metric in metrics_for(cell):
        if metric.is_emulated:
            scheduler.start_early(cell, metric)


class _RisingSizes:
    def __init__(
        self, scheduler: Scheduler, rivals: list[list[Cell]], rule: StopRule, end: float
    ) -> None:
        self._end = end
        self._scheduler = scheduler
        self._budget = scheduler.budget
        self._rivals = rivals
        self._rule = rule
        self._metrics = metrics_for(rivals[0][0])
        self._curves = [_Curve(metric, series) for metric in self._metrics for series in rivals]

    def run(self) -> None:
        self._budget.deadline = min(self._budget.now() + budget_of(self._rivals[0]), self._end)
        seconds = self._budget.left
        start_emulators(self._scheduler, self._rivals[0][0])

        # A shape that a search has singled out is the likeliest violation, and spares all the rest.
        first = self._rivals[0][0]
        if first.subject.search and first.subject.search.shape == first.graph.series:
            for curve in self._curves:
                if curve.series is self._rivals[0] and curve.metric.is_exact:
                    self._extend(curve, _SUSPECTS_SHARE * self._budget.left)

        # The quick metrics go first, as a violation that they find spares all the rest.
        quick = [curve for curve in self._curves if not curve.metric.is_emulated]
        reserve = _EMULATORS_SHARE * seconds if len(quick) < len(self._curves) else 0
        self._share_out(quick, reserve, most=_FIRST_SLICE)
        self._share_out(self._curves)
        # Curves that ended early have left time over, which is shared out again.
        self._share_out(self._curves)
        # A share may now be too small for any next size, so each curve is offered all that is left.
        for curve in self._unfinished(self._curves):
            self._extend(curve, self._budget.left)

        for curve in self._curves:
            self._record_end(curve)

    def _share_out(self, curves: list[_Curve], reserve: float = 0, most: float = math.inf) -> None:
        """Give each unfinished curve in turn its share of the time that is left."""
        waiting = self._unfinished(curves)
        for index, curve in enumerate(waiting):
            all_shares = sum(each.budget_share for each in waiting[index:])
            seconds = (self._budget.left - reserve) * curve.budget_share / all_shares
            self._extend(curve, min(seconds, most))

    def _extend(self, curve: _Curve, seconds: float) -> None:
        """Take further sizes while they are wanted, and are expected to fit into `seconds`."""
        budget = self._budget
        end = budget.now() + seconds
        while cell := self._wanted_cell(curve):
            start = budget.now()
            if start + self._expected_seconds(curve) >= end:
                return
            if curve.metric.is_emulated and self._check_outside_emulator(cell, curve.series):
                continue
            took = self._take(curve, cell)
            if len(curve.seconds) == 1:
                # A first size mostly starts a worker, so that is not taken from this curve's
                # share. The first size of the first curve also extends the whole budget.
                if curve is self._curves[0]:
                    budget.deadline = min(budget.deadline + took, self._end)
                end = min(end + took, budget.deadline)

    def _take(self, curve: _Curve, cell: Cell) -> float:
        """Measure one size, and return the seconds that it took."""
        start = self._budget.now()
        self._scheduler.measure([cell], curve.metric)
        took = self._budget.now() - start
        curve.seconds.append(took)
        self._excuse_limit(curve, cell)
        return took

    def _check_outside_emulator(self, cell: Cell, series: list[Cell]) -> bool:
        """Take a quick count one size nearer to a cell that has no attempt, and tell if one could.

        A cell's first attempt checks the answer, which under an emulator may take all the budget.
        """
        if self._scheduler.attempts_of(cell):
            return False
        for curve in self._curves:
            metric = curve.metric
            is_quick_count = metric.is_exact and not metric.is_emulated
            if curve.series is series and is_quick_count and metric.resource == "time":
                nearer = next_size(series, metric, self._scheduler.attempts_of)
                if nearer and series.index(nearer) <= series.index(cell):
                    self._take(curve, nearer)
                    return True
        return False

    def _unfinished(self, curves: list[_Curve]) -> list[_Curve]:
        return [curve for curve in curves if self._wanted_cell(curve)]

    def _wanted_cell(self, curve: _Curve) -> Cell | None:
        """Find the curve's next size, if the rule wants it and it is not too large."""
        cell = next_size(curve.series, curve.metric, self._scheduler.attempts_of)
        if cell is None or self._ceiling(curve):
            return None
        attempts = self._scheduler.attempts
        if self._rule.wants_more(curve.metric, curve.series, self._rivals, attempts):
            return cell
        return None

    def _record_end(self, curve: _Curve) -> None:
        """Store why the curve's next size was not taken."""
        scheduler = self._scheduler
        cell = next_size(curve.series, curve.metric, scheduler.attempts_of)
        if cell is None:
            return
        if ceiling := self._ceiling(curve):
            scheduler.skip(cell, curve.metric, ceiling, "limit")
        elif self._wanted_cell(curve):
            scheduler.skip(cell, curve.metric, BUDGET_SPENT, "budget")
        else:
            scheduler.skip(cell, curve.metric, "enough was measured", "enough")

    def _attempt(self, curve: _Curve, cell: Cell) -> Attempt | None:
        return passes.found(self._scheduler.attempts_of(cell), curve.metric, 0)

    def _measured(self, curve: _Curve) -> list[Attempt]:
        found = (self._attempt(curve, cell) for cell in curve.series)
        return [attempt for attempt in found if attempt and attempt.values]

    def _expected_seconds(self, curve: _Curve) -> float:
        """Estimate how long the next size will take."""
        attempts = self._measured(curve)[-2:]
        # It takes two sizes, of which neither is the first: that one mostly starts a worker.
        if len(curve.seconds) < 3 or len(attempts) < 2:
            return 0.0  # not known, so the size is tried
        sizes = [input_size(attempt.sizes) for attempt in attempts]
        costs = [min(attempt.values) for attempt in attempts]
        growth = max(_extrapolate(each) / max(each[-1], 1e-12) for each in (sizes, costs))
        # Loading code may have held up the last size, so it counts as at most twice what the
        # size before it predicts.
        before, last = curve.seconds[-2:]
        return growth * min(last, 2 * growth * before)

    def _ceiling(self, curve: _Curve) -> str | None:
        """Say why the next size would be too large, if it would."""
        attempts = self._measured(curve)
        if _extrapolate([input_size(attempt.sizes) for attempt in attempts]) > _LARGEST_GRAPH:
            return "the inputs are as large as they go"
        if curve.metric.resource == "space":
            peaks = [min(attempt.values) for attempt in attempts]
            if _extrapolate(peaks) > _LARGEST_PEAK:
                return "the peak is as large as it goes"
        return None

    def _excuse_limit(self, curve: _Curve, cell: Cell) -> None:
        """Record a limit that our own choice of size ran into as a skip.

        A sudden hang stays a failure.
        """
        attempt = self._attempt(curve, cell)
        # A limit at the smallest size is not our doing.
        if attempt is None or cell is curve.series[0]:
            return
        slow = _SLOW_SHARE * cell.experiment.time_limit
        # The first size does not count, since it mostly starts a worker.
        was_slow = len(curve.seconds) > 2 and curve.seconds[-2] > slow
        if attempt.status == "memory" or (attempt.status == "timeout" and was_slow):
            # This replaces the failure, as a later attempt of the same meter and round does.
            self._scheduler.skip(cell, curve.metric, attempt.detail, "limit")


def _extrapolate(values: list[float] | list[int]) -> float:
    """Guess the next value, if it grows by the same factor as the last one did. 0 is no guess."""
    if len(values) < 2:
        return 0.0
    factor = values[-1] / max(values[-2], 1e-9)
    return values[-1] * min(max(factor, 1.0), _MOST_GROWTH)
