from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from . import options
from .output import announce_compiling, say


def generate(
    family: Annotated[
        str, Argument(help="Such as sparse or erdos-renyi:density=0.5; see `list families`.")
    ],
    size: Annotated[int, Argument(help="The number of vertices.")],
    out: Annotated[Path, Argument(help="The file to write; its name gives the format.")],
    seed: options.Seed = 1,
    fill: Annotated[
        str | None,
        Option(metavar="ORDERING", help="Make it chordal along mcs, lex_bfs, lex_m or mcs_m."),
    ] = None,
    to: options.To = None,
) -> None:
    """Write a seeded random graph."""
    from ..algorithms import complete
    from ..datasets import families
    from ..datasets.files import output_format, write_graph
    from ..experiments.analyze.analysis import find_ordering

    announce_compiling()
    format = output_format(out, to)
    name, parameters = families.parse_family(family)
    graph = families.generate(name, size, seed=seed, **parameters)
    if fill:
        graph = complete(graph, find_ordering(fill)(graph))
    write_graph(graph, out, format)
    say(f"{out}: n {graph.n}, m {graph.m}")
