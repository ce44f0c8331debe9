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

    outcome, measured = track_history(span, request)
    timeline = outcome.judgement
    page = outcome.folder / "history.html"
    if json:
        say_json(timeline.as_json() | {"page": str(page), "measured": measured})
    else:
        say(f"{timeline.verdict}: {len(timeline.commits)} commits, {len(measured)} newly measured")
        say_summary(outcome.report.page.summary)
        say(f"Page: {page}")
    raise Exit(exit_status(timeline.verdict))
