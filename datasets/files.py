"""Reading and writing graph files of every format."""

import functools
import gzip
import lzma
import os
import re
import warnings
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..algorithms.errors import InputError
from ..algorithms.graph import Graph
from .folders import atomic_file
from .formats import dimacs, edge_list, graph6, matrix_market, pajek
from .formats.scanner import RawGraph
from .text import FormatError, Text, read_text


@dataclass(frozen=True)
class Format:
    suffixes: tuple[str, ...]
    read: Callable[..., RawGraph]
    write: Callable[[Graph, Any], None]
    option: str = ""  # the one argument of read_graph that only this format takes
    keeps_labels: bool = False


FORMATS = {
    "pajek": Format((".net", ".paj", ".mat"), pajek.read, pajek.write, "network", True),
    "mtx": Format((".mtx", ".mm"), matrix_market.read, matrix_market.write),
    "pace": Format((".gr",), dimacs.read, dimacs.write_pace),
    "dimacs": Format((".col", ".dimacs", ".clq"), dimacs.read, dimacs.write),
    "graph6": Format((".g6", ".graph6"), graph6.read, graph6.write, "network"),
    "sparse6": Format((".s6", ".sparse6"), graph6.read, graph6.write_sparse, "network"),
    "csv": Format((".csv",), edge_list.read, edge_list.write, "header", True),
    "edges": Format(
        (".tsv", ".txt", ".edges", ".edgelist", ".el"),
        edge_list.read,
        functools.partial(edge_list.write, delimiter="\t"),
        "header",
        True,
    ),
}
_BY_SUFFIX = {suffix: name for name, format in FORMATS.items() for suffix in format.suffixes}
_SIGNATURES = {
    "mtx": r"\A\s*%%matrixmarket",
    "pajek": r"^[ \t]*\*(vertices[ \t]+\d|network\b|partition\b|vector\b)",
    "pace": r"^p[ \t]+tw[ \t]+\d+[ \t]+\d",
    "dimacs": r"^p[ \t]+(edges?|col|sp)[ \t]+\d+[ \t]+\d",
    "graph6": r"\A>>graph6<<",
    "sparse6": r"\A>>sparse6<<",
}
_IMPOSTORS = {
    r"\s*(<!--.*?-->\s*)?<(!doctype html|html|head|body)": "an HTML page",
    r"\s*<(\?xml|graphml|gexf)": "XML",
    r'\s*[\[{]\s*[\[{"]': "JSON",
    r"\s*(graph\s*\[|(strict |di)?graph\b[^\n]*\{)": "GML or DOT",
    r"version https://git-lfs": "a Git LFS pointer",
}


@dataclass(frozen=True)
class Reading:
    """A graph, and what reading it set aside."""

    graph: Graph
    format: str
    loops: int
    repeats: int
    notices: list[str]


def read_graph(
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    network: int | None = None,
    member: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
) -> Graph:
    """Read a simple undirected graph, with the file's names for its vertices as `labels`.

    The format is told from the content and the name. `network` counts from 1 in a file that holds
    several, `member` names a file in a zip, and `header` says whether an edge list has one.
    Raises FormatError; any choice that was made for you comes as a warning.
    """
    reading = load(Path(path), format, network, member, encoding, header)
    for notice in reading.notices:
        warnings.warn(notice, stacklevel=2)
    return reading.graph


def load(
    path: Path,
    format: str | None = None,
    network: int | None = None,
    member: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
) -> Reading:
    text = read_text(path, encoding, member, _BY_SUFFIX)
    format = _checked(format) if format else _recognise(text)
    given = {
        key: value for key, value in (("network", network), ("header", header)) if value is not None
    }
    for key in given.keys() - {FORMATS[format].option}:
        raise FormatError(f"{text.name}: the {key} option does not apply to the {format} format")
    raw, notices = FORMATS[format].read(text, **given), text.notices
    del text  # a large file's bytes must not be held while the graph is built
    labels = range(1, raw.n + 1) if raw.labels is None else raw.labels
    graph = Graph.from_edges(raw.n, raw.edges, labels)
    loops = int(np.count_nonzero(raw.edges[:, 0] == raw.edges[:, 1]))
    return Reading(graph, format, loops, len(raw.edges) - loops - graph.m, notices)


def write_graph(graph: Graph, path: str | os.PathLike[str], format: str | None = None) -> None:
    """Write in the format that the name says, packed if it ends in .gz, .xz or .zip.

    The file appears whole or not at all.
    """
    path = Path(path)
    write, packing = FORMATS[output_format(path, format)].write, path.suffix.lower()
    with atomic_file(path) as stream:
        if packing == ".zip":
            with (
                zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive,
                archive.open(path.stem, "w", force_zip64=True) as packed,
            ):
                write(graph, packed)
        elif packing == ".gz":
            with gzip.GzipFile("", "wb", 6, stream, mtime=0) as packed:
                write(graph, packed)
        elif packing == ".xz":
            with lzma.open(stream, "wb") as packed:
                write(graph, packed)
        else:
            write(graph, stream)


def output_format(path: Path, format: str | None = None) -> str:
    if format:
        return _checked(format)
    inner = Path(path.stem) if path.suffix.lower() in (".gz", ".xz", ".zip") else path
    if inner.suffix.lower() not in _BY_SUFFIX:
        usual = ", ".join(each.suffixes[0] for each in FORMATS.values())
        raise InputError(f"{path}: the name does not say the format; end it in one of {usual}")
    return _BY_SUFFIX[inner.suffix.lower()]


def _checked(format: str) -> str:
    if format not in FORMATS:
        raise InputError(f"unknown format {format!r}; choose from {', '.join(FORMATS)}")
    return format


def _recognise(text: Text) -> str:
    head = text.data[:20_000].decode(errors="ignore")
    if not text.data or text.data.isspace():
        raise text.error(0, "the file is empty")
    named = _BY_SUFFIX.get(text.suffix, "edges")
    for pattern, what in _IMPOSTORS.items():
        is_valid_graph6 = named == "graph6" and what == "JSON"  # its alphabet has brackets
        if re.match(pattern, head, re.IGNORECASE | re.DOTALL) and not is_valid_graph6:
            raise text.error(0, f"this is {what}, not a graph file of a supported format")
    signed = (name for name, mark in _SIGNATURES.items() if re.search(mark, head, re.I | re.M))
    return next(signed, named)
