"""The options that several commands share."""

import sys
from pathlib import Path
from typing import Annotated, BinaryIO

from typer import Argument, Option

Json = Annotated[bool, Option("--json", help="Print JSON.")]
Seed = Annotated[int, Option(min=0, help="Seed of the generated graphs.")]
Suite = Annotated[
    Path | None, Option(metavar="FOLDER", help="The benchmarks of an asv or pytest suite.")
]
Bench = Annotated[
    list[str] | None, Option(metavar="REGEX", help="Only the suite's benchmarks whose names match.")
]
Data = Annotated[
    Path | None,
    Option(metavar="DIR", help="Look for networks here first (or set CHORDALBENCH_DATA)."),
]
Quick = Annotated[bool, Option("--quick", help="Use fewer sizes and rounds.")]
Offline = Annotated[bool, Option("--offline", help="Download nothing.")]
Subject = Annotated[
    str | None,
    Argument(help="A built-in name, module:function or file.py:function; or give --command."),
]
Out = Annotated[
    Path | None, Option(metavar="DIR", help="The run folder; one under runs/ by default.")
]

Format = Annotated[
    str | None, Option("--format", metavar="NAME", help="The input's format; see `list formats`.")
]
Network = Annotated[
    int | None, Option(metavar="N", help="Read the Nth network of a file that holds several.")
]
Member = Annotated[str | None, Option(metavar="NAME", help="Read this file of a zip or tar.")]
Encoding = Annotated[
    str | None, Option(metavar="NAME", help="The text's encoding, such as cp1250.")
]
Header = Annotated[
    bool | None, Option("--header/--no-header", help="Whether an edge list starts with a header.")
]
Columns = Annotated[
    str | None, Option(metavar="A,B", help="An edge list's two columns, by name or counted from 1.")
]
TwoMode = Annotated[
    bool, Option("--two-mode", help="Equal names in an edge list's two columns are two vertices.")
]
Labels = Annotated[
    str | None,
    Option(metavar="ATTRIBUTE", help="What names the vertices in GraphML, GEXF or GML."),
]
To = Annotated[
    str | None, Option(metavar="NAME", help="The output's format, if its name does not say.")
]


def source_of(path: Path) -> Path | BinaryIO:
    return sys.stdin.buffer if str(path) == "-" else path
