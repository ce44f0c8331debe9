from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from . import options
from .output import announce_compiling, say


def generate(
    family: Annotated[
        str,
        Argument(help="Such as sparse, erdos-renyi:density=0.5 or a pattern; see `list families`."),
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
    from ..algorithms import InputError, complete
    from ..datasets import families
    from ..datasets.files import output_format, write_graph
    from ..datasets.folders import atomic_file
    from ..datasets.formats import pajek
    from ..experiments.analyze.analysis import find_ordering

    announce_compiling()
    format = output_format(out, to)
    graph = families.generate(family, size, seed=seed)
    arcs = families.directed_arcs(family, size, seed)
    if arcs is not None:
        if fill or format != "pajek" or out.suffix.lower() != ".net":
            raise InputError(f"{out}: a directed graph is written to a .net file, without --fill")
        with atomic_file(out) as stream:
            pajek.write(graph, stream, arcs)
        say(f"{out}: n {graph.n}, m {len(arcs)}, directed")
        return
    if fill:
        graph = complete(graph, find_ordering(fill)(graph))
    write_graph(graph, out, format)
    say(f"{out}: n {graph.n}, m {graph.m}")
