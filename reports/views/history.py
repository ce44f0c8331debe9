"""The page of time and memory by commit."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...harness.metrics import FIGURES, MEMORY, TIME, Metric
from ...harness.model.experiment import Cell
from ...harness.model.sample import Revision
from ...harness.storage.history import History
from ..changes.change_points import ChangePoint, Point, find_change_points, find_open_points
from ..changes.comparisons import cell_name, gravest
from ..changes.pairs import Pair
from ..changes.speed import ALPHA
from ..render.figure import colour, new_figure, picture, plain
from ..render.page import Page, Picture, Section, write_page
from ..render.table import Table, cost_text
from ..stats.intervals import mean


@dataclass(frozen=True)
class HistoryReport:
    page: Page
    path: Path
    commits: list[str]
    changes: list[tuple[str, ChangePoint]]  # with the name of the cell
    open_points: list[tuple[str, str, str]]  # a cell, a commit, and why it could not be told

    def as_json(self) -> dict[str, Any]:
        points = [
            {"cell": cell, **vars(change), "ratio": change.ratio, "worse": change.is_worse}
            for cell, change in self.changes
        ]
        return {
            "verdict": self.verdict,
            "commits": self.commits,
            "change_points": points,
            "inconclusive": [
                dict(zip(("cell", "commit", "reason"), each, strict=True))
                for each in self.open_points
            ],
            "page": str(self.path),
        }

    @property
    def verdict(self) -> str:
        found = ["regressed" if change.is_worse else "improved" for _, change in self.changes]
        return gravest([*found, "inconclusive" if self.open_points else "unchanged"])


def write_history_report(
    history: History, commits: list[str], threshold: float, folder: Path
) -> HistoryReport:
    manifest, entries = history.run.manifest, [history.entries[commit] for commit in commits]
    cells, sections, changes, open_points = manifest.study.cells(), [], [], []
    alpha, declined = _alpha(len(cells), len(entries)), []
    for cell in cells:
        points = _points(history, cell, [entry.commit for entry in entries if not entry.problem])
        found = find_change_points(points, threshold, alpha)
        doubts = find_open_points(points, threshold, alpha)
        name = cell_name(cell, len(manifest.study.experiments) > 1)
        if points and all(point.result.is_declined for point in points):
            declined.append(f"The suite skips {name}.")
            continue
        if not any(point.result.finished for point in points):
            doubts[commits[-1] if commits else ""] = "no commit could be measured"
        elif entries[-1].problem:
            doubts[commits[-1]] = "the newest commit does not build"
        changes += [(name, change) for change in found]
        open_points += [(name, *doubt) for doubt in doubts.items()]
        table = _table(entries, points, found, doubts)
        figures = [_figure(name, commits, points, found)] if commits else []
        sections.append(Section(name, name, pictures=figures, appendix=[table]))
    if commits and not sections:
        open_points.append(("the suite", commits[-1], "every benchmark is skipped"))
    changes.sort(key=lambda pair: commits.index(pair[1].commit))

    def lead(commit: str) -> str:
        return f"{commit[:10]} {history.entries[commit].title}" if commit else ""

    listed = [(lead(change.commit), f"{name}: {_wording(change)}.") for name, change in changes]
    nothing = [] if open_points else [("", f"None beyond {100 * threshold:g}%.")]
    summary = {
        "Change points": listed or nothing,
        "Inconclusive": [(lead(commit), f"{name}: {why}.") for name, commit, why in open_points],
        "Skipped": [(entry.commit[:10], entry.problem) for entry in entries if entry.problem],
        "Notes": [("", note) for note in [*manifest.notes, *declined]],
    }
    subtitle = (
        f"{len(commits)} commits, each interleaved with {(history.anchor or 'the first')[:10]}."
    )
    machines = [(host, each.description) for host, each in manifest.machines.items()]
    page = Page("Time and memory by commit", subtitle, summary, sections, machines)
    write_page(page, folder, "history", "report")
    return HistoryReport(page, folder / "history.html", commits, changes, open_points)


def commit_result(history: History, commits: list[str], changed: list[str]) -> str:
    """The last of `commits` against the one before it. Drift is left to the report."""
    if problem := history.entries[commits[-1]].problem:
        return f"skipped: {problem}"
    last_two = [commit for commit in commits if not history.entries[commit].problem][-2:]
    if len(last_two) < 2:
        return "is the first that was measured"
    manifest, found = history.run.manifest, []
    cells = manifest.study.cells()
    rule = manifest.threshold, _alpha(len(cells), len(manifest.commits))
    for cell in cells:
        points = _points(history, cell, last_two)
        name = cell_name(cell, len(manifest.study.experiments) > 1)
        texts = list(map(_wording, find_change_points(points, *rule)))
        texts += [f"inconclusive: {why}" for why in find_open_points(points, *rule).values()]
        if not (texts or all(e.result.finished or e.result.is_declined for e in points)):
            texts = ["not compared"]
        found += [f"{name}: {text}" for text in texts]
    if found:
        return "; ".join(found)
    has_run = Pair(history.run, commits[-1]).changed_files(changed).has_any_run
    return "unchanged" if has_run else "unchanged; none of its files was seen to run"


def _points(history: History, cell: Cell, commits: list[str]) -> list[Point]:
    pairs = [Pair(history.run, commit) for commit in commits]
    return [Point(pair.name, pair.result(cell, "new"), pair.result(cell, "old")) for pair in pairs]


def _alpha(cells: int, commits: int) -> float:
    return ALPHA / (cells * max(commits, 1))


def _wording(change: ChangePoint) -> str:
    if change.ratio is None:
        return {
            "changed": "the answer changed",
            "mended": "works again",
            "wrong": "the answer is wrong",
        }.get(change.kind, change.kind)
    how = "in one step" if change.kind == "step" else f"by drift since {change.since[:10]}"
    return f"{_figures(change)} {how}"


def _figures(change: ChangePoint) -> str:
    return ", ".join(f"{metric} {ratio - 1:+.0%}" for metric, ratio in change.ratios.items())


def _table(
    entries: list[Revision], points: list[Point], found: list[ChangePoint], doubts: dict[str, str]
) -> Table:
    costs = [metric.label for metric in FIGURES]
    columns = ["Commit", "Title", "Time over the anchor's (95% interval)", *costs, "Note"]
    table, by_commit = Table("commits", "By commit", columns), {p.commit: p for p in points}
    for entry in entries:
        row, notes = [""] * (1 + len(costs)), ["does not build"]
        if point := by_commit.get(entry.commit):
            result = point.result
            ratio = mean(point.logs).exp().if_telling().text(3) if point.logs else ""
            row = [ratio, *(cost_text(result.typical(metric), metric) for metric in FIGURES)]
            notes = [_wording(change) for change in found if change.commit == entry.commit]
            notes += [f"inconclusive: {doubts[entry.commit]}"] if entry.commit in doubts else []
            notes = [f"{result.status}: {result.fault.detail}"] if result.fault else notes
        table.rows.append([entry.commit[:10], entry.title, *row, "; ".join(notes)])
    return table.without_empty_columns()


def _figure(
    name: str, commits: list[str], points: list[Point], found: list[ChangePoint]
) -> Picture:
    with new_figure(7.5, 5) as figure:
        times, peaks = figure.subplots(2, 1, sharex=True)
        if timed := [
            (commits.index(p.commit), mean(p.logs).exp().if_telling()) for p in points if p.logs
        ]:
            spread = [
                [
                    (r.value - r.low, r.high - r.value)[side] if r.high < 1e300 else 0
                    for _, r in timed
                ]
                for side in (0, 1)
            ]
            times.errorbar(
                [x for x, _ in timed],
                [r.value for _, r in timed],
                spread,
                marker="o",
                color=colour(0),
            )
            times.set_ylabel("time / anchor's time")
            low, high = times.get_ylim()
            times.set_ylim(min(low, 0.9), max(high, 1.1))
        else:  # the anchor lacks this cell
            _line(times, commits, points, TIME, ", not interleaved")
        _line(peaks, commits, points, MEMORY)
        of_space = [metric.name for metric in FIGURES if metric.resource == "space"]
        for change in found:
            axes, x = peaks if change.what in of_space else times, commits.index(change.commit)
            shade = colour(1 if change.is_worse else 2)
            axes.axvline(
                x, color=shade, linestyle="--" if change.kind == "drift" else "-", alpha=0.7
            )
            label = f"{change.kind}: {_figures(change)}" if change.ratios else change.kind
            axes.text(
                x,
                0.97,
                f"{label} ",
                color=shade,
                fontsize=8,
                rotation=90,
                ha="right",
                va="top",
                transform=axes.get_xaxis_transform(),
            )
        ticks = range(0, len(commits), math.ceil(len(commits) / 25))
        peaks.set_xticks(
            ticks, [commits[x][:7] for x in ticks], rotation=60, ha="right", family="monospace"
        )
        peaks.set_xlabel("commit, oldest first")
        times.set_title(plain(name, 80))
        return picture(
            figure,
            "history",
            "Bars are 95% intervals. A solid line marks a step, and a dashed one a drift.",
        )


def _line(
    axes: Any, commits: list[str], points: list[Point], metric: Metric, remark: str = ""
) -> None:
    known = [
        (commits.index(p.commit), cost * metric.scale)
        for p in points
        if (cost := p.result.typical(metric)) is not None
    ]
    axes.plot([x for x, _ in known], [y for _, y in known], marker="o", color=colour(0))
    axes.set_ylabel(metric.label + remark)
    axes.set_ylim(0, 1.15 * max((y for _, y in known), default=1) or 1)
