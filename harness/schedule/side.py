"""One version of the code under test."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from ..calls.files_run import FilesRun
from ..model.attempt import UnmetPins
from ..model.experiment import Cell
from ..model.readings import Line
from ..subjects.registry import missing_requirement
from ..worker.client import Runtime


class Side:
    """The code as it stands. `versions.side` has the subclass for a revision or a release."""

    def __init__(self, runtime: Runtime, name: Literal["", "old", "new"] = "") -> None:
        self.runtime = runtime
        self.name = name
        self.folder: Path | None = None  # of its build, if it has one
        self.suite: Sequence[str] = ()  # what it takes from the working tree
        self.traces_files = False  # it wants to know which files a call runs
        self.dependencies: dict[str, str] = {}
        self.unmet_pins: UnmetPins | None = None

    def relocate(self, cell: Cell) -> Cell:
        """Point the cell at this side's own copy of the code."""
        return cell

    def missing_library(self, cell: Cell) -> str | None:
        """Say how to get a library that the cell needs, if this side does not have it."""
        return missing_requirement(cell.subject)

    def predates(self, cell: Cell) -> bool:
        """Tell whether a suite's benchmark was written after this version."""
        return False

    def verify(self, loaded: dict[str, str]) -> None:
        """Refuse to go on if a worker has loaded code that is not this side's."""

    def files_used(self, loaded: dict[str, str], run: FilesRun | None) -> dict[str, str]:
        """Make an attempt's `files`."""
        return {}

    def binaries_used(self, loaded: dict[str, str]) -> dict[str, str]:
        """Digest the native binaries of this side's own that are among the loaded files."""
        return {}

    def short_path(self, file: str) -> str:
        """Name a file as the user knows it, and not by the copy that ran."""
        return file

    def is_edited(self, line: Line) -> bool:
        """Tell whether a line is this side's own, and the other side's file lacks it."""
        return False
