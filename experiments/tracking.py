"""What compare, history and bisect share: the study, its graphs, and sampling two versions."""

import contextlib
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..algorithms.errors import InputError
from ..datasets.fetcher import Fetcher
from ..harness.model.study import Cell, Study
from ..harness.schedule.rising_sizes import RUNGS
from ..harness.subjects.graph_files import Shelf, file_locator
from ..harness.versions.builds import Version
from ..harness.versions.pair import Pair, Side
from ..harness.versions.repository import Repository
from ..reports.changes.comparisons import LOOKS, Change, cell_name, compare_cell
from ..reports.results import Result
from .options import study_from_options
from .planning import load_study
from .progress import Display

PROJECT_STUDY = "chordalbench.toml"
_MOST_ROUNDS = 60


@dataclass(frozen=True)
class Request:
    """The options of the three commands."""

    study: str | None = None
    subjects: list[str] = field(default_factory=list)
    families: list[str] = field(default_factory=list)
    sizes: list[int] = field(default_factory=list)
    input: str | None = None
    check: str | None = None
    threshold: float = 0.05
    budget: float | None = None
    seed: int = 1
    quick: bool = False
    data: Path | None = None
    offline: bool = False

    def resolve(self, repository: Repository | None) -> Study:
        if self.subjects:
            if self.study:
                raise InputError("give --study or --subject, not both")
            entries = [
                {"function": each, "input": self.input, "check": self.check}
                for each in self.subjects
            ]
            return study_from_options(
                entries, self.families or ["clique-tree"], self.sizes or [1000],
                seed=self.seed, meters=["time", "memory", "steps"],
                time_limit=max((self.budget or 40) / 2, 10.0),
            )  # fmt: skip
        if self.families or self.sizes or self.input or self.check:
            raise InputError("--family, --size, --input and --check go with --subject")
        own = repository and repository.top / PROJECT_STUDY
        study = load_study(
            self.study or (str(own) if own and own.exists() else "regression"), self.quick
        )
        if any(each.budget and len(each.graphs) >= len(RUNGS) for each in study.experiments):
            raise InputError(
                f"{study.name}: versions are compared at fixed sizes; give the graphs sizes"
            )
        return study


@dataclass
class Tracker:
    request: Request
    study: Study
    repository: Repository | None
    shelf: Shelf
    display: Display

    def __post_init__(self) -> None:
        self.cells = self.study.cells()

    def budget(self, for_one_cell: float) -> float:
        return self.request.budget or for_one_cell * (1 + 0.1 * (len(self.cells) - 1))

    def pair(self, old: Version, new: Version) -> Pair:
        return Pair(
            Side(old),
            Side(new),
            self.repository,
            self.shelf,
            self.study.seed,
            self.display.compiling,
        )

    def change(self, pair: Pair, cell: Cell) -> Change:
        old, new = (
            Result(cell, [s for s in side.samples if s.cell == cell.id])
            for side in (pair.old, pair.new)
        )
        name = cell_name(old, len(self.study.experiments) > 1)
        return compare_cell(name, old, new, self.request.threshold, len(self.cells))

    def sample(
        self,
        pair: Pair,
        cells: list[Cell],
        budget: float,
        is_clear: Callable[[Change], bool],
        with_steps: bool = False,
    ) -> list[Change]:
        """Add rounds until each cell is clear at a planned look, or the budget is spent."""
        unclear, deadline, round = cells, time.monotonic() + budget, 0
        while unclear and round < _MOST_ROUNDS:
            started, compiled_for = time.monotonic(), pair.seconds_compiling
            pair.measure(
                unclear,
                round,
                [cell.id for cell in unclear if self._needs_memory(pair, cell, round)],
            )
            round += 1
            deadline += pair.seconds_compiling - compiled_for
            took = time.monotonic() - started - (pair.seconds_compiling - compiled_for)
            changes = {cell.id: self.change(pair, cell) for cell in unclear}
            unclear = [cell for cell in unclear if _is_measurable(changes[cell.id])]
            if round == 1:
                _require_own_code(pair, bool(unclear))
                pair.count_steps(unclear if with_steps else [])
            timed = [cell for cell in unclear if "time" in cell.experiment.meters or round < 2]
            unclear = [
                cell for cell in timed if round not in LOOKS or not is_clear(changes[cell.id])
            ]
            self.display.say_status(f"round {round}, {len(unclear)} of {len(cells)} cells open")
            if round >= 2 and time.monotonic() + took > deadline:
                break
        return [self.change(pair, cell) for cell in cells]

    def smaller(self, cell: Cell, divisor: int) -> Cell:
        n = (cell.graph.n or 0) // divisor
        return replace(
            cell, graph=cell.graph.model_copy(update={"n": n, "name": f"{cell.graph.series} n={n}"})
        )

    def _needs_memory(self, pair: Pair, cell: Cell, round: int) -> bool:
        """Peaks barely vary, so they are measured again only to confirm a difference."""
        if "memory" not in cell.experiment.meters or round > 2:
            return False
        peaks = self.change(pair, cell).both("memory")
        return max(peaks) > min(peaks) * (1 + self.request.threshold / 2) if peaks else round == 0


@contextlib.contextmanager
def open_tracker(request: Request, repository: Repository | None) -> Iterator[Tracker]:
    study = request.resolve(repository)
    with (
        tempfile.TemporaryDirectory(prefix="chordalbench-") as scratch,
        Display("measuring", None) as display,
    ):
        fetcher = Fetcher(request.data, request.offline, display.say, display.console)
        shelf = Shelf(Path(scratch), file_locator(fetcher), display.say)
        yield Tracker(request, study, repository, shelf, display)


def is_decided(change: Change) -> bool:
    return change.by_meter.get("time") != "inconclusive" or change.verdict == "regressed"


def _is_measurable(change: Change) -> bool:
    return bool(change.old and change.new and change.old.finished and change.new.finished)


def _require_own_code(pair: Pair, has_run: bool) -> None:
    if has_run and not (pair.old.ran_own_code or pair.new.ran_own_code):
        raise InputError(
            f"the subjects use no code of {pair.old.version.label} or {pair.new.version.label}, so "
            "both sides would be the same; name yours with --subject file.py:function"
        )
