"""Starting a contest's runs, and deciding which stored ones still count after an edit."""

import hashlib
from pathlib import Path

from ...algorithms.errors import InputError
from ...harness.grouping import grouped
from ...harness.model.attempt import Restart
from ...harness.model.experiment import Cell
from ...harness.model.study import Study
from ...harness.storage.run_folder import Run
from ...harness.subjects.sources import users_fingerprints


def contest_cells(study: Study) -> list[Cell]:
    return [cell for cell in study.cells() if cell.experiment.sampling.has_single_runs]


def require_fit_for_jobs(study: Study, jobs: int) -> None:
    if jobs < 1:
        raise InputError(f"--jobs must be 1 or more, not {jobs}")
    if jobs == 1:
        return
    cells = contest_cells(study)
    if not cells:
        raise InputError("--jobs is for the runs of a contest, and this study has none")
    for cell in cells:
        if output := cell.subject.target.shared_output:
            raise InputError(
                f"--jobs {jobs}: two runs of {cell.subject.name} would both write "
                f"{output}; name its answer_file after {{graph}}"
            )


def recipes_of(study: Study, folders: list[Path]) -> dict[str, str]:
    """Digest all that each cell's runs depend on: solver, files, input, limits and seed."""
    recipes = {}
    by_code = grouped(
        contest_cells(study), lambda cell: (*cell.series[:2], cell.graph.generator or "")
    )
    for cells in by_code.values():
        code = users_fingerprints(cells[:1], folders)
        for cell in cells:
            experiment = cell.experiment
            limits = [experiment.time_limit, experiment.memory_limit_mb]
            parts = [cell.subject.target, code, cell.graph.key, limits, study.seed]
            recipes[cell.id] = hashlib.sha256(repr(parts).encode()).hexdigest()[:12]
    return recipes


def take_up_edits(run: Run, study: Study, recipes: dict[str, str]) -> None:
    """Make a stored run that of today's study, and set aside the runs that are out of date."""
    outdated = []
    for cell in contest_cells(study):
        runs = [attempt for attempt in run.records.of(cell) if attempt.recipe]
        if any(attempt.recipe != recipes[cell.id] for attempt in runs):
            outdated.append(cell.id)
    # This comes first, so that no kill leaves old runs under the new study.
    if outdated:
        run.records.add(Restart(restart=outdated))
    stored = run.manifest
    ever = {*stored.former_cells, *(cell.id for cell in stored.study.cells())}
    former = sorted(ever - {cell.id for cell in study.cells()})
    run.amend(study=study.with_searches_of(stored.study), former_cells=former)
