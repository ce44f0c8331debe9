"""The history folder: history.json, and a line of commits.jsonl for each measured commit."""

from dataclasses import dataclass
from pathlib import Path

from ..model.machine import Machine
from ..model.sample import Sample
from ..model.study import Model, Study
from .log import read_journal
from .run_folder import read_manifest

HEADER = "history.json"
COMMITS = "commits.jsonl"


class Header(Model):
    format: int
    key: str  # of what is measured, and where
    host: str
    machine: Machine
    study: Study


class Entry(Model):
    commit: str
    title: str
    problem: str = ""  # why it could not be built; it is tried again next time
    anchor: str = ""  # the commit that it was interleaved with
    samples: list[Sample] = []
    anchor_samples: list[Sample] = []


@dataclass(frozen=True)
class History:
    header: Header
    entries: dict[str, Entry]  # by commit

    @property
    def anchor(self) -> str | None:
        """The first stored commit that ran. Every later one is measured against it."""
        working = (
            e for e in self.entries.values() if any(s.status == "ok" for s in e.anchor_samples)
        )
        return next((entry.anchor for entry in working), None)


def read_history(folder: Path) -> History:
    header = read_manifest(folder / HEADER, Header)
    entries = read_journal(folder / COMMITS, Entry.model_validate)
    return History(header, {entry.commit: entry for entry in entries})
