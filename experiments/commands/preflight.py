"""Finding a user's mistakes before anything is measured or stored."""

import math
from pathlib import Path

from ...algorithms.errors import InputError
from ...harness.failures import CellFailure
from ...harness.grouping import grouped
from ...harness.meters import meter_for
from ...harness.meters.meter import MeterSettings
from ...harness.metrics import INSTRUCTIONS, TIME
from ...harness.model.claim import GRAPH_SIZES, parse_claim
from ...harness.model.experiment import Cell, Experiment
from ...harness.model.graph_spec import GraphSpec
from ...harness.model.sizes import SMALLEST_REQUIRED
from ...harness.model.study import Study
from ...harness.schedule.measurement import subject_spec
from ...harness.schedule.side import Side
from ...harness.schedule.workers import Workers
from ...harness.versions.build_command import run_build
from ...harness.worker import messages
from ...harness.worker.client import Limits, Worker
from ..planning.directions import with_directions
from .session import Session

_IMPORT_LIMIT = 30  # seconds


def build_in_place(session: Session) -> None:
    """Run each build once in its own folder, as is done where no versions are compared."""
    for build in session.study.builds():
        session.display.say(f"Building: {build.command}")
        try:
            with session.building():
                run_build(build.command, Path(build.folder), session.graphs.folder / "build.log")
        except InputError as error:
            raise InputError(f"the build failed: {error}") from None


def check_subjects(session: Session, side: Side, must_load: bool = True) -> Study:
    """Import the user's functions in a worker, and make each series' smallest input.

    Returns the study with what was learnt. Without `must_load`, a subject may be absent or broken,
    as it may be in one of two versions.
    """
    with _Preflight(session, side, must_load) as preflight:
        study = preflight.with_inputs_known(session.study)
        for cell in preflight.first_cells(study):
            preflight.prepare(cell)
    return study


def check_claims(session: Session, side: Side) -> Study:
    """Do as `check_subjects` does, and see that every input has the sizes that its claims name.

    Returns the study with a series for each direction in which a generator's sizes can grow.
    """
    with _Preflight(session, side, must_load=True) as preflight:
        study = preflight.with_inputs_known(session.study)
        study = with_directions(study, preflight.generator_sizes)
        sizes = {cell.series: preflight.prepare(cell) for cell in preflight.first_cells(study)}
    for series, cells in grouped(study.cells(), lambda cell: cell.series).items():
        if not cells[0].graph.generator:
            _require_sizes(cells[0], ["n", "m"])
        # The sizes are unknown if the input could not be made.
        elif sizes.get(series):
            _require_sizes(cells[0], sizes[series])
    return study


