"""The page of time and memory by commit."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...harness.model.study import Cell
from ...harness.storage.history import Entry, History
from ..changes.change_points import ChangePoint, Point, find_change_points
from ..changes.comparisons import ALPHA, cell_name
from ..render.figure import Picture, colour, new_figure, picture, plain
from ..render.page import Page, Section, write_page
from ..render.table import Table, kilobytes, milliseconds
from ..results import Result
from ..stats.intervals import mean


@dataclass(frozen=True)
class HistoryReport:
    page: Page
    path: Path
    commits: list[str]
    changes: list[tuple[str, ChangePoint]]  # with the name of the cell
    is_empty: bool

    def as_json(self) -> dict[str, Any]:
        points = [
            {"cell": cell, **vars(change), "worse": change.is_worse}
            for cell, change in self.changes
        ]
        return {
            "verdict": self.verdict,
            "commits": self.commits,
            "change_points": points,
            "page": str(self.path),
        }

    @property
    def verdict(self) -> str:
        if any(change.is_worse for _, change in self.changes):
            return "regressed"
        return "inconclusive" if self.is_empty else "improved" if self.changes else "unchanged"


def write_history_report(
    history: History, commits: list[str], threshold: float, folder: Path
) -> HistoryReport:
    header, entries = history.header, [history.entries[commit] for commit in commits]
    cells, sections, changes, is_empty = header.study.cells(), [], [], True
    for cell in cells:
        points = [_point(cell, entry) for entry in entries if not entry.problem]
        found = find_change_points(points, threshold, ALPHA / (len(cells) * len(entries)))
        name = cell_name(Result(cell, []), len(header.study.experiments) > 1)
        changes += [(name, change) for change in found]
        is_empty &= not any(point.result.finished for point in points)
        figure = _figure(name, commits, points, found)
        sections.append(
            Section(name, name, pictures=[figure], appendix=[_table(entries, points, found)])
        )
    changes.sort(key=lambda pair: commits.index(pair[1].commit))
    listed = [
        (
            f"{change.commit[:10]} {history.entries[change.commit].title}",
            f"{name}: {_wording(change)}.",
        )
        for name, change in changes
    ]
    nothing = "No commit could be measured." if is_empty else f"None beyond {100 * threshold:g}%."
    summary = {
        "Change points": listed or [("", nothing)],
        "Skipped": [(entry.commit[:10], entry.problem) for entry in entries if entry.problem],
        "Machine": [(header.host, header.machine.description)],
    }
    subtitle = (
        f"{len(commits)} commits, each interleaved with {(history.anchor or commits[0])[:10]}."
    )
    page = Page("Time and memory by commit", subtitle, summary, sections)
    write_page(page, folder, "history")
    return HistoryReport(page, folder / "history.html", commits, changes, is_empty)


def _point(cell: Cell, entry: Entry) -> Point:
    own, anchor = (
        Result(cell, [s for s in samples if s.cell == cell.id])
        for samples in (entry.samples, entry.anchor_samples)
    )
    return Point(entry.commit, own, anchor)


def _wording(change: ChangePoint) -> str:
    if change.ratio is None:
        return {
            "changed": "the answer changed",
            "mended": "works again",
            "wrong": "the answer is wrong",
        }.get(change.kind, change.kind)
    how = "in one step" if change.kind == "step" else f"by drift since {change.since[:10]}"
    return f"{change.what} {change.ratio - 1:+.0%} {how}"


def _table(entries: list[Entry], points: list[Point], found: list[ChangePoint]) -> Table:
    columns = [
        "Commit",
        "Title",
        "Time over the anchor's (95% interval)",
        "Time (ms)",
        "Peak memory (kB)",
        "Note",
    ]
    table, by_commit = (
        Table("commits", "By commit", columns),
        {point.commit: point for point in points},
    )
    for entry in entries:
        row, notes = ["", "", ""], ["does not build"]
        if point := by_commit.get(entry.commit):
            result = point.result
            ratio = mean(point.logs).exp().text(3) if point.logs else ""
            row = [ratio, milliseconds(result.typical("time")), kilobytes(result.typical("memory"))]
            notes = [_wording(change) for change in found if change.commit == entry.commit]
            notes = [f"{result.status}: {result.fault.detail}"] if result.fault else notes
        table.rows.append([entry.commit[:10], entry.title, *row, "; ".join(notes)])
    return table


def _figure(
    name: str, commits: list[str], points: list[Point], found: list[ChangePoint]
) -> Picture:
    with new_figure(7.5, 5) as figure:
        times, peaks = figure.subplots(2, 1, sharex=True)
        if timed := [(commits.index(p.commit), mean(p.logs).exp()) for p in points if p.logs]:
            spread = [
                [(r.value - r.low, r.high - r.value)[side] * (r.high < 1e300) for _, r in timed]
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
            _line(times, commits, points, "time", 1e3, "time (ms), not interleaved")
        _line(peaks, commits, points, "memory", 1e-3, "peak memory (kB)")
        for change in found:
            axes, x = peaks if change.what == "memory" else times, commits.index(change.commit)
            shade = colour(1 if change.is_worse else 2)
            axes.axvline(
                x, color=shade, linestyle="--" if change.kind == "drift" else "-", alpha=0.7
            )
            label = (
                change.kind if change.ratio is None else f"{change.kind} {change.ratio - 1:+.0%}"
            )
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
    axes: Any, commits: list[str], points: list[Point], meter: Any, scale: float, label: str
) -> None:
    known = [
        (commits.index(p.commit), cost * scale)
        for p in points
        if (cost := p.result.typical(meter)) is not None
    ]
    axes.plot([x for x, _ in known], [y for _, y in known], marker="o", color=colour(0))
    axes.set_ylabel(label)
    axes.set_ylim(0, 1.15 * max((y for _, y in known), default=1) or 1)
