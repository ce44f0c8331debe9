"""One CPU's runs of a contest, one after the other."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..failures import CellFailure
from ..metrics import TIME
from ..model.attempt import Attempt
from ..model.experiment import Cell
from ..model.machine import host_name
from ..programs.faults import read_log
from ..subjects.graph_files import GraphFile
from ..subjects.specs import Source
from ..worker import messages
from ..worker.client import Limits, Worker
from .measurement import rounded, subject_spec
from .side import Side
from .workers import Workers


@dataclass(frozen=True)
class DueRun:
    cell: Cell
    round: int
    seed: int
    source: Source
    file: GraphFile | None  # None for the input of a user's generator
    warm_up_sources: list[Source]


class Runner:
    def __init__(
        self, workers: Workers, side: Side, cpu: int | None, run_folder: Path, log: Path
    ) -> None:
        """Make a runner that alone uses these `workers`, and the scratch file `log`."""
        self._of_functions = workers
        # A program leaves nothing in its worker, which may so serve in every round.
        self._of_programs = workers.another()
        self._side = side
        self._cpu = cpu
        self._run_folder = str(run_folder.absolute())
        self._log = log
        self._refuses_warm_up: set[str] = set()  # subjects, by name

    def stop(self) -> None:
        self._of_functions.stop()
        self._of_programs.stop()

    def run(self, due: DueRun) -> Attempt:
        cell = self._side.relocate(due.cell)
        experiment = cell.experiment
        is_program = cell.subject.target.is_a_process
        fields: dict[str, Any] = {"seed": due.seed, "cpu": self._cpu}
        if due.file:
            fields["graph"] = due.file.hash
            fields["sizes"] = {"n": due.file.n, "m": due.file.m}
            fields["self_loops"] = due.file.self_loops
        # A program is held to the time limit by its worker.
        seconds = math.inf if is_program else experiment.time_limit
        limits = Limits(seconds, experiment.memory_limit_mb)
        worker = self._worker(cell, due)
        self._log.unlink(missing_ok=True)
        try:
            ran = self._call(worker, cell, due, limits, fields)
            # Our kernels are loaded when first needed, which is no part of a run.
            if ran.has_loaded and cell.subject.target.is_builtin:
                limits = limits.renewed()
                ran = self._call(worker, cell, due, limits, fields)
            fields |= _fields_of(ran)
        except CellFailure as failure:
            fields |= {"status": failure.status, "detail": failure.detail, "cause": failure.cause}
            fields["wall_seconds"] = rounded(limits.spent, 5) or None
        if not is_program:
            fields["log"] = read_log(self._log)
        if fields["status"] in ("crashed", "memory"):
            worker.recover()
        if worker.is_running:
            worker.send(messages.Close())
        return attempt_of(cell, due.round, **fields)

    def _worker(self, cell: Cell, due: DueRun) -> Worker:
        target = cell.subject.target
        if target.is_a_process:
            return self._of_programs.get(TIME, target, self._side, "warm")
        # In a new process for each round, no function can remember an instance.
        self._of_functions.begin_round(TIME, due.round)
        worker = self._of_functions.get(TIME, target, self._side, "warm")
        if cell.subject.name not in self._refuses_warm_up:
            request = messages.WarmUp(subject_spec(cell), due.warm_up_sources, keeps_unused=True)
            try:
                worker.ask(request, Limits(cell.experiment.time_limit))
            except CellFailure:  # a real fault will recur in the run
                self._refuses_warm_up.add(cell.subject.name)
        return worker

    def _call(
        self, worker: Worker, cell: Cell, due: DueRun, limits: Limits, fields: dict[str, Any]
    ) -> messages.Ran:
        """Make the run. Its input is noted in `fields` first, since the worker may be killed."""
        subject = subject_spec(cell, due.seed)
        keeping = messages.KeepInput(cell.id, subject, due.source, self._run_folder)
        fields["input_file"] = worker.ask(keeping, limits.renewed())
        request = messages.RunOnce(cell.id, self._run_folder, str(self._log), self._cpu)
        return worker.run_once(request, limits)


def attempt_of(cell: Cell, round: int, **fields: Any) -> Attempt:
    place = {"cell": cell.id, "round": round, "host": host_name()}
    return Attempt(meter=TIME.name, phase="first", **place, **fields)


def _fields_of(ran: messages.Ran) -> dict[str, Any]:
    fields: dict[str, Any] = {"status": ran.status, "detail": ran.detail, "cause": ran.cause}
    fields |= vars(ran.trace) | vars(ran.record)
    for clock in ("wall_seconds", "cpu_seconds"):
        if fields[clock]:
            fields[clock] = rounded(fields[clock], 5)
    if ran.sizes:
        fields |= {"graph": ran.graph, "sizes": ran.sizes}
    if ran.status != "ok":
        return fields
    examined = ran.examined
    assert examined.digest
    fields |= {"values": [rounded(max(ran.seconds, 1e-9), 5)], "waits": ran.waits}
    fields |= {"answer": examined.facts, "detail": examined.check_fault}
    fields |= {"digest": examined.digest.value, "unread": examined.digest.unread}
    return fields | {"digest_since": examined.digest.since_format, "warning": examined.warning}
