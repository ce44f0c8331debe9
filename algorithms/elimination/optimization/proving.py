"""Raising the lower bound step by step, until the optimum is known.

The graph is cut into pieces. On each, two exact searches take turns: one of the piece itself, and
one of ever larger minors, which raises the bound meanwhile.
"""

import contextlib
import math
from collections.abc import Iterator

import numpy as np

from ...errors import TooLargeError
from ...jit.compiler import Array
from ...structures.graph import Graph
from ..exact.least_fill import order_of_fill
from ..exact.minors import Minor, after, contractions
from ..exact.solver import MOST_BYTES, MOST_VERTICES, OutOfRoom, Steps
from ..exact.treedepth import order_of_height
from ..exact.treewidth import order_of_width
from ..fill_edges import complete
from ..min_height import min_height_steps
from ..minimal_fill import make_minimal
from ..orderings.fill_order import min_fill_before
from .bounds import known_optimum, with_forced_edges
from .clock import Clock
from .facts import GraphFacts
from .fill_bound import pack_holes
from .parts import FILL, GOALS, HEIGHT, TABLES, WIDTH, Part, Problem, cheapest
from .quick_orders import best_quick_order
from .reducing import Subproblem, put_together, reduce
from .rounds import Rounds
from .width_bound import Bound, small_minor

_GROWTH = 1.15  # from one minor's vertices to the next one's
_LARGEST_SHARE = 0.85  # of a piece; a larger minor is about as hard as the piece itself
_TURNS = 2  # steps on the piece, for each on a minor
_ROUNDS = 3  # of local search on a minor; they spare the exact search of one that cannot help
_MOST_EDGES = 2_000_000  # of a filled graph that is built, which cannot pause
_NO_MORE = object()


