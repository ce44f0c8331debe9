"""Chordal-graph and vertex-elimination algorithms. In every order, `order[0]` goes first."""

import sys

from .chordal.cardinality_search import mcs
from .chordal.chordality import is_chordal, is_perfect_order
from .chordal.clique_trees import CliqueTree, clique_tree
from .chordal.holes import find_hole
from .chordal.intervals import clique_path, interval_model
from .chordal.lexicographic_search import lex_bfs
from .chordal.parallel_test import is_chordal_parallel
from .elimination.atoms import atoms
from .elimination.elimination_trees import EliminationTree, elimination_tree
from .elimination.fill_count import fill_size
from .elimination.fill_edges import complete, fill_in
from .elimination.min_height import min_height_tree
from .elimination.minimal_fill import make_minimal
from .elimination.minimal_orders import lex_m, mcs_m
from .elimination.optimization.search import OptimizedOrder, optimize
from .elimination.orderings.degree_order import min_degree
from .elimination.orderings.dissection import nested_dissection
from .elimination.orderings.fill_order import min_fill
from .elimination.orderings.height_order import low_tree
from .errors import GraphClassError, InputError, NotChordalError, NotIntervalError, TooLargeError
from .structures.graph import Graph

__all__ = [
    "CliqueTree",
    "EliminationTree",
    "Graph",
    "GraphClassError",
    "InputError",
    "NotChordalError",
    "NotIntervalError",
    "OptimizedOrder",
    "TooLargeError",
    "atoms",
    "clique_path",
    "clique_tree",
    "complete",
    "elimination_tree",
    "fill_in",
    "fill_size",
    "find_hole",
    "interval_model",
    "is_chordal",
    "is_chordal_parallel",
    "is_perfect_order",
    "lex_bfs",
    "lex_m",
    "low_tree",
    "make_minimal",
    "mcs",
    "mcs_m",
    "min_degree",
    "min_fill",
    "min_height_tree",
    "nested_dissection",
    "optimize",
]

# A pickle names the module of its class. Those of earlier releases name these modules without
# their folder, so each is known by that name too.
for _module in (
    "structures.graph",
    "structures.vertex_sets",
    "chordal.clique_trees",
    "elimination.elimination_trees",
    "elimination.optimization.search",
):
    _former = _module.partition(".")[2]
    sys.modules[f"{__name__}.{_former}"] = sys.modules[f"{__name__}.{_module}"]
