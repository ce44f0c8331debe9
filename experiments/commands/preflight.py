"""Finding a user's mistakes before anything is measured or stored."""

import contextlib
import math
from pathlib import Path
from typing import Any

from ...algorithms.errors import InputError
from ...harness.failures import CellFailure
from ...harness.grouping import grouped
from ...harness.meters import meter_for
from ...harness.metrics import INSTRUCTIONS, TIME
from ...harness.model.claim import GRAPH_SIZES, parse_claim
from ...harness.model.experiment import Cell, Experiment
from ...harness.model.graph_spec import GraphSpec
from ...harness.model.kinds import COMMAND, Kind
from ...harness.model.sizes import SMALLEST_REQUIRED, are_automatic
from ...harness.model.study import Study
from ...harness.schedule.measurement import subject_fields
from ...harness.schedule.scheduler import Side
from ...harness.versions.build_command import run_build
from ...harness.worker.client import Limits, Worker
from ..planning.directions import with_directions
from .session import Session

_IMPORT_LIMIT = 30  # seconds


class _Workers(contextlib.ExitStack):
    """One for each kind of call, started when it is first needed."""

    def __init__(self, session: Session, side: Side) -> None:
        super().__init__()
        self._runtime, self._scratch = side.runtime, session.graphs.folder
        self._started: dict[Kind, Worker] = {}

    def of(self, cell: Cell) -> Worker:
        """A program's worker counts instructions, so that it can look for a function."""
        kind = cell.subject.kind
        if kind not in self._started:
            meter = INSTRUCTIONS if cell.subject.program else TIME
            worker = Worker(self._runtime, meter, self._scratch, kind=kind)
            self._started[kind] = self.enter_context(worker)
        return self._started[kind]


def check_subjects(session: Session, side: Side, must_load: bool = True) -> Study:
    """Import the user's functions in a worker, and make each series' smallest input.

    Returns the study with what was learnt. Without `must_load`, a subject may be absent or broken,
    as it may be in one of two versions.
    """
    with _Workers(session, side) as workers:
        study = _with_inputs_known(workers, session.study, side, must_load)
        for cell in _first_cells(study, side):
            _prepare(workers.of(cell), session, side.relocate(cell), must_load)
    return study


def check_claims(session: Session, side: Side) -> Study:
    """As `check_subjects`, and that every input has the sizes that its claims name.

    Returns the study with a series for each direction in which a generator's sizes can grow.
    """
    found = {}
    with _Workers(session, side) as workers:
        study = _with_inputs_known(workers, session.study, side, True)
        study = with_directions(study, lambda *where: _own_sizes(workers, session, side, *where))
        for cell in _first_cells(study, side):
            found[cell.series] = _prepare(workers.of(cell), session, side.relocate(cell), True)
    for cell, *_ in grouped(study.cells(), lambda cell: cell.series).values():
        if sizes := found.get(cell.series) if cell.graph.generator else ["n", "m"]:
            _require_sizes(cell, sizes)
    return study


def _with_inputs_known(workers: _Workers, study: Study, side: Side, must_load: bool) -> Study:
    inputless = set()
    for cell in _first_cells(study, side):
        subject, moved = cell.subject, side.relocate(cell)
        if subject.builtin or subject.program:
            continue
        if not _load(worker := workers.of(cell), moved, must_load):
            continue
        try:
            takes_input = worker.ask("takes_input", subject=subject_fields(moved))["takes_input"]
        except CellFailure as failure:
            raise InputError(failure.detail) from None
        if not takes_input:
            _refuse_claims_on(cell)
            inputless.add((cell.experiment.name, subject.name))
    return study.without_input(inputless)


def _refuse_claims_on(cell: Cell) -> None:
    subject, experiment = cell.subject, cell.experiment
    is_named = any(each.subject == subject.name for each in (*experiment.claims, *experiment.fits))
    if subject.claim or subject.space or subject.check or experiment.sampling.is_rising or is_named:
        raise InputError(
            f"{subject.name} takes no input, so there is no size to grow and no graph to check its "
            "answer on; give it a parameter"
        )