class _Preflight:
    def __init__(self, session: Session, side: Side, must_load: bool) -> None:
        self._graphs = session.graphs
        self._side = side
        self._must_load = must_load
        self._workers = Workers(session.graphs.folder, session.budget)

    def __enter__(self) -> "_Preflight":
        return self

    def __exit__(self, *_: object) -> None:
        self._workers.stop()

    def first_cells(self, study: Study) -> list[Cell]:
        """Find the smallest input that each series must take, if it runs code of the user's."""
        # The cells that run any code of the user's.
        users = [
            cell
            for cell in study.cells()
            if (cell.user_functions or cell.subject.target.is_a_process)
            and not self._side.missing_library(cell)
        ]
        firsts = []
        for series in grouped(users, lambda cell: cell.series).values():
            # A subject may refuse tiny inputs, so try the smallest that it must take.
            least = SMALLEST_REQUIRED if series[0].experiment.has_automatic_sizes else 0
            required = [cell for cell in series if (cell.graph.n or 0) >= least]
            firsts.append(min(required or series, key=lambda cell: cell.graph.n or 0))
        return firsts

    def with_inputs_known(self, study: Study) -> Study:
        """Mark the user's functions that take no input."""
        inputless = set()
        for cell in self.first_cells(study):
            target = cell.subject.target
            if target.is_builtin or not target.functions:
                continue
            moved = self._side.relocate(cell)
            if self._load(moved) and not self._takes_input(moved):
                _refuse_claims_on(cell)
                inputless.add((cell.experiment.name, cell.subject.name))
        return study.without_input(inputless)

    def prepare(self, cell: Cell) -> list[str]:
        """Make the cell's input, and return the names of its sizes, or none if that fails."""
        cell = self._side.relocate(cell)
        if not self._load(cell):
            return []
        try:
            request = messages.Prepare(subject_spec(cell), self._graphs.source(cell.graph))
            sizes = self._worker(cell).ask(request)
            if cell.subject.target.counted_part:
                self._require_counted_part(cell, request)
            return sizes
        except CellFailure as failure:
            # An absent graph is recorded with its cells. And a generator may refuse one size
            # that is far from the others.
            if failure.cause == "input" and not cell.graph.has_fixed_sizes:
                raise InputError(failure.detail) from None
            return []

    def generator_sizes(self, experiment: Experiment, graph: GraphSpec) -> list[str]:
        """Name the sizes of a generator that the experiment's claims use."""
        cell = Cell(experiment, experiment.subjects[0], graph.resized(SMALLEST_REQUIRED))
        generator = self._side.relocate(cell).graph.generator
        request = messages.ListSizes(generator or "", sorted(experiment.claimed_sizes))
        try:
            required_by_size = self._worker(cell).ask(request, Limits(_IMPORT_LIMIT))
        except CellFailure:  # it is reported when the input is made
            return ["n"]
        sizes = list(required_by_size)
        # The generator can be called with its first size alone.
        needs_only_first = not any(required_by_size[name] for name in sizes[1:])
        if "m" in sizes and needs_only_first and "m" in self.prepare(cell):
            sizes.remove("m")  # it makes a graph without being given m, so m counts the edges
        return sizes

    def _worker(self, cell: Cell) -> Worker:
        target = cell.subject.target
        # The metric only picks the kind of worker, and --within needs one that can count.
        metric = INSTRUCTIONS if target.counted_part else TIME
        return self._workers.get(metric, target, self._side, "warm")

    def _load(self, cell: Cell) -> bool:
        try:
            self._worker(cell).ask(messages.Load(subject_spec(cell)), Limits(_IMPORT_LIMIT))
        except CellFailure as failure:
            if not self._must_load:
                return False
            if cell.subject.target.is_a_process:  # its message names it
                raise InputError(failure.detail) from None
            raise InputError(f"{cell.subject.name} cannot be loaded: {failure.detail}") from None
        return True

    def _takes_input(self, cell: Cell) -> bool:
        try:
            return self._worker(cell).ask(messages.TakesInput(subject_spec(cell)))
        except CellFailure as failure:
            raise InputError(failure.detail) from None

    def _require_counted_part(self, cell: Cell, prepared: messages.Prepare) -> None:
        """Take a first count, which fails if the function that it is taken within never runs."""
        if hint := meter_for(INSTRUCTIONS.name, cell.subject.target.call_kind).missing():
            raise InputError(f"counting within a function needs callgrind. {hint}")
        worker = self._worker(cell)
        worker.ask(messages.Open(cell.id, prepared.subject, prepared.source, checks=False))
        settings = MeterSettings(str(self._graphs.folder))
        worker.ask(messages.Take(cell.id, settings, ["first"]), Limits(math.inf))


def _refuse_claims_on(cell: Cell) -> None:
    """Refuse whatever needs an input, for a subject that takes none."""
    subject = cell.subject
    experiment = cell.experiment
    is_named = any(each.subject == subject.name for each in (*experiment.claims, *experiment.fits))
    has_growth = subject.claim or subject.space or experiment.sampling.is_rising
    if is_named or has_growth or subject.target.is_checked:
        raise InputError(
            f"{subject.name} takes no input, so there is no size to grow and no graph to check its "
            "answer on; give it a parameter"
        )


def _require_sizes(cell: Cell, sizes: list[str]) -> None:
    subject = cell.subject
    bounds = [text for text in (subject.claim, subject.space) if text]
    for claim in cell.experiment.claims:
        if claim.subject == subject.name and claim.is_about(cell.graph) and not claim.fit:
            bounds.append(claim.expression)
    known = set(sizes)
    if "m" in sizes:  # it is a graph
        known |= GRAPH_SIZES
    for bound in bounds:
        if lacking := sorted(parse_claim(bound).variables - known):
            raise InputError(
                f"claim {bound!r}: the input from {cell.graph.origin} has no size "
                f"{lacking[0]}, only {' and '.join(sizes)}; a size of your own is a parameter of "
                f"your generator, as in make(n, {lacking[0]})"
            )
