"""What every command that measures sets up: inputs, a run folder, and a scheduler."""

import contextlib
import datetime
import fcntl
import os
import shutil
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...algorithms.errors import InputError
from ...datasets.fetcher import Fetcher
from ...harness.model.machine import host_name, this_machine
from ...harness.model.manifest import CommandName, Manifest
from ...harness.model.study import Study
from ...harness.schedule.scheduler import Scheduler
from ...harness.schedule.side import Side
from ...harness.schedule.workers import Workers
from ...harness.storage import run_folder
from ...harness.storage.run_folder import Run
from ...harness.subjects.graph_files import GraphFiles, file_locator
from ...harness.versions import cache
from ...harness.versions.repository import Repository
from ...harness.worker.budget import Budget
from ..progress import Display

_SCRATCH = "chordalbench-scratch-"
# What a budget leaves for starting Python and for writing the report.
_OUTSIDE_SECONDS = 3
_OUTSIDE_SHARE = 0.25  # at most


@dataclass
class Session:
    study: Study  # it is replaced as more is learnt about the subjects
    graphs: GraphFiles
    display: Display
    budget: Budget
    build_seconds: float = 0.0

    def __post_init__(self) -> None:
        self.restart_budget()

    def restart_budget(self) -> None:
        self._started = self.budget.wall()

    def deadline(self, seconds: float) -> float:
        """Say when measuring must end, if the whole command has so many seconds on the wall."""
        return self._started + seconds - min(_OUTSIDE_SECONDS, _OUTSIDE_SHARE * seconds)

    @contextlib.contextmanager
    def building(self) -> Iterator[None]:
        """Keep the block's time out of the budget, and add it to that of the builds."""
        start = self.budget.wall()
        try:
            yield
        finally:
            seconds = self.budget.wall() - start
            self.build_seconds += seconds
            self._started += seconds

    def manifest(self, command: CommandName, **fields: Any) -> Manifest:
        commit = None
        with contextlib.suppress(InputError, OSError):  # there may be no repository, or no git
            commit = Repository.around(Path.cwd()).commit("HEAD")
        has_claims = any(subject.claim for subject in self.study.subjects())
        # Only the judge needs the costs of cache misses and of lines.
        fields.setdefault("machines", {host_name(): this_machine(calibrated=has_claims)})
        return Manifest(
            command=command,
            started=datetime.datetime.now().astimezone().isoformat(timespec="seconds"),
            commit=commit,
            study=self.study,
            build_seconds=round(self.build_seconds, 1),
            **fields,
        )

    @contextlib.contextmanager
    def writing(
        self, folder: Path | None, manifest: Manifest, resume: bool = False
    ) -> Iterator[Run]:
        with run_folder.writing(folder, manifest, resume) as run:
            run.records.listeners.append(self.display.announce)
            yield run

    @contextlib.contextmanager
    def writing_anew(self, out: Path | None, manifest: Manifest) -> Iterator[Run]:
        """Start a run in `out` or under runs/. A refusal leaves nothing to mistake for one."""
        # A folder that we create may be removed whole. Any other loses only our files.
        is_ours = out is None or not out.exists()
        folder = out or run_folder.new_folder(manifest.command)
        with self.writing(folder, manifest) as run:
            try:
                yield run
            except InputError:
                for name in (run_folder.MANIFEST, run_folder.MEASUREMENTS):
                    (folder / name).unlink()
                if is_ours:
                    shutil.rmtree(folder)
                raise

    def scheduler(self, run: Run, sides: Sequence[Side], pair: str = "") -> Scheduler:
        workers = Workers(self.graphs.folder, self.budget)
        seed = self.study.seed
        return Scheduler(run.records, self.graphs, seed, sides, self.display, pair, workers)


@contextlib.contextmanager
def open_session(
    study: Study, display: Display, data: Path | None = None, offline: bool = False
) -> Iterator[Session]:
    fetcher = Fetcher(data, offline, display.say, display.console)
    with _scratch_folder() as scratch, display:
        graphs = GraphFiles(scratch, file_locator(fetcher), display.say)
        session = Session(study, graphs, display, Budget(display.compiling))
        try:
            yield session
            if session.build_seconds >= 1:
                display.say(f"Building took {session.build_seconds:.0f} s, outside the budget.")
        finally:
            cache.release()


@contextlib.contextmanager
def _scratch_folder() -> Iterator[Path]:
    """Make a folder that is locked while in use, and remove those that killed runs have left."""
    for folder in Path(tempfile.gettempdir()).glob(f"{_SCRATCH}*"):
        with contextlib.suppress(OSError), _locked(folder):
            status = folder.stat()
            # A folder that has only just been made may not be locked yet.
            if status.st_uid == os.getuid() and time.time() > status.st_mtime + 60:
                shutil.rmtree(folder)
    with tempfile.TemporaryDirectory(prefix=_SCRATCH) as name, _locked(Path(name), wait=True):
        yield Path(name)


@contextlib.contextmanager
def _locked(folder: Path, wait: bool = False) -> Iterator[None]:
    descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        yield
    finally:
        os.close(descriptor)
