"""Finding a user's mistakes before anything is measured or stored."""

import contextlib

from ..algorithms.errors import InputError
from ..harness.grouping import grouped
from ..harness.meters import TIME
from ..harness.model.ladder import SMALLEST_OWED, is_ladder
from ..harness.model.study import Cell
from ..harness.schedule.measurement import subject_fields
from ..harness.schedule.scheduler import Side
from ..harness.worker.client import Limits, Worker
from ..harness.worker.failures import CellFailure
from .session import Session

_IMPORT_LIMIT = 30  # seconds


def check_subjects(session: Session, side: Side, must_load: bool = True) -> None:
    """Import the user's functions in a worker, and make each series' smallest input.

    Without `must_load`, a subject may be absent or broken, as it may be in one of two versions.
    """
    own = (cell for cell in session.study.cells() if cell.targets and not side.lacks(cell))
    series = grouped(own, lambda cell: cell.series).values()
    cells = [side.relocate(_smallest_owed(each)) for each in series]
    if not cells:
        return
    with Worker(side.runtime, TIME, session.graphs.folder) as worker:
        for cell in cells:
            subject, source = cell.subject, None
            with contextlib.suppress(CellFailure):  # an absent graph is recorded with its cells
                source = session.graphs.source(cell.graph)
            try:
                worker.ask(
                    "load", Limits(_IMPORT_LIMIT), target=subject.target, builtin=subject.builtin
                )
            except CellFailure as failure:
                if must_load:
                    raise InputError(f"{subject.name} cannot be loaded: {failure.detail}") from None
                continue
            try:
                if source:
                    worker.ask("prepare", subject=subject_fields(cell), source=source, seed=1)
            except CellFailure as failure:
                if failure.cause == "input":
                    raise InputError(failure.detail) from None


def _smallest_owed(series: list[Cell]) -> Cell:
    least = SMALLEST_OWED if is_ladder([cell.graph.n for cell in series]) else 0
    owed = (cell for cell in series if (cell.graph.n or 0) >= least)
    return min(owed, key=lambda cell: cell.graph.n or 0)
