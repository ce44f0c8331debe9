"""Vanoni's table: the average and the minimum of several runs."""

import statistics

from ....harness.grouping import grouped
from ....harness.metrics import TIME
from ....harness.model.experiment import Experiment
from ...render.table import Table, figure_text, milliseconds
from ...results import Result


def tables(experiment: Experiment, results: list[Result]) -> list[Table]:
    """Make a table for each series, with each graph's average and minimum beside the published."""
    published = {entry.graph: entry for entry in experiment.published}
    columns = ["Graph", "n+m"]
    for subject in experiment.subjects:
        columns += [f"{subject.label} average (ms)", f"{subject.label} minimum (ms)"]
    columns += ["Published n+m", "Published average (ms)", "Published minimum (ms)"]
    tables = []
    for series, members in grouped(results, lambda result: result.cell.graph.series).items():
        runs = sorted({len(result.values(TIME)) for result in members} - {0})
        note = f"Average and minimum of {' or '.join(map(str, runs))} runs, each a fresh process."
        table = Table(series, series[:1].upper() + series[1:], columns, note=note if runs else "")
        for name, on_graph in grouped(members, lambda result: result.cell.graph.name).items():
            row = [name, str(on_graph[0].n + on_graph[0].m) if on_graph[0].graph_hash else ""]
            by_subject = {result.cell.subject.name: result for result in on_graph}
            for subject in experiment.subjects:
                row += _average_and_minimum(by_subject.get(subject.name))
            entry = published.get(name)
            if entry:
                row += [str(entry.size), figure_text(entry.mean_ms), figure_text(entry.min_ms)]
            else:
                row += ["", "", ""]
            if entry and (entry.min_ms or 0) > entry.mean_ms:
                table.note += f" {name} is shown as printed, with its minimum above its average."
            table.rows.append(row)
        tables.append(table.without_empty_columns())
    return tables


def _average_and_minimum(result: Result | None) -> list[str]:
    if result and (times := result.values(TIME)):
        return [milliseconds(statistics.mean(times)), milliseconds(min(times))]
    return [result.status if result and not result.finished else "", ""]
