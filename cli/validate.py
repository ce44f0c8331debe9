from pathlib import Path
from typing import Annotated, Any

from typer import Exit, Option

from . import options
from .output import exit_status, say, say_json, say_table
from .shared_options import with_subject_options


@with_subject_options
def validate(
    subject_options: Any,
    subject: options.Subject = None,
    family: Annotated[
        list[str] | None,
        Option(
            metavar="NAME",
            help="Such as sparse, k-tree:k=8 or your file.py:make. Repeat it for more; the worst "
            "decides. By default, four different ones.",
        ),
    ] = None,
    claim: Annotated[
        str | None, Option(metavar="EXPR", help="A bound on time, such as 'n+m' or 'n*k'.")
    ] = None,
    space: Annotated[str | None, Option(metavar="EXPR", help="A bound on extra memory.")] = None,
    release: Annotated[
        str | None, Option(metavar="REQUIREMENT", help="Judge this release, as in networkx==3.4.")
    ] = None,
    budget: Annotated[
        float | None,
        Option(
            metavar="SECONDS",
            help="The limit on wall time. By default, 30 seconds of CPU time.",
        ),
    ] = None,
    seed: options.Seed = 1,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Where the plot goes; the run folder by default.")
    ] = None,
    out: options.Out = None,
    json: options.Json = False,
) -> None:
    """Judge a claimed complexity: holds, violated or inconclusive."""
    from ..experiments.commands.validation import (
        Validation,
        claim_study,
        measure_claims,
        verdicts_of,
    )
    from ..reports.render.figure import check_image_name
    from ..reports.views.folder import write_report
    from ..reports.views.verdicts import evidence_table, save_claim_figure

    if plot:
        check_image_name(plot)
    families = family and [name.strip() for each in family for name in each.split(",")]
    entry = subject_options.only_entry(subject) | {"claim": claim, "space": space}
    run = measure_claims(claim_study(entry, families or None, budget, seed), budget, release, out)
    assert run.folder
    report, verdicts = write_report(run, run.folder), verdicts_of(run)
    pictures = [picture for section in report.page.sections for picture in section.pictures]
    if plot and pictures:
        save_claim_figure(verdicts, plot)
    plot = (plot or run.folder / "figures" / f"{pictures[0].name}.png") if pictures else None
    if json:
        say_json(
            Validation(verdicts).as_json() | {"plot": plot and str(plot), "run": str(run.folder)}
        )
    else:
        say(repr(Validation(verdicts)))
        if plot:
            table = evidence_table(verdicts)
            say()
            say_table(table.columns, table.rows)
            say(f"\nPlot: {plot}")
        say(f"Report: {run.folder / 'report.html'}")
    raise Exit(exit_status(report.outcome))
