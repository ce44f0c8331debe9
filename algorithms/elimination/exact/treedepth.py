"""Deciding whether a connected graph has a tree of a given height (after Trimble, 2020).

Going up level by level, it lists the connected sets that can hang at that depth: their own tree is
low enough, and their neighbours fit above them. Each is a root with some sets of the level below.

A vertex *dominates* another if it has all of the other's neighbours, with ties going by number.
Some lowest tree has no vertex below one that it dominates, so only such sets are listed.
"""

from typing import NamedTuple

import numpy as np

from ...jit.compiler import Array, inlined_lean_kernel, kernel, lean_kernel
from ...structures.bit_rows import pack_rows
from ...structures.graph import Graph
from .bit_sets import (
    as_integer,
    as_row,
    assign,
    flip,
    is_subset,
    meet,
    next_member,
    size,
    subtract,
    unite,
)
from .joining import (
    BORDER,
    DEPTH,
    ROOTS,
    UNION,
    WITHIN_REACH,
    WORK,
    Joining,
    begin,
    has_next,
    has_room,
    new_joining,
    next_choice,
)
from .set_table import SetTable, add, find, is_full, new_table, with_enough_buckets
from .sieve import Sieve, insert, is_clogged, new_sieve
from .solver import (
    EXHAUSTED,
    FULL,
    MOST_BYTES,
    PAUSED,
    SOLVED,
    WORK_PER_CALL,
    OutOfRoom,
    Steps,
    order_from_tops,
)

# The entries of `state`.
_NEXT, _LAST_SET = range(2)
# The rows of `scratch`.
_ABOVE, _MEMBERS = range(2)


class _Search(NamedTuple):
    graph: Array
    dominated: Array  # by vertex: those that it dominates
    dominators: Array
    sets: SetTable
    joining: Joining
    border_sizes: Array  # by set
    roots: Array
    state: Array
    scratch: Array


def order_of_height(graph: Graph, height: int) -> Steps[Array | None]:
    """Find an order whose tree has at most this height, or return None if there is none."""
    if graph.n <= height + 1:
        return np.arange(graph.n, dtype=np.int32)
    search = _new_search(graph)
    _add_leaves(search, height + 1)
    below = np.empty(0, np.int64)  # the sets that could hang at the level below too
    first_new = 0
    for depth in range(height, 0, -1):
        new = np.arange(first_new, search.sets.used[0])
        if not len(new):
            break
        first_new = search.sets.used[0]
        below = below[search.border_sizes[below] <= depth]
        level = np.append(below, new[np.argsort(search.border_sizes[new], kind="stable")])
        sieve = new_sieve(len(level) + 1024, search.graph.shape[1], depth)
        search.state[_NEXT] = 0
        while (outcome := _advance(search, sieve, level, len(below), depth)) == PAUSED:
            search = search._replace(sets=with_enough_buckets(search.sets))
            yield
        if outcome == FULL:
            raise OutOfRoom
        if outcome == SOLVED:
            return _order(search)
        below = level
    return None


def _new_search(graph: Graph) -> _Search:
    rows = pack_rows(graph.indptr, graph.indices)
    n, words = rows.shape
    capacity = MOST_BYTES // (80 * words + 80)
    dominated, dominators = _domination(rows)
    sets = new_table(capacity, words)
    return _Search(
        graph=rows,
        dominated=dominated,
        dominators=dominators,
        sets=sets,
        joining=new_joining(sets.rows, n, absorbs=False),
        border_sizes=np.empty(capacity, np.int32),
        roots=np.empty(capacity, np.int32),
        state=np.array([0, -1], np.int64),
        scratch=np.zeros((2, words), np.uint64),
    )


def _order(search: _Search) -> Array:
    """Order the last set by its roots. All other vertices fit above it, as a path."""
    n, words = search.graph.shape
    everything = (1 << n) - 1
    others = everything ^ as_integer(search.sets.rows[search.state[_LAST_SET]])

    def top_of(chosen: int) -> int:
        if chosen == everything and others:
            return others
        return 1 << int(search.roots[find(search.sets, as_row(chosen, words))])

    return order_from_tops(search.graph, everything, top_of)


@kernel
def _domination(graph: Array) -> tuple[Array, Array]:
    dominated = np.zeros(graph.shape, np.uint64)
    dominators = np.zeros(graph.shape, np.uint64)
    closed = np.empty(graph.shape[1], np.uint64)
    for v in range(len(graph)):
        assign(closed, graph[v])
        flip(closed, v)
        for w in range(len(graph)):
            if w != v and is_subset(graph[w], closed) and (size(graph[v]), v) > (size(graph[w]), w):
                flip(dominated[v], w)
                flip(dominators[w], v)
    return dominated, dominators


@lean_kernel
def _add_leaves(search: _Search, depth: int) -> None:
    for v in range(len(search.graph)):
        _try_root(search, search.joining.choices[0], v, depth)


@lean_kernel
def _try_root(search: _Search, choice: Array, root: int, depth: int) -> None:
    """List the set that a choice makes with this root, if that can hang at this depth."""
    members = search.scratch[_MEMBERS]
    assign(members, choice[UNION])
    flip(members, root)
    border = search.scratch[_ABOVE]
    assign(border, choice[BORDER])
    unite(border, search.graph[root])
    subtract(border, members)
    if size(border) >= depth or meet(border, search.dominated[root]):
        return
    if find(search.sets, members) >= 0 or is_full(search.sets):
        return
    number = add(search.sets, members)
    assign(search.joining.borders[number], border)
    search.border_sizes[number] = size(border)
    search.roots[number] = root
    if len(search.graph) - size(members) < depth:
        search.state[_LAST_SET] = number


@lean_kernel
def _advance(search: _Search, sieve: Sieve, level: Array, old: int, depth: int) -> int:
    """Work on one level for a few milliseconds. Its `old` first sets were joined before."""
    state = search.state
    joining = search.joining
    joining.state[WORK] = 0
    while joining.state[WORK] < WORK_PER_CALL:
        if is_full(search.sets) or is_clogged(sieve) or not has_room(joining):
            return FULL
        if state[_LAST_SET] >= 0:
            return SOLVED
        if has_next(joining):
            next_choice(joining, depth)
        elif state[_NEXT] == len(level):
            return EXHAUSTED
        else:
            number = level[state[_NEXT]]
            state[_NEXT] += 1
            if state[_NEXT] <= old:
                insert(sieve, joining.borders[number], joining.sets[number], number)
                joining.state[WORK] += 10
                continue
            begin(joining, sieve, number, depth)
        _try_roots(search, joining.choices[joining.state[DEPTH]], depth)
    return PAUSED


@inlined_lean_kernel
def _try_roots(search: _Search, choice: Array, depth: int) -> None:
    """Try each root of a choice, and strike off those that no further set could make good."""
    above = search.scratch[_ABOVE]
    root = next_member(choice[ROOTS], -1)
    while root >= 0:
        assign(above, search.graph[root])
        subtract(above, choice[UNION])
        subtract(above, choice[WITHIN_REACH])
        unite(above, choice[BORDER])
        is_dominated = meet(search.dominators[root], choice[UNION])
        # `above` has the root itself too.
        if size(above) > depth or is_dominated or meet(above, search.dominated[root]):
            flip(choice[ROOTS], root)
        else:
            _try_root(search, choice, root, depth)
        root = next_member(choice[ROOTS], root)
