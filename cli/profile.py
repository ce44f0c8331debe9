from pathlib import Path
from typing import Annotated, Any

from typer import Argument, BadParameter, Exit, Option

from . import options
from .output import exit_status, say, say_table
from .shared_options import with_subject_options


@with_subject_options
def profile(
    subject_options: Any,
    subject: options.Subject = None,
    graph: Annotated[
        Path | None, Argument(metavar="[FILE]", help="A graph file, in place of a family.")
    ] = None,
    family: Annotated[
        str | None,
        Option(metavar="NAME", help="A family or your generator; clique-tree by default."),
    ] = None,
    size: Annotated[
        int | None, Option(metavar="N", help="The number of vertices; 1000 by default.")
    ] = None,
    file: Annotated[Path | None, Option("--file", metavar="FILE", help="The same as FILE.")] = None,
    suite: options.Suite = None,
    bench: options.Bench = None,
    seed: options.Seed = 1,
    out: options.Out = None,
) -> None:
    """Show which lines use a call's memory and time.

    It also writes a flame graph.
    """
    from ..experiments.commands import profiling
    from ..experiments.planning.options import study_from_options
    from ..experiments.planning.suite_folder import suite_study
    from ..reports.views.profile import profile_tables

    is_program = subject_options.command is not None
    if is_program and subject and not graph:  # the one argument is then the file
        graph = Path(subject)
        subject = None
    files = [each for each in (graph, file) if each]
    is_generated = bool(family) or size is not None
    if len(files) > 1 or (files and is_generated):
        raise BadParameter("give one file, or a family and a size")
    meters = ["memory", "instructions" if is_program else "steps"]
    settings: dict[str, Any] = {"meters": meters, "step_limit": 30_000_000}
    if suite and (subject or is_program or files or is_generated):
        raise BadParameter("give --suite without a subject or an input")
    if suite:
        study = suite_study(suite, bench or [], settings, seed)
    elif bench:
        raise BadParameter("--bench goes with --suite")
    else:
        study = study_from_options(
            [subject_options.only_entry(subject)],
            [] if files else [family or "clique-tree"],
            [1000 if size is None else size],
            files,
            seed=seed,
            **settings,
        )
    outcome = profiling.profile(study, out)
    report = outcome.report
    say(f"{report.page.title}. {report.page.subtitle}")
    for _, note in report.page.summary["Findings"]:
        say(note)
    for table in profile_tables(outcome.judgement):
        say(f"\n{table.title}. {table.note}".rstrip())
        if table.rows:
            say_table(table.columns, table.rows)
    flame_graph = outcome.folder / profiling.FLAME_GRAPH
    if flame_graph.exists():
        say(f"\nFlame graph: {flame_graph}")
    raise Exit(exit_status(report.outcome))
