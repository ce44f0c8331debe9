"""`profile`: where one call's peak and steps lie."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

from ...algorithms.errors import InputError
from ...harness.meters.memory import CAPTURE
from ...harness.model.study import Study
from ...harness.plan.cell_metrics import metrics_for
from ...harness.schedule.side import Side
from ...harness.storage.run_folder import Run
from ...harness.worker.client import Runtime
from ..progress import Display
from .preflight import build_in_place, check_subjects
from .session import open_session

FLAME_GRAPH = "flamegraph.html"


def profile(study: Study, out: Path | None) -> Run:
    (cell,), side = study.cells(), Side(Runtime(search_path=(str(Path.cwd()),)))
    if hint := side.lacks(cell):
        raise InputError(hint)
    with open_session(study, Display(cell.subject.name)) as session:
        build_in_place(session)
        session = replace(session, study=check_subjects(session, side))
        (cell,) = session.study.cells()
        with (
            session.writing_anew(out, session.manifest("profile")) as run,
            session.scheduler(run, [side]) as scheduler,
        ):
            for meter in metrics_for(cell):
                scheduler.measure([cell], meter)
                if any(s.meter == meter.name and s.values for s in scheduler.samples_of(cell)):
                    scheduler.profile(cell, meter)
            if run.folder and (capture := session.graphs.folder / CAPTURE).exists():
                # With --no-web the page holds its own scripts, and fetches none.
                command = [sys.executable, "-m", "memray", "flamegraph", "--no-web", "--force"]
                target = (run.folder / FLAME_GRAPH).absolute()
                done = subprocess.run([*command, "-o", target, capture], capture_output=True)
                if done.returncode:
                    cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
                    session.display.say(f"memray wrote no flame graph: {cause}")
    return run
