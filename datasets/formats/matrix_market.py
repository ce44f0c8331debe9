"""Matrix Market files, read as the pattern of A + Aᵀ.

SciPy reads the dense form. The coordinate form goes through our scanner, which needs no values,
does not trust the stated sizes, and knows the line of each fault.
"""

import io
import re
from typing import Any, BinaryIO

import numpy as np

from ...algorithms.structures.graph import Graph
from ..text import Text, excerpt
from . import scanner
from .scanner import EdgeScanner, RawGraph, parse_count, parse_vertex


def read(text: Text) -> RawGraph:
    top, first_line = next(text.lines(), (0, ""))
    banner = re.sub("^%+", "%%", first_line).lower().split()  # Network Repository writes one %
    if "matrixmarket" not in first_line.lower():
        banner = ["%%matrixmarket", "matrix", "coordinate"]
    if banner[:2] != ["%%matrixmarket", "matrix"] or banner[2:3] not in (["coordinate"], ["array"]):
        raise text.error(top, "expected '%%MatrixMarket matrix coordinate ...' or '... array ...'")
    start, header = next(text.lines(("%",)), (top, ""))
    sizes = [parse_count(text, start, token, "a size") for token in header.split()]
    if len(sizes) == 2 and banner[2] == "coordinate":
        return _entries(text, start, scanner.MAX_FILE_VERTICES).up_to_largest("no line of sizes")
    if len(sizes) != (2 if banner[2] == "array" else 3):
        raise text.error(start, f"expected the matrix's sizes, found {excerpt(header)}")
    if sizes[0] != sizes[1]:
        raise text.error(start, f"a {sizes[0]} × {sizes[1]} matrix is not square, so not a graph")
    n = scanner.check_vertex_count(text, start, sizes[0])
    if banner[2] == "array":
        return _read_dense(text, start, n, banner)
    edges = _entries(text, text.line_at(start)[1], n)
    if len(edges) != sizes[2]:
        raise text.error(start, f"{sizes[2]} entries are stated, but {len(edges)} follow")
    return RawGraph(n, edges.edges)


def write(graph: Graph, stream: BinaryIO) -> None:
    stream.write(b"%%MatrixMarket matrix coordinate pattern symmetric\n")
    stream.write(f"{graph.n} {graph.n} {graph.m}\n".encode())
    scanner.write_pairs(stream, graph.edges()[:, ::-1])


def _entries(text: Text, start: int, n: int) -> EdgeScanner:
    edges = EdgeScanner(text, n)
    for offset, line in edges.scan(start, scanner.PAIR_AND_MORE):
        if not line.startswith("%"):
            row, column, *_ = [*line.split(), ""]
            edges.add(parse_vertex(text, offset, row, n), parse_vertex(text, offset, column, n))
    return edges


def _read_dense(text: Text, start: int, n: int, banner: list[str]) -> RawGraph:
    from scipy.io import mmread

    sizes, *written = (line for _, line in text.lines(("%",)))
    # Some programs put several entries on a line. A complex one has two parts.
    words = " ".join(written).split()
    parts = 2 if "complex" in banner else 1
    lines = [sizes, *(" ".join(words[at : at + parts]) for at in range(0, len(words), parts))]
    if banner[-1] == "general":
        stated = n * n
    elif banner[-1] == "skew-symmetric":
        stated = n * (n - 1) // 2
    else:
        stated = n * (n + 1) // 2
    if len(lines) - 1 != stated:
        raise text.error(start, f"the matrix needs {stated} entries, but {len(lines) - 1} follow")
    if not stated:
        return RawGraph(n, np.empty((0, 2), np.int32))
    tidy = "\n".join([" ".join(["%%MatrixMarket", *banner[1:]]), *lines, ""])
    try:
        matrix: Any = mmread(io.BytesIO(tidy.encode()))
    except (ValueError, OverflowError) as error:
        cause = str(error).split(": ", 1)[-1]
        raise text.error(start, f"the entries that follow cannot be read: {cause}") from None
    return RawGraph(n, np.argwhere(matrix))
