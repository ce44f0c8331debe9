"""Nested dissection of a subtree, kept wherever it beats the order that is there."""

import numpy as np

from ...jit.compiler import Array
from ...structures.components import component_roots
from ...structures.graph import Graph
from ..orderings.height_order import low_tree
from .clock import Clock
from .guides import by_distance
from .parts import HEIGHT, Effort, Part, cheapest
from .pieces import group_by
from .separators import cut_across

SMALLEST = 32  # vertices in the smallest subtree that is dissected
FINEST = 100  # a dissection stops at parts this many times smaller
_LEVELS = 40  # at most, so that the recursion stays shallow where no cut is balanced
_TRIES_BELOW = 0.8  # the share of its tries that a level hands down, since the top matters most


def dissect(part: Part, effort: Effort, random: np.random.Generator, clock: Clock) -> Part:
    return _dissect(part, effort.tries, max(SMALLEST, len(part) // FINEST), random, clock)


def _dissect(
    part: Part,
    tries: float,
    smallest: int,
    random: np.random.Generator,
    clock: Clock,
    levels: int = _LEVELS,
) -> Part:
    """Order a connected part so that it ends with the best of `tries` separators.

    What the separator leaves is dissected in turn, down to `smallest` vertices.
    """
    component = _best_split(part.inside, max(1, round(tries)), random, clock)
    if component is None:
        return part
    components = group_by(component, len(part))
    # The separator has the largest key, so it comes last.
    order = part.order[components.members]
    # A component that is somewhat too small to dissect may still gain from `low_tree`.
    for root in np.flatnonzero(components.sizes >= smallest // 4):
        if clock.is_up():
            break
        span = slice(components.begins[root], components.begins[root + 1])
        below = part.problem.part(order[span])
        if part.problem.goal == HEIGHT:
            below = cheapest(below, below.reordered(low_tree(below.graph)))
        if levels > 1 and len(below) >= smallest:
            dissected = _dissect(below, tries * _TRIES_BELOW, smallest, random, clock, levels - 1)
            below = cheapest(below, dissected)
        order[span] = below.order
    return part.problem.part(order)


def _best_split(
    graph: Graph, tries: int, random: np.random.Generator, clock: Clock
) -> Array | None:
    """Try separators, and keep the one that is smallest for what it cuts off.

    Returns for each vertex its component's least vertex, or n if it is in the separator.
    """
    tails, heads = graph.edges().T
    best = None
    least = np.inf
    for _ in range(tries):
        cut = cut_across(graph, by_distance(graph, random), random, clock)
        if cut is None:
            break
        is_cut = cut.is_in_separator
        is_kept = ~(is_cut[tails] | is_cut[heads])
        component = component_roots(graph.n, np.column_stack((tails[is_kept], heads[is_kept])))
        component[is_cut] = graph.n
        cut_off = graph.n - np.bincount(component)[:-1].max(
            initial=1
        )  # all but the largest component
        expansion = np.count_nonzero(is_cut) / cut_off
        if expansion < least:
            best = component
            least = expansion
    return best
