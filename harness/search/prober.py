"""Rough, quick figures of one subject on many graphs, from a single worker."""

import math
from typing import Self

from ...datasets.graph_classes import is_in
from ..failures import CellFailure
from ..meters.meter import MeterSettings
from ..metrics import Metric
from ..model.experiment import Cell
from ..model.graph_spec import GraphSpec
from ..plan.cell_metrics import metrics_for
from ..schedule.measurement import subject_spec
from ..schedule.side import Side
from ..schedule.workers import Workers
from ..subjects.graph_files import GraphFiles
from ..subjects.instances import Instance
from ..worker import messages
from ..worker.budget import Budget
from ..worker.client import Limits, Worker

STEP_LIMIT = 3_000_000  # of one probe
_TIME_LIMIT_SHARE = 0.2  # of a cell's time limit, for one probe


class OutOfTime(Exception):
    """The time for this part of the search is spent."""


class Prober:
    def __init__(self, cell: Cell, side: Side, graphs: GraphFiles, budget: Budget) -> None:
        """Get ready to probe the subject of `cell`, whose own graph is not used."""
        self.subject = cell.subject
        self.metrics = _cheapest_metrics(cell)
        self._time_limit = _TIME_LIMIT_SHARE * cell.experiment.time_limit
        self.end = math.inf  # on the budget's clock; no probe is begun after it
        self._experiment = cell.experiment
        self._moved = side.relocate(cell)
        self._side = side
        self._graphs = graphs
        self._budget = budget
        self._workers = Workers(graphs.folder, budget)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._workers.stop()

    def asks_for_directions(self) -> bool:
        target = self.subject.target
        if target.is_builtin or not target.functions:
            return False
        try:
            return self._worker().ask(messages.AsksForDirections(subject_spec(self._moved)))
        except CellFailure:  # the first probe will meet the same fault
            return False

    def sizes(self, graph: GraphSpec) -> dict[str, int]:
        file = self._graphs.get(graph)
        return {"n": file.n, "m": file.m}

    def instance(self, graph: GraphSpec) -> Instance:
        return Instance(self._graphs.source(graph))

    def is_in(self, classes: list[str], graph: GraphSpec) -> bool:
        if set(classes) <= {"directed"}:
            return True
        instance = self.instance(graph)
        return is_in(classes, instance.graph, instance.arcs)

    def probe(self, graph: GraphSpec, metric: Metric, checks: bool = False) -> messages.Probed:
        """Take a figure. A call that passes a limit on its cost has the cause "limit"."""
        if self._budget.now() > self.end:
            raise OutOfTime
        subject = subject_spec(self._moved, graph.seed, self._time_limit)
        settings = MeterSettings(str(self._graphs.folder), step_limit=STEP_LIMIT)
        # A process is held to the time limit by its worker.
        seconds = math.inf if self.subject.target.is_a_process else self._time_limit
        try:
            request = messages.Probe(
                subject, self._graphs.source(graph), metric.name, settings, checks
            )
            probed = self._worker().ask(request, Limits(seconds, self._experiment.memory_limit_mb))
        except CellFailure as failure:
            if failure.cause == "budget":
                raise OutOfTime from None
            probed = messages.Probed(status=failure.status, detail=failure.detail)
        if probed.status in ("timeout", "memory"):
            probed.cause = "limit"
        return probed

    def _worker(self) -> Worker:
        return self._workers.get(self.metrics[0], self.subject.target, self._side, "warm")


def _cheapest_metrics(cell: Cell) -> list[Metric]:
    """Choose quick metrics that see all of the work that the claims are about. Counts go first."""
    subject = cell.subject
    taken = metrics_for(cell)
    chosen = []
    if subject.claim:
        of_time = [metric for metric in taken if metric.resource == "time"]
        quick = [metric for metric in of_time if not metric.is_emulated]
        counts = [metric for metric in quick if metric.is_exact]
        if counts and subject.target.has_counting_build:
            chosen = counts
        else:
            chosen = sorted(quick or of_time, key=lambda metric: not metric.is_exact)
    if subject.space:
        chosen += [metric for metric in taken if metric.resource == "space"]
    return chosen
