"""What holds of a graph whatever the goal, each found once and only when it is asked for."""

import functools
from dataclasses import dataclass

from ...chordal.chordality import is_chordal
from ...chordal.clique_trees import CliqueTree, clique_tree
from ...chordal.intervals import interval_model
from ...structures.graph import Graph
from ..elimination_trees import EliminationTree, elimination_tree
from ..min_height import min_height_tree
from ..tree_ranking import lowest_forest_order
from .width_bound import Bound, minor_min_width

_MOST_CLIQUES = 3000  # for the cubic algorithm to be tried unasked


@dataclass(eq=False)
class GraphFacts:
    graph: Graph

    @functools.cached_property
    def clique_tree(self) -> CliqueTree | None:
        """Its clique tree, if it is chordal."""
        return clique_tree(self.graph) if is_chordal(self.graph) else None

    @functools.cached_property
    def is_interval(self) -> bool:
        return self.clique_tree is not None and interval_model(self.graph) is not None

    @functools.cached_property
    def lowest_tree(self) -> EliminationTree | None:
        """A tree of least height, if that takes about a second at most."""
        if self.clique_tree and self.clique_tree.treewidth <= 1:
            return elimination_tree(self.graph, lowest_forest_order(self.graph))
        if self.clique_tree and len(self.clique_tree.cliques) <= _MOST_CLIQUES and self.is_interval:
            return min_height_tree(self.graph)
        return None

    @functools.cached_property
    def width_bound(self) -> Bound:
        if self.clique_tree:
            return Bound(max(self.clique_tree.treewidth, 0))
        return minor_min_width(self.graph)
