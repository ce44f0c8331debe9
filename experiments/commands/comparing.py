"""`compare`: two revisions, two releases, or two stored runs."""

from dataclasses import replace
from pathlib import Path

from ...algorithms.errors import InputError
from ...harness.model.manifest import Manifest
from ...harness.storage.run_folder import MANIFEST, Run
from ...harness.subjects.builtin import SUBJECTS
from ...harness.versions.builds import RELEASE
from ...harness.versions.repository import Repository
from ...reports.changes.comparisons import Comparison
from ...reports.changes.pairs import Pair
from ...reports.changes.stopping import ChangeRule
from ...reports.changes.stored_runs import compare_stored
from ..planning.request import Request
from .sequence import perform
from .session import Session
from .tracking import Tracker, VersionsCommand

_BUDGET = 35  # seconds for one cell


def compare(old: str, new: str | None, request: Request) -> tuple[Comparison, Path | None]:
    """Return the comparison, and its run folder if anything was measured."""
    kind = _kind(old)
    if _kind(new) != kind:
        raise InputError(f"{old} is {kind}, but {new or 'the working tree'} is {_kind(new)}")
    if new and kind == "a run folder":
        if request.names_subjects or request.bench or request.out:
            raise InputError(
                "stored runs are compared as they are, with no --study, --subject, --suite or --out"
            )
        return compare_stored(Path(old), Path(new), request.threshold), None
    repository = None
    if kind == "a revision":
        repository = Repository.around(Path.cwd())
    elif not request.names_subjects:  # two releases of a peer are compared on its chordality test
        peer = f"{old.partition('==')[0].lower()}.is_chordal"
        if peer in SUBJECTS:
            request = replace(request, subjects=[peer], sizes=request.sizes or [200])
    outcome = perform(_Compare(old, new, request, repository))
    return outcome.judgement, outcome.folder


def _kind(name: str | None) -> str:
    if name and Path(name, MANIFEST).is_file():
        return "a run folder"
    return "a release" if name and RELEASE.fullmatch(name) else "a revision"


class _Compare(VersionsCommand[Comparison]):
    def __init__(
        self, old: str, new: str | None, request: Request, repository: Repository | None
    ) -> None:
        super().__init__(request, repository)
        self._old_name = old
        self._new_name = new

    def prepare(self, session: Session) -> Manifest:
        self._tracker = Tracker(self.request, session, self.repository)
        self._old = self._tracker.version(self._old_name)
        self._new = self._tracker.version(self._new_name)
        return self._tracker.prepare_pair("compare", self._old, self._new)

    def measure(self, session: Session, run: Run) -> None:
        cells = session.study.cells()
        pair = Pair(run)
        changed = run.manifest.changed or ()
        self._tracker.measure(ChangeRule(pair), self._old, self._new, cells, _BUDGET, changed)
        if not any(change.old or change.new for change in map(pair.change, cells)):
            detail = run.attempts[-1].detail.replace(f"{self._new.source}/", "")
            targets = [cell.subject.target for cell in cells]
            if any(target.is_a_process and not target.build for target in targets):
                detail += "; --build says how to make it in each version"
            raise InputError(f"neither version has the subject: {detail}")
