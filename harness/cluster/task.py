"""All that another host needs to measure a group of cells, with no shared file system."""

import fcntl
import importlib
import os
import tempfile
import zlib
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...algorithms.errors import InputError
from ..failures import CellFailure
from ..model.attempt import Attempt, Record
from ..model.experiment import Cell
from ..model.graph_spec import GraphSpec
from ..model.machine import host_name
from ..schedule.contest import ContestSetting
from ..schedule.rising_sizes import StopRule
from ..schedule.rounds import measure_rounds
from ..schedule.scheduler import Scheduler
from ..schedule.side import Side
from ..storage.attempts import Attempts
from ..subjects.graph_files import GraphFiles
from ..subjects.loading import file_of
from ..subjects.sources import local_sources
from ..worker.client import Runtime


@dataclass
class Task:
    cells: list[Cell]
    seed: int
    rule: StopRule
    finished: list[Attempt]
    folders: list[Path]  # where the user's modules are sought, at home
    contests: ContestSetting  # its folder is the one at home
    graph_files: dict[str, tuple[str, bytes]] = field(default_factory=dict)  # by GraphSpec.key
    absent_graphs: dict[str, CellFailure] = field(default_factory=dict)
    sources: dict[Path, bytes] = field(default_factory=dict)  # by absolute path at home
    executables: set[Path] = field(default_factory=set)  # among those

    def add_files(self, graphs: GraphFiles) -> None:
        for spec in {cell.graph.key: cell.graph for cell in self.cells}.values():
            if spec.is_stored:
                try:
                    # Fetch and read it here, so that any fault shows before the file is sent.
                    graphs.get(spec)
                    path = graphs.locate(spec)
                    self.graph_files[spec.key] = path.name, path.read_bytes()
                except CellFailure as failure:
                    self.absent_graphs[spec.key] = failure
        for address in {address for cell in self.cells for address in cell.user_functions}:
            for path in local_sources(address, self.folders):
                self.sources[path] = path.read_bytes()
        for subject in {cell.subject.name: cell.subject for cell in self.cells}.values():
            for path in subject.target.files_to_send():
                self.sources[path] = path.read_bytes()
                if os.access(path, os.X_OK):
                    self.executables.add(path)


def perform(task: Task, name: str) -> None:
    """Measure a task on this host, and send each record home through the queue called `name`."""
    home = _Home(name)
    # Another client's run on this host must wait too.
    # In hex, any host's name is safe in a file's name.
    lock = f"chordalbench-{os.getuid()}-{host_name().encode().hex()[:80]}.lock"
    with (
        Path(tempfile.gettempdir(), lock).open("a") as held,
        tempfile.TemporaryDirectory(prefix="chordalbench-") as scratch,
    ):
        fcntl.flock(held, fcntl.LOCK_EX)

        def locate(spec: GraphSpec) -> Path:
            if spec.key in task.absent_graphs:
                raise task.absent_graphs[spec.key]
            file, content = task.graph_files[spec.key]
            path = Path(scratch, "graphs", f"sent-{file}")
            path.write_bytes(content)
            return path

        side = _SentSources(task, f"{scratch}/sources", home)
        # Notices about the files were shown before they were sent.
        graphs = GraphFiles(Path(scratch, "graphs"), locate, lambda notice: None)
        attempts = Attempts(task.finished)
        contests = replace(task.contests, run_folder=Path(scratch, "run"))
        attempts.listeners.append(lambda record: home.send(record, contests.run_folder))
        with Scheduler(attempts, graphs, task.seed, [side], home) as scheduler:
            measure_rounds(scheduler, task.cells, task.rule, contests)


class _Home:
    """The way back to the client. The work stops when nobody waits for it."""

    def __init__(self, name: str) -> None:
        dask = importlib.import_module("distributed")
        self._name = name
        self._sent: set[str] = set()  # files, by their paths inside the run folder
        self._worker = dask.get_worker()
        self._queue = dask.Queue(name, client=dask.get_client())

    def pulse(self) -> None:
        task = self._worker.state.tasks.get(self._name)
        if task is None or task.state != "executing":
            raise InputError("the run was abandoned")

    def send(self, record: Record, run_folder: Path) -> None:
        """Send a record, after any files that it names."""
        names = [record.input_file, record.answer_file] if isinstance(record, Attempt) else []
        for name in filter(None, names):
            if name not in self._sent:
                self._sent.add(name)
                content = zlib.compress((run_folder / name).read_bytes())
                self._queue.put({"name": name, "content": content})
        self._queue.put(record.model_dump_json())

    def advance(self, work: float) -> None:
        self._queue.put(work)

    def compiling(self, seconds: float) -> None:
        pass


class _SentSources(Side):
    """The user's files on this host. Each lies under `root`, at its whole path from home."""

    def __init__(self, task: Task, root: str, home: _Home) -> None:
        self._root = root
        for path, content in task.sources.items():
            Path(f"{root}{path}").parent.mkdir(parents=True, exist_ok=True)
            Path(f"{root}{path}").write_bytes(content)
            if path in task.executables:
                Path(f"{root}{path}").chmod(0o755)
        for folder in task.folders:
            Path(f"{root}{folder.resolve()}").mkdir(parents=True, exist_ok=True)
        folders = tuple(f"{root}{folder}" for folder in task.folders)
        super().__init__(Runtime(search_path=folders, pulse=home.pulse))

    def relocate(self, cell: Cell) -> Cell:
        if folder := cell.subject.target.working_folder:
            cell = cell.with_paths_moved(folder, self._root + folder)
        return cell.with_functions_moved(self._move)

    def _move(self, address: str) -> str:
        return self._root + address if file_of(address) else address

    def short_path(self, file: str) -> str:
        return file.removeprefix(self._root)
