"""`bisect`: the first commit that shows the regression."""

from pathlib import Path

from ...algorithms.errors import InputError
from ...harness.model.sample import Revision
from ...harness.versions import cache
from ...harness.versions.projects import BuildError
from ...harness.versions.repository import Repository
from ...reports.changes.bisection import Bisection
from ...reports.changes.pairs import Pair
from ...reports.changes.stopping import ChangeRule
from ...reports.views.folder import write_report
from ..planning.request import Request
from .tracking import open_tracker

_BUDGET = 30  # seconds for one cell of one commit


def bisect(good: str, bad: str, request: Request) -> Bisection:
    """Each commit is measured against `good`, on the cells where `bad` regressed."""
    repository = Repository.around(Path.cwd())
    commits = repository.line(repository.commit(good), repository.commit(bad))
    if len(commits) < 2:
        raise InputError(f"{good} and {bad} are the same commit")
    titles = {commit: repository.title(commit) for commit in commits}
    with open_tracker(request, repository) as tracker:
        base, last = tracker.version(good), tracker.version(bad)
        with tracker.comparing("bisect", base, last, commits=titles) as run:
            tracker.sample(ChangeRule(Pair(run)), base, last, tracker.cells, _BUDGET)
            bisection = Bisection(run)
            cells = [cell for cell, _ in bisection.symptoms]
            while commit := _next_candidate(bisection):
                problem, rule = "", ChangeRule(Pair(run, commit), only=bisection.resources)
                try:
                    tracker.sample(rule, base, tracker.version(commit), cells, _BUDGET)
                except BuildError as error:
                    problem = str(error)
                run.records.add(
                    Revision(
                        commit=commit, title=titles[commit], anchor=commits[0], problem=problem
                    )
                )
                finding = bisection.finding(commit)
                if commit in bisection.skipped:
                    finding = f"skipped: {finding}"
                tracker.session.display.say(f"{commit[:10]} {finding}")
                cache.release(keep=base.folder)
    assert run.folder
    write_report(run, run.folder)
    return bisection


def _next_candidate(bisection: Bisection) -> str | None:
    """The untried candidate nearest the middle. The last candidate is known to be bad."""
    candidates, tried = list(bisection.candidates), bisection.run.records.revisions
    untried = [index for index, commit in enumerate(candidates[:-1]) if commit not in tried]
    middle = min(untried, key=lambda index: abs(2 * index + 2 - len(candidates)), default=None)
    return None if middle is None else candidates[middle]
