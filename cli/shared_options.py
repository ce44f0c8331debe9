"""Groups of options that several commands share, each declared once."""

import functools
import inspect
import math
from collections.abc import Callable
from typing import Annotated, Any

from typer import BadParameter, Option

from . import options

Command = Callable[..., Any]


def _expanding(make: Command) -> Callable[[Command], Command]:
    """Make a decorator that replaces a command's first parameter with the options of `make`.

    Typer then sees all the options, and the command gets what `make` returns for them.
    """

    def expand(command: Command) -> Command:
        shared = inspect.signature(make).parameters
        own = list(inspect.signature(command).parameters.values())[1:]

        @functools.wraps(command)
        def wrapper(**given: Any) -> Any:
            for_make = {name: given.pop(name) for name in shared}
            return command(make(**for_make), **given)

        parameters = [*own, *shared.values()]
        parameters = [each.replace(kind=inspect.Parameter.KEYWORD_ONLY) for each in parameters]
        vars(wrapper)["__signature__"] = inspect.Signature(parameters)
        wrapper.__annotations__ = {each.name: each.annotation for each in parameters}
        return wrapper

    return expand


def _subject_options(
    input: Annotated[
        str | None,
        Option(
            "--input", metavar="TYPE", help="Call your function with networkx, igraph or scipy."
        ),
    ] = None,
    check: Annotated[
        str | None,
        Option(metavar="NAME", help="Check answers like those of this built-in, or use 'order'."),
    ] = None,
    setup: Annotated[
        str | None,
        Option(metavar="FUNCTION", help="Makes the arguments from the input. It is not measured."),
    ] = None,
    arg: Annotated[
        list[str] | None,
        Option(metavar="NAME=VALUE", help="A keyword argument; repeat it for more."),
    ] = None,
    fresh: Annotated[bool, Option("--fresh", help="Make a new input for every call.")] = False,
    command: Annotated[
        str | None,
        Option(
            "--command",
            metavar="'PROGRAM ARGS'",
            help="A program, in place of a function. {graph}, {seed} and {n} are filled in; "
            "without {graph} the file is on standard input.",
        ),
    ] = None,
    reads: Annotated[
        str | None,
        Option(metavar="FORMAT", help="The program's input: pace (default), tdp, metis, edges..."),
    ] = None,
    writes: Annotated[
        str | None,
        Option(metavar="KIND", help="Check its answer as td, tree, fill, order, iperm or yes-no."),
    ] = None,
    answer_file: Annotated[
        str | None,
        Option(metavar="PATH", help="Where the answer is, if not on standard output."),
    ] = None,
    stop_after: Annotated[
        float | None,
        Option(metavar="SECONDS", help="Send SIGTERM after this long, and read the answer."),
    ] = None,
    grace: Annotated[
        float | None, Option(metavar="SECONDS", help="The wait before SIGKILL; 5 by default.")
    ] = None,
    within: Annotated[
        str | None,
        Option(metavar="FUNCTION", help="Count only inside that function of the program."),
    ] = None,
    build: Annotated[
        str | None,
        Option(
            metavar="'COMMAND'", help="A shell command that builds the program in each version."
        ),
    ] = None,
) -> Any:
    from ..experiments.planning.options import SubjectOptions, parse_arguments

    keys: dict[str, Any] = {
        "reads": reads,
        "writes": writes,
        "answer_file": answer_file,
        "within": within,
        "stop_after": stop_after,
        "grace": grace,
        "build": build,
    }
    program = {key: value for key, value in keys.items() if value is not None}
    return SubjectOptions(input, check, setup, parse_arguments(arg or []), fresh, command, program)


with_subject_options = _expanding(_subject_options)


@with_subject_options
def _request(
    subject_options: Any,
    study: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="A built-in study or a file; by default the repository's chordalbench.toml.",
        ),
    ] = None,
    subject: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="A built-in name, module:function or file.py:function."),
    ] = None,
    family: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="A family or your file.py:make; clique-tree by default."),
    ] = None,
    size: Annotated[
        list[int] | None, Option(metavar="N", help="The number of vertices; 1000 by default.")
    ] = None,
    suite: options.Suite = None,
    bench: options.Bench = None,
    threshold: Annotated[
        str, Option(metavar="PERCENT", help="The smallest change that is reported.")
    ] = "5%",
    budget: Annotated[
        float | None,
        Option(
            metavar="SECONDS",
            min=1,
            max=1e6,
            help="The time limit for one pair of versions, but for builds.",
        ),
    ] = None,
    seed: Annotated[
        int | None,
        Option(min=0, help="Seed of the generated graphs; by default the study's own, or 1."),
    ] = None,
    quick: options.Quick = False,
    data: options.Data = None,
    offline: options.Offline = False,
    out: options.Out = None,
) -> Any:
    from ..experiments.planning.request import Request

    return Request(
        study=study,
        subjects=subject or [],
        families=family or [],
        sizes=size or [],
        options=subject_options,
        threshold=_share(threshold),
        budget=budget,
        seed=seed,
        quick=quick,
        data=data,
        offline=offline,
        out=out,
        suite=suite,
        bench=bench or [],
    )


def _share(threshold: str) -> float:
    try:
        percent = float(threshold.strip().removesuffix("%"))
    except ValueError:
        percent = math.nan
    if not 0 < percent < 1e6:
        raise BadParameter("give a percentage above 0, such as 5%", param_hint="--threshold")
    # A bare 0.05 could mean 5% or 0.05%.
    if percent < 1 and "%" not in threshold:
        raise BadParameter(
            f"write {percent:g}% or {100 * percent:g}%, whichever you mean",
            param_hint="--threshold",
        )
    return percent / 100


with_request = _expanding(_request)
