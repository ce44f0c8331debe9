from typing import Annotated

from typer import Argument, Exit, Option

from . import options
from .output import warn
from .report import finish_with


def run(
    study: Annotated[
        str | None, Argument(help="A built-in study or a TOML file; papers by default.")
    ] = None,
    quick: options.Quick = False,
    out: options.Out = None,
    data: options.Data = None,
    offline: options.Offline = False,
    resume: Annotated[
        bool, Option("--resume", help="Continue the run in --out. A contest may have been edited.")
    ] = False,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Measure on this Dask cluster.")
    ] = None,
    jobs: Annotated[
        int, Option(metavar="N", help="Make N runs of a contest at a time, each on its own CPU.")
    ] = 1,
) -> None:
    """Measure a study, and write its report."""
    from ..experiments.commands.running import run_study

    try:
        outcome = run_study(study, out, quick, data, offline, resume, scheduler, jobs)
    except KeyboardInterrupt:
        warn(
            "Interrupted. The finished measurements are kept. To continue, run: "
            f"chordalbench run --resume --out {out or 'DIR'}"
        )
        raise Exit(130) from None
    finish_with(outcome.report, outcome.folder)
