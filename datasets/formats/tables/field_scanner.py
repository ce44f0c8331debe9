"""Compiled reading of a large, regular table. Any irregular line leaves the file to Python."""

import numpy as np

from ....algorithms.jit.compiler import Array, kernel
from ..ascii_codes import (
    BACKTICK,
    HASH,
    NEWLINE,
    NINE,
    OPEN_BRACE,
    OPEN_PARENTHESIS,
    PERCENT,
    QUOTE,
    RETURN,
    SLASH,
    SPACE,
    TAB,
    ZERO,
)

LONE = -1  # the other end of a vertex that stands alone
_LARGEST_NUMBER = 2**31 - 1


def scan_numbers(
    data: bytes, start: int, delimiter: str, width: int, columns: tuple[int, int]
) -> Array | None:
    """Read the two columns as numbers, or return None if they hold anything else."""
    ends = np.empty(2 * (data.count(b"\n", start) + 1), np.int32)
    used = _numbers(np.frombuffer(data, np.uint8), start, ord(delimiter), width, *columns, ends)
    return ends[:used].reshape(-1, 2) if used >= 0 else None


def scan_names(
    data: bytes, start: int, delimiter: str, width: int, columns: tuple[int, int]
) -> tuple[Array, list[str]] | None:
    """Read the two columns as indices into a list of the names, in the order of their first use."""
    ends = np.empty(2 * (data.count(b"\n", start) + 1), np.int32)
    used, spans = _names(
        np.frombuffer(data, np.uint8), start, ord(delimiter), width, *columns, ends
    )
    if used < 0:
        return None
    return ends[:used].reshape(-1, 2), [data[a:b].decode() for a, b in spans.tolist()]


@kernel
def _skip_to_row(data: Array, at: int) -> int:
    """Skip blank lines and plain comments. Returns -1 at a line that may be a comment or a row."""
    size = len(data)
    while at < size:
        byte = data[at]
        if byte == PERCENT or (byte == HASH and at + 1 < size and data[at + 1] == SPACE):
            while at < size and data[at] != NEWLINE:
                at += 1
        elif byte == HASH or byte == SLASH or byte == BACKTICK:
            return -1
        elif byte == NEWLINE or byte == RETURN or byte == SPACE:
            at += 1
        else:
            break
    return at


@kernel
def _numbers(
    data: Array, at: int, delimiter: int, width: int, first: int, second: int, ends: Array
) -> int:
    """Read the columns `first` and `second` into `ends`. Returns how much of it is used, or -1."""
    size = len(data)
    used = 0
    is_spaced = delimiter == SPACE
    while at < size:
        if data[np.uint64(at)] < ZERO:  # white space and the signs of comments lie below "0"
            at = _skip_to_row(data, at)
            if at < 0 or at == size:
                return -1 if at < 0 else used
        column = 0
        byte = delimiter
        while byte == delimiter:
            begin = at
            value = 0
            byte = np.int64(data[np.uint64(at)]) if at < size else NEWLINE
            if (column == first) | (column == second):
                while ZERO <= byte <= NINE and value <= _LARGEST_NUMBER:
                    value = 10 * value + byte - ZERO
                    at = at + 1
                    byte = np.int64(data[np.uint64(at)]) if at < size else NEWLINE
                is_padded = at - begin > 1 and data[np.uint64(begin)] == ZERO  # "007" is a name
                if at == begin or is_padded or value > _LARGEST_NUMBER:
                    return -1
                # The second column goes into the edge's second slot.
                ends[np.uint64(used + (column == second))] = value
            else:  # skip a field of another column
                while (
                    byte != delimiter
                    and byte != NEWLINE
                    and byte != RETURN
                    and not (is_spaced and byte == TAB)
                ):
                    if byte == QUOTE:
                        return -1
                    at += 1
                    byte = np.int64(data[np.uint64(at)]) if at < size else NEWLINE
            column = column + 1
            # Move past the separator. `byte` ends as the delimiter if another field follows.
            has_gap = False
            while byte == SPACE or byte == RETURN or (is_spaced and byte == TAB):
                at = at + 1
                has_gap = True
                byte = np.int64(data[np.uint64(at)]) if at < size else NEWLINE
            if is_spaced and has_gap and byte == OPEN_BRACE:  # networkx's dict
                while at < size and data[at] != NEWLINE:
                    at += 1
                byte = NEWLINE
            elif is_spaced and has_gap and byte != NEWLINE:
                byte = delimiter
            elif byte == delimiter:
                at += 1
                while at < size and data[np.uint64(at)] == SPACE:
                    at += 1
        if byte != NEWLINE or column != width:
            return -1
        at = at + 1
        used = used + 2
    return used


