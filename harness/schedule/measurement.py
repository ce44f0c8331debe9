"""One cell under one meter: open it in a worker, take the meter, and make the attempt."""

import contextlib
import linecache
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from ..calls.call import Examined
from ..failures import Cause, CellFailure, Status
from ..meters import meter_for
from ..meters.meter import MeterSettings
from ..metrics import Metric
from ..model.attempt import Attempt
from ..model.experiment import Cell
from ..model.machine import host_name
from ..model.readings import Cold, Line, Trace, coldest
from ..model.sizes import SMALLEST_REQUIRED
from ..subjects.graph_files import GraphFiles
from ..subjects.specs import StoredGraph, SubjectSpec
from ..worker import messages
from ..worker.client import CallFailure, Limits, Worker

_MOST_VERIFIED = 20  # digests that are sent to a worker


def subject_spec(cell: Cell, seed: int = 1) -> SubjectSpec:
    subject = cell.subject
    return SubjectSpec(
        name=subject.name,
        target=subject.target,
        seed=seed,
        threads=subject.threads,
        needs_fill=subject.needs_fill,
        time_limit=cell.experiment.time_limit,
    )


class Measurement:
    """An attempt in the making. Once a step has failed, the later ones do nothing."""

    def __init__(
        self,
        cell: Cell,
        metric: Metric,
        graphs: GraphFiles,
        earlier: Sequence[Attempt],
        **place: Any,
    ) -> None:
        """Set up an attempt. `earlier` has the cell's attempts so far, on every side.

        `place` gives the round, the pair and the side.
        """
        self.cell = cell
        self.worker: Worker | None = None
        self.seconds = 0.0  # of one call
        self.loaded: dict[str, str] = {}  # as in `messages.Opened`
        self.draft = Attempt(
            cell=cell.id, meter=metric.name, host=host_name(), status="ok", **place
        )
        self._metric = metric
        self._graphs = graphs
        self._target = cell.subject.target
        self._meter = meter_for(metric.name, self._target.call_kind)
        self._earlier = [each for each in earlier if each.status == "ok"]
        self._earlier_on_side = [each for each in self._earlier if each.side == self.draft.side]
        # A process is held to the time limit by its worker, in each run.
        seconds = math.inf if self._target.is_a_process else cell.experiment.time_limit
        self._limits = Limits(seconds, cell.experiment.memory_limit_mb)

    @property
    def is_ok(self) -> bool:
        return self.draft.status == "ok"

    def note(self, **fields: Any) -> None:
        """Set some fields of the attempt."""
        self.draft = self.draft.model_copy(update=fields)

    def fail(self, status: Status, detail: str, cause: Cause) -> None:
        self.note(status=status, detail=detail, cause=cause, values=[])

    def finish(self) -> Attempt:
        self.note(phase="first" if self.draft.cold else "repeat")
        # Building it anew validates the fields, which `note` does not.
        return Attempt(**dict(self.draft))

    def open(self, worker: Worker, seed: int, cold: Cold, warm_up: messages.WarmUp) -> None:
        """Make the input, make the first call, and check its answer."""
        self.worker = worker
        try:
            source = self._graphs.source(self.cell.graph)
        except CellFailure as failure:
            self.fail(failure.status, failure.detail, failure.cause)
            return
        self.note(seed=seed)
        if isinstance(source, StoredGraph):
            file = self._graphs.get(self.cell.graph)
            self.note(graph=file.hash, sizes={"n": file.n, "m": file.m}, self_loops=file.self_loops)
        if not self._target.is_builtin:
            with contextlib.suppress(CellFailure):  # a real fault will recur on the real input
                worker.ask(warm_up, self._limits.renewed())

        # Earlier answers that need no second check. One with a `detail` crashed our check.
        verified = {
            each.digest: each
            for each in self._earlier
            if each.digest and not (each.unread or each.detail)
        }
        request = messages.Open(
            key=self.cell.id,
            subject=subject_spec(self.cell, seed),
            source=source,
            checks=self._needs_check(),
            verified=list(verified)[-_MOST_VERIFIED:],
            cold=cold,
        )
        has_run_before = bool(self._earlier_on_side)
        # If the subject has worked before, a failure now is the emulator's.
        if opened := self._ask(request, blames_meter=has_run_before and self._metric.is_emulated):
            self._note_opened(opened)
            self._note_answer(opened.examined, verified)

    def make_cold(self, cold: Cold) -> None:
        if coldest(cold, self.draft.cold) != self.draft.cold:
            self._ask(messages.MakeCold(self.cell.id, cold))
            self.note(cold=cold)

    def take(self) -> None:
        request = messages.Take(self.cell.id, self._settings)
        if taken := self._ask(request, blames_meter=self._meter.is_intrusive):
            reading = self._meter.complete(taken)
            # A count does not notice waiting, so what the first call showed is kept.
            reading.waits = reading.waits or (self._metric.is_exact and self.draft.waits)
            self.note(**vars(reading))

    def take_slice(self, loops: int, keep: bool = True) -> None:
        taken = self._ask(messages.TakeSlice(self.cell.id, self._settings, loops))
        if not taken:
            return
        self.seconds = taken.seconds
        if keep:
            values = [*self.draft.values, _rounded(taken.value, 5)]
            self.note(values=values, loops=loops, waits=taken.waits)

    def profile(self, is_deep: bool) -> list[Line]:
        request = messages.Profile(self.cell.id, self._settings, is_deep)
        lines = self._meter.complete_profile(self._ask(request, blames_meter=True) or [])
        return [replace(line, source=_source_of(line)) for line in lines]

    def _needs_check(self) -> bool:
        """Tell whether a call must be made before the meter's own, and its answer checked."""
        if not self._earlier_on_side:
            return True
        if self._metric.is_emulated:  # it would be slow
            return False
        # A timing needs the first call's seconds, to choose how many calls to loop over.
        if not self._metric.is_exact:
            return True
        # The call also warms a subject up, which a kernel of ours and a process do not need.
        if self._target.is_a_process:
            is_read_from_the_answer = not self._metric.needs_calls
            return is_read_from_the_answer
        return not self._target.is_builtin

    def _note_opened(self, opened: messages.Opened) -> None:
        self.seconds = opened.seconds
        self.loaded = opened.loaded
        self._note_trace(opened.trace)
        self.note(
            waits=opened.waits,
            startup=opened.startup,
            cold=opened.cold,
            remembers=opened.remembers or self.draft.remembers,
        )
        if opened.sizes:
            self.note(graph=opened.graph, sizes=opened.sizes)
        if self.cell.experiment.sampling.is_rising:
            # `next_size` reads this, to see whether the cost explodes.
            self.note(seconds=_rounded(opened.seconds, 2))

    def _note_trace(self, trace: Trace) -> None:
        self.note(
            wall_seconds=trace.wall_seconds and _rounded(trace.wall_seconds, 5),
            cpu_seconds=trace.cpu_seconds and _rounded(trace.cpu_seconds, 5),
            exit_code=trace.exit_code,
            log=trace.log,
        )

    def _note_answer(self, examined: Examined, verified: dict[str, Attempt]) -> None:
        digest = examined.digest
        if not digest:
            return
        self.note(digest=digest.value, unread=digest.unread, digest_since=digest.since_format)
        self.note(answer=examined.facts, detail=examined.check_fault)
        fill = examined.fill
        if same := verified.get(digest.value):  # it was not checked again
            self.note(answer=same.answer)
            fill = same.sizes.get("f")
        if fill is not None:
            self.note(sizes=self.draft.sizes | {"f": fill})

    @cached_property
    def _settings(self) -> MeterSettings:
        experiment = self.cell.experiment
        same_meter = (each for each in self._earlier_on_side if each.meter == self._metric.name)
        return MeterSettings(
            scratch=str(self._graphs.folder),
            values=experiment.sampling.values,
            min_time=experiment.sampling.min_time,
            loops=next((each.loops for each in same_meter), 0),
            counts=2 if self.draft.side else 1,  # a comparison must see that a count repeats
            step_limit=experiment.step_limit,
            memory_limit_mb=experiment.memory_limit_mb,
        )

    def _ask(
        self, request: messages.Request[messages.Reply], blames_meter: bool = False
    ) -> messages.Reply | None:
        """Get the worker's reply, or else record the failure and return None.

        With `blames_meter`, the subject is known to run without the meter.
        """
        if not (self.is_ok and self.worker):
            return None
        try:
            return self.worker.ask(request, self._limits)
        except CellFailure as failure:
            is_over_memory = failure.status == "memory" and not self._metric.is_emulated
            if blames_meter and not is_over_memory and failure.cause != "budget":
                self.worker.recover()
                self._blame_meter(failure)
            else:
                self._blame_subject(failure)
            return None

    def _blame_meter(self, failure: CellFailure) -> None:
        if failure.status == "timeout" or failure.cause == "limit":
            self.fail("skipped", f"too slow to trace: {failure.detail}", "limit")
        elif failure.cause == "meter":
            self.fail("skipped", failure.detail, "meter")
        else:
            self.fail("skipped", f"it failed: {failure.detail}", "meter")

    def _blame_subject(self, failure: CellFailure) -> None:
        """Record a failure as the subject's, unless we chose an input that it may refuse."""
        graph = self.cell.graph
        is_tiny = self.cell.experiment.has_automatic_sizes and (graph.n or 0) < SMALLEST_REQUIRED
        # An empty trace must not overwrite that of the first call.
        if isinstance(failure, CallFailure) and failure.trace != Trace():
            self._note_trace(failure.trace)
        if is_tiny and failure.status == "crashed":
            self.fail("skipped", failure.detail, "small")
        elif (
            failure.cause == "input" and graph.has_fixed_sizes
        ):  # it refuses our sizes, as when k must not exceed n
            self.fail("skipped", failure.detail, "input")
        else:
            self.fail(failure.status, failure.detail, failure.cause)


def _rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def _source_of(line: Line) -> str:
    linecache.checkcache(line.file)
    return linecache.getline(line.file, line.line).strip()[:200]
