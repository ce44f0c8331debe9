from pathlib import Path
from typing import Annotated

from typer import Argument, Exit

from .output import BAD_FINDING, INCONCLUSIVE, say, say_summary


def report(folder: Annotated[Path, Argument(metavar="RUN_DIR", help="A run folder.")]) -> None:
    """Rebuild a run's tables, figures and pages, without measuring."""
    from ..reports.views.run import write_report

    written = write_report(folder)
    say_summary(written.page.summary, skip=("What differs", "Notes", "Machine"))
    say(f"Report: {folder / 'report.html'}")
    raise Exit(BAD_FINDING if written.has_bad_finding else INCONCLUSIVE * written.is_inconclusive)
