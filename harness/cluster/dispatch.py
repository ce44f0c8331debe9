"""Spreading a study over a Dask cluster. A group of series stays on one host, or starts again."""

import contextlib
import importlib
import logging
import time
import uuid
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from ...algorithms.errors import InputError
from ...datasets.folders import atomic_file
from ..grouping import grouped
from ..model.attempt import Attempt
from ..model.experiment import Cell
from ..model.machine import Machine, host_name, this_machine
from ..model.study import Study
from ..plan.passes import is_complete
from ..schedule.contest import ContestSetting
from ..schedule.rising_sizes import StopRule
from ..schedule.rounds import take_over
from ..schedule.scheduler import Progress
from ..storage.attempts import Attempts
from ..subjects.graph_files import GraphFiles
from ..subjects.sources import own_fingerprint
from .task import Task, perform

_CONNECT_TIMEOUT = 10
_WORKER_WAIT = 60
_MOST_LOSSES = 3
_LOST = "the scheduler was lost; finished measurements are kept, and --resume goes on"


@dataclass
class _Group:
    cells: list[Cell]
    losses: int = 0
    # The progress shown so far, which is taken back if the group loses its worker.
    reported: float = 0.0


@dataclass
class _Job:
    group: _Group
    address: str
    future: Any
    queue: Any


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            self._dask = importlib.import_module("distributed")
        except ModuleNotFoundError:
            raise InputError(
                '--scheduler needs Dask; run `pip install ".[cluster]"` in our checkout'
            ) from None
        for name in ("distributed", "distributed.client"):  # or a lost scheduler prints tracebacks
            logging.getLogger(name).setLevel(logging.CRITICAL)
        try:
            self._client = self._dask.Client(
                address, timeout=_CONNECT_TIMEOUT, set_as_default=False
            )
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(f"{address}: no Dask scheduler answers ({str(error)[:200]})") from None
        self._address = address
        self._hosts: dict[str, str] = {}  # by worker address
        self.machines: dict[str, Machine] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with contextlib.suppress(Exception):  # the scheduler may be gone
            self._client.close(timeout=5)

    def run(
        self,
        study: Study,
        rule: StopRule,
        folders: list[Path],
        graphs: GraphFiles,
        attempts: Attempts,
        progress: Progress,
        contests: ContestSetting,
        on_hosts: Callable[[dict[str, Machine]], None],
    ) -> None:
        groups = grouped(study.cells(), lambda cell: cell.group)
        waiting = [_Group(cells) for cells in groups.values() if not _is_done(cells, attempts)]
        jobs: dict[str, _Job] = {}  # by host, as a host times one cell at a time
        while waiting or jobs:
            with self._connected():
                workers = self._live_workers()
            on_hosts(self.machines)
            for address, host in workers.items():
                if host not in jobs and (group := _choose(waiting, host, workers, attempts)):
                    take_over(group.cells, attempts, host)
                    finished = [attempt for cell in group.cells for attempt in attempts.of(cell)]
                    task = Task(group.cells, study.seed, rule, finished, folders, contests)
                    task.add_files(graphs)
                    jobs[host] = self._submit(group, task, address)
            for host, job in list(jobs.items()):
                outcome = job.future.status if job.address in workers else "lost"
                # This comes after the status, so that nothing is left behind.
                self._relay(job, attempts, progress, contests.run_folder)
                if outcome != "pending":
                    del jobs[host]
                    if not self._conclude(job, outcome):
                        if not job.group.cells[0].experiment.sampling.has_single_runs:
                            progress.advance(-job.group.reported)
                        waiting.insert(0, _Group(job.group.cells, job.group.losses))
            time.sleep(0.1)

    @contextlib.contextmanager
    def _connected(self) -> Iterator[None]:
        """Turn the many kinds of error that Dask raises for a lost scheduler into one of ours."""
        try:
            yield
        except InputError:
            raise
        except Exception:
            raise InputError(f"{self._address}: {_LOST}") from None

    def _live_workers(self) -> dict[str, str]:
        deadline = time.monotonic() + _WORKER_WAIT
        while time.monotonic() < deadline:
            if self._client.status != "running":
                raise InputError(f"{self._address}: {_LOST}")
            # Its keys are the addresses of the live workers.
            addresses = list(self._client.nthreads())
            for address in addresses:
                if address not in self._hosts:
                    self._introduce(address)
            if live := {each: self._hosts[each] for each in addresses if each in self._hosts}:
                return live
            time.sleep(0.5)
        raise InputError(f"{self._address}: no worker for {_WORKER_WAIT} s; start `dask worker`")

    def _introduce(self, address: str) -> None:
        try:
            host, code, machine = self._client.run(_describe_host, workers=[address])[address]
        except ImportError:
            raise InputError(f"{address}: chordalbench is not installed on this worker") from None
        except (OSError, KeyError):  # it has just gone
            return
        if code != own_fingerprint():
            raise InputError(f"{address}: {host} has another version of chordalbench")
        self._hosts[address] = host
        self.machines[host] = machine

    def _submit(self, group: _Group, task: Task, address: str) -> _Job:
        name = f"chordalbench-{uuid.uuid4().hex}"
        with self._connected():
            queue = self._dask.Queue(name, client=self._client)
            future = self._client.submit(
                perform, task, name, key=name, workers=[address], pure=False
            )
        return _Job(group, address, future, queue)

    def _relay(self, job: _Job, attempts: Attempts, progress: Progress, run_folder: Path) -> None:
        with self._connected():
            messages = job.queue.get(batch=True)
        for message in messages:
            if isinstance(message, str):
                attempts.add(Attempt.model_validate_json(message))
            elif isinstance(message, dict):  # an input or an answer of a contest
                with atomic_file(run_folder / message["name"]) as stream:
                    stream.write(zlib.decompress(message["content"]))
            else:  # an amount of progress
                job.group.reported += message
                progress.advance(message)

    def _conclude(self, job: _Job, outcome: str) -> bool:
        """Close a job. Returns True if its group is done, and False if it lost its worker."""
        with self._connected():
            error = job.future.exception() if outcome == "error" else None
            job.future.cancel()
            job.queue.close()
        if outcome == "finished":
            return True
        if error and not isinstance(error, self._dask.KilledWorker):
            raise InputError(f"{job.address}: {error}")
        job.group.losses += 1
        if job.group.losses == _MOST_LOSSES:
            raise InputError(
                f"{'/'.join(job.group.cells[0].group)}: {_MOST_LOSSES} workers were lost on it"
            )
        return False


def _is_done(cells: list[Cell], attempts: Attempts) -> bool:
    """Tell whether a contest's instance is complete. Any other group may still want a profile."""
    return cells[0].experiment.sampling.has_single_runs and is_complete(cells, attempts.of)


def _choose(
    waiting: list[_Group], host: str, workers: dict[str, str], attempts: Attempts
) -> _Group | None:
    """Pick the next group for a host: one that it began, or one that no live host began."""
    for group in waiting:
        # A group that nobody has begun may go to any host.
        owner = next((attempt.host for cell in group.cells for attempt in attempts.of(cell)), host)
        if owner == host or owner not in workers.values():
            waiting.remove(group)
            return group
    return None


def _describe_host() -> tuple[str, str, Machine]:
    return host_name(), own_fingerprint(), this_machine(calibrated=True)
