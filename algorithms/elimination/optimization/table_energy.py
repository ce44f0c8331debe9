"""What annealing needs for the goal "tables": the size of each node's table, and of them all.

A node's `weight` is the product of its later neighbours' states. Its table has its own states too,
and counts unless a child's table holds it. Such a child has one later neighbour more.
"""

from typing import Any

import numpy as np

from ...jit.compiler import Array, Records, kernel
from ...structures.bit_rows import ONE, lowest_bit


@kernel
def joint_states(row: Array, states: Array) -> float:
    product = 1.0
    for word in range(len(row)):
        waiting = row[word]
        while waiting:
            product *= states[64 * word + lowest_bit(waiting)]
            waiting &= waiting - ONE
    return product


@kernel
def total_tables(nodes: Records, later: Array, movable: int, states: Array) -> float:
    """Add up the tables of the movable nodes, and bring their weights up to date."""
    total = 0.0
    for v in range(movable):
        node = nodes[v]
        node.weight = joint_states(later[v], states)
        is_held = False
        child = node.child
        while child != len(nodes) - 1:
            is_held |= nodes[child].degree > node.degree
            child = nodes[child].after
        if not is_held:
            total += node.weight * states[v]
    return total


@kernel
def rise_in_tables(
    nodes: Records, later: Array, states: Array, lower: Any, degree: int, weight: float
) -> tuple[Any, Any]:
    """Say what it costs to lift `lower`, whose parent then has this `degree` and `weight`.

    The second number is the size of the two tables, before or after, whichever is less.
    """
    none = len(nodes) - 1
    upper = nodes[lower].parent
    # The largest degrees among the parent's other children, and among the children of `lower` that
    # the parent would take, and that would stay.
    siblings = 0
    taken = 0
    kept = 0
    child = nodes[upper].child
    while child != none:
        if child != lower:
            siblings = max(siblings, nodes[child].degree)
        child = nodes[child].after
    child = nodes[lower].child
    while child != none:
        if later[child, upper >> 6] >> np.uint64(upper & 63) & ONE:
            taken = max(taken, nodes[child].degree)
        else:
            kept = max(kept, nodes[child].degree)
        child = nodes[child].after

    old_top = nodes[upper].weight * states[upper]
    old_below = nodes[lower].weight * states[lower]
    new_top = nodes[upper].weight * states[lower]
    new_below = weight * states[upper]
    rise = 0.0
    if max(siblings, nodes[lower].degree) <= nodes[upper].degree:
        rise -= old_top
    if max(taken, kept) <= nodes[lower].degree:
        rise -= old_below
    if max(kept, degree) <= nodes[upper].degree:
        rise += new_top
    if max(siblings, taken) <= degree:
        rise += new_below
    return rise, min(old_top + old_below, new_top + new_below)
