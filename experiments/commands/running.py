"""Taking a study from its file to a full run folder, or on from where it stopped."""

import contextlib
import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ...algorithms.errors import InputError
from ...harness.cluster.dispatch import Cluster
from ...harness.failures import CellFailure
from ...harness.grouping import grouped
from ...harness.model.machine import Machine, host_name, this_machine
from ...harness.model.manifest import Manifest
from ...harness.schedule.rounds import measure_rounds, take_over, workload
from ...harness.schedule.side import Side
from ...harness.storage import run_folder
from ...harness.storage.run_folder import Run
from ...harness.subjects.sources import code_fingerprints
from ...harness.worker.client import Runtime
from ...reports.complexity.stopping import ClaimRule
from ...reports.views.exports import results_frame
from ...reports.views.folder import write_report
from ..planning.callables import refuse_in_worker
from ..planning.studies import load_study
from ..planning.study_file import builtin_studies
from ..progress import Display
from .preflight import build_in_place, check_claims
from .session import Session, open_session

if TYPE_CHECKING:
    import pandas as pd

StrPath = str | os.PathLike[str]


def run(
    study: StrPath | None = None,
    out: StrPath | None = None,
    *,
    quick: bool = False,
    data: StrPath | None = None,
    offline: bool = False,
    resume: bool = False,
    scheduler: str | None = None,
) -> Path:
    """Measure a built-in study or a study file, write its report, and return the run folder."""
    refuse_in_worker("run")
    source, folder = os.fspath(study) if study else None, Path(out) if out else None
    folder = run_study(
        source, folder, quick, Path(data) if data else None, offline, resume, scheduler
    )
    write_report(run_folder.read_run(folder), folder)
    return folder


def load(folder: StrPath) -> "pd.DataFrame":
    """Any run folder as a table: a row a cell, or a row a cell and version where it has several."""
    return results_frame(run_folder.read_run(Path(folder)))


def run_study(
    source: str | None,
    out: Path | None = None,
    quick: bool = False,
    data: Path | None = None,
    offline: bool = False,
    resume: bool = False,
    scheduler: str | None = None,
) -> Path:
    """Measure, and return the run folder."""
    if resume and out is None:
        raise InputError("--resume needs --out, the folder of the run to continue")
    stored = None
    if resume and out and run_folder.holds_run(out):
        stored = run_folder.read_manifest(out)
        if stored.command != "run":
            raise InputError(f"{out}: only a study can be resumed, and this is of {stored.command}")
        source, quick = source or stored.source, quick or stored.quick
        data = data or (Path(stored.data) if stored.data and Path(stored.data).is_dir() else None)
    elif resume and source is None:
        raise InputError(f"{out}: there is no run to resume here; name a study to start one")
    source = source or "papers"
    study = load_study(source, quick)
    if study.suite:
        raise InputError(f"{source}: a suite is measured by compare, history and bisect")
    if source not in builtin_studies():
        source = str(Path(source).absolute())
    folders = [Path(source).parent.absolute(), Path.cwd()]  # where the user's modules are sought
    side, display = Side(Runtime(search_path=tuple(map(str, folders)))), Display(study.name)
    with contextlib.ExitStack() as stack:
        session = stack.enter_context(open_session(study, display, data, offline))
        build_in_place(session)
        study = check_claims(session, side)
        session = replace(session, study=study)
        data = data or (Path(named) if (named := os.environ.get("CHORDALBENCH_DATA")) else None)
        manifest = session.manifest(
            "run",
            source=source,
            quick=quick,
            data=str(data.absolute()) if data else None,
            code=code_fingerprints(study, folders),
            machines={},
        )
        if stored and out:
            _refuse_changes(out, stored, manifest)
        elif out:
            run_folder.refuse_occupied(out, "use --resume, or another --out")
        cluster = stack.enter_context(Cluster(scheduler)) if scheduler else None
        out = out or run_folder.new_folder(study.name)
        measured = stack.enter_context(session.writing(out, manifest, bool(stored)))
        measured.records.forget_unavailable()
        display.say(f"{'Resuming' if stored else 'Measuring'} {study.name} in {out}")
        _fetch_real_graphs(session)
        display.expect(workload(study.cells()))
        if cluster:
            cluster.run(
                *(study, ClaimRule(), folders, session.graphs, measured.records, display),
                lambda machines: _note_machines(measured, machines),
            )
        else:
            _note_machines(measured, {host_name(): this_machine(calibrated=True)})
            for group in grouped(study.cells(), lambda cell: cell.group).values():
                take_over(group, measured.records, host_name())
            with session.scheduler(measured, [side]) as local:
                measure_rounds(local, study.cells(), ClaimRule())
    return out


def _fetch_real_graphs(session: Session) -> None:
    """Downloads and unreadable files come to light first, and not in the middle of a round."""
    for experiment in session.study.experiments:
        for spec in experiment.graphs:
            if spec.is_stored:
                with contextlib.suppress(CellFailure):  # recorded with its cells
                    session.graphs.get(spec)


def _note_machines(measured: Run, machines: dict[str, Machine]) -> None:
    for host, machine in machines.items():
        before = measured.manifest.machines.get(host, machine)
        changed = [
            n for n, version in before.packages.items() if machine.packages.get(n) != version
        ]
        changed += [
            k for k in ("cpu", "cores", "python") if getattr(before, k) != getattr(machine, k)
        ]
        if changed:
            raise InputError(
                f"{measured.folder}: cannot resume, as {', '.join(changed)} changed on {host}; "
                "start a new run"
            )
    measured.amend(machines=measured.manifest.machines | machines)


def _refuse_changes(out: Path, stored: Manifest, current: Manifest) -> None:
    changed = [f"the code of {n}" for n in current.code if current.code[n] != stored.code.get(n)]
    if stored.format == current.format and stored.study != current.study:
        changed = ["the study"]
    if changed:
        raise InputError(f"{out}: cannot resume, as {changed[0]} has changed; start a new run")
