"""A run folder of `history`, seen commit by commit."""

from dataclasses import dataclass
from pathlib import Path

from ..model.sample import Revision
from .run_folder import Run, read_run


@dataclass(frozen=True)
class History:
    run: Run

    @property
    def entries(self) -> dict[str, Revision]:
        return self.run.records.revisions

    @property
    def anchor(self) -> str | None:
        """The first stored commit that ran. Every later one is measured against it."""
        ran = {s.pair for s in self.run.samples if (s.side, s.status) == ("old", "ok")}
        return next((entry.anchor for entry in self.entries.values() if entry.commit in ran), None)


def read_history(folder: Path) -> History:
    return History(read_run(folder))
