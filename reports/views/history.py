"""The page of time and memory by commit."""

import math
from typing import Any

import numpy as np

from ...harness.metrics import FIGURES, KEPT, MEMORY, PHASE_METRICS, TIME, Metric
from ...harness.model.attempt import Revision
from ...harness.model.readings import Phase
from ...harness.storage.history import History
from ..changes.change_points import ChangePoint, Point
from ..changes.pairs import Pair
from ..changes.timeline import CellLine, Timeline, follow_cell
from ..render.figure import colour, new_figure, picture, plain
from ..render.page import Page, Picture, Section
from ..render.table import Table, cost_text
from ..stats.intervals import mean

_ANSWER_CHANGES = {
    "changed": "the answer changed",
    "mended": "works again",
    "wrong": "the answer is wrong",
}
_MOST_TICKS = 25


def history_page(timeline: Timeline) -> Page:
    history = timeline.history
    manifest = history.run.manifest

    def lead(commit: str) -> str:
        return f"{commit[:10]} {history.entries[commit].title}" if commit else ""

    changes = [(lead(each.commit), f"{name}: {_wording(each)}.") for name, each in timeline.changes]
    doubts = [(lead(each.commit), f"{each.cell}: {each.reason}.") for each in timeline.doubts]
    if not changes and not doubts:
        changes = [("", f"None beyond {100 * manifest.threshold:g}%.")]
    notes = [*manifest.notes, *(f"The suite skips {name}." for name in timeline.declined)]
    summary = {
        "Change points": changes,
        "Inconclusive": doubts,
        "Skipped": [(each.commit[:10], each.problem) for each in timeline.entries if each.problem],
        "Notes": [("", note) for note in notes],
    }
    sections = []
    for line in timeline.lines:
        section = Section(line.name, line.name, appendix=[_table(timeline.entries, line)])
        if timeline.commits:
            section.pictures.append(_figure(timeline.commits, line))
        sections.append(section)
    anchor = (history.anchor or "the first")[:10]
    subtitle = f"{len(timeline.commits)} commits, each interleaved with {anchor}."
    return Page("Time and memory by commit", subtitle, summary, sections)


def commit_result(history: History, commits: list[str], changed: list[str]) -> str:
    """Say how the last of `commits` stands to the one before it. Drift is left to the report."""
    if problem := history.entries[commits[-1]].problem:
        return f"skipped: {problem}"
    last_two = [commit for commit in commits if not history.entries[commit].problem][-2:]
    if len(last_two) < 2:
        return "is the first that was measured"
    run = history.run
    found = []
    for cell in run.manifest.study.cells():
        line = follow_cell(run, cell, last_two, len(run.manifest.commits))
        texts = list(map(_wording, line.changes))
        texts += [f"inconclusive: {why}" for why in line.doubts.values()]
        results = [point.result for point in line.points]
        if not texts and not all(result.finished or result.is_declined for result in results):
            texts = ["not compared"]
        found += [f"{line.name}: {text}" for text in texts]
    if found:
        return "; ".join(found)
    has_run = Pair(run, commits[-1]).changed_files(changed).has_any_run
    return "unchanged" if has_run else "unchanged; none of its files was seen to run"


def _wording(change: ChangePoint) -> str:
    # It is a change of answer or of status.
    if change.ratio is None:
        return _ANSWER_CHANGES.get(change.kind, change.kind)
    how = "in one step" if change.kind == "step" else f"by drift since {change.since[:10]}"
    differing = f" (dependencies that differ: {change.dependencies})" if change.dependencies else ""
    return f"{_percentages(change)} {how}{differing}"


def _percentages(change: ChangePoint) -> str:
    if change.figures and (metric := PHASE_METRICS.get(change.what)):
        # Either may start from nothing, so a percentage would say little.
        old, new = (cost_text(figure, metric) for figure in change.figures)
        return f"{metric.label.lower()} {old} -> {new}"
    figures = ", ".join(f"{metric} {ratio - 1:+.0%}" for metric, ratio in change.ratios.items())
    return f"first call: {figures}" if change.phase == "first" else figures


