"""`run`: a study from its file to a full run folder, or on from where it stopped."""

import contextlib
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ...algorithms.errors import InputError
from ...harness.cluster.dispatch import Cluster
from ...harness.failures import CellFailure
from ...harness.grouping import grouped
from ...harness.model.machine import Machine, host_name, this_machine
from ...harness.model.manifest import FORMAT, Manifest
from ...harness.schedule.contest import ContestSetting
from ...harness.schedule.cores import choose_cpus, share_a_core
from ...harness.schedule.rounds import measure_rounds, take_over, workload
from ...harness.schedule.side import Side
from ...harness.storage import run_folder
from ...harness.storage.run_folder import Run
from ...harness.subjects.sources import code_fingerprints
from ...harness.worker.client import Runtime
from ...reports.complexity.stopping import ClaimRule
from ...reports.studies import JudgedExperiment
from ...reports.views.exports import results_frame
from ..planning.callables import refuse_in_worker
from ..planning.studies import load_study
from ..planning.study_file import builtin_studies
from ..progress import Display
from .contests import recipes_of, require_fit_for_jobs, take_up_edits
from .preflight import build_in_place, check_claims
from .searching import search_worst_cases
from .sequence import Command, Outcome, perform
from .session import Session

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
    jobs: int = 1,
) -> Path:
    """Measure a built-in study or a study file, write its report, and return the run folder.

    A contest makes `jobs` runs at a time, each on a CPU of its own.
    """
    refuse_in_worker("run")
    outcome = run_study(
        source=os.fspath(study) if study else None,
        out=Path(out) if out else None,
        quick=quick,
        data=Path(data) if data else None,
        offline=offline,
        resume=resume,
        scheduler=scheduler,
        jobs=jobs,
    )
    return outcome.folder


def load(folder: StrPath) -> "pd.DataFrame":
    """Read any run folder as a table, with a row for each cell and each version that it has."""
    return results_frame(run_folder.read_run(Path(folder)))


def run_study(
    source: str | None,
    out: Path | None,
    quick: bool,
    data: Path | None,
    offline: bool,
    resume: bool,
    scheduler: str | None,
    jobs: int = 1,
) -> Outcome[list[JudgedExperiment]]:
    stored = _run_to_resume(out, source) if resume else None
    if stored:
        source = source or stored.source
        quick = quick or stored.quick
        if not data and stored.data and Path(stored.data).is_dir():
            data = Path(stored.data)
    source = source or "papers"
    study = load_study(source, quick)
    if study.suite:
        raise InputError(f"{source}: a suite is measured by compare, history and bisect")
    require_fit_for_jobs(study, jobs)
    if source not in builtin_studies():
        source = str(Path(source).absolute())
    command = _RunStudy(
        study,
        Display(study.name),
        out,
        data,
        offline,
        source=source,
        quick=quick,
        stored=stored,
        scheduler=scheduler,
        jobs=jobs,
    )
    return perform(command)


def _run_to_resume(out: Path | None, source: str | None) -> Manifest | None:
    if out is None:
        raise InputError("--resume needs --out, the folder of the run to continue")
    if not run_folder.holds_run(out):
        if source is None:
            raise InputError(f"{out}: there is no run to resume here; name a study to start one")
        return None
    stored = run_folder.read_manifest(out)
    if stored.command != "run":
        raise InputError(f"{out}: only a study can be resumed, and this is of {stored.command}")
    return stored


