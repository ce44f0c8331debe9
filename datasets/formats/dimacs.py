"""DIMACS graphs, and PACE's .gr, which is the same without the letter before each edge."""

from typing import BinaryIO

import numpy as np

from ...algorithms.jit.compiler import Array
from ...algorithms.structures.graph import Graph
from ..text import Text, excerpt
from . import scanner
from .scanner import EdgeScanner, RawGraph, parse_count, parse_vertex

_DIMACS_KINDS = ("edge", "edges", "col", "sp")
_PACE_KINDS = ("tw", "td", "tdp", "cep", "ds", "tww")
_COMMENTS = ("c", "C", "%", "#")
_DESCRIPTORS = ("n ", "v ", "d ", "x ")  # weights, places and parameters


def read(text: Text) -> RawGraph:
    start, header = next(text.lines(_COMMENTS), (0, ""))  # "p KIND VERTICES EDGES"
    tokens = header.lower().split()
    if len(tokens) > 1 and tokens[0] == "p" and tokens[1] not in (*_DIMACS_KINDS, *_PACE_KINDS):
        kinds = ", ".join((*_DIMACS_KINDS, *_PACE_KINDS))
        raise text.error(
            start, f"a {excerpt(tokens[1])} problem is not a graph that we read; those are {kinds}"
        )
    if len(tokens) != 4 or tokens[0] != "p":
        raise text.error(start, f"expected 'p KIND VERTICES EDGES', found {excerpt(header)}")
    n = parse_count(text, start, tokens[2], "the number of vertices")
    stated = parse_count(text, start, tokens[3], "the number of edges")
    edges = EdgeScanner(text, scanner.check_vertex_count(text, start, n))
    body = text.line_at(start)[1]
    if tokens[1] in _DIMACS_KINDS:
        # A file for shortest paths starts each edge with "a", for arc.
        lines = edges.scan(body, scanner.PAIR_AND_MORE, "a" if tokens[1] == "sp" else "e")
    else:
        lines = edges.scan(body, scanner.PAIR)
    for offset, line in lines:
        if line.startswith(_COMMENTS) or line.startswith(_DESCRIPTORS):
            continue
        ends = line.split()
        if ends[0].lower() in ("e", "a"):
            ends = ends[1:3]
        if len(ends) != 2:
            raise text.error(offset, f"expected an edge, found {excerpt(line)}")
        edges.add(parse_vertex(text, offset, ends[0], n), parse_vertex(text, offset, ends[1], n))
    if tokens[1] in ("edge", "edges", "col") and _counts_otherwise(edges.edges, stated):
        cause = f"{stated} edges are stated and {len(edges)} follow; one counts both directions"
        text.notices.append(f"{text.name}: {cause}")
    elif len(edges) != stated:
        raise text.error(start, f"{stated} edges are stated, but {len(edges)} follow")
    return RawGraph(n, edges.edges)


def _counts_otherwise(edges: Array, stated: int) -> bool:
    """Tell whether edges are listed once and counted twice, or the other way round.

    Some collections of colouring instances do that.
    """
    if not stated or (2 * len(edges) != stated and len(edges) != 2 * stated):
        return False
    distinct = len(np.unique(np.sort(edges, axis=1), axis=0))
    # Unless the smaller count is the true one, the factor of two is chance.
    return distinct == min(stated, len(edges))


def write(graph: Graph, stream: BinaryIO) -> None:
    stream.write(f"p edge {graph.n} {graph.m}\n".encode())
    scanner.write_pairs(stream, graph.edges(), "e ")


def write_pace(graph: Graph, stream: BinaryIO) -> None:
    stream.write(f"p tw {graph.n} {graph.m}\n".encode())
    scanner.write_pairs(stream, graph.edges())
