"""Reading and writing graph files of every format."""

import functools
import gzip
import os
import warnings
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..algorithms.errors import InputError
from ..algorithms.structures.graph import Graph, trusted_graph
from .archives import COMPRESSIONS
from .errors import FormatError
from .folders import atomic_file
from .formats import (
    bif,
    cnf,
    dimacs,
    gml,
    graph6,
    graphml_writer,
    hypergraphs,
    matrix_market,
    metis,
    pajek,
    uai,
    xml_graphs,
)
from .formats.scanner import RawGraph
from .formats.tables import adjacency_list, adjacency_matrix, edge_list, konect
from .formats.tables.edge_layout import Columns
from .recognition import recognise
from .text import Source, Text, read_text


@dataclass(frozen=True)
class Format:
    suffixes: tuple[str, ...]
    read: Callable[..., RawGraph]
    write: Callable[[Graph, Any], None] | None = None
    options: tuple[str, ...] = ()  # the arguments of read_graph that only some formats take
    keeps_labels: bool = False  # its writer stores the vertices' names


_NETWORK = ("network",)
_TABLE = ("header", "columns", "two_mode")
_DECLARED = ("network", "labels")
_write_tabbed = functools.partial(edge_list.write, delimiter="\t")

FORMATS = {
    "pajek": Format((".net", ".paj", ".mat"), pajek.read, pajek.write, _NETWORK, keeps_labels=True),
    "mtx": Format((".mtx", ".mm"), matrix_market.read, matrix_market.write),
    "pace": Format((".gr",), dimacs.read, dimacs.write_pace),
    "dimacs": Format((".col", ".dimacs", ".clq"), dimacs.read, dimacs.write),
    "metis": Format((".graph", ".metis"), metis.read, metis.write),
    "graph6": Format((".g6", ".graph6"), graph6.read, graph6.write, _NETWORK),
    "sparse6": Format((".s6", ".sparse6"), graph6.read, graph6.write_sparse, _NETWORK),
    "graphml": Format(
        (".graphml",), xml_graphs.read, graphml_writer.write, _DECLARED, keeps_labels=True
    ),
    "gexf": Format((".gexf",), xml_graphs.read, options=_DECLARED),
    "gml": Format((".gml",), gml.read, options=_DECLARED),
    "csv": Format((".csv",), edge_list.read, edge_list.write, _TABLE, keeps_labels=True),
    "edges": Format(
        (".tsv", ".txt", ".edges", ".edgelist", ".el"),
        edge_list.read,
        _write_tabbed,
        _TABLE,
        keeps_labels=True,
    ),
    "konect": Format((), konect.read),
    "adjlist": Format((".adjlist",), adjacency_list.read),
    "sif": Format((".sif",), adjacency_list.read_sif),
    "matrix": Format((), adjacency_matrix.read),
    "cnf": Format((".cnf", ".wcnf"), cnf.read),
    "pace-hypergraph": Format((), hypergraphs.read_pace),
    "hmetis": Format((".hgr",), hypergraphs.read_hmetis),
    "hyperbench": Format((".hg", ".dtl"), hypergraphs.read_hyperbench),
    "uai": Format((".uai",), uai.read),
    "bif": Format((".bif",), bif.read),
}
WRITABLE = [name for name, format in FORMATS.items() if format.write]
_BY_SUFFIX = {suffix: name for name, format in FORMATS.items() for suffix in format.suffixes}


@dataclass(frozen=True)
class Reading:
    """A graph, and what reading it set aside."""

    graph: Graph
    format: str
    loops: int
    repeats: int
    notices: list[str]
    # Of a table: the two columns, by title or counted from 1, and the first edge that they give.
    columns: list[str | int] | None = None
    first_edge: list[Any] | None = None
    primal_of: str | None = None  # as in RawGraph

    def as_json(self) -> dict[str, Any]:
        facts = {"format": self.format, "n": self.graph.n, "m": self.graph.m}
        facts |= {"loops_dropped": self.loops, "repeats_dropped": self.repeats}
        return facts | {
            "notices": self.notices,
            "columns": self.columns,
            "first_edge": self.first_edge,
            "primal_of": self.primal_of,
        }


