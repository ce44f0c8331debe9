from typing import Annotated, Any

from typer import Argument, Exit

from . import options
from .compare import say_comparison
from .output import exit_status, say, say_json
from .shared_options import with_request


@with_request
def bisect(
    request: Any,
    good: Annotated[str, Argument(help="A revision without the regression.")],
    bad: Annotated[str, Argument(help="A later revision with the regression.")],
    json: options.Json = False,
) -> None:
    """Name the first commit that is slower, hungrier or wrong."""
    from ..experiments.commands import bisecting

    result = bisecting.bisect(good, bad, request)
    if json:
        say_json(result.as_json() | {"run": str(result.run.folder)})
    else:
        say_comparison(result.ends)
        say("\n".join(["", *result.conclusion, f"Report: {result.run.folder}/report.html"]))
    raise Exit(exit_status(result.verdict))
