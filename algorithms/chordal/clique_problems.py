"""Colouring and independent sets, from cliques listed with parents before children."""

import numpy as np

from ..jit.compiler import Array, kernel


@kernel
def colour_cliques(n: int, members: Array, begins: Array, ends: Array) -> Array:
    """Give each vertex the least colour that no other member of its first clique has."""
    # A clique's coloured vertices come first in it, and are all that its new ones must avoid.
    colour = np.full(n, -1, np.int32)
    taken_in = np.full(n, -1, np.int32)  # by colour: the latest clique that has it
    for clique in range(len(begins)):
        free = 0
        for index in range(begins[clique], ends[clique]):
            v = members[index]
            if colour[v] < 0:
                while taken_in[free] == clique:
                    free += 1
                colour[v] = free
            taken_in[colour[v]] = clique
    return colour


@kernel
def pick_independent(n: int, members: Array, begins: Array, own: Array, ends: Array) -> Array:
    """Mark a largest independent set.

    From `own[clique]` on, a clique's members are not its parent's.
    """
    # A simplicial vertex belongs to some largest independent set, so take them leaves first.
    chosen = np.zeros(n, np.bool_)
    blocked = np.zeros(n, np.bool_)  # by vertex: it or a neighbour is chosen
    for clique in range(len(begins) - 1, -1, -1):
        for index in range(own[clique], ends[clique]):
            if not blocked[members[index]]:
                chosen[members[index]] = True
                for other in range(begins[clique], ends[clique]):
                    blocked[members[other]] = True
    return chosen
