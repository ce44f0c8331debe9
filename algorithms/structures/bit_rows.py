"""The adjacency matrix at one bit an entry."""

from typing import Any

import numpy as np

from ..jit.compiler import Array, kernel, when_numba_loads

ONE = np.uint64(1)


@kernel
def pack_rows(indptr: Array, indices: Array) -> Array:
    n = len(indptr) - 1
    rows = np.zeros((n, (n + 63) // 64), np.uint64)
    for v in range(n):
        for arc in range(indptr[v], indptr[v + 1]):
            w = indices[arc]
            rows[v, w >> 6] |= ONE << np.uint64(w & 63)
    return rows


def lowest_bit(word: Any) -> int:
    """Return the index of the lowest set bit. It is one instruction when compiled."""
    return (int(word) & -int(word)).bit_length() - 1


def count_bits(word: Any) -> int:
    """Count the bits that are set. It is one instruction when compiled."""
    return int(word).bit_count()


@when_numba_loads
def _compile_bit_counts() -> None:
    """Tell Numba which instructions stand for the two functions above."""
    from numba import types
    from numba.cpython.unsafe.numbers import trailing_zeros
    from numba.extending import intrinsic, overload

    def population(_: Any, word: Any) -> Any:
        return types.int64(word), lambda _, builder, __, arguments: builder.ctpop(arguments[0])

    count_zeros: Any = trailing_zeros
    count_ones: Any = intrinsic(population)
    # Numba calls the outer lambda with the argument's type, and compiles the inner one.
    overload(lowest_bit)(lambda word: lambda word: np.int64(count_zeros(word)))
    overload(count_bits)(lambda word: lambda word: count_ones(word))