@kernel
def _field(data: Array, at: int, delimiter: int) -> tuple[int, int, int]:
    """Return where the field at `at` begins and ends, and where the text goes on.

    The last is -1 for a field that only the reader in Python can take.
    """
    size = len(data)
    is_spaced = delimiter == SPACE
    while at < size and (data[at] == SPACE or (is_spaced and data[at] == TAB)):
        at += 1
    is_quoted = at < size and data[at] == QUOTE
    at = at + is_quoted
    begin = at
    while at < size and data[at] != NEWLINE and data[at] != QUOTE:
        if not is_quoted and (data[at] == delimiter or (is_spaced and data[at] == TAB)):
            break
        at += 1
    # A stray or open quote, a hashtag and a tuple are left to Python.
    if is_quoted != (at < size and data[at] == QUOTE) or (
        begin < size and (data[begin] == HASH) | (data[begin] == OPEN_PARENTHESIS)
    ):
        return 0, 0, -1
    end = at
    at = at + is_quoted
    while end > begin and data[end - 1] <= SPACE:
        end -= 1
    while at < size and (
        data[at] == SPACE or data[at] == RETURN or (is_spaced and data[at] == TAB)
    ):
        at += 1
    return begin, end, at


@kernel
def _names(
    data: Array, at: int, delimiter: int, width: int, first: int, second: int, ends: Array
) -> tuple[int, Array]:
    """Read the columns `first` and `second` into `ends`, with each name as a number.

    Returns how much of `ends` is used, or -1, and where in the data each name begins and ends.
    """
    # An open hash table. A slot holds a name's hash above, and its number plus one below.
    size = len(data)
    used = 0
    count = 0
    has_lone = False
    slots = np.zeros(1 << 12, np.uint64)
    spans = np.empty((1 << 11, 2), np.int64)
    row = np.zeros((2, 2), np.int64)  # where the row's two names begin and end
    at = _skip_to_row(data, at)
    while 0 <= at < size:
        column = 0
        row[1, 0] = 0
        row[1, 1] = 0
        while True:
            begin, end, at = _field(data, at, delimiter)
            if at < 0:
                return -1, spans
            if (column == first) | (column == second):
                row[np.int64(column == second), 0] = begin
                row[np.int64(column == second), 1] = end
            column += 1
            while delimiter == SPACE and at < size and data[at] == OPEN_BRACE:  # networkx's dict
                while at < size and data[at] != NEWLINE:
                    at += 1
            if at == size or data[at] == NEWLINE:
                break
            if delimiter != SPACE and data[at] != delimiter:
                return -1, spans
            at += delimiter != SPACE
        is_lone = row[1, 0] == row[1, 1]  # the second name is empty; such rows must come last
        if column != width or row[0, 0] == row[0, 1] or (has_lone and not is_lone):
            return -1, spans
        has_lone = is_lone
        ends[used + 1] = LONE
        for side in range(2 - is_lone):
            # `slots` stays twice as long as `spans`, so the table is at most half full.
            if count == len(spans):
                slots = _doubled(slots)
                spans = np.concatenate((spans, np.empty_like(spans)))
            number = _look_up(data, row[side, 0], row[side, 1], slots, spans, count)
            ends[used + side] = number
            if number == count:  # the name is new
                count += 1
        at = _skip_to_row(data, at)
        used = used + 2
    return used if at >= 0 else -1, spans[:count]


@kernel
def _look_up(data: Array, begin: int, end: int, slots: Array, spans: Array, count: int) -> int:
    """Return the number of the name `data[begin:end]`. A new name gets the number `count`."""
    # The hash is FNV-1a, mixed once more and cut to its upper 32 bits.
    digest = np.uint64(0xCBF29CE484222325)
    for at in range(begin, end):
        digest = (digest ^ np.uint64(data[at])) * np.uint64(0x100000001B3)
    digest = (digest * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(32)
    mask = len(slots) - 1
    slot = np.int64(digest) & mask
    while slots[slot]:
        if slots[slot] >> np.uint64(32) == digest:
            number = np.int64(slots[slot] & np.uint64(0xFFFFFFFF)) - 1
            other = spans[number, 0]
            same = 0
            if spans[number, 1] - other == end - begin:
                while same < end - begin and data[other + same] == data[begin + same]:
                    same += 1
            if same == end - begin:
                return int(number)
        slot = (slot + 1) & mask
    slots[slot] = digest << np.uint64(32) | np.uint64(count + 1)
    spans[count, 0] = begin
    spans[count, 1] = end
    return count


@kernel
def _doubled(slots: Array) -> Array:
    larger = np.zeros(2 * len(slots), np.uint64)
    for entry in slots:
        if entry:
            slot = np.int64(entry >> np.uint64(32)) & (len(larger) - 1)
            while larger[slot]:
                slot = (slot + 1) & (len(larger) - 1)
            larger[slot] = entry
    return larger


@kernel
def renumber(ends: Array, largest: int) -> Array:
    """Replace each number by its rank among those that occur, and return those."""
    rank = np.zeros(largest + 1, np.int32)
    for number in ends:
        rank[np.uint32(number)] = 1
    numbers = np.flatnonzero(rank)
    if len(numbers) != numbers[-1] + 1 - numbers[0]:  # they have gaps
        for index in range(len(numbers)):
            rank[numbers[index]] = index
        for at in range(len(ends)):
            ends[at] = rank[np.uint32(ends[at])]
    elif numbers[0]:
        ends -= np.int32(numbers[0])
    return numbers
