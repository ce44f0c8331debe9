"""A paper's algorithm, which is the first subject, beside our own forms of it."""

from ....harness.meters import meters_named
from ....harness.model.experiment import Experiment
from ...render.table import Table, cost_text, figure_text
from ...results import Result, by_series


def tables(experiment: Experiment, results: list[Result]) -> list[Table]:
    printed, *others = experiment.subjects
    meters = [meter for meter in meters_named(experiment.meters) if meter.resource]
    columns = ["Graph"]
    for meter in meters:
        columns += [f"{meter.label}, as printed", "Ours", "Printed over ours"]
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
            for meter in meters:
                before, after = theirs.typical(meter), ours.typical(meter)
                ratio = figure_text(before / after, 2) if before and after else ""
                row += [cost_text(before, meter), cost_text(after, meter), ratio]
            table.rows.append(row)
        tables.append(table)
    return tables