def _table(entries: list[Revision], line: CellLine) -> Table:
    metrics = [*FIGURES, *PHASE_METRICS.values()]
    labels = [metric.label for metric in metrics]
    columns = ["Commit", "Title", "Time over the anchor's (95% interval)", *labels, "Note"]
    table = Table("commits", "By commit", columns)
    by_commit = {point.commit: point for point in line.points}
    for entry in entries:
        if point := by_commit.get(entry.commit):
            logs = point.log_ratios(line.phase)
            ratio = mean(logs).exp().unless_too_wide().text(3) if logs else ""
            costs = [cost_text(point.result.typical(metric), metric) for metric in metrics]
            cells = [ratio, *costs, _note(point, line)]
        else:
            cells = ["", *("" for _ in labels), "does not build"]
        table.rows.append([entry.commit[:10], entry.title, *cells])
    return table.without_empty_columns()


def _note(point: Point, line: CellLine) -> str:
    if fault := point.result.fault:
        return f"{point.result.status}: {fault.detail}"
    notes = [_wording(change) for change in line.changes if change.commit == point.commit]
    if point.commit in line.doubts:
        notes.append(f"inconclusive: {line.doubts[point.commit]}")
    return "; ".join(notes)


def _figure(commits: list[str], line: CellLine) -> Picture:
    with new_figure(7.5, 5) as figure:
        times, peaks = figure.subplots(2, 1, sharex=True)
        if timed := [point for point in line.points if point.log_ratios(line.phase)]:
            _draw_ratios(times, commits, timed, line.phase)
        else:  # the anchor lacks this cell
            _draw_figures(times, commits, line.points, TIME, ", not interleaved")
        _draw_figures(peaks, commits, line.points, MEMORY)
        of_space = [metric.name for metric in FIGURES if metric.resource == "space"]
        of_space.append(KEPT.name)
        for change in line.changes:
            axes = peaks if change.what in of_space else times
            _mark_change(axes, commits.index(change.commit), change)
        ticks = range(0, len(commits), math.ceil(len(commits) / _MOST_TICKS))
        labels = [commits[tick][:7] for tick in ticks]
        peaks.set_xticks(ticks, labels, rotation=60, ha="right", family="monospace")
        peaks.set_xlabel("commit, oldest first")
        times.set_title(plain(line.name, 80))
        caption = "Bars are 95% intervals. A solid line marks a step, and a dashed one a drift."
        return picture(figure, "history", caption)


def _draw_ratios(axes: Any, commits: list[str], points: list[Point], phase: Phase) -> None:
    places = [commits.index(point.commit) for point in points]
    ratios = [mean(point.log_ratios(phase)).exp().unless_too_wide() for point in points]
    spread = np.transpose([ratio.bar_lengths for ratio in ratios])
    values = [ratio.value for ratio in ratios]
    axes.errorbar(places, values, spread, marker="o", color=colour(0))
    axes.set_ylabel("time / anchor's time")
    low, high = axes.get_ylim()
    axes.set_ylim(min(low, 0.9), max(high, 1.1))


def _draw_figures(
    axes: Any, commits: list[str], points: list[Point], metric: Metric, remark: str = ""
) -> None:
    places = []
    costs = []
    for point in points:
        cost = point.result.typical(metric)
        if cost is not None:
            places.append(commits.index(point.commit))
            costs.append(cost * metric.scale)
    axes.plot(places, costs, marker="o", color=colour(0))
    axes.set_ylabel(metric.label + remark)
    axes.set_ylim(0, 1.15 * max(costs, default=1) or 1)


def _mark_change(axes: Any, place: int, change: ChangePoint) -> None:
    shade = colour(1 if change.is_worse else 2)
    dashes = "--" if change.kind == "drift" else "-"
    axes.axvline(place, color=shade, linestyle=dashes, alpha=0.7)
    label = f"{change.kind}: {_percentages(change)}" if change.ratios else change.kind
    style = {"color": shade, "fontsize": 8, "rotation": 90, "ha": "right", "va": "top"}
    axes.text(place, 0.97, f"{label} ", transform=axes.get_xaxis_transform(), **style)
