from typing import Annotated, Any

from typer import Argument, Exit

from . import options
from .compare import say_comparison
from .output import exit_status, say, say_json
from .tracking_options import with_request


@with_request
def bisect(
    request: Any,
    good: Annotated[str, Argument(help="A revision without the regression.")],
    bad: Annotated[str, Argument(help="A later one with it.")],
    json: options.Json = False,
) -> None:
    """Name the first commit that is slower, hungrier or wrong."""
    from ..experiments import bisecting

    result = bisecting.bisect(good, bad, request)
    if json:
        say_json(result.as_json())
    else:
        say_comparison(result.ends)
        if not result.suspects:
            say("\nNo regression between the two was shown, so there is nothing to bisect.")
        elif result.first_bad:
            say(f"\nFirst bad commit: {result.first_bad} {result.suspects[result.first_bad]}")
        else:
            say("\nSkipped commits hide the first bad one. It is one of:")
            for commit, title in result.suspects.items():
                say(f"  {commit} {title}")
    raise Exit(exit_status(result.verdict))
