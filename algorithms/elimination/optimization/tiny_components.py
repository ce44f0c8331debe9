"""Optimal orders for tiny components, for any goal, and with vertices that must come last.

This tries every connected set, in plain Python, whose integers hold a table of any size.
"""

import functools
import math
from collections.abc import Iterator

import numpy as np

from .parts import FILL, HEIGHT, TABLES, WIDTH, Part
from .pieces import cut_at, group_by

MOST_VERTICES = 12
_SETS = 1 << 13  # in all components together, which take a few tenths of a second


def solve_tiny_components(whole: Part) -> tuple[Part, int]:
    """Return an order that is no worse, and the goal's value on the components that were solved."""
    problem = whole.problem
    components = group_by(cut_at(whole, whole.later_degrees == 0), len(whole))
    sizes = components.sizes
    tiny = np.flatnonzero((sizes > 0) & (sizes <= MOST_VERTICES))
    tiny = tiny[np.argsort(sizes[tiny], kind="stable")]
    order = whole.order[components.members]
    values = [0]
    for top in tiny[np.cumsum(1 << sizes[tiny]) <= _SETS]:
        span = slice(components.begins[top], components.begins[top + 1])
        solved = _solve(problem.part(order[span]))
        order[span] = solved.order
        values.append(solved.value)
    return problem.part(order), sum(values) if problem.goal in (FILL, TABLES) else max(values)


def _solve(part: Part) -> Part:
    """Order a component. A set of its vertices is a mask of bits."""
    graph = part.graph
    goal = part.problem.goal
    neighbours = [sum(1 << int(w) for w in graph.neighbors(v)) for v in range(graph.n)]
    last = sum(1 << v for v in range(part.first_of_last, graph.n))

    @functools.cache
    def around(chosen: int) -> int:
        reached = 0
        for v in _members(chosen):
            reached |= neighbours[v]
        return reached & ~chosen

    @functools.cache
    def components(chosen: int) -> tuple[int, ...]:
        if not chosen:
            return ()
        component = chosen & -chosen
        while around(component) & chosen:
            component |= around(component) & chosen
        return (component, *components(chosen ^ component))

    def table(clique: int) -> int:
        states = part.states
        return math.prod(states.counts[states.kind[v]] for v in _members(clique))

    def cost_with(top: int, chosen: int) -> int:
        """Give the least cost of a connected set whose last vertex is `top`."""
        below = components(chosen ^ 1 << top)
        costs = [best(each)[0] for each in below]
        if goal == HEIGHT:
            return 1 + max(costs, default=0)
        if goal == WIDTH:
            return max([around(chosen).bit_count(), *costs])
        if goal == FILL:
            return around(chosen).bit_count() + sum(costs)
        clique = around(chosen) | 1 << top
        is_maximal = all(around(each) != clique for each in below)
        return sum(costs) + (table(clique) if is_maximal else 0)

    @functools.cache
    def best(chosen: int) -> tuple[int, int]:
        """Give a connected set's least cost, and the vertex that is then its last."""
        return min((cost_with(top, chosen), top) for top in _members(chosen & last or chosen))

    downwards = []
    waiting = [(1 << graph.n) - 1]
    while waiting:
        chosen = waiting.pop()
        _, top = best(chosen)
        downwards.append(top)
        waiting += components(chosen ^ 1 << top)
    return part.reordered(np.array(downwards[::-1]))


def _members(chosen: int) -> Iterator[int]:
    return (v for v in range(chosen.bit_length()) if chosen >> v & 1)
