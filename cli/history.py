from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

from . import options
from .output import exit_status, say, say_json, say_summary
from .tracking_options import with_request


@with_request
def history(
    request: Any,
    span: Annotated[
        str,
        Argument(metavar="RANGE", help="OLD..NEW with both ends, or a revision and all before it."),
    ],
    out: Annotated[
        Path | None,
        Option(metavar="DIR", help="The history folder; under runs/history by default."),
    ] = None,
    json: options.Json = False,
) -> None:
    """Draw time and memory by commit, measuring those not yet stored."""
    from ..experiments.history import track_history

    report, measured = track_history(span, request, out)
    if json:
        say_json(report.as_json() | {"measured": measured})
    else:
        say(f"{len(report.commits)} commits, {len(measured)} newly measured")
        say_summary(report.page.summary, skip=("Machine",))
        say(f"Page: {report.path}")
    raise Exit(exit_status(report.verdict))
