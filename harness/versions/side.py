"""Two versions on the same graphs, measured in turn on one CPU, a fresh pair of workers a round."""

import contextlib
import random
import shutil
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..model.sample import Sample
from ..model.study import Cell, Meter, Subject
from ..schedule.measurement import Visit, interleave, missing_requirement
from ..subjects.graph_files import Shelf
from ..subjects.sources import local_sources
from ..worker.client import CellFailure, Worker
from .builds import Version
from .repository import Repository

_SLICE = 0.001  # seconds
_ROUND = 0.4  # seconds of slices in a round; processes differ more than slices, so rounds are short
_LEAST_A_CELL = 0.15


@dataclass
class Side:
    version: Version
    samples: list[Sample] = field(default_factory=list)
    ran_own_code: bool = False


@dataclass
class Pair:
    old: Side
    new: Side
    repository: Repository | None
    shelf: Shelf
    seed: int
    on_compile: Callable[[], None]
    seconds_compiling: float = 0.0
    _subjects: dict[str, list[Subject]] = field(default_factory=dict)

    def measure(self, cells: list[Cell], round: int, with_memory: Collection[str]) -> None:
        """One round of time for each cell, and of memory for those named."""
        shuffler = random.Random(f"{self.seed} {round}")
        with self._workers(round, jit=True) as workers:
            for cell in shuffler.sample(cells, len(cells)):
                meter = "time" if "time" in cell.experiment.meters else "memory"
                visits = self._open(cell, meter, round, workers)
                if meter == "time":
                    self._time(
                        visits[:: -1 if round % 2 else 1], max(_ROUND / len(cells), _LEAST_A_CELL)
                    )
                    self._keep(visits)
                if meter == "memory" or cell.id in with_memory:
                    visits = [visit.with_meter("memory") for visit in visits]
                    for visit in visits:
                        visit.measure(self.shelf)
                    self._keep(visits)

    def count_steps(self, cells: list[Cell]) -> None:
        if cells:
            with self._workers(0, jit=False) as workers:
                for cell in cells:
                    self._keep(self._open(cell, "steps", 0, workers))

    @contextlib.contextmanager
    def _workers(self, round: int, jit: bool) -> Iterator[list[Worker]]:
        inside = (
            Path.cwd().resolve().relative_to(self.repository.top) if self.repository else Path()
        )
        old, new = (side.version.runtime(inside) for side in (self.old, self.new))
        with (
            Worker(old, round + 1, jit, self.on_compile) as first,
            Worker(new, round + 1, jit, self.on_compile) as second,
        ):
            yield [first, second]
        self.seconds_compiling += first.seconds_compiling + second.seconds_compiling

    def _open(self, cell: Cell, meter: Meter, round: int, workers: list[Worker]) -> list[Visit]:
        # An answer that either side has had checked need not be checked again.
        earlier = [s for side in (self.old, self.new) for s in side.samples if s.cell == cell.id]
        visits = []
        for side, worker, subject in zip(
            (self.old, self.new), workers, self._own(cell.subject), strict=True
        ):
            visits.append(
                visit := Visit(replace(cell, subject=subject), meter, round, worker, earlier)
            )
            # A release may be the very library that we lack.
            if self.repository and (hint := missing_requirement(subject)):
                visit.fail("unavailable", hint)
                continue
            with contextlib.suppress(CellFailure):  # a worker that cannot start fails the visit too
                worker.ask("close")
            visit.open(self.shelf, self.seed)
            if visit.is_ok and not side.ran_own_code:
                side.ran_own_code = worker.ask("uses", folder=str(side.version.folder))["uses"]
        return visits

    def _time(self, visits: list[Visit], seconds: float) -> None:
        turn = sum(max(visit.estimate, _SLICE) for visit in visits)
        if all(visit.is_ok for visit in visits):
            interleave(visits, _SLICE, 2 * max(round(seconds / turn / 2), 1))
        for visit in visits:
            if visit.is_ok and not visit.sample().values:  # its partner has failed
                visit.take_slice(1)

    def _keep(self, visits: list[Visit]) -> None:
        for side, visit in zip((self.old, self.new), visits, strict=True):
            side.samples.append(visit.sample())

    def _own(self, subject: Subject) -> list[Subject]:
        if subject.target not in self._subjects:
            self._subjects[subject.target] = self._relocate(subject)
        return [
            subject.model_copy(update={"target": each.target})
            for each in self._subjects[subject.target]
        ]

    def _relocate(self, subject: Subject) -> list[Subject]:
        """A file of the repository is each version's own. Any other is one script for both."""
        repository, versions = self.repository, (self.old.version, self.new.version)
        if not (repository and subject.file and Path(subject.file).is_relative_to(repository.top)):
            return [subject, subject]

        def is_versioned(path: Path) -> bool:
            relative = path.relative_to(repository.top)
            checkouts = [version.folder / "source" for version in versions if version.commit]
            return repository.tracks(relative) or any(
                (each / relative).exists() for each in checkouts
            )

        roots = [version.folder / "source" for version in versions]
        if Path(subject.file).exists() and not is_versioned(Path(subject.file)):
            # Copied away, or it would import the working tree's modules from beside it.
            roots = [self.shelf.folder / "scripts"] * 2
            for path in local_sources(subject, []):
                if path.is_relative_to(repository.top) and not is_versioned(path):
                    (copy := roots[0] / path.relative_to(repository.top)).parent.mkdir(
                        parents=True, exist_ok=True
                    )
                    shutil.copyfile(path, copy)
        relative = Path(subject.target).relative_to(repository.top)
        return [subject.model_copy(update={"target": str(root / relative)}) for root in roots]
