from typing import Annotated, Any

from typer import Argument, Exit

from . import options
from .output import exit_status, say, say_json, say_summary
from .shared_options import with_request


@with_request
def history(
    request: Any,
    span: Annotated[
        str,
        Argument(metavar="RANGE", help="OLD..NEW with both ends, or a revision and all before it."),
    ],
    json: options.Json = False,
) -> None:
    """Plot time and memory by commit. Only new commits are measured."""
    from ..experiments.commands.history import track_history

    report, measured = track_history(span, request)
    if json:
        say_json(report.as_json() | {"measured": measured})
    else:
        say(f"{report.verdict}: {len(report.commits)} commits, {len(measured)} newly measured")
        say_summary(report.page.summary)
        say(f"Page: {report.path}")
    raise Exit(exit_status(report.verdict))
