"""Reducing a graph to pieces that are solved alone, and putting their orders together again."""

from dataclasses import dataclass

import numpy as np

from ...chordal.cardinality_search import mcs
from ...jit.compiler import Array
from ...structures.components import component_roots
from ...structures.graph import Graph
from ..exact.minors import DELETED, Minor
from ..exact.safe_separators import Cutter
from ..exact.solver import Steps
from ..fill_count import later_degrees
from ..fill_edges import complete
from ..minimal_fill import make_minimal
from ..orderings.degree_order import min_degree
from ..orderings.fill_order import min_fill
from .parts import FILL, HEIGHT, Part, Problem
from .pieces import group_by

_MOST_CUT = 6000  # vertices; the cutter holds a matrix of bits
_MOST_STEPS = 1e8  # for min_fill and make_minimal, which cannot pause: about a tenth of a second


@dataclass(eq=False)
class Subproblem:
    vertices: Array  # of the whole graph
    graph: Graph  # on those
    # The piece that it was cut from, and what each vertex of that one is contracted into.
    source: "tuple[Subproblem, Array] | None" = None
    best: Part | None = None  # an order of `graph`, once there is one
    bound: int = 0

    def as_minor_of(self, whole: Graph) -> Minor:
        """Say how it arises by contraction, which for width and height it does."""
        contractions = []
        piece = self
        while piece.source:
            piece, into = piece.source
            contractions.append(into)
        inside = np.full(whole.n, DELETED)
        inside[piece.vertices] = piece.vertices
        minor = Minor.whole(whole).merged(inside)
        for into in reversed(contractions):
            minor = minor.merged(into)
        return minor

    @property
    def is_complete(self) -> bool:
        return 2 * self.graph.m == self.graph.n * (self.graph.n - 1)


def reduce(whole: Part) -> Steps[tuple[list[Subproblem], int]]:
    """Cut the graph as far as is safe. Returns the pieces, and how many edges that added."""
    goal = whole.problem.goal
    pieces = []
    added = 0
    waiting = yield from _components(whole)
    while waiting:
        piece = waiting.pop()
        graph = piece.graph
        if goal == HEIGHT or piece.is_complete or not _is_quick_to_cut(graph):
            pieces.append(piece)
            continue
        cutter = Cutter(graph)
        yield from cutter.cut(make_minimal(graph, min_fill(graph)), is_for_fill=goal == FILL)
        if len(cutter.pieces) == 1:
            pieces.append(piece)
            continue
        added += cutter.added
        for part in cutter.pieces:
            vertices = piece.vertices[part.vertices]
            waiting.append(Subproblem(vertices, part.graph, (piece, part.into)))
    return pieces, added


def _is_quick_to_cut(graph: Graph) -> bool:
    if graph.n > _MOST_CUT:
        return False
    return np.square(later_degrees(graph, min_degree(graph)), dtype=float).sum() <= _MOST_STEPS


def _components(whole: Part) -> Steps[list[Subproblem]]:
    problem = whole.problem
    n = problem.graph.n
    groups = group_by(component_roots(n, problem.graph.edges()), n)
    plain = Problem(problem.graph, "height")  # its parts have no boundary
    pieces = []
    for root in np.flatnonzero(groups.sizes).tolist():
        vertices = groups.of(root)
        pieces.append(Subproblem(vertices, plain.part(vertices).graph))
        yield
    return pieces


def put_together(pieces: list[Subproblem], graph: Graph, goal: int) -> Array:
    """Order the whole graph by the best order of each piece."""
    orders = [np.arange(each.graph.n) if each.best is None else each.best.order for each in pieces]
    if goal == HEIGHT:
        return np.concatenate([p.vertices[order] for p, order in zip(pieces, orders, strict=True)])
    edges = [graph.edges()]
    for piece, order in zip(pieces, orders, strict=True):
        edges.append(piece.vertices[complete(piece.graph, order).edges()])
    return mcs(Graph.from_edges(graph.n, np.concatenate(edges)))
