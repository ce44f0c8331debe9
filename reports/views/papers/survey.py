"""Vanoni's survey of parallel tests, with our counts beside the printed bounds."""

from typing import NamedTuple

from ....harness.model.experiment import Experiment
from ...claims import decide_claims
from ...render.table import Table
from ...results import Result


class _Row(NamedTuple):
    """A row of the survey's table, as published."""

    authors: str
    time: str
    processors: str
    model: str


_ROWS = {
    "pram_by_path": _Row("Edenbrandt", "log n", "n⁵", "CREW"),
    "pram_by_vertex": _Row("Chandrasekharan and Iyengar", "log n", "n⁴", "CRCW"),
    "pram_klein": _Row("Klein", "log² n", "n+m", "CRCW"),
    "pram_klein_random": _Row("Klein, randomised", "log² n", "(n+m)/log n", "CRCW"),
}
_COUNTS = ("rounds", "work")


def tables(experiment: Experiment, results: list[Result]) -> list[Table]:
    counted = {
        (result.cell.subject.name, result.cell.graph.name): result.answer
        for result in results
        if result.answer
    }
    subjects = [subject.name for subject in experiment.subjects if subject.name in _ROWS]
    shared = [
        graph
        for graph in experiment.graphs
        if all((subject, graph.name) in counted for subject in subjects)
    ]
    if not shared:
        return []
    graph = max(shared, key=lambda each: each.n or 0).name
    verdicts = {
        (decision.claim.subject, name): decision.outcome
        # These claims are on recorded counts, so they need no machine.
        for decision in decide_claims(experiment, results, {})
        for name in decision.claim.grows or decision.claim.at_most or {}
    }
    columns = ["Row", "Printed time", "Printed processors", "Printed model", "Our variant"]
    columns += ["Its rounds", "Its work", "Bound on time", "Bound on work"]
    table = Table("survey", "The survey of parallel tests", columns)
    table.note = (
        f"Rounds and work are counted on {graph}. The bound on work is the printed time times "
        "the printed processors. All four variants are ours, and write concurrently (CRCW)."
    )
    for subject in subjects:
        counts = [str(counted[subject, graph][name]) for name in _COUNTS]
        outcomes = [verdicts.get((subject, name), "") for name in _COUNTS]
        table.rows.append([*_ROWS[subject], subject, *counts, *outcomes])
    return [table]
