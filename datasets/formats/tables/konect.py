"""KONECT's edge lists. In a two-mode one, each column numbers its own side from 1."""

import re

import numpy as np

from ...text import Text
from .. import scanner
from ..scanner import MAX_FILE_VERTICES, EdgeScanner, RawGraph, parse_vertex
from . import edge_list
from .two_mode import SIDES

# The line "% EDGES LEFT RIGHT". The groups are the two counts of vertices.
_SIZES = re.compile(rb"^%\s*\d+ (\d{1,9}) (\d{1,9})\s*$", re.MULTILINE)


def read(text: Text) -> RawGraph:
    if not re.match(rb"\s*%\s*bip\b", text.data[:100]):
        return _with_isolated(text, edge_list.read(text, header=False, columns=(1, 2)))
    found = EdgeScanner(text, MAX_FILE_VERTICES)
    for offset, line in found.scan(0, scanner.PAIR_AND_MORE):
        if not line.startswith("%"):
            ends = [*line.split(), ""][:2]
            found.add(*(parse_vertex(text, offset, end, found.n) for end in ends))
    sides = found.edges.max(axis=0, initial=-1) + 1
    if stated := _SIZES.search(text.data[:1000]):
        sides = np.maximum(sides, [int(stated[1]), int(stated[2])])
    left, right = sides.tolist()
    scanner.check_vertex_count(text, 0, left + right)
    labels = [
        f"{side} {v + 1}"
        for side, count in zip(SIDES, (left, right), strict=True)
        for v in range(count)
    ]
    return RawGraph(left + right, found.edges + np.array([0, left], np.int32), labels)


def _with_isolated(text: Text, raw: RawGraph) -> RawGraph:
    """Add the isolated vertices that the second line counts. Vertices are numbered from 1."""
    stated = _SIZES.search(text.data[:1000])
    numbers = np.asarray(raw.labels)
    if not (stated and raw.n and numbers.dtype.kind == "i"):
        return raw
    n = scanner.check_vertex_count(text, stated.start(), int(stated[1]))
    if n == raw.n or numbers[0] < 1 or numbers[-1] > n:
        return raw
    return RawGraph(n, (numbers - 1)[raw.edges], None, raw.columns)