def read_graph(
    path: Source,
    format: str | None = None,
    *,
    network: int | None = None,
    member: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    columns: Columns | None = None,
    labels: str | None = None,
    two_mode: bool = False,
) -> Graph:
    """Read a simple undirected graph, with the file's names for its vertices as `labels`.

    `path` may be an open file. The format is told from the content and the name. `network` counts
    from 1 in a file that holds several, and `member` names a file in an archive. `header` says
    whether an edge list has one, and `columns` gives its two ends, by name or counted from 1.
    `labels` is the attribute that names the vertices of a GraphML, GEXF or GML file. `two_mode`
    says that an edge list's two columns name different things, even where the names are equal.
    A formula, a hypergraph or a model gives its primal graph, and a model its `states` too.
    Raises FormatError; any choice that was made for you comes as a warning.
    """
    reading = load(path, format, network, member, encoding, header, columns, labels, two_mode)
    for notice in reading.notices:
        warnings.warn(notice, stacklevel=2)
    return reading.graph


def load(
    path: Source,
    format: str | None = None,
    network: int | None = None,
    member: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    columns: Columns | None = None,
    labels: str | None = None,
    two_mode: bool = False,
) -> Reading:
    """Read a graph as `read_graph` does, and return it with all that was noticed on the way."""
    if isinstance(columns, str):
        columns = [name.strip() for name in columns.split(",")]
    if columns is not None and not len(set(columns)) == len(columns) == 2:
        raise InputError("name two columns, as in source,target or 2,3")
    text = read_text(path, encoding, member, _BY_SUFFIX)
    options = {"network": network, "header": header, "columns": columns, "labels": labels}
    options["two_mode"] = two_mode or None
    try:
        format, raw = _parse(text, format, options)
    except FormatError as error:
        if text.other_members:
            raise FormatError(f"{error}; --member picks from {text.other_members}") from None
        raise
    notices = text.notices
    del text  # a large file's bytes must not be held while the graph is built
    graph = Graph.from_edges(raw.n, raw.edges)
    listed_edges = len(raw.edges)
    names = raw.labels
    loops = int(np.count_nonzero(raw.edges[:, 0] == raw.edges[:, 1]))
    ends = list(raw.columns or ())
    first = raw.edges[:1].ravel().tolist()
    primal_of = raw.primal_of
    states = None if raw.states is None else tuple(raw.states)
    del raw  # free the edges too, before the labels are built
    if isinstance(names, np.ndarray):
        names = names.tolist()
    if names is None:
        names = range(1, graph.n + 1)
    elif not isinstance(names, range):
        names = tuple(names)
    graph = trusted_graph(graph.indptr, graph.indices, names, states)
    first_edge = [names[v] for v in first] if ends and first else None
    repeats = listed_edges - loops - graph.m
    return Reading(graph, format, loops, repeats, notices, ends or None, first_edge, primal_of)


def _parse(text: Text, format: str | None, options: dict[str, Any]) -> tuple[str, RawGraph]:
    named = _BY_SUFFIX.get(text.suffix)
    has_columns = options["columns"] is not None or bool(options["two_mode"])
    if format:
        format = _checked(format)
    else:
        format = recognise(text, named, options["header"], has_columns)
    given = {key: value for key, value in options.items() if value is not None}
    for key in given:
        if key not in FORMATS[format].options:
            cause = f"the {key.replace('_', '-')} option does not apply to the {format} format"
            raise FormatError(f"{text.name}: {cause}")
    return format, FORMATS[format].read(text, **given)


def write_graph(graph: Graph, path: str | os.PathLike[str], format: str | None = None) -> None:
    """Write in the format that the name says, packed if it ends in .gz, .bz2, .xz or .zip.

    The file appears whole or not at all.
    """
    path = Path(path)
    write = FORMATS[output_format(path, format)].write
    packing = path.suffix.lower()
    assert write
    with atomic_file(path) as stream:
        if packing == ".zip":
            with (
                zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive,
                archive.open(path.stem, "w", force_zip64=True) as packed,
            ):
                write(graph, packed)
        elif packing == ".gz":
            # Without a name and a time, the same graph gives the same bytes.
            with gzip.GzipFile("", "wb", 6, stream, mtime=0) as packed:
                write(graph, packed)
        elif packing in COMPRESSIONS:
            with COMPRESSIONS[packing][1].open(stream, "wb") as packed:
                write(graph, packed)
        else:
            write(graph, stream)


def output_format(path: Path, format: str | None = None) -> str:
    inner = Path(path.stem) if path.suffix.lower() in (*COMPRESSIONS, ".zip") else path
    format = _checked(format) if format else _BY_SUFFIX.get(inner.suffix.lower())
    if format is None or format not in WRITABLE:
        cause = f"{format} is only read" if format else "the name does not say the format"
        usual = ", ".join(FORMATS[name].suffixes[0] for name in WRITABLE)
        raise InputError(f"{path}: {cause}; end it in one of {usual}")
    return format


def _checked(format: str) -> str:
    if format not in FORMATS:
        raise InputError(f"unknown format {format!r}; choose from {', '.join(FORMATS)}")
    return format
