"""A hash table that numbers sets in the order in which they come."""

from typing import NamedTuple

import numpy as np

from ...jit.compiler import Array, inlined_lean_kernel, kernel
from .bit_sets import assign


class SetTable(NamedTuple):
    """Its arrays have their final length from the start, but take memory only as they fill."""

    rows: Array
    chain: Array  # by set: the one before it in its bucket, or -1
    buckets: Array  # the latest set of each
    used: Array  # one number: how many sets it has


def new_table(capacity: int, words: int) -> SetTable:
    rows = np.empty((capacity, words), np.uint64)
    buckets = np.full(1 << 12, -1, np.int32)
    return SetTable(rows, np.empty(capacity, np.int32), buckets, np.zeros(1, np.int64))


def with_enough_buckets(table: SetTable) -> SetTable:
    count = int(table.used[0])
    if 2 * count < len(table.buckets):
        return table
    table = table._replace(buckets=np.full(4 << count.bit_length(), -1, np.int32))
    _link_all(table)
    return table


@kernel
def _link_all(table: SetTable) -> None:
    for number in range(table.used[0]):
        _link(table, number)


@inlined_lean_kernel
def is_full(table: SetTable) -> bool:
    return table.used[0] == len(table.rows)


@inlined_lean_kernel
def find(table: SetTable, row: Array) -> int:
    """Give a set's number, or -1."""
    number = np.int64(table.buckets[_bucket(table, row)])
    while number >= 0:
        differing = np.uint64(0)
        for word in range(len(row)):
            differing |= table.rows[np.uint64(number), word] ^ row[word]
        if not differing:
            break
        number = np.int64(table.chain[np.uint64(number)])
    return int(number)


@inlined_lean_kernel
def add(table: SetTable, row: Array) -> int:
    """Number a new set. A full table drops it, so its user must then give up."""
    number = table.used[0]
    if is_full(table):
        return number - 1
    assign(table.rows[number], row)
    _link(table, number)
    table.used[0] += 1
    return number


@inlined_lean_kernel
def _link(table: SetTable, number: int) -> None:
    bucket = _bucket(table, table.rows[number])
    table.chain[number] = table.buckets[bucket]
    table.buckets[bucket] = number


@inlined_lean_kernel
def _bucket(table: SetTable, row: Array) -> np.uint64:
    mixed = np.uint64(0)
    for word in range(len(row)):
        mixed = (mixed ^ row[word]) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(32)
    mixed *= np.uint64(0xBF58476D1CE4E5B9)
    return mixed >> np.uint64(32) & np.uint64(len(table.buckets) - 1)