@dataclass(kw_only=True)
class _RunStudy(Command[list[JudgedExperiment]]):
    source: str
    quick: bool
    stored: Manifest | None  # of the run that is resumed
    scheduler: str | None  # the address of a Dask cluster
    jobs: int  # runs of a contest at a time, on each host

    def __post_init__(self) -> None:
        # Where the user's modules are sought.
        self._folders = [Path(self.source).parent.absolute(), Path.cwd()]
        self._side = Side(Runtime(search_path=tuple(map(str, self._folders))))
        self._cluster: Cluster | None = None

    def check_folder(self) -> None:
        if self.out and not self.stored:
            run_folder.refuse_occupied(self.out, "use --resume, or another --out")

    def prepare(self, session: Session) -> Manifest:
        if not self.scheduler and share_a_core(choose_cpus(self.jobs)):
            session.display.say(f"With --jobs {self.jobs}, runs share cores and slow each other.")
        build_in_place(session)
        session.study = check_claims(session, self._side)
        self._recipes = recipes_of(session.study, self._folders)
        data = self.data or os.environ.get("CHORDALBENCH_DATA")
        manifest = session.manifest(
            "run",
            source=self.source,
            quick=self.quick,
            data=str(Path(data).absolute()) if data else None,
            # A contest's runs each have their own record of the code.
            code=code_fingerprints(session.study.without_contests(), self._folders),
            # Each host is added when it starts. On a cluster, this one may measure nothing.
            machines={},
        )
        if self.stored and (change := _change_since(self.stored, manifest)):
            raise InputError(f"{self.out}: cannot resume, as {change} has changed; start a new run")
        return manifest

    @contextlib.contextmanager
    def open_run(self, session: Session, manifest: Manifest) -> Iterator[Run]:
        with contextlib.ExitStack() as stack:
            if self.scheduler:  # first, so that a wrong address leaves no folder
                self._cluster = stack.enter_context(Cluster(self.scheduler))
            folder = self.out or run_folder.new_folder(session.study.name)
            yield stack.enter_context(session.writing(folder, manifest, resume=bool(self.stored)))

    def measure(self, session: Session, run: Run) -> None:
        run.records.forget_unavailable()
        action = "Resuming" if self.stored else "Measuring"
        session.display.say(f"{action} {session.study.name} in {run.folder}")
        if self.stored and self.stored.format == FORMAT:
            take_up_edits(run, session.study, self._recipes)
        search_worst_cases(session, run, self._side)
        study = session.study
        _fetch_real_graphs(session)
        session.display.expect(workload(study.cells(), run.records))
        assert run.folder
        contests = ContestSetting(run.folder, self._recipes, self.jobs)
        if self._cluster:
            self._cluster.run(
                study,
                ClaimRule(),
                self._folders,
                session.graphs,
                run.records,
                session.display,
                contests,
                on_hosts=lambda machines: _note_machines(run, machines),
            )
        else:
            _note_machines(run, {host_name(): this_machine(calibrated=True)})
            for group in grouped(study.cells(), lambda cell: cell.group).values():
                take_over(group, run.records, host_name())
            with session.scheduler(run, [self._side]) as scheduler:
                measure_rounds(scheduler, study.cells(), ClaimRule(), contests)
        session.display.say("Writing the report")


def _fetch_real_graphs(session: Session) -> None:
    """Let downloads and unreadable files come to light first, and not in the middle of a round."""
    for experiment in session.study.experiments:
        for spec in experiment.graphs:
            if spec.is_stored:
                with contextlib.suppress(CellFailure):  # recorded with its cells
                    session.graphs.get(spec)


def _note_machines(run: Run, machines: dict[str, Machine]) -> None:
    """Record the hosts. One that the run has used before must not have changed."""
    for host, machine in machines.items():
        before = run.manifest.machines.get(host, machine)
        if changed := machine.changes_since(before):
            raise InputError(
                f"{run.folder}: cannot resume, as {', '.join(changed)} changed on {host}; "
                "start a new run"
            )
    run.amend(machines=run.manifest.machines | machines)


def _change_since(stored: Manifest, current: Manifest) -> str | None:
    """Name something that the stored attempts depend on, and that differs now."""
    before = stored.study.without_contests()
    now = current.study.with_searches_of(stored.study).without_contests()
    is_same_study = before.seed == now.seed and before.experiments == now.experiments
    if stored.format == current.format and not is_same_study:
        return "the study"
    for name, fingerprint in current.code.items():
        if stored.code.get(name) != fingerprint:
            return f"the code of {name}"
    return None
