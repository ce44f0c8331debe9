"""Chordal-graph and vertex-elimination algorithms. In every order, `order[0]` goes first."""

from .cardinality_search import mcs
from .chordality import is_chordal, is_perfect_order
from .clique_trees import CliqueTree, clique_tree
from .elimination_trees import EliminationTree, elimination_tree
from .errors import GraphClassError, InputError, NotChordalError, NotIntervalError, TooLargeError
from .fill_count import fill_size
from .fill_edges import complete, fill_in
from .graph import Graph
from .holes import find_hole
from .intervals import clique_path, interval_model
from .lexicographic_search import lex_bfs
from .min_height import min_height_tree
from .minimal_fill import make_minimal
from .minimal_orders import lex_m, mcs_m
from .optimization.search import OptimizedOrder, optimize
from .orderings.degree_order import min_degree
from .orderings.dissection import nested_dissection
from .orderings.fill_order import min_fill
from .orderings.height_order import low_tree
from .parallel_test import is_chordal_parallel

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
