"""The least fill of a connected graph, from all its bags (Bouchitté and Todinca, 2001)."""

import numpy as np

from ...jit.compiler import Array, lean_kernel
from ...structures.bit_rows import pack_rows
from ...structures.graph import Graph
from .bit_sets import meet, missing_edges, size
from .blocks import NONE, WHOLE, Blocks, finished, new_blocks, order_under, split_without
from .set_table import find
from .solver import Steps

_BAGS_PER_CALL = 2000


def order_of_fill(graph: Graph, fill: int) -> Steps[Array | None]:
    """Find an order with the least fill, or return None if that is over `fill`."""
    rows = pack_rows(graph.indptr, graph.indices)
    search = yield from finished(new_blocks(rows, graph.n, fill))
    count = int(search.blocks.used[0])
    # The whole graph gets a place after the blocks.
    under = search.block_under[: search.bags.used[0]]
    under[under == WHOLE] = count
    sizes = np.full(count + 1, graph.n)
    _count_members(search.blocks.rows[:count], sizes)
    bags = np.flatnonzero(under != NONE)
    bags = bags[np.argsort(sizes[under[bags]], kind="stable")]
    least = np.full(count + 1, fill + 1)
    best_bag = np.empty(count + 1, np.int64)
    for first in range(0, len(bags), _BAGS_PER_CALL):
        _relax(search, bags[first : first + _BAGS_PER_CALL], least, best_bag)
        yield
    if least[count] > fill:
        return None
    return order_under(search, int(best_bag[count]), best_bag)


@lean_kernel
def _count_members(rows: Array, sizes: Array) -> None:
    for number in range(len(rows)):
        sizes[number] = size(rows[number])


@lean_kernel
def _relax(search: Blocks, bags: Array, least: Array, best_bag: Array) -> None:
    """Try each bag over its block. A block's fill leaves out the edges within its border."""
    whole = len(least) - 1
    for index in range(len(bags)):
        bag = bags[index]
        block = search.block_under[bag]
        fill = missing_edges(search.graph, search.bags.rows[bag])
        if block != whole:
            fill -= missing_edges(search.graph, search.joining.borders[block])
        for number in range(split_without(search, search.bags.rows[bag])):
            component = search.components[number]
            if block == whole or meet(component, search.blocks.rows[block]):
                fill += least[find(search.blocks, component)]
        if fill < least[block]:
            least[block] = fill
            best_bag[block] = bag
