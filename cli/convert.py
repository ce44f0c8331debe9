from pathlib import Path
from typing import Annotated

from typer import Argument, BadParameter

from . import options
from .output import announce_compiling, say, say_json, say_what_was_read, warn


def convert(
    source: Annotated[Path, Argument(help="The graph file to read, or - for standard input.")],
    out: Annotated[Path, Argument(help="The file to write; its name gives the format.")],
    to: options.To = None,
    format: options.Format = None,
    network: options.Network = None,
    member: options.Member = None,
    encoding: options.Encoding = None,
    header: options.Header = None,
    columns: options.Columns = None,
    two_mode: options.TwoMode = False,
    labels: options.Labels = None,
    json: options.Json = False,
) -> None:
    """Write a graph file in another format.

    Weights, directions, loops and repeated edges are dropped.
    """
    from ..datasets.files import FORMATS, load, output_format, write_graph

    if source.resolve() == out.resolve():
        raise BadParameter("writing over the input would lose its weights; name another file")
    announce_compiling()
    to = output_format(out, to)
    reading = load(
        options.source_of(source),
        format,
        network,
        member,
        encoding,
        header,
        columns,
        labels,
        two_mode,
    )
    for notice in reading.notices:
        warn(notice)
    graph = reading.graph
    write_graph(graph, out, to)
    # Labels that are a range are mere numbers, and no loss.
    if not FORMATS[to].keeps_labels and not isinstance(graph.labels, range):
        warn(f"{out}: this format has no labels, so the vertices are numbered in their order")
    if json:
        say_json(reading.as_json() | {"out": str(out)})
        return
    say_what_was_read(reading.as_json())
    say(
        f"{out}: n {graph.n}, m {graph.m}; dropped loops {reading.loops}, repeats {reading.repeats}"
    )
