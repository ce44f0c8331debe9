"""What a history's attempts say: where each cell changed, and where that could not be told."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from ...harness.metrics import TIME
from ...harness.model.attempt import Revision
from ...harness.model.experiment import Cell
from ...harness.model.readings import Phase
from ...harness.storage.history import History, name_when_measured_again
from ...harness.storage.run_folder import Run
from .change_points import ChangePoint, Point, find_change_points, find_open_points
from .comparisons import cell_name, gravest
from .pairs import Pair
from .speed import ALPHA


@dataclass(frozen=True)
class CellLine:
    """One cell along some commits."""

    name: str
    points: list[Point]  # for the commits that build
    changes: list[ChangePoint]
    doubts: dict[str, str]  # why a commit could not be told from the one before

    @property
    def phase(self) -> Phase:
        """The phase to draw: the first call, if that is the dearer at any commit."""
        phases = [point.result.phase_of(TIME) for point in self.points]
        return "first" if "first" in phases else "repeat"

    @property
    def is_declined(self) -> bool:
        return bool(self.points) and all(point.result.is_declined for point in self.points)


class Doubt(NamedTuple):
    cell: str
    commit: str
    reason: str


@dataclass(frozen=True)
class Timeline:
    history: History
    entries: list[Revision]  # oldest first
    lines: list[CellLine]
    declined: list[str]  # the cells that the suite skips in every commit

    @property
    def commits(self) -> list[str]:
        return [entry.commit for entry in self.entries]

    @property
    def changes(self) -> list[tuple[str, ChangePoint]]:
        """Every change with the name of its cell, oldest first."""
        found = [(line.name, change) for line in self.lines for change in line.changes]
        place = {commit: index for index, commit in enumerate(self.commits)}
        return sorted(found, key=lambda pair: place[pair[1].commit])

    @property
    def doubts(self) -> list[Doubt]:
        if self.entries and not self.lines:
            return [Doubt("the suite", self.commits[-1], "every benchmark is skipped")]
        return [Doubt(line.name, *doubt) for line in self.lines for doubt in line.doubts.items()]

    @property
    def verdict(self) -> str:
        verdicts = ["regressed" if change.is_worse else "improved" for _, change in self.changes]
        verdicts.append("inconclusive" if self.doubts else "unchanged")
        return gravest(verdicts)

    def as_json(self) -> dict[str, Any]:
        points = [
            {"cell": cell, **vars(change), "ratio": change.ratio, "worse": change.is_worse}
            for cell, change in self.changes
        ]
        return {
            "verdict": self.verdict,
            "commits": self.commits,
            "change_points": points,
            "inconclusive": [doubt._asdict() for doubt in self.doubts],
        }


def judge_history(run: Run) -> Timeline:
    history = History(run)
    listed = run.manifest.commits or history.entries  # format 1 lists no range
    entries = [history.entries[commit] for commit in listed if commit in history.entries]
    built = [entry.commit for entry in entries if not entry.problem]
    newest = entries[-1].commit if entries else ""
    lines = []
    declined = []
    for cell in run.manifest.study.cells():
        line = follow_cell(run, cell, built, len(entries))
        if line.is_declined:
            declined.append(line.name)
            continue
        if not any(point.result.finished for point in line.points):
            line.doubts[newest] = "no commit could be measured"
        elif entries[-1].problem:
            line.doubts[newest] = "the newest commit does not build"
        lines.append(line)
    return Timeline(history, entries, lines, declined)


def follow_cell(run: Run, cell: Cell, commits: list[str], all_commits: int) -> CellLine:
    """Judge a cell along `commits`. All the cells and commits of the run share one error rate."""
    manifest = run.manifest
    alpha = ALPHA / (len(manifest.study.cells()) * max(all_commits, 1))
    points = [_point(run, cell, commit, commit) for commit in commits]
    return CellLine(
        cell_name(cell, with_experiment=len(manifest.study.experiments) > 1),
        points,
        find_change_points(points, manifest.threshold, alpha),
        find_open_points(points, manifest.threshold, alpha),
    )


def _point(run: Run, cell: Cell, commit: str, pair_name: str) -> Point:
    pair = Pair(run, pair_name)
    revisions = run.records.revisions
    again = None
    if (name := name_when_measured_again(pair_name)) in revisions:
        again = _point(run, cell, commit, name)
    # The old side of every pair is the anchor.
    anchor = pair.result(cell, "old")
    return Point(commit, pair.result(cell, "new"), anchor, revisions[pair_name].format, again)
