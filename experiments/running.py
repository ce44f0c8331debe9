"""Taking a study from its file to a full run folder, or on from where it stopped."""

import contextlib
import datetime
import shutil
import subprocess
from pathlib import Path

from ..algorithms.errors import InputError
from ..datasets.fetcher import Fetcher
from ..harness.cluster.dispatch import Cluster
from ..harness.grouping import grouped
from ..harness.model.machine import Machine, host_name, this_machine
from ..harness.model.sample import Restart, Sample
from ..harness.model.study import Study
from ..harness.schedule.rounds import Runner, is_complete, workload
from ..harness.storage.log import Journal
from ..harness.storage.run_folder import (
    FORMAT,
    MANIFEST,
    MEASUREMENTS,
    Manifest,
    new_folder,
    read_manifest,
    read_run,
    write_manifest,
)
from ..harness.subjects.graph_files import Shelf, file_locator
from ..harness.subjects.sources import code_fingerprints
from ..harness.worker.client import CellFailure, Runtime
from .planning import load_study
from .preflight import check_subjects
from .progress import Display, Recorder
from .study_file import builtin_studies

_OUTPUTS = (
    MANIFEST,
    "report.html",
    "report.md",
    "results.csv",
    "timings.json",
    "figures",
    "tables",
)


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
        raise InputError("--resume needs --out, the folder of the run to go on with")
    stored = None
    if resume and out and (out / MANIFEST).exists():
        stored = read_manifest(out / MANIFEST, Manifest)
        source, quick = source or stored.source, quick or stored.quick
        data = data or (Path(stored.data) if stored.data and Path(stored.data).is_dir() else None)
    elif resume and source is None:
        raise InputError(f"{out}: there is no run to resume here; name a study to start one")
    source = source or "papers"
    study = load_study(source, quick)
    if source not in builtin_studies():
        source = str(Path(source).absolute())
    folders = [Path(source).parent.absolute(), Path.cwd()]  # where the user's modules are sought
    runtime = Runtime(search_path=tuple(map(str, folders)))
    display = Display(study.name, workload(study.cells()))
    fetcher = Fetcher(data, offline, display.say, display.console)
    manifest = Manifest(
        format=FORMAT,
        started=datetime.datetime.now().astimezone().isoformat(timespec="seconds"),
        source=source,
        quick=quick,
        data=str(fetcher.data.absolute()) if fetcher.data else None,
        commit=_current_commit(),
        code=code_fingerprints(study, folders),
        machines={},
        study=study,
    )
    if stored and out:
        _refuse_changes(out, stored, manifest)
    elif out:
        _refuse_occupied(out)
    check_subjects(study, runtime)
    with contextlib.ExitStack() as stack:
        cluster = stack.enter_context(Cluster(scheduler)) if scheduler else None
        out = out or new_folder(study.name)
        journal = stack.enter_context(Journal(out / MEASUREMENTS))
        if not stored:
            _refuse_occupied(out)  # again, now that no other writer can slip in
            write_manifest(out / MANIFEST, manifest)
        finished = read_run(out).samples
        display.say(f"{'Resuming' if stored else 'Measuring'} {study.name} in {out}")
        shutil.rmtree(out / ".graphs", ignore_errors=True)
        stack.callback(shutil.rmtree, out / ".graphs", ignore_errors=True)
        shelf = Shelf((out / ".graphs").absolute(), file_locator(fetcher), display.say)
        stack.enter_context(display)
        _fetch_real_graphs(study, shelf)
        recorder = Recorder(journal.append, display)
        if cluster:
            cluster.run(
                study, folders, shelf, recorder, finished, lambda hosts: _note_machines(out, hosts)
            )
        else:
            _note_machines(out, {host_name(): this_machine()})
            finished = _keep_own(study, finished, recorder)
            Runner(study.cells(), study.seed, shelf, runtime, recorder, finished).run()
    return out


def _fetch_real_graphs(study: Study, shelf: Shelf) -> None:
    """Downloads and unreadable files come to light first, and not in the middle of a round."""
    for experiment in study.experiments:
        for spec in experiment.graphs:
            if not spec.family:
                with contextlib.suppress(CellFailure):  # recorded when its cells are visited
                    shelf.get(spec)


def _keep_own(study: Study, finished: list[Sample], recorder: Recorder) -> list[Sample]:
    """An unfinished group that another host began starts again here, so as not to be spliced."""
    by_cell = grouped(finished, lambda sample: sample.cell)
    kept = []
    for cells in grouped(study.cells(), lambda cell: cell.group).values():
        samples = [sample for cell in cells for sample in by_cell.get(cell.id, [])]
        measured = [sample for sample in samples if sample.status != "unavailable"]
        if any(sample.host != host_name() for sample in measured) and not is_complete(
            cells, measured
        ):
            recorder.record(Restart(restart=[cell.id for cell in cells]))
        else:
            kept += samples
    return kept


def _note_machines(out: Path, machines: dict[str, Machine]) -> None:
    manifest = read_manifest(out / MANIFEST, Manifest)
    for host, machine in machines.items():
        before = manifest.machines.get(host, machine)
        changed = [
            name
            for name, version in before.packages.items()
            if machine.packages.get(name) != version
        ]
        changed += [
            key
            for key in ("cpu", "cores", "python")
            if getattr(before, key) != getattr(machine, key)
        ]
        if changed:
            raise InputError(
                f"{out}: cannot resume, as {', '.join(changed)} changed on {host}; start a new run"
            )
    if manifest.machines | machines != manifest.machines:
        write_manifest(
            out / MANIFEST, manifest.model_copy(update={"machines": manifest.machines | machines})
        )


def _refuse_changes(out: Path, stored: Manifest, current: Manifest) -> None:
    changed = [
        f"the code of {name}"
        for name in current.code
        if current.code[name] != stored.code.get(name)
    ]
    if stored.study != current.study:
        changed = ["the study"]
    if changed:
        raise InputError(f"{out}: cannot resume, as {changed[0]} has changed; start a new run")


def _refuse_occupied(out: Path) -> None:
    if out.exists() and not out.is_dir():
        raise InputError(f"{out}: this is a file, not a folder")
    if (out / MANIFEST).exists():
        raise InputError(f"{out}: it already holds a run; use --resume, or another --out")
    has_samples = (out / MEASUREMENTS).exists() and (out / MEASUREMENTS).stat().st_size
    taken = [MEASUREMENTS] if has_samples else [name for name in _OUTPUTS if (out / name).exists()]
    if taken:
        raise InputError(f"{out}: a run would overwrite its {taken[0]}; use another --out")


def _current_commit() -> str | None:
    try:
        head = subprocess.run(["git", "rev-parse", "HEAD"], capture_output=True, text=True)
    except OSError:
        return None
    return head.stdout.strip() if head.returncode == 0 else None
