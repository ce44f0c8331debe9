from pathlib import Path
from typing import Annotated

from typer import Argument, Exit

from .output import exit_status, say, say_summary


def report(folder: Annotated[Path, Argument(metavar="RUN_DIR", help="A run folder.")]) -> None:
    """Rebuild a run's tables, figures and pages, without measuring."""
    from ..harness.storage.run_folder import read_run
    from ..reports.views.folder import write_report

    run = read_run(folder)
    written = write_report(run, folder)
    if run.manifest.command != "run":
        say(f"{written.page.title}. {written.page.subtitle}")
    if written.page.claims:
        say(f"{written.page.tally}.")
    for claim in written.page.exceptions:
        say(f"  {claim.verdict}: {claim.claim} ({claim.paper})")
        say(f"    {claim.evidence}")
    say_summary(written.page.summary)
    say(f"Report: {folder / 'report.html'}")
    raise Exit(exit_status(written.outcome))
