from typing import Annotated, Any

from typer import Argument, BadParameter, Exit, Option

from . import options
from .output import exit_status, say, say_json, say_table
from .shared_options import with_request


@with_request
def compare(
    request: Any,
    old: Annotated[
        str, Argument(help="A git revision, a release such as networkx==3.4, or a run folder.")
    ],
    new: Annotated[
        str | None, Argument(help="The version to test; the working tree by default.")
    ] = None,
    json: options.Json = False,
    markdown: Annotated[
        bool, Option("--markdown", help="Print Markdown, for a pull request.")
    ] = False,
) -> None:
    """Say whether NEW is slower, hungrier or wrong, against OLD."""
    from ..experiments.commands import comparing
    from ..reports.views.comparison import comparison_markdown

    if json and markdown:
        raise BadParameter("give --json or --markdown, not both")
    comparison, folder = comparing.compare(old, new, request)
    if json:
        # Comparing two stored runs makes no folder.
        say_json(comparison.as_json() | {"run": folder and str(folder)})
    elif markdown:
        say(comparison_markdown(comparison).rstrip())
    else:
        say_comparison(comparison, is_brief=bool(folder))  # the report has all
        if folder:
            say(f"\nReport: {folder / 'report.html'}")
    raise Exit(exit_status(comparison.outcome))


def say_comparison(comparison: Any, is_brief: bool = True) -> None:
    from ..reports.views.comparison import comparison_table, headline, remarks

    say(f"{comparison.verdict}: {headline(comparison)}\n")
    table = comparison_table(comparison, is_brief)
    if table.rows:
        say_table(table.columns, table.rows)
    if notes := remarks(comparison, is_brief):
        say("\n".join(["", *notes]))
