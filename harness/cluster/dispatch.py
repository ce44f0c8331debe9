"""Spreading a study over a Dask cluster. A group of series stays on one host, or starts again."""

import fcntl
import importlib
import os
import tempfile
import time
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from ...algorithms.errors import InputError
from ..grouping import grouped
from ..model.machine import Machine, host_name, this_machine
from ..model.sample import Record, Restart, Sample
from ..model.study import Cell, Study
from ..schedule.rounds import Observer, Runner, is_complete, workload
from ..subjects.graph_files import Shelf
from ..subjects.sources import own_fingerprint
from .task import Parcel, pack, unpack

_CONNECT_TIMEOUT = 10
_WORKER_WAIT = 60
_MOST_LOSSES = 3


@dataclass
class _Group:
    cells: list[Cell]
    samples: list[Sample]
    losses: int = 0
    reported: float = 0.0  # progress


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
        try:
            self._client = self._dask.Client(
                address, timeout=_CONNECT_TIMEOUT, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise InputError(f"{address}: no Dask scheduler answers ({error})") from None
        self._address = address
        self._hosts: dict[str, str] = {}  # by worker address
        self.machines: dict[str, Machine] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._client.close(timeout=5)

    def run(
        self,
        study: Study,
        folders: list[Path],
        shelf: Shelf,
        observer: Observer,
        finished: list[Sample],
        on_hosts: Callable[[dict[str, Machine]], None],
    ) -> None:
        by_cell = grouped((s for s in finished if s.status != "unavailable"), lambda s: s.cell)
        waiting = [
            _Group(cells, [sample for cell in cells for sample in by_cell.get(cell.id, [])])
            for cells in grouped(study.cells(), lambda cell: cell.group).values()
        ]
        jobs: dict[str, _Job] = {}  # by host, as a host times one cell at a time
        announced: dict[str, Machine] = {}
        while waiting or jobs:
            workers = self._live_workers()
            if self.machines != announced:
                on_hosts(announced := dict(self.machines))
            for address, host in workers.items():
                if host not in jobs and (
                    group := _choose(waiting, host, set(workers.values()), observer)
                ):
                    parcel = pack(study, group.cells, group.samples, folders, shelf)
                    jobs[host] = self._submit(group, parcel, address)
            for host, job in list(jobs.items()):
                outcome = job.future.status if job.address in workers else "lost"
                self._relay(job, observer)  # after the status was read, so nothing is left behind
                if outcome != "pending":
                    del jobs[host]
                    if not self._conclude(job, outcome, observer):
                        waiting.insert(0, job.group)
            time.sleep(0.1)

    def _live_workers(self) -> dict[str, str]:
        deadline = time.monotonic() + _WORKER_WAIT
        while time.monotonic() < deadline:
            if self._client.status != "running":
                raise InputError(f"{self._address}: the scheduler was lost; use --resume to go on")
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
        self._hosts[address], self.machines[host] = host, machine

    def _submit(self, group: _Group, parcel: Parcel, address: str) -> _Job:
        name = f"chordalbench-{uuid.uuid4().hex}"
        queue = self._dask.Queue(name, client=self._client)
        future = self._client.submit(
            _measure_parcel, parcel, name, key=name, workers=[address], pure=False
        )
        return _Job(group, address, future, queue)

    def _relay(self, job: _Job, observer: Observer) -> None:
        for message in job.queue.get(batch=True):
            if isinstance(message, str):
                job.group.samples.append(sample := Sample.model_validate_json(message))
                observer.record(sample)
            else:
                job.group.reported += message
                observer.advance(message)

    def _conclude(self, job: _Job, outcome: str, observer: Observer) -> bool:
        """Whether the group is done. If its worker was lost, it is made ready to start again."""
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
        _restart(job.group, observer)
        return False


def _choose(waiting: list[_Group], host: str, hosts: set[str], observer: Observer) -> _Group | None:
    """The next group for a host: one that it began, or one that no live host began."""
    for group in list(waiting):
        owner = group.samples[0].host if group.samples else host
        if owner != host and owner in hosts:
            continue
        waiting.remove(group)
        if owner != host and is_complete(group.cells, group.samples):
            observer.advance(workload(group.cells))
            continue
        if owner != host:
            _restart(group, observer)
        return group
    return None


def _restart(group: _Group, observer: Observer) -> None:
    observer.record(Restart(restart=[cell.id for cell in group.cells]))
    observer.advance(-group.reported)
    group.samples, group.reported = [], 0.0


def _describe_host() -> tuple[str, str, Machine]:
    return host_name(), own_fingerprint(), this_machine()


class _Courier:
    """The observer on a host: sends samples home, and stops when nobody waits for them."""

    def __init__(self, name: str) -> None:
        dask = importlib.import_module("distributed")
        self._name, self._worker = name, dask.get_worker()
        self._queue = dask.Queue(name, client=dask.get_client())

    def pulse(self) -> None:
        task = self._worker.state.tasks.get(self._name)
        if task is None or task.state != "executing":
            raise InputError("the run was abandoned")

    def record(self, record: Record) -> None:
        self._queue.put(record.model_dump_json())

    def advance(self, work: float) -> None:
        self._queue.put(work)

    def compiling(self) -> None:
        pass


def _measure_parcel(parcel: Parcel, name: str) -> None:
    courier = _Courier(name)
    # Another client's run on this host must wait too.
    lock = Path(
        tempfile.gettempdir(), f"chordalbench-{os.getuid()}-{host_name().encode().hex()[:80]}.lock"
    )
    with lock.open("a") as held, tempfile.TemporaryDirectory(prefix="chordalbench-") as scratch:
        fcntl.flock(held, fcntl.LOCK_EX)
        study, shelf, runtime = unpack(parcel, Path(scratch), courier.pulse)
        Runner(study.cells(), study.seed, shelf, runtime, courier, parcel.finished).run()
