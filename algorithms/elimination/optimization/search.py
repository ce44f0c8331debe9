"""`optimize`: from a quick order towards the optimum."""

import functools
import itertools
import math
import numbers
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...chordal.cardinality_search import mcs
from ...errors import InputError, unknown
from ...jit.compiler import Array, interpreting
from ...structures.graph import Graph, GraphLike, as_graph, check_range
from ...structures.orders import checked_order
from ..minimal_fill import min_degree_minimal
from ..orderings.degree_order import min_degree
from ..orderings.dissection import has_metis, nested_dissection
from ..orderings.fill_order import min_fill_before
from ..orderings.height_order import low_tree
from ..table_sizes import checked_states
from .bounds import known_optimum, prove
from .clock import Clock
from .facts import GraphFacts
from .parts import FILL, GOALS, TABLES, WIDTH, Part, Problem, cheapest
from .rounds import Rounds
from .sweeping import sweep_to_far_vertex

# min_fill and make_minimal take about the sum of the squared degrees; this many is about a second.
_MOST_STEPS = 1e9
_MOST_EDGES = 300_000  # for METIS to take about a second


@dataclass(frozen=True, eq=False)
class OptimizedOrder:
    """What `optimize` found. The optimum lies between `lower_bound` and `value`."""

    order: Array  #: The best elimination order that was found.
    value: int  #: Its fill, width, height or total size of tables.
    lower_bound: int  #: No order has a lower value.

    @property
    def is_optimal(self) -> bool:
        """Tell whether the order is proved optimal. It may be optimal without that."""
        return self.value == self.lower_bound


def optimize(
    graph: GraphLike,
    goal: str,
    seconds: float = 1,
    rounds: int | None = None,
    seed: int = 0,
    start: ArrayLike | None = None,
    *,
    states: Any = None,
    last: Iterable[int] | None = None,
) -> OptimizedOrder:
    """Search for an order with the least `goal`: "fill", "width", "height" (in edges) or "tables".

    It improves `start`, or else our best quick order, by simulated annealing, nested dissection
    and sweeps, and is never worse than that. It stops after `seconds`, at its lower bound, or at
    Ctrl-C. With `rounds` it ignores `seconds`, and the same `seed` gives the same order.

    "tables" is the sum, over the maximal cliques, of the product of their vertices' `states`.
    Those are one count for all, one for each vertex, or a mapping from labels; by default the
    graph's own. The vertices in `last` are eliminated after all the others.

    >>> cycle = Graph.from_edges(6, [(v, (v + 1) % 6) for v in range(6)])
    >>> found = optimize(cycle, "fill")
    >>> found.value, found.lower_bound, found.is_optimal
    (3, 3, True)
    """
    graph = as_graph(graph)
    if goal not in GOALS:
        raise unknown("goal", str(goal), GOALS)
    if not isinstance(seconds, numbers.Real) or not float(seconds) >= 0:
        raise InputError(f"seconds must be a number, 0 or more, not {seconds!r}")
    _check_count("seed", seed)
    if rounds is not None:
        _check_count("rounds", rounds)
    if states is not None and goal != "tables":
        raise InputError(f'states go with the goal "tables", and not with {goal!r}')
    counts = checked_states(graph, states) if goal == "tables" else None
    problem = Problem(graph, goal, counts, _marked(graph, last))
    first = None if start is None else checked_order(graph, start)[0]
    with Clock(seconds if rounds is None else math.inf) as clock:
        return search(problem, GraphFacts(graph), clock, rounds, seed, first)


@interpreting("none")  # plain Python would use up the time
def search(
    problem: Problem,
    facts: GraphFacts,
    clock: Clock,
    rounds: int | None,
    seed: int,
    start: Array | None,
) -> OptimizedOrder:
    if (optimal := known_optimum(problem, facts)) is not None:
        return OptimizedOrder(optimal.order, optimal.value, optimal.value)
    if start is None:  # with rounds, the answer must not depend on what is installed
        start = _best_quick_order(problem, with_metis=rounds is None and has_metis()).order
    best, bound = prove(problem.part(start), facts)
    searching = Rounds(problem.goal, np.random.default_rng(seed), clock)
    for number in itertools.count():
        if number == rounds or best.value == bound or clock.is_up():
            break
        best = searching.improve(best)
    return OptimizedOrder(best.order, best.value, bound)


def _best_quick_order(problem: Problem, with_metis: bool) -> Part:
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


def _marked(graph: Graph, last: Iterable[int] | None) -> Array | None:
    """Mark the vertices that must come last. None or all of them are no constraint."""
    vertices = np.array([] if last is None else list(last))
    if not vertices.size:
        return None
    if vertices.ndim != 1 or vertices.dtype.kind not in "iu":
        raise InputError("last lists vertices by number; graph.labels.index(label) finds one")
    check_range(vertices, graph.n)
    is_last = np.zeros(graph.n, np.bool_)
    is_last[vertices] = True
    return None if is_last.all() else is_last


def _check_count(name: str, value: int) -> None:
    if not isinstance(value, numbers.Integral) or int(value) < 0:
        raise InputError(f"{name} must be a whole number, 0 or more, not {value!r}")
