"""One visit to a cell: open it in a worker, apply a meter, and make the sample."""

import importlib.util
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ..model.machine import host_name
from ..model.sample import Sample
from ..model.study import Cell, Meter, Subject
from ..subjects.graph_files import Shelf
from ..worker.client import Caps, CellFailure, Worker


@dataclass
class Visit:
    """Once a step has failed, the later ones do nothing, and the sample says why."""

    cell: Cell
    meter: Meter
    round: int
    worker: Worker
    earlier: Sequence[Sample]  # of this cell
    estimate: float = 0.0  # seconds a call
    _fields: dict[str, Any] = field(default_factory=lambda: {"status": "ok"})

    def __post_init__(self) -> None:
        experiment = self.cell.experiment
        self._caps = Caps(experiment.time_limit, experiment.memory_limit_mb)

    @property
    def is_ok(self) -> bool:
        return self._fields["status"] == "ok"

    def with_meter(self, meter: Meter) -> "Visit":
        """Another visit to the same open cell."""
        opened = {
            key: value for key, value in self._fields.items() if key not in ("values", "loops")
        }
        return replace(self, meter=meter, _fields=opened)

    def fail(self, status: str, detail: str) -> None:
        self._fields |= {"status": status, "detail": detail, "values": []}

    def sample(self) -> Sample:
        return Sample(
            cell=self.cell.id, meter=self.meter, round=self.round, host=host_name(), **self._fields
        )

    def open(self, shelf: Shelf, seed: int) -> None:
        """The first call, and the check of its answer. For steps, that is the measurement."""
        try:
            graph = shelf.get(self.cell.graph)
        except CellFailure as failure:
            return self.fail(failure.status, failure.detail)
        self._fields |= {"graph": graph.hash, "n": graph.n, "m": graph.m}
        verified = {
            sample.digest: sample
            for sample in self.earlier
            if sample.digest and sample.status == "ok"
        }
        reply = self._ask(
            "open",
            subject=self.cell.subject.model_dump(),
            graph=str(graph.path),
            seed=seed,
            verified=list(verified)[-20:],
            step_limit=self.cell.experiment.step_limit if self.meter == "steps" else 0,
        )
        if reply:
            self.estimate = reply.pop("seconds") or 0.0
            if "steps" in reply:
                reply["values"] = [reply.pop("steps")]
            if same := verified.get(reply["digest"]):
                reply |= {"answer": same.answer, "f": same.f}
            self._fields |= reply

    def measure(self, shelf: Shelf) -> None:
        experiment = self.cell.experiment
        if self.meter == "time":
            loops = next(
                (s.loops for s in self.earlier if s.meter == "time" and s.status == "ok"), 0
            )
            reply = self._ask(
                "time", values=experiment.values, min_time=experiment.min_time, loops=loops
            )
            self._fields |= reply
        elif self.meter == "memory":
            self._fields |= self._ask("memory", scratch=str(shelf.folder))
            if max(self._fields.get("values") or [0]) > experiment.memory_limit_mb * 1e6:
                self.fail("memory", f"over the limit of {experiment.memory_limit_mb:g} MB")

    def take_slice(self, loops: int, keep: bool = True) -> None:
        if reply := self._ask("slice", loops=loops):
            self.estimate = reply["seconds"]
            if keep:
                self._fields.setdefault("values", []).append(float(f"{self.estimate:.5g}"))
                self._fields["loops"] = loops

    def _ask(self, do: str, **arguments: Any) -> dict[str, Any]:
        if self.is_ok:
            try:
                return self.worker.ask(do, self._caps, key=self.cell.id, **arguments)
            except CellFailure as failure:
                # Tracing can slow a call a hundredfold, which is no fault of a subject that ran.
                has_run = any(sample.status == "ok" for sample in self.earlier)
                is_traced = do == "memory" or (self.meter == "steps" and has_run)
                if failure.status == "timeout" and is_traced:
                    self.fail("skipped", f"too slow to trace: {failure.detail}")
                else:
                    self.fail(failure.status, failure.detail)
        return {}


def interleave(visits: Sequence[Visit], slice_seconds: float, turns: int) -> None:
    """Time open visits in short alternating slices, so that the machine's moods hit all alike."""
    for visit in visits:
        if visit.estimate < slice_seconds:  # a second, warm call gives a fair estimate
            visit.take_slice(1, keep=False)
    loops = [math.ceil(slice_seconds / max(visit.estimate, 1e-7)) for visit in visits]
    if max(loops) <= 2 * min(loops):  # equal counts share the cost of a cold start equally
        loops = [max(loops)] * len(visits)
    pairs = list(zip(visits, loops, strict=True))
    for turn in range(turns):
        for visit, count in pairs[:: -1 if turn % 2 else 1]:
            was_ok = visit.is_ok
            visit.take_slice(count)
            if was_ok and not visit.is_ok:
                return


def missing_requirement(subject: Subject) -> str | None:
    """How to get the library that a subject needs, if it is not installed."""
    if not subject.requires:
        return None
    module, extra = subject.requires
    if importlib.util.find_spec(module.partition(".")[0]) and importlib.util.find_spec(module):
        return None
    return f'{module} is not installed; run `pip install ".[{extra}]"` in the chordalbench checkout'
