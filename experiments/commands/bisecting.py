"""`bisect`: the first commit that shows the regression."""

from pathlib import Path

from ...algorithms.errors import InputError
from ...harness.model.attempt import Revision
from ...harness.model.manifest import Manifest
from ...harness.storage.run_folder import Run
from ...harness.versions import cache
from ...harness.versions.projects import BuildError
from ...harness.versions.repository import Repository
from ...reports.changes.bisection import Bisection
from ...reports.changes.pairs import Pair
from ...reports.changes.stopping import ChangeRule
from ..planning.request import Request
from .sequence import perform
from .session import Session
from .tracking import Tracker, VersionsCommand

_BUDGET = 30  # seconds for one cell of one commit


def bisect(good: str, bad: str, request: Request) -> Bisection:
    """Measure commits against `good`, on the cells where `bad` has regressed."""
    return perform(_Bisect(good, bad, request)).judgement


class _Bisect(VersionsCommand[Bisection]):
    def __init__(self, good: str, bad: str, request: Request) -> None:
        repository = Repository.around(Path.cwd())
        commits = repository.commits_between(repository.commit(good), repository.commit(bad))
        if len(commits) < 2:
            raise InputError(f"{good} and {bad} are the same commit")
        super().__init__(request, repository)
        self._good_name = good
        self._bad_name = bad
        self._first_commit = commits[0]
        self._titles = {commit: repository.title(commit) for commit in commits}

    def prepare(self, session: Session) -> Manifest:
        self._tracker = Tracker(self.request, session, self.repository)
        self._good = self._tracker.version(self._good_name)
        self._bad = self._tracker.version(self._bad_name)
        return self._tracker.prepare_pair("bisect", self._good, self._bad, commits=self._titles)

    def measure(self, session: Session, run: Run) -> None:
        cells = session.study.cells()
        changed = run.manifest.changed or ()
        self._tracker.measure(ChangeRule(Pair(run)), self._good, self._bad, cells, _BUDGET, changed)
        bisection = Bisection(run)
        while commit := _next_candidate(bisection):
            run.records.add(self._measure_commit(bisection, commit))
            finding = bisection.finding(commit)
            if commit in bisection.skipped:
                finding = f"skipped: {finding}"
            session.display.say(f"{commit[:10]} {finding}")
            # The candidate's build may now be pruned. The good one is needed for the next.
            cache.release(keep=self._good.folder)

    def _measure_commit(self, bisection: Bisection, commit: str) -> Revision:
        cells = [cell for cell, _ in bisection.symptoms]
        rule = ChangeRule(Pair(bisection.run, commit), only=bisection.resources)
        problem = ""
        try:
            self._tracker.measure(rule, self._good, self._tracker.version(commit), cells, _BUDGET)
        except BuildError as error:
            problem = str(error)
        title = self._titles[commit]
        return Revision(commit=commit, title=title, anchor=self._first_commit, problem=problem)


def _next_candidate(bisection: Bisection) -> str | None:
    """Choose the untried candidate nearest the middle. The last candidate is known to be bad."""
    candidates = list(bisection.candidates)
    tried = bisection.run.records.revisions
    untried = [index for index, commit in enumerate(candidates[:-1]) if commit not in tried]
    if not untried:
        return None
    # If candidate i is bad, i + 1 are left. So this index halves them.
    middle = len(candidates) / 2 - 1
    return candidates[min(untried, key=lambda index: abs(index - middle))]
