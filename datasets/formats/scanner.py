"""Compiled reading and writing of lines of vertex numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from ...algorithms.jit.compiler import Array, kernel
from ..text import Text, excerpt
from .ascii_codes import NEWLINE, NINE, RETURN, SPACE, TAB, ZERO

MAX_FILE_VERTICES = 100_000_000

# The shapes of a line.
PAIR = 0  # "u v"
PAIR_AND_MORE = 1  # "u v anything"
LIST = 2  # "u v w ..."


@dataclass
class RawGraph:
    """What a file holds, loops and repeats included."""

    n: int
    edges: Array
    labels: Sequence[str | int] | Array | None = None  # None: the file numbers them 1..n
    columns: tuple[str | int, ...] | None = None  # of a table: by title, or counted from 1
    primal_of: str | None = None  # the sets that became cliques, as in "20 clauses"
    states: Sequence[int] | None = None  # of a model's variables


def parse_count(text: Text, offset: int, token: str, what: str) -> int:
    if not (token.isascii() and token.isdigit()) or len(token) > 30:
        raise text.error(offset, f"expected {what}, found {excerpt(token)}")
    return int(token)


def check_vertex_count(text: Text, offset: int, n: int) -> int:
    if n > MAX_FILE_VERTICES:
        raise text.error(offset, f"{n:,} vertices is above the limit of {MAX_FILE_VERTICES:,}")
    return n


def parse_vertex(text: Text, offset: int, token: str, n: int) -> int:
    """Turn a vertex number of a file, counted from 1, into an index."""
    number = parse_count(text, offset, token, "a vertex number")
    if not 1 <= number <= n:
        raise text.error(offset, f"vertex {number} is out of range: vertices run from 1 to {n}")
    return number - 1


class EdgeScanner:
    """A collector of edges. Its kernel takes the plain lines, and hands any other to Python."""

    def __init__(self, text: Text, n: int) -> None:
        self.text = text
        self.n = n
        self._bytes = np.frombuffer(text.data, np.uint8)
        # Room for one edge a line, each of which takes at least four bytes. `add` can make more.
        self._ends = np.empty(2 * min(text.data.count(b"\n"), len(text.data) // 4) + 2, np.int32)
        self._used = 0

    def __len__(self) -> int:
        return self._used // 2

    @property
    def edges(self) -> Array:
        return self._ends[: self._used].reshape(-1, 2)

    def up_to_largest(self, lack: str) -> RawGraph:
        """Finish a graph whose file has no count of vertices. `lack` says what is missing."""
        n = int(self.edges.max(initial=-1)) + 1
        self.text.notices.append(f"{self.text.name}: {lack}, so the vertices are taken as 1 to {n}")
        return RawGraph(n, self.edges)

    def add(self, u: int, v: int) -> None:
        if self._used == len(self._ends):
            self._ends = np.concatenate((self._ends, np.empty_like(self._ends)))
        self._ends[self._used] = u
        self._ends[self._used + 1] = v
        self._used += 2

    def scan(self, offset: int, shape: int, prefix: str = "\0") -> Iterator[tuple[int, str]]:
        """Take plain lines from `offset` on, and yield each other line with its offset.

        `prefix` is the letter that starts an edge's line, or NUL for none.
        """
        while True:
            offset, self._used = _scan(
                self._bytes, offset, self.n, shape, ord(prefix), self._ends, self._used
            )
            if offset >= len(self._bytes):
                return
            line, following = self.text.line_at(offset)
            if line:
                yield offset, line
            offset = following


def write_pairs(stream: BinaryIO, edges: Array, prefix: str = "") -> None:
    """Write one line for each edge, with vertices counted from 1."""
    lead = np.frombuffer(prefix.encode(), np.uint8)
    for start in range(0, len(edges), 1 << 18):
        stream.write(_format(np.ascontiguousarray(edges[start : start + (1 << 18)]), lead).data)


@kernel
def _scan(
    data: Array, at: int, n: int, shape: int, prefix: int, ends: Array, used: int
) -> tuple[int, int]:
    # Returns the start of the first line that it could not take. Every read tests `at < size`.
    size = len(data)
    while at < size:
        line_start = at
        used_before = used
        if prefix:
            if data[at] != prefix or at + 1 == size or data[at + 1] != SPACE:
                return line_start, used_before
            at += 1
        numbers = 0  # how many the line has had so far
        first = 0
        while at < size and data[at] != NEWLINE:
            if data[at] == SPACE or data[at] == TAB or data[at] == RETURN:
                at += 1
                continue
            value = 0
            while at < size and ZERO <= data[at] <= NINE and value <= n:
                value = 10 * value + np.int64(data[at]) - ZERO
                at += 1
            is_whole = at == size or data[at] == SPACE or TAB <= data[at] <= RETURN
            # Python takes the line if its number is odd in any way, or if `ends` is full.
            if not (1 <= value <= n and is_whole) or (numbers and used + 2 > len(ends)):
                return line_start, used_before
            numbers += 1
            if numbers == 1:
                first = value
            else:
                ends[used] = first - 1
                ends[used + 1] = value - 1
                used += 2
            # Skip a weight, or whatever else follows the pair.
            while numbers == 2 and shape == PAIR_AND_MORE and at < size and data[at] != NEWLINE:
                at += 1
        # A pair needs two numbers, unless the line is blank.
        if shape != LIST and numbers != 2 and (numbers or prefix):
            return line_start, used_before
        at += 1
    return size, used


@kernel
def _format(edges: Array, prefix: Array) -> Array:
    # A line has two numbers of ten digits at most, a space and a newline.
    out = np.empty(len(edges) * (22 + len(prefix)), np.uint8)
    at = len(out)
    for edge in range(len(edges) - 1, -1, -1):  # backwards, as digits come
        for side in (1, 0):
            at -= 1
            out[at] = NEWLINE if side else SPACE
            value = np.int64(edges[edge, side]) + 1
            while value:
                at -= 1
                out[at] = ZERO + value % 10
                value //= 10
        for index in range(len(prefix) - 1, -1, -1):
            at -= 1
            out[at] = prefix[index]
    return out[at:]
