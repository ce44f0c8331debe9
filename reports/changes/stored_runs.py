"""Comparing two run folders, as far as that means anything."""

from pathlib import Path

from ...algorithms.errors import InputError
from ...harness.metrics import FIGURES, INSTRUCTIONS, STEPS, Metric
from ...harness.storage.run_folder import Run, read_run
from ..results import Result, gather
from .comparisons import Comparison, cell_name
from .growth import mark_growth
from .rule import compare_cell
from .speed import TIMINGS


def compare_stored(old_folder: Path, new_folder: Path, threshold: float) -> Comparison:
    runs = read_run(old_folder), read_run(new_folder)
    for run in runs:
        if any(sample.side for sample in run.samples):
            raise InputError(
                f"{run.folder}: it holds two versions; `chordalbench report` shows them"
            )
    is_nested = any(len(run.manifest.study.experiments) > 1 for run in runs)
    old, new = (
        {
            cell_name(result.cell, is_nested): result
            for result in gather(run.manifest.study.cells(), run.samples)
        }
        for run in runs
    )
    shared = old.keys() & new.keys()
    changes = [
        compare_cell(
            name, old.get(name), new.get(name), threshold, max(len(shared), 1), False,
            _barred(runs, old[name], new[name]) if name in shared else None,
        )
        for name in old | new
    ]  # fmt: skip
    mark_growth(changes, threshold)
    note = "Stored runs were not interleaved, so only large changes of time can be told from drift."
    return Comparison(str(old_folder), str(new_folder), threshold, changes, [note])


def _barred(runs: tuple[Run, Run], old: Result, new: Result) -> dict[Metric, str]:
    if not (old.samples and new.samples):
        return {}
    hosts = old.samples[0].host, new.samples[0].host
    first, second = (run.manifest.machines.get(host) for run, host in zip(runs, hosts, strict=True))
    barred: dict[Metric, str] = {}
    if (
        old.cell.subject.target.gets_random_order
        and runs[0].manifest.study.seed != runs[1].manifest.study.seed
    ):
        return dict.fromkeys(FIGURES, "the seeds, and so the orders, differ")
    if hosts[0] != hosts[1] or not first or not second or first.hardware != second.hardware:
        barred |= dict.fromkeys(TIMINGS, f"the machines differ ({hosts[0]} and {hosts[1]})")
    if first and second and first.python.split(".")[:2] != second.python.split(".")[:2]:
        barred[STEPS] = f"Python {first.python} and {second.python} count lines differently"
    if first and second and (first.python, first.system) != (second.python, second.system):
        barred[INSTRUCTIONS] = "the interpreters differ"
    return barred
