"""What compare, history and bisect share: the versions, and sampling two of them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Literal

from ...algorithms.errors import InputError
from ...harness.grouping import grouped
from ...harness.metrics import FIGURES
from ...harness.model.experiment import Cell
from ...harness.model.manifest import CommandName, Manifest
from ...harness.schedule.paired_rounds import measure_pair
from ...harness.schedule.scheduler import Scheduler
from ...harness.schedule.screening import screen
from ...harness.subjects.loading import file_of
from ...harness.subjects.sources import imported_names, local_sources
from ...harness.versions import builds
from ...harness.versions.builds import Recipe, Version
from ...harness.versions.declarations.declared import Declared
from ...harness.versions.declarations.for_tests import read_test_needs
from ...harness.versions.projects import Project
from ...harness.versions.repository import Repository
from ...harness.versions.side import VersionSide
from ...harness.versions.subprojects import needed_subprojects
from ...reports.changes.pairs import Pair, profilers_for
from ...reports.changes.screening import Screening
from ...reports.changes.stopping import ChangeRule
from ..planning.request import Request
from ..planning.suite import plan_suite
from ..planning.suite_folder import has_pytest_benchmarks, shared_places
from ..progress import Display
from .preflight import check_subjects
from .sequence import Command, Judgement
from .session import Session

_WORTH_MORE_SIZES = 1.25  # times the old cost; a regression this large may be one of growth
_SAMPLING_SHARE = 0.75  # of a stated budget; the rest is for counts and for finding the culprit
_FURTHER_CELL = 0.1  # the share of one cell's seconds that each further cell adds to the budget


class VersionsCommand(Command[Judgement]):
    """A command that measures versions against each other."""

    def __init__(self, request: Request, repository: Repository | None) -> None:
        study = request.resolve(repository)
        super().__init__(study, Display("measuring"), request.out, request.data, request.offline)
        self.request = request
        self.repository = repository


class Tracker:
    """The steps that compare, history and bisect share: building versions, and measuring two."""

    def __init__(self, request: Request, session: Session, repository: Repository | None) -> None:
        self.request = request
        self.session = session
        self.repository = repository
        self.notes: list[str] = []  # on what is not run

    @property
    def cells(self) -> list[Cell]:
        return self.session.study.cells()

    def version(self, name: str | None) -> Version:
        """Build a revision, or for None the working tree. Outside a repository, build a release."""
        say = self.session.display.say
        with self.session.building():
            if self.repository:
                return builds.revision(self.repository, name, say, self._subprojects, self._recipe)
            if self.session.study.builds():
                raise InputError("a release is installed, so --build has no checkout to run in")
            return builds.release(name or "", say, self._for_tests)

    def discover(self, *versions: Version) -> None:
        """Add the cells of the study's suite: all that any of the versions finds."""
        study = self.session.study
        if study.suite:
            self.session.display.say("Finding the benchmarks")
            sides = [self._side("new", version, versions) for version in versions]
            found, self.notes = plan_suite(study.suite, sides, self.session.graphs.folder)
            count = sum(len(experiment.subjects) for experiment in found)
            self.session.display.say(f"Found {count}")
            experiments = [*study.experiments, *found]
            self.session.study = study.model_copy(update={"experiments": experiments})

    def outside_suite(self, files: list[str]) -> list[str]:
        """Leave out the suite's own files, which are the same for every version."""
        suite = self.session.study.suite
        if not (suite and self.repository):
            return files
        shared = shared_places(suite)
        paths = {file: self.repository.top / file for file in files}
        return [file for file in files if not any(map(paths[file].is_relative_to, shared))]

    def check_inputs(self, *versions: Version) -> None:
        """Refuse a generator or a set-up that works in none of the versions."""
        errors = []
        for version in reversed(versions):
            try:
                side = self._side("new", version, versions)
                self.session.study = check_subjects(self.session, side, must_load=False)
                return
            except InputError as error:
                errors.append(error)
        # The versions were tried newest first, so this is the newest one's error.
        raise errors[0]

    def prepare_pair(
        self, command: CommandName, old: Version, new: Version, **fields: object
    ) -> Manifest:
        """Prepare a run that compares these two versions, and make its manifest."""
        self.discover(old, new)
        self.check_inputs(old, new)
        # It stays None where no subject's files can be traced.
        changed = None
        if any(cell.subject.target.is_traceable for cell in self.cells):
            changed = self.outside_suite(new.contents.changed_since(old.contents))
        return self.session.manifest(
            command,
            threshold=self.request.threshold,
            versions=[old.label, new.label],
            changed=changed,
            notes=self.notes,
            **fields,
        )

    def measure(
        self,
        rule: ChangeRule,
        old: Version,
        new: Version,
        cells: list[Cell],
        seconds_for_one_cell: float,
        changed: Sequence[str] = (),
    ) -> None:
        """Add rounds until `rule` has seen enough, or the budget is spent.

        `changed` are the files of which it is recorded whether they ran.
        """
        sides = [self._side("old", old, (old, new)), self._side("new", new, (old, new), changed)]

        def after_round(rounds_done: int, open_cells: int) -> None:
            status = f"round {rounds_done}, {open_cells} of {len(cells)} cells open"
            self.session.display.say_status(status)
            # Only now is it known what each side has loaded.
            if rounds_done == 1:
                _require_own_code(sides, cells)

        with self.session.scheduler(rule.pair.run, sides, rule.pair.name) as scheduler:
            if self.request.budget:
                scheduler.budget.deadline = self.session.deadline(self.request.budget)
            else:  # so that a busy machine gets as far as an idle one
                scheduler.budget.count_cpu_time()
            is_one_of_many_commits = bool(rule.pair.name)  # as in a history
            settled = []
            if not is_one_of_many_commits:
                say = self.session.display.say_status
                settled = screen(scheduler, cells, Screening(rule.pair), say)
                _require_own_code(sides, cells)
            # The default grows with the whole study, even where `cells` are only some of it.
            seconds = seconds_for_one_cell * (1 + _FURTHER_CELL * (len(self.cells) - 1))
            if self.request.budget:
                seconds = _SAMPLING_SHARE * scheduler.budget.left
            rule = replace(rule, screened=frozenset(cell.id for cell in settled))
            measure_pair(scheduler, cells, seconds, rule, after_round)
            if not is_one_of_many_commits:
                # The culprit comes first, in case the budget ends. Growth may add a regression.
                _profile_regressions(scheduler, rule.pair, cells)
                _measure_growth(scheduler, rule.pair, cells)
                _profile_regressions(scheduler, rule.pair, cells)
        self.session.restart_budget()  # each further commit gets as much

    def _side(
        self,
        name: Literal["old", "new"],
        version: Version,
        versions: Sequence[Version],
        changed: Sequence[str] = (),
    ) -> VersionSide:
        scratch = self.session.graphs.folder
        suite = self.session.study.suite
        shared = shared_places(suite) if suite else []
        return VersionSide(name, version, versions, self.repository, scratch, changed, shared)

    @cached_property
    def _recipe(self) -> Recipe:
        assert self.repository
        study = self.session.study
        commands = []
        for folder, command in study.builds():
            if not Path(folder).is_relative_to(self.repository.top):
                raise InputError(f"{folder} is outside the repository, so no version builds there")
            commands.append((Path(folder).relative_to(self.repository.top), command))
        # Where the user says how every subject is built, no Python project is installed.
        are_all_built = all(subject.target.build for subject in study.subjects())
        installs_python = bool(study.suite) or not are_all_built
        return Recipe(tuple(commands), installs_python, self._for_tests)

    @cached_property
    def _for_tests(self) -> Declared | None:
        """What the working tree declares for a pytest suite."""
        suite = self.session.study.suite
        if not (suite and has_pytest_benchmarks(suite)):
            return None
        folder = Path(suite.folder)
        top = self.repository.top if self.repository else Path.cwd().resolve()
        files = [*folder.rglob("*.py"), *map(Path, shared_places(suite))]
        imported = {name for file in files if file.is_file() for name in imported_names(file)}
        return read_test_needs(top if folder.is_relative_to(top) else folder, folder, imported)

    @cached_property
    def _subprojects(self) -> list[Project]:
        """The projects below the repository's top that the study's functions need."""
        assert self.repository
        addresses = set()
        for cell in self.cells:
            addresses.update(cell.user_functions, cell.subject.target.functions)
        sources = {file for address in addresses for file in local_sources(address, [Path.cwd()])}
        if suite := self.session.study.suite:
            sources |= set(Path(suite.folder).rglob("*.py"))
        modules = {address.partition(":")[0] for address in addresses if not file_of(address)}
        modules |= {name for file in sources for name in imported_names(file)}
        files = list(filter(None, map(file_of, addresses)))
        return needed_subprojects(self.repository, modules, files)


