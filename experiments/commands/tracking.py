"""What compare, history and bisect share: the versions, and sampling two of them."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Literal

from ...algorithms.errors import InputError
from ...harness.grouping import grouped
from ...harness.metrics import FIGURES
from ...harness.model.experiment import Cell
from ...harness.model.manifest import Command
from ...harness.model.study import Study
from ...harness.schedule.paired_rounds import measure_pair
from ...harness.schedule.scheduler import Scheduler
from ...harness.storage.run_folder import Run, refuse_occupied
from ...harness.subjects.loading import target_file
from ...harness.subjects.sources import imported_names, local_sources
from ...harness.versions import builds
from ...harness.versions.builds import Recipe, Version
from ...harness.versions.projects import Project
from ...harness.versions.repository import Repository
from ...harness.versions.requirements import needed_subprojects
from ...harness.versions.side import VersionSide
from ...reports.changes.pairs import Pair, profilers_for
from ...reports.changes.stopping import ChangeRule
from ..planning.request import Request
from ..planning.suite import plan_suite
from ..progress import Display
from .preflight import check_subjects
from .session import Session, open_session

_WORTH_MORE_SIZES = 1.25


@dataclass
class Tracker:
    request: Request
    session: Session
    repository: Repository | None
    notes: list[str] = field(default_factory=list)  # on what is not run

    @property
    def cells(self) -> list[Cell]:
        return self.session.study.cells()

    def adopt(self, study: Study) -> None:
        self.session = replace(self.session, study=study)

    def version(self, name: str | None) -> Version:
        """A release; or in a repository a revision, or with None the working tree."""
        say = self.session.display.say
        if not self.repository:
            if self.session.study.builds():
                raise InputError("a release is installed, so --build has no checkout to run in")
            return builds.release(name or "", say)
        return builds.revision(self.repository, name, say, self._subprojects, self._recipe)

    def discover(self, *versions: Version) -> None:
        """Add the cells of the study's suite: all that any of the versions finds."""
        study = self.session.study
        if study.suite:
            sides = [self._side("new", version, versions) for version in versions]
            experiments, self.notes = plan_suite(study.suite, sides, self.session.graphs.folder)
            self.adopt(study.model_copy(update={"experiments": [*study.experiments, *experiments]}))

    def outside_suite(self, files: list[str]) -> list[str]:
        """A suite's own files are the same for every version."""
        suite, repository = self.session.study.suite, self.repository
        if not (suite and repository):
            return files
        return [file for file in files if not (repository.top / file).is_relative_to(suite.folder)]

    def check_inputs(self, *versions: Version) -> None:
        """A generator or set-up that works in no version is the user's mistake."""
        errors = []
        for version in reversed(versions):
            try:
                side = self._side("new", version, versions)
                return self.adopt(check_subjects(self.session, side, False))
            except InputError as error:
                errors.append(error)
        raise errors[0]

    def sample(
        self,
        rule: ChangeRule,
        old: Version,
        new: Version,
        cells: list[Cell],
        for_one_cell: float,
        changed: Sequence[str] = (),
    ) -> None:
        """Add rounds until `rule` has seen enough, or the budget is spent.

        `changed` are the files to report on, where the pair is not the run's own.
        """
        changed = changed if rule.pair.name else rule.pair.run.manifest.changed or ()
        sides = [self._side("old", old, (old, new)), self._side("new", new, (old, new), changed)]

        def after_round(round: int, open_cells: int) -> None:
            self.session.display.say_status(
                f"round {round}, {open_cells} of {len(cells)} cells open"
            )
            if round == 1:
                _require_own_code(sides, cells)

        seconds = self.request.budget or for_one_cell * (1 + 0.1 * (len(self.cells) - 1))
        with self.session.scheduler(rule.pair.run, sides, rule.pair.name) as scheduler:
            if not self.request.budget:
                scheduler.budget.count_cpu_time()
            measure_pair(scheduler, cells, seconds, rule, after_round)
            if not rule.pair.name:
                _explain(scheduler, rule, cells)

    @contextlib.contextmanager
    def comparing(
        self, command: Command, old: Version, new: Version, **fields: object
    ) -> Iterator[Run]:
        self.discover(old, new)
        self.check_inputs(old, new)
        changed = self.outside_suite(new.contents.changed_since(old.contents))
        is_traced = any(cell.subject.target.is_traceable for cell in self.cells)
        manifest = self.session.manifest(
            command,
            threshold=self.request.threshold,
            versions=[old.label, new.label],
            changed=changed if is_traced else None,
            notes=self.notes,
            **fields,
        )
        with self.session.writing_anew(self.request.out, manifest) as run:
            yield run

    def _side(
        self,
        name: Literal["old", "new"],
        version: Version,
        both: tuple[Version, ...],
        changed: Sequence[str] = (),
    ) -> VersionSide:
        scratch, suite = self.session.graphs.folder, self.session.study.suite
        folder = suite.folder if suite else None
        return VersionSide(name, version, both, self.repository, scratch, changed, folder)

    @cached_property
    def _recipe(self) -> Recipe:
        """Where the user says how every subject is built, no Python project is installed."""
        study, commands = self.session.study, []
        assert self.repository
        for folder, command in study.builds():
            if not Path(folder).is_relative_to(self.repository.top):
                raise InputError(f"{folder} is outside the repository, so no version builds there")
            commands.append((Path(folder).relative_to(self.repository.top), command))
        are_all_built = all(each.target.build for each in study.subjects())
        return Recipe(tuple(commands), bool(study.suite or not are_all_built))

    @cached_property
    def _subprojects(self) -> list[Project]:
        if not self.repository:
            return []
        targets = {address for cell in self.cells for address in cell.user_functions}
        targets |= {address for cell in self.cells for address in cell.subject.target.functions}
        modules = {target.partition(":")[0] for target in targets if not target_file(target)}
        sources = {file for target in targets for file in local_sources(target, [Path.cwd()])}
        if suite := self.session.study.suite:
            sources |= set(Path(suite.folder).rglob("*.py"))
        modules |= {name for file in sources for name in imported_names(file)}
        files = [file for target in targets if (file := target_file(target))]
        return needed_subprojects(self.repository, modules, files)


