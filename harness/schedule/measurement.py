"""One cell under one meter: open it in a worker, take the meter, and make the sample."""

import contextlib
import linecache
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..failures import Cause, CellFailure
from ..meters import Meter
from ..model.experiment import Cell
from ..model.machine import host_name
from ..model.sample import Sample
from ..model.sizes import SMALLEST_REQUIRED
from ..subjects.graph_files import GraphFiles
from ..worker.client import Limits, Worker


def subject_fields(cell: Cell) -> dict[str, Any]:
    """A subject as a worker takes it."""
    more = {"needs_fill": cell.subject.needs_fill, "time_limit": cell.experiment.time_limit}
    return cell.subject.model_dump() | more


@dataclass
class Measurement:
    """Once a step has failed, the later ones do nothing, and the sample says why."""

    cell: Cell
    meter: Meter
    round: int
    earlier: Sequence[Sample]  # of this cell, on every side
    fields: dict[str, Any] = field(default_factory=dict)  # of the sample
    seconds: float = 0.0  # of one call
    loaded: dict[str, str] = field(default_factory=dict)  # by a version, as `origins` gives it
    worker: Worker = field(init=False)

    def __post_init__(self) -> None:
        experiment = self.cell.experiment
        # A program's worker holds each run to the limit itself.
        seconds = math.inf if self.cell.subject.program else experiment.time_limit
        self._limits = Limits(seconds, experiment.memory_limit_mb)
        self.fields["status"] = "ok"
        side = self.fields.get("side", "")
        self._own = [s for s in self.earlier if s.status == "ok" and s.side == side]

    @property
    def is_ok(self) -> bool:
        return self.fields["status"] == "ok"

    def fail(self, status: str, detail: str, cause: Cause) -> None:
        self.fields |= {"status": status, "detail": detail, "cause": cause, "values": []}

    def sample(self) -> Sample:
        names = {"cell": self.cell.id, "meter": self.meter.metric.name, "round": self.round}
        return Sample(**names, host=host_name(), **self.fields)

    def open(
        self, worker: Worker, graphs: GraphFiles, seed: int, cold: str, warm_up: dict[str, Any]
    ) -> None:
        """The first call, and the check of its answer. `warm_up` is a request to the worker."""
        self.worker, cell = worker, self.cell
        try:
            source = graphs.source(cell.graph)
        except CellFailure as failure:
            return self.fail(failure.status, failure.detail, failure.cause)
        if isinstance(source, str):
            graph = graphs.get(cell.graph)
            self.fields |= {"graph": graph.hash, "sizes": {"n": graph.n, "m": graph.m}}
            self.fields["self_loops"] = graph.self_loops
        if not cell.subject.builtin:
            with contextlib.suppress(CellFailure):  # the real input shows whatever matters
                limits = Limits(self._limits.seconds, self._limits.megabytes)
                worker.ask("warm", limits, **warm_up)
        verified = {
            s.digest: s for s in self.earlier if s.digest and s.status == "ok" and not s.detail
        }
        # A kernel of ours or a program needs no warm-up, so a checked one is not called twice.
        needs_no_warm_up = cell.subject.builtin or (
            cell.subject.program and self.meter.metric.needs_calls
        )
        is_count_alone = self.meter.metric.is_emulated or (
            self.meter.metric.is_exact and needs_no_warm_up
        )
        is_checked = not (is_count_alone and self._own)
        reply = self._ask(
            "open",
            is_forgiven=bool(self._own) and self.meter.metric.is_emulated,
            subject=subject_fields(cell),
            source=source,
            seed=seed,
            verified=list(verified)[-20:] if is_checked else None,
            cold=cold,
        )
        self.seconds, self.loaded = reply.pop("seconds", 0.0), reply.pop("loaded", {})
        if cell.experiment.sampling.is_rising:
            self.fields["seconds"] = float(f"{self.seconds:.2g}")
        if same := verified.get(reply.get("digest", "")):
            reply |= {"answer": same.answer, "sizes": same.sizes}
        reply["remembers"] = reply.get("remembers") or self.fields.get("remembers", False)
        self.fields |= reply | {"sizes": self.fields.get("sizes", {}) | reply.get("sizes", {})}

    def cool(self, cold: str) -> None:
        if cold > self.fields.get("cold", ""):
            self._ask("cool", cold=cold)
            self.fields["cold"] = cold

    def take(self) -> None:
        if reply := self._ask("take", self.meter.is_intrusive, settings=self._settings):
            self.fields |= self.meter.complete(reply)

    def profile(self, is_deep: bool) -> None:
        reply = self._ask("profile", True, settings=self._settings, is_deep=is_deep)
        lines = self.meter.complete_profile(reply.get("lines", []))
        for line in lines:
            linecache.checkcache(line["file"])
            line["source"] = linecache.getline(line["file"], line["line"]).strip()[:200]
        self.fields["lines"] = lines

    def take_slice(self, loops: int, keep: bool = True) -> None:
        if reply := self._ask("slice", loops=loops, settings=self._settings):
            self.seconds = reply["seconds"]
            if keep:
                self.fields.setdefault("values", []).append(float(f"{reply['value']:.5g}"))
                self.fields |= {"loops": loops, "waits": reply["waits"]}

    @cached_property
    def _settings(self) -> dict[str, Any]:
        loops = next((s.loops for s in self._own if s.meter == self.meter.metric.name), 0)
        counts = 2 if self.fields["side"] else 1  # a comparison must see that a count repeats
        experiment = self.cell.experiment
        settings = experiment.model_dump(include={"memory_limit_mb", "step_limit"})
        settings |= experiment.sampling.model_dump(include={"values", "min_time"})
        return settings | {"loops": loops, "counts": counts}

    def _ask(self, do: str, is_forgiven: bool = False, **arguments: Any) -> dict[str, Any]:
        """With `is_forgiven`, a failure is the meter's, since the subject ran without it."""
        if self.is_ok:
            try:
                return self.worker.ask(do, self._limits, key=self.cell.id, **arguments)
            except CellFailure as failure:
                is_over_memory = failure.status == "memory" and not self.meter.metric.is_emulated
                if is_forgiven and not is_over_memory and failure.cause != "budget":
                    self.worker.recover()
                    if failure.status == "timeout" or failure.cause == "limit":
                        self.fail("skipped", f"too slow to trace: {failure.detail}", "limit")
                    elif failure.cause == "meter":
                        self.fail("skipped", failure.detail, "meter")
                    else:
                        self.fail("skipped", f"it failed: {failure.detail}", "meter")
                else:
                    self._blame(failure)
        return {}

    def _blame(self, failure: CellFailure) -> None:
        """A failure is the subject's, unless we chose an input that it may refuse."""
        graph, experiment = self.cell.graph, self.cell.experiment
        is_ours = experiment.has_automatic_sizes
        if is_ours and failure.status == "crashed" and (graph.n or 0) < SMALLEST_REQUIRED:
            self.fail("skipped", failure.detail, "small")
        elif failure.cause == "input" and graph.has_fixed_sizes:  # as where k must not pass n
            self.fail("skipped", failure.detail, "input")
        else:
            self.fail(failure.status, failure.detail, failure.cause)
