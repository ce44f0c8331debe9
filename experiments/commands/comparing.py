"""`compare`: two revisions, two releases, or two stored runs."""

from dataclasses import replace
from pathlib import Path

from ...algorithms.errors import InputError
from ...harness.storage.run_folder import MANIFEST
from ...harness.subjects.builtin import SUBJECTS
from ...harness.versions.builds import RELEASE
from ...harness.versions.repository import Repository
from ...reports.changes.comparisons import Comparison
from ...reports.changes.pairs import Pair
from ...reports.changes.stopping import ChangeRule
from ...reports.changes.stored_runs import compare_stored
from ...reports.views.folder import write_report
from ..planning.request import Request
from .tracking import open_tracker

_BUDGET = 35  # seconds for one cell


def compare(old: str, new: str | None, request: Request) -> tuple[Comparison, Path | None]:
    """The comparison, and its run folder if anything was measured."""
    kinds = {_kind(old), _kind(new)}
    if len(kinds) > 1:
        raise InputError(f"{old} is {_kind(old)}, but {new or 'the working tree'} is {_kind(new)}")
    if new and kinds == {"a run folder"}:
        if request.names_subjects or request.bench or request.out:
            raise InputError(
                "stored runs are compared as they are, with no --study, --subject, --suite or --out"
            )
        return compare_stored(Path(old), Path(new), request.threshold), None
    repository = Repository.around(Path.cwd()) if kinds == {"a revision"} else None
    peer = f"{old.partition('==')[0].lower()}.is_chordal"
    if not (repository or request.names_subjects) and peer in SUBJECTS:
        request = replace(request, subjects=[peer], sizes=request.sizes or [200])
    with open_tracker(request, repository) as tracker:
        first, second = tracker.version(old), tracker.version(new)
        with tracker.comparing("compare", first, second) as run:
            tracker.sample(ChangeRule(Pair(run)), first, second, tracker.cells, _BUDGET)
            comparison = Pair(run).comparison()
            if not any(change.old or change.new for change in comparison.changes):
                detail = run.samples[-1].detail.replace(f"{second.source}/", "")
                targets = [cell.subject.target for cell in tracker.cells]
                if any(target.is_a_process and not target.build for target in targets):
                    detail += "; --build says how to make it in each version"
                raise InputError(f"neither version has the subject: {detail}")
    assert run.folder
    write_report(run, run.folder)
    return comparison, run.folder


def _kind(name: str | None) -> str:
    if name and Path(name, MANIFEST).is_file():
        return "a run folder"
    return "a release" if name and RELEASE.fullmatch(name) else "a revision"
