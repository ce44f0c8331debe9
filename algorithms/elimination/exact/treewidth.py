"""Deciding whether a connected graph has a given width."""

from ...jit.compiler import Array
from ...structures.bit_rows import pack_rows
from ...structures.graph import Graph
from .blocks import NONE, ROOT_BAG, finished, new_blocks, order_under
from .solver import Steps


def order_of_width(graph: Graph, width: int) -> Steps[Array | None]:
    """Find an order of at most this width, or return None if there is none."""
    rows = pack_rows(graph.indptr, graph.indices)
    search = yield from finished(new_blocks(rows, width + 1))
    root_bag = int(search.state[ROOT_BAG])
    return None if root_bag == NONE else order_under(search, root_bag, search.bag_of)
