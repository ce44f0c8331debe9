"""The runs of a contest, in shuffled order, on one CPU or on several side by side."""

import queue
import random
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path

from ..failures import CellFailure
from ..model.attempt import Attempt
from ..model.experiment import Cell
from ..plan.cell_metrics import metrics_for
from ..plan.passes import due_runs
from ..subjects.specs import StoredGraph
from .cores import choose_cpus
from .runner import DueRun, Runner, attempt_of
from .scheduler import Scheduler

RUN_WORK = 0.5  # every run counts alike in the progress, which is fair as they are shuffled


@dataclass(frozen=True)
class ContestSetting:
    run_folder: Path  # for the inputs and the answers
    recipes: Mapping[str, str]  # by the id of the cell
    jobs: int = 1


def measure_contests(scheduler: Scheduler, cells: list[Cell], setting: ContestSetting) -> None:
    """Make the runs that the scheduler's attempts lack."""
    due = due_runs(cells, scheduler.attempts_of)
    if not due:
        return
    random.Random(scheduler.seed).shuffle(due)
    due.sort(key=lambda run: run[1])  # by round, so that a partial contest is of use
    runners = _runners(scheduler, setting)
    idle: queue.SimpleQueue[Runner] = queue.SimpleQueue()
    for runner in runners:
        idle.put(runner)

    def make(run: DueRun) -> Attempt:
        runner = idle.get()
        try:
            return runner.run(run)
        finally:
            idle.put(runner)

    prepared = []
    for cell, round in due:
        try:
            prepared.append(_prepare(scheduler, cell, round))
        except CellFailure as failure:
            reason = {"status": failure.status, "detail": failure.detail, "cause": failure.cause}
            _store(scheduler, cell, attempt_of(cell, round, **reason), setting)
    threads = ThreadPoolExecutor(len(runners))
    try:
        cell_of = {threads.submit(make, run): run.cell for run in prepared}
        for finished in as_completed(cell_of):
            _store(scheduler, cell_of[finished], finished.result(), setting)
    finally:
        with scheduler.budget.abandoning_requests():  # after Ctrl-C, some are still running
            threads.shutdown(cancel_futures=True)
        for runner in runners:
            runner.stop()


def _runners(scheduler: Scheduler, setting: ContestSetting) -> list[Runner]:
    (side,) = scheduler.sides
    runners = []
    for number, cpu in enumerate(choose_cpus(setting.jobs)):
        log = scheduler.graphs.folder / f"log-{number}"
        runners.append(Runner(scheduler.own_workers(), side, cpu, setting.run_folder, log))
    return runners


def _prepare(scheduler: Scheduler, cell: Cell, round: int) -> DueRun:
    """Build a run's graphs. Raises CellFailure if one of them, or a library, cannot be had."""
    (side,) = scheduler.sides
    if hint := side.missing_library(cell):
        raise CellFailure("unavailable", hint, "library")
    graphs = scheduler.graphs
    moved = side.relocate(cell)
    source = graphs.source(moved.graph)
    file = graphs.get(moved.graph) if isinstance(source, StoredGraph) else None
    warm_ups = []
    if not cell.subject.target.is_a_process:
        warm_ups = graphs.warm_up_sources(moved, keeps_unused=True)
    return DueRun(cell, round, cell.seed_in(round, scheduler.seed), source, file, warm_ups)


def _store(scheduler: Scheduler, cell: Cell, run: Attempt, setting: ContestSetting) -> None:
    run = run.model_copy(update={"recipe": setting.recipes[cell.id], "jobs": setting.jobs})
    scheduler.attempts.add(run)
    if cell.subject.target.is_a_process and run.round == 0 and run.status == "ok":
        _store_peak(scheduler, cell, run)
    scheduler.progress.advance(RUN_WORK)


def _store_peak(scheduler: Scheduler, cell: Cell, run: Attempt) -> None:
    """Let a program's run give its figure of memory too, which spares it a run for that meter."""
    shared = run.model_dump(include={"cell", "round", "host", "status", "phase", "sizes"})
    for metric in metrics_for(cell):
        if metric.resource == "space" and run.peak_bytes:
            scheduler.attempts.add(Attempt(meter=metric.name, values=[run.peak_bytes], **shared))
