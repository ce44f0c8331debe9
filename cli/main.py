"""The entry point, and the one place where errors become messages and exit statuses."""

import os
import sys
import warnings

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

app = typer.Typer(
    help="Benchmark, validate and track chordal-graph algorithms.",
    epilog="Exit status: 0 fine, 1 a bad finding, 2 bad input or usage, 3 inconclusive.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
for command in (
    run.run,
    report.report,
    validate.validate,
    compare.compare,
    history.history,
    bisect.bisect,
    profile.profile,
    analyze.analyze,
    generate.generate,
    convert.convert,
    fetch.fetch,
    cache.cache,
):
    app.command()(command)
app.command("list")(listing.show)


def _show_version(is_wanted: bool) -> None:
    if is_wanted:
        from importlib.metadata import version

        print(f"chordalbench {version('chordalbench')}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(
        False, "--version", callback=_show_version, help="Show the version."
    ),
) -> None:
    pass


def main() -> None:
    warnings.formatwarning = lambda message, *_, **__: f"{message}\n"
    try:
        app(prog_name="chordalbench")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        sys.exit(141)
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
