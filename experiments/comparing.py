"""`compare`: two revisions, two releases, or two stored runs."""

from dataclasses import replace
from pathlib import Path

from ..algorithms.errors import InputError
from ..harness.grouping import grouped
from ..harness.storage.run_folder import MANIFEST
from ..harness.subjects.registry import SUBJECTS
from ..harness.versions import builds as versions
from ..harness.versions.pair import Pair
from ..harness.versions.repository import Repository
from ..reports.changes.comparisons import Change, Comparison, mark_growth
from ..reports.changes.stored_runs import compare_stored
from .tracking import Request, Tracker, is_decided, open_tracker

_BUDGET = 45  # seconds for one cell
_WORTH_A_PROBE = 1.25


def compare(old: str, new: str | None, request: Request) -> Comparison:
    kinds = {_kind(old), _kind(new)}
    if len(kinds) > 1:
        raise InputError(f"{old} is {_kind(old)}, but {new or 'the working tree'} is {_kind(new)}")
    if new and kinds == {"a run folder"}:
        if request.study or request.subjects:
            raise InputError("stored runs are compared as they are, without --study or --subject")
        return compare_stored(Path(old), Path(new), request.threshold)
    repository = Repository.around(Path.cwd()) if kinds == {"a revision"} else None
    peer = f"{old.partition('==')[0].lower()}.is_chordal"
    if not (repository or request.study or request.subjects) and peer in SUBJECTS:
        request = replace(request, subjects=[peer], sizes=request.sizes or [200])
    with open_tracker(request, repository) as tracker:
        say = tracker.display.say
        first, second = (
            versions.revision(repository, name, say)
            if repository
            else versions.release(name or "", say)
            for name in (old, new)
        )
        pair = tracker.pair(first, second)
        changes = tracker.sample(
            pair, tracker.cells, tracker.budget(_BUDGET), is_decided, with_steps=True
        )
        if not any(change.old or change.new for change in changes):
            detail = pair.new.samples[0].detail.replace(f"{second.source}/", "")
            raise InputError(f"neither version has the subject: {detail}")
        mark_growth(changes + _probe_growth(tracker, pair, changes), request.threshold)
    return Comparison(first.label, second.label, request.threshold, changes)


def _kind(name: str | None) -> str:
    if name and Path(name, MANIFEST).is_file():
        return "a run folder"
    return "a release" if name and versions.RELEASE.fullmatch(name) else "a revision"


def _probe_growth(tracker: Tracker, pair: Pair, changes: list[Change]) -> list[Change]:
    """One size cannot show a growth class, so a large regression is tried at two smaller ones."""
    probes = []
    for series in grouped(
        zip(tracker.cells, changes, strict=True), lambda each: each[0].series
    ).values():
        cell, change = series[0]
        costs = [both for meter in ("time", "memory", "steps") if (both := change.both(meter))]
        is_large = change.verdict == "regressed" and any(
            new > _WORTH_A_PROBE * old for old, new in costs
        )
        if len(series) == 1 and is_large and (cell.graph.n or 0) >= 64:
            probes += [tracker.smaller(cell, 2), tracker.smaller(cell, 5)]
    return tracker.sample(pair, probes, 0, is_decided, with_steps=True)
