"""The heights of elimination trees, for Aspvall, Heggernes and Telle."""

from ....harness.grouping import grouped
from ....harness.model.experiment import Experiment
from ...render.table import Table
from ...results import Result


def tables(experiment: Experiment, results: list[Result]) -> list[Table]:
    columns = ["Graph", "n", "m", *(subject.label for subject in experiment.subjects)]
    table = Table("heights", "Height of the elimination tree, in edges", columns)
    for name, on_graph in grouped(results, lambda result: result.cell.graph.name).items():
        found = {result.cell.subject.name: result.facts.get("height", "") for result in on_graph}
        heights = [str(found.get(subject.name, "")) for subject in experiment.subjects]
        if any(heights):
            table.rows.append([name, str(on_graph[0].n), str(on_graph[0].m), *heights])
    return [table]
