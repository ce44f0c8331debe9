"""`history`: measure the commits of a range that are not stored yet, and draw them all."""

import contextlib
import hashlib
import json
from pathlib import Path

from ...algorithms.errors import InputError
from ...harness.model.experiment import Cell
from ...harness.model.machine import this_machine
from ...harness.model.manifest import FORMAT
from ...harness.model.sample import Restart, Revision
from ...harness.storage import run_folder
from ...harness.storage.history import History
from ...harness.versions import cache
from ...harness.versions.builds import Version
from ...harness.versions.projects import BuildError
from ...harness.versions.repository import Repository
from ...reports.changes.pairs import Pair
from ...reports.changes.stopping import ChangeRule
from ...reports.views.exports import write_exports
from ...reports.views.history import HistoryReport, commit_result, write_history_report
from ..planning.request import Request
from .tracking import Tracker, open_tracker

_BUDGET = 20  # seconds for one cell of one commit


def track_history(span: str, request: Request) -> tuple[HistoryReport, list[str]]:
    """The report, and the commits that had to be measured for it."""
    repository = Repository.around(Path.cwd())
    if "..." in span:
        raise InputError(f"{span}: write a range as OLD..NEW")
    first, dots, last = span.rpartition("..")
    start = repository.commit(first or "HEAD") if dots else None
    commits = repository.line(start, repository.commit(last or "HEAD"))
    titles, measured = {commit: repository.title(commit) for commit in commits}, []
    with open_tracker(request, repository, may_extend=True) as tracker:
        if tracker.session.study.suite:
            tracker.discover(_newest_that_builds(tracker, commits))
        key, say = _key(tracker, repository), tracker.session.display.say
        folder = request.out or repository.top / "runs" / "history" / key
        if not run_folder.holds_run(folder):
            _check_inputs(tracker, commits)
        elif (stored := run_folder.read_manifest(folder)).command != "history":
            raise InputError(f"{folder}: it holds other results; use another --out")
        else:
            inputless = [c.series[:2] for c in stored.study.cells() if not c.subject.takes_input]
            tracker.adopt(tracker.session.study.without_input(inputless))
        if not start and repository.is_shallow:
            say("The clone is shallow; `git fetch --unshallow` brings in the earlier commits")
        manifest = tracker.session.manifest("history", key=key, notes=tracker.notes)
        with tracker.session.writing(folder, manifest, resume=True) as run:
            if run.manifest.key != key:
                raise InputError(f"{folder}: it holds the history of another study or kind of CPU")
            if not request.out:
                run_folder.keep_from_git(folder)
            machines = manifest.machines | run.manifest.machines
            run.amend(format=FORMAT, threshold=request.threshold, commits=titles, machines=machines)
            history = History(run)
            done = {commit for commit, entry in history.entries.items() if not entry.problem}
            due = [commit for commit in commits if commit not in done]
            for index, commit in enumerate(due, 1):
                say(f"Measuring {commit[:10]} {titles[commit]}")
                changed = tracker.outside_suite(repository.changed_by(commit))
                run.records.add(
                    entry := _measure(tracker, history, commit, titles[commit], changed)
                )
                measured += [] if entry.problem else [commit]
                result = commit_result(history, commits[: commits.index(commit) + 1], changed)
                say(f"{commit[:10]} {result} ({len(due) - index} left)")
    write_exports(run, folder)
    return write_history_report(history, commits, request.threshold, folder), measured


def _newest_that_builds(tracker: Tracker, commits: list[str]) -> Version:
    for commit in reversed(commits[1:]):
        with contextlib.suppress(BuildError):  # it is reported when its turn comes
            return tracker.version(commit)
    return tracker.version(commits[0])


def _check_inputs(tracker: Tracker, commits: list[str]) -> None:
    try:
        newest = tracker.version(commits[-1])
    except BuildError:  # it is reported when its turn comes
        return
    tracker.check_inputs(newest)


def _measure(
    tracker: Tracker, history: History, commit: str, title: str, changed: list[str]
) -> Revision:
    run, anchor = history.run, history.anchor or commit
    try:
        version = tracker.version(commit)
    except BuildError as error:
        return Revision(commit=commit, title=title, problem=str(error))
    if any(sample.pair == commit for sample in run.samples):  # it was interrupted
        run.records.add(Restart(restart=[cell.id for cell in tracker.cells], pair=commit))
    rule, base = ChangeRule(Pair(run, commit), is_for_history=True), tracker.version(anchor)
    tracker.sample(rule, base, version, tracker.cells, _BUDGET, changed)
    cache.release(keep=base.folder)
    return Revision(commit=commit, title=title, anchor=anchor)


def _key(tracker: Tracker, repository: Repository) -> str:
    """Digest what the history measures. It names the default folder, so it must never change."""
    top = str(repository.top)

    def recipe_of(cell: Cell) -> list[object]:
        graph = cell.graph
        family = graph.family and graph.family.removeprefix(top)
        of_graph = [family, graph.n, graph.parameters, graph.sha256, graph.fill]
        if graph.columns or graph.header is not None:
            of_graph += [graph.columns, graph.header]
        return [cell.id, *cell.subject.target.history_recipe(top, of_graph)]

    recipe = [list(map(recipe_of, tracker.cells)), tracker.session.study.seed, this_machine().cpu]
    return hashlib.sha256(json.dumps(recipe).encode()).hexdigest()[:12]