@contextlib.contextmanager
def open_tracker(
    request: Request, repository: Repository | None, may_extend: bool = False
) -> Iterator[Tracker]:
    study = request.resolve(repository)
    if request.out and not may_extend:
        refuse_occupied(request.out)
    with open_session(study, Display("measuring"), request.data, request.offline) as session:
        yield Tracker(request, session, repository)


def _explain(scheduler: Scheduler, rule: ChangeRule, cells: list[Cell]) -> None:
    """One size cannot show a growth class, so a large regression is tried at two smaller ones.

    Then each regression is profiled on both sides.
    """
    smaller = []
    for cell, *others in grouped(cells, lambda cell: cell.series).values():
        change = rule.pair.change(cell)
        costs = [both for meter in FIGURES if meter.resource and (both := change.both(meter))]
        is_large = any(new > _WORTH_MORE_SIZES * old for old, new in costs)
        smaller += (
            cell.smaller() if change.verdict == "regressed" and is_large and not others else []
        )
    measure_pair(scheduler, smaller, 0, ChangeRule(rule.pair, may_count=False))
    threshold = rule.pair.run.manifest.threshold
    for cell, change in zip(cells, Pair(rule.pair.run).comparison().changes, strict=True):
        for meter in profilers_for(change, threshold):
            scheduler.profile(cell, meter)


def _require_own_code(sides: list[VersionSide], cells: list[Cell]) -> None:
    foreign = [side.version.label for side in sides if not side.has_run_own_code]
    if foreign and all(side.has_run for side in sides):
        outcome = (
            "both sides would be the same"
            if len(foreign) > 1
            else "it is not what would be measured"
        )
        remedy = "name yours with --subject file.py:function"
        if all(cell.subject.target.is_a_process for cell in cells):
            remedy = "name the program by its path in the repository, as in ./solver or -cp ."
        raise InputError(
            f"the subjects use no code of {' or '.join(foreign)}, so {outcome}; {remedy}"
        )
