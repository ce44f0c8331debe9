"""`profile`: where one call's peak and steps lie."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

from ...algorithms.errors import InputError
from ...harness.meters.memory import CAPTURE
from ...harness.model.manifest import Manifest
from ...harness.model.study import Study
from ...harness.plan.cell_metrics import metrics_for
from ...harness.schedule.side import Side
from ...harness.storage.run_folder import Run
from ...harness.worker.client import Runtime
from ...reports.results import Result
from ..planning.suite import plan_suite
from ..progress import Display
from .preflight import build_in_place, check_subjects
from .sequence import Command, Outcome, perform
from .session import Session

FLAME_GRAPH = "flamegraph.html"


def profile(study: Study, out: Path | None) -> Outcome[Result]:
    """Profile the study's only cell, or the one benchmark that the patterns of its suite pick."""
    title = study.title if study.suite else study.cells()[0].subject.name
    return perform(_Profile(study, Display(title), out))


class _Profile(Command[Result]):
    def prepare(self, session: Session) -> Manifest:
        self._side = Side(Runtime(search_path=(str(Path.cwd()),)))
        if session.study.suite:
            session.study = _with_one_benchmark(session, self._side)
        if hint := self._side.missing_library(session.study.cells()[0]):
            raise InputError(hint)
        build_in_place(session)
        session.study = check_subjects(session, self._side)
        return session.manifest("profile")

    def measure(self, session: Session, run: Run) -> None:
        (cell,) = session.study.cells()
        with session.scheduler(run, [self._side]) as scheduler:
            for metric in metrics_for(cell):
                scheduler.measure([cell], metric)
                result = Result(cell, scheduler.attempts_of(cell))
                if result.taken(metric):
                    scheduler.profile(cell, metric, result.phase_of(metric))
        capture = session.graphs.folder / CAPTURE
        if run.folder and capture.exists():
            self._write_flame_graph(capture, run.folder / FLAME_GRAPH)

    def _write_flame_graph(self, capture: Path, page: Path) -> None:
        # With --no-web the page holds its own scripts, and fetches none.
        command = [sys.executable, "-m", "memray", "flamegraph", "--no-web", "--force"]
        done = subprocess.run([*command, "-o", page.absolute(), capture], capture_output=True)
        if done.returncode:
            cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            self.display.say(f"memray wrote no flame graph: {cause}")


def _with_one_benchmark(session: Session, side: Side) -> Study:
    study = session.study
    assert study.suite
    experiments, _ = plan_suite(study.suite, [side], session.graphs.folder)
    names = [subject.name for experiment in experiments for subject in experiment.subjects]
    if len(names) > 1:
        raise InputError(
            f"a profile is of one benchmark, and there are {len(names)}; pick one with --bench, "
            f"as in --bench {shlex.quote(re.escape(names[0]) + '$')}"
        )
    update = {"meters": study.suite.settings["meters"]}
    return study.model_copy(update={"experiments": [experiments[0].model_copy(update=update)]})