def _load(worker: Worker, cell: Cell, must_load: bool) -> bool:
    try:
        worker.ask("load", Limits(_IMPORT_LIMIT), subject=subject_fields(cell))
    except CellFailure as failure:
        if must_load:
            lead = "" if cell.subject.program else f"{cell.subject.name} cannot be loaded: "
            raise InputError(lead + failure.detail) from None
        return False
    return True


def _first_cells(study: Study, side: Side) -> list[Cell]:
    """Of each series that runs code of the user's, the smallest input that it must take."""
    own = (cell for cell in study.cells() if cell.targets or cell.subject.program)
    own = (cell for cell in own if not side.lacks(cell))
    firsts = []
    for series in grouped(own, lambda cell: cell.series).values():
        least = SMALLEST_REQUIRED if are_automatic([cell.graph.n for cell in series]) else 0
        owed = (cell for cell in series if (cell.graph.n or 0) >= least)
        firsts.append(min(owed, key=lambda cell: cell.graph.n or 0))
    return firsts


def _prepare(worker: Worker, session: Session, cell: Cell, must_load: bool) -> list[str]:
    """The names of the input's sizes, if it could be made."""
    if not _load(worker, cell, must_load):
        return []
    try:  # an absent graph is recorded with its cells
        source = session.graphs.source(cell.graph)
        request: dict[str, Any] = {"subject": subject_fields(cell), "source": source, "seed": 1}
        sizes = worker.ask("prepare", **request)["sizes"]
        if cell.subject.program and cell.subject.program.within:
            _require_function(worker, cell, request)
        return sizes
    except CellFailure as failure:
        # A generator may refuse one size that is far from the others.
        if failure.cause == "input" and not cell.graph.has_fixed_sizes:
            raise InputError(failure.detail) from None
        return []


def _require_function(worker: Worker, cell: Cell, request: dict[str, Any]) -> None:
    """A first count fails if the program never calls the function that it is counted within."""
    if hint := meter_for(INSTRUCTIONS.name, COMMAND).missing():
        raise InputError(f"counting within a function needs callgrind. {hint}")
    worker.ask("open", key=cell.id, verified=None, cold="", **request)
    worker.ask("take", Limits(math.inf), key=cell.id, settings={"counts": 1})


def _own_sizes(
    workers: _Workers, session: Session, side: Side, experiment: Experiment, graph: GraphSpec
) -> list[str]:
    cell = side.relocate(Cell(experiment, experiment.subjects[0], graph.resized(SMALLEST_REQUIRED)))
    worker = workers.of(cell)
    request = {"target": cell.graph.generator, "claimed": sorted(experiment.claimed_sizes)}
    try:
        sizes = worker.ask("generator_sizes", Limits(_IMPORT_LIMIT), **request)["sizes"]
    except CellFailure:  # it is reported when the input is made
        return ["n"]
    needs_no_other = not any(list(sizes.values())[1:])
    if "m" in sizes and needs_no_other and "m" in _prepare(worker, session, cell, True):
        del sizes["m"]  # it makes a graph without being given m, so m counts the edges
    return list(sizes)


def _require_sizes(cell: Cell, sizes: list[str]) -> None:
    subject, graph = cell.subject, cell.graph
    texts = [subject.claim, subject.space]
    for claim in cell.experiment.claims:
        if claim.subject == subject.name and claim.is_about(graph):
            texts.append(None if claim.fit else claim.expression)
    known = {*sizes, *(GRAPH_SIZES if "m" in sizes else ())}
    for text in filter(None, texts):
        if lacking := sorted(parse_claim(text).variables - known):
            raise InputError(
                f"claim {text!r}: the input from {graph.origin} has no size "
                f"{lacking[0]}, only {' and '.join(sizes)}; a size of your own is a parameter of "
                f"your generator, as in make(n, {lacking[0]})"
            )


def build_in_place(session: Session) -> None:
    """Where no versions are compared, a build runs once, in the program's own folder."""
    for folder, build in session.study.builds():
        session.display.say(f"Building: {build}")
        try:
            run_build(build, Path(folder), session.graphs.folder / "build.log")
        except InputError as error:
            raise InputError(f"the build failed: {error}") from None
