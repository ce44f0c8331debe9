"""Building up the blocks of a connected graph, from those that are feasible (Tamaki, 2017).

A *bag* is a potential maximal clique: a set without a full component, in which each two vertices
are adjacent or border one component. A *block* is a full component of a minimal separator. Of
those of one separator, the one with the least vertex is *outbound*, and is never built.

A block is *feasible* if it lies under a small bag whose other components inside it are feasible.
Such a bag is a vertex of the block, with its neighbours and the borders of the blocks beside it.
"""

from typing import Any, NamedTuple

import numpy as np

from ...jit.compiler import Array, inlined_lean_kernel, lean_kernel
from .bit_sets import (
    as_integer,
    as_row,
    assign,
    flip,
    has,
    is_subset,
    missing_edges,
    next_member,
    size,
    split,
    subtract,
    union_size,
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
from .sieve import Sieve, is_clogged, new_sieve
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

NONE = -1
WHOLE = -2  # the whole graph, in the place of a block
# The entries of `state`.
_STARTED, _DONE, _FEASIBLE, ROOT_BAG = range(4)
# The rows of `scratch`.
_ALL, _REST, _BAG, _JOINED = range(4)


class Blocks(NamedTuple):
    graph: Array
    largest: int  # vertices in a bag
    # For fill: the most edges that a bag may lack. The search then lists every bag that it can.
    most_missing: int
    bags: SetTable  # all sets that were tried as one
    blocks: SetTable  # those that are feasible, or that some bag waits for
    joining: Joining
    sieve: Sieve
    bag_of: Array  # by block: the bag that made it feasible, or NONE
    first_waiting: Array  # by block: a bag that waits for it
    next_waiting: Array  # by bag: another that waits for the same block
    block_under: Array  # by bag: the block that it completes, WHOLE, or NONE
    feasible: Array  # the blocks, as a queue
    state: Array
    scratch: Array
    components: Array  # of the set at hand
    borders: Array


def new_blocks(graph: Array, largest: int, most_missing: int = NONE) -> Blocks:
    n, words = graph.shape
    capacity = MOST_BYTES // (112 * words + 160)  # blocks
    blocks = new_table(capacity, words)
    scratch = np.zeros((4, words), np.uint64)
    scratch[_ALL] = as_row((1 << n) - 1, words)
    return Blocks(
        graph=graph,
        largest=largest,
        most_missing=most_missing,
        bags=new_table(4 * capacity, words),
        blocks=blocks,
        joining=new_joining(blocks.rows, n, absorbs=True),
        sieve=new_sieve(capacity, words, largest),
        bag_of=np.empty(capacity, np.int32),
        first_waiting=np.empty(capacity, np.int32),
        next_waiting=np.empty(4 * capacity, np.int32),
        block_under=np.empty(4 * capacity, np.int32),
        feasible=np.empty(capacity, np.int32),
        state=np.array([0, 0, 0, NONE], np.int64),
        scratch=scratch,
        components=np.empty((n, words), np.uint64),
        borders=np.empty((n, words), np.uint64),
    )


def finished(search: Blocks) -> Steps[Blocks]:
    while (outcome := _advance(search)) == PAUSED:
        bags = with_enough_buckets(search.bags)
        search = search._replace(bags=bags, blocks=with_enough_buckets(search.blocks))
        yield
    if outcome == FULL:
        raise OutOfRoom
    return search


def order_under(search: Blocks, root_bag: int, bag_of: Array) -> Array:
    """Order the graph by a bag over all of it, and one over each block."""
    n, words = search.graph.shape
    everything = (1 << n) - 1

    def top_of(block: int) -> int:
        if block == everything:
            return as_integer(search.bags.rows[root_bag])
        return as_integer(search.bags.rows[bag_of[find(search.blocks, as_row(block, words))]])

    return order_from_tops(search.graph, everything, top_of)


@lean_kernel
def _advance(search: Blocks) -> int:
    """Work for a few milliseconds, and say how the search stands."""
    state = search.state
    joining = search.joining
    joining.state[WORK] = 0
    while joining.state[WORK] < WORK_PER_CALL:
        are_tables_full = is_full(search.bags) or is_full(search.blocks)
        if are_tables_full or is_clogged(search.sieve) or not has_room(joining):
            return FULL
        if state[ROOT_BAG] != NONE and search.most_missing == NONE:
            return SOLVED
        if state[_STARTED] < len(search.graph):
            bag = search.scratch[_BAG]
            assign(bag, search.graph[state[_STARTED]])
            flip(bag, state[_STARTED])
            _try_as_bag(search, bag)
            state[_STARTED] += 1
            continue
        if has_next(joining):
            next_choice(joining, search.largest)
        elif state[_DONE] < state[_FEASIBLE]:
            block = np.int64(search.feasible[state[_DONE]])
            state[_DONE] += 1
            _wake_bags(search, block)
            begin(joining, search.sieve, block, search.largest)
        else:
            return EXHAUSTED
        _try_roots(search, joining.choices[joining.state[DEPTH]])
    return PAUSED


@inlined_lean_kernel
def _wake_bags(search: Blocks, block: Any) -> None:
    bag = np.int64(search.first_waiting[block])
    while bag != NONE:
        following = np.int64(search.next_waiting[bag])
        _complete(search, bag, split_without(search, search.bags.rows[bag]))
        bag = following


@inlined_lean_kernel
def _try_roots(search: Blocks, choice: Array) -> None:
    """Try the bag of each root of a choice, and strike off those that no block could make good."""
    bag = search.scratch[_BAG]
    root = next_member(choice[ROOTS], -1)
    while root >= 0:
        assign(bag, search.graph[root])
        subtract(bag, choice[UNION])
        subtract(bag, choice[WITHIN_REACH])
        if union_size(bag, choice[BORDER]) > search.largest:
            flip(choice[ROOTS], root)
        else:
            assign(bag, search.graph[root])
            subtract(bag, choice[UNION])
            unite(bag, choice[BORDER])
            _try_as_bag(search, bag)
        root = next_member(choice[ROOTS], root)


@lean_kernel
def _try_as_bag(search: Blocks, bag: Array) -> None:
    if size(bag) > search.largest or find(search.bags, bag) != NONE:
        return
    number = add(search.bags, bag)
    search.block_under[number] = NONE
    if search.most_missing != NONE and missing_edges(search.graph, bag) > search.most_missing:
        return
    count = split_without(search, bag)
    if _is_potential_clique(search, bag, count):
        _complete(search, number, count)


@lean_kernel
def split_without(search: Blocks, removed: Array) -> int:
    rest = search.scratch[_REST]
    assign(rest, search.scratch[_ALL])
    subtract(rest, removed)
    search.joining.state[WORK] += len(search.graph) // 4 + 4
    return split(search.graph, rest, search.components, search.borders)


@lean_kernel
def _is_potential_clique(search: Blocks, bag: Array, count: int) -> bool:
    for index in range(count):
        if is_subset(bag, search.borders[index]):
            return False
    joined = search.scratch[_JOINED]
    v = next_member(bag, -1)
    while v >= 0:
        assign(joined, search.graph[v])
        flip(joined, v)
        for index in range(count):
            if has(search.borders[index], v):
                unite(joined, search.borders[index])
        if not is_subset(bag, joined):
            return False
        v = next_member(bag, v)
    return True


@lean_kernel
def _complete(search: Blocks, bag: Any, count: int) -> None:
    """Make the block under a bag feasible, or let the bag wait for a component that is not."""
    vertices = search.bags.rows[bag]
    outlet = _outlet(search, vertices, count)
    block = search.scratch[_JOINED]
    assign(block, vertices)
    if outlet != NONE:
        subtract(block, search.borders[outlet])
    for index in range(count):
        if outlet != NONE and is_subset(search.borders[index], search.borders[outlet]):
            continue
        inner = _number_of(search, search.components[index])
        if search.bag_of[inner] == NONE:
            search.next_waiting[bag] = search.first_waiting[inner]
            search.first_waiting[inner] = bag
            return
        unite(block, search.components[index])
    if outlet == NONE:
        search.state[ROOT_BAG] = bag
        search.block_under[bag] = WHOLE
        return
    number = _number_of(search, block)
    search.block_under[bag] = number
    if search.bag_of[number] == NONE and not is_full(search.blocks):
        search.bag_of[number] = bag
        assign(search.joining.borders[number], search.borders[outlet])
        search.feasible[search.state[_FEASIBLE]] = number
        search.state[_FEASIBLE] += 1


@lean_kernel
def _number_of(search: Blocks, block: Array) -> int:
    number = find(search.blocks, block)
    if number == NONE and is_full(search.blocks):
        return 0  # the search is about to give up
    if number == NONE:
        number = add(search.blocks, block)
        search.bag_of[number] = NONE
        search.first_waiting[number] = NONE
    return number


@inlined_lean_kernel
def _outlet(search: Blocks, bag: Array, count: int) -> int:
    """Find the bag's outbound component whose border holds those of the others."""
    beyond = search.scratch[_REST]
    outlet = NONE
    for index in range(count):
        border = search.borders[index]
        # The rest of the bag lies in another full component of this border. So does any component
        # that reaches it, and an earlier one has a lesser vertex.
        assign(beyond, bag)
        subtract(beyond, border)
        is_outbound = next_member(search.components[index], -1) < next_member(beyond, -1)
        for earlier in range(index):
            other = search.borders[earlier]
            is_outbound = is_outbound and is_subset(other, border) and not is_subset(border, other)
        if is_outbound:
            outlet = index
    return outlet
