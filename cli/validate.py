from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from . import options
from .output import BAD_FINDING, exit_status, say, say_json, say_table


def validate(
    subject: Annotated[str, Argument(help="A built-in name, module:function or file.py:function.")],
    family: Annotated[
        list[str],
        Option(
            metavar="NAME",
            help="Such as sparse or k-tree:k=8. Repeat it for more; the worst decides.",
        ),
    ],
    claim: Annotated[
        str | None, Option(metavar="EXPR", help="A bound on time in n, m and f, such as 'n log n'.")
    ] = None,
    space: Annotated[str | None, Option(metavar="EXPR", help="A bound on extra memory.")] = None,
    input: options.Input = None,
    check: options.Check = None,
    budget: Annotated[float, Option(metavar="SECONDS", help="About how long to measure.")] = 30,
    seed: options.Seed = 1,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Where the plot goes; under runs/ by default.")
    ] = None,
    json: options.Json = False,
) -> None:
    """Judge a claimed complexity: holds, violated or inconclusive."""
    from ..experiments.validation import Validation, measure_claims
    from ..harness.storage.run_folder import new_folder
    from ..reports.render.figure import check_image_name
    from ..reports.views.figures import save_claim_figure
    from ..reports.views.tables import evidence_table

    if plot:
        check_image_name(plot)
    families = [name.strip() for each in family for name in each.split(",")]
    verdicts = measure_claims(
        subject, families, claim, space, input, check, budget, seed, quiet=False
    )
    validation = Validation(verdicts)
    if any(len(each.curve.sizes) for verdict in verdicts for each in verdict.evidence):
        plot = plot or new_folder("validate") / "claim.png"
        save_claim_figure(verdicts, plot)
    else:
        plot = None
    if json:
        say_json(validation.as_json() | {"plot": plot and str(plot)})
    else:
        say(repr(validation))
        if plot:
            table = evidence_table(verdicts)
            say()
            say_table(table.columns, table.rows)
            say(f"\nPlot: {plot}")
    has_failed = any(verdict.failure for verdict in verdicts)
    raise Exit(BAD_FINDING if has_failed else exit_status(validation.verdict))
