"""What can be proved before any search: an exact answer where we have one, or a lower bound."""

from ...chordal.chordality import is_chordal
from ...chordal.clique_trees import clique_tree
from ...chordal.intervals import interval_model
from ...structures.graph import Graph
from ..min_height import min_height_tree
from .exact import solve_small_parts
from .fill_bound import pack_holes
from .height_bound import long_path_height
from .parts import FILL, HEIGHT, Part
from .width_bound import minor_min_width

_MOST_CLIQUES = 3000  # for the cubic algorithm to be tried unasked


def has_quick_min_height(graph: Graph) -> bool:
    """Tell whether `min_height_tree` takes the graph, and needs about a second at most."""
    if not is_chordal(graph) or len(clique_tree(graph).cliques) > _MOST_CLIQUES:
        return False
    return interval_model(graph) is not None


def prove(whole: Part) -> tuple[Part, int]:
    """Return an order that is no worse than the given one, and a lower bound on the goal."""
    problem = whole.problem
    bound = 0
    graph = problem.graph
    goal = problem.goal
    if goal == HEIGHT and has_quick_min_height(graph):
        lowest = min_height_tree(graph)
        return problem.part(lowest.order), lowest.height
    if is_chordal(graph):
        tree = clique_tree(graph)
        bound = 0 if goal == FILL else max(tree.treewidth, 0)
        if goal != HEIGHT:
            return problem.part(tree.order), bound
    solved = solve_small_parts(whole)
    if goal == FILL:
        bound = max(
            solved.value + pack_holes(whole.graph, solved.unsolved), 1
        )  # not chordal, so at least 1
    else:
        # A height is never below the treewidth, so this bounds both.
        bound = max(bound, solved.value, minor_min_width(graph))
    if goal == HEIGHT:
        bound = max(bound, long_path_height(graph))
    return problem.part(solved.order), bound
