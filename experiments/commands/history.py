"""`history`: measure the commits of a range that are not stored yet, and draw them all."""

import contextlib
import hashlib
import json
from pathlib import Path

from ...algorithms.errors import InputError
from ...harness.metrics import METRICS
from ...harness.model.attempt import Restart, Revision
from ...harness.model.experiment import Cell
from ...harness.model.machine import this_machine
from ...harness.model.manifest import FORMAT, Manifest
from ...harness.model.study import Study
from ...harness.storage import run_folder
from ...harness.storage.history import History, name_when_measured_again
from ...harness.storage.run_folder import Run
from ...harness.versions import cache
from ...harness.versions.builds import Version
from ...harness.versions.projects import BuildError
from ...harness.versions.repository import Repository
from ...reports.changes.pairs import Pair
from ...reports.changes.stopping import ChangeRule
from ...reports.changes.timeline import Timeline
from ...reports.views.history import commit_result
from ..planning.request import Request
from .sequence import Outcome, perform
from .session import Session
from .tracking import Tracker, VersionsCommand

_BUDGET = 20  # seconds for one cell of one commit


def track_history(span: str, request: Request) -> tuple[Outcome[Timeline], list[str]]:
    """Return the outcome, and the commits that had to be measured for it."""
    command = _History(span, request)
    return perform(command), command.measured


def history_key(study: Study, top: str) -> str:
    """Digest what a history measures. It names the default folder, so it must never change."""

    def recipe_of(cell: Cell) -> list[object]:
        graph = cell.graph
        family = graph.family and graph.family.removeprefix(top)
        of_graph = [family, graph.n, graph.parameters, graph.sha256, graph.fill]
        # These are added only when set, so that older histories keep their keys.
        if graph.columns or graph.header is not None:
            of_graph += [graph.columns, graph.header]
        if graph.two_mode:
            of_graph.append("two modes")
        return [cell.id, *cell.subject.target.history_recipe(top, of_graph)]

    recipe = [list(map(recipe_of, study.cells())), study.seed, this_machine().cpu]
    return hashlib.sha256(json.dumps(recipe).encode()).hexdigest()[:12]


