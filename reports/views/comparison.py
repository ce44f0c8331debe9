"""A comparison as a table, as Markdown for a pull request, and as a page."""

import math
from collections import Counter

from ...harness.metrics import FIGURES, PHASE_METRICS, Metric
from ..changes.calls import same_method
from ..changes.comparisons import Change, Comparison
from ..changes.dependencies import dependencies_text
from ..render.page import Page, Section
from ..render.table import Table, cost_text, markdown_text, milliseconds
from .tables import STARTUP

_BRIEF_ROWS = 25
_FIRST = (  # the order in which verdicts are listed
    *("regressed", "failed", "inconclusive", "improved"),
    *("new", "removed", "recorded", "skipped", "unchanged"),
)


def headline(comparison: Comparison) -> str:
    counts = Counter(change.verdict for change in comparison.changes)
    tally = ", ".join(f"{counts[name]} {name}" for name in _FIRST if counts[name])
    return (
        f"{comparison.new} against {comparison.old}, "
        f"at a threshold of {100 * comparison.threshold:g}% ({tally})"
    )


def _totals(comparison: Comparison) -> list[str]:
    """Account for every benchmark of a suite."""
    sides = [side for each in comparison.changes for side in (each.old, each.new) if side]
    if all(side.cell.subject.target.is_named_by_study for side in sides):
        return []
    words = {"skipped": "skipped by the suite", "unmeasured": "not measured"}
    totals = comparison.totals
    if not totals["unmeasured"]:
        del totals["unmeasured"]
    parts = [f"{count} {words.get(ending, ending)}" for ending, count in totals.items()]
    return [f"Benchmarks: {len(comparison.changes)} in all, {', '.join(parts)}."]


def comparison_table(comparison: Comparison, is_brief: bool = False) -> Table:
    costs = [metric.label for metric in FIGURES]
    columns = ["Cell", "Verdict", "Time ratio (interval)", *costs, STARTUP, "Answer", "Why"]
    changes = _listed(comparison, is_brief)
    return Table("cells", "Comparison", columns, list(map(_row, changes))).without_empty_columns()


def remarks(comparison: Comparison, is_brief: bool = False) -> list[str]:
    """List the remarks that follow the table of changes."""
    listed = _listed(comparison, is_brief)
    places = [f"Culprit for {each.name}: {culprit}" for each in listed for culprit in each.culprits]
    if unlisted := len(comparison.changes) - len(listed):
        places.append(f"The report lists all, with {unlisted} that are left out here.")
    files = comparison.files.sentences() if comparison.files else []
    for names in dict.fromkeys(", ".join(each.identical_binaries) for each in comparison.changes):
        if names:
            files.append(f"The two versions' binaries are identical: {names}.")
    if comparison.dependencies:
        files.append(f"Dependencies that differ: {dependencies_text(comparison.dependencies)}.")
    return _totals(comparison) + places + files + comparison.notes


def comparison_markdown(comparison: Comparison) -> str:
    parts = [f"### chordalbench: {comparison.verdict}", markdown_text(headline(comparison))]
    table = comparison_table(comparison, is_brief=True)
    if table.rows:
        parts.append(table.markdown().rstrip())
    return "\n\n".join([*parts, *map(markdown_text, remarks(comparison, is_brief=True))]) + "\n"


def comparison_page(comparison: Comparison) -> Page:
    section = Section("comparison", "Cell by cell", tables=[comparison_table(comparison)])
    summary = {"Findings": [("", remark) for remark in remarks(comparison)]}
    return Page(comparison.verdict.capitalize(), headline(comparison), summary, [section])


def _listed(comparison: Comparison, is_brief: bool) -> list[Change]:
    """Put the worst first. A brief list of many cells has only some of those that differ."""

    def place(change: Change) -> tuple[int, float]:
        growth = 0.0
        if change.verdict == "regressed":
            ratios = [change.in_phase(e.phase).ratio(e.metric) for e in change.findings if e.metric]
            growth = max(ratios, default=math.inf)  # a failure is worse than any cost
        return _FIRST.index(change.verdict), -growth

    changes = sorted(comparison.changes, key=place)
    if not is_brief or len(changes) <= _BRIEF_ROWS:
        return changes
    differing = [each for each in changes if each.verdict not in ("unchanged", "skipped")]
    return differing[:_BRIEF_ROWS]


def _row(change: Change) -> list[str]:
    shown = change.shown
    costs = [_old_and_new(shown, metric) for metric in FIGURES]
    ratio = shown.time.unless_too_wide().text(3) if shown.time else ""
    starts = [side.startup for side in (change.old, change.new) if side and side.startup]
    if list(change.phases) == ["startup"]:  # it has no other figure
        starts = change.both(PHASE_METRICS["startup"]) or []
    startup = " -> ".join(map(milliseconds, starts)) if len(starts) == 2 else ""
    why = "; ".join(change.reasons)
    return [change.name, change.verdict, ratio, *costs, startup, change.answer, why]


def _old_and_new(change: Change, metric: Metric) -> str:
    if not same_method(change, metric):
        return "not compared"
    return " -> ".join(cost_text(figure, metric) for figure in change.both(metric) or ())
