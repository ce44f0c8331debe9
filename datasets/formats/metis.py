"""METIS graphs: a header, and then each vertex's neighbours on a line. Weights are skipped."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import BinaryIO

import numpy as np

from ...algorithms.jit.compiler import Array, kernel
from ...algorithms.structures.graph import Graph
from ..errors import FormatError
from ..text import Text, excerpt
from .ascii_codes import CAPITAL_E, NEWLINE, NINE, PERCENT, PLUS, RETURN, SMALL_E, SPACE, TAB, ZERO
from .scanner import RawGraph, check_vertex_count, parse_count

_NO_FAULT = -1
_BAD_LINE = 0
_TOO_MANY_LINES = 1
_TOO_MANY_EDGES = 2
_FAULTS = {
    _BAD_LINE: "expected any weights, and neighbours as whole numbers from 1 to {n}",
    _TOO_MANY_LINES: "there are more than the {n} lines of vertices that are stated",
    _TOO_MANY_EDGES: "there are more than the {m} edges that are stated",
}


def read(text: Text) -> RawGraph:
    start, header = next(text.lines(("%",)), (0, ""))
    tokens = header.split()
    has_bad_format = len(tokens) > 2 and not re.fullmatch("[01]{1,3}", tokens[2])
    if not 2 <= len(tokens) <= 4 or has_bad_format:
        raise text.error(
            start, f"expected 'VERTICES EDGES [FORMAT [WEIGHTS]]', found {excerpt(header)}"
        )
    n, m, code, weights = (parse_count(text, start, t, "a count") for t in [*tokens, "0", "0"][:4])
    check_vertex_count(text, start, n)
    # Refuse counts that the file cannot hold, before memory is allocated for them.
    if 2 * m > len(text.data) or n > 1000 + 10 * len(text.data):
        raise text.error(start, f"the file is too short for {n} vertices and {m} edges")
    # The format's three digits say whether there are vertex sizes, vertex weights and edge weights.
    leading = code // 100  # how many numbers stand before a vertex's neighbours
    if code // 10 % 10:
        # There is one weight by default. The cap keeps an absurd count within 64 bits.
        leading += min(max(weights, 1), len(text.data))
    stride = 1 + code % 10  # how many numbers there are for each neighbour
    ends = np.empty(2 * m, np.int32)
    balance = np.zeros(n, np.uint32)  # by vertex: a checksum that ends as 0 if its edges are mutual
    data = np.frombuffer(text.data, np.uint8)
    body = text.line_at(start)[1]
    fault, offset, used, loops, fractions = _scan(data, body, leading, stride, ends, balance)
    if fault != _NO_FAULT:
        raise text.error(offset, _FAULTS[fault].format(n=n, m=m))
    if balance.any():
        v = int(np.flatnonzero(balance)[0])
        lines = (at for at in _line_starts(text, body) if not text.data.startswith(b"%", at))
        offset = next((at for index, at in enumerate(lines) if index == v), start)
        raise text.error(offset, f"vertex {v + 1} and one of its neighbours do not list each other")
    # Programs count a loop as an edge, as half of one, or not at all.
    if m not in (used // 2, (used + loops) // 2, used // 2 + loops):
        hint = "; METIS counts each edge once, though both ends list it" if used == m else ""
        raise text.error(start, f"{m} edges are stated, but {used // 2} follow{hint}")
    edges = ends[:used].reshape(-1, 2)
    if loops:
        text.notices.append(
            f"{text.name}: vertices list themselves, which METIS forbids; those loops are dropped"
        )
        # The scan kept no loops. Stand-ins are added, so that the caller can count them.
        edges = np.concatenate((edges, np.zeros((loops, 2), np.int32)))
    if fractions:
        text.notices.append(f"{text.name}: some weights are not whole numbers, which METIS forbids")
    return RawGraph(n, edges)


def is_metis(text: Text, is_named: bool) -> bool:
    """Tell whether a text is a METIS graph. Its counts and its symmetry leave little to chance.

    `is_named` says that the file's name has a suffix of METIS. Without one, it must read
    flawlessly.
    """
    tokens = next(text.lines(("%",)), (0, ""))[1].split()
    if not (
        2 <= len(tokens) <= 4 and all(token.isdecimal() and len(token) < 12 for token in tokens)
    ):
        return False
    lines = text.data.count(b"\n") + 1
    n, m = map(int, tokens[:2])
    has_a_line_each = n < lines <= 2 * n + 100  # with room for comments
    if not is_named and not (m and has_a_line_each):
        return False
    quiet = replace(text, notices=[])
    try:
        read(quiet)
    except FormatError:
        return False
    return is_named or not quiet.notices


def write(graph: Graph, stream: BinaryIO) -> None:
    stream.write(f"{graph.n} {graph.m}\n".encode())
    # Write the vertices in runs of about a million arcs, to keep the buffer small.
    starts = np.searchsorted(graph.indptr, np.arange(0, 2 * graph.m, 1 << 20), "right") - 1
    cuts = np.unique([0, *starts, graph.n]).astype(np.int64)
    for first, last in pairwise(cuts):
        stream.write(_format(graph.indptr, graph.indices, first, last).data)


def _line_starts(text: Text, at: int) -> Iterator[int]:
    while at < len(text.data):
        yield at
        at = text.line_at(at)[1]


@kernel
def _scan(
    data: Array, at: int, leading: int, stride: int, ends: Array, balance: Array
) -> tuple[int, int, int, int, int]:
    """Read the lines of neighbours from offset `at` into `ends`.

    Returns a fault or `_NO_FAULT`, the offset of its line, how much of `ends` is used, and
    the counts of loops and of weights that are not whole numbers.
    """
    # Each edge is kept once. Its two mentions cancel in the balance of its smaller end.
    # Indices are cast to np.uint64, which spares Numba's test for a negative one.
    size = len(data)
    n = len(balance)
    v = 0
    used = 0
    loops = 0
    fractions = 0
    while at < size:
        line_start = at
        field = -leading  # it is negative within the vertex's own size and weights
        if data[at] == PERCENT:
            while at < size and data[at] != NEWLINE:
                at += 1
            at += 1
            continue
        while at < size and data[np.uint64(at)] != NEWLINE:
            byte = np.int64(data[np.uint64(at)])
            if byte == SPACE or byte == TAB or byte == RETURN:
                at += 1
                continue
            if v >= n:
                return _TOO_MANY_LINES, line_start, used, loops, fractions
            begin = at
            value = 0
            while ZERO <= byte <= NINE and at - begin < 18:
                value = 10 * value + byte - ZERO
                at = at + 1
                byte = np.int64(data[np.uint64(at)]) if at < size else NEWLINE
            is_neighbour = field >= 0 and (stride == 1 or field % 2 == 0)
            # A byte above SPACE is no white space, so the field goes on after its digits.
            if byte > SPACE and not is_neighbour:  # a weight with a point, a sign or an exponent
                fractions += 1
                # The signs, the comma and the point lie between "+" and the digits.
                while PLUS <= byte <= NINE or byte == CAPITAL_E or byte == SMALL_E:
                    at += 1
                    byte = np.int64(data[np.uint64(at)]) if at < size else NEWLINE
            if at == begin or byte > SPACE:
                return _BAD_LINE, line_start, used, loops, fractions
            if is_neighbour and value == v + 1:
                loops += 1
            elif is_neighbour:
                w = value - 1
                if not 0 <= w < n:
                    return _BAD_LINE, line_start, used, loops, fractions
                # A hash of the larger end, so that two different edges do not cancel.
                mixed = np.uint64(max(v, w) + 1) * np.uint64(0x9E3779B97F4A7C15)
                mixed = (mixed ^ mixed >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9)
                mark = np.int64(mixed >> np.uint64(32)) | 1  # odd, so never 0
                if w < v:
                    balance[np.uint64(w)] = (balance[np.uint64(w)] - mark) & 0xFFFFFFFF
                elif used == len(ends):
                    return _TOO_MANY_EDGES, line_start, used, loops, fractions
                else:
                    balance[np.uint64(v)] = (balance[np.uint64(v)] + mark) & 0xFFFFFFFF
                    ends[np.uint64(used)] = v
                    ends[np.uint64(used + 1)] = w
                    used += 2
            field += 1
        if v < n and (field < 0 or field % stride):
            return _BAD_LINE, line_start, used, loops, fractions
        at = at + 1
        v = v + 1
    return _NO_FAULT, size, used, loops, fractions


@kernel
def _format(indptr: Array, indices: Array, first: int, last: int) -> Array:
    # A neighbour takes ten digits and a space at most, and a vertex its newline.
    out = np.empty(11 * np.int64(indptr[last] - indptr[first]) + last - first, np.uint8)
    at = len(out)
    for v in range(last - 1, first - 1, -1):  # backwards, as digits come
        at -= 1
        out[at] = NEWLINE
        for arc in range(np.int64(indptr[v + 1]) - 1, np.int64(indptr[v]) - 1, -1):
            value = np.int64(indices[arc]) + 1
            while value:
                at -= 1
                out[at] = ZERO + value % 10
                value //= 10
            if arc > indptr[v]:
                at -= 1
                out[at] = SPACE
    return out[at:]
