"""Comparing two run folders, as far as that means anything."""

from pathlib import Path

from ...algorithms.errors import InputError
from ...harness.metrics import FIGURES, INSTRUCTIONS, STEPS, Metric
from ...harness.storage.run_folder import Run, read_run
from ..results import Result
from ..series import gather
from .comparisons import Comparison, cell_name
from .growth import mark_growth
from .rule import compare_cell
from .speed import TIMINGS


def compare_stored(old_folder: Path, new_folder: Path, threshold: float) -> Comparison:
    old_run = _read_one_version(old_folder)
    new_run = _read_one_version(new_folder)
    with_experiment = any(len(run.manifest.study.experiments) > 1 for run in (old_run, new_run))
    old = _results_by_name(old_run, with_experiment)
    new = _results_by_name(new_run, with_experiment)
    shared = old.keys() & new.keys()
    cells = max(len(shared), 1)
    changes = []
    for name in old | new:
        excluded = _excluded(old_run, old[name], new_run, new[name]) if name in shared else {}
        change = compare_cell(
            name, old.get(name), new.get(name), threshold, cells, is_paired=False, excluded=excluded
        )
        changes.append(change)
    mark_growth(changes, threshold)
    note = "Stored runs were not interleaved, so only large changes of time can be told from drift."
    return Comparison(str(old_folder), str(new_folder), threshold, changes, [note])


def _read_one_version(folder: Path) -> Run:
    run = read_run(folder)
    # Only a run that compares versions names its sides.
    if any(attempt.side for attempt in run.attempts):
        raise InputError(f"{folder}: it holds two versions; `chordalbench report` shows them")
    return run


def _results_by_name(run: Run, with_experiment: bool) -> dict[str, Result]:
    results = gather(run.manifest.study.cells(), run.attempts)
    return {cell_name(result.cell, with_experiment): result for result in results}


def _excluded(old_run: Run, old: Result, new_run: Run, new: Result) -> dict[Metric, str]:
    """Find the metrics that cannot be compared between the two runs, each with the reason."""
    if not (old.attempts and new.attempts):
        return {}
    has_other_seed = old_run.manifest.study.seed != new_run.manifest.study.seed
    if has_other_seed and old.cell.subject.target.gets_random_order:
        return dict.fromkeys(FIGURES, "the seeds, and so the orders, differ")
    old_host = old.attempts[0].host
    new_host = new.attempts[0].host
    first = old_run.manifest.machines.get(old_host)
    second = new_run.manifest.machines.get(new_host)
    excluded = {}
    if old_host != new_host or not (first and second) or first.hardware != second.hardware:
        excluded = dict.fromkeys(TIMINGS, f"the machines differ ({old_host} and {new_host})")
    if first and second:
        if first.python.split(".")[:2] != second.python.split(".")[:2]:
            excluded[STEPS] = f"Python {first.python} and {second.python} count lines differently"
        if (first.python, first.system) != (second.python, second.system):
            excluded[INSTRUCTIONS] = "the interpreters differ"
    return excluded
