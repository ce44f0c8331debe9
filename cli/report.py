from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from .output import exit_status, say, say_summary

if TYPE_CHECKING:
    from ..reports.render.page import Report


def report(
    folder: Annotated[Path, Argument(metavar="RUN_DIR", help="A run folder.")],
    scatter: Annotated[
        tuple[str, str] | None,
        Option(metavar="A B", help="Also draw these two solvers of a contest against each other."),
    ] = None,
) -> None:
    """Rebuild a run's tables, figures and pages, without measuring."""
    from ..harness.storage.run_folder import read_run
    from ..reports.views.contests.any_two import write_scatters
    from ..reports.views.folder import judge, write_report

    run = read_run(folder)
    judgement = judge(run)
    if scatter:
        experiments = judgement if run.manifest.command == "run" else []
        for plot in write_scatters(experiments, scatter, folder):
            say(f"Plot: {plot}")
    written = write_report(run, judgement)
    if run.manifest.command != "run":
        say(f"{written.page.title}. {written.page.subtitle}")
    finish_with(written, folder)


def finish_with(written: "Report", folder: Path) -> None:
    """Print a report's findings, and exit with its status."""
    if written.page.claims:
        say(f"{written.page.tally}.")
    for claim in written.page.not_reproduced:
        say(f"  {claim.verdict}: {claim.claim} ({claim.paper})")
        say(f"    {claim.evidence}")
    say_summary(written.page.summary)
    say(f"Report: {folder / 'report.html'}")
    raise Exit(exit_status(written.outcome))
