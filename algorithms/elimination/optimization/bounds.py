"""What can be proved before any search: an exact answer where we have one, or a lower bound."""

import numpy as np

from ...structures.graph import Graph
from .facts import GraphFacts
from .fill_bound import pack_holes
from .height_bound import long_path_height
from .parts import FILL, GOALS, HEIGHT, TABLES, Part, Problem
from .pieces import boundaries, cut_at
from .small_parts import solve_small_parts
from .tiny_components import solve_tiny_components
from .width_bound import Bound, highest


def known_optimum(problem: Problem, facts: GraphFacts) -> Part | None:
    """Give an optimal order, if the graph is of a class in which that is easy."""
    if problem.is_last is not None:
        return None
    if problem.goal == HEIGHT:
        return problem.part(facts.lowest_tree.order) if facts.lowest_tree else None
    # With a vertex of one state, added edges can make the tables smaller.
    if facts.clique_tree and not (problem.states and 1 in problem.states.counts):
        return problem.part(facts.clique_tree.order)
    return None


def prove(whole: Part, facts: GraphFacts) -> tuple[Part, Bound]:
    """Return an order that is no worse than the given one, and a lower bound on the goal."""
    problem = whole.problem
    if (optimal := known_optimum(problem, facts)) is not None:
        return optimal, Bound(optimal.value)
    if problem.is_last is not None or problem.goal == TABLES:
        solved, value = solve_tiny_components(whole)
        return solved, Bound(max(value, _bound_with_forced_edges(solved, facts)))
    parts = solve_small_parts(whole)
    if problem.goal == FILL:
        # It is not chordal, so it needs at least one edge.
        bound = Bound(max(parts.value + pack_holes(whole.graph, parts.unsolved), 1))
    else:
        # A height is never below the treewidth, so this bounds both.
        bound = highest(Bound(parts.value), facts.width_bound)
    if problem.goal == HEIGHT:
        bound = highest(bound, Bound(long_path_height(problem.graph)))
    return problem.part(parts.order), bound


def _bound_with_forced_edges(whole: Part, facts: GraphFacts) -> int:
    """Bound the goal by that of all orders, on the graph with the edges that `last` forces."""
    problem = whole.problem
    if problem.is_last is not None:
        facts = GraphFacts(with_forced_edges(whole))
    graph = facts.graph
    relaxed = Problem(graph, GOALS[problem.goal], problem.states)
    if (optimal := known_optimum(relaxed, facts)) is not None:
        bound = optimal.value
    elif problem.states:
        # Some clique has more vertices than the bound on width.
        fewest = np.sort(problem.states.kind)[: facts.width_bound.value + 1]
        bound = problem.states.product(np.bincount(fewest))
    else:
        bound = prove(relaxed.part(whole.order), facts)[1].value
    if problem.goal == FILL:
        bound += graph.m - problem.graph.m
    return bound


def with_forced_edges(whole: Part) -> Graph:
    """Join the last vertices wherever a path through the others does, as every order will."""
    n = len(whole)
    is_last = np.arange(n + 1) >= whole.first_of_last
    # Each component of the other vertices is a subtree, whose top is below a last vertex or none.
    is_top = is_last[whole.parent]
    cliques = boundaries(whole, cut_at(whole, is_top))
    edges = [whole.graph.edges()]
    for top in np.flatnonzero(is_top & ~is_last[:n] & (whole.later_degrees > 1)):
        clique = cliques.of(int(top))
        edges.append(clique[np.column_stack(np.triu_indices(len(clique), 1))])
    return Graph.from_edges(n, whole.order[np.concatenate(edges)])
