"""One cell under one meter: open it in a worker, take the meter, and make the attempt."""

import contextlib
import linecache
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from ..calls.call import Examined
from ..calls.files_run import FilesRun
from ..failures import Cause, CellFailure, Status
from ..meters import meter_for
from ..meters.meter import MeterSettings
from ..metrics import Metric, floors
from ..model.attempt import FAILURES, Attempt
from ..model.experiment import Cell
from ..model.machine import host_name
from ..model.readings import Line, Phase, Reading, Trace, source_text
from ..model.sizes import SMALLEST_REQUIRED
from ..subjects.graph_files import GraphFiles
from ..subjects.specs import StoredGraph, SubjectSpec
from ..worker import messages
from ..worker.client import CallFailure, Limits, Worker

_MOST_VERIFIED = 20  # digests that are sent to a worker


def subject_spec(cell: Cell, seed: int = 1, time_limit: float | None = None) -> SubjectSpec:
    subject = cell.subject
    return SubjectSpec(
        name=subject.name,
        target=subject.target,
        seed=seed,
        threads=subject.threads,
        needs_fill=subject.needs_fill,
        time_limit=time_limit or cell.experiment.time_limit,
    )


class Measurement:
    """An attempt in the making. Once a step has failed, the later ones do nothing."""

    def __init__(
        self,
        cell: Cell,
        metric: Metric,
        phases: Sequence[Phase],
        graphs: GraphFiles,
        earlier: Sequence[Attempt],
        stretch: float,
        **place: Any,
    ) -> None:
        """Set up an attempt. `earlier` has the cell's attempts so far, on every side.

        `stretch` is the budget's, and `place` gives the round, the pair and the side. Of several
        `phases`, each gets an attempt of its own, and a failure is the last one's.
        """
        self.cell = cell
        self.worker: Worker | None = None
        self.seconds = 0.0  # of one call
        self.loaded: dict[str, str] = {}  # as in `messages.Opened`
        self.files_run: FilesRun | None = None
        self.forks = False  # each call is to be made in a fork
        self.has_crashed = False  # a call did, whoever gets the blame
        self.can_fork = True  # False: the worker could not, and did nothing
        self.draft = Attempt(
            cell=cell.id,
            meter=metric.name,
            phase=phases[-1],
            host=host_name(),
            status="ok",
            **place,
        )
        self._phases = list(phases)
        self._earlier_phases: dict[Phase, Reading] = {}
        self._metric = metric
        self._stretch = stretch
        self._graphs = graphs
        self._target = cell.subject.target
        self._meter = meter_for(metric.name, self._target.call_kind)
        self._earlier = [each for each in earlier if each.status == "ok"]
        self._earlier_on_side = [each for each in self._earlier if each.side == self.draft.side]
        # A process is held to the time limit by its worker, in each run.
        seconds = math.inf if self._target.is_a_process else cell.experiment.time_limit
        self._limits = Limits(seconds, cell.experiment.memory_limit_mb)
        # A first call is timed after its repeats, which have shown that the subject works.
        self._is_second_timing = self.is_of_first_calls and not metric.is_exact
        if self._is_second_timing:  # its forks hold copies of the whole worker
            self._limits.megabytes = math.inf

    @property
    def is_of_first_calls(self) -> bool:
        """Tell whether it needs a worker that has never made this call."""
        return self._target.may_remember and not {"startup", "first"}.isdisjoint(self._phases)

    @property
    def has_used_up_worker(self) -> bool:
        """Tell whether the worker has made a first call itself, or holds what many calls kept."""
        return (self.is_of_first_calls and not self.forks) or self.draft.phase == "kept"

    @property
    def may_run_beside_others(self) -> bool:
        """Tell whether it is the count of a suite's benchmark, which no other process disturbs."""
        return self._metric.is_emulated and bool(self._target.suite_module)

    @property
    def takes_single_calls(self) -> bool:
        return self.draft.phase != "repeat" or self.draft.is_fresh

    @property
    def is_ok(self) -> bool:
        return self.draft.status == "ok"

    @property
    def has_failed(self) -> bool:
        return self.draft.status in FAILURES

    def note(self, **fields: Any) -> None:
        """Set some fields of the attempt."""
        self.draft = self.draft.model_copy(update=fields)

    def fail(self, status: Status, detail: str, cause: Cause) -> None:
        self.note(status=status, detail=detail, cause=cause, values=[])

    def finish(self) -> list[Attempt]:
        drafts = []
        for phase, reading in self._earlier_phases.items():
            shared = {"files": {}, "dependencies": {}}  # it is enough that the last has these
            drafts.append(self.draft.model_copy(update=vars(reading) | shared | {"phase": phase}))
        # Building each anew validates the fields, which copying does not.
        return [Attempt(**dict(draft)) for draft in (*drafts, self.draft)]

    def open(self, seed: int, warm_up: messages.WarmUp, forks: bool) -> None:
        """Make the input, make a call, and check its answer."""
        assert self.worker
        self.forks = forks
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
                self.worker.ask(warm_up, self._limits.renewed())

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
            lazy_depth=max((each.lazy_depth for each in self._earlier_on_side), default=0),
            is_unused=self.is_of_first_calls,
            forks=forks,
            is_first=not self._earlier_on_side,
            traces_files=warm_up.traces_files,
        )
        # If the subject has worked before, a failure now is the emulator's, or the fork's.
        blames_meter = bool(self._earlier_on_side) and self._metric.is_emulated
        if opened := self._ask(request, blames_meter or self._is_second_timing):
            self._note_opened(opened)
            self._note_answer(opened.examined, verified)

    def take(self) -> None:
        # A comparison must see that a count of work repeats, and that a process's peak does.
        is_of_a_short_process = self._target.is_a_process and not self._target.is_anytime
        may_vary = self._metric.resource == "time" or (
            self._metric.resource and is_of_a_short_process
        )
        times = 2 if self._metric.is_exact and may_vary and self.draft.side else 1
        request = messages.Take(self.cell.id, self._settings, self._phases, times)
        taken = self._ask(request, self._meter.is_intrusive or self._is_second_timing)
        if not taken:
            return
        readings: dict[Phase, Reading] = {phase: self._reading(taken[phase]) for phase in taken}
        self.note(**vars(readings.pop(self.draft.phase)))
        self._earlier_phases = readings

    def count_once(self, seed: int) -> None:
        """Count a first and a second call of a benchmark that has worked, as cheaply as can be."""
        self.note(seed=seed)
        request = messages.CountOnce(subject_spec(self.cell, seed), self._settings)
        readings = []
        for taken, waited in self._ask(request, blames_meter=True) or []:
            readings.append(self._meter.complete(taken))
            readings[-1].waits = waited > floors.FIRST_CALL["seconds"]
        if readings:
            first, second = readings
            self._earlier_phases = {"first": first}
            self.note(**vars(second))

    def take_slice(self, loops: int, keep: bool = True) -> None:
        request = messages.TakeSlice(self.cell.id, self._settings, loops)
        taken = self._ask(request, blames_meter=self._is_second_timing)
        if not taken:
            return
        self.seconds = taken.seconds
        if keep:
            values = [*self.draft.values, rounded(taken.value, 5)]
            self.note(values=values, loops=loops, waits=taken.waits)

    def profile(self, is_deep: bool) -> list[Line]:
        request = messages.Profile(self.cell.id, self._settings, is_deep)
        lines = self._meter.complete_profile(self._ask(request, blames_meter=True) or [])
        return [replace(line, source=_source_of(line)) for line in lines]

    def _reading(self, taken: list[Any]) -> Reading:
        reading, *others = map(self._meter.complete, taken)
        for other in others:
            reading.values += other.values
        # A count does not notice waiting, so what the checked call showed is kept.
        reading.waits = reading.waits or (self._metric.is_exact and self.draft.waits)
        return reading

    def _needs_check(self) -> bool:
        """Tell whether a call must be made before the meter's own, and its answer checked."""
        if not self._earlier_on_side:
            return True
        if self._metric.is_emulated:  # it would be slow
            return False
        if self._is_second_timing:  # once, to see that the subject works in a fork
            return self.forks and not any(each.phase == "first" for each in self._earlier_on_side)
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
        self.files_run = opened.files_run
        self.can_fork = opened.can_fork
        self.note(waits=opened.waits, startup=opened.startup)
        self.note(lazy_depth=opened.lazy_depth, has_endless_iterator=opened.has_endless_iterator)
        if not self._metric.is_exact:
            self.note(is_fresh=opened.is_fresh)
        if opened.sizes:
            self.note(graph=opened.graph, sizes=opened.sizes)
        if self.cell.experiment.sampling.is_rising:
            # `next_size` reads this, to see whether the cost explodes.
            self.note(seconds=rounded(opened.seconds, 2))

    def _note_trace(self, trace: Trace) -> None:
        self.note(
            wall_seconds=trace.wall_seconds and rounded(trace.wall_seconds, 5),
            cpu_seconds=trace.cpu_seconds and rounded(trace.cpu_seconds, 5),
            exit_code=trace.exit_code,
            log=trace.log,
        )

    def _note_answer(self, examined: Examined, verified: dict[str, Attempt]) -> None:
        digest = examined.digest
        if not digest:
            return
        self.note(digest=digest.value, unread=digest.unread, digest_since=digest.since_format)
        self.note(answer=examined.facts, detail=examined.check_fault, warning=examined.warning)
        fill = examined.fill
        if same := verified.get(digest.value):  # it was not checked again
            self.note(answer=same.answer, warning=same.warning)
            fill = same.sizes.get("f")
        if fill is not None:
            self.note(sizes=self.draft.sizes | {"f": fill})

    @cached_property
    def _settings(self) -> MeterSettings:
        experiment = self.cell.experiment
        kind = (self._metric.name, self.draft.phase)
        same_meter = (each for each in self._earlier_on_side if (each.meter, each.phase) == kind)
        return MeterSettings(
            scratch=str(self._graphs.folder),
            values=experiment.sampling.values,
            min_time=experiment.sampling.min_time,
            loops=next((each.loops for each in same_meter), 0),
            phase=self.draft.phase,
            is_fresh=self.draft.is_fresh,
            stretch=self._stretch,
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
            self.has_crashed = failure.status == "crashed" and not failure.cause
            is_over_memory = failure.status == "memory" and not self._metric.is_emulated
            is_the_subjects = is_over_memory or failure.status == "wrong"
            if blames_meter and not is_the_subjects and failure.cause != "budget":
                self.worker.recover()
                self._blame_meter(failure)
            else:
                self._blame_subject(failure)
            return None

    def _blame_meter(self, failure: CellFailure) -> None:
        if failure.status == "timeout" or failure.cause == "limit":
            what = "too slow as a first call" if self._is_second_timing else "too slow to trace"
            self.fail("skipped", f"{what}: {failure.detail}", "limit")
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


def rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def _source_of(line: Line) -> str:
    linecache.checkcache(line.file)
    return source_text(linecache.getline(line.file, line.line))
