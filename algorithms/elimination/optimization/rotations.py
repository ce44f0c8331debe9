"""An elimination tree that changes by rotations, in which a vertex and its parent swap places.

`later[v]` has a bit for each later neighbour of v in the filled graph. A rotation changes only the
two vertices' rows, so its effect is known at once. The first nodes are the vertices that may move.
Next come fixed leaves, each standing for a subtree, then a root above all, and last "none".
"""

from typing import Any

import numpy as np

from ...jit.compiler import Array, Records, kernel
from ...structures.bit_rows import ONE, count_bits, lowest_bit

NODE = np.dtype(
    [
        ("weight", np.float64),  # for height, 1 + base * the children's; see `table_energy` too
        ("parent", np.uint32),
        ("child", np.uint32),  # the first of its children
        ("after", np.uint32),  # the next of its siblings
        ("before", np.uint32),
        ("degree", np.int32),  # the bits in its row of `later`
        ("height", np.int32),
    ]
)
_index: Any = np.uint32  # an unsigned index spares Numba's test for a negative one


@kernel
def build_tree(nodes: Records, later: Array, movable: int) -> None:
    """Eliminate the vertices as they are numbered. `later` starts as the graph's own edges."""
    root = len(nodes) - 2
    for node in range(len(nodes)):
        nodes[node].child = root + 1
    for step in range(root):
        node = (step + movable) % root  # the fixed leaves go first
        parent = root
        degree = 0
        # The parent is the lowest bit, so going downwards finds it last.
        for word in range(later.shape[1] - 1, -1, -1):
            if later[node, word]:
                parent = 64 * word + lowest_bit(later[node, word])
                degree += count_bits(later[node, word])
        nodes[node].degree = degree
        _attach(nodes, _index(node), _index(parent if parent < movable else root))
        if parent < movable:
            for word in range(later.shape[1]):
                later[parent, word] |= later[node, word]
            # The parent inherits the node's later neighbours, except itself.
            later[parent, parent >> 6] ^= ONE << np.uint64(parent & 63)


@kernel
def try_rotation(
    nodes: Records, edges: Array, later: Array, lower: Any, row: Array
) -> tuple[float, float, float, int]:
    """Write into `row` what `lower`'s parent would have in `later`, once below it.

    Returns the weights of the parent's other children, of the children that it would take from
    `lower` and of those that it would leave, and how many children were looked at.
    """
    none = len(nodes) - 1
    upper = nodes[lower].parent
    words = len(row)
    for word in range(words):
        row[word] = edges[upper, word] & later[upper, word]
    siblings_weight = 0.0
    taken_weight = 0.0
    kept_weight = 0.0
    visits = 0
    child = nodes[upper].child
    while child != none:
        if child != lower:
            siblings_weight += nodes[child].weight
            for word in range(words):
                row[word] |= later[child, word]
        child = nodes[child].after
        visits = visits + 1
    child = nodes[lower].child
    while child != none:
        if later[child, upper >> 6] >> np.uint64(upper & 63) & ONE:
            taken_weight += nodes[child].weight
            for word in range(words):
                row[word] |= later[child, word]
        else:
            kept_weight += nodes[child].weight
        child = nodes[child].after
        visits = visits + 1
    row[upper >> 6] &= ~(ONE << np.uint64(upper & 63))
    row[lower >> 6] |= ONE << np.uint64(lower & 63)
    return siblings_weight, taken_weight, kept_weight, visits


@kernel
def rotate(nodes: Records, later: Array, lower: Any, row: Array, degree: int) -> None:
    """Lift `lower` above its parent. `row` is from `try_rotation`, and has `degree` bits."""
    none = len(nodes) - 1
    upper = nodes[lower].parent
    above = nodes[upper].parent
    # The subtree keeps its vertices, so its new top has the old top's later neighbours.
    nodes[lower].degree = nodes[upper].degree
    nodes[upper].degree = degree
    for word in range(len(row)):
        later[lower, word] = later[upper, word]
        later[upper, word] = row[word]
    _detach(nodes, lower)
    _detach(nodes, upper)
    child = nodes[lower].child
    while child != none:
        following = nodes[child].after
        if later[child, upper >> 6] >> np.uint64(upper & 63) & ONE:
            _detach(nodes, child)
            _attach(nodes, child, upper)
        child = following
    _attach(nodes, lower, above)
    _attach(nodes, upper, lower)


@kernel
def list_downwards(nodes: Records, listed: Array) -> None:
    """List the movable vertices, each after its parent."""
    node = _index(len(nodes) - 2)
    count = 0
    for done in range(len(listed)):
        child = nodes[node].child
        while child != len(nodes) - 1:
            if child < len(listed):
                listed[count] = child
                count += 1
            child = nodes[child].after
        node = listed[done]


@kernel
def _attach(nodes: Records, node: Any, parent: Any) -> None:
    first = nodes[parent].child
    nodes[node].parent = parent
    nodes[node].after = first
    nodes[node].before = len(nodes) - 1
    nodes[first].before = node  # "none" is a real node, so this needs no test
    nodes[parent].child = node


@kernel
def _detach(nodes: Records, node: Any) -> None:
    after = nodes[node].after
    before = nodes[node].before
    nodes[after].before = before
    if before == len(nodes) - 1:
        nodes[nodes[node].parent].child = after
    else:
        nodes[before].after = after
