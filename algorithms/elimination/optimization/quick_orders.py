"""The order that a search starts from."""

import functools
from collections.abc import Callable

import numpy as np

from ...chordal.cardinality_search import mcs
from ...jit.compiler import Array
from ...structures.graph import Graph
from ..minimal_fill import min_degree_minimal
from ..orderings.degree_order import min_degree
from ..orderings.dissection import nested_dissection
from ..orderings.fill_order import min_fill_before
from ..orderings.height_order import low_tree
from .parts import FILL, TABLES, WIDTH, Part, Problem, cheapest
from .sweeping import sweep_to_far_vertex

# min_fill and make_minimal take about the sum of the squared degrees; this many is about a second.
_MOST_STEPS = 1e9
_MOST_EDGES = 300_000  # for METIS to take about a second


def best_quick_order(problem: Problem, with_metis: bool) -> Part:
    graph = problem.graph
    best = problem.part(min_degree(graph))
    orderings: list[Callable[[Graph], Array]] = [low_tree, mcs]
    if problem.goal in (WIDTH, TABLES) and graph.n:
        orderings.append(sweep_to_far_vertex)
    degrees = np.concatenate((np.diff(graph.indptr), best.later_degrees), dtype=float)
    if np.square(degrees).sum() <= _MOST_STEPS:
        orderings.append(functools.partial(min_fill_before, is_last=problem.is_last))
        if problem.goal == FILL:
            orderings.append(min_degree_minimal)
    if with_metis and graph.m <= _MOST_EDGES:
        orderings.append(nested_dissection)
    for ordering in orderings:
        best = cheapest(best, problem.part(ordering(graph)))
    return best