class _History(VersionsCommand[Timeline]):
    def __init__(self, span: str, request: Request) -> None:
        repository = Repository.around(Path.cwd())
        self._repository = repository
        if "..." in span:
            raise InputError(f"{span}: write a range as OLD..NEW")
        first, dots, last = span.rpartition("..")
        # As in git, an empty end of a range is HEAD. A start of None is the first commit.
        self._start = repository.commit(first or "HEAD") if dots else None
        self._commits = repository.commits_between(self._start, repository.commit(last or "HEAD"))
        self._titles = {commit: repository.title(commit) for commit in self._commits}
        self.measured: list[str] = []
        super().__init__(request, repository)

    def check_folder(self) -> None:
        """Leave the check to `prepare`, since a folder that holds this history is extended."""

    def prepare(self, session: Session) -> Manifest:
        self._tracker = Tracker(self.request, session, self._repository)
        if session.study.suite:
            self._tracker.discover(self._newest_that_builds())
            self._keep_to_stored_kinds(session)
        key = history_key(session.study, str(self._repository.top))
        self._folder = self._folder_for(key)
        if run_folder.holds_run(self._folder):
            self._learn_from_stored(session, key)
        else:
            self._check_inputs()
        if not self._start and self._repository.is_shallow:
            advice = "`git fetch --unshallow` brings in the earlier commits"
            session.display.say(f"The clone is shallow; {advice}")
        self._manifest = session.manifest("history", key=key, notes=self._tracker.notes)
        return self._manifest

    def open_run(
        self, session: Session, manifest: Manifest
    ) -> contextlib.AbstractContextManager[Run]:
        return session.writing(self._folder, manifest, resume=True)

    def measure(self, session: Session, run: Run) -> None:
        if not self.out:
            run_folder.keep_from_git(self._folder)
        run.amend(
            format=FORMAT,
            study=run.manifest.study.with_goals_of(session.study),
            threshold=self.request.threshold,
            commits=self._titles,
            machines=self._manifest.machines | run.manifest.machines,
        )
        history = History(run)
        # A commit that failed to build is tried again.
        done = {commit for commit, entry in history.entries.items() if not entry.problem}
        due = [commit for commit in self._commits if commit not in done]
        for count, commit in enumerate(due, 1):
            session.display.say(f"Measuring {commit[:10]} {self._titles[commit]}")
            changed = self._tracker.outside_suite(self._repository.changed_by(commit))
            for neighbour in history.to_measure_again(commit, self._commits):
                session.display.say(f"Measuring {neighbour[:10]} again, as this release does")
                pair = name_when_measured_again(neighbour)
                run.records.add(self._measure_commit(history, neighbour, pair, []))
            entry = self._measure_commit(history, commit, commit, changed)
            run.records.add(entry)
            if not entry.problem:
                self.measured.append(commit)
            so_far = self._commits[: self._commits.index(commit) + 1]
            result = commit_result(history, so_far, changed)
            session.display.say(f"{commit[:10]} {result} ({len(due) - count} left)")

    def _folder_for(self, key: str) -> Path:
        return self.out or self._repository.top / "runs" / "history" / key

    def _keep_to_stored_kinds(self, session: Session) -> None:
        """Leave out timeraw_ and track_ benchmarks, to extend a history that began without them."""
        experiments = [e for e in session.study.experiments if METRICS.keys() >= set(e.meters)]
        narrower = session.study.model_copy(update={"experiments": experiments})
        key = history_key(narrower, str(self._repository.top))
        folder = self._folder_for(key)
        if run_folder.holds_run(folder) and run_folder.read_manifest(folder).key == key:
            session.study = narrower

    def _learn_from_stored(self, session: Session, key: str) -> None:
        """Check that the folder holds this very history, and learn which subjects take no input."""
        stored = run_folder.read_manifest(self._folder)
        if stored.command != "history":
            raise InputError(f"{self._folder}: it holds other results; use another --out")
        if stored.key != key:
            raise InputError(
                f"{self._folder}: it holds the history of another study or kind of CPU"
            )
        inputless = [
            (cell.experiment.name, cell.subject.name)
            for cell in stored.study.cells()
            if not cell.subject.takes_input
        ]
        session.study = session.study.without_input(inputless)

    def _newest_that_builds(self) -> Version:
        # The oldest is tried last, outside the loop, so that its error is raised if none builds.
        for commit in reversed(self._commits[1:]):
            with contextlib.suppress(BuildError):  # it is reported when its turn comes
                return self._tracker.version(commit)
        return self._tracker.version(self._commits[0])

    def _check_inputs(self) -> None:
        try:
            newest = self._tracker.version(self._commits[-1])
        except BuildError:  # it is reported when its turn comes
            return
        self._tracker.check_inputs(newest)

    def _measure_commit(
        self, history: History, commit: str, pair: str, changed: list[str]
    ) -> Revision:
        """Measure a commit beside the anchor, and store the attempts under the name `pair`."""
        tracker = self._tracker
        run = history.run
        title = self._titles[commit]
        try:
            version = tracker.version(commit)
        except BuildError as error:
            return Revision(commit=pair, title=title, problem=str(error))
        # The first commit that runs becomes the anchor, and is measured against itself.
        anchor = history.anchor or commit
        if any(attempt.pair == pair for attempt in run.attempts):  # it was interrupted
            run.records.add(Restart(restart=[cell.id for cell in tracker.cells], pair=pair))
        base = tracker.version(anchor)
        rule = ChangeRule(Pair(run, pair), is_for_history=True)
        tracker.measure(rule, base, version, tracker.cells, _BUDGET, changed)
        cache.release(keep=base.folder)
        return Revision(commit=pair, title=title, anchor=anchor, format=FORMAT)
