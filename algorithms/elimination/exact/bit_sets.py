"""Sets of vertices as rows of 64-bit words. A graph is a row of neighbours for each vertex."""

from collections.abc import Iterator

import numpy as np

from ...jit.compiler import Array, inlined_lean_kernel
from ...structures.bit_rows import ONE, count_bits, lowest_bit


def as_integer(row: Array) -> int:
    return int.from_bytes(row.astype("<u8").tobytes(), "little")


def as_row(vertices: int, words: int) -> Array:
    return np.frombuffer(vertices.to_bytes(8 * words, "little"), "<u8").astype(np.uint64)


def members(vertices: int) -> Iterator[int]:
    while vertices:
        yield lowest_bit(vertices)
        vertices &= vertices - 1


def components_of(neighbours: list[int], vertices: int) -> Iterator[int]:
    """Split a set into its components, in plain Python, where sets are integers."""
    while vertices:
        component = 0
        new = vertices & -vertices
        while new:
            component |= new
            reached = 0
            for v in members(new):
                reached |= neighbours[v]
            new = reached & vertices & ~component
        yield component
        vertices ^= component


@inlined_lean_kernel
def size(row: Array) -> int:
    count = 0
    for word in range(len(row)):
        count += count_bits(row[word])
    return count


@inlined_lean_kernel
def union_size(one: Array, other: Array) -> int:
    count = 0
    for word in range(len(one)):
        count += count_bits(one[word] | other[word])
    return count


@inlined_lean_kernel
def meet(one: Array, other: Array) -> bool:
    common = np.uint64(0)
    for word in range(len(one)):
        common |= one[word] & other[word]
    return bool(common)


@inlined_lean_kernel
def is_subset(one: Array, other: Array) -> bool:
    outside = np.uint64(0)
    for word in range(len(one)):
        outside |= one[word] & ~other[word]
    return not outside


@inlined_lean_kernel
def has(row: Array, v: int) -> bool:
    return bool(row[np.uint64(v >> 6)] >> np.uint64(v & 63) & ONE)


@inlined_lean_kernel
def flip(row: Array, v: int) -> None:
    row[np.uint64(v >> 6)] ^= ONE << np.uint64(v & 63)


@inlined_lean_kernel
def next_member(row: Array, after: int) -> int:
    """Find the least member above `after`, or -1. The first is the one after -1."""
    word = (after + 1) >> 6
    if word >= len(row):
        return -1
    waiting = row[np.uint64(word)] & ~np.uint64(0) << np.uint64((after + 1) & 63)
    while not waiting:
        word += 1
        if word == len(row):
            return -1
        waiting = row[np.uint64(word)]
    return 64 * word + lowest_bit(waiting)


@inlined_lean_kernel
def assign(row: Array, other: Array) -> None:
    for word in range(len(row)):
        row[word] = other[word]


@inlined_lean_kernel
def clear(row: Array) -> None:
    for word in range(len(row)):
        row[word] = 0


@inlined_lean_kernel
def unite(row: Array, other: Array) -> None:
    for word in range(len(row)):
        row[word] |= other[word]


@inlined_lean_kernel
def intersect(row: Array, other: Array) -> None:
    for word in range(len(row)):
        row[word] &= other[word]


@inlined_lean_kernel
def subtract(row: Array, other: Array) -> None:
    for word in range(len(row)):
        row[word] &= ~other[word]


@inlined_lean_kernel
def missing_edges(graph: Array, vertices: Array) -> int:
    count = 0
    v = next_member(vertices, -1)
    while v >= 0:
        count += union_size(vertices, graph[v]) - size(graph[v]) - 1
        v = next_member(vertices, v)
    return count // 2


@inlined_lean_kernel
def split(graph: Array, rest: Array, components: Array, borders: Array) -> int:
    """List the components of `rest` by their least vertex, and the neighbours of each.

    It empties `rest`, and returns their count.
    """
    words = len(rest)
    count = 0
    first = next_member(rest, -1)
    while first >= 0:
        component = components[count]
        reached = borders[count]
        assign(component, rest)
        clear(reached)
        flip(reached, first)
        has_grown = True
        while has_grown:
            has_grown = False
            for word in range(words):
                while reached[word] & rest[word]:
                    has_grown = True
                    waiting = reached[word] & rest[word]
                    rest[word] ^= waiting
                    while waiting:
                        unite(reached, graph[np.uint64(64 * word + lowest_bit(waiting))])
                        waiting &= waiting - ONE
        subtract(component, rest)
        subtract(reached, component)
        count += 1
        first = next_member(rest, first)
    return count