class Prover:
    def __init__(
        self, whole: Part, bound: Bound, random: np.random.Generator, clock: Clock
    ) -> None:
        self.bound = bound
        self._problem = whole.problem
        self._goal = whole.problem.goal
        self._graph = whole.problem.graph  # with `last`, it gets the edges that are forced
        self._random = random
        self._clock = clock
        self._pieces: list[Subproblem] = []
        self._added = 0  # edges that every order has, or some best one
        self._has_news = False
        self._steps = self._prove(whole)

    def advance(self) -> bool:
        """Work for some milliseconds. Returns False if nothing is left to try."""
        return next(self._steps, _NO_MORE) is not _NO_MORE

    def improved(self, whole: Part) -> Part:
        """Give the order that the pieces make together, if that is better."""
        if not self._has_news:
            return whole
        self._has_news = False
        if self._goal != HEIGHT and whole.later_degrees.sum() > _MOST_EDGES:
            return whole
        order = put_together(self._pieces, self._graph, self._goal)
        is_last = self._problem.is_last
        if is_last is not None and self._goal != HEIGHT:
            # A minimal fill of the graph with its forced edges allows an order that ends so.
            filled = complete(self._graph, make_minimal(self._graph, order))
            order = min_fill_before(filled, is_last)
        return cheapest(whole, self._problem.part(order))

    def _prove(self, whole: Part) -> Steps[None]:
        if self._goal == TABLES:
            return
        if self._problem.is_last is not None:
            self._graph = with_forced_edges(whole)
        pieces, added = yield from reduce(self._part_of(self._graph, whole.order))
        self._added = added + self._graph.m - self._problem.graph.m
        position = np.argsort(whole.order)
        for piece in pieces:
            self._start(piece, np.argsort(position[piece.vertices]))
            yield
        self._pieces = pieces
        self._has_news = True
        self._add_up()
        if self._goal == FILL:
            pieces.sort(key=lambda piece: piece.graph.n)
        else:
            pieces.sort(key=lambda piece: -_best(piece).value)
        for piece in pieces:
            if self._is_open(piece):
                yield from self._solve(piece)

    def _part_of(self, graph: Graph, order: Array) -> Part:
        return Problem(graph, GOALS[self._goal]).part(order)

    def _start(self, piece: Subproblem, order: Array) -> None:
        """Give a piece its first order and bound."""
        piece.best = self._part_of(piece.graph, order)
        optimal = None
        if piece.is_complete:
            optimal = piece.best
        elif self._goal != HEIGHT or piece.graph.m < piece.graph.n:  # any other height takes long
            optimal = known_optimum(piece.best.problem, GraphFacts(piece.graph))
        if optimal is not None:
            piece.best = optimal
            self._raise(piece, optimal.value, Minor.whole(piece.graph))
        elif self._goal == FILL:
            piece.bound = pack_holes(piece.graph, np.arange(piece.graph.n))

    def _floor(self, piece: Subproblem) -> int:
        """Give the value below which an order of the piece is impossible, or of no use."""
        return piece.bound if self._goal == FILL else self.bound.value

    def _is_open(self, piece: Subproblem) -> bool:
        return _best(piece).value > self._floor(piece)

    def _raise(self, piece: Subproblem, value: int, minor: Minor) -> None:
        """Note that a minor of a piece has at least this value."""
        if self._goal == FILL:
            piece.bound = max(piece.bound, value)
            self._add_up()
        elif value > self.bound.value and self._problem.is_last is not None:
            self.bound = Bound(value)
        elif value > self.bound.value:
            self.bound = Bound(value, piece.as_minor_of(self._graph).merged(minor.image))

    def _add_up(self) -> None:
        if self._goal == FILL and self._pieces:
            total = self._added + sum(piece.bound for piece in self._pieces)
            self.bound = Bound(max(total, self.bound.value))

    def _solve(self, piece: Subproblem) -> Steps[None]:
        searches = {self._solve_itself(piece): _TURNS, self._solve_minors(piece): 1}
        while searches and self._is_open(piece):
            for search, turns in list(searches.items()):
                for _ in range(turns):
                    if self._is_open(piece) and next(search, _NO_MORE) is _NO_MORE:
                        del searches[search]
                        break
                    yield

    def _solve_itself(self, piece: Subproblem) -> Iterator[None]:
        with contextlib.suppress(OutOfRoom, TooLargeError):
            if self._goal == HEIGHT and _suits_aspvall(piece.graph):
                tree = yield from min_height_steps(piece.graph)
                self._improve(piece, self._part_of(piece.graph, tree.order))
                self._raise(piece, tree.height, Minor.whole(piece.graph))
            elif piece.graph.n <= MOST_VERTICES:
                if piece.graph.n < self._graph.n:  # the search has not seen it by itself
                    self._improve(piece, self._searched(piece.graph))
                    yield
                best = yield from self._exactly(piece, Minor.whole(piece.graph), _best(piece))
                self._improve(piece, best)

    def _solve_minors(self, piece: Subproblem) -> Iterator[None]:
        whole = small_minor(Minor.whole(piece.graph))
        steps = []
        for step in contractions(whole.graph):
            steps.append(step)
            if len(steps) % 128 == 0:
                yield
        n = 16
        with contextlib.suppress(OutOfRoom):
            while n <= min(_LARGEST_SHARE * piece.graph.n, MOST_VERTICES):
                minor = after(whole, steps[: max(whole.graph.n - n, 0)])
                if self._goal == FILL or n > self._floor(piece) + 1:
                    yield from self._exactly(piece, minor, self._searched(minor.graph))
                n = math.ceil(n * _GROWTH)
                yield

    def _searched(self, graph: Graph) -> Part:
        best = best_quick_order(Problem(graph, GOALS[self._goal]), with_metis=False)
        rounds = Rounds(self._goal, self._random, self._clock)
        for _ in range(_ROUNDS):
            if self._goal == FILL or best.value > self.bound.value:
                best = rounds.improve(best)
        return best

    def _exactly(self, piece: Subproblem, minor: Minor, best: Part) -> Steps[Part]:
        """Raise the bound to a minor's optimum. Returns its best order, given a good one."""
        # The solvers are quickest with the top of a good tree first.
        downwards = best.order[::-1]
        graph = best.problem.part(downwards).graph
        while best.value > (floor := self._floor(piece)):
            if self._goal == FILL:
                search = order_of_fill(graph, best.value - 1)
            elif self._goal == WIDTH:
                search = order_of_width(graph, floor)
            else:
                search = order_of_height(graph, floor)
            order = yield from self._while_needed(search, piece)
            if order is not None:
                best = best.problem.part(downwards[order])
            if self._goal == FILL:
                self._raise(piece, best.value, minor)
            elif order is None:
                self._raise(piece, floor + 1, minor)
        return best

    def _while_needed(self, search: Steps[Array | None], piece: Subproblem) -> Steps[Array | None]:
        """Follow a search of one width or height, until the bound has passed that anyway."""
        floor = self._floor(piece)
        while self._goal == FILL or floor == self._floor(piece):
            try:
                next(search)
            except StopIteration as end:
                return end.value
            yield
        return None

    def _improve(self, piece: Subproblem, found: Part) -> None:
        if found.value < _best(piece).value:
            piece.best = found
            self._has_news = True


def _best(piece: Subproblem) -> Part:
    assert piece.best is not None
    return piece.best


def _suits_aspvall(graph: Graph) -> bool:
    """Tell whether it is an interval graph whose two tables fit the solvers' memory."""
    facts = GraphFacts(graph)
    if facts.clique_tree is None or 8 * len(facts.clique_tree.cliques) ** 2 > MOST_BYTES:
        return False
    return facts.is_interval