def _measure_growth(scheduler: Scheduler, pair: Pair, cells: list[Cell]) -> None:
    """Try a large regression at two smaller sizes, since one size cannot show a growth class."""
    smaller = []
    for series in grouped(cells, lambda cell: cell.series).values():
        # The user has chosen several sizes already.
        if len(series) > 1:
            continue
        change = pair.change(series[0])
        costs = filter(None, (change.shown.both(each) for each in FIGURES if each.resource))
        is_large = any(new > _WORTH_MORE_SIZES * old for old, new in costs)
        if change.verdict == "regressed" and is_large:
            smaller += series[0].smaller()
    no_budget = 0  # so it takes the fewest rounds
    measure_pair(scheduler, smaller, no_budget, ChangeRule(pair, may_count=False))


def _profile_regressions(scheduler: Scheduler, pair: Pair, cells: list[Cell]) -> None:
    for cell, change in zip(cells, pair.comparison().changes, strict=True):
        for metric, phase in profilers_for(change, pair.run.manifest.threshold):
            is_due = change.new and change.new.profile(metric) is None
            if is_due and scheduler.budget.left > 0:
                scheduler.profile(cell, metric, phase)


def _require_own_code(sides: list[VersionSide], cells: list[Cell]) -> None:
    foreign = [side.version.label for side in sides if not side.has_run_own_code]
    # A side that never ran shows nothing about whose code it uses.
    if not foreign or not all(side.has_run for side in sides):
        return
    outcome = "it is not what would be measured"
    if len(foreign) > 1:
        outcome = "both sides would be the same"
    remedy = "name yours with --subject file.py:function"
    if all(cell.subject.target.is_a_process for cell in cells):
        remedy = "name the program by its path in the repository, as in ./solver or -cp ."
    raise InputError(f"the subjects use no code of {' or '.join(foreign)}, so {outcome}; {remedy}")
