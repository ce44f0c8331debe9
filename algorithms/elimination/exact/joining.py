"""Listing the ways to hang some sets under one new root.

The sets must be disjoint, not adjacent, and all beside the root, and their borders together must be
small. A *choice* is some of them. Choices are made depth first, so that the listing can pause.
"""

from typing import Any, NamedTuple

import numpy as np

from ...jit.compiler import Array, inlined_lean_kernel, lean_kernel
from .bit_sets import (
    assign,
    clear,
    intersect,
    is_subset,
    meet,
    next_member,
    size,
    union_size,
    unite,
)
from .sieve import VISITS, Sieve, find_fitting, insert

# The rows of a choice: its sets together, their border, the roots that they may have, and the sets
# that may still join them.
UNION, BORDER, ROOTS, WITHIN_REACH = range(4)
# The entries of `state`.
DEPTH, WORK = range(2)


class Joining(NamedTuple):
    sets: Array  # rows, by number
    borders: Array
    choices: Array  # a stack, with one set more in each
    runs: Array  # by choice: where its candidates begin and end
    candidates: Array
    closed: Array  # scratch space
    state: Array
    # A set whose border lies within that of a choice is always chosen too.
    absorbs: bool


def new_joining(sets: Array, n: int, absorbs: bool) -> Joining:
    words = sets.shape[1]
    return Joining(
        sets,
        np.empty_like(sets),
        np.zeros((n + 2, 4, words), np.uint64),
        np.zeros((n + 2, 2), np.int64),
        np.empty(4 * len(sets), np.int32),
        np.empty(words, np.uint64),
        np.zeros(2, np.int64),
        absorbs,
    )


@inlined_lean_kernel
def has_room(joining: Joining) -> bool:
    return joining.runs[joining.state[DEPTH], 1] + len(joining.sets) <= len(joining.candidates)


@inlined_lean_kernel
def has_next(joining: Joining) -> bool:
    """Tell whether the set that was last begun is in any further choice."""
    depth = joining.state[DEPTH]
    while depth > 0:
        has_root = next_member(joining.choices[depth, ROOTS], -1) >= 0
        if has_root and joining.runs[depth, 0] < joining.runs[depth, 1]:
            break
        depth -= 1
    joining.state[DEPTH] = depth
    return depth > 0


@lean_kernel
def begin(joining: Joining, sieve: Sieve, number: Any, most: int) -> None:
    """Choose a set alone, and enter it in the sieve. Later choices add the sieve's other sets.

    A choice's border has `most` vertices at most. Its user may strike off roots.
    """
    members = joining.sets[number]
    border = joining.borders[number]
    assign(joining.closed, members)
    unite(joining.closed, border)
    sieve.used[VISITS] = 0
    count = find_fitting(sieve, border, joining.closed, most, joining.candidates)
    insert(sieve, border, members, number)
    joining.state[WORK] += sieve.used[VISITS] + 10
    assign(joining.choices[0, ROOTS], border)
    _add(joining, number, 0, count, 0, most)


@lean_kernel
def next_choice(joining: Joining, most: int) -> None:
    run = joining.runs[joining.state[DEPTH]]
    run[1] -= 1
    _add(joining, np.int64(joining.candidates[run[1]]), run[0], run[1], run[1], most)


@lean_kernel
def _add(joining: Joining, number: Any, begin: int, end: int, free: int, most: int) -> None:
    """Push the choice with one set more. Those of the candidates that are left go to `free`."""
    depth = joining.state[DEPTH] + 1
    choice = joining.choices[depth]
    for row in (UNION, BORDER, ROOTS):
        assign(choice[row], joining.choices[depth - 1, row])
    unite(choice[UNION], joining.sets[number])
    unite(choice[BORDER], joining.borders[number])
    intersect(choice[ROOTS], joining.borders[number])
    closed = joining.closed
    assign(closed, choice[UNION])
    unite(closed, choice[BORDER])
    clear(choice[WITHIN_REACH])
    border_size = size(choice[BORDER])
    kept = free
    for index in range(begin, end):
        other = np.uint64(joining.candidates[index])
        border = joining.borders[other]
        if union_size(border, choice[BORDER]) > most or not meet(border, choice[ROOTS]):
            continue
        if meet(joining.sets[other], closed):
            continue
        if joining.absorbs and is_subset(border, choice[BORDER]) and size(border) < border_size:
            unite(choice[UNION], joining.sets[other])
            unite(closed, joining.sets[other])
        else:
            unite(choice[WITHIN_REACH], joining.sets[other])
            joining.candidates[kept] = other
            kept += 1
    joining.state[WORK] += (end - begin) // 2 + 4 * size(choice[ROOTS]) + 4
    joining.state[DEPTH] = depth
    joining.runs[depth, 0] = free
    joining.runs[depth, 1] = kept
