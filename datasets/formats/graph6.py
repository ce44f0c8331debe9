"""McKay's graph6 and sparse6: one graph a line, six bits a character."""

from typing import BinaryIO

import numpy as np

from ...algorithms.jit.compiler import Array
from ...algorithms.structures.capacity import require_memory
from ...algorithms.structures.graph import Graph
from ..text import Text
from .scanner import RawGraph, check_vertex_count


def read(text: Text, network: int | None = None) -> RawGraph:
    lines = list(text.lines())
    offset, line = lines[text.choose_network(len(lines), network, "graph")]
    line = line.removeprefix(">>graph6<<").removeprefix(">>sparse6<<")
    # A character below "?" wraps around, so the maximum tests both bounds.
    digits = np.frombuffer(line.removeprefix(":").encode(), np.uint8) - np.uint8(63)
    if not len(digits) or digits.max() > 63:
        raise text.error(offset, "graph6 and sparse6 use only the characters from '?' to '~'")
    # The vertex count takes one digit, or three after one "~" (the digit 63), or six after two.
    if digits[0] < 63:
        skipped = 0
        width = 1
    elif 63 in digits[1:2]:
        skipped = 2
        width = 6
    else:
        skipped = 1
        width = 3
    if len(digits) < skipped + width:
        raise text.error(offset, "the number of vertices is cut short")
    n = 0
    for digit in digits[skipped : skipped + width]:
        n = 64 * n + int(digit)
    check_vertex_count(text, offset, n)
    bits = np.unpackbits(digits[skipped + width :, None], axis=1)[:, 2:].ravel()
    if line.startswith(":"):
        return RawGraph(n, _sparse_edges(n, bits), range(n))
    entries = n * (n - 1) // 2
    needed = (entries + 5) // 6
    if len(bits) // 6 != needed:
        raise text.error(offset, f"{n} vertices need {needed} characters, not {len(bits) // 6}")
    present = np.flatnonzero(bits[:entries])
    # The bits list the upper triangle, column by column.
    column_starts = np.arange(n) * (np.arange(n) - 1) // 2
    larger = np.searchsorted(column_starts, present, "right") - 1
    return RawGraph(n, np.column_stack((present - column_starts[larger], larger)), range(n))


def write(graph: Graph, stream: BinaryIO) -> None:
    require_memory(graph.n**2, f"graph6 for {graph.n:,} vertices")
    smaller, larger = graph.edges().astype(np.int64).T
    bits = np.zeros((graph.n * (graph.n - 1) // 2 + 5) // 6 * 6, np.uint8)
    bits[larger * (larger - 1) // 2 + smaller] = 1
    stream.write(_encode(graph.n, bits))


def write_sparse(graph: Graph, stream: BinaryIO) -> None:
    width = _vertex_bits(graph.n)
    edges = graph.edges()
    codes = []  # each has a bit that moves on to the next vertex, and then a vertex number
    current = 0
    for smaller, larger in edges[np.argsort(edges[:, 1], kind="stable")].tolist():
        if larger > current + 1:
            codes.append(1 << width | larger)
        codes.append((larger == current + 1) << width | smaller)
        current = larger
    bits = _bits_of(codes, width + 1)
    padding = np.ones(-len(bits) % 6, np.uint8)
    if graph.n == 1 << width and current == graph.n - 2 and len(padding) > width:
        padding[0] = 0  # ones alone would read as a loop on the last vertex
    stream.write(b":" + _encode(graph.n, np.concatenate((bits, padding))))


def _vertex_bits(n: int) -> int:
    return max(n - 1, 1).bit_length()


def _bits_of(numbers: list[int], width: int) -> Array:
    shifted = np.array(numbers, np.int64)[:, None] >> np.arange(width - 1, -1, -1)
    return (shifted & 1).astype(np.uint8).ravel()


def _encode(n: int, bits: Array) -> bytes:
    if n < 63:
        marks = b""
        width = 6
    # From there on, the first of three digits would itself be "~".
    elif n < 258048:
        marks = b"~"
        width = 18
    else:
        marks = b"~~"
        width = 36
    digits = np.packbits(np.concatenate((_bits_of([n], width), bits)).reshape(-1, 6), axis=1) >> 2
    return marks + (digits + 63).tobytes() + b"\n"


def _sparse_edges(n: int, bits: Array) -> Array:
    width = _vertex_bits(n)
    codes = bits[: len(bits) - len(bits) % (width + 1)].reshape(-1, width + 1)
    others = codes[:, 1:] @ (1 << np.arange(width - 1, -1, -1))
    edges = []
    current = 0
    for step, other in zip(codes[:, 0].tolist(), others.tolist(), strict=True):
        current += step
        # This is the padding at the end.
        if max(current, other) >= n:
            break
        if other > current:
            current = other
        else:
            edges.append((other, current))
    return np.array(edges, np.int32).reshape(-1, 2)
