"""A paper's algorithm, which is the first subject, beside our own forms of it."""

from ....harness.metrics import metrics_named
from ....harness.model.experiment import Experiment
from ...render.table import Table, cost_text, figure_text
from ...results import Result
from ...series import by_series


def tables(experiment: Experiment, results: list[Result]) -> list[Table]:
    printed, *others = experiment.subjects
    metrics = [metric for metric in metrics_named(experiment.meters) if metric.resource]
    columns = ["Graph"]
    for metric in metrics:
        columns += [f"{metric.label}, as printed", "Ours", "Printed over ours"]
    found = {(result.cell.subject.name, result.cell.graph.name): result for result in results}
    tables = []
    for subject in others:
        title = f"{subject.label} beside {printed.label}, on the largest graph of each series"
        table = Table(f"improvement-{subject.name}", title, columns)
        for (name, _), members in by_series(results).items():
            ours = members[-1]
            theirs = found.get((printed.name, ours.cell.graph.name))
            if name != subject.name or not theirs:
                continue
            row = [ours.cell.graph.name]
            for metric in metrics:
                before = theirs.typical(metric)
                after = ours.typical(metric)
                ratio = figure_text(before / after, 2) if before and after else ""
                row += [cost_text(before, metric), cost_text(after, metric), ratio]
            table.rows.append(row)
        tables.append(table)
    return tables
