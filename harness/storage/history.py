"""A run folder of `history`, seen commit by commit."""

from dataclasses import dataclass

from ..model.attempt import Revision
from .run_folder import Run


@dataclass(frozen=True)
class History:
    run: Run

    @property
    def entries(self) -> dict[str, Revision]:
        return self.run.records.revisions

    @property
    def anchor(self) -> str | None:
        """The first stored commit that ran. Every later one is measured against it."""
        # The commits beside which the anchor, which is the old side, has run.
        anchor_ran = {
            attempt.pair
            for attempt in self.run.attempts
            if attempt.side == "old" and attempt.status == "ok"
        }
        for entry in self.entries.values():
            if entry.commit in anchor_ran:
                return entry.anchor
        return None
