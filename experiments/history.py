"""`history`: measure the commits of a range that are not stored yet, and draw them all."""

import hashlib
import json
from pathlib import Path

from ..algorithms.errors import InputError
from ..datasets.folders import write_text
from ..harness.model.machine import host_name, this_machine
from ..harness.storage.history import COMMITS, HEADER, Entry, Header, read_history
from ..harness.storage.log import Journal
from ..harness.storage.run_folder import FORMAT, MANIFEST, write_manifest
from ..harness.versions import builds as versions
from ..harness.versions.repository import Repository
from ..reports.changes.comparisons import Change
from ..reports.views.history import HistoryReport, write_history_report
from .tracking import Request, Tracker, open_tracker

_BUDGET = 15  # seconds for one cell of one commit


def track_history(span: str, request: Request, out: Path | None) -> tuple[HistoryReport, list[str]]:
    """The report, and the commits that had to be measured for it."""
    repository = Repository.around(Path.cwd())
    if "..." in span:
        raise InputError(f"{span}: write a range as OLD..NEW")
    first, dots, last = span.rpartition("..")
    start = repository.commit(first or "HEAD") if dots else None
    commits = repository.line(start, repository.commit(last or "HEAD"))
    measured = []
    with open_tracker(request, repository) as tracker:
        key = _key(tracker, repository)
        folder = out or repository.top / "runs" / "history" / key
        if not (folder / HEADER).exists() and any(
            (folder / name).exists() for name in ("figures", "tables", MANIFEST)
        ):
            raise InputError(f"{folder}: it holds other results; use another --out")
        with Journal(folder / COMMITS) as journal:
            if not (folder / HEADER).exists():
                header = Header(
                    format=FORMAT,
                    key=key,
                    host=host_name(),
                    machine=this_machine(),
                    study=tracker.study,
                )
                write_manifest(folder / HEADER, header)
                if not out:
                    write_text(folder / ".gitignore", "*\n")
            history = read_history(folder)
            if history.header.key != key:
                raise InputError(f"{folder}: it holds the history of another study or kind of CPU")
            for commit in commits:
                if commit not in history.entries or history.entries[commit].problem:
                    tracker.display.say(f"Measuring {commit[:10]} {repository.title(commit)}")
                    entry = _measure(tracker, repository, history.anchor or commit, commit)
                    journal.append(entry)
                    history.entries[commit] = entry
                    measured += [] if entry.problem else [commit]
    return write_history_report(history, commits, request.threshold, folder), measured


def _measure(tracker: Tracker, repository: Repository, anchor: str, commit: str) -> Entry:
    def is_precise(change: Change) -> bool:
        return not change.time or change.time.high < change.time.value * (
            1 + tracker.request.threshold
        )

    title, say = repository.title(commit), tracker.display.say
    try:
        version = versions.revision(repository, commit, say)
    except versions.BuildError as error:
        say(str(error))
        return Entry(commit=commit, title=title, problem=str(error))
    pair = tracker.pair(versions.revision(repository, anchor, say), version)
    tracker.sample(pair, tracker.cells, tracker.budget(_BUDGET), is_precise)
    return Entry(
        commit=commit,
        title=title,
        anchor=anchor,
        samples=pair.new.samples,
        anchor_samples=pair.old.samples,
    )


def _key(tracker: Tracker, repository: Repository) -> str:
    """Names the default folder, so its recipe must stay the same in every release."""
    cells = [
        [
            cell.id,
            "" if cell.subject.builtin else cell.subject.target.removeprefix(str(repository.top)),
            "" if cell.subject.builtin else f"{cell.subject.input} {cell.subject.check}",
            cell.graph.family, cell.graph.n, cell.graph.parameters,
            cell.graph.sha256, cell.graph.fill,
        ]
        for cell in tracker.cells
    ]  # fmt: skip
    recipe = json.dumps([cells, tracker.study.seed, this_machine().cpu])
    return hashlib.sha256(recipe.encode()).hexdigest()[:12]
