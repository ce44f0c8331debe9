"""The entry point, and the one place where errors become messages and exit statuses."""

import os
import sys
import warnings
from collections.abc import Callable

import typer

from . import (
    analyze,
    bisect,
    cache,
    compare,
    convert,
    fetch,
    generate,
    history,
    listing,
    profile,
    report,
    run,
    validate,
)
from .output import BAD_INPUT, warn

COMMANDS: dict[str, Callable[..., None]] = {
    "run": run.run,
    "report": report.report,
    "validate": validate.validate,
    "compare": compare.compare,
    "history": history.history,
    "bisect": bisect.bisect,
    "profile": profile.profile,
    "analyze": analyze.analyze,
    "generate": generate.generate,
    "convert": convert.convert,
    "fetch": fetch.fetch,
    "cache": cache.cache,
    "list": listing.show,
}


def _app(first_argument: str) -> typer.Typer:
    """Build the command line.

    If the argument names a command, the slow-to-build others are left out.
    """
    app = typer.Typer(
        help="Benchmark, validate and track chordal-graph algorithms.",
        epilog="Exit status: 0 fine, 1 a bad finding, 2 bad input or usage, 3 inconclusive.",
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
    )
    app.callback()(_options)
    names = [first_argument] if first_argument in COMMANDS else list(COMMANDS)
    for name in names:
        app.command(name)(COMMANDS[name])
    return app


def _show_version(is_wanted: bool) -> None:
    if is_wanted:
        from importlib.metadata import version

        print(f"chordalbench {version('chordalbench')}")
        raise typer.Exit


def _options(
    version: bool = typer.Option(
        False, "--version", callback=_show_version, help="Show the version."
    ),
) -> None:
    pass


def main() -> None:
    warnings.formatwarning = lambda message, *_, **__: f"{message}\n"
    try:
        first_argument = sys.argv[1] if len(sys.argv) > 1 else ""
        app = _app(first_argument)
        app(prog_name="chordalbench")
    except BrokenPipeError:  # the reader has gone, as `head` does
        # Python would try to flush the output again at exit, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        sys.exit(141)  # as a shell reports a death by SIGPIPE
    # InputError is a ValueError, and is imported late. Any other ValueError is a bug.
    except (ValueError, OSError, MemoryError) as error:
        from ..algorithms.errors import InputError

        if isinstance(error, OSError):
            place = f"{error.filename}: " if error.filename else ""
            warn(f"error: {place}{error.strerror or error}")
        elif isinstance(error, InputError):
            warn(f"error: {error}")
        elif isinstance(error, MemoryError):
            warn("error: this machine ran out of memory")
        else:
            raise
        sys.exit(BAD_INPUT)
