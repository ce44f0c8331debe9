"""The one sequence that every measuring command follows: open, measure, judge, report."""

import contextlib
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

from ...harness.model.manifest import Manifest
from ...harness.model.study import Study
from ...harness.storage.run_folder import Run, refuse_occupied
from ...reports.render.page import Report
from ...reports.views.folder import judge, write_report
from ..progress import Display
from .session import Session, open_session

Judgement = TypeVar("Judgement")  # what `judge` makes of this command's run


@dataclass
class Command(Generic[Judgement]):
    """A subclass says what its command does in each step of `perform`."""

    study: Study
    display: Display
    out: Path | None = None  # the run folder; a new one under runs/ by default
    data: Path | None = None  # where networks are sought first
    offline: bool = False

    def check_folder(self) -> None:
        """Refuse a folder that cannot be written, before any time is spent."""
        if self.out:
            refuse_occupied(self.out)

    def prepare(self, session: Session) -> Manifest:
        """Build the code and find the user's mistakes. This may refine `session.study`."""
        raise NotImplementedError

    def open_run(
        self, session: Session, manifest: Manifest
    ) -> contextlib.AbstractContextManager[Run]:
        return session.writing_anew(self.out, manifest)

    def measure(self, session: Session, run: Run) -> None:
        raise NotImplementedError


@dataclass(frozen=True)
class Outcome(Generic[Judgement]):
    run: Run
    judgement: Judgement
    report: Report
    folder: Path


def measure(command: Command[Judgement]) -> tuple[Run, Judgement]:
    """Take a command as far as its judgement."""
    command.check_folder()
    with open_session(command.study, command.display, command.data, command.offline) as session:
        manifest = command.prepare(session)
        with command.open_run(session, manifest) as run:
            command.measure(session, run)
    return run, judge(run)


def perform(command: Command[Judgement]) -> Outcome[Judgement]:
    """Take a command to its end, which is the report in its run folder."""
    run, judgement = measure(command)
    # Only `validate()` may run without a folder, and it then calls `measure`.
    assert run.folder
    return Outcome(run, judgement, write_report(run, judgement), run.folder)
