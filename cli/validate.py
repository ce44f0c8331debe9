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
            "decides. By default, four different ones and the worst shape that a search finds.",
        ),
    ] = None,
    graph_class: Annotated[
        list[str] | None,
        Option(
            metavar="CLASS",
            help="Try only such graphs: connected, chordal, interval, bipartite, forest, directed, "
            "acyclic or strongly-connected. Repeat it for more.",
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
    from ..experiments.commands.sequence import perform
    from ..experiments.commands.validation import Validate, Validation
    from ..experiments.planning.claim_study import claim_study
    from ..experiments.progress import Display
    from ..reports.render.figure import check_image_name
    from ..reports.views.verdicts import evidence_table, has_claim_figure, save_claim_figure

    if plot:
        check_image_name(plot)
    families = [name.strip() for each in family or [] for name in each.split(",")]
    entry = subject_options.only_entry(subject) | {"claim": claim, "space": space}
    entry["graph_class"] = [name.strip() for each in graph_class or [] for name in each.split(",")]
    study = claim_study(entry, families or None, budget, seed, release)
    display = Display(study.subjects()[0].name)
    outcome = perform(Validate(study, display, out, budget=budget, release=release))
    verdicts = outcome.judgement

    pictures = [picture for section in outcome.report.page.sections for picture in section.pictures]
    if not has_claim_figure(verdicts):
        plot = None
    elif plot:
        save_claim_figure(verdicts, plot)
    else:
        plot = outcome.folder / "figures" / f"{pictures[0].name}.png"
    if json:
        files = {"plot": plot and str(plot), "run": str(outcome.folder)}
        say_json(Validation(verdicts).as_json() | files)
    else:
        say(repr(Validation(verdicts)))
        if plot:
            table = evidence_table(verdicts)
            say()
            say_table(table.columns, table.rows)
            say(f"\nPlot: {plot}")
        say(f"Report: {outcome.folder / 'report.html'}")
    raise Exit(exit_status(outcome.report.outcome))
