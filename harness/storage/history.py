"""A run folder of `history`, seen commit by commit."""

from dataclasses import dataclass

from ..model.attempt import Revision
from ..model.manifest import FORMAT
from .run_folder import Run


def name_when_measured_again(commit: str) -> str:
    """Name the pair in which a commit of an earlier format is measured in today's way."""
    return f"{commit} in format {FORMAT}"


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

    def to_measure_again(self, commit: str, commits: list[str]) -> list[str]:
        """List a commit's stored neighbours that it cannot be compared with, as they stand.

        Each format has measured in its own way, so a change of format would pass for a step.
        """
        built = [name for name, entry in self.entries.items() if not entry.problem]
        place = commits.index(commit)
        before = [each for each in commits[:place] if each in built]
        after = [each for each in commits[place + 1 :] if each in built]
        return [
            neighbour
            for neighbour in (*before[-1:], *after[:1])
            if self.entries[neighbour].format < FORMAT
            and name_when_measured_again(neighbour) not in self.entries
        ]
